//! What has just changed, over the foot of the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};

use super::parts::{draw_lines, frame, wrapped};
use crate::tui::app::App;

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let Some(review) = &app.review else { return };
    let (screen, most) = (app.screen, usize::from(app.screen.height / 2).min(18));
    let width = usize::from(screen.width.saturating_sub(4));
    let lines = |first: usize| {
        review.lines[first..].iter().flat_map(|(tone, text)| wrapped(text, app.theme.tone(*tone), width))
    };
    let needed = lines(0).take(most + 1).count();
    let height = (needed.min(most) as u16 + 2).min(screen.height.saturating_sub(1));
    let outer = Rect { y: screen.bottom().saturating_sub(height + 1), height, ..screen };
    let more =
        if needed > most { format!("↑↓ all {} lines · ", review.lines.len()) } else { String::new() };
    Clear.render(outer, buffer);
    frame(format!(" {} ", review.title), true, app.theme)
        .title_bottom(Line::from(format!(" {more}⏎ accept · u undo ")).right_aligned())
        .render(outer, buffer);
    draw_lines(lines(if needed > most { review.scroll } else { 0 }), outer.inner(Margin::new(2, 1)), buffer);
}
