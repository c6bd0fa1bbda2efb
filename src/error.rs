//! The one error type. Every message names what is wrong and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The result of anything in engrain that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a job stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file that cannot be read, used or written.
    #[non_exhaustive]
    File {
        /// The file, or the name of the built-in.
        file: PathBuf,
        /// The line, counted from one, where the format has lines.
        line: Option<usize>,
        /// What is wrong with it.
        cause: String,
    },
    /// A setting that is out of range or does not go with another.
    #[non_exhaustive]
    Setting {
        /// The setting, spelt as its command-line flag.
        name: &'static str,
        /// What is wrong with its value.
        cause: String,
    },
    /// The graphics device is missing or has failed.
    Device(String),
    /// The [`Observer`](crate::Observer) asked to stop.
    Cancelled,
    /// A fault in engrain itself, which the viewer has caught.
    Internal(String),
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { file, line: Some(line), cause } => write!(out, "{}:{line}: {cause}", file.display()),
            Self::File { file, line: None, cause } => write!(out, "{}: {cause}", file.display()),
            Self::Setting { name, cause } => write!(out, "--{name}: {cause}"),
            Self::Device(cause) => write!(out, "graphics device: {cause}"),
            Self::Internal(cause) => write!(out, "a fault in engrain itself: {cause}"),
            Self::Cancelled => out.write_str("cancelled"),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    /// An error about `file` as a whole.
    pub fn file(file: impl AsRef<Path>, cause: impl Display) -> Self {
        Fault::new(cause).in_file(file)
    }

    /// An error about the setting whose flag is `name`.
    pub fn setting(name: &'static str, cause: impl Display) -> Self {
        Self::Setting { name, cause: cause.to_string() }
    }
}

/// What a reader found wrong, before the file's name is attached.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: Option<usize>,
    pub cause: String,
}

/// The result of reading bytes whose origin the reader does not know.
pub(crate) type Parsed<T> = std::result::Result<T, Fault>;

impl Fault {
    pub fn new(cause: impl Display) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    pub fn at(line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    pub fn in_file(self, file: impl AsRef<Path>) -> Error {
        Error::File { file: file.as_ref().to_owned(), line: self.line, cause: self.cause }
    }
}

/// Refuses a setting outside `low..=high`, and so also one that is not a number.
pub(crate) fn check_range(
    name: &'static str,
    value: impl Into<f64> + Display + Copy,
    low: f64,
    high: f64,
) -> Result<()> {
    let bound = |x: f64| if x != 0.0 && !(1e-4..1e10).contains(&x.abs()) { format!("{x:e}") } else { x.to_string() };
    // A setting in single precision may fall just outside a bound that it was written as.
    if (low.min(f64::from(low as f32))..=high).contains(&value.into()) && (value.into() != 0.0 || low <= 0.0) {
        return Ok(());
    }
    Err(Error::setting(name, format!("{value} is out of range; it must be from {} to {}", bound(low), bound(high))))
}

/// A short, printable quotation of something a user wrote.
pub(crate) fn quoted(text: &str) -> String {
    let head: String = text.chars().take(40).collect();
    format!("{head:?}{}", if head.len() < text.len() { "..." } else { "" })
}

/// The choice that `word` is most likely a misspelling of.
pub(crate) fn closest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = choices.into_iter().map(|choice| (strsim::jaro_winkler(word, choice), choice));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}
