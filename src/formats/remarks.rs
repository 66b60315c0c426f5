//! What there is to say about a stop, in the same words on the dashboard and in every export.

use itertools::Itertools;

use crate::model::{Customer, Duration, Plan, Position, Problem, Route, StopKind, loaded_at};

/// Every door is some steps from the road. A driver is told of a walk that is longer than this.
const NOTABLE_WALK: Duration = Duration(30);

/// Which of an order's parts a stop is, by the clock, and how many there are. `None` if it is the whole order.
pub(crate) fn part_number(problem: &Problem, plan: &Plan, route: &Route, index: usize) -> Option<[usize; 2]> {
    let (day, stop) = route.stops_by_day().nth(index).filter(|(_, stop)| stop.part.is_some())?;
    // The parts of a shipment go by their collections.
    if let Some(source) = stop.customer(problem)?.from.map(|id| problem.site_of(id)) {
        let collected = route.stops[..index]
            .iter()
            .rposition(|earlier| (earlier.kind, earlier.site) == (StopKind::Customer, source));
        return part_number(problem, plan, route, collected?);
    }
    let repeats = stop.customer(problem)?.visits.count() > 1;
    let all =
        plan.routes.iter().flat_map(|other| other.stops_by_day().map(move |stop| (other.vehicle, stop)));
    let parts = all
        .filter(|(_, (_, other))| (other.kind, other.site) == (StopKind::Customer, stop.site))
        .filter(|&(_, (its_day, _))| !repeats || its_day == day)
        .map(|(vehicle, (_, other))| (other.start, vehicle))
        .collect_vec();
    Some([1 + parts.iter().filter(|&&other| other < (stop.start, route.vehicle)).count(), parts.len()])
}

/// What is special about one visit of a plan.
pub(crate) fn remarks(problem: &Problem, plan: &Plan, route: &Route, index: usize) -> Vec<String> {
    let (scale, stop) = (problem.scale, &route.stops[index]);
    let Some(customer) = stop.customer(problem) else { return Vec::from_iter(stop.street_hours.clone()) };
    let some = |time: Duration| (time > Duration::ZERO).then(|| scale.span(time));
    let ride = customer.max_ride.zip(loaded_at(problem, &route.stops[..=index]));
    let own = [
        some(stop.late(problem)).map(|late| format!("{late} late")),
        part_number(problem, plan, route, index).map(|[number, count]| format!("part {number} of {count}")),
        some(stop.setup(problem, route.vehicle)).map(|setup| format!("{setup} of setup")),
        stop.street_hours.clone(),
        stop.side.map(|side| format!("door on the {side}")),
        some(stop.walk).filter(|_| stop.walk >= NOTABLE_WALK).map(|walk| format!("walk takes {walk}")),
        ride.map(|(most, since)| {
            format!("goods ride {} of at most {}", scale.span(stop.start - since), scale.span(most))
        }),
    ];
    own.into_iter().flatten().chain(ties(problem, customer)).collect()
}

/// Such as `tolls: A 1, A 4; ferries: Elbe 2`. `None` if the route has no such road.
pub(crate) fn used_roads(route: &Route) -> Option<String> {
    let by_kind = route
        .used_roads
        .iter()
        .into_group_map_by(|road| road.kind)
        .into_iter()
        .sorted_by_key(|&(kind, _)| kind);
    let mut listed =
        by_kind.map(|(kind, roads)| format!("{kind}: {}", roads.iter().map(|road| &road.name).join(", ")));
    (!route.used_roads.is_empty()).then(|| listed.join("; "))
}

/// What keeps a customer from being served at any point of any route.
pub(crate) fn ties(problem: &Problem, customer: &Customer) -> impl Iterator<Item = String> {
    let earlier = customer.visit_after.iter().map(|&other| problem.customers[other].label()).join(", ");
    let position = match customer.route_position {
        Position::First => Some("first on the route"),
        Position::Anywhere => None,
        Position::Last => Some("last on the route"),
    };
    let all = [
        customer.from.map(|source| format!("goods from {}", problem.customers[source].label())),
        (!earlier.is_empty()).then(|| format!("after {earlier}")),
        position.map(str::to_owned),
        customer.same_vehicle.as_ref().map(|label| format!("same vehicle: {label}")),
    ];
    all.into_iter().flatten()
}
