//! Random days, re-planned at each order, cancellation, delay and breakdown. Every plan goes through its file.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;

use super::{effort, for_seeds, many, plan_with};
use crate::formats::{Format, Listing, read_plan};
use crate::model::random::{Dice, Features, draw, minutes};
use crate::model::*;
use crate::planner::live::follow;
use crate::planner::{Options, Planner, Source, follow_listing};
use crate::roads::Cache;

type Saved = (Problem, Plan);

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

/// The tables with only some of all the customers that there will be.
fn tables(all: &Problem, listed: &BTreeSet<CustomerId>) -> Problem {
    let listed = listed.iter().copied().collect_vec();
    let renumbered = |id: CustomerId| CustomerId::new(listed.binary_search(&id).unwrap());
    let row = |&id: &CustomerId| {
        let own = all.customers[id].clone();
        Customer {
            from: own.from.map(renumbered),
            visit_after: own.visit_after.iter().copied().map(renumbered).collect(),
            ..own
        }
    };
    let mut problem = Problem { customers: listed.iter().map(row).collect(), ..all.clone() };
    if let Ground::Table(table) = &all.ground {
        let sites = all.depots.indices().chain(listed.iter().map(|&id| all.site_of(id))).collect_vec();
        problem.ground = Ground::Table(Table::from_fn(sites.len(), |from, to| {
            table.edge(sites[from].index(), sites[to].index())
        }));
    }
    problem
}

/// Importing the map anew for each plan would take most of the time.
fn prepared(problem: Problem, folder: &Path) -> Planner {
    Planner::prepare(problem, Vec::new(), &Cache::in_folder(folder.to_owned()), &Silent).unwrap()
}

fn solve(mut problem: Problem, previous: Option<Saved>, options: &Options, folder: &Path) -> Saved {
    let previous = previous.map(|saved| follow(&mut problem, saved, options, &mut Vec::new()).unwrap());
    problem.validate().unwrap();
    let planner = prepared(problem, folder);
    let plan = plan_with(&planner, options, previous.as_ref().map(|(old, plan)| (old, plan)));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    Format::Json.write(planner.problem(), &plan, &[], &mut std::io::BufWriter::new(&mut file)).unwrap();
    read_plan(file.path()).unwrap()
}

/// The vehicle, the customer, and when its goods left the depot or their source, for each stop that is brought any.
fn loadings((problem, plan): &Saved) -> Vec<(&str, &str, &Stop, &Stop)> {
    let of_route = |route: &'_ Route| {
        (0..route.stops.len()).filter_map(|at| Some((at, route.loading_of(problem, at)?))).collect_vec()
    };
    let all = plan.routes.iter().flat_map(|route| of_route(route).into_iter().map(move |own| (route, own)));
    all.map(|(route, (at, loading))| {
        (
            &*problem.vehicles[route.vehicle].id,
            problem.id(route.stops[at].site),
            &route.stops[at],
            &route.stops[loading],
        )
    })
    .collect()
}

/// Each stop at a customer, as text.
fn visits((problem, plan): &Saved, is_wanted: impl Fn(&Stop) -> bool) -> BTreeSet<String> {
    let all = plan
        .routes
        .iter()
        .flat_map(|route| route.of_kind(StopKind::Customer).map(move |stop| (route.vehicle, stop)));
    let text = |(vehicle, stop): (VehicleId, &Stop)| {
        let times = [stop.arrival, stop.start, stop.departure].map(|time| time.0);
        format!("{} {} {times:?} {:?}", problem.vehicles[vehicle].id, problem.id(stop.site), stop.load)
    };
    all.filter(|(_, stop)| is_wanted(stop)).map(text).collect()
}

/// What the drivers report: all that they should have left by now, but one of them is behind, or ahead.
fn reports((problem, plan): &Saved, now: Duration, dice: &mut Dice) -> String {
    let (late, by) = (dice.index(plan.routes.len().max(1)), dice.minutes(-10, 70));
    let mut table = "id,time,status,vehicle\n".to_owned();
    for (index, route) in plan.routes.iter().enumerate() {
        let mut last = route.past().last().map_or(Duration::ZERO, |stop| stop.departure);
        for stop in route.of_kind(StopKind::Customer).filter(|stop| !stop.is_past()) {
            let left = (stop.departure + by * (index == late).into()).max(last + Duration::TICK);
            if left > now {
                break;
            }
            let (id, vehicle, status) = (
                problem.id(stop.site),
                &problem.vehicles[route.vehicle].id,
                ["done", "failed"][usize::from(dice.chance(0.1))],
            );
            table += &format!("{id},{},{status},{vehicle}\n", moment(left));
            last = left;
        }
    }
    table
}

