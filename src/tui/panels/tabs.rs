//! The row of tabs, and the state of the plan.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::formats::counted;
use crate::tui::action::Tab;
use crate::tui::app::App;
use crate::tui::scene::Scene;

pub(super) fn draw(app: &App, scene: &Scene, area: Rect, buffer: &mut Buffer) {
    if !scene.is_planned {
        let words = " Before planning: an address that you settle is kept in known-places.csv.";
        return Line::styled(words, app.theme.quiet()).render(area, buffer);
    }
    let label = |tab: Tab| {
        Span::styled(
            tab.label(),
            if tab == app.tab { Style::new().bold().reversed() } else { app.theme.quiet() },
        )
    };
    let tabs: Line = Tab::ALL.into_iter().map(label).collect();
    let used = (tabs.width() as u16).min(area.width);
    tabs.render(area, buffer);
    let (doubtful, marked) = (app.theme.doubtful(), app.cursor.marked.len());
    let outdated = scene.plan.revision.as_ref().map_or(0, |revision| revision.send_again.len());
    let states = [
        (marked > 0).then(|| Span::styled(format!(" {marked} marked "), Style::new().bold())),
        (!scene.problem.what_ifs.is_empty()).then(|| Span::styled(" what-if ", doubtful)),
        scene
            .plan
            .verdict(&scene.problem)
            .map(|verdict| Span::styled(format!(" {verdict} "), app.theme.good())),
        (outdated > 0).then(|| Span::styled(format!(" send {} ", counted(outdated, "sheet")), doubtful)),
        (app.has_unsaved_work() && app.work.is_none()).then(|| Span::styled(" unsaved ", app.theme.quiet())),
    ];
    let (rest, mut line) = (
        Rect { x: area.x + used, width: area.width - used, ..area },
        Line::from_iter(states.into_iter().flatten()),
    );
    while line.width() > rest.width.into() && line.spans.len() > 1 {
        line.spans.pop();
    }
    line.right_aligned().render(rest, buffer);
}
