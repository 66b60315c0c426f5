//! What a problem will take in memory and in time, reckoned before the work begins. The figures are measured, on the
//! large tables of `benches/large.py`.

use std::time::Duration;

use super::prepare::{MOST_TABULATED, profiles};
use crate::formats::{check_memory, counted};
use crate::model::{Error, Ground, Problem, TILE_BYTES_A_SITE};

/// The problem, the search's routes and the plan.
const BYTES_A_SITE: usize = 6 << 10;
/// The labels, and the drawn way.
const BYTES_A_SITE_AND_PROFILE: usize = 8 << 10;
/// Between the approaches, and laid out for the search.
const BYTES_A_ROAD_LEG: usize = 28;
const BYTES_A_GIVEN_LEG: usize = 8;

/// To read a row, and to put it on a first route and write it. On a map also to place and measure it for one profile.
const TIME_A_SITE: Duration = Duration::from_micros(20);
const TIME_A_SITE_AND_PROFILE: Duration = Duration::from_micros(400);

/// Windows, long routes and a fleet that is too small make a first plan take up to this many times as long.
const SLOWEST: u32 = 4;

/// A shorter wait is not worth a word.
const NOTICED: Duration = Duration::from_millis(800);

fn profiles_on_map(problem: &Problem) -> usize {
    if matches!(problem.ground, Ground::Roads(_)) { profiles(problem).len() } else { 0 }
}

pub(super) fn check_room(problem: &Problem) -> Result<(), Error> {
    let (sites, profiles) = (problem.site_count(), profiles_on_map(problem));
    let legs = match profiles {
        0 => problem.ground.tables().len() * sites.pow(2) * BYTES_A_GIVEN_LEG,
        _ if sites > MOST_TABULATED => profiles * sites * TILE_BYTES_A_SITE,
        _ => profiles * sites.pow(2) * BYTES_A_ROAD_LEG,
    };
    let bytes = legs + sites * (BYTES_A_SITE + profiles * BYTES_A_SITE_AND_PROFILE);
    check_memory(bytes as u64, || format!("plan {}", counted(problem.customers.len(), "customer")))
}

/// If a time limit may be too short even for a first plan.
pub(crate) fn overrun(problem: &Problem, limit: Option<Duration>) -> Option<String> {
    let limit = limit.or(problem.time_limit.map(Duration::from_secs_f64))?;
    let on_map = TIME_A_SITE_AND_PROFILE * profiles_on_map(problem) as u32
        / rayon::current_num_threads().min(4) as u32;
    let least = (TIME_A_SITE + on_map) * problem.site_count() as u32;
    (least > NOTICED && least * SLOWEST > limit).then(|| {
        format!(
            "a first plan for {} takes {} s or more, so the time limit of {} s {} be overrun. For a good plan, allow {} s",
            counted(problem.customers.len(), "customer"),
            least.as_secs_f64().ceil(),
            limit.as_secs_f64(),
            if least > limit { "will" } else { "may" },
            10 * least.as_secs_f64().ceil() as u64
        )
    })
}
