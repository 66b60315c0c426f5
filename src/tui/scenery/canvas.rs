//! Lines in braille dots. A cell has one colour, so a higher layer replaces the dots beneath it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::tui::viewport::{DOTS, Xy};

/// The bit of each dot in a braille pattern, by row and column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    /// One more than the index into `styles`; 0 for an empty cell.
    layer: u16,
    /// The direction of the last line through it, for drawing without braille.
    stroke: u8,
}

#[derive(Clone)]
pub(crate) struct Canvas {
    area: Rect,
    cells: Vec<Cell>,
    styles: Vec<(Style, Ink)>,
}

/// How a layer is drawn. A background's tone is in how many dots it has, which reads alike on dark and on light.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ink {
    Route,
    Background,
    /// Every other dot.
    Faint,
    /// Whole cells.
    Water,
}

impl Canvas {
    pub fn new(area: Rect) -> Self {
        Self { area, cells: vec![Cell::default(); area.area() as usize], styles: Vec::new() }
    }

    /// What is drawn from now on lies above all before it.
    pub fn begin_layer(&mut self, style: Style, ink: Ink) {
        self.styles.push((style, ink));
    }

    /// This, with another in the cells that it leaves empty.
    pub fn over(&self, lower: &Self) -> Self {
        let beneath = self.styles.len() as u16;
        let cell = |(&own, &other): (&Cell, &Cell)| match (own.layer, other.layer) {
            (0, 1..) => Cell { layer: beneath + other.layer, ..other },
            _ => own,
        };
        let cells = self.cells.iter().zip(&lower.cells).map(cell).collect();
        Self { area: self.area, cells, styles: [&self.styles[..], &lower.styles].concat() }
    }

    pub fn flood(&mut self, wet: &[bool]) {
        let layer = self.styles.len() as u16;
        self.cells
            .iter_mut()
            .zip(wet)
            .filter(|(_, is_wet)| **is_wet)
            .for_each(|(cell, _)| cell.layer = layer);
    }

    /// The share of cells that have something in them.
    pub fn coverage(&self) -> f64 {
        self.cells.iter().filter(|cell| cell.layer > 0).count() as f64 / self.cells.len().max(1) as f64
    }

    pub fn is_foreground(&self, [x, y]: [u16; 2]) -> bool {
        let cell = self.cells[usize::from(y) * usize::from(self.area.width) + usize::from(x)];
        cell.layer > 0 && self.styles[usize::from(cell.layer) - 1].1 == Ink::Route
    }

    /// Joins points that are given in dots.
    #[inline]
    pub fn polyline(&mut self, mut dots: impl Iterator<Item = Xy>) {
        let Some(mut from) = dots.next() else { return };
        // In a wide view most points lie within a dot of the one before, and add nothing.
        let mut last = None;
        for to in dots {
            let is_apart = (to[0] - from[0]).abs() >= 1.0 || (to[1] - from[1]).abs() >= 1.0;
            last = (!is_apart).then_some(to);
            if is_apart {
                self.line(from, to);
                from = to;
            }
        }
        last.into_iter().for_each(|to| self.line(from, to));
    }

    #[inline]
    fn line(&mut self, from: Xy, to: Xy) {
        // Floats convert to and from `i32` in far fewer instructions than `usize`.
        let size =
            [i32::from(self.area.width) * DOTS[0] as i32, i32::from(self.area.height) * DOTS[1] as i32];
        let along = [to[0] - from[0], to[1] - from[1]];
        // The part of the line that is inside the area, as shares of its length.
        let (mut enters, mut leaves) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let edge = f64::from(size[axis]);
            let [below, above] = [[from[axis] < 0.0, to[axis] < 0.0], [from[axis] >= edge, to[axis] >= edge]];
            if below == [true; 2] || above == [true; 2] {
                return;
            }
            if below != [false; 2] || above != [false; 2] {
                let (a, b) = (-from[axis] / along[axis], (edge - from[axis]) / along[axis]);
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            }
        }
        if enters > leaves {
            return;
        }
        let stroke = match along.map(f64::abs) {
            [across, down] if across > 2.0 * down => b'-',
            [across, down] if down > 3.0 * across => b'|',
            _ if (along[0] > 0.0) == (along[1] > 0.0) => b'\\',
            _ => b'/',
        };
        let is_steep = along[1].abs() > along[0].abs();
        let steps = ((leaves - enters) * along[usize::from(is_steep)].abs()) as i32 + 1;
        let (layer, stride) = (self.styles.len() as u16, (leaves - enters) / f64::from(steps));
        let is_faint = self.styles.last().is_some_and(|&(_, ink)| ink == Ink::Faint);
        for step in 0..steps + 1 {
            let [x, y] =
                [0, 1].map(|axis| (from[axis] + along[axis] * (enters + stride * f64::from(step))) as i32);
            let is_inside = (0..size[0]).contains(&x) && (0..size[1]).contains(&y);
            if is_inside && !(is_faint && (if is_steep { y } else { x }) % 2 == 1) {
                let [x, y] = [x as usize, y as usize];
                let cell = &mut self.cells[y / DOTS[1] * usize::from(self.area.width) + x / DOTS[0]];
                let kept = if cell.layer == layer { cell.dots } else { 0 };
                *cell = Cell { dots: kept | BITS[y % DOTS[1]][x % DOTS[0]], layer, stroke };
            }
        }
    }

    pub fn paint(&self, buffer: &mut Buffer, is_ascii: bool) {
        for (position, cell) in self.area.positions().zip(&self.cells).filter(|(_, cell)| cell.layer > 0) {
            let (style, ink) = self.styles[usize::from(cell.layer) - 1];
            let symbol = match (is_ascii, ink) {
                (true, Ink::Water) => '~',
                (true, Ink::Route) => cell.stroke.into(),
                (true, _) => '.',
                (false, Ink::Water) => '░',
                (false, _) => char::from_u32(0x2800 + u32::from(cell.dots)).unwrap_or(' '),
            };
            buffer[position].set_char(symbol).set_style(style);
        }
    }
}
