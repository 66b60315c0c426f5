//! What to load for each trip, in the order in which it goes in.

use std::io::{self, Write};

use itertools::Itertools;

use crate::formats::text::escaped;
use crate::model::{Customer, Problem, Route, StopKind, loaded_for};

pub(super) fn write(problem: &Problem, route: &Route, to: &mut dyn Write) -> io::Result<()> {
    // Parcels are often not counted at all, and then there is one for each stop.
    let is_uncounted = !problem.customers.iter().any(Customer::has_goods);
    let is_depot =
        |at: &usize| matches!(route.stops[*at].kind, StopKind::Start | StopKind::Reload | StopKind::End);
    let trips = (0..route.stops.len()).filter(is_depot).tuple_windows().collect_vec();
    writeln!(to, "<div class=\"loading\">")?;
    for (&(loads, ends), number) in
        trips.iter().zip(1..).filter(|&(&(loads, _), _)| !route.stops[loads].is_past())
    {
        let item = |at: usize| {
            let (stop, number) = (
                &route.stops[at],
                route.stops[..=at].iter().filter(|stop| stop.kind == StopKind::Customer).count(),
            );
            let (customer, [demand, _]) = stop.customer(problem).zip(stop.goods(problem))?;
            (customer.from.is_none() && (is_uncounted || route.loading_of(problem, at).is_some())).then(
                || {
                    format!(
                        "<li><i>{number}</i> <span>{}</span> <b>{}</b></li>",
                        escaped(customer.label()),
                        escaped(&problem.amounts(demand))
                    )
                },
            )
        };
        let items = (loads..ends).rev().filter_map(item).join("\n");
        let total = (0..problem.measures.len())
            .map(|measure| loaded_for(problem, &route.stops[loads..], measure))
            .collect_vec();
        let trip = if trips.len() > 1 { format!(" for trip {number}") } else { String::new() };
        let total =
            if is_uncounted { String::new() } else { format!(" {}", escaped(&problem.amounts(&total))) };
        if !items.is_empty() {
            writeln!(
                to,
                "<details open><summary>Load{total}{trip}, last stop first</summary><ul>\n{items}\n</ul></details>"
            )?;
        }
    }
    writeln!(to, "</div>")
}
