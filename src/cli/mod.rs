//! The command line: turns arguments into a scene or a call, and errors into exit codes.
//!
//! The binary and the Python package share it. It is no part of the API.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "a front end reads its environment and the clock"
)]

mod commands;
mod flags;
mod grammar;
mod job;
mod parse;
mod records;
mod terminal;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;
use engrain::{Error, Layer, Result, check_writable};

use self::commands::{Arguments, Command};
pub use self::grammar::{grammar, scene};
use self::job::Job;
pub use self::records::Records;
use self::terminal::Terminal;
#[cfg(feature = "viewer")]
use crate::viewer::open as view;

#[cfg(not(feature = "viewer"))]
fn view<File>(_: engrain::Scene, _: File, _: File) -> Result<()> {
    Err(Error::Device("this engrain was built without its `viewer` feature".into()))
}

/// The variable that the process must set before [`main`], if there is one, and its value.
///
/// Mesa looks for Wayland even with no window, and complains if this is not set, as in a container.
pub fn wanted_variable() -> Option<(&'static str, &'static str)> {
    let is_unset = |name: &str| std::env::var_os(name).is_none_or(|value| value.is_empty());
    let is_wanted = cfg!(target_os = "linux") && is_unset("XDG_RUNTIME_DIR") && is_unset("WAYLAND_DISPLAY");
    is_wanted.then_some(("XDG_RUNTIME_DIR", "/nonexistent"))
}

/// Runs the command on `arguments`, which follow its own name, and gives its exit code. It takes over Ctrl-C.
pub fn main(arguments: Vec<OsString>) -> u8 {
    quieten_lost_devices();
    let arguments = Arguments::parse_from([OsString::from("engrain")].into_iter().chain(arguments));
    let terminal = Terminal::new(arguments.quiet);
    let outcome = perform(arguments.command, &terminal);
    terminal.finish();
    let Err(error) = outcome else { return 0 };
    writeln!(std::io::stderr(), "engrain: error: {error}").ok();
    match error {
        Error::Setting { .. } => 2,
        Error::Cancelled => 130,
        _ => 1,
    }
}

/// wgpu tells of a lost device by a panic, which the library catches and reports in its own words.
fn quieten_lost_devices() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("wgpu")) {
            usual(panic);
        }
    }));
}

fn perform(command: Command, terminal: &Terminal) -> Result<()> {
    if !matches!(command, Command::View { .. }) {
        terminal.catch_interrupts();
    }
    match command {
        Command::Growing(command) => {
            let Job { scene, flags, file } = Job::of(command)?;
            let records = Records { scene: flags.save_scene.as_deref(), stats: flags.stats.as_deref() };
            records.write_after(&scene, file, || engrain::run(&scene, terminal))
        }
        Command::View { subject, job, pattern, look } => {
            let Job { scene, flags, file } = Job::to_view(subject, job, &pattern, &look)?;
            view(scene, file, flags.save_scene)
        }
        Command::Solid(flags) => {
            let job = flags.job();
            flags.stats.iter().try_for_each(|path| check_writable(path, &[&job.exemplar]))?;
            let stats = job.run(terminal)?;
            flags.stats.iter().try_for_each(|path| stats.save(path))
        }
        Command::Join { input, output, distance, angle } => {
            let mut joining = engrain::Joining::default();
            (joining.distance, joining.angle) = (distance, angle.unwrap_or(joining.angle));
            print(&format!("joints: {}", engrain::join(input, output, joining, terminal)?), false, terminal)
        }
        Command::Bench { json } => print(&engrain::bench(terminal)?, json, terminal),
        Command::Score { sample, grown, json } => print(&engrain::score(sample, grown, terminal)?, json, terminal),
        Command::Inspect { file, json, output, reading } => {
            let mut layer = Layer::of(file);
            reading.apply(&mut layer);
            print(&engrain::inspect(&layer, output.as_deref(), terminal)?, json, terminal)
        }
    }
}

/// Prints a result, as text or as JSON.
fn print(result: &(impl std::fmt::Display + serde::Serialize), json: bool, terminal: &Terminal) -> Result<()> {
    terminal.finish();
    let text = if json { serde_json::to_string_pretty(result).unwrap_or_default() } else { result.to_string() };
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(Error::file("standard output", error)),
        _ => Ok(()),
    }
}