fn moment(time: Duration) -> String {
    format!(
        "day {} {:02}:{:02}:{:02}",
        time.0 / 86_400 + 1,
        time.0 / 3600 % 24,
        time.0 / 60 % 60,
        time.0 % 60
    )
}

fn in_short((problem, plan): &Saved) -> String {
    let stop = |stop: &Stop| {
        let (mark, load) = (if stop.is_past() { "*" } else { "" }, stop.load.iter().join("/"));
        format!("{mark}{} {} {} ({load})", stop.kind, problem.id(stop.site), problem.moment(stop.start))
    };
    let route = |route: &Route| {
        format!("{}: {}", problem.vehicles[route.vehicle].id, route.stops.iter().map(stop).join(", "))
    };
    let unserved = plan.unserved.iter().map(|unserved| &problem.customers[unserved.customer].id).join(" ");
    format!("{}\nunserved: {unserved}", plan.routes.iter().map(route).join("\n"))
}

fn holds_between(
    before: &Saved,
    after: &Saved,
    options: &Options,
    [is_delayed, has_leftovers]: [bool; 2],
    folder: &Path,
) -> Result<(), String> {
    let ((problem, plan), is_by_clock) = (after, options.done.is_empty());
    let now = problem.now.unwrap();
    let has_begun = |stop: &Stop| stop.is_past() || (is_by_clock && stop.start < now);
    let (was, is) = (visits(before, has_begun), visits(after, Stop::is_past));
    ensure!(was.is_subset(&is) && (!is_by_clock || was == is), "the past was {was:?}, and is {is:?}");
    let all = || plan.routes.iter().flat_map(|route| &route.stops);
    let may_have_begun = |stop: &Stop| is_delayed && stop.kind == StopKind::Customer && stop.departure >= now;
    ensure!(
        all().all(|stop| stop.is_past() || stop.start >= now || may_have_begun(stop)),
        "a stop is planned for the past"
    );
    for route in &plan.routes {
        let times = route.stops.iter().flat_map(|stop| [stop.arrival, stop.start, stop.departure]);
        ensure!(times.is_sorted(), "time runs backwards on {:?}", route.vehicle);
    }

    let (earlier, later) = (loadings(before), loadings(after));
    for &(vehicle, id, stop, loading) in later.iter().filter(|(.., loading)| loading.is_past()) {
        let was_there = earlier.iter().any(|&(its, own, ..)| (its, own) == (vehicle, id));
        ensure!(
            was_there,
            "{vehicle} has loaded at {:?} for {id} at {:?}, before it knew of it",
            loading.start,
            stop.start
        );
    }
    for &(vehicle, id, ..) in earlier.iter().filter(|(_, _, stop, loading)| {
        has_begun(loading) && loading.status != Status::Failed && !stop.is_past()
    }) {
        let is_excused = problem.vehicles.iter().any(|own| own.id == vehicle && own.is_off_road)
            || problem.customers.iter().all(|row| row.id != id || row.is_cancelled)
            || (is_delayed && problem.days > 1);
        ensure!(
            is_excused || later.iter().any(|&(its, own, ..)| (its, own) == (vehicle, id)),
            "the goods for {id} have left {vehicle}"
        );
    }
    for (id, row) in problem.customers.iter_enumerated().filter(|(_, row)| !row.is_cancelled) {
        let is_visited =
            all().any(|stop| stop.kind == StopKind::Customer && stop.site == problem.site_of(id));
        ensure!(
            is_visited || plan.unserved.iter().any(|unserved| unserved.customer == id),
            "{} is lost",
            row.id
        );
    }

    let of_time =
        [Rule::Window, Rule::MaxWork, Rule::MaxRide, Rule::MaxDriving, Rule::Break, Rule::Nights, Rule::Days];
    // Goods that stay on board may leave no room for those that a stop hands over in exchange for its own.
    let has_returns = problem
        .customers
        .iter()
        .any(|row| row.from.is_some() || row.pickup.iter().any(|&load| load > Load::ZERO));
    let is_forgiven = |violation: &Violation| {
        (is_delayed && of_time.contains(&violation.rule))
            || (has_leftovers && has_returns && violation.rule == Rule::Capacity)
    };
    ensure!(plan.violations.iter().all(is_forgiven), "{:?}", plan.violations);
    let (mut checked, mut listing) =
        (problem.clone(), Listing { under_way: Some(after.clone()), ..Listing::of_plan(problem, plan) });
    follow_listing(&mut checked, &mut listing).unwrap();
    let found = prepared(checked, folder).audit(&listing).violations;
    ensure!(found.iter().all(is_forgiven), "check finds {found:?}");
    Ok(())
}

