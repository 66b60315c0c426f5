//! One vehicle on one day: all that a rule needs to know, beside the route itself.

use super::breaks::Breaks;
use super::cargo::Cargo;
use super::haste::Departures;
use super::hulls::Hulls;
use super::label::Label;
use super::node::{Node, RuleSet, SiteData};
use super::rules::RuleId;
use super::verdict::Totals;
use crate::model::{
    Balance, Call, Congestion, Cost, Customer, Day, Duration, Edge, IndexSlice, Load, Matrix, Problem, Rates,
    Scale, Shares, Site, StopKind, UnderWay, Vehicle, VehicleId, Walks, Window,
};

/// Where nothing decides the departure, nobody wants to be sent out at midnight.
const USUAL_DEPARTURE: Duration = Duration(8 * 3600);

#[derive(Clone)]
pub(crate) struct Shift<'a> {
    pub problem: &'a Problem,
    pub sites: &'a IndexSlice<Site, [SiteData]>,
    pub cargo: &'a Cargo,
    pub id: VehicleId,
    pub vehicle: &'a Vehicle,
    pub day: Day,
    pub under_way: Option<&'a UnderWay>,
    pub matrix: Matrix<'a>,
    pub walks: Option<&'a Walks>,
    pub congestion: Congestion<'a>,
    /// One past the last site, if the route ends at its last customer.
    pub end: Site,
    /// As the objective counts them.
    pub rates: Rates,
    /// In the first measure.
    pub capacity: Load,
    /// With overtime, and over the whole route, so with nights away there is no limit.
    pub max_work: Duration,
    /// These two are what is left of the vehicle's own.
    pub max_driving: Option<Duration>,
    pub nights: u8,
    pub breaks: Breaks,
    pub departure: Window,
    /// The time within which its route lies.
    pub span: Window,
    /// The rules that are live on any route of this shift, and those that are looked at at all.
    pub rules: RuleSet,
    pub heeded: RuleSet,
    pub has_releases: bool,
    pub has_setups: bool,
    pub has_tariff: bool,
    /// The least `max_ride` of all.
    pub shortest_ride: Duration,
    pub departures: &'a Departures,
    pub hulls: Option<Hulls>,
    pub balance: Option<BalanceTarget>,
}

/// What `--balance` aims at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BalanceTarget {
    pub measure: Balance,
    pub share: f64,
    /// The surcharge on a route that does twice its share.
    pub weight: f64,
}

impl<'a> Shift<'a> {
    #[inline(always)]
    pub fn edge(&self, from: Site, to: Site) -> Edge {
        if to.index() == self.sites.len() - 1 { Edge::default() } else { self.matrix.edge(from, to) }
    }

    /// The two legs from one site to another by way of some more, [for ranking](Matrix::guess).
    #[inline(always)]
    pub fn guess_detour(&self, from: Site, [first, last]: [Site; 2], to: Site) -> [Edge; 2] {
        let is_open_end = to.index() == self.sites.len() - 1;
        [
            self.matrix.guess(first, from, true),
            if is_open_end { Edge::default() } else { self.matrix.guess(last, to, false) },
        ]
    }

    /// What a leg costs, counting the driver's time on it.
    #[inline(always)]
    pub fn price(&self, edge: Edge) -> Cost {
        let per_second = self.rates.per_driving + self.rates.per_work;
        let price =
            |leg: crate::model::Leg| self.rates.per_distance * leg.distance.0 + per_second * leg.duration.0;
        edge.leg().map_or(Cost::OUT_OF_REACH, price)
    }

    /// What a node takes from the depot, in the first measure.
    #[inline(always)]
    pub fn demand(&self, node: &Node) -> Load {
        if node.shares == Shares::ALL {
            self.sites[node.site].demand
        } else {
            self.cargo.flow(node, 0).from_depot
        }
    }

    /// How long a visit or a reload takes.
    #[inline(always)]
    pub fn takes(&self, node: &Node) -> Duration {
        if node.kind == StopKind::Reload {
            self.vehicle.reload
        } else {
            self.sites[node.site].service + node.setup()
        }
    }

    /// The cost of a route that never waits: a lower bound on its true cost.
    #[inline(always)]
    pub fn least_cost(&self, totals: &Totals) -> Cost {
        self.rates.cost(totals.distance, totals.driving, totals.busy(), 0)
    }

    /// When its last day's work must be over, by the clock and by the working time.
    pub fn latest_end(&self) -> Duration {
        self.span.close.min(self.departure.close + self.max_work)
    }

    /// With no traffic and no breaks.
    pub fn unhindered(self) -> Self {
        Self { congestion: Default::default(), breaks: Default::default(), ..self }
            .without(RuleId::BREAKS | RuleId::Traffic.bit())
    }

    pub fn without(self, rules: RuleSet) -> Self {
        Self { heeded: self.heeded & !rules, ..self }
    }

    /// Panics for a depot.
    #[inline]
    pub fn customer(&self, site: Site) -> &'a Customer {
        &self.problem.customers[site.index() - self.problem.depots.len()]
    }

    /// Whether its route can make a visit on a day.
    #[inline]
    pub fn covers(&self, day: Day) -> bool {
        (self.day..=self.day.after(self.nights)).contains(&day)
    }

    /// When a vehicle with no departure period of its own would like to leave.
    pub fn usual_departure(&self, day: Day) -> Option<Duration> {
        let is_free = self.problem.scale == Scale::Clock && self.vehicle.depart.is_none();
        is_free.then(|| self.problem.scale.midnight(day) + USUAL_DEPARTURE)
    }

    /// The best moment to begin a working day, of those that keep it shortest.
    pub fn leaves(&self, day: Day, work: Label) -> Duration {
        self.usual_departure(day).unwrap_or_default().min(work.latest).max(work.earliest)
    }

    /// Its start, a reload, or its end.
    #[inline]
    pub fn depot(&self, kind: StopKind) -> Node {
        let site = match (kind, self.under_way) {
            (StopKind::End, _) => self.end,
            (StopKind::Start, Some(past)) => past.start,
            _ => self.vehicle.depot,
        };
        Node { kind, ..Node::visit(site, self.day) }
    }

    pub fn node(&self, call: Call) -> Node {
        let Call::Visit { customer, day, shares } = call else { return self.depot(StopKind::Reload) };
        let possible = self.problem.customers[customer].visits.possible_days(self.problem.days);
        let first_possible = || possible.iter().find(|&day| self.covers(day));
        Node {
            shares,
            ..Node::visit(self.problem.site_of(customer), day.or_else(first_possible).unwrap_or(self.day))
        }
    }

    pub fn call(&self, node: &Node) -> Call {
        self.problem.customer_id(node.site).map_or(Call::Reload, |customer| Call::Visit {
            customer,
            day: (self.problem.customers[customer].visits.count() > 1).then_some(node.day),
            shares: node.shares,
        })
    }
}
