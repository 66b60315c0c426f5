//! What a re-plan has changed, in words.

use itertools::Itertools;

use crate::model::{Difference, Duration, Plan, Problem};

const KINDS: [&str; 5] = ["new", "gone", "now unserved", "moved", "retimed"];

/// Its position among the `KINDS`.
fn kind(problem: &Problem, plan: &Plan, change: &Difference) -> usize {
    let is_wanted =
        || plan.unserved.iter().any(|unserved| problem.customers[unserved.customer].id == change.id);
    match (&change.from, &change.to) {
        (None, _) => 0,
        (_, None) => 1 + usize::from(is_wanted()),
        (from, to) => 3 + usize::from(from == to),
    }
}

/// Such as `2 new, 3 moved; send again: van-1, truck`. `None` unless the plan was made from another.
pub(crate) fn changes_in_brief(problem: &Problem, plan: &Plan) -> Option<String> {
    let revision = plan.revision.as_ref()?;
    let kinds = revision.changes.iter().map(|change| kind(problem, plan, change)).sorted().dedup_with_count();
    let kinds = kinds.map(|(count, kind)| format!("{count} {}", KINDS[kind])).join(", ");
    let kinds = if kinds.is_empty() { "no customer has moved".to_owned() } else { kinds };
    let sheets =
        [("send again", revision.send_again.join(", ")), ("withdraw", revision.withdrawn().join(", "))];
    let sheets = sheets
        .into_iter()
        .filter(|(_, ids)| !ids.is_empty())
        .map(|(what, ids)| format!("{what}: {ids}"))
        .join("; ");
    Some(format!("{kinds}; {}", if sheets.is_empty() { "every sheet still holds" } else { &sheets }))
}

/// A line for each customer, the retimed last.
pub(crate) fn changes_in_full(problem: &Problem, plan: &Plan) -> impl Iterator<Item = String> {
    let changes = plan.revision.iter().flat_map(|revision| &revision.changes);
    changes.sorted_by_cached_key(|change| kind(problem, plan, change)).map(
        |Difference { id, name, from, to, shift }| {
            let when = match *shift {
                Duration::ZERO => "at the same time".to_owned(),
                Duration(ticks) => format!(
                    "{} {}",
                    problem.scale.span(Duration(ticks.abs())),
                    if ticks > 0 { "later" } else { "earlier" }
                ),
            };
            let what = match (from, to) {
                (None, to) => format!("new on {}", to.as_deref().unwrap_or_default()),
                (Some(from), None) => format!("no longer on {from}"),
                (Some(from), Some(to)) if from == to => format!("{when} on {to}"),
                (Some(from), Some(to)) => format!("from {from} to {to}, {when}"),
            };
            format!("{}: {what}", format!("{id} {name}").trim_end())
        },
    )
}

/// Such as `At 10:00, 14 of 60 stops are done; off the road: van-2`. `None` if there is nothing of the kind to say.
pub(crate) fn state_of_the_day(problem: &Problem, plan: &Plan) -> Option<String> {
    let visits =
        plan.routes.iter().flat_map(|route| &route.stops).filter(|stop| stop.customer(problem).is_some());
    let (done, all) = (visits.clone().filter(|stop| stop.is_past()).count(), visits.count());
    let progress =
        problem.now.map(|now| format!("At {}, {done} of {all} stops are done", problem.moment(now)));
    let off_road =
        problem.vehicles.iter().filter(|vehicle| vehicle.is_off_road).map(|vehicle| &vehicle.id).join(", ");
    let off_road = (!off_road.is_empty()).then(|| format!("Off the road: {off_road}"));
    progress.into_iter().chain(off_road).reduce(|progress, off_road| format!("{progress}. {off_road}"))
}
