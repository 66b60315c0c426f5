//! The streets and water of one view, thinned by scale.

use std::collections::BTreeMap;

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Backdrop, Canvas, Ink};
use crate::formats::printable;
use crate::model::{LatLon, Point};
use crate::roads::LineClass;
use crate::tui::theme::Theme;
use crate::tui::viewport::{DOTS, Projection, Viewport};

/// Each class of road, and the metres per dot within which it is drawn, drawn with every dot, and named.
const ROADS: [(LineClass, [f64; 3]); 6] = [
    (LineClass::Highway, [f64::INFINITY, f64::INFINITY, 150.0]),
    (LineClass::Main, [600.0, 150.0, 120.0]),
    (LineClass::Collector, [100.0, 25.0, 25.0]),
    (LineClass::Street, [24.0, 8.0, 12.0]),
    (LineClass::Service, [3.0, 0.0, 2.5]),
    (LineClass::Path, [1.5, 0.0, 1.5]),
];
/// A further class is drawn only if it leaves this share of the cells, or less, filled.
const MOST_COVERAGE: f64 = 0.4;
/// A district is named while it reaches over so many cells, from the least to the most.
const DISTRICT_CELLS: std::ops::Range<f64> = 4.0..150.0;

/// Drawn once for each view, since routes change far more often than the view does.
pub(crate) struct StreetLayer {
    pub view: (Viewport, Rect, Projection),
    pub canvas: Canvas,
    /// The largest first.
    pub districts: Vec<(String, [u16; 2])>,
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
        let mut named: BTreeMap<&str, (LineClass, Vec<[u16; 2]>)> = BTreeMap::new();
        for (class, [_, solid_within, named_within]) in
            ROADS.into_iter().take_while(|road| viewport.grain <= road.1[0])
        {
            let mut lesser = Canvas::new(area);
            lesser.begin_layer(
                theme.street(class),
                if viewport.grain <= solid_within { Ink::Background } else { Ink::Faint },
            );
            lines(class)
                .for_each(|line| lesser.polyline(line.points.iter().map(|at| viewport.dot(flat(at), area))));
            let fuller = canvas.over(&lesser);
            // Close up, the small streets are what is being looked for.
            if class > LineClass::Main && viewport.grain > solid_within && fuller.coverage() > MOST_COVERAGE {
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
        let mut water = Canvas::new(area);
        water.begin_layer(theme.water(), Ink::Background);
        for line in lines(LineClass::Shore).filter(|line| line.points.first() != line.points.last()) {
            water.polyline(line.points.iter().map(|at| viewport.dot(flat(at), area)));
        }
        water.begin_layer(theme.water(), Ink::Water);
        water.flood(&backdrop.waters.wet(viewport, area, projection));

        let mut names: Vec<_> =
            named.into_iter().map(|(name, (class, cells))| (class, printable(name), spread(cells))).collect();
        names.retain(|(_, name, cells)| 4 * cells.len() >= name.len().min(12));
        names.sort_by_key(|(class, _, cells)| (*class, usize::MAX - cells.len()));
        let districts = backdrop
            .districts
            .iter()
            .filter(|own| DISTRICT_CELLS.contains(&(own.reach / viewport.grain / DOTS[0] as f64)));
        let districts = districts.filter_map(|own| Some((viewport.cell(flat(&own.at), area)?, own)));
        let districts = districts.sorted_by(|a, b| b.1.reach.total_cmp(&a.1.reach));
        Self {
            view,
            canvas: canvas.over(&water),
            districts: districts.map(|(cell, own)| (printable(&own.name).to_uppercase(), cell)).collect(),
            names: names.into_iter().map(|(_, name, cells)| (name, cells)).collect(),
        }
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
