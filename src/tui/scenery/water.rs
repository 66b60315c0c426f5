//! Which cells of a view are wet.

use itertools::Itertools;
use ratatui::layout::{Position, Rect};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::model::{LatLon, Point};
use crate::roads::{Atlas, LineClass};
use crate::tui::viewport::{DOTS, Projection, Viewport, Xy, bounds};

/// A piece of coast, with the direction of the sea at each of its ends. Where the extract cuts it off, there is none.
type Coast = GeomWithData<Line<Xy>, [Option<Xy>; 2]>;

pub(super) struct Waters {
    /// On a plane of its own, in metres from here.
    origin: LatLon,
    /// The corners of each lake or river, and its rings.
    bodies: Vec<([Xy; 2], Vec<Vec<Xy>>)>,
    coasts: RTree<Coast>,
    /// Beyond its corners, the map does not know where the sea ends.
    extent: [Xy; 2],
}

fn right_of(from: Xy, to: Xy) -> Xy {
    let [east, north] = [to[0] - from[0], to[1] - from[1]];
    [north, -east].map(|part| part / east.hypot(north))
}

impl Waters {
    pub fn new(atlas: &Atlas) -> Self {
        let roads = || {
            atlas
                .lines()
                .filter(|line| line.class != LineClass::Shore)
                .flat_map(|line| line.points.first().into_iter().chain(line.points.last()).copied())
        };
        let origin = atlas.coasts().flatten().copied().chain(roads()).next().unwrap_or_default();
        let flat = |line: &[LatLon]| line.iter().dedup().map(|at| at.seen_from(origin)).collect_vec();
        let body = |rings: Vec<&[LatLon]>| {
            let rings = rings.into_iter().map(flat).collect_vec();
            Some((bounds(rings.iter().flatten().copied())?, rings))
        };
        let mut coasts = Vec::new();
        for line in atlas.coasts().map(flat) {
            let sides = line.windows(2).map(|piece| right_of(piece[0], piece[1])).collect_vec();
            let at_corner = |corner: usize| {
                let is_inside = (1..sides.len()).contains(&corner) || line.first() == line.last();
                let [before, after] =
                    [corner + sides.len() - 1, corner].map(|piece| sides[piece % sides.len()]);
                is_inside.then_some([before[0] + after[0], before[1] + after[1]])
            };
            let piece =
                |at: usize| Coast::new(Line::new(line[at], line[at + 1]), [at_corner(at), at_corner(at + 1)]);
            coasts.extend((0..sides.len()).map(piece));
        }
        let known = roads().chain(atlas.coasts().flatten().copied()).map(|at| at.seen_from(origin));
        Self {
            origin,
            bodies: atlas.waters().filter_map(body).collect(),
            coasts: RTree::bulk_load(coasts),
            extent: bounds(known).unwrap_or_default(),
        }
    }

    /// Whether a point is at sea, by the nearest coast, and for how far round it the same holds.
    fn at_sea(&self, at: Xy) -> Option<(bool, f64)> {
        let coast = self.coasts.nearest_neighbor(at)?;
        let (Line { from, to }, nearest) = (*coast.geom(), coast.geom().nearest_point(&at));
        let end = [from, to].iter().position(|end| (end[0] - nearest[0]).hypot(end[1] - nearest[1]) < 1e-6);
        let seaward = end.map_or(Some(right_of(from, to)), |end| coast.data[end]);
        let away = [at[0] - nearest[0], at[1] - nearest[1]];
        let judge = |side: Xy| (side[0] * away[0] + side[1] * away[1] > 0.0, away[0].hypot(away[1]));
        Some(seaward.map_or((false, 0.0), judge))
    }

