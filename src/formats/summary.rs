//! A plan in a screenful of plain text.

use std::fmt::Write;

use super::changes::{changes_in_brief, state_of_the_day};
use super::diagnosis::{days_without_break, diagnosis};
use super::text::{aligned, counted, printable};
use crate::model::{BalanceReport, Cost, Duration, Plan, Problem, Route, StopKind, Vehicle};

/// The plan's totals, each a few words long.
pub(crate) fn headline(problem: &Problem, plan: &Plan) -> Vec<String> {
    let mut figures = vec![counted(plan.routes.len(), "route")];
    if problem.days > 1 {
        figures.push(counted(plan.vehicles(), "vehicle"));
    }
    figures.extend([
        problem.scale.length(plan.distance()),
        problem.scale.span(plan.work()),
        format!("cost {}", plan.cost()),
    ]);
    figures
}

/// Such as `fixed 80, distance 41.5, overtime 12`. `None` if that would say nothing new.
pub(crate) fn cost_parts(problem: &Problem, plan: &Plan) -> Option<String> {
    let parts = plan.costs(problem).parts().into_iter().filter(|&(_, cost)| cost != Cost::ZERO);
    let parts: Vec<String> = parts.map(|(name, cost)| format!("{name} {cost}")).collect();
    (parts.len() > 1 || plan.skipping() > Cost::ZERO).then(|| parts.join(", "))
}

pub(crate) fn summary(problem: &Problem, plan: &Plan) -> String {
    let [customers, served] = plan.served(problem);
    let skipped = if plan.skipped() > 0 { format!(", {} skipped", plan.skipped()) } else { String::new() };
    let mut text = format!(
        "{}: {served} of {} served{skipped}\n",
        printable(&problem.name),
        counted(customers, "customer")
    );
    let _ = writeln!(text, "{}", headline(problem, plan).join(", "));
    text.extend(cost_parts(problem, plan).map(|parts| format!("Costs: {parts}\n")));
    text.extend(state_of_the_day(problem, plan).map(|state| format!("{}\n", printable(&state))));
    text.extend(changes_in_brief(problem, plan).map(|changes| format!("Changes: {}\n", printable(&changes))));
    if let Some((verdict, bound)) = plan.verdict(problem).zip(plan.lower_bound) {
        let _ = writeln!(text, "The plan is {verdict}; the lower bound is {bound}");
    }
    if let Some(count @ 1..) = plan.vehicles_short {
        let _ = writeln!(text, "{} would let in all who do not fit", counted(count, "more vehicle"));
    }
    text.extend(days_without_break(problem, plan).map(|line| format!("Note: {}\n", printable(&line))));
    for change in &problem.what_ifs {
        let _ = writeln!(text, "What if: {}", printable(change));
    }
    for note in &plan.notes {
        let _ = writeln!(text, "Note: {}", printable(note));
    }
    if let Some(balance) = plan.balance {
        text += &balance_lines(problem, plan, balance);
    }
    if !plan.routes.is_empty() {
        let _ = write!(text, "\n{}", routes_table(problem, plan));
    }
    text + &diagnosis(problem, plan)
}

/// Balancing evens out the routes that the cheapest plan has, and opens no others.
fn balance_lines(
    problem: &Problem,
    plan: &Plan,
    BalanceReport { unbalanced_cost, .. }: BalanceReport,
) -> String {
    let (extra, routes) = (plan.cost() - unbalanced_cost, plan.routes.len());
    let share = 100.0 * f64::from(extra) / f64::from(unbalanced_cost).max(f64::EPSILON);
    let mut text = match routes {
        0 | 1 => format!("With {} there is nothing to balance\n", counted(routes, "route")),
        _ => format!(
            "Balancing the routes cost {extra} ({share:.1}%) over the {unbalanced_cost} of an unbalanced plan\n"
        ),
    };
    let days_of = |vehicle: &Vehicle| problem.period().filter(|&day| vehicle.works_on(day)).count();
    let shifts = problem.vehicles.iter().map(days_of).sum::<usize>();
    let most = shifts.min(plan.routes.iter().map(Route::visits).sum());
    if routes < most && problem.use_vehicles.is_none() {
        let wanted = if problem.has_unlimited_fleet { routes + 1 } else { most };
        let _ = writeln!(
            text,
            "Some vehicles stay idle; to share the work over {wanted} routes, add --use-vehicles {wanted}"
        );
    }
    text
}

/// A title, and what a route has to show under it.
type Column<'a> = (&'a str, &'a dyn Fn(&Route) -> Option<String>);

fn routes_table(problem: &Problem, plan: &Plan) -> String {
    let scale = problem.scale;
    let count = |kind| {
        move |route: &Route| {
            Some(route.of_kind(kind).count()).filter(|&count| count > 0).map(|count| count.to_string())
        }
    };
    let span = |time: Duration| (time > Duration::ZERO).then(|| scale.span(time));
    let back = |route: &Route| {
        if scale.day_of(route.returns()) == route.day {
            scale.clock(route.returns())
        } else {
            problem.moment(route.returns())
        }
    };
    let columns: [Column; _] = [
        ("Vehicle", &|route| Some(problem.vehicles[route.vehicle].id.clone())),
        ("Day", &|route| (problem.days > 1).then(|| problem.day_name(route.day))),
        ("Stops", &|route| Some(route.visits().to_string())),
        ("Done", &|route| {
            problem.now.map(|_| {
                route.past().iter().filter(|stop| stop.kind == StopKind::Customer).count().to_string()
            })
        }),
        ("Reloads", &count(StopKind::Reload)),
        ("Breaks", &count(StopKind::Break)),
        ("Nights", &count(StopKind::Night)),
        ("Leaves", &|route| Some(scale.clock(route.leaves()))),
        ("Back", &|route| Some(back(route))),
        ("Work", &|route| Some(scale.span(route.work()))),
        ("On foot", &|route| span(route.walking())),
        ("Overtime", &|route| span(route.overtime(problem))),
        ("Late", &|route| span(route.lateness(problem))),
        ("Distance", &|route| Some(scale.length(route.distance))),
        ("Full", &|route| route.fill(problem).map(|fill| format!("{:.0}%", 100.0 * fill))),
        ("Cost", &|route| Some(format!("{:.2}", f64::from(route.cost)))),
    ];
    let used: Vec<_> =
        columns.iter().filter(|(_, cell)| plan.routes.iter().any(|route| cell(route).is_some())).collect();
    let header = used.iter().map(|(title, _)| (*title).to_owned()).collect();
    let rows = plan
        .routes
        .iter()
        .map(|route| used.iter().map(|(_, cell)| cell(route).unwrap_or_default()).collect());
    aligned(&std::iter::once(header).chain(rows).collect::<Vec<_>>())
}
