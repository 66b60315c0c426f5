//! A map beside a problem's own tables. It measures what they lack, and draws the routes.

use std::path::Path;

use itertools::Itertools;

use super::locate::Subject;
use super::routing::{Placed, Routing, open_map, place_on_roads};
use crate::model::{
    Error, Fault, Mode, Place, Problem, Profile, Progress, RoadSettings, Route, Silent, Table,
};
use crate::roads::{Cache, Map};

/// With a warning for each place that is off the roads.
pub(super) fn lay_on_map(
    problem: &Problem,
    map: &Path,
    profiles: &[Profile],
    cache: &Cache,
    progress: &dyn Progress,
) -> Result<Placed, Error> {
    let mut places: Vec<Place> =
        problem.places().map(|place| Place { point: place.point, ..Place::default() }).collect();
    let subject = |(site, place)| Subject::new(format!("the place of {}", problem.id(site)), place);
    let (mut subjects, settings) =
        (problem.sites().zip(&mut places).map(subject).collect_vec(), RoadSettings::default());
    let network_of = |map: &mut Map, profile| map.network(profile, &settings, progress);
    let mut placed = open_map(map, cache)
        .and_then(|mut map| {
            place_on_roads(&mut subjects, &mut map, profiles, &settings, network_of, progress)
        })
        .map_err(|error| error.map(Fault::of_routing))?;
    for Subject { title, place, .. } in subjects.iter().filter(|subject| subject.place.point.is_some()) {
        placed
            .warnings
            .extend(place.not_located.iter().map(|reason| format!("{title} is not drawn: {reason}")));
    }
    Ok(placed)
}

pub(super) fn survey(map: &Path, mode: Mode, problem: &Problem) -> Result<Table, Error> {
    let Routing { network, snaps, .. } =
        &lay_on_map(problem, map, &[mode.into()], &Cache::of_user(), &Silent)?.routings[0];
    Ok(network.table(snaps))
}

impl Routing {
    /// Gives each leg the quickest way between its ends.
    pub fn draw(&self, route: &mut Route) {
        let (mut way, mut from) = (self.network.way_finder(), None);
        for stop in route.stops.iter_mut().filter(|stop| !stop.kind.is_pause()) {
            let to = self.snaps[stop.site.index()];
            stop.path = from.zip(to).and_then(|(from, to)| way(&from, &to)).unwrap_or_default().line;
            from = to.or(from);
        }
    }
}
