//! A move before it is confirmed: where to, what it costs, and what it breaks.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::parts::{alarm, draw_lines, draw_list, frame, room_in, route_name, wrapped};
use super::stops::Stops;
use super::table::{Column, Table};
use crate::formats::{counted, route_title};
use crate::model::{Route, Stop, StopKind, Tour};
use crate::planner::{Offer, Preview, is_same_shift};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Handover};
use crate::tui::layout::inside;
use crate::tui::scene::Scene;
use crate::tui::text::{added_money, clip};

const MOST_BROKEN_LINES: usize = 4;

fn shift(tour: &Tour) -> Route {
    Route { vehicle: tour.vehicle, day: tour.day, ..Route::default() }
}

fn present(scene: &Scene, tour: &Tour) -> Option<usize> {
    scene.plan.routes.iter().position(|route| (route.vehicle, route.day) == (tour.vehicle, tour.day))
}

/// Draws what it costs and breaks, and returns the room below that.
fn draw_verdict(app: &App, preview: &Preview, outer: Rect, buffer: &mut Buffer) -> Rect {
    let (theme, area) = (app.theme, inside(outer));
    let verdict = match preview.violations.len() {
        0 => Span::styled("breaks no rule", theme.good()),
        count => Span::styled(format!("breaks {}", counted(count, "rule")), theme.bad()),
    };
    let width = usize::from(area.width.saturating_sub(2));
    let broken =
        preview.violations.iter().flat_map(|own| wrapped(&own.message, theme.bad().not_bold(), width));
    let cost = Line::from(vec![Span::raw(format!("cost {} · ", added_money(preview.added_cost))), verdict]);
    let lines: Vec<Line> = [cost].into_iter().chain(broken.take(MOST_BROKEN_LINES)).collect();
    let [words, rest] =
        Layout::vertical([Constraint::Length(lines.len() as u16), Constraint::Fill(1)]).areas(area);
    draw_lines(lines, words.inner(Margin::new(1, 0)), buffer);
    rest
}

pub(super) fn draw(app: &App, scene: &Scene, choice: &Choice, outer: Rect, buffer: &mut Buffer) {
    let (problem, theme, offers, shown) = (&*scene.problem, app.theme, &choice.offers, &choice.shown);
    let [top, below] =
        Layout::vertical([Constraint::Length(offers.len().max(1) as u16 + 2), Constraint::Fill(1)])
            .areas(outer);
    let is_moved = |stop: &Stop| {
        stop.kind == StopKind::Customer
            && choice.moved.visits.iter().any(|visit| problem.site_of(visit.0) == stop.site)
    };
    let first =
        |offer: &Offer| offer.preview.routes.first().and_then(|route| route.stops.iter().position(is_moved));
    let stop =
        |row: usize, back: usize| Some(&offers[row].preview.routes[0].stops[first(&offers[row])? - back]);
    let verdict = |row: usize| match offers[row].preview.violations.first() {
        Some(broken) => Span::styled(broken.rule.words(), theme.bad().not_bold()),
        None if present(scene, &offers[row].tour).is_none() => Span::styled("idle so far", theme.good()),
        None => Span::styled("fits", theme.good()),
    };
    let after =
        |row| stop(row, 1).map(|stop| format!("after {}", problem.label(stop.site))).unwrap_or_default();
    let columns = vec![
        Column::figures("", 0, |row| (row + 1).to_string()),
        Column::text("", 0, [12, 20], |row| route_name(scene, &shift(&offers[row].tour), theme)),
        Column::figures("", 0, |row| alarm(scene, present(scene, &offers[row].tour), theme)),
        Column::figures("", 1, |row| {
            stop(row, 0).map(|stop| problem.scale.clock(stop.start)).unwrap_or_default()
        }),
        Column::figures("", 0, |row| added_money(offers[row].preview.added_cost)),
        Column::text("", 0, [20, 20], verdict),
        Column::text("", 2, [14, 40], |row| Span::styled(after(row), theme.quiet())),
    ];
    let table = Table::fit(columns, offers.len(), room_in(top));
    frame(" The best places ", false, theme).render(top, buffer);
    let chosen = offers.iter().position(|offer| offer.tour == shown.tour).unwrap_or(usize::MAX);
    draw_list(chosen, offers.len(), true, inside(top), buffer, |row| table.row(row));

    let what = match choice.moved.visits[..] {
        [(only, _)] => clip(problem.customers[only].label(), room_in(outer).saturating_sub(24)),
        _ => counted(choice.moved.visits.len(), "stop"),
    };
    frame(format!(" Move {what} to {} ", route_title(problem, &shift(&shown.tour))), true, theme)
        .render(below, buffer);
    let list = draw_verdict(app, &shown.preview, below, buffer);
    if let Some(route) = shown.preview.routes.first() {
        let stops = Stops { app, problem, route, violations: &shown.preview.violations };
        stops.draw((first(shown).unwrap_or(0), true), None, list, buffer);
    }
}

pub(super) fn draw_handover(app: &App, scene: &Scene, handover: &Handover, outer: Rect, buffer: &mut Buffer) {
    let (theme, targets) = (app.theme, &handover.targets);
    frame(" Give the route to ", true, theme).render(outer, buffer);
    let list = draw_verdict(app, &handover.preview, outer, buffer);
    let note = |row: usize| match targets[row].customers().count() {
        _ if is_same_shift(&targets[row], &handover.origin) => "has it now".to_owned(),
        0 => "idle".to_owned(),
        count => format!("in exchange for its {}", counted(count, "stop")),
    };
    let columns = vec![
        Column::text("", 0, [12, 24], |row| route_name(scene, &shift(&targets[row]), theme)),
        Column::figures("", 0, |row| alarm(scene, present(scene, &targets[row]), theme)),
        Column::text("", 1, [10, 40], note),
    ];
    let table = Table::fit(columns, targets.len(), room_in(outer));
    draw_list(handover.target, targets.len(), true, list, buffer, |row| table.row(row));
}