fn play(all: &Problem, seed: u64, iterations: u64) -> Result<(), String> {
    let (dice, folder) = (&mut Dice::new(seed), tempfile::tempdir().unwrap());
    let mut coming = all.customers.indices().skip(all.customers.len() * 3 / 4).peekable();
    let mut listed: BTreeSet<CustomerId> =
        all.customers.indices().take(all.customers.len() * 3 / 4).collect();
    let mut saved = solve(tables(all, &listed), None, &effort(iterations, 1), folder.path());
    let (mut now, mut is_delayed) =
        (saved.1.routes.iter().map(Route::leaves).min().unwrap_or(minutes(480)) - minutes(20), false);
    let mut has_leftovers = false;
    for round in 0..6 {
        now += dice.minutes(1, 60) + minutes(if all.days > 1 && dice.chance(0.2) { 1300 } else { 0 });
        now = now.max(Duration::ZERO).min(all.horizon() - Duration::MINUTE);
        let mut options = Options {
            now: Some(moment(now)),
            change_cost: dice.chance(0.15).then_some(2.0),
            ..effort(iterations, 1)
        };
        let event =
            ["order", "order", "cancellation", "delay", "delay", "breakdown", "nothing"][dice.index(7)];
        match event {
            "order" => listed.extend(
                coming.next().filter(|&id| all.ancestors(id).all(|earlier| listed.contains(&earlier))),
            ),
            "cancellation" => {
                let gone = CustomerId::new(dice.index(all.customers.len()));
                listed.retain(|&id| id != gone && !all.ancestors(id).contains(&gone));
            }
            "delay" => {
                options.done = vec![folder.path().join("done.csv")];
                std::fs::write(&options.done[0], reports(&saved, now, dice)).unwrap();
                is_delayed = true;
            }
            "breakdown" => options.without = vec![all.vehicles[dice.index(all.vehicles.len())].id.clone()],
            _ => {}
        }
        has_leftovers |= ["cancellation", "delay"].contains(&event);
        let next = solve(tables(all, &listed), Some(saved.clone()), &options, folder.path());
        let context = |fault: String| {
            let [before, after] = [&saved, &next].map(in_short);
            format!("round {round}, {event} at {}: {fault}\n{before}\n{after}", moment(now))
        };
        holds_between(&saved, &next, &options, [is_delayed, has_leftovers], folder.path())
            .map_err(context)?;
        let is_quiet =
            event == "nothing" && options.change_cost.is_none() && !is_delayed && saved.1.unserved.is_empty();
        let revision = next.1.revision.clone().unwrap();
        ensure!(
            !is_quiet || revision == Revision::default(),
            "{}",
            context(format!("{revision:?} for no reason"))
        );
        saved = next;
    }
    Ok(())
}

#[test]
fn a_day_under_any_rules_keeps_its_past_its_goods_and_its_orders() {
    for_seeds(0..many(60), |seed| {
        let features =
            [Features::Basic, Features::All, Features::RealDay, Features::Parts][seed as usize % 4];
        play(&draw(seed, 14, features).problem, seed, 200)
    });
}

#[test]
fn so_does_a_day_on_a_map() {
    let demo = Source::Demo.load(&Options::default()).unwrap().problem;
    let all = tables(&demo, &demo.customers.indices().take(24).collect());
    for_seeds(0..many(3), |seed| play(&all, seed, 200));
}
