//! Every route of a day on one time axis.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::axis::Axis;
use super::stops::symbol;
use super::{draw_list, frame, inside, under_heading, unserved};
use crate::formats::route_title;
use crate::model::{Duration, Problem, Route, StopKind, Window};
use crate::tui::app::{App, Focus};
use crate::tui::scene::Scene;
use crate::tui::text::{left, widest};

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
    ];
    format!(" {} ", marks.into_iter().filter_map(|(mark, is_needed)| is_needed.then_some(mark)).join("  "))
}

pub(super) fn draw(app: &App, scene: &Scene, outer: Rect, buffer: &mut Buffer) {
    let (problem, routes, theme, has_focus) =
        (&scene.problem, &scene.plan.routes, app.theme, app.cursor.focus == Focus::Routes);
    frame(" Timeline ", has_focus, theme)
        .title_bottom(Line::from(legend(problem, routes)).right_aligned())
        .render(outer, buffer);
    let [heading, list] = under_heading(inside(outer));
    let names = widest(routes.iter().map(|route| route_title(problem, route))).clamp(8, 16);
    // Each row counts from the midnight of its own day, so that the days of a week line up.
    let midnight = |route: &Route| problem.scale.midnight(route.day);
    let spans = routes
        .iter()
        .map(|route| Window::new(route.leaves() - midnight(route), route.returns() - midnight(route)));
    let all = spans
        .reduce(|a, b| Window::new(a.open.min(b.open), a.close.max(b.close)))
        .unwrap_or(Window::new(Duration::ZERO, Duration::HOUR));
    let axis = Axis::new(all, usize::from(list.width).saturating_sub(names + 4), problem.scale);
    Line::styled(format!("{:names$}    {}", "", axis.ruler()), theme.quiet()).render(heading, buffer);

    draw_list(app.cursor.route, app.row_counts()[0], has_focus, list, buffer, |index| {
        let Some(route) = routes.get(index) else {
            let (mark, style, word) = unserved::title(app, scene);
            return vec![Span::styled(format!("{mark} {} {word}", scene.plan.unserved.len()), style)];
        };
        let (style, since, mut bar) =
            (theme.route(problem.livery(route.vehicle)), midnight(route), axis.bar());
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
            }
        }
        let title = Span::styled(
            format!(
                "{} {} ",
                theme.mark(problem.livery(route.vehicle)),
                left(&route_title(problem, route), names)
            ),
            style,
        );
        [title].into_iter().chain(bar.spans()).collect()
    });
}
