//! Every route of a day on one time axis.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::axis::{Axis, symbol};
use super::parts::{draw_list, frame};
use super::routes;
use crate::model::{Duration, Problem, Route, StopKind, Window};
use crate::tui::app::{App, Focus};
use crate::tui::layout::{inside, under_heading};
use crate::tui::scene::Scene;

/// Only the marks that the plan needs, so that they fit a narrow screen.
fn legend(problem: &Problem, routes: &[Route]) -> String {
    let has = |kind| routes.iter().any(|route| route.of_kind(kind).next().is_some());
    let takes = |time: fn(&Route, &Problem) -> Duration| {
        routes.iter().any(|route| time(route, problem) > Duration::ZERO)
    };
    let marks = [
        ("─ driving", true),
        ("═ in traffic", !problem.traffic.is_empty()),
        ("█ service", true),
        ("· waiting", true),
        ("! late", takes(Route::lateness)),
        ("» overtime", takes(Route::overtime)),
        ("↻ reload", has(StopKind::Reload)),
        ("▒ break", has(StopKind::Break)),
        ("░ night", has(StopKind::Night)),
        ("┃ now", problem.now.is_some()),
    ];
    format!(" {} ", marks.into_iter().filter_map(|(mark, is_needed)| is_needed.then_some(mark)).join("  "))
}

/// For the routes and for the stops beneath them. Each route counts from the midnight of its own day, so that the days of a
/// week line up.
pub(super) fn shared_axis(scene: &Scene, screen_width: u16) -> Axis {
    let problem = &scene.problem;
    let span = |route: &Route| {
        Window::new(route.leaves(), route.returns())
            .shifted(Duration::ZERO - problem.scale.midnight(route.day))
    };
    let all = scene
        .plan
        .routes
        .iter()
        .map(span)
        .reduce(|a, b| Window::new(a.open.min(b.open), a.close.max(b.close)));
    let room = usize::from(screen_width.saturating_sub(3));
    Axis::new(
        all.unwrap_or(Window::new(Duration::ZERO, Duration::HOUR)),
        room.saturating_sub((room * 2 / 5).clamp(32, 64)),
        problem,
    )
}

pub(super) fn draw(app: &App, scene: &Scene, axis: Axis, outer: Rect, buffer: &mut Buffer) {
    let (problem, routes, theme, has_focus) =
        (&scene.problem, &scene.plan.routes, app.theme, app.cursor.focus == Focus::Routes);
    frame(" Timeline ", has_focus, theme)
        .title_bottom(Line::from(legend(problem, routes)).right_aligned())
        .render(outer, buffer);
    let [heading, list] = under_heading(inside(outer));
    let room = usize::from(list.width).saturating_sub(axis.width + 1);
    let table = routes::table(app, scene, room);
    let gap = " ".repeat(room - table.width());
    Line::styled(format!(" {}{gap}{}", table.heading(), axis.ruler()), theme.quiet()).render(heading, buffer);

    draw_list(app.cursor.route, app.row_counts()[0], has_focus, list, buffer, |index| {
        let Some(route) = routes.get(index) else { return table.row(index) };
        let (style, since, mut bar) =
            (theme.route(problem.livery(route.vehicle)), problem.scale.midnight(route.day), axis.bar());
        // Each cell shows what is happening at its middle.
        bar.sample(route.leaves() - since, route.returns() - since, |time| {
            let at = route.stops.partition_point(|stop| stop.departure <= time + since);
            match route.stops.get(at).filter(|stop| stop.arrival <= time + since) {
                None if problem.is_rush_hour(route.vehicle, time + since) => ('═', style),
                None => ('─', style),
                Some(stop) if time + since < stop.start => ('·', theme.doubtful()),
                Some(stop) if stop.kind == StopKind::Night => ('░', theme.quiet()),
                Some(stop) => (symbol(stop.kind), style),
            }
        });
        for day in route.working_days() {
            let overtime = problem.vehicles[route.vehicle].overtime(day.work());
            if overtime > Duration::ZERO {
                bar.fill(
                    day.ended() - overtime - since,
                    day.ended() - overtime - since,
                    '»',
                    theme.doubtful(),
                );
            }
        }
        for (position, stop) in route.stops.iter().enumerate() {
            if !has_focus && (index, position) == (app.cursor.route, app.cursor.stop) {
                bar.fill(stop.start - since, stop.start - since, '▼', ratatui::style::Style::new().bold());
            } else if matches!(stop.kind, StopKind::Reload | StopKind::Break) {
                bar.fill(stop.start - since, stop.start - since, symbol(stop.kind), style);
            } else if stop.late(problem) > Duration::ZERO {
                bar.fill(stop.start - since, stop.start - since, '!', theme.doubtful());
            } else if !stop.is_past()
                && stop.customer(problem).is_some_and(|own| !own.windows.is_empty())
                && stop.window(problem).is_none()
            {
                bar.fill(stop.start - since, stop.start - since, '!', theme.bad());
            }
        }
        problem.now.into_iter().for_each(|now| bar.mark_now(now - since));
        [table.row(index), vec![Span::raw(gap.clone())], bar.spans()].concat()
    });
}
