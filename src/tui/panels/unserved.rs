//! The customers left out, in place of a route's stops.

use ratatui::buffer::Buffer;
use ratatui::text::Span;
use ratatui::widgets::Widget;

use super::parts::{draw_table, frame, room_in, with_card_line};
use super::table::{Column, Table};
use crate::tui::app::{App, Focus};
use crate::tui::layout::{Areas, inside};
use crate::tui::scene::Scene;

/// The mark and the word for all who are not served.
pub(super) fn title(app: &App, scene: &Scene) -> Span<'static> {
    let are_skipped = scene.plan.missed().next().is_none();
    let (mark, style) = app.theme.left_out(are_skipped);
    let word = match (are_skipped, scene.plan.skipped() > 0) {
        (true, _) => "skipped",
        (false, true) => "left out",
        (false, false) => "unserved",
    };
    Span::styled(format!("{mark} {word}"), style)
}

pub(super) fn draw(app: &App, scene: &Scene, areas: &Areas, buffer: &mut Buffer) {
    let (all, has_focus, outer) = (&scene.plan.unserved, app.cursor.focus == Focus::Stops, areas.stops);
    with_card_line(frame(" Unserved ", has_focus, app.theme), app, areas, outer.width).render(outer, buffer);
    let customer = |row: usize| &scene.problem.customers[all[row].customer];
    let mark = |row: usize| {
        let (mark, style) = app.theme.left_out(all[row].is_skipped());
        Span::styled(
            if app.cursor.marked.contains(&customer(row).id) { '*' } else { mark }.to_string(),
            style,
        )
    };
    let columns = vec![
        Column::figures("", 0, mark),
        Column::text("Customer", 0, [20, 32], |row| customer(row).label().to_owned()),
        Column::text("Why", 1, [14, 20], |row| all[row].reason.words()),
        Column::text("", 2, [24, 400], |row| Span::styled(all[row].message.clone(), app.theme.quiet())),
    ];
    let table = Table::fit(columns, all.len(), room_in(outer));
    draw_table(&table, (app.cursor.stop, all.len(), has_focus), app.theme, inside(outer), buffer);
}
