//! What goes into a reader of problems, and what comes out.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use super::{ColumnReading, Declared};
use crate::model::{Error, Mode, Place, Plan, Problem, Rounding, Table};

/// A problem as read, not yet placed on a map.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub problem: Problem,
    /// Set if the file was a saved plan.
    pub plan: Option<Plan>,
    pub warnings: Vec<String>,
    /// The user's own files among those read.
    pub inputs: Vec<PathBuf>,
    /// What each table's columns were read as.
    pub account: Vec<String>,
}

/// Measures the legs between a problem's sites on a map, for a file whose own matrices lack some.
pub(crate) type Survey = fn(&Path, Mode, &Problem) -> Result<Table, Error>;

/// The options that a reader needs, because they stand in for something that a file may lack.
#[derive(Clone, Debug, Default)]
pub(crate) struct StandIns {
    pub map: Option<PathBuf>,
    pub survey: Option<Survey>,
    pub depot: Option<Place>,
    pub rounding: Option<Rounding>,
    pub columns: Declared,
    pub has_capacity: bool,
    /// Is told how the columns were read, even if the tables are then refused.
    pub on_columns: Option<Sender<Vec<ColumnReading>>>,
}
