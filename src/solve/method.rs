//! The methods by name, and which features of a problem each can take.

use clap::ValueEnum;
use itertools::Itertools;

use super::task::Start;
use crate::model::{Fault, Problem};
use crate::schedule::{Evaluator, RuleId, Support};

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

/// The most demanding rule of a problem that is beyond some methods.
pub(super) fn rule_beyond(evaluator: &Evaluator, methods: Support) -> Option<&'static str> {
    let beyond = evaluator.rules().filter(|rule| rule.support() < methods);
    beyond.min_by_key(|rule| rule.support()).map(RuleId::name)
}

pub(super) fn several_days(problem: &Problem) -> Option<&'static str> {
    (problem.days > 1 || problem.customers.iter().any(|c| c.visits.count() > 1)).then_some("visit days")
}

pub(super) fn several_depots(problem: &Problem) -> Option<&'static str> {
    (!problem.vehicles.iter().map(|vehicle| vehicle.depot).all_equal()).then_some("several depots")
}

/// What changes which plan counts as best.
pub(super) fn other_goals(problem: &Problem, start: &Start) -> Option<&'static str> {
    let locks = (!start.locked_tours.is_empty() || !start.locked_customers.is_empty()).then_some("locks");
    problem.customers.iter().any(|customer| customer.priority > 0).then_some("priorities").or(locks)
}

impl Method {
    pub(crate) fn all() -> &'static [Self] {
        Self::value_variants()
    }

    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Partition | Self::Dp | Self::Tree | Self::TourExact | Self::Prove)
    }

    /// The first feature of a problem that this method cannot take.
    pub(crate) fn obstacle(self, evaluator: &Evaluator, start: &Start) -> Option<String> {
        use Method::*;
        let problem = evaluator.problem();
        let route_count = problem.use_vehicles.map(|_| "--use-vehicles");
        let one_round = several_days(problem).or(several_depots(problem));
        let own = match self {
            Search => return None,
            Savings | SavingsSequential | SavingsLambda | SavingsPi | SavingsLookahead => route_count,
            Hayes | HayesParallel | Sweep => route_count.or(one_round),
            TwoOpt | ThreeOpt | LinKernighan => one_round,
            Partition | Dp | Tree | TourExact | Prove => several_days(problem),
        };
        let (methods, most) = if self.is_exact() {
            (Support::Exact, MOST_FOR_EXACT)
        } else {
            (Support::Heuristics, MOST_FOR_HEURISTICS)
        };
        let feature =
            rule_beyond(evaluator, methods).or(own).or(other_goals(problem, start)).map(str::to_owned);
        feature.or_else(|| (problem.customers.len() > most).then(|| format!("more than {most} customers")))
    }

    pub(crate) fn admit(self, evaluator: &Evaluator, start: &Start) -> Result<(), Fault> {
        let Some(feature) = self.obstacle(evaluator, start) else { return Ok(()) };
        let savings = if Self::Savings.obstacle(evaluator, start).is_none() { " or savings" } else { "" };
        Err(Fault::new(
            format!("the method {self} cannot take {feature}"),
            format!("Use --method search{savings}"),
        ))
    }
}
