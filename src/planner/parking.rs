//! Where the vehicles of one profile stand for each customer, and which ways they may face.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::routing::Routing;
use super::street_hours::listed;
use super::ways::Ways;
use crate::model::{Approach, Approaches, Cells, Mode, Problem, Site, StopSide, Walk, Walks};
use crate::roads::Snap;

/// Metres. A door that is further than the first from the road shares a neighbour's parking place, if that adds
/// less than the second to its walk.
const LONG_WALK: f64 = 30.0;
const SHARING_ADDS: f64 = 15.0;
/// Neighbours' parking places are looked for in squares of this size.
const SQUARE_METRES: f64 = 150.0;
/// Unless the planner asks for the kerb side, a driver crosses the road rather than drive this much longer.
const WORTH_CROSSING_SECONDS: f64 = 600.0;
/// Only a knot of turn bans gives a stop more.
const MOST_HEADINGS: usize = 8;

impl Routing {
    /// A depot has a yard, and no walk.
    pub fn walk(&self, problem: &Problem, site: Site, snap: Option<Snap>) -> Walk {
        let door = problem.customer_at(site).and_then(|customer| customer.place.lat_lon());
        snap.map(|snap| Walk::new(snap.at, door.unwrap_or(snap.at))).unwrap_or_default()
    }

    /// The earlier row keeps its place, so that an order added at the end moves nobody.
    pub fn share_parking(&mut self, problem: &Problem) {
        let mut taken: HashMap<[i32; 2], Vec<Snap>> = HashMap::new();
        for (id, customer) in problem.customers.iter_enumerated() {
            let own = &mut self.snaps[problem.site_of(id).index()];
            let Some((snap, door)) =
                own.zip(customer.place.lat_lon()).filter(|(snap, _)| snap.metres > LONG_WALK)
            else {
                continue;
            };
            let [east, north] = snap.at.square(SQUARE_METRES);
            let near = iproduct!(east - 1..=east + 1, north - 1..=north + 1)
                .filter_map(|(east, north)| taken.get(&[east, north]));
            let shared = near
                .flatten()
                .map(|&other| (door.metres_to(other.at), other))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            match shared.filter(|&(metres, _)| metres < snap.metres + SHARING_ADDS) {
                Some((_, other)) => *own = Some(other),
                None => taken.entry([east, north]).or_default().push(snap),
            }
        }
    }

    /// Lists every approach, and measures the legs between them. `nearer` has the places that hold only at some hours.
    pub fn into_ways(
        self,
        problem: &Problem,
        nearer: &[Option<Snap>],
        is_sparse: bool,
        warnings: &mut Vec<String>,
    ) -> Ways {
        let [usual, timed] = [&self.snaps[..], nearer].map(|snaps| self.headings(problem, snaps));
        let (mut approaches, mut snaps, mut across) = (Vec::new(), Vec::new(), Vec::new());
        for (site, usual, timed) in itertools::izip!(problem.sites(), usual, timed) {
            let side = |snap: &Snap| self.network.side_of(problem.place(site).lat_lon()?, snap);
            let asks =
                problem.customer_at(site).is_some_and(|customer| customer.stop_side == Some(StopSide::Kerb));
            if asks
                && self.profile.mode != Mode::Bike
                && usual
                    .iter()
                    .any(|snap| side(snap).is_some_and(|side| side != self.network.kerb_side(snap)))
            {
                across.extend(problem.customer_id(site));
            }
            let usual = usual.into_iter().map(Some).pad_using(1, |_| None).map(|snap| (snap, false));
            let own = usual.chain(timed.into_iter().map(|snap| (Some(snap), true))).collect_vec();
            let approach = |&(snap, is_timed): &(Option<Snap>, bool)| Approach {
                walk: self.walk(problem, site, snap),
                side: snap.as_ref().and_then(side),
                is_timed,
            };
            approaches.push(own.iter().map(approach).collect_vec());
            snaps.push(own.into_iter().map(|(snap, _)| snap).collect_vec());
        }
        if !across.is_empty() {
            let (mode, who) = (self.profile.mode, listed(problem, &across));
            warnings.push(format!(
                "stop_side is kerb, but a {mode} can come only with the door on the other side at {who}"
            ));
        }
        let walks = Walks::new(approaches.iter().map(|own| own[0].walk).collect(), |site| {
            nearer[site.index()].is_some()
        });
        let all = snaps.concat();
        let cells = if is_sparse {
            Cells::Lookup(self.network.lookup(&all))
        } else {
            let mut cells = bytemuck::zeroed_vec(all.len().pow(2));
            self.network.fill_table(&all, &mut cells);
            Cells::Table(all.len(), Arc::new(cells))
        };
        let approaches = Approaches::new(
            approaches,
            problem.depots.indices().find(|&site| problem.is_open_start(site)),
            cells,
        );
        Ways::new(self, Arc::new(approaches), Arc::new(walks), snaps.into())
    }

    /// For each site, the headings that need no more restricted streets than the best does, and that keep the kerb rule.
    fn headings(&self, problem: &Problem, snaps: &[Option<Snap>]) -> Vec<Vec<Snap>> {
        let network = &self.network;
        let all = snaps
            .iter()
            .map(|snap| snap.iter().flat_map(|snap| network.headings(snap)).collect_vec())
            .collect_vec();
        let mut trips = network.round_trips(&self.depots(problem), &all.concat()).into_iter();
        let choose = |(site, snap, headings): (Site, &Option<Snap>, Vec<Snap>)| {
            let mut own = headings.into_iter().zip(&mut trips).collect_vec();
            let (Some(snap), Some(customer), Some(best)) =
                (snap, problem.customer_at(site), own.iter().map(|&(_, trip)| trip).min())
            else {
                return snap.iter().copied().collect();
            };
            if network.turns_freely(snap) {
                return vec![*snap];
            }
            own.retain(|(_, trip)| trip.is_as_free_as(best));
            let patience = match customer.stop_side {
                _ if self.profile.mode == Mode::Bike => None,
                Some(StopSide::Kerb) => Some(f64::INFINITY),
                None if network.is_on_main_road(snap) => Some(WORTH_CROSSING_SECONDS),
                Some(StopSide::Any) | None => None,
            };
            let at_kerb = own.iter().filter(|(heading, trip)| {
                patience.is_some_and(|most| trip.seconds() - best.seconds() <= most)
                    && customer.place.lat_lon().and_then(|door| network.side_of(door, heading))
                        == Some(network.kerb_side(snap))
            });
            let kept = Some(at_kerb.collect_vec()).filter(|kept| !kept.is_empty());
            kept.unwrap_or_else(|| own.iter().collect())
                .into_iter()
                .map(|&(heading, _)| heading)
                .take(MOST_HEADINGS)
                .collect()
        };
        itertools::izip!(problem.sites(), snaps, all).map(choose).collect()
    }
}
