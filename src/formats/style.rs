//! What every picture of a plan has in common.

use crate::model::{LatLon, Livery, Problem};

/// A street or a shore, to draw under the routes.
pub(crate) struct Scenery {
    /// 0 is a shore; then roads, from motorways down.
    pub prominence: usize,
    pub name: String,
    pub points: Vec<LatLon>,
}

pub(crate) const CREDIT: &str = "© OpenStreetMap contributors";

/// The credit and licence for a file that holds a map's data.
pub(super) fn attribution(problem: &Problem) -> Option<String> {
    problem.map().is_some().then(|| format!("{CREDIT}, ODbL"))
}

/// Mid-tones that stand out on both light and dark backgrounds: the terminal's colour index, and
/// the same colour for the web.
const ROUTE_COLOURS: [(u8, &str); 10] = [
    (33, "#0087ff"),
    (208, "#ff8700"),
    (35, "#00af5f"),
    (170, "#d75fd7"),
    (37, "#00afaf"),
    (178, "#d7af00"),
    (99, "#875fff"),
    (204, "#ff5f87"),
    (106, "#87af00"),
    (137, "#af875f"),
];

pub(crate) fn route_colour(livery: Livery) -> (u8, &'static str) {
    ROUTE_COLOURS[livery.index() % ROUTE_COLOURS.len()]
}
