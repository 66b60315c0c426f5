//! The bottom line: a notice, or the keys that apply now.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::parts::{draw_lines, wrapped};
use crate::tui::app::App;
use crate::tui::dialog::{Hand, Overlay};
use crate::tui::keys::BINDINGS;

/// The two that come last, such as help and quit, are always shown.
const ALWAYS_SHOWN: usize = 2;
/// A long notice covers so many rows at most.
const MOST_ROWS: usize = 6;

/// A box has its keys in its own border.
fn hints(app: &App) -> Vec<(&'static str, &'static str)> {
    let is_planned = app.scene.as_ref().is_some_and(|scene| scene.is_planned);
    match &app.overlay {
        None => BINDINGS
            .iter()
            .filter(|own| app.review.is_none() || !["⏎", "Esc"].contains(&own.shown))
            .filter(|own| !own.brief.is_empty() && (own.applies)(app))
            .map(|own| (own.shown, own.brief))
            .collect(),
        Some(Overlay::Choose(choice)) => {
            let arrows = ("↑↓", if choice.moved.visits.len() == 1 { "earlier or later" } else { "offer" });
            vec![
                ("1-5", "offer"),
                ("←→", "route"),
                arrows,
                ("+ -", "zoom"),
                ("⏎", "confirm"),
                ("Esc", "cancel"),
            ]
        }
        Some(Overlay::Hand(_)) => vec![("↑↓", "vehicle"), ("⏎", "confirm"), ("Esc", "cancel")],
        Some(Overlay::Narrow(_)) => vec![("↑↓", "select"), ("⏎", "keep these"), ("Esc", "show all")],
        Some(Overlay::Columns(own)) if own.picking.is_none() => {
            vec![("↑↓", "select"), ("c", "change"), ("⏎", "they are right"), ("q", "quit")]
        }
        Some(Overlay::Places(places)) => match places.hand {
            Hand::Choosing => vec![
                ("⏎", "accept"),
                ("↑↓", "candidate"),
                ("t", "retype"),
                ("p", "pin"),
                ("+ -", "zoom"),
                ("←→", "next"),
                ("Esc", if is_planned { "close" } else { "plan now" }),
            ],
            Hand::Typing(_) => vec![("⏎", "look it up"), ("Esc", "back")],
            Hand::Pinning => {
                vec![("←↑↓→", "move"), ("HJKL", "far"), ("+ -", "zoom"), ("⏎", "it is here"), ("Esc", "back")]
            }
        },
        Some(_) => Vec::new(),
    }
}

pub(super) fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    if let Some(notice) = app.notice.as_ref().filter(|_| !matches!(app.overlay, Some(Overlay::Write(_)))) {
        let style = if notice.is_bad { app.theme.bad() } else { app.theme.good() };
        let lines: Vec<Line> =
            wrapped(&notice.text, style, area.width.saturating_sub(2).into()).take(MOST_ROWS).collect();
        let rows =
            Rect { y: area.bottom().saturating_sub(lines.len() as u16), height: lines.len() as u16, ..area }
                .intersection(app.screen);
        Clear.render(rows, buffer);
        return draw_lines(lines, rows.inner(Margin::new(1, 0)), buffer);
    }
    let mut hints = hints(app);
    let width = |hints: &[(&str, &str)]| {
        hints.iter().map(|(keys, words)| keys.width() + words.len() + 3).sum::<usize>()
    };
    while hints.len() > ALWAYS_SHOWN && width(&hints) > area.width.into() {
        hints.remove(hints.len() - ALWAYS_SHOWN - 1);
    }
    let spans = hints.iter().flat_map(|(keys, words)| {
        [format!(" {keys}").bold(), Span::styled(format!(" {words} "), app.theme.quiet())]
    });
    spans.collect::<Line>().render(area, buffer);
}