    /// Row by row, by what lies at the middle of each cell.
    pub fn wet(&self, viewport: Viewport, area: Rect, projection: Projection) -> Vec<bool> {
        let (width, mut wet) = (usize::from(area.width), vec![false; area.area() as usize]);
        let middle = |x: u16, y: u16| match projection
            .point(viewport.spot(Position::new(area.x + x, area.y + y), area))
        {
            Point::Earth(at) => at.seen_from(self.origin),
            Point::Plane(xy) => xy,
        };
        let ([left, top], far) = (middle(0, 0), middle(area.width, area.height));
        let cell = [(far[0] - left) / f64::from(area.width), (top - far[1]) / f64::from(area.height)];
        if area.is_empty() || !cell.iter().all(|&size| size > 0.0) {
            return wet;
        }
        let first_column_from = |east: f64| (((east - left) / cell[0]).ceil().max(0.0) as usize).min(width);
        for (row, cells) in wet.chunks_mut(width).enumerate() {
            let north = top - row as f64 * cell[1];
            let is_known = (self.extent[0][1]..=self.extent[1][1]).contains(&north);
            let (mut column, end) =
                (first_column_from(self.extent[0][0]), first_column_from(self.extent[1][0]));
            while let Some((is_wet, metres)) = (is_known && column < end)
                .then(|| self.at_sea([left + column as f64 * cell[0], north]))
                .flatten()
            {
                let next = end.min(column.saturating_add(((metres / cell[0]) as usize).max(1)));
                cells[column..next].fill(is_wet);
                column = next;
            }
        }
        // A pond would blot out a whole cell.
        let least = viewport.grain * DOTS[1] as f64;
        let is_seen = |[low, high]: &[Xy; 2]| {
            low[0] < far[0]
                && high[0] > left
                && low[1] < top
                && high[1] > far[1]
                && (high[0] - low[0]).max(high[1] - low[1]) > least
        };
        for (_, rings) in self.bodies.iter().filter(|(corners, _)| is_seen(corners)) {
            let first_row_below =
                |north: f64| (((top - north) / cell[1]).ceil().max(0.0) as usize).min(area.height.into());
            let crossings = rings.iter().flat_map(|ring| ring.windows(2)).flat_map(|edge| {
                let (from, to) = (edge[0], edge[1]);
                (first_row_below(from[1].max(to[1]))..first_row_below(from[1].min(to[1]))).map(move |row| {
                    let share = (top - row as f64 * cell[1] - from[1]) / (to[1] - from[1]);
                    row * width + first_column_from(from[0] + share * (to[0] - from[0]))
                })
            });
            crossings.sorted().tuples().for_each(|(enters, leaves)| wet[enters..leaves].fill(true));
        }
        wet
    }
}

#[cfg(test)]
mod tests {
    use geo::{Contains, Polygon};

    use super::*;
    use crate::model::random::Dice;
    use crate::model::{Depot, Place, Problem, Silent, index_vec};
    use crate::roads::tests::sketch::Sketch;

    #[test]
    fn the_sea_and_a_lake_with_an_island_are_wet_in_every_view_just_where_their_polygons_are() {
        let sketch = Sketch::new("y               p    z\n  a       b\n    e  f      q\n    h  g           r\n\n  d     c      s\nw                t   x")
            .streets("yz wx")
            .way("abcda", "")
            .way("efghe", "")
            .relation("outer=abcda|inner=efghe", "type=multipolygon|natural=water")
            .way("tsrqp", "natural=coastline");
        let waters = Waters::new(&sketch.map().atlas(&Silent).unwrap());
        let area = |nodes: &str| {
            Polygon::new(nodes.chars().map(|node| geo::Point::from(sketch.at(node))).collect(), Vec::new())
        };
        let (lake, island, sea) = (area("abcd"), area("efgh"), area("tsrqpzx"));
        let depot = Depot { place: Place::at(Point::Earth(sketch.at('a'))), ..Depot::default() };
        let projection = Projection::of(&Problem { depots: index_vec![depot], ..Problem::default() });
        let (dice, screen, mut seen) = (&mut Dice::new(1), Rect::new(3, 2, 40, 12), [0; 2]);
        for _ in 0..30 {
            let viewport = Viewport {
                centre: [dice.between(0, 1800) as f64 + 0.3, dice.between(-400, 0) as f64 + 0.3],
                grain: dice.between(3, 25) as f64,
            };
            for (cell, is_wet) in screen.positions().zip(waters.wet(viewport, screen, projection)) {
                let at = projection.point(viewport.spot(cell, screen)).on_earth().unwrap();
                let point = geo::Point::from(at);
                // Beyond the ends of a coast, nothing is known.
                let is_known = sketch.at('s').lat < at.lat && at.lat < sketch.at('q').lat;
                let is_in_sea = sea.contains(&point);
                assert!(
                    is_wet == (is_in_sea || lake.contains(&point) && !island.contains(&point))
                        || is_in_sea && !is_known,
                    "{at}"
                );
                seen[usize::from(is_wet)] += 1;
            }
        }
        assert!(seen.iter().all(|&cells| cells > 1000), "{seen:?}");
    }
}
