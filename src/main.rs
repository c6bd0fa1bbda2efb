//! The `engrain` command.

mod cli;
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "viewer")]
const VIEW: cli::View = viewer::open;
#[cfg(not(feature = "viewer"))]
const VIEW: cli::View =
    |_, _, _| Err(engrain::Error::Device("this engrain was built without its `viewer` feature".into()));

fn main() -> std::process::ExitCode {
    quieten_drivers();
    cli::main(VIEW)
}

/// Keeps what is no fault of the job off the terminal.
fn quieten_drivers() {
    // Mesa looks for Wayland even with no window, and complains if this is not set, as in a container.
    let is_unset = |name: &str| std::env::var_os(name).is_none_or(|value| value.is_empty());
    if cfg!(target_os = "linux") && is_unset("XDG_RUNTIME_DIR") && is_unset("WAYLAND_DISPLAY") {
        // SAFETY: no other thread has been started.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent") };
    }
    // wgpu tells of a lost device by a panic, which the library catches and reports in its own words.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("wgpu")) {
            usual(panic);
        }
    }));
}
