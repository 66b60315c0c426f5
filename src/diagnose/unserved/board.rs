//! Every route and idle vehicle that could take one more customer, summed up so that most positions
//! can be ruled out at a glance.

use crate::model::{
    Call, Day, DaySet, Distance, Duration, Instance, Leg, Load, Site, Tour, VehicleId, index_vec,
    last_opening, next_opening,
};
use crate::schedule::{Cargo, Scheduler};

/// A route, or an idle vehicle on a day.
pub(super) struct Host {
    pub tour: Tour,
    /// How long it may stay away before its vehicle is wanted.
    pub most_nights: u8,
    /// From the depot to the end, which is `None` if open.
    pub sites: Vec<Option<Site>>,
    /// For each site, by the customers' windows alone: the earliest it can be left and the latest it
    /// can be reached.
    pub leaves: Vec<Duration>,
    pub due: Vec<Duration>,
    /// Driving and service.
    pub busy: Duration,
    pub distance: Distance,
    /// From the depot, by measure.
    pub load: Vec<Load>,
}

pub(crate) struct Board {
    pub(super) hosts: Vec<Host>,
    pub(super) kinds: Vec<Vec<VehicleId>>,
    /// How many routes may still be added.
    pub(super) spare_routes: usize,
}

impl Board {
    pub fn empty(instance: &Instance, cargo: &Cargo) -> Self {
        Self { spare_routes: usize::MAX, ..Self::new(instance, cargo, &[], |_| false) }
    }

    pub fn new(
        instance: &Instance,
        cargo: &Cargo,
        tours: &[Tour],
        is_locked: impl Fn(&Tour) -> bool,
    ) -> Self {
        let (problem, mut scheduler) = (&instance.problem, Scheduler::default());
        let (mut starts, mut busy) = (
            index_vec![DaySet::default(); problem.vehicles.len()],
            index_vec![DaySet::default(); problem.vehicles.len()],
        );
        for tour in tours {
            let may_stay_away = problem.vehicles[tour.vehicle].nights > 0;
            let nights = may_stay_away
                .then(|| scheduler.best(instance, tour, u8::MAX))
                .flatten()
                .map_or(0, |totals| totals.nights);
            starts[tour.vehicle] = starts[tour.vehicle].with(tour.day);
            busy[tour.vehicle] =
                (0..=nights).map(|night| tour.day.after(night)).fold(busy[tour.vehicle], DaySet::with);
        }
        let most_nights = |vehicle: VehicleId, day: Day| {
            starts[vehicle].iter().find(|&next| next > day).map_or(u8::MAX, |next| next.0 - day.0 - 1)
        };
        let kinds = instance.interchangeable_vehicles();
        let idle = kinds.iter().flat_map(|kind| problem.period().map(move |day| (kind, day))).filter_map(
            |(kind, day)| {
                let free = kind.iter().copied().filter(|&vehicle| !busy[vehicle].contains(day));
                free.min_by_key(|&vehicle| u8::MAX - most_nights(vehicle, day)).map(|vehicle| Tour {
                    vehicle,
                    day,
                    calls: Vec::new(),
                })
            },
        );
        let all = tours.iter().filter(|tour| !is_locked(tour)).cloned().chain(idle);
        let hosts =
            all.map(|tour| Host::new(instance, cargo, most_nights(tour.vehicle, tour.day), tour)).collect();
        Self {
            hosts,
            kinds,
            spare_routes: problem
                .use_vehicles
                .map_or(usize::MAX, |wanted| wanted.saturating_sub(tours.len())),
        }
    }

    /// The vehicles of a kind that have a host, each once.
    pub(super) fn vehicles_among(&self, kind: &[VehicleId]) -> impl Iterator<Item = VehicleId> {
        let mut vehicles: Vec<VehicleId> = self
            .hosts
            .iter()
            .map(|host| host.tour.vehicle)
            .filter(|vehicle| kind.binary_search(vehicle).is_ok())
            .collect();
        vehicles.sort_unstable();
        vehicles.dedup();
        vehicles.into_iter()
    }
}

impl Host {
    fn new(instance: &Instance, cargo: &Cargo, most_nights: u8, tour: Tour) -> Self {
        let (problem, vehicle) = (&instance.problem, &instance.problem.vehicles[tour.vehicle]);
        let site =
            |call: &Call| Some(call.customer().map_or(vehicle.depot, |customer| problem.site_of(customer)));
        let sites: Vec<Option<Site>> = [Some(vehicle.depot)]
            .into_iter()
            .chain(tour.calls.iter().map(site))
            .chain([vehicle.end])
            .collect();
        let leg = |ends: &[Option<Site>]| {
            ends[0].zip(ends[1]).and_then(|(from, to)| instance.travel.of(tour.vehicle).leg(from, to))
        };
        let legs: Vec<Leg> = sites.windows(2).map(|ends| leg(ends).unwrap_or_default()).collect();
        let stop = |at: usize| {
            sites[at]
                .and_then(|site| problem.customer_at(site))
                .map_or((&[][..], Duration::ZERO), |c| (&c.windows, c.service))
        };
        let (mut leaves, mut due) =
            (vec![problem.scale.midnight(tour.day); sites.len()], vec![Duration::NEVER; sites.len()]);
        for at in 1..sites.len() {
            leaves[at] = next_opening(stop(at).0, leaves[at - 1] + legs[at - 1].duration) + stop(at).1;
        }
        for at in (0..legs.len()).rev() {
            due[at] = last_opening(stop(at).0, due[at + 1] - legs[at].duration - stop(at).1);
        }
        Self {
            busy: legs.iter().enumerate().map(|(at, leg)| leg.duration + stop(at).1).sum(),
            distance: legs.iter().map(|leg| leg.distance).sum(),
            load: (0..problem.measures.len())
                .map(|measure| tour.customers().map(|c| cargo.flow(c, measure).from_depot).sum())
                .collect(),
            tour,
            most_nights,
            sites,
            leaves,
            due,
        }
    }
}
