//! What can go wrong, in words that name the place and the remedy.

use std::fmt;
use std::path::{Path, PathBuf};

/// One thing wrong with the input. Where it names an option, such as `--map`, a program sets that field of
/// [`Options`](crate::Options).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fault {
    file: Option<PathBuf>,
    place: String,
    problem: String,
    remedy: String,
    /// It lies in the map, or in the lack of one.
    is_of_routing: bool,
}

impl Fault {
    /// The file that it lies in.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Such as `row 4, column demand`, or in a problem that a program has built, `customer ID`. It may be empty.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What is wrong, for people.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }

    pub(crate) fn new(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { problem: problem.into(), remedy: remedy.into(), ..Self::default() }
    }

    pub(crate) fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    pub(crate) fn at(self, place: impl Into<String>) -> Self {
        Self { place: place.into(), ..self }
    }

    pub(crate) fn of_routing(self) -> Self {
        Self { is_of_routing: true, ..self }
    }

    pub(crate) fn or_in_file(self, file: &Path) -> Self {
        if self.file.is_some() { self } else { self.in_file(file) }
    }

    /// Places the fault, unless it lies in a file of its own.
    pub(crate) fn or_at(self, file: &Path, place: String) -> Self {
        if self.file.is_some() { self } else { self.in_file(file).at(place) }
    }

    pub(crate) fn unreadable(file: &Path, cause: &std::io::Error) -> Self {
        match cause.kind() {
            _ if file == "-" => {
                Self::new("this cannot come from the standard input", "Save it to a file, and name that")
            }
            std::io::ErrorKind::NotFound => Self::new("there is no such file or folder", "Check the path"),
            _ => Self::new(format!("cannot be read: {cause}"), "Check the path and its permissions"),
        }
        .in_file(file)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.file, self.place.as_str()) {
            (Some(file), "") => write!(f, "{}: ", file.display())?,
            (Some(file), place) => write!(f, "{}, {place}: ", file.display())?,
            (None, "") => {}
            (None, place) => write!(f, "{place}: ")?,
        }
        write!(f, "{}. {}.", self.problem, self.remedy)
    }
}

/// Why a command could not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the options are wrong. Every fault that was found is listed.
    #[error("{}", list(.0))]
    Input(Vec<Fault>),
    /// The machine refused: a full disk, a lost terminal.
    #[error("cannot {action}: {cause}")]
    #[non_exhaustive]
    System {
        /// What was being attempted.
        action: String,
        /// What the system answered.
        cause: std::io::Error,
    },
}

impl Error {
    /// Whether every fault lies in a column, or in the lack of one, so that another reading of the columns might mend it.
    pub(crate) fn lies_in_columns(&self) -> bool {
        let is_in_column =
            |fault: &Fault| fault.place.contains("column ") || fault.remedy.contains("--column");
        matches!(self, Self::Input(faults) if faults.iter().all(is_in_column))
    }

    pub(crate) fn is_of_routing(&self) -> bool {
        matches!(self, Self::Input(faults) if faults.iter().all(|fault| fault.is_of_routing))
    }

    pub(crate) fn map(self, change: impl Fn(Fault) -> Fault) -> Self {
        if let Self::Input(faults) = self {
            Self::Input(faults.into_iter().map(change).collect())
        } else {
            self
        }
    }

    pub(crate) fn system(action: impl Into<String>) -> impl FnOnce(std::io::Error) -> Self {
        |cause| Self::System { action: action.into(), cause }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Input(vec![fault])
    }
}

fn list(faults: &[Fault]) -> String {
    const MOST_SHOWN: usize = 50;
    let mut lines: Vec<String> = faults.iter().take(MOST_SHOWN).map(Fault::to_string).collect();
    if faults.len() > MOST_SHOWN {
        lines.push(format!("… and {} more.", faults.len() - MOST_SHOWN));
    }
    lines.join("\n")
}
