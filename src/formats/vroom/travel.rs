//! Where a VROOM problem's legs come from: its own matrices, and a map for what they lack.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::matrices::{Grid, Matrices};
use super::reading::Reading;
use super::vehicles::USUAL_RATE;
use crate::formats::{StandIns, check_memory};
use crate::model::{
    Cost, Distance, Duration, Error, Fare, Fault, Ground, LatLon, Leg, Mode, Point, Problem, RoadSettings,
    Site, Table, Tariff, Vehicle,
};

const GIVE_A_MAP: &str = "Give --map with an .osm.pbf extract, or for the vroom command, set MILKRUN_MAP";

/// Routing servers name their profiles freely, as in `driving-hgv` or `car_night`.
fn mode_of(profile: &str) -> Result<Mode, Fault> {
    let names = [
        (Mode::Truck, &["truck", "hgv", "lorry"][..]),
        (Mode::Bike, &["bike", "bicycle", "cycling", "cargobike", "ebike"]),
        (Mode::Van, &["van"]),
        (Mode::Car, &["car", "auto", "driving", "taxi", "motorcycle"]),
    ];
    let name = profile.to_lowercase();
    let is_named = |word: &&str| name.split(|c: char| !c.is_alphabetic()).contains(word);
    names.into_iter().find_map(|(mode, words)| words.iter().any(is_named).then_some(mode)).ok_or_else(|| {
        let remedy = "Put car, van, truck or bike in its name, or give it a matrix";
        Fault::new(format!("milkrun has no roads for the profile \"{profile}\""), remedy).of_routing()
    })
}

pub(super) fn read(
    mut matrices: BTreeMap<String, Matrices>,
    reading: &mut Reading,
    stand_ins: &StandIns,
) -> Result<(), Error> {
    let off_earth = put_on_earth(&mut reading.problem);
    let map_for = |why: String| match (&off_earth, &stand_ins.map) {
        (Some(who), _) => Err(Fault::new(
            format!("{why}, and {who} has no [lon, lat] to route from"),
            "Add one or the other",
        )),
        (None, None) => Err(Fault::new(why, GIVE_A_MAP).of_routing()),
        (None, Some(_)) => Ok(()),
    };
    let Reading { problem, profiles, warnings, .. } = reading;
    if matrices.is_empty() {
        map_for(format!("the profile \"{}\" has no matrix", profiles[0]))?;
        problem.places_mut().for_each(|place| place.matrix_index = None);
        for (vehicle, profile) in problem.vehicles.iter_mut().zip(&*profiles) {
            vehicle.profile = mode_of(profile)?.into();
        }
        problem.ground = Ground::Roads(RoadSettings::default());
        return Ok(());
    }
    if let Some(site) = located(problem).find(|&site| problem.place(site).matrix_index.is_none()) {
        let problem =
            format!("with a matrix every place needs its index, and {} has none", title(problem, site));
        return Err(Fault::new(problem, "Add location_index, start_index or end_index").into());
    }
    let survey = stand_ins.map.as_deref().zip(stand_ins.survey).filter(|_| off_earth.is_none());
    let (sites, count) =
        (problem.site_count(), profiles.iter().unique().count() + usize::from(survey.is_some()));
    check_memory(Table::bytes(sites) * count as u64, || format!("lay out the legs between {sites} places"))?;
    let mut tables = Vec::new();
    for name in profiles.iter().unique() {
        let own = matrices.remove(name).unwrap_or_default();
        let fleet = problem.vehicles.iter_mut().zip(&*profiles).filter(|(_, profile)| *profile == name);
        let mut fleet = fleet.map(|(vehicle, _)| vehicle).collect_vec();
        if own.durations.is_none() {
            map_for(format!("the profile \"{name}\" has no \"durations\""))?;
        } else if own.distances.is_none()
            && own.costs.is_none()
            && fleet.iter().any(|own| own.rates.per_distance > Cost::ZERO)
        {
            map_for(format!("the profile \"{name}\" has no \"distances\" for per_km"))?;
        }
        if survey.is_some() && own.durations.is_some() && mode_of(name).is_err() {
            warnings.push(format!(
                "the map has no roads for the profile \"{name}\", so it gives it those of a car"
            ));
        }
        let survey = survey.filter(|_| own.durations.is_none() || own.distances.is_none());
        let mode = if own.durations.is_none() { mode_of(name)? } else { mode_of(name).unwrap_or(Mode::Car) };
        if own.distances.is_none() && survey.is_none() && fleet.iter().any(|own| own.max_distance.is_some()) {
            warnings.push(format!(
                "max_distance is not used for the profile \"{name}\", which has no \"distances\". A map can give them, as with -g"
            ));
        }
        for vehicle in &mut fleet {
            (vehicle.table, vehicle.profile) = (tables.len(), mode.into());
            own.costs.iter().try_for_each(|_| pay_by_matrix(vehicle, warnings))?;
        }
        let routed = survey.map(|(map, survey)| survey(map, mode, problem)).transpose()?;
        let (table, tariff) = Sources { problem, own, routed }.legs()?;
        tables.push(table);
        problem.tariffs.push(tariff);
    }
    if problem.tariffs.iter().all(Option::is_none) {
        problem.tariffs.clear();
    }
    problem.ground = if tables.len() == 1 { Ground::Table(tables.remove(0)) } else { Ground::Tables(tables) };
    Ok(())
}

