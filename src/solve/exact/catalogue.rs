//! Section 3.1 A: every set of customers that one vehicle can serve, each in its best order. A dynamic
//! program over sets gives the same orders as Little's branch and bound, and shares the work.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::model::{Kind, Model, Pick};
use super::path::Path;
use super::{MEMORY_LIMIT, Set, Stopped, members};

/// With its share of the hash tables and of the routes that it becomes.
const BYTES_A_PATH: usize = 330;

/// Decides which paths are worth going on with, by a running account of its own.
pub(super) trait Sieve {
    /// The account after `path` has been reached over the link from `from`; `None` drops the path.
    fn step(&self, _kind: usize, account: f64, _from: usize, _path: &Path, _load: i64) -> Option<f64> {
        Some(account)
    }

    /// Whether a route that ends after `last` is kept.
    fn keeps(&self, _kind: usize, _account: f64, _last: usize) -> bool {
        true
    }
}

struct KeepAll;

impl Sieve for KeepAll {}

struct Step {
    path: Path,
    previous: Option<u32>,
    account: f64,
}

pub(super) fn every_route(model: &Model) -> Result<Vec<Pick>, Stopped> {
    if least_paths(model) > (MEMORY_LIMIT / BYTES_A_PATH) as f64 {
        return Err(Stopped::Memory);
    }
    routes(model, &KeepAll)
}

/// The size, known beforehand where only capacity binds: the sets that fit are counted by their loads.
fn least_paths(model: &Model) -> f64 {
    const LEVELS: usize = 512;
    let for_kind = |kind: usize| {
        let mut sets = [0.0; LEVELS + 1];
        sets[0] = 1.0;
        for customer in members(model.kinds[kind].admitted) {
            let share = model.demand(customer).0 as f64 / model.capacity(kind).0.max(1) as f64;
            let size = (share * LEVELS as f64).ceil() as usize;
            (size..=LEVELS).rev().for_each(|level| sets[level] += sets[level - size]);
        }
        sets.iter().sum::<f64>()
    };
    let is_plain = |&kind: &usize| {
        let Kind { is_timed, shift, .. } = &model.kinds[kind];
        !is_timed && shift.vehicle.max_stops.is_none() && shift.vehicle.max_distance.is_none()
    };
    (0..model.kinds.len()).filter(is_plain).filter(|_| model.problem.measures.len() <= 1).map(for_kind).sum()
}

pub(super) fn routes(model: &Model, sieve: &impl Sieve) -> Result<Vec<Pick>, Stopped> {
    let mut picks = Vec::new();
    for index in 0..model.kinds.len() {
        routes_of_kind(model, index, sieve, &mut picks)?;
    }
    Ok(picks)
}

fn routes_of_kind(
    model: &Model,
    index: usize,
    sieve: &impl Sieve,
    picks: &mut Vec<Pick>,
) -> Result<(), Stopped> {
    let (kind, capacity) = (&model.kinds[index], model.capacity(index));
    let mut steps: Vec<Step> =
        Path::starts(kind).map(|path| Step { path, previous: None, account: 0.0 }).collect();
    let mut level: FxHashMap<Set, SmallVec<[u32; 4]>> =
        [(0, (0..steps.len() as u32).collect())].into_iter().collect();
    while !level.is_empty() {
        for (count, (set, ends)) in std::mem::take(&mut level).into_iter().enumerate() {
            if count % 256 == 0 {
                model.go_on()?;
            }
            if steps.len() + picks.len() > MEMORY_LIMIT / BYTES_A_PATH {
                return Err(Stopped::Memory);
            }
            let closed = |&end: &u32| {
                let Step { path, account, .. } = steps[end as usize];
                (set != 0 && sieve.keeps(index, account, path.last.into()))
                    .then(|| Some((path.closed(kind)?, end)))?
            };
            if let Some((cost, end)) = ends.iter().filter_map(closed).min() {
                let back = std::iter::successors(Some(&steps[end as usize]), |step| {
                    Some(&steps[step.previous? as usize])
                });
                let mut order: Vec<u8> =
                    back.filter(|step| step.previous.is_some()).map(|step| step.path.last).collect();
                order.reverse();
                picks.push(Pick { kind: index, order, cost });
            }
            let load = model.demand_of(set);
            for next in members(kind.admitted & !set).filter(|&next| load + model.demand(next) <= capacity) {
                let (load, larger) = (load + model.demand(next), set | 1 << next);
                for &end in &ends {
                    let Step { path: from, account, .. } = steps[end as usize];
                    for path in from.onward(kind, next) {
                        let account = sieve.step(index, account, from.last.into(), &path, load.0);
                        if let Some(account) = account.filter(|_| model.holds(kind, larger)) {
                            offer(
                                Step { path, previous: Some(end), account },
                                level.entry(larger).or_default(),
                                &mut steps,
                                kind,
                            );
                        }
                    }
                }
            }
        }
    }
    Ok(())
}

/// Keeps a step unless one of its `rivals` is as good. A beaten one has no sequel yet, so its place is taken.
fn offer(step: Step, rivals: &mut SmallVec<[u32; 4]>, steps: &mut Vec<Step>, kind: &Kind) {
    let mut known = rivals.iter().map(|&rival| rival as usize);
    if known.clone().any(|rival| steps[rival].path.dominates(&step.path, kind)) {
        return;
    }
    match known.find(|&rival| step.path.dominates(&steps[rival].path, kind)) {
        Some(beaten) => steps[beaten] = step,
        None => {
            rivals.push(steps.len() as u32);
            steps.push(step);
        }
    }
}
