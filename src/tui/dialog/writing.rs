//! Which file to save or export to.

use std::path::Path;

use super::TextLine;
use crate::tui::action::{Action, turned};

/// What can be exported, each with a name for it.
pub(crate) const EXPORTS: [(&str, &str); 8] = [
    ("A sheet for each driver", "sheets/{vehicle}.html"),
    ("All sheets, to print", "sheets.html"),
    ("Excel workbook", "plan.xlsx"),
    ("List of stops", "stops.csv"),
    ("Routes for a web map", "plan.geojson"),
    ("A sat-nav file for each driver", "gpx/{vehicle}.gpx"),
    ("The plan, to open again", "plan.json"),
    ("Benchmark solution", "plan.sol"),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Writing {
    pub path: TextLine,
    /// Saving the plan, and not exporting it.
    pub is_save: bool,
    pub is_one_route: bool,
    /// The user has been told that the file exists.
    pub replaces: bool,
    pub then_quit: bool,
}

impl Writing {
    /// Which of the `EXPORTS` the path is.
    pub fn kind(&self) -> Option<usize> {
        let kind = |path: &str| {
            (Path::new(path).extension().map(|own| own.to_ascii_lowercase()), path.contains("{vehicle}"))
        };
        EXPORTS.iter().position(|&(_, path)| kind(path) == kind(self.path.text().trim()))
    }

    pub fn act(&mut self, action: Action) {
        let has_changed = match action {
            Action::Step(by) if !self.is_save => {
                let next = self.kind().map_or(0, |kind| turned(kind, by.signum(), EXPORTS.len()));
                self.path = TextLine::suggesting(EXPORTS[next].1);
                true
            }
            _ => self.path.act(action),
        };
        self.replaces &= !has_changed;
    }
}
