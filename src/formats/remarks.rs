//! What there is to say about a stop, in the same words on the dashboard and in every export.

use itertools::Itertools;

use crate::model::{
    Customer, Day, Duration, Load, Plan, Position, Problem, Route, Status, Stop, StopKind, Window, loaded_at,
    loaded_for,
};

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

/// What is special about one stop of a plan, the gravest first.
pub(crate) fn remarks(problem: &Problem, plan: &Plan, route: &Route, index: usize) -> Vec<String> {
    let stop = &route.stops[index];
    let status = match stop.status {
        Status::Failed => Some("failed"),
        Status::Done if stop.kind == StopKind::Customer => Some("done"),
        _ => None,
    };
    status
        .map(str::to_owned)
        .into_iter()
        .chain(doubts(problem, plan, route, index))
        .chain(particulars(problem, plan, route, index))
        .collect()
}

/// The rules that a route breaks at one customer, or else as a whole.
pub(super) fn broken_rules<'a>(
    problem: &'a Problem,
    plan: &'a Plan,
    route: &'a Route,
    at: Option<&'a String>,
) -> impl Iterator<Item = &'a String> {
    let own = (Some(&problem.vehicles[route.vehicle].id), Some(route.day.number()), at);
    let broken = plan
        .violations
        .iter()
        .filter(move |broken| (broken.vehicle.as_ref(), broken.day, broken.id.as_ref()) == own);
    broken.map(|broken| &broken.message)
}

/// A broken rule, or a place that was guessed. Those of the whole route go with its start.
pub(super) fn doubts(problem: &Problem, plan: &Plan, route: &Route, index: usize) -> Vec<String> {
    let stop = &route.stops[index];
    let customer = stop.customer(problem).filter(|_| !stop.is_past());
    let broken = broken_rules(problem, plan, route, customer.map(|own| &own.id))
        .filter(|_| index == 0 || customer.is_some());
    let guess =
        customer.and_then(|own| own.place.doubt.as_ref()).map(|doubt| format!("check the address: {doubt}"));
    broken.cloned().chain(guess).collect()
}

/// What a stop delivers and collects, or loads.
pub(super) fn goods_in_words(problem: &Problem, route: &Route, index: usize) -> Vec<String> {
    let (stop, none) = (&route.stops[index], vec![Load::ZERO; problem.measures.len()]);
    let [demand, pickup] = stop.goods(problem).unwrap_or([&none, &none]);
    let is_loading = matches!(stop.kind, StopKind::Start | StopKind::Reload);
    let taken_on =
        |(measure, &own): (usize, &Load)| own + loaded_for(problem, &route.stops[index..], measure);
    let taken_on = if stop.kind == StopKind::Start {
        stop.load.clone()
    } else {
        pickup.iter().enumerate().map(taken_on).collect()
    };
    let sides = [
        ("deliver", problem.amounts(demand)),
        (if is_loading { "load" } else { "collect" }, problem.amounts(&taken_on)),
    ];
    sides
        .into_iter()
        .filter(|(_, amounts)| !amounts.is_empty())
        .map(|(verb, amounts)| format!("{verb} {amounts}"))
        .collect()
}

/// The windows of a working day, which may run on to some time after midnight.
pub(super) fn windows_on(problem: &Problem, customer: &Customer, day: Day, time: Duration) -> Vec<Window> {
    let days = [day, problem.scale.day_of(time).max(day).after(1)].map(|day| problem.scale.midnight(day));
    customer
        .windows
        .iter()
        .copied()
        .filter(|window| window.open < days[1] && days[0] < window.close.max(window.open + Duration::TICK))
        .collect()
}

/// As a table would give them: each with its day, unless they are the same on every day.
pub(super) fn all_windows(problem: &Problem, customer: &Customer) -> Vec<String> {
    let (scale, windows) = (problem.scale, &customer.windows);
    // What is left of the night before the period is no window of its own.
    let is_last_night = |window: &Window| {
        window.open == Duration::ZERO
            && windows.iter().any(|next| next.open < scale.day() && next.close == window.close + scale.day())
    };
    let on = |day: Day| {
        windows
            .iter()
            .filter(move |window| scale.day_of(window.open) == day && !is_last_night(window))
            .map(move |&window| scale.period(window))
    };
    if problem.period().all(|day| on(day).eq(on(Day(0)))) {
        return on(Day(0)).collect();
    }
    problem
        .period()
        .flat_map(|day| on(day).map(move |period| format!("{} {period}", problem.day_name(day))))
        .collect()
}

/// The way from the vehicle to the door. Nearly every stop on a map has one, so it is no remark.
pub(crate) fn door(problem: &Problem, stop: &Stop) -> Vec<String> {
    let side = stop.side.map(|side| format!("door on the {side}"));
    let walk = (stop.walk >= NOTABLE_WALK).then(|| format!("walk takes {}", problem.scale.span(stop.walk)));
    side.into_iter().chain(walk).collect()
}

/// What is no cause for worry.
pub(crate) fn particulars(problem: &Problem, plan: &Plan, route: &Route, index: usize) -> Vec<String> {
    let (scale, stop) = (problem.scale, &route.stops[index]);
    let Some(customer) = stop.customer(problem) else { return Vec::from_iter(stop.street_hours.clone()) };
    let some = |time: Duration| (time > Duration::ZERO).then(|| scale.span(time));
    let ride = customer.max_ride.zip(loaded_at(problem, &route.stops[..=index]));
    let own = [
        some(stop.late(problem)).map(|late| format!("{late} late")),
        part_number(problem, plan, route, index).map(|[number, count]| format!("part {number} of {count}")),
        some(stop.setup(problem, route.vehicle)).map(|setup| format!("{setup} of setup")),
        stop.street_hours.clone(),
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
