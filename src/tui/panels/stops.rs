//! The chosen route's stops, each with its times and a bar of its windows.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::axis::{Axis, symbol};
use super::parts::{draw_list, frame, room_in, with_card_line};
use super::table::{Column, Table};
use crate::formats::route_title;
use crate::model::{Duration, Load, Problem, Route, Status, Stop, StopKind, Violation, Window};
use crate::tui::app::{App, Focus};
use crate::tui::layout::{Areas, inside, under_heading};
use crate::tui::scene::Scene;
use crate::tui::text::clip;
use crate::tui::theme::Theme;

const NARROWEST_BAR: usize = 20;
/// With less room than this, windows are figures and not bars.
const ROOM_FOR_BARS: usize = 60;

/// `axis` is the timeline's, if that stands above.
pub(super) fn draw(
    app: &App,
    scene: &Scene,
    route: &Route,
    axis: Option<Axis>,
    areas: &Areas,
    buffer: &mut Buffer,
) {
    let (problem, scale, has_focus, outer) =
        (&*scene.problem, scene.problem.scale, app.cursor.focus == Focus::Stops, areas.stops);
    let ranges: Vec<String> = route.departure_ranges.iter().map(|&range| scale.period(range)).collect();
    let leaving = if scene.facts.is_broken[app.cursor.route] {
        "! breaks a rule".to_owned()
    } else if route.stops[0].is_past() {
        format!("left at {}", scale.clock(route.leaves()))
    } else if route.is_timeless(problem) {
        "may leave at any time".to_owned()
    } else if ranges.is_empty() {
        "no departure keeps every rule".to_owned()
    } else {
        format!("may leave {}", ranges.join(", "))
    };
    let overtime = Some(route.overtime(problem)).filter(|&time| time > Duration::ZERO);
    let overtime = overtime.map_or_else(String::new, |time| format!(" · {} overtime", scale.span(time)));
    let notes: String = problem.vehicles[route.vehicle].notes().map(|note| format!(" · {note}")).collect();
    let title =
        clip(&format!(" {} · {leaving}{overtime}{notes} ", route_title(problem, route)), room_in(outer));
    with_card_line(frame(title, has_focus, app.theme), app, areas, outer.width).render(outer, buffer);
    let axis = axis.map(|axis| axis.shifted(scale.midnight(route.day)));
    let stops = Stops { app, problem, route, violations: &scene.plan.violations };
    stops.draw((app.cursor.stop, has_focus), axis, inside(outer), buffer);
}

type Cell<'a> = Box<dyn Fn(&Stop) -> Option<String> + 'a>;

pub(super) struct Stops<'a> {
    pub app: &'a App,
    pub problem: &'a Problem,
    pub route: &'a Route,
    pub violations: &'a [Violation],
}

impl<'a> Stops<'a> {
    /// `pointer` is the selected stop, and whether the table has the focus.
    pub fn draw(&self, pointer: (usize, bool), axis: Option<Axis>, area: Rect, buffer: &mut Buffer) {
        let (room, route, theme) = (usize::from(area.width), self.route, self.app.theme);
        let own_bars = if room >= ROOM_FOR_BARS && !route.is_timeless(self.problem) {
            NARROWEST_BAR.max(room / 4)
        } else {
            0
        };
        let for_bars = axis.map_or(own_bars, |axis| axis.width + 1);
        let table = self.table(room.saturating_sub(for_bars), for_bars > 0);
        let span = Window::new(route.leaves(), route.returns());
        let own_axis = || Axis::new(span, room.saturating_sub(table.width() + 1), self.problem);
        let axis = axis.or((own_bars > 0).then(own_axis));
        let gap = " ".repeat(axis.map_or(0, |axis| room.saturating_sub(1 + table.width() + axis.width)));
        let [heading, list] = under_heading(area);
        let ruler = axis.map(|axis| axis.ruler()).unwrap_or_default();
        Line::styled(format!(" {}{gap}{ruler}", table.heading()), theme.quiet()).render(heading, buffer);
        draw_list(pointer.0, route.stops.len(), pointer.1, list, buffer, |index| {
            let bar = axis.map(|axis| bar(self.problem, route, &route.stops[index], axis, theme));
            [table.row(index), vec![Span::raw(gap.clone())], bar.unwrap_or_default()].concat()
        });
    }

