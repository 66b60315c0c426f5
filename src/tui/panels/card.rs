//! The card of the chosen order or vehicle.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::parts::{box_width, draw_lines, frame, open_box};
use crate::tui::app::App;
use crate::tui::card::Card;
use crate::tui::text::{left, widest, wrap};
use crate::tui::theme::Theme;

const LONGEST_LABEL: usize = 10;

/// A label that is too long for its column stands before its text.
fn lines(card: &Card, width: usize, theme: Theme) -> Vec<Line<'static>> {
    let labels =
        widest(card.rows.iter().map(|row| &row.0).filter(|label| widest([label].iter()) <= LONGEST_LABEL))
            + 1;
    let mut lines = Vec::new();
    for (label, text, tone) in &card.rows {
        let (label, text) = if widest([label].iter()) < labels {
            (&**label, text.clone())
        } else {
            ("", format!("{label}: {text}"))
        };
        for (index, piece) in wrap(&text, width.saturating_sub(labels)).into_iter().enumerate() {
            let label = Span::styled(left(if index == 0 { label } else { "" }, labels), theme.quiet());
            lines.push(Line::from(vec![label, Span::styled(piece, theme.tone(*tone))]));
        }
    }
    lines
}

pub(super) fn draw(app: &App, outer: Rect, buffer: &mut Buffer) {
    if outer.is_empty() {
        return;
    }
    let (card, area) = (app.card(), outer.inner(Margin::new(2, 1)));
    let lines = card.as_ref().map(|card| lines(card, area.width.into(), app.theme)).unwrap_or_default();
    let more = if lines.len() > area.height.into() { " i shows the rest " } else { "" };
    let title = card.map(|card| format!(" {} ", card.title)).unwrap_or_default();
    frame(title, false, app.theme).title_bottom(Line::from(more).right_aligned()).render(outer, buffer);
    draw_lines(lines, area, buffer);
}

pub(super) fn draw_in_full(app: &App, scroll: usize, buffer: &mut Buffer) {
    let Some(card) = app.card() else { return };
    let lines = lines(&card, box_width(app), app.theme);
    let keys = if lines.len() + 2 > app.screen.height.into() {
        " ↑↓ scroll · Esc close "
    } else {
        " Esc close "
    };
    let area = open_box(app, &card.title, keys, lines.len(), buffer);
    let first = scroll.min(lines.len().saturating_sub(area.height.into()));
    draw_lines(lines.into_iter().skip(first), area, buffer);
}
