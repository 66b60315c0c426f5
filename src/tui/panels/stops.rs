//! The chosen route's stops, each with its times and a bar of its windows.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::axis::Axis;
use super::{draw_list, frame, inside, under_heading};
use crate::formats::{door, remarks, route_title};
use crate::model::{Duration, Load, Problem, Route, Site, Status, Stop, StopKind, Window};
use crate::tui::app::{App, Focus, Tab};
use crate::tui::scene::Scene;
use crate::tui::text::{clip, left, right, widest};
use crate::tui::theme::Theme;

const NARROWEST_BAR: usize = 16;
/// Shown only for a route that has something in them.
const RARE_COLUMNS: [&str; 4] = ["Late", "Setup", "Walk", "Part"];

type Column<'a> = (&'static str, &'a dyn Fn(&Stop) -> String);

pub(super) fn draw(app: &App, scene: &Scene, route: &Route, outer: Rect, buffer: &mut Buffer) {
    let (problem, scale, theme, has_focus) =
        (&*scene.problem, scene.problem.scale, app.theme, app.cursor.focus == Focus::Stops);
    let ranges: Vec<String> = route.departure_ranges.iter().map(|&range| scale.period(range)).collect();
    let leaving = if route.stops[0].is_past() {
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
    let title = format!(
        " {} · {leaving}{overtime} · {} · cost {}{notes} ",
        route_title(problem, route),
        scale.length(route.distance),
        route.cost
    );
    let mut border = frame(title, has_focus, theme);
    if let Some(site) = app.chosen_site() {
        let index = app.cursor.stop.min(route.stops.len() - 1);
        let details = details(
            problem,
            site,
            [remarks(problem, &scene.plan, route, index), door(problem, &route.stops[index])].concat(),
        );
        border = border.title_bottom(clip(&details, outer.width.saturating_sub(2).into()));
    }
    border.render(outer, buffer);
    draw_table(app, problem, route, (app.cursor.stop, has_focus), inside(outer), buffer);
}

/// `pointer` is the selected stop, and whether the table has the focus.
pub(super) fn draw_table(
    app: &App,
    problem: &Problem,
    route: &Route,
    pointer: (usize, bool),
    area: Rect,
    buffer: &mut Buffer,
) {
    let (scale, theme) = (problem.scale, app.theme);
    let unless = |is_blank: bool, text: String| if is_blank { String::new() } else { text };
    let clock = |time| if route.nights() > 0 { problem.moment(time) } else { scale.clock(time) };
    let some = |time: Duration| unless(time == Duration::ZERO, scale.span(time));
    let loads = |loads: &[Load]| loads.iter().join("/");
    let columns: [Column; _] = [
        ("Arrive", &|stop| unless(stop.kind == StopKind::Start, clock(stop.arrival))),
        ("Wait", &|stop| some(stop.start - stop.arrival)),
        ("Start", &|stop| {
            unless(matches!(stop.kind, StopKind::Start | StopKind::End), scale.clock(stop.start))
        }),
        ("Late", &|stop| some(stop.late(problem))),
        ("Setup", &|stop| some(stop.setup(problem, route.vehicle))),
        ("Walk", &|stop| some(stop.walk)),
        ("Leave", &|stop| unless(stop.kind == StopKind::End, scale.clock(stop.departure))),
        ("Slack", &|stop| {
            stop.slack
                .filter(|_| !route.is_timeless(problem))
                .map(|slack| scale.span(slack))
                .unwrap_or_default()
        }),
        ("Part", &|stop| stop.part.as_ref().map(|part| loads(&part.demand)).unwrap_or_default()),
        ("Load", &|stop| unless(stop.kind == StopKind::End, loads(&stop.load))),
    ];
    let [heading, list] = under_heading(area);
    let sized = columns.into_iter().filter_map(|(heading, cell)| {
        let width = widest(route.stops.iter().map(cell));
        let is_shown = width > 0 || !RARE_COLUMNS.contains(&heading);
        is_shown.then_some((heading, cell, 1 + width.clamp(heading.len(), 14)))
    });
    let columns = sized.collect_vec();
    let room =
        usize::from(list.width).saturating_sub(columns.iter().map(|column| column.2).sum::<usize>() + 6);
    let names = widest(route.stops.iter().map(|stop| name(problem, stop)))
        .min(28)
        .min(room.saturating_sub(NARROWEST_BAR))
        .max(8);
    // The timeline has room for the windows that the route does not use, too.
    let windows = route
        .of_kind(StopKind::Customer)
        .filter_map(|stop| problem.customer_at(stop.site))
        .flat_map(|customer| &customer.windows);
    let day = Window::new(
        scale.midnight(route.day),
        scale.midnight(route.day.after(route.nights() as u8 + 1)) - Duration::TICK,
    );
    let shown = windows.filter(|_| app.tab == Tab::Timeline).filter_map(|window| window.overlap(day));
    let span = shown.fold(Window::new(route.leaves(), route.returns()), |span, window| {
        Window::new(span.open.min(window.open), span.close.max(window.close))
    });
    let axis = Axis::new(span, room.saturating_sub(names), scale);

    let headings: String = columns.iter().map(|&(heading, _, width)| right(heading, width)).collect();
    Line::styled(format!("   # {}{headings} {}", left("Stop", names), axis.ruler()), theme.quiet())
        .render(heading, buffer);
    draw_list(pointer.0, route.stops.len(), pointer.1, list, buffer, |index| {
        let stop = &route.stops[index];
        let number = route.stops[..=index].iter().filter(|stop| stop.kind == StopKind::Customer).count();
        let mark =
            if stop.kind == StopKind::Customer { number.to_string() } else { symbol(stop.kind).to_string() };
        let cells: String = columns.iter().map(|&(_, cell, width)| right(&cell(stop), width)).collect();
        let text = [
            Span::styled(right(&mark, 3), theme.route(problem.livery(route.vehicle))),
            Span::raw(format!(
                "{}{}{cells} ",
                if stop.status == Status::Failed {
                    "✗"
                } else if stop.is_past() {
                    "✓"
                } else if stop.locked {
                    "≡"
                } else {
                    " "
                },
                left(&name(problem, stop), names)
            )),
        ];
        text.into_iter().chain(bar(problem, route, stop, axis, theme)).collect()
    });
}

pub(super) fn symbol(kind: StopKind) -> char {
    match kind {
        StopKind::Start | StopKind::End => '⌂',
        StopKind::Customer => '█',
        StopKind::Reload => '↻',
        StopKind::Break => '▒',
        StopKind::Night => '☾',
        StopKind::Waypoint => '+',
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
    bar.fill(
        stop.start,
        stop.start.max(stop.departure - Duration::TICK),
        if stop.kind == StopKind::Night { '░' } else { symbol(stop.kind) },
        style,
    );
    bar.spans()
}

/// The id, some remarks, the address and how well it was found, and the planner's own columns.
pub(super) fn details(problem: &Problem, site: Site, remarks: Vec<String>) -> String {
    let place = problem.place(site);
    let mut parts = vec![problem.id(site).to_owned()];
    parts.extend(remarks);
    parts.extend(place.address.as_ref().map(ToString::to_string));
    parts.extend(place.matched.map(|quality| quality.words().to_owned()));
    parts.extend(problem.customer_at(site).into_iter().flat_map(|customer| customer.notes()));
    parts.extend(place.road_distance.map(|metres| format!("{} from the road", problem.scale.length(metres))));
    format!(" {} ", parts.join(" · "))
}
