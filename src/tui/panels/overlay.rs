//! Boxes that lie over the panels: help, questions and progress.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget, Wrap};

use super::frame;
use crate::formats::printable;
use crate::tui::app::{App, Overlay};
use crate::tui::keys::BINDINGS;
use crate::tui::text::left;

const WIDTH: u16 = 66;

/// Draws an empty box in the middle of the screen, and returns its inside.
fn open_box(app: &App, title: &str, hint: &str, rows: usize, buffer: &mut Buffer) -> Rect {
    let area = app.screen.centered(Constraint::Length(WIDTH), Constraint::Length(rows.min(200) as u16 + 2));
    Clear.render(area, buffer);
    frame(format!(" {title} "), true, app.theme)
        .title_bottom(Line::from(hint.to_owned()).right_aligned())
        .render(area, buffer);
    area.inner(Margin::new(2, 1))
}

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    match &app.overlay {
        None => {}
        Some(Overlay::Help { scroll }) => {
            let area = open_box(app, "Keys", " ↑↓ scroll · Esc close ", BINDINGS.len(), buffer);
            let first = (*scroll).min(BINDINGS.len().saturating_sub(area.height.into()));
            for (binding, row) in BINDINGS[first..].iter().zip(area.rows()) {
                Line::from(vec![left(binding.shown, 11).bold(), Span::raw(binding.help)]).render(row, buffer);
            }
        }
        Some(Overlay::Export { path, .. }) => {
            let area = open_box(app, "Export", " ⏎ write · Esc cancel ", 5, buffer);
            let hint =
                Line::styled("The ending picks the format: .json, .geojson or .sol", app.theme.quiet());
            let below = app
                .notice
                .as_ref()
                .map_or(hint, |notice| Line::styled(printable(&notice.text), app.theme.bad()));
            Paragraph::new(vec![Line::from(printable(path) + "▏").bold(), Line::default(), below])
                .wrap(Wrap { trim: false })
                .render(area, buffer);
        }
    }
}

/// Shown until there is a plan.
pub(super) fn draw_progress(app: &App, buffer: &mut Buffer) {
    let Some(work) = &app.work else { return };
    let area = open_box(app, &work.stage, "", 1, buffer);
    let done = (work.share.clamp(0.0, 1.0) * f64::from(area.width)) as usize;
    Line::from(vec![
        Span::raw("█".repeat(done)),
        Span::styled("░".repeat(usize::from(area.width) - done), app.theme.quiet()),
    ])
    .render(area, buffer);
}
