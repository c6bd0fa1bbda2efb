//! The `engrain` command.

mod cli;
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "viewer")]
const VIEW: cli::View = viewer::open;
#[cfg(not(feature = "viewer"))]
const VIEW: cli::View =
    |_, _| Err(engrain::Error::Device("this engrain was built without its `viewer` feature".into()));

fn main() -> std::process::ExitCode {
    cli::main(VIEW)
}
