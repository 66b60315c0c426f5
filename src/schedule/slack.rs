//! How much later each stop of a timed route could begin, before some rule breaks.

use super::node::Node;
use super::shift::Shift;
use crate::model::{Day, Duration, Stop, StopKind, Window};

pub(super) fn add_slack(shift: &Shift, stops: &mut [Stop]) {
    let (mut first, mut day) = (0, shift.day);
    for last in 1..stops.len() {
        if matches!(stops[last].kind, StopKind::Night | StopKind::End) {
            walk_back(shift, day, &mut stops[first..=last]);
            (first, day) = (last, day.after(1));
        }
    }
}

/// From the end of a working day backwards, finds the latest that each stop can begin.
fn walk_back(shift: &Shift, day: Day, stops: &mut [Stop]) {
    let (vehicle, began, last) = (shift.vehicle, stops[0].departure, &stops[stops.len() - 1]);
    let lunch = shift.lunch(day).map(|(window, _)| window);
    let latest_start = |stop: &Stop, by: Duration| match stop.kind {
        StopKind::Break => lunch.map_or(by, |window| by.min(window.close)),
        StopKind::Night => by.min(stop.departure - vehicle.rest),
        kind => {
            let node =
                if kind == StopKind::Customer { Node::visit(stop.site, day) } else { shift.depot(kind) };
            shift
                .labels(&[node], Window::new(Duration::ZERO, by))
                .last()
                .map_or(Duration::ZERO, |label| label.latest)
        }
    };
    // A day without its break must stay too short to owe one.
    let is_skipped =
        |window: &Window| began <= window.open && stops.iter().all(|stop| stop.kind != StopKind::Break);
    let limits = [
        vehicle.max_work.map(|most| began + most),
        lunch.filter(is_skipped).map(|window| window.close - Duration::TICK),
    ];
    let mut latest = latest_start(
        last,
        limits.into_iter().flatten().fold(shift.problem.end_of_work(vehicle, day), Ord::min),
    );
    for index in (1..stops.len() - 1).rev() {
        let (stop, next) = (&stops[index], &stops[index + 1]);
        latest = latest_start(stop, latest - (next.arrival - stop.start));
        stops[index].slack = Some((latest - stops[index].start).max(Duration::ZERO));
    }
}
