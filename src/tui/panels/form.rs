//! A form, with a hint for the chosen entry.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout};
use ratatui::style::Style;
use ratatui::text::Span;

use super::parts::{box_width, draw_lines, draw_list, open_box, typing, wrapped};
use crate::tui::app::App;
use crate::tui::dialog::Form;
use crate::tui::text::{clip, left, widest};

pub(super) fn draw(app: &App, form: &Form, buffer: &mut Buffer) {
    let (theme, width) = (app.theme, box_width(app));
    let (text, style) = match &form.complaint {
        _ if form.sent.is_some() => ("Working…", theme.quiet()),
        _ if form.is_closing => ("Esc again throws away what you have typed", theme.doubtful()),
        Some(complaint) => (&**complaint, theme.bad().not_bold()),
        None => (form.entries[form.chosen].hint, theme.quiet()),
    };
    let words: Vec<_> = wrapped(text, style, width).take(5).collect();
    let keys = if form.entries.len() > 1 {
        " ↑↓ or Tab next · ⏎ confirm · Esc cancel "
    } else {
        " ⏎ confirm · Esc cancel "
    };
    let area = open_box(app, &form.title, keys, form.entries.len() + 1 + words.len().max(2), buffer);
    let [list, _, below] = Layout::vertical([
        Constraint::Fill(1),
        Constraint::Length(1),
        Constraint::Length(words.len().max(2) as u16),
    ])
    .areas(area);
    let labels = widest(form.entries.iter().map(|entry| &entry.label)).min(20) + 2;
    draw_list(form.chosen, form.entries.len(), true, list, buffer, |index| {
        let (entry, room) = (&form.entries[index], width.saturating_sub(labels + 1));
        let option = |(at, option): (usize, &&str)| match at == entry.picked {
            true => Span::styled(format!("● {option}  "), Style::new().bold()),
            false => Span::styled(format!("○ {option}  "), theme.quiet()),
        };
        let value = match (entry.options.is_empty(), index == form.chosen) {
            (false, _) => entry.options.iter().enumerate().map(option).collect(),
            (true, true) => typing(&entry.line, room),
            (true, false) => vec![Span::raw(clip(entry.line.text(), room))],
        };
        [
            vec![Span::styled(
                left(&entry.label, labels),
                if index == form.chosen { Style::new() } else { theme.quiet() },
            )],
            value,
        ]
        .concat()
    });
    draw_lines(words, below, buffer);
}
