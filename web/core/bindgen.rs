//! Writes the JavaScript that loads the module: `bindgen MODULE FOLDER`.
//!
//! The tool must be of the very version that the module was built with. Sharing its lock file sees to that.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: bindgen MODULE FOLDER".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).out_name("engrain").web(true)?.typescript(true).remove_name_section(true);
    Ok(bindgen.generate(folder)?)
}
