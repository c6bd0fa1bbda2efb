//! The `engrain` command.

fn main() -> std::process::ExitCode {
    if let Some((name, value)) = engrain::cli::wanted_variable() {
        // SAFETY: no other thread has been started.
        unsafe { std::env::set_var(name, value) };
    }
    engrain::cli::main(std::env::args_os().skip(1).collect()).into()
}
