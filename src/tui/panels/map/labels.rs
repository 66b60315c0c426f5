//! Text on the map, placed so that no label covers another.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

pub(super) struct Labels<'a> {
    area: Rect,
    buffer: &'a mut Buffer,
    is_taken: Vec<bool>,
    is_named: Vec<bool>,
}

impl<'a> Labels<'a> {
    pub fn new(area: Rect, buffer: &'a mut Buffer) -> Self {
        let none = vec![false; area.area() as usize];
        Self { area, buffer, is_taken: none.clone(), is_named: none }
    }

    fn cells(&self, x: i32, y: i32, width: i32) -> impl Iterator<Item = usize> + use<> {
        let (columns, rows) = (i32::from(self.area.width), i32::from(self.area.height));
        (x.max(0)..(x + width).min(columns))
            .filter(move |_| (0..rows).contains(&y))
            .map(move |x| (y * columns + x) as usize)
    }

    /// Whether a run of cells lies on the map, with `margin` free cells on each side.
    pub fn has_room(&self, [x, y]: [i32; 2], width: i32, margin: i32) -> bool {
        self.cells(x, y, width).count() as i32 == width
            && self.cells(x - margin, y, width + 2 * margin).all(|cell| !self.is_taken[cell])
    }

    pub fn has_name(&self, [x, y]: [i32; 2], width: i32) -> bool {
        self.cells(x, y, width).any(|cell| self.is_named[cell])
    }

    pub fn put_name(&mut self, [x, y]: [i32; 2], name: &str, style: Style) -> bool {
        self.cells(x, y, name.width() as i32).for_each(|cell| self.is_named[cell] = true);
        self.put([x, y], name, style, 0)
    }

    /// Writes the text from a cell on, if there is room.
    pub fn put(&mut self, [x, y]: [i32; 2], text: &str, style: Style, margin: i32) -> bool {
        let width = text.width() as i32;
        let fits = self.has_room([x, y], width, margin);
        if fits {
            self.cells(x, y, width).for_each(|cell| self.is_taken[cell] = true);
            self.buffer.set_string(
                self.area.x + x as u16,
                self.area.y + y as u16,
                text,
                Style::reset().patch(style),
            );
        }
        fits
    }

    /// Writes the text on a cell, or as near to it as there is room.
    pub fn put_near(&mut self, [x, y]: [u16; 2], text: &str, style: Style, margin: i32) -> bool {
        let width = text.width() as i32;
        let shifts = [
            [0, 0],
            [1 - width, 0],
            [0, -1],
            [0, 1],
            [1 + margin, 0],
            [-width - margin, 0],
            [1 - width, -1],
            [1 - width, 1],
        ];
        shifts
            .into_iter()
            .any(|[across, down]| self.put([i32::from(x) + across, i32::from(y) + down], text, style, margin))
    }
}