    fn table(&self, room: usize, has_bars: bool) -> Table<'_> {
        let Self { problem, route, .. } = *self;
        let (scale, theme) = (problem.scale, self.app.theme);
        let figures = |heading, rank, cell: Cell<'a>| {
            Column::figures(heading, rank, move |row| cell(&route.stops[row]).unwrap_or_default())
        };
        let clock = move |time| if route.nights() > 0 { problem.moment(time) } else { scale.clock(time) };
        let some = move |time: Duration| (time > Duration::ZERO).then(|| scale.span(time));
        let loads = |loads: &[Load]| loads.iter().join("/");
        let number = move |row: usize| {
            let number = route.stops[..=row].iter().filter(|stop| stop.kind == StopKind::Customer).count();
            let kind = route.stops[row].kind;
            let text = if kind == StopKind::Customer { number.to_string() } else { symbol(kind).to_string() };
            Span::styled(text, theme.route(problem.livery(route.vehicle)))
        };
        let name = move |row: usize| {
            Span::styled(
                name(problem, &route.stops[row]),
                if route.stops[row].is_past() { theme.quiet() } else { Style::new() },
            )
        };
        let window = move |stop: &Stop| {
            let own = stop.customer(problem)?;
            own.window_by(stop.start).or(own.windows.first().copied()).map(|window| scale.period(window))
        };
        let is_call = |stop: &Stop| !matches!(stop.kind, StopKind::Start | StopKind::End);
        let columns = vec![
            Column::figures("#", 0, number),
            Column::figures("", 0, |row| self.flag(&route.stops[row])),
            Column::text("Stop", 0, [(room * 9 / 20).clamp(14, 26), 40], name),
            figures("Time", 0, Box::new(move |stop| Some(clock(stop.start)))),
            figures("Window", if has_bars { 5 } else { 2 }, Box::new(window)),
            figures("Wait", 3, Box::new(move |stop| some(stop.start - stop.arrival))),
            figures("Late", 1, Box::new(move |stop| some(stop.late(problem)))),
            figures("Setup", 7, Box::new(move |stop| some(stop.setup(problem, route.vehicle)))),
            figures("Leave", 6, Box::new(move |stop| is_call(stop).then(|| scale.clock(stop.departure)))),
            figures(
                "Slack",
                4,
                Box::new(move |stop| {
                    stop.slack.filter(|_| !route.is_timeless(problem)).map(|own| scale.span(own))
                }),
            ),
            figures("Walk", 8, Box::new(move |stop| some(stop.walk))),
            figures("Part", 1, Box::new(move |stop| stop.part.as_ref().map(|part| loads(&part.demand)))),
            figures("Load", 4, Box::new(move |stop| (stop.kind != StopKind::End).then(|| loads(&stop.load)))),
        ];
        Table::fit(columns, route.stops.len(), room)
    }

    /// The one thing that matters most about a stop.
    fn flag(&self, stop: &Stop) -> Span<'static> {
        let (theme, customer) = (self.app.theme, stop.customer(self.problem));
        let is_broken = customer
            .is_some_and(|own| self.violations.iter().any(|broken| broken.id.as_ref() == Some(&own.id)));
        match stop.status {
            _ if customer.is_some_and(|own| self.app.cursor.marked.contains(&own.id)) => {
                Span::styled("*", Style::new().bold())
            }
            Status::Failed => Span::styled("✗", theme.bad()),
            Status::Done => Span::styled("✓", if stop.is_reported { theme.good() } else { theme.quiet() }),
            _ if is_broken => Span::styled("!", theme.bad()),
            _ if stop.late(self.problem) > Duration::ZERO => Span::styled("!", theme.doubtful()),
            _ if customer.is_some_and(|own| self.problem.doubt_about(&own.place).is_some()) => {
                Span::styled("?", theme.doubtful())
            }
            _ if stop.locked => Span::raw(if stop.is_pinned { "•" } else { "≡" }),
            _ => Span::raw(""),
        }
    }
}

fn name(problem: &Problem, stop: &Stop) -> String {
    match stop.kind {
        StopKind::Break => "Break".to_owned(),
        StopKind::Night => "Night".to_owned(),
        StopKind::Reload => format!("Reload at {}", problem.label(stop.site)),
        StopKind::Waypoint => format!("Past {}", problem.label(stop.site)),
        StopKind::End if problem.customer_at(stop.site).is_some() => "End".to_owned(),
        _ => problem.label(stop.site).to_owned(),
    }
}

fn bar(problem: &Problem, route: &Route, stop: &Stop, axis: Axis, theme: Theme) -> Vec<Span<'static>> {
    let mut bar = axis.bar();
    let windows = match (stop.kind, problem.customer_at(stop.site)) {
        (StopKind::Start, _) => &route.departure_ranges[..],
        (StopKind::Customer, Some(customer)) => &customer.windows,
        (StopKind::Reload | StopKind::End, None) => &problem.depots[stop.site].hours,
        _ => &[],
    };
    windows.iter().for_each(|&window| bar.window(window, theme.quiet()));
    if stop.start > stop.arrival {
        bar.fill(stop.arrival, stop.start, '·', theme.doubtful());
    }
    let style = if stop.kind == StopKind::Customer && !windows.is_empty() && stop.window(problem).is_none() {
        theme.bad()
    } else if stop.late(problem) > Duration::ZERO {
        theme.doubtful()
    } else {
        theme.route(problem.livery(route.vehicle))
    };
    let look = if stop.kind == StopKind::Night { '░' } else { symbol(stop.kind) };
    bar.fill(stop.start, stop.start.max(stop.departure - Duration::TICK), look, style);
    problem.now.into_iter().for_each(|now| bar.mark_now(now));
    bar.spans()
}
