//! A row of cells that stands for a stretch of time.

use ratatui::style::Style;
use ratatui::text::Span;

use crate::model::{Duration, Problem, Scale, StopKind, Window};

pub(super) fn symbol(kind: StopKind) -> char {
    match kind {
        StopKind::Start | StopKind::End => '⌂',
        StopKind::Customer => '█',
        StopKind::Reload => '↻',
        StopKind::Break => '▒',
        StopKind::Night => '☾',
        StopKind::Waypoint => '+',
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    span: Window,
    pub width: usize,
    scale: Scale,
}

impl Axis {
    /// Leaves a little room on both sides of `span`.
    pub fn new(span: Window, width: usize, problem: &Problem) -> Self {
        let margin = Duration((span.close - span.open).0.abs() / 20 + 1);
        Self {
            span: Window::new(span.open - margin, span.close.max(span.open) + margin),
            width,
            scale: problem.scale,
        }
    }

    pub fn shifted(self, by: Duration) -> Self {
        Self { span: self.span.shifted(by), ..self }
    }

    /// May lie outside the row.
    fn column(&self, time: Duration) -> isize {
        ((time - self.span.open).0 as f64 / (self.span.close - self.span.open).0 as f64 * self.width as f64)
            .floor() as isize
    }

    /// Round times, each beginning at its own column. Where few would fit, they are bare hours.
    pub fn ruler(&self) -> String {
        let (full, hours) = (self.marks(6, false), self.marks(3, true));
        let count = |ruler: &str| ruler.split_whitespace().count();
        if self.scale == Scale::Clock && count(&full) < 3 && count(&hours) >= 3 { hours } else { full }
    }

    fn marks(&self, spacing: i64, are_hours: bool) -> String {
        let least = spacing * (self.span.close - self.span.open).0 / self.width.max(1) as i64;
        let step = match self.scale {
            Scale::Clock | Scale::Endless { .. } => [5, 10, 15, 30, 60, 120, 180, 360, 720]
                .map(|minutes| minutes * 60)
                .into_iter()
                .find(|&step| step > least && (!are_hours || step >= 3600))
                .unwrap_or((least / 86_400 + 1) * 86_400),
            Scale::Benchmark { .. } => (0..18)
                .flat_map(|power| [1, 2, 5].map(|times| times * 10i64.pow(power)))
                .find(|&step| step >= least)
                .unwrap_or(least),
        };
        let mut ruler = String::new();
        for time in (self.span.open.0.div_euclid(step) + 1..=self.span.close.0 / step)
            .map(|count| Duration(count * step))
            .filter(|time| time.0 >= 0)
        {
            let (column, mut label) = (self.column(time) as usize, self.scale.clock(time));
            label.truncate(if are_hours { 2 } else { label.len() });
            if column >= ruler.len() && column + label.len() <= self.width {
                ruler = format!("{ruler:column$}{label} ");
            }
        }
        ruler.trim_end().to_owned()
    }

    pub fn bar(self) -> Bar {
        Bar { axis: self, cells: vec![(' ', Style::new()); self.width] }
    }
}

/// Later marks cover earlier ones.
pub(super) struct Bar {
    axis: Axis,
    cells: Vec<(char, Style)>,
}

impl Bar {
    pub fn fill(&mut self, from: Duration, to: Duration, symbol: char, style: Style) {
        let columns = self.axis.column(from).max(0)..=self.axis.column(to).min(self.cells.len() as isize - 1);
        columns.for_each(|column| self.cells[column as usize] = (symbol, style));
    }

    /// Fills the cells from one time to another with what `look` sees at the middle of each.
    pub fn sample(&mut self, from: Duration, to: Duration, look: impl Fn(Duration) -> (char, Style)) {
        let Axis { span, width, .. } = self.axis;
        for column in self.axis.column(from).max(0)..=self.axis.column(to).min(width as isize - 1) {
            let middle = span.open
                + Duration(((column as f64 + 0.5) / width as f64 * (span.close - span.open).0 as f64) as i64);
            self.cells[column as usize] = look(middle.clamp(from, to.max(from)));
        }
    }

    /// `[────]`
    pub fn window(&mut self, window: Window, style: Style) {
        self.fill(window.open, window.close, '─', style);
        self.fill(window.open, window.open, '[', style);
        self.fill(window.close, window.close, ']', style);
    }

    /// The line through every row.
    pub fn mark_now(&mut self, now: Duration) {
        let cell = usize::try_from(self.axis.column(now)).ok().and_then(|column| self.cells.get_mut(column));
        cell.into_iter().for_each(|cell| *cell = ('┃', Style::new().bold()));
    }

    pub fn spans(self) -> Vec<Span<'static>> {
        let runs = self.cells.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| Span::styled(run.iter().map(|&(symbol, _)| symbol).collect::<String>(), run[0].1))
            .collect()
    }
}
