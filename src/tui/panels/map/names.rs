//! The names of districts and streets, in whatever room the stops have left.

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::labels::Labels;
use super::view::MapView;
use crate::tui::scenery::{Canvas, StreetLayer};

/// One name for every this many cells, at most.
const CELLS_A_DISTRICT: usize = 400;
const CELLS_A_STREET: usize = 260;

impl MapView<'_> {
    /// Names keep a row clear of each other. A street's keeps off the routes; a district's may cross one.
    pub fn name_places(&self, layer: &StreetLayer, canvas: &Canvas, labels: &mut Labels) {
        let mut place =
            |name: &str, spots: &mut dyn Iterator<Item = [i32; 2]>, crossed: usize, style: Style| {
                let width = name.width() as i32;
                let mut free = spots.filter(|&[x, y]| {
                    labels.has_room([x, y], width, 1)
                        && [-1, 1].iter().all(|row| !labels.has_name([x, y + row], width))
                        && (x..x + width).filter(|&x| canvas.is_foreground([x as u16, y as u16])).count()
                            <= crossed
                });
                free.next().is_some_and(|spot| labels.put_name(spot, name, style))
            };
        let (cells, quiet) = (self.area.area() as usize, self.app.theme.quiet());
        let district = |(name, [x, y]): &&(String, [u16; 2])| {
            let (middle, width) = ([i32::from(*x), i32::from(*y)], name.width() as i32);
            let shifts = itertools::iproduct!([-width / 2, -width, 0], [0, -1, 1, -2, 2]);
            place(
                name,
                &mut shifts.map(|(across, down)| [middle[0] + across, middle[1] + down]),
                3,
                quiet.bold(),
            )
        };
        layer.districts.iter().take(200).filter(district).take(cells / CELLS_A_DISTRICT + 1).for_each(drop);
        let street = |(name, cells): &&(String, Vec<[u16; 2]>)| {
            let width = name.width() as i32;
            let beside = |&[x, y]: &[u16; 2]| {
                [-width / 2, 1, -width].map(|shift| [i32::from(x) + shift, i32::from(y)])
            };
            place(name, &mut cells.iter().take(40).flat_map(beside), 0, quiet.italic())
        };
        let most = cells / CELLS_A_STREET + 1;
        layer.names.iter().take(20 * most).filter(street).take(most).for_each(drop);
    }
}
