//! The streets and water under the routes, thinned by scale.

use std::collections::BTreeMap;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::formats::printable;
use crate::model::{LatLon, Point};
use crate::roads::LineClass;
use crate::tui::scene::{Backdrop, Projection};
use crate::tui::theme::Theme;
use crate::tui::viewport::Viewport;

/// Each class of road, and the metres per dot beyond which it is never drawn or named.
const ROADS: [(LineClass, f64, f64); 6] = [
    (LineClass::Highway, f64::INFINITY, 30.0),
    (LineClass::Main, 1500.0, 40.0),
    (LineClass::Collector, 300.0, 20.0),
    (LineClass::Street, 60.0, 14.0),
    (LineClass::Service, 4.0, 3.0),
    (LineClass::Path, 2.5, 2.0),
];
/// A further class is drawn only if it leaves this share of the cells, or less, filled.
const MOST_COVERAGE: f64 = 0.62;
/// Ponds smaller than this many dots are left out.
const SMALLEST_WATER: f64 = 6.0;

/// Drawn once for each view, since routes change far more often than the view does.
pub(crate) struct StreetLayer {
    pub view: (Viewport, Rect, Projection),
    pub canvas: Canvas,
    /// Street names, the most prominent first, each with the cells at which it could stand.
    pub names: Vec<(String, Vec<[u16; 2]>)>,
}

impl StreetLayer {
    pub fn new(backdrop: &Backdrop, view: (Viewport, Rect, Projection), theme: Theme) -> Self {
        let (viewport, area, projection) = view;
        let lines = |class| {
            backdrop
                .within(class, viewport.visible(area), &projection)
                .map(|index| backdrop.atlas.line(index))
        };
        let flat = |at: &LatLon| projection.flatten(Point::Earth(*at));
        let mut canvas = Canvas::new(area);
        canvas.begin_layer(theme.water(), true);
        for line in lines(LineClass::Shore) {
            let is_pond = line.points.first() == line.points.last()
                && line
                    .points
                    .iter()
                    .all(|at| at.metres_to(line.points[0]) < SMALLEST_WATER * viewport.grain);
            if !is_pond {
                canvas.polyline(line.points.iter().map(|at| viewport.dot(flat(at), area)));
            }
        }

        canvas.begin_layer(theme.street(), true);
        let mut named: BTreeMap<&str, (LineClass, Vec<[u16; 2]>)> = BTreeMap::new();
        for (class, _, named_within) in
            ROADS.into_iter().take_while(|&(_, drawn_within, _)| viewport.grain <= drawn_within)
        {
            let mut fuller = canvas.clone();
            lines(class)
                .for_each(|line| fuller.polyline(line.points.iter().map(|at| viewport.dot(flat(at), area))));
            if class > LineClass::Main && fuller.coverage() > MOST_COVERAGE {
                break;
            }
            canvas = fuller;
            for line in lines(class).filter(|line| !line.name.is_empty() && viewport.grain <= named_within) {
                let middles = line
                    .points
                    .windows(2)
                    .filter_map(|piece| viewport.cell(flat(&piece[0].towards(piece[1], 0.5)), area));
                named.entry(line.name).or_insert((class, Vec::new())).1.extend(middles);
            }
        }
        let mut names: Vec<_> =
            named.into_iter().map(|(name, (class, cells))| (class, printable(name), spread(cells))).collect();
        names.retain(|(_, name, cells)| 4 * cells.len() >= name.len().min(12));
        names.sort_by_key(|(class, _, cells)| (*class, usize::MAX - cells.len()));
        Self { view, canvas, names: names.into_iter().map(|(_, name, cells)| (name, cells)).collect() }
    }
}

/// The distinct cells of a street, from its middle outwards.
fn spread(mut cells: Vec<[u16; 2]>) -> Vec<[u16; 2]> {
    cells.sort_unstable();
    cells.dedup();
    let middle = cells.get(cells.len() / 2).copied().unwrap_or_default();
    cells.sort_by_key(|cell| {
        u32::from(cell[0].abs_diff(middle[0])) + 2 * u32::from(cell[1].abs_diff(middle[1]))
    });
    cells
}
