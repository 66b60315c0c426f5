//! The only judge of a route. The search, the paper's methods, slack and fixes all ask it.

use std::sync::OnceLock;

use itertools::Itertools;

use super::cargo::Cargo;
use super::haste::Departures;
use super::node::{RuleSet, SiteData};
use super::route::Route;
use super::rules::{RuleId, concerning, limiting, shared_places};
use super::shift::{BalanceTarget, Shift};
use super::verdict::{Excess, Verdict};
use crate::model::{
    CustomerId, Day, Duration, Edge, IndexVec, Instance, Load, Problem, Site, TaskTimes, Tour, VehicleId,
    Walks, Window,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prospect {
    /// With those that it is linked to or follows, it makes a route by itself.
    Alone,
    /// It does not, but may still fit: on a later trip, or by a way through other customers.
    InCompany,
    Never,
}

/// By site, the least time and the least distance out from a shift's depot, and back to its end.
pub(super) type Shortcuts = [IndexVec<Site, Edge>; 2];

/// What a stop's time depends on: the vehicle's type, and the legs that it drives if they leave a walk.
type SiteKind<Name = String> = (Option<Name>, Option<usize>);

fn site_kind(Instance { problem, travel, .. }: &Instance, vehicle: VehicleId) -> SiteKind<&String> {
    (
        problem.vehicles[vehicle].type_name.as_ref(),
        travel.walks(vehicle).map(|_| travel.of_vehicle[vehicle].0),
    )
}

#[derive(Clone)]
pub(crate) struct Evaluator {
    /// A [`Change`](crate::model::Change) may be applied to its problem: that makes no new rule live
    /// at any site.
    pub instance: Instance,
    /// Each with the vehicles that can stand in for each other.
    pub vehicle_types: Vec<Vec<VehicleId>>,
    pub cargo: Cargo,
    /// With one more, for the end of an open route.
    pub sites: IndexVec<Site, SiteData>,
    /// The same for vehicles whose type has times of its own, or whose roads leave a walk.
    sites_by_kind: Vec<(SiteKind, IndexVec<Site, SiteData>)>,
    /// Rules that are not looked at: to find out what is in the way, or since the caller keeps them itself.
    pub waived: RuleSet,
    pub departures: Departures,
    pub balance: Option<BalanceTarget>,
    pub(super) prospects: OnceLock<IndexVec<CustomerId, Prospect>>,
    pub(super) shortcuts: IndexVec<VehicleId, OnceLock<Shortcuts>>,
    /// The rules that some customer makes live.
    pub customer_rules: RuleSet,
    shortest_ride: Duration,
    /// Before this, nobody can be late.
    first_due: Duration,
}

impl Evaluator {
    pub fn new(instance: Instance) -> Self {
        let (problem, cargo) = (&instance.problem, Cargo::new(&instance.problem));
        let is_shared = shared_places(&instance);
        let describe = |site, vehicle_type, walks: Option<&Walks>| {
            problem.customer_at(site).map_or_else(SiteData::default, |customer| {
                let TaskTimes { setup, service } = customer.times(vehicle_type);
                let walks = walks.filter(|_| !customer.standing.is_past());
                let walk = walks.map_or(Duration::ZERO, |walks| walks.usual[site].alone());
                let varies = is_shared[site] || walks.is_some_and(|walks| walks.varies[site]);
                SiteData {
                    demand: cargo.at(site).first().map_or(Load::ZERO, |flow| flow.from_depot),
                    service: if varies { service } else { service + setup + walk },
                    rules: concerning(customer, cargo.at(site))
                        | (RuleId::Setup.bit() * RuleSet::from(varies)),
                }
            })
        };
        let sites_for = |vehicle_type, walks| -> IndexVec<Site, SiteData> {
            problem
                .sites()
                .map(|site| describe(site, vehicle_type, walks))
                .chain([SiteData::default()])
                .collect()
        };
        let sites = sites_for(None, None);
        let kinds = problem.vehicles.indices().map(|id| (site_kind(&instance, id), id));
        let sites_by_kind: Vec<_> = kinds
            .filter(|&(kind, _)| kind != (None, None))
            .unique_by(|&(kind, _)| kind)
            .map(|((name, legs), id)| ((name.cloned(), legs), sites_for(name, instance.travel.walks(id))))
            .collect();
        let all_sites = sites.iter().chain(sites_by_kind.iter().flat_map(|(_, sites)| sites));
        Self {
            customer_rules: all_sites.fold(0, |rules, site| rules | site.rules),
            shortest_ride: problem
                .customers
                .iter()
                .filter_map(|row| row.max_ride)
                .min()
                .unwrap_or(Duration::NEVER),
            first_due: problem
                .customers
                .iter()
                .filter(|row| row.may_be_late())
                .map(|row| problem.due(row.windows[0]))
                .min()
                .unwrap_or(Duration::NEVER),
            vehicle_types: instance.vehicle_types(),
            waived: 0,
            prospects: OnceLock::new(),
            shortcuts: problem.vehicles.iter().map(|_| OnceLock::new()).collect(),
            departures: Departures::default(),
            balance: None,
            sites,
            sites_by_kind,
            cargo,
            instance,
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.instance.problem
    }

    pub fn shift(&self, id: VehicleId, day: Day) -> Shift<'_> {
        let (problem, vehicle) = (self.problem(), &self.problem().vehicles[id]);
        // Nights away need the following days to be working days within the period.
        let is_working =
            |&nights: &u8| day.after(nights).0 < problem.days && vehicle.works_on(day.after(nights));
        let past = vehicle.duty.under_way.as_ref();
        let under_way = past.filter(|past| past.day == day);
        let (slept, driven) = under_way.map_or_else(Default::default, |past| (past.nights, past.driving));
        let nights = (1..=vehicle.nights.saturating_sub(slept)).take_while(is_working).count() as u8;
        let departure = match past {
            Some(past) if day == past.day => Window::new(past.began, past.began),
            Some(past) if day < past.day => Window::new(past.began, past.began - Duration::TICK),
            _ => problem.departure_period(vehicle, day),
        };
        let kind = site_kind(&self.instance, id);
        let own_sites = self.sites_by_kind.iter().find(|((name, legs), _)| (name.as_ref(), *legs) == kind);
        let mut shift = Shift {
            problem,
            sites: own_sites.map_or(&self.sites, |(_, sites)| sites),
            walks: self.instance.travel.walks(id),
            cargo: &self.cargo,
            id,
            vehicle,
            day,
            under_way,
            matrix: self.instance.travel.of(id),
            congestion: self.instance.traffic.met_by(vehicle.profile, departure.open),
            end: vehicle.end.unwrap_or(self.sites.last_idx()),
            rates: problem.counted_rates(id),
            capacity: vehicle.capacity.first().copied().flatten().unwrap_or(Load::UNLIMITED),
            max_work: vehicle.longest_day().filter(|_| nights == 0).unwrap_or(Duration::NEVER),
            max_driving: vehicle.max_driving.map(|most| most - driven),
            nights,
            breaks: Default::default(),
            departure,
            span: Window::new(departure.open, problem.end_of_work(vehicle, day.after(nights))),
            rules: 0,
            heeded: !self.waived,
            has_releases: RuleId::Release.is_in(self.customer_rules),
            has_setups: RuleId::Setup.is_in(self.customer_rules),
            has_tariff: problem.tariff(vehicle).is_some(),
            shortest_ride: self.shortest_ride,
            departures: &self.departures,
            hulls: None,
            balance: self.balance,
        };
        if !vehicle.breaks.is_empty() && self.waived & RuleId::BREAKS == 0 {
            shift.breaks = shift.find_breaks();
        }
        if RuleId::Traffic.is_in(self.waived) {
            shift.congestion = Default::default();
        }
        if self.shortest_ride >= shift.max_work.min(shift.span.close - shift.span.open) {
            shift.heeded &= !RuleId::Ride.bit();
        }
        if self.first_due >= shift.latest_end() {
            shift.heeded &= !RuleId::Lateness.bit();
        }
        shift.rules = limiting(&shift);
        shift
    }

    /// The first vehicle of each type, on each of its working days, with all the vehicles of the type.
    pub fn shifts(&self) -> impl Iterator<Item = (Shift<'_>, &[VehicleId])> {
        self.vehicle_types.iter().flat_map(move |vehicles| {
            let days =
                self.problem().period().filter(|&day| self.problem().vehicles[vehicles[0]].works_on(day));
            days.map(move |day| (self.shift(vehicles[0], day), &vehicles[..]))
        })
    }

    /// The rules that can bind on some route of the problem.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + Clone + use<> {
        let rules = self.shifts().fold(self.customer_rules, |rules, (shift, _)| rules | shift.rules);
        RuleId::ALL.iter().copied().filter(move |rule| rule.is_in(rules))
    }

    pub fn route(&self, tour: &Tour) -> (Shift<'_>, Route) {
        let shift = self.shift(tour.vehicle, tour.day);
        let route = Route::through(&shift, tour.calls.iter().map(|&call| shift.node(call)));
        (shift, route)
    }

    pub fn is_clocked(&self, tour: &Tour) -> bool {
        let (shift, route) = self.route(tour);
        route.is_clocked(&shift)
    }

    /// `None` unless a tour keeps every rule that concerns it alone.
    pub fn judge(&self, tour: &Tour) -> Option<Verdict> {
        let (shift, route) = self.route(tour);
        route.appraise(&shift, Excess::NONE).ok()
    }

    /// The same from only the likeliest departures, so a sound tour may be refused, or seem dearer than it is.
    pub fn judge_in_haste(&self, tour: &Tour) -> Option<Verdict> {
        let (shift, route) = self.route(tour);
        route.appraise_in_haste(shift)
    }
}
