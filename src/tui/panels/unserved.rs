//! The customers left out, in place of a route's stops.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{draw_list, frame, inside, stops, under_heading};
use crate::formats::ties;
use crate::tui::app::{App, Focus};
use crate::tui::scene::Scene;
use crate::tui::text::{clip, left, widest};

/// The mark, its style and the word for all who are not served.
pub(super) fn title(app: &App, scene: &Scene) -> (char, Style, &'static str) {
    let are_skipped = scene.plan.missed().next().is_none();
    let (mark, style) = app.theme.left_out(are_skipped);
    let has_skipped = scene.plan.unserved.iter().any(|unserved| unserved.is_skipped());
    let word = match (are_skipped, has_skipped) {
        (true, _) => "skipped",
        (false, true) => "left out",
        (false, false) => "unserved",
    };
    (mark, style, word)
}

pub(super) fn draw(app: &App, scene: &Scene, outer: Rect, buffer: &mut Buffer) {
    let (problem, unserved, has_focus) =
        (&scene.problem, &scene.plan.unserved, app.cursor.focus == Focus::Stops);
    let mut border = frame(" Unserved ", has_focus, app.theme);
    if let Some(site) = app.chosen_site() {
        let remarks = problem.customer_at(site).into_iter().flat_map(|customer| ties(problem, customer));
        let details = stops::details(problem, site, remarks.collect());
        border = border.title_bottom(clip(&details, outer.width.saturating_sub(2).into()));
    }
    border.render(outer, buffer);
    let [heading, list] = under_heading(inside(outer));
    let name = |index: usize| problem.customers[unserved[index].customer].label();
    let names = widest((0..unserved.len()).map(name)).clamp(8, 24);
    Line::styled(format!("   {} {} Why", left("Customer", names), left("Reason", 12)), app.theme.quiet())
        .render(heading, buffer);
    draw_list(app.cursor.stop, unserved.len(), has_focus, list, buffer, |index| {
        let why = clip(&unserved[index].message, usize::from(list.width).saturating_sub(names + 17));
        let (mark, style) = app.theme.left_out(unserved[index].is_skipped());
        vec![
            Span::styled(format!("{mark} "), style),
            Span::raw(format!(
                "{} {} {why}",
                left(name(index), names),
                left(&unserved[index].reason.to_string(), 12)
            )),
        ]
    });
}