fn located(problem: &Problem) -> impl Iterator<Item = Site> + Clone {
    problem.sites().filter(|&site| !problem.is_open_start(site))
}

fn title(problem: &Problem, site: Site) -> String {
    let user = problem.vehicles.iter().find(|vehicle| vehicle.depot == site || vehicle.end == Some(site));
    user.map_or_else(|| format!("task {}", problem.id(site)), |vehicle| format!("vehicle {}", vehicle.id))
}

/// Beside a matrix, coordinates may be of any kind. Names a place that has no longitude and latitude, if there is one.
fn put_on_earth(problem: &mut Problem) -> Option<String> {
    let on_earth = |point: Point| LatLon::checked(point.xy()[1], point.xy()[0]);
    let stray = located(problem).find(|&site| problem.place(site).point.and_then(on_earth).is_none());
    if problem.places().filter_map(|place| place.point).all(|point| on_earth(point).is_some()) {
        problem.places_mut().for_each(|place| place.point = place.point.and_then(on_earth).map(Point::Earth));
    }
    stray.map(|site| title(problem, site))
}

fn pay_by_matrix(vehicle: &mut Vehicle, warnings: &mut Vec<String>) -> Result<(), Fault> {
    if vehicle.rates.per_driving != USUAL_RATE {
        let fault = Fault::new(
            "per_hour and a matrix of \"costs\" both give the price of a leg",
            "Keep one or the other",
        );
        return Err(fault.at(format!("vehicle {}", vehicle.id)));
    }
    let unused = "per_km is not used where there is a matrix of \"costs\"".to_owned();
    if vehicle.rates.per_distance > Cost::ZERO && !warnings.contains(&unused) {
        warnings.push(unused);
    }
    (vehicle.rates.per_distance, vehicle.rates.per_driving) = (Cost::ONE, Cost::ZERO);
    Ok(())
}

/// What is known of one profile's legs. The file's own figures come first.
struct Sources<'a> {
    problem: &'a Problem,
    own: Matrices,
    /// By site.
    routed: Option<Table>,
}

impl Sources<'_> {
    fn legs(&self) -> Result<(Table, Option<Tariff>), Fault> {
        let (problem, Matrices { durations, distances, costs }) = (self.problem, &self.own);
        self.check_routed_distances()?;
        let indices = problem.places().map(|place| place.matrix_index).collect_vec();
        // The time, the length and the price.
        let figures = |from: usize, to: usize| {
            let Some((row, column)) = indices[from].zip(indices[to]) else { return Some([0; 3]) };
            let given = |grid: &Option<Grid>| grid.as_ref().map(|grid| grid.get(row, column));
            let routed = || self.routed.as_ref().map_or(Some(Leg::default()), |table| table.leg(from, to));
            let duration = given(durations).or_else(|| Some(routed()?.duration.0))?;
            let distance = given(distances).or_else(|| Some(routed()?.distance.0))?;
            (distance <= Table::LONGEST_LEG).then_some([duration, distance, given(costs).unwrap_or(distance)])
        };
        let table = Table::from_fn(indices.len(), |from, to| {
            let [duration, _, price] = if from == to { [0; 3] } else { figures(from, to)? };
            Some(Leg { duration: Duration(duration), distance: Distance(price) })
        });
        let tariff = costs.as_ref().map(|_| {
            let mut site_at = vec![None; indices.iter().flatten().max().map_or(0, |last| last + 1)];
            indices
                .iter()
                .enumerate()
                .for_each(|(site, index)| index.iter().for_each(|&index| site_at[index] = Some(site)));
            Tariff::from_fn(site_at.len(), |row, column| {
                let figures = site_at[row].zip(site_at[column]).and_then(|(from, to)| figures(from, to));
                let [_, distance, price] = figures.unwrap_or_default().map(Distance);
                Fare { price, distance }
            })
        });
        Ok((table, tariff))
    }

    /// Where the file has a time for a leg, the lack of a way on the map must not shut it.
    fn check_routed_distances(&self) -> Result<(), Fault> {
        let Some(table) = self.routed.as_ref().filter(|_| self.own.durations.is_some()) else {
            return Ok(());
        };
        let sites = located(self.problem);
        let lacking = sites
            .clone()
            .cartesian_product(sites)
            .find(|(from, to)| table.leg(from.index(), to.index()).is_none());
        lacking.map_or(Ok(()), |(from, to)| {
            let [from, to] = [from, to].map(|site| title(self.problem, site));
            let problem = format!("the map has no way from {from} to {to}, to take the distance from");
            Err(Fault::new(problem, "Use a map that has both, or give \"distances\"").of_routing())
        })
    }
}
