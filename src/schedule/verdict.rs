//! What the evaluator says of a route.

use super::label::Label;
use super::node::Node;
use super::shift::Shift;
use crate::model::{Cost, Distance, Duration, Edge, Load, Rule};

/// Sums over a route's legs and visits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub distance: Distance,
    pub driving: Duration,
    pub service: Duration,
    /// From the depot, in the first measure.
    pub demand: Load,
    pub visits: usize,
    /// Those that are pegged.
    pub lunches: usize,
}

impl Totals {
    #[inline(always)]
    pub fn add_edge(&mut self, edge: Edge, times: i64) {
        self.distance += edge.distance() * times;
        self.driving += edge.duration() * times;
    }

    #[inline(always)]
    pub fn add_node(&mut self, shift: &Shift, node: &Node, times: i64) {
        let (site, times) = (&shift.sites[node.site], times * i64::from(node.is_visit()));
        self.service += (site.service + node.setup()) * times;
        self.demand += shift.demand(node) * times;
        self.visits = self.visits.wrapping_add_signed(times as isize);
        self.lunches =
            self.lunches.wrapping_add_signed(times as isize * isize::from(node.pegs.lunch.is_some()));
    }

    #[inline]
    pub fn busy(&self) -> Duration {
        self.driving + self.service
    }
}

/// How far a route breaks the rules that the search may buy off with a penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Excess {
    /// Beyond the first capacity, over all trips.
    pub load: Load,
    /// Beyond the working time.
    pub time: Duration,
    /// Beyond the windows, as [time warp](super::Warped).
    pub warp: Duration,
}

impl Excess {
    pub const NONE: Self = Self { load: Load::ZERO, time: Duration::ZERO, warp: Duration::ZERO };
    pub const ANY: Self = Self { load: Load(i64::MAX), time: Duration::NEVER, warp: Duration::NEVER };

    /// The larger of each kind.
    pub fn max(self, other: Self) -> Self {
        Self {
            load: self.load.max(other.load),
            time: self.time.max(other.time),
            warp: self.warp.max(other.warp),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub totals: Totals,
    /// The shortest way to drive the route. Its duration is the work.
    pub span: Label,
    pub nights: u8,
    pub excess: Excess,
    /// As the objective counts it. While the rules are asked, it holds only what they add.
    pub cost: Cost,
    /// Not money, but a reason to prefer another route.
    pub surcharge: Cost,
    /// Some rule has yet to walk the route: it may cost more, or prove impossible.
    pub is_bound: bool,
    /// Set by a rule that cannot judge the route without a walk: what to report if that fails.
    pub needs_walk: Option<Rule>,
    pub unforeseen: Unforeseen,
    /// One window for each stop decides its times, so it can be measured by how much they are missed.
    pub may_warp: bool,
}

impl Verdict {
    /// For a rule that can time only a route which keeps its windows.
    #[inline(always)]
    pub(super) fn forbid_warp(&mut self) -> Judgement {
        self.may_warp = false;
        require(self.excess.warp == Duration::ZERO, Rule::Window)
    }
}

/// What the walk of a route added to its bound. In haste, a splice is guessed to add the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unforeseen {
    pub work: Duration,
    pub cost: Cost,
}

/// A rule that a route breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Breach {
    pub rule: Rule,
    /// The same stops break it in whatever order.
    pub in_any_order: bool,
}

pub(super) type Judgement = Result<(), Breach>;

#[inline(always)]
pub(super) fn require(holds: bool, rule: Rule) -> Judgement {
    if holds { Ok(()) } else { Err(Breach { rule, in_any_order: false }) }
}

#[inline(always)]
pub(super) fn require_in_any_order(holds: bool, rule: Rule) -> Judgement {
    if holds { Ok(()) } else { Err(Breach { rule, in_any_order: true }) }
}
