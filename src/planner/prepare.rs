//! Makes a problem ready for solving: locates its places, and measures the travel between them.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::Planner;
use super::locate::{Subject, check_kinds, title};
use super::needs::check_room;
use super::routing::{Placed, open_map, place_on_roads};
use super::sketch::lay_on_map;
use super::street_hours::working_hours;
use super::ways::Ways;
use crate::diagnose::outlook;
use crate::model::{
    Approached, CustomerId, Error, Fault, Ground, Instance, Legs, Mode, Problem, Profile, Progress,
    RoadSettings, Scale, Station, Traffic, Travel,
};
use crate::roads::{Atlas, Cache, Calendar, Map};
use crate::schedule::Evaluator;

/// With more sites on a map, a table of all their legs takes more time and memory than it saves.
pub(super) const MOST_TABULATED: usize = 2500;

/// What a map adds to a problem.
#[derive(Default)]
struct OnRoads {
    ways: Vec<Ways>,
    traffic: Traffic,
    atlas: Option<Arc<Atlas>>,
    importing: Duration,
}

impl Planner {
    pub fn prepare(
        problem: Problem,
        warnings: Vec<String>,
        cache: &Cache,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        check_room(&problem)?;
        let is_sparse = problem.site_count() > MOST_TABULATED;
        Self::prepare_as(is_sparse, problem, warnings, cache, progress)
    }

    /// `is_sparse` says whether legs on a map are worked out when they are asked for.
    pub(super) fn prepare_as(
        is_sparse: bool,
        mut problem: Problem,
        mut warnings: Vec<String>,
        cache: &Cache,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        // The map and the outlook are those of the whole day, whatever time it is.
        let (ground, now, table_warnings) = (problem.ground.clone(), problem.now.take(), warnings.clone());
        check_kinds(&mut subjects(&mut problem), &ground)?;
        let OnRoads { ways, traffic, atlas, importing } = match &ground {
            Ground::Roads(settings) => {
                put_on_roads(&mut problem, settings, is_sparse, &mut warnings, cache, progress)
                    .map_err(|error| error.map(Fault::of_routing))?
            }
            _ => check_depots(&problem).map(|()| OnRoads::default())?,
        };
        let mut sketches = Vec::new();
        if let Some(map) = &problem.drawn_on {
            let placed = lay_on_map(&problem, map, &profiles(&problem), cache, progress)?;
            sketches = placed.routings;
            warnings.extend(placed.warnings);
        }
        let instance = Instance::without_roads(problem).unwrap_or_else(|problem| {
            let base_of = |profile| ways.iter().position(|ways| ways.routing.profile == profile).unwrap_or(0);
            let travel = Travel {
                legs: ways
                    .iter()
                    .map(|ways| Legs::Approached(Approached::new(ways.approaches.clone())))
                    .collect(),
                of_vehicle: problem
                    .vehicles
                    .iter()
                    .map(|vehicle| (base_of(vehicle.profile), vehicle.speed_factor))
                    .collect(),
                walks: ways.iter().map(|ways| ways.walks.clone()).collect(),
                rounds_up: problem.rounds_up,
            };
            Instance { problem: *problem, travel, traffic }
        });
        instance.check_cost_range()?;
        let mut evaluator = Evaluator::new(instance);
        let outlook = outlook(&evaluator);
        evaluator.instance.problem.now = now;
        Ok(Self {
            outlook,
            evaluator,
            atlas,
            warnings,
            table_warnings,
            account: Vec::new(),
            importing,
            ways: ways.into(),
            sketches: sketches.into(),
            bounding: Default::default(),
        })
    }

    /// For another problem on the same legs.
    pub(super) fn with_instance(&self, instance: Instance) -> Self {
        Self {
            evaluator: Evaluator::new(instance),
            atlas: self.atlas.clone(),
            warnings: self.warnings.clone(),
            table_warnings: self.table_warnings.clone(),
            account: self.account.clone(),
            outlook: self.outlook.clone(),
            importing: self.importing,
            ways: self.ways.clone(),
            sketches: self.sketches.clone(),
            bounding: Default::default(),
        }
    }

