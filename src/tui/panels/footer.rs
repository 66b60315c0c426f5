//! The bottom line: a notice, or the keys that apply now.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use crate::tui::app::App;
use crate::tui::keys::BINDINGS;
use crate::tui::text::clip;

/// Help and quit, which come last, are always shown.
const ALWAYS_SHOWN: usize = 2;

pub(super) fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    if app.overlay.is_some() {
        return;
    }
    if let Some(notice) = &app.notice {
        let style = if notice.is_bad { app.theme.bad() } else { app.theme.good() };
        return Line::styled(clip(&format!(" {}", notice.text), area.width.into()), style)
            .render(area, buffer);
    }
    let mut hints: Vec<_> =
        BINDINGS.iter().filter(|binding| !binding.brief.is_empty() && (binding.applies)(app)).collect();
    while hints.len() > ALWAYS_SHOWN
        && hints.iter().map(|hint| hint.shown.width() + hint.brief.len() + 3).sum::<usize>()
            > area.width.into()
    {
        hints.remove(hints.len() - ALWAYS_SHOWN - 1);
    }
    let spans = hints.iter().flat_map(|hint| {
        [format!(" {}", hint.shown).bold(), Span::styled(format!(" {} ", hint.brief), app.theme.quiet())]
    });
    spans.collect::<Line>().render(area, buffer);
}
