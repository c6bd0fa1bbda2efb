//! The command's flags, from which the package takes its keyword arguments.

use clap::ArgAction;
use pyo3::prelude::*;

/// One flag of a subcommand.
#[pyclass(frozen, get_all, module = "engrain._native")]
pub struct Flag {
    /// Its name without the dashes, and then any other spellings.
    names: Vec<String>,
    letter: Option<char>,
    /// How the help writes its value, such as `X,Y,Z`. A switch has none.
    value: Option<String>,
    /// Whether the value may be left out.
    is_optional: bool,
    /// Whether each use adds a value.
    repeats: bool,
    choices: Vec<String>,
    help: String,
}

/// The flags of `command`, such as `mesh`.
#[pyfunction]
pub fn flags(command: &str) -> Vec<Flag> {
    let arguments = engrain::cli::grammar().find_subcommand(command).into_iter().flat_map(clap::Command::get_arguments);
    let flag = |argument: &clap::Arg| {
        let name = argument.get_long().filter(|name| !["help", "quiet"].contains(name))?;
        let value = argument.get_value_names().and_then(<[_]>::first).map(ToString::to_string);
        Some(Flag {
            names: [vec![name], argument.get_all_aliases().unwrap_or_default()]
                .concat()
                .into_iter()
                .map(Into::into)
                .collect(),
            letter: argument.get_short(),
            value: value.filter(|_| argument.get_action().takes_values()),
            is_optional: argument.get_num_args().is_some_and(|range| range.min_values() == 0),
            repeats: matches!(argument.get_action(), ArgAction::Append) && argument.get_value_delimiter().is_none(),
            choices: argument.get_possible_values().iter().map(|choice| choice.get_name().into()).collect(),
            help: argument.get_help().map(ToString::to_string).unwrap_or_default(),
        })
    };
    arguments.filter_map(flag).collect()
}
