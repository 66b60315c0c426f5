//! What a re-plan or some news has changed, to accept or undo.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::scene::Scene;
use super::text::{added_money, money};
use super::theme::Tone;
use crate::formats::{VEHICLE_FIELDS, counted, order_cell, order_fields, vehicle_cell};
use crate::model::{Cost, Customer, Difference, Duration, Field, Problem, Revision, Violation};

/// So many stops of one vehicle are named, if all that changes is their time.
const MOST_RETIMED: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Review {
    pub title: String,
    /// The gravest first.
    pub lines: Vec<(Tone, String)>,
    pub scroll: usize,
}

impl Review {
    /// `None` if nothing has changed that anyone would have to know of.
    pub fn new(
        title: String,
        before: &Scene,
        after: &Scene,
        step: Revision,
        remarks: Vec<String>,
    ) -> Option<Self> {
        let (problem, plan, old) =
            (&*after.problem, &*after.plan, &*before.problem.with_ids_of(&after.problem));
        let mut lines = Vec::new();
        let is_same =
            |a: &Violation, b: &Violation| (a.rule, &a.vehicle, &a.id) == (b.rule, &b.vehicle, &b.id);
        let broken = plan
            .violations
            .iter()
            .filter(|own| !before.plan.violations.iter().any(|known| is_same(own, known)));
        lines.extend(broken.map(|own| (Tone::Bad, format!("! {}", own.message))));
        let was_out: HashSet<&str> =
            before.plan.unserved.iter().map(|own| &*old.customers[own.customer].id).collect();
        for own in plan.missed().filter(|own| !was_out.contains(&*problem.customers[own.customer].id)) {
            let fix =
                own.fixes.first().map_or(String::new(), |fix| format!(". It would fit with: {}", fix.words));
            lines.push((
                Tone::Bad,
                format!("✗ {}: {}{fix}", problem.customers[own.customer].label(), own.message),
            ));
        }
        lines.extend(remarks.into_iter().map(|remark| (Tone::Doubtful, remark)));
        lines.extend(changed_rows(old, problem).into_iter().map(|line| (Tone::Plain, line)));
        let is_handed_out = plan.revision.is_some();
        let sheets = [("Send again", step.send_again.join(", ")), ("Withdraw", step.withdrawn().join(", "))];
        lines.extend(moves(after, &step).into_iter().map(|line| (Tone::Plain, line)));
        let sheets = sheets.into_iter().filter(|(_, ids)| is_handed_out && !ids.is_empty());
        lines.splice(0..0, sheets.map(|(what, ids)| (Tone::Heading, format!("{what}: {ids}"))));
        if !is_handed_out && plan.routes.len() > before.plan.routes.len() {
            lines.push((Tone::Quiet, "No sheet is out yet, so r may still find a cheaper plan".to_owned()));
        }
        let added = plan.cost() - before.plan.cost();
        if lines.is_empty() && (added == Cost::ZERO || problem.now.is_some()) {
            return None;
        }
        let unserved = match [&before.plan, plan].map(|own| own.missed().count()) {
            [_, 0] => "all served".to_owned(),
            [was, is] => format!("{is} unserved ({:+})", is as isize - was as isize).replace(" (+0)", ""),
        };
        let routes = counted(plan.routes.len(), "route");
        lines.insert(
            0,
            (
                Tone::Heading,
                format!("cost {} ({}) · {routes} · {unserved}", money(plan.cost()), added_money(added)),
            ),
        );
        Some(Self { title, lines, scroll: 0 })
    }
}

