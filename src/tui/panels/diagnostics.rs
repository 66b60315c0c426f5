//! The list of findings, and the selected one in full.

use ratatui::buffer::Buffer;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::parts::{draw_list, frame};
use crate::formats::printable;
use crate::tui::app::App;
use crate::tui::findings::{findings, selected};
use crate::tui::layout::{Areas, inside};
use crate::tui::scene::Scene;
use crate::tui::text::clip;

pub(super) fn draw(app: &App, scene: &Scene, areas: &Areas, buffer: &mut Buffer) {
    let (theme, findings, list) = (app.theme, findings(scene), inside(areas.list));
    let chosen = selected(&findings, app.cursor.finding);
    frame(" Diagnostics ", true, theme).render(areas.list, buffer);
    draw_list(chosen, findings.len(), true, list, buffer, |index| {
        let style = theme.tone(findings[index].tone);
        vec![Span::styled(clip(&findings[index].text, usize::from(list.width).saturating_sub(1)), style)]
    });
    let lines = findings.get(chosen).into_iter().flat_map(|finding| {
        let more = finding.more.iter().map(|text| Line::styled(printable(text), theme.quiet()));
        [Line::from(printable(finding.text.trim()))].into_iter().chain(more)
    });
    Paragraph::new(lines.collect::<Vec<_>>())
        .wrap(Wrap { trim: true })
        .block(frame(" In full ", false, theme))
        .render(areas.stops, buffer);
}