    /// For a problem with the same vehicles, whose sites are some stations. `rows` are those that a customer has become.
    pub(super) fn at(
        &self,
        problem: Problem,
        stations: &[Station],
        rows: impl Fn(CustomerId) -> Vec<CustomerId>,
    ) -> Self {
        let whole = &self.evaluator.instance;
        if stations.iter().copied().eq(whole.problem.sites().map(Station::from)) {
            return self.with_instance(Instance {
                problem,
                travel: whole.travel.clone(),
                traffic: whole.traffic.clone(),
            });
        }
        let instance = whole.at(problem, stations);
        let ways =
            self.ways.iter().zip(instance.travel.legs.iter().zip(instance.travel.walks.iter())).filter_map(
                |(ways, (legs, walks))| {
                    let Legs::Approached(legs) = legs else { return None };
                    Some(ways.at(stations, legs.approaches.clone(), walks.clone(), &rows))
                },
            );
        Self { ways: ways.collect(), sketches: Arc::default(), ..self.with_instance(instance) }
    }
}

fn subjects(problem: &mut Problem) -> Vec<Subject<'_>> {
    let depots = problem
        .depots
        .iter_mut()
        .map(|depot| Subject::new(title("depot", &depot.id, &depot.name), &mut depot.place));
    let customers =
        problem.customers.iter_mut().map(|c| Subject::new(title("customer", &c.id, &c.name), &mut c.place));
    depots.chain(customers).collect()
}

fn check_depots(problem: &Problem) -> Result<(), Error> {
    let mut placed = problem.depots.iter_enumerated().filter(|&(site, _)| !problem.is_open_start(site));
    let Some((site, reason)) =
        placed.find_map(|(site, depot)| Some((site, depot.place.not_located.clone()?)))
    else {
        return Ok(());
    };
    // VROOM's file has no depots to name.
    let user = problem.vehicles.iter().find(|vehicle| vehicle.depot == site || vehicle.end == Some(site));
    let (place, remedy) = match user.filter(|_| matches!(problem.scale, Scale::Endless { .. })) {
        Some(user) => {
            let end = if user.depot == site { "start" } else { "end" };
            (format!("vehicle {}, {end}", user.id), "Correct it, or use a map that has it")
        }
        None => (format!("depot {}", problem.id(site)), "Correct its place; lat and lon are the surest"),
    };
    Err(Fault::new(reason, remedy).at(place).into())
}

pub(super) fn profiles(problem: &Problem) -> Vec<Profile> {
    let mut profiles: Vec<Profile> = Vec::new();
    problem.vehicles.iter().for_each(|vehicle| {
        profiles.extend((!profiles.contains(&vehicle.profile)).then_some(vehicle.profile))
    });
    profiles
}

fn put_on_roads(
    problem: &mut Problem,
    settings: &RoadSettings,
    is_sparse: bool,
    warnings: &mut Vec<String>,
    cache: &Cache,
    progress: &dyn Progress,
) -> Result<OnRoads, Error> {
    let profiles = profiles(problem);
    let (mut map, calendar) = (open_map(&settings.map, cache)?, Calendar::of(problem));
    let mut hours = profiles.iter().map(|&profile| working_hours(problem, profile)).collect_vec().into_iter();
    let network_of = |map: &mut Map, profile| {
        map.network_during(profile, settings, calendar, &hours.next().unwrap_or_default(), progress)
    };
    let Placed { mut routings, atlas, warnings: doubts } =
        place_on_roads(&mut subjects(problem), &mut map, &profiles, settings, network_of, progress)?;
    warnings.extend(doubts);
    check_depots(problem)?;

    routings.iter_mut().for_each(|routing| routing.move_depots_off_timed_streets(problem));
    let is_mixed = routings.len() > 1;
    let sure = routings
        .iter()
        .filter(|_| is_mixed)
        .map(|routing| routing.serves_at_all_hours(problem))
        .collect_vec();
    let (mut ways, mut shares) = (Vec::new(), Vec::new());
    for mut routing in routings {
        progress.advance("Measuring travel", ways.len() as f64 / profiles.len() as f64);
        let nearer = routing.heed_street_hours(problem, |id| sure.iter().any(|serves| serves[id]), warnings);
        routing.share_parking(problem);
        if routing.profile.mode != Mode::Bike {
            let sets =
                problem.road_sets().map(|rush| routing.shares(&mut map, settings, rush, is_sparse, progress));
            shares.push((routing.profile, sets.collect::<Result<_, _>>()?));
        }
        ways.push(routing.into_ways(problem, &nearer, is_sparse, warnings));
    }
    Ok(OnRoads { ways, traffic: Traffic::new(problem, shares), atlas, importing: map.time_importing() })
}
