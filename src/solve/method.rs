//! The methods by name, and which features of a problem each can take.

use clap::ValueEnum;

use super::Start;
use crate::model::{Duration, Fault, Load, Problem};

/// The paper's heuristics keep a cost for every pair of customers.
const MOST_FOR_HEURISTICS: usize = 3000;
/// The exact methods keep a set of customers in one word.
pub(super) const MOST_FOR_EXACT: usize = 128;

/// How routes are found. `docs/methods.md` explains each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// Ruin and recreate. Takes every problem.
    #[default]
    Search,
    /// Clarke and Wright, all routes at once.
    Savings,
    /// Savings, one route at a time (Yellow).
    SavingsSequential,
    /// Savings with Gaskell's lambda score.
    SavingsLambda,
    /// Savings with Gaskell's pi score.
    SavingsPi,
    /// Savings that look one link ahead (Tillman and Cochran).
    SavingsLookahead,
    /// Seeds and point scores, one route at a time.
    Hayes,
    /// Seeds and point scores, all routes at once.
    HayesParallel,
    /// Gillett and Miller's sweep, then exchanges.
    Sweep,
    /// Exchanges of two links, on one tour with depot copies.
    TwoOpt,
    /// Exchanges of three links.
    ThreeOpt,
    /// Exchanges of as many links as keep gaining.
    LinKernighan,
    /// Exact: every route, then set partitioning.
    Partition,
    /// Exact: every route, then dynamic programming.
    Dp,
    /// Exact: a tree search with a route at each node.
    Tree,
    /// Exact: branch and bound on the tour with depot copies.
    TourExact,
    /// Exact: the search, a bound from duals, then only the routes that could improve.
    Prove,
}

impl std::fmt::Display for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// What a problem has beyond the paper's basic model, by the name that a planner knows it by.
pub(super) struct Features<'a> {
    pub problem: &'a Problem,
    pub start: &'a Start,
}

impl Features<'_> {
    fn first(options: &[(bool, &'static str)]) -> Option<&'static str> {
        options.iter().find(|(is_present, _)| *is_present).map(|&(_, name)| name)
    }

    /// What makes a route more than one round from a depot.
    pub fn long_routes(&self) -> Option<&'static str> {
        let vehicles = &self.problem.vehicles;
        Self::first(&[
            (vehicles.iter().any(|v| v.nights > 0), "nights away"),
            (vehicles.iter().any(|v| v.trips > 1), "several trips"),
        ])
    }

    pub fn several_days(&self) -> Option<&'static str> {
        (self.problem.days > 1 || self.problem.customers.iter().any(|c| c.visits.count() > 1))
            .then_some("visit days")
    }

    /// What changes which plan counts as best.
    pub fn other_goals(&self) -> Option<&'static str> {
        Self::first(&[
            (self.problem.customers.iter().any(|customer| customer.priority > 0), "priorities"),
            (self.problem.balance.is_some(), "--balance"),
            (!self.start.locked_tours.is_empty() || !self.start.locked_customers.is_empty(), "locks"),
        ])
    }

    fn shipments(&self) -> Option<&'static str> {
        self.problem.customers.iter().any(|customer| customer.from.is_some()).then_some("shipments (from)")
    }

    /// What the exact methods' paths do not follow, and a bound leaves out.
    pub fn relaxed(&self) -> Option<&'static str> {
        let customers = &self.problem.customers;
        self.shipments().or(Self::first(&[
            (
                customers.iter().flat_map(|customer| &customer.pickup).any(|&load| load > Load::ZERO),
                "pickups",
            ),
            (customers.iter().any(|customer| customer.ready > Duration::ZERO), "ready times"),
            (self.problem.vehicles.iter().any(|vehicle| vehicle.break_rule.is_some()), "breaks"),
        ]))
    }

    pub fn several_depots(&self) -> Option<&'static str> {
        self.problem
            .vehicles
            .iter()
            .any(|vehicle| vehicle.depot != self.problem.vehicles[0].depot)
            .then_some("several depots")
    }
}

impl Method {
    pub(crate) fn all() -> &'static [Self] {
        Self::value_variants()
    }

    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Partition | Self::Dp | Self::Tree | Self::TourExact | Self::Prove)
    }

    /// The first feature of a problem that this method cannot take.
    pub(crate) fn obstacle(self, problem: &Problem, start: &Start) -> Option<String> {
        use Method::*;
        let has = Features { problem, start };
        let route_count = problem.use_vehicles.map(|_| "--use-vehicles");
        let (own, most) = match self {
            Search => return None,
            Savings | SavingsSequential | SavingsLambda | SavingsPi | SavingsLookahead => {
                (route_count, MOST_FOR_HEURISTICS)
            }
            Hayes | HayesParallel | Sweep => {
                (route_count.or(has.several_days()).or(has.several_depots()), MOST_FOR_HEURISTICS)
            }
            TwoOpt | ThreeOpt | LinKernighan => {
                (has.several_days().or(has.several_depots()), MOST_FOR_HEURISTICS)
            }
            Partition | Dp | Tree | TourExact | Prove => {
                (has.several_days().or(has.relaxed()), MOST_FOR_EXACT)
            }
        };
        let feature = has.long_routes().or(has.shipments()).or(own).or(has.other_goals()).map(str::to_owned);
        feature.or_else(|| (problem.customers.len() > most).then(|| format!("more than {most} customers")))
    }

    pub(crate) fn admit(self, problem: &Problem, start: &Start) -> Result<(), Fault> {
        let Some(feature) = self.obstacle(problem, start) else { return Ok(()) };
        let savings = if Self::Savings.obstacle(problem, start).is_none() { " or savings" } else { "" };
        Err(Fault::new(
            format!("the method {self} cannot take {feature}"),
            format!("Use --method search{savings}"),
        ))
    }
}
