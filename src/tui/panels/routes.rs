//! The list of routes, with a row for the unserved, and one for each idle vehicle.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use ratatui::widgets::Widget;

use super::parts::{alarm, draw_table, frame, room_in, route_name};
use super::table::{Column, Table};
use super::unserved;
use crate::model::{Route, StopKind};
use crate::tui::app::{App, Focus};
use crate::tui::layout::inside;
use crate::tui::scene::Scene;
use crate::tui::selection::Row;
use crate::tui::text::money;

pub(super) fn table<'a>(app: &'a App, scene: &'a Scene, room: usize) -> Table<'a> {
    let (theme, problem, scale) = (app.theme, &*scene.problem, scene.problem.scale);
    let route = |row: usize| scene.plan.routes.get(row);
    let figures = |heading, rank, cell: Box<dyn Fn(&Route) -> String + 'a>| {
        Column::figures(heading, rank, move |row| route(row).map(&cell).unwrap_or_default())
    };
    let vehicle = move |row: usize| match app.row(row)? {
        Row::Route(row) => Some(&problem.vehicles[scene.plan.routes[row].vehicle]),
        Row::Idle(id) => Some(&problem.vehicles[id]),
        Row::Unserved => None,
    };
    let name = move |row: usize| match (route(row), vehicle(row)) {
        (Some(route), _) => route_name(scene, route, theme),
        (_, Some(idle)) => Span::styled(format!("  {}", idle.id), theme.quiet()),
        _ => unserved::title(app, scene),
    };
    let stops = move |row: usize| match (route(row), vehicle(row)) {
        (_, Some(vehicle)) if vehicle.is_off_road => Span::styled("off", theme.doubtful()),
        (Some(route), _) if problem.now.is_some() => {
            let done = route.past().iter().filter(|stop| stop.kind == StopKind::Customer).count();
            format!("{done}/{}", route.visits()).into()
        }
        (Some(route), _) => route.visits().to_string().into(),
        (_, Some(_)) => Span::styled("idle", theme.quiet()),
        _ => scene.plan.unserved.len().to_string().into(),
    };
    let out = move |route: &Route| {
        let nights = if route.nights() > 0 { format!("+{}", route.nights()) } else { String::new() };
        format!("{}-{}{nights}", scale.clock(route.leaves()), scale.clock(route.returns()))
    };
    let fill =
        |route: &Route| route.fill(problem).map_or_else(String::new, |fill| format!("{:.0}%", 100.0 * fill));
    let notes = move |row| {
        vehicle(row).iter().flat_map(|own| &own.extra).map(|own| &*own.1).collect::<Vec<_>>().join(" · ")
    };
    let columns = vec![
        Column::text("", 0, [14, 24], name),
        Column::figures("", 0, move |row| alarm(scene, route(row).map(|_| row), theme)),
        figures("", 0, Box::new(|route| if route.locked { "≡" } else { "" }.to_owned())),
        Column::figures("Stops", 0, stops),
        figures("Out", 1, Box::new(out)),
        figures("Full", 2, Box::new(fill)),
        figures("Distance", 5, Box::new(move |route| scale.length(route.distance))),
        figures("Work", 6, Box::new(move |route| scale.span(route.work()))),
        figures("Cost", 3, Box::new(|route| money(route.cost))),
        Column::text("", 4, [10, 50], move |row| Span::styled(notes(row), theme.quiet())),
    ];
    Table::fit(columns, app.row_counts()[0], room)
}

pub(super) fn draw(app: &App, scene: &Scene, outer: Rect, buffer: &mut Buffer) {
    let has_focus = app.cursor.focus == Focus::Routes;
    frame(" Routes ", has_focus, app.theme).render(outer, buffer);
    let pointer = (app.cursor.route, app.row_counts()[0], has_focus);
    draw_table(&table(app, scene, room_in(outer)), pointer, app.theme, inside(outer), buffer);
}
