//! The row of tabs.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::tui::app::{App, Tab};

const LABELS: [&str; 4] = [" 1 Map ", " 2 Timeline ", " 3 Diagnostics ", " 4 Methods "];

pub(in crate::tui) fn tab_at(column: u16) -> Option<Tab> {
    let ends =
        LABELS.iter().scan(0, |end, label| Some(std::mem::replace(end, *end + label.len()) + label.len()));
    Tab::ALL.into_iter().zip(ends).find(|&(_, end)| usize::from(column) < end).map(|(tab, _)| tab)
}

pub(super) fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let label = |(tab, label)| {
        Span::styled(label, if tab == app.tab { Style::new().bold().reversed() } else { app.theme.quiet() })
    };
    Tab::ALL.into_iter().zip(LABELS).map(label).collect::<Line>().render(area, buffer);
    let Some(scene) = &app.scene else { return };
    let what_if =
        (!scene.problem.what_ifs.is_empty()).then(|| Span::styled(" what-if ", app.theme.doubtful()));
    let unsaved = (app.has_unsaved_work() && app.work.is_none())
        .then(|| Span::styled(" unsaved ", app.theme.doubtful()));
    let verdict = scene
        .plan
        .verdict(&scene.problem)
        .map(|verdict| Span::styled(format!(" {verdict} "), app.theme.good()));
    let used = LABELS.concat().len() as u16;
    let rest = Rect { x: area.x + used.min(area.width), width: area.width.saturating_sub(used), ..area };
    [what_if, unsaved, verdict].into_iter().flatten().collect::<Line>().right_aligned().render(rest, buffer);
}
