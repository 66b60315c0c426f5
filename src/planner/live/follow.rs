//! Brings a saved plan and the present tables together, before anything is measured.

use itertools::Itertools;

use super::adopt::adopt_past;
use super::locks::{names, set_locks};
use super::reassign::reassign;
use super::replay::{reloaded_too_soon, reopened, replay};
use super::reports::{outcomes, read_now};
use crate::formats::{Listing, Report, counted, read_reports};
use crate::model::{Duration, Error, Fault, Plan, Problem, StopKind};
use crate::planner::Options;

/// Returns the saved plan as it now stands, with its problem under the present ids. The present problem gains the
/// time, and whatever that plan's past needs.
pub(crate) fn follow(
    problem: &mut Problem,
    (mut old, mut plan): (Problem, Plan),
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(Problem, Plan), Error> {
    old.now = catch_up(&old, &mut plan, options, warnings)?;
    let mut renamed = old.with_ids_of(problem).into_owned();
    set_locks([&old, &renamed], &mut plan, options, warnings)?;
    plan.revision.iter_mut().for_each(|revision| revision.rename(&old, &renamed));
    problem.now = renamed.now;

    let present: Vec<_> = problem.vehicles.iter().map(|vehicle| vehicle.id.clone()).collect();
    for earlier in renamed.vehicles.iter().filter(|vehicle| vehicle.is_off_road) {
        problem
            .vehicles
            .iter_mut()
            .filter(|vehicle| vehicle.id == earlier.id)
            .for_each(|vehicle| vehicle.is_off_road = true);
    }
    take_off_road(problem, &[&old, &renamed], options)?;
    for earlier in &mut renamed.vehicles {
        earlier.is_off_road =
            present.iter().position(|id| *id == earlier.id).is_none_or(|at| problem.vehicles[at].is_off_road);
    }
    for route in
        plan.routes.iter().filter(|route| renamed.vehicles[route.vehicle].is_off_road && !route.is_finished())
    {
        if route.locked || route.stops[route.ahead()].iter().any(|stop| stop.locked) {
            warnings.push(format!(
                "{} is off the road, so what is locked on it goes elsewhere",
                renamed.vehicles[route.vehicle].id
            ));
        }
    }
    if problem.now.is_some() {
        adopt_past(problem, &renamed, &plan, warnings)?;
        let goals = [
            ("--balance", problem.balance.take().is_some()),
            ("--use-vehicles", problem.use_vehicles.take().is_some()),
        ];
        let dropped = goals.into_iter().filter(|&(_, is_set)| is_set);
        warnings.extend(dropped.map(|(goal, _)| format!("{goal} no longer applies once the day has begun")));
    }
    problem.keep_liveries_of(&renamed);
    Ok((renamed, plan))
}

/// Routes that are to be checked bring their own past, or have none.
pub(crate) fn follow_listing(problem: &mut Problem, listing: &mut Listing) -> Result<(), Error> {
    problem.now = None;
    if let Some(saved) = listing.under_way.take() {
        listing.under_way = Some(follow(problem, saved, &Options::default(), &mut Vec::new())?);
    }
    Ok(())
}

/// `earlier` has the saved problem with its own ids and with the present ones, if there is one.
pub(in crate::planner) fn take_off_road(
    problem: &mut Problem,
    earlier: &[&Problem],
    options: &Options,
) -> Result<(), Fault> {
    if let Some(both) = options.with.iter().find(|name| options.without.contains(name)) {
        return Err(Fault::new(
            format!("{both} is both on the road and off it"),
            "Leave out --with or --without",
        )
        .at("--with"));
    }
    for (option, given, is_off_road) in
        [("--with", &options.with, false), ("--without", &options.without, true)]
    {
        for name in given {
            let known =
                earlier.iter().find_map(|old| old.vehicles.iter().position(|vehicle| vehicle.id == *name));
            let renamed = known.zip(earlier.last()).map(|(at, old)| &old.vehicles[at].id);
            let mut named = names(problem, name);
            if named.is_empty() {
                named.extend(renamed.and_then(|id| problem.vehicles_by_id().get(&**id).copied()));
            }
            // One that has been deleted is off the road anyway.
            if named.is_empty() && (known.is_none() || !is_off_road) {
                let ids: Vec<&str> = problem.vehicles.iter().map(|vehicle| &*vehicle.id).take(12).collect();
                return Err(Fault::new(
                    format!("there is no vehicle \"{name}\""),
                    format!("Name one of: {}", ids.join(", ")),
                )
                .at(option));
            }
            named.into_iter().for_each(|id| problem.vehicles[id].is_off_road = is_off_road);
        }
    }
    Ok(())
}

/// What time it is, and what drivers have said.
#[derive(Default)]
pub(in crate::planner) struct Tidings {
    /// With none, it is the time of the last report.
    pub now: Option<Duration>,
    pub reports: Vec<Report>,
    /// A vehicle of which nothing is said has done nothing. Otherwise it has kept to its plan.
    pub are_complete: bool,
}

/// Marks what has been done, and says what time it is, unless the day has not begun.
fn catch_up(
    old: &Problem,
    plan: &mut Plan,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Option<Duration>, Error> {
    let now = options.now.as_deref().map(|text| read_now(old, plan, text, warnings)).transpose()?;
    if now.is_none() && !options.has_reports() {
        return Ok(old.now);
    }
    let mut reports = options.reports.clone();
    for path in &options.done {
        reports.extend(read_reports(path, old, warnings)?);
    }
    reassign(old, plan, &reports, warnings);
    Ok(Some(advance(old, plan, &Tidings { now, reports, are_complete: options.has_reports() }, warnings)?))
}

/// Returns the time that it has brought the plan to.
pub(in crate::planner) fn advance(
    old: &Problem,
    plan: &mut Plan,
    tidings: &Tidings,
    warnings: &mut Vec<String>,
) -> Result<Duration, Fault> {
    let outcomes = outcomes(old, plan, &tidings.reports, tidings.now, warnings)?;
    let last_heard = outcomes.iter().flat_map(|own| own.values()).map(|&(time, _)| time).chain(old.now).max();
    let now = tidings.now.or(last_heard).ok_or_else(|| {
        Fault::new("no stop is listed, so it is not known what time it is", "Add --now TIME").at("--done")
    })?;
    for (route, own) in plan.routes.iter_mut().zip(&outcomes) {
        let due =
            route.of_kind(StopKind::Customer).filter(|stop| !stop.is_past() && stop.departure < now).count();
        if own.is_empty() && due > 0 && tidings.are_complete {
            let (id, stops) = (&old.vehicles[route.vehicle].id, counted(due, "stop"));
            warnings.push(format!("--done lists nothing for {id}, so it has yet to make the {stops} that it should have left by now"));
        }
        let names = reopened(route, own).into_iter().map(|at| old.label(route.stops[at].site)).join(", ");
        if !names.is_empty() {
            warnings.push(format!(
                "{} was behind its plan, so what that plan took to be done is still to do: {names}",
                old.vehicles[route.vehicle].id
            ));
        }
        if let Some((at, passed_by)) = reloaded_too_soon(route, own) {
            let (id, name) = (&old.vehicles[route.vehicle].id, old.label(route.stops[at].site));
            warnings.push(format!(
                "{name} is on a later trip, so {id} is taken to have reloaded with {} still to make; if that tick is a slip, leave it out",
                counted(passed_by, "earlier stop")
            ));
        }
        replay(old, route, Some(own).filter(|own| tidings.are_complete || !own.is_empty()), now);
    }
    Ok(now)
}
