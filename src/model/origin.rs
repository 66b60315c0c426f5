//! Where a problem was read from, so that a saved plan can read it again.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Balance, Objective, Rounding, is_default};

/// The file or folder, and the options that shaped what was read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Origin {
    /// `None` is the demo.
    pub path: Option<PathBuf>,
    #[serde(skip_serializing_if = "is_default")]
    pub map: Option<PathBuf>,
    #[serde(skip_serializing_if = "is_default")]
    pub depot: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub vehicles: Option<usize>,
    #[serde(skip_serializing_if = "is_default")]
    pub capacity: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub column: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub rounding: Option<Rounding>,
    #[serde(skip_serializing_if = "is_default")]
    pub objective: Option<Objective>,
    #[serde(skip_serializing_if = "is_default")]
    pub use_vehicles: Option<usize>,
    #[serde(skip_serializing_if = "is_default")]
    pub balance: Option<Balance>,
}
