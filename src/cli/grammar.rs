//! The flags, for a front end that takes them in another form.

use std::error::Error as _;
use std::ffi::OsString;
use std::sync::LazyLock;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};
use engrain::{Error, Result, Scene};

use super::commands::{Arguments, Command};
use super::job::Job;

/// Every subcommand, with its flags.
pub fn grammar() -> &'static clap::Command {
    static GRAMMAR: LazyLock<clap::Command> = LazyLock::new(|| {
        let mut command = Arguments::command();
        command.build();
        command
    });
    &GRAMMAR
}

/// The scene that `mesh`, `fill`, `along` or `run` would grow. `arguments` start with that word.
pub fn scene(arguments: Vec<OsString>) -> Result<Scene> {
    match Arguments::try_parse_from([OsString::from("engrain")].into_iter().chain(arguments)) {
        Ok(Arguments { command: Command::Growing(command), .. }) => Job::of(command).map(|job| job.scene),
        Ok(_) => Err(Error::setting("command", "must be mesh, fill, along or run")),
        Err(error) => Err(as_setting(&error)),
    }
}

/// The parser's `error`, without its usage and its advice to ask for help.
fn as_setting(error: &clap::Error) -> Error {
    let said = |kind: ContextKind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    // A flag is quoted with its value, as `--count <N>`.
    let flag = |kind: ContextKind| said(kind).split(' ').next().unwrap_or_default().to_owned();
    let cause = match (error.kind(), error.source()) {
        (ErrorKind::ArgumentConflict, _) => format!("does not go with {}", flag(ContextKind::PriorArg)),
        (ErrorKind::MissingRequiredArgument, _) => "is needed by another setting that was given".into(),
        (_, Some(cause)) => format!("{:?} will not do: {cause}", said(ContextKind::InvalidValue)),
        (ErrorKind::InvalidValue, _) if !said(ContextKind::ValidValue).is_empty() => {
            format!("{:?} is not one of {}", said(ContextKind::InvalidValue), said(ContextKind::ValidValue))
        }
        (kind, _) => kind.to_string(),
    };
    let culprit = flag(ContextKind::InvalidArg);
    let mut names = grammar().get_subcommands().flat_map(clap::Command::get_arguments).filter_map(clap::Arg::get_long);
    Error::setting(names.find(|&name| culprit.strip_prefix("--") == Some(name)).unwrap_or("model"), cause)
}