/// Who has another vehicle, and then who has only another time. Many of those on one vehicle share a line.
fn moves(after: &Scene, step: &Revision) -> Vec<String> {
    let (problem, rows) = (&after.problem, after.problem.customers_by_id());
    let shifted = |by: Duration| {
        format!("{} {}", problem.scale.span(Duration(by.0.abs())), if by.0 > 0 { "later" } else { "earlier" })
    };
    let line = |change: &Difference| {
        let (order, to) = (&after.orders()[rows.get(&*change.id)?.index()], change.to.as_ref()?);
        let at = order.time.map(|time| problem.moment(time)).unwrap_or_default();
        Some(match &change.from {
            None => format!("{}: new on {to}, at {at}", order.name),
            Some(from) if from != to => format!("{}: from {from} to {to}, at {at}", order.name),
            Some(_) => format!("{}: {} on {to}, at {at}", order.name, shifted(change.shift)),
        })
    };
    let (retimed, moved): (Vec<&Difference>, Vec<_>) =
        step.changes.iter().partition(|change| change.from == change.to);
    let by_vehicle = retimed.into_iter().into_group_map_by(|change| (change.to.clone(), change.shift.0 > 0));
    let retimed = by_vehicle.into_iter().sorted_by(|a, b| a.0.cmp(&b.0)).flat_map(|((vehicle, _), own)| {
        let most =
            own.iter().map(|change| change.shift).max_by_key(|shift| shift.0.abs()).unwrap_or_default();
        match own.len() {
            ..=MOST_RETIMED => own.into_iter().filter_map(line).collect(),
            count => vec![format!("{}: {count} stops, up to {}", vehicle.unwrap_or_default(), shifted(most))],
        }
    });
    moved.into_iter().sorted_by_key(|change| change.from.is_some()).filter_map(line).chain(retimed).collect()
}

/// `cells` has a field as it was and as it is.
fn differences(problem: &Problem, fields: &[Field], cells: impl Fn(&Field) -> [String; 2]) -> Option<String> {
    let difference = |field: &Field| {
        let [was, is] = cells(field).map(|text| if text.is_empty() { "none".to_owned() } else { text });
        (was != is).then(|| format!("{} {was} → {is}", field.title(problem)))
    };
    Some(fields.iter().filter_map(difference).join("; ")).filter(|text| !text.is_empty())
}

/// Orders and vehicles that have come, gone or been changed.
fn changed_rows(old: &Problem, new: &Problem) -> Vec<String> {
    let by_id = |problem: &'_ Problem| -> HashMap<String, usize> {
        let wanted = problem.customers.iter().enumerate().filter(|(_, row)| !row.is_cancelled);
        wanted.map(|(at, row)| (row.id.clone(), at)).collect()
    };
    let (before, after, fields) = (by_id(old), by_id(new), order_fields(new));
    let changed = |row: &Customer| {
        let Some(was) = before.get(&row.id).map(|&at| &old.customers.raw[at]) else {
            let is_restored = old.amendments.of_order(&row.id).is_some_and(|own| own.is_cancelled);
            return Some(format!(
                "{} is {}",
                row.label(),
                if is_restored { "restored" } else { "a new order" }
            ));
        };
        let cells = differences(new, if was == row { &[] } else { &fields }, |field| {
            [order_cell(old, was, field), order_cell(new, row, field)]
        });
        cells.map(|cells| format!("{}: {cells}", row.label()))
    };
    let gone = old.customers.iter().filter(|row| !row.is_cancelled && !after.contains_key(&row.id));
    let gone = gone.map(|row| match new.amendments.of_order(&row.id) {
        Some(_) => format!("{} is cancelled", row.label()),
        None => format!("{} is no longer in the table", row.label()),
    });
    let (fleet, new_fleet) = (old.vehicles_by_id(), new.vehicles_by_id());
    let vehicles = new.vehicles.iter().filter(|_| !new.has_unlimited_fleet).filter_map(|own| {
        let what = match fleet.get(&*own.id).map(|&id| &old.vehicles[id]) {
            None => "is a new vehicle",
            Some(was) if was.is_off_road != own.is_off_road => {
                ["is back on the road", "is off the road"][usize::from(own.is_off_road)]
            }
            Some(was) if was.is_like(own) => return None,
            Some(was) => {
                let hours = differences(new, &VEHICLE_FIELDS, |field| {
                    [vehicle_cell(old, was, field), vehicle_cell(new, own, field)]
                });
                return Some(format!("{}: {}", own.id, hours.as_deref().unwrap_or("its row has changed")));
            }
        };
        Some(format!("{} {what}", own.id))
    });
    let sold =
        old.vehicles.iter().filter(|own| !old.has_unlimited_fleet && !new_fleet.contains_key(&*own.id));
    let rows = new.customers.iter().filter(|row| !row.is_cancelled).filter_map(changed);
    rows.chain(gone)
        .chain(vehicles)
        .chain(sold.map(|own| format!("{} is no longer in the table", own.id)))
        .collect()
}
