//! The stops of a route before it has clock times, and what is known of each site.

use super::pegs::Pegs;
use crate::model::{Day, Duration, Edge, Load, Shares, Site, StopKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub site: Site,
    /// Never a pause: those are placed when the route is timed.
    pub kind: StopKind,
    /// The day that a visit counts for.
    pub day: Day,
    /// The seconds of setup and walking that it owes at a shared place, which depend on the node before it.
    pub setup: u16,
    pub pegs: Pegs,
    pub shares: Shares,
    /// The leg to the next node.
    pub onward: Edge,
}

impl Node {
    #[inline]
    pub fn visit(site: Site, day: Day) -> Self {
        Self {
            site,
            kind: StopKind::Customer,
            day,
            setup: 0,
            pegs: Pegs::default(),
            shares: Shares::ALL,
            onward: Edge::default(),
        }
    }

    #[inline(always)]
    pub fn setup(&self) -> Duration {
        Duration(self.setup.into())
    }

    #[inline]
    pub fn owing(self, setup: Duration) -> Self {
        Self { setup: setup.0.try_into().unwrap_or(u16::MAX), ..self }
    }

    #[inline]
    pub fn is_visit(&self) -> bool {
        self.kind == StopKind::Customer
    }
}

/// A bit for each rule.
pub(crate) type RuleSet = u32;

/// What the innermost loops need to know of a site. A depot has nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SiteData {
    /// From the depot, in the first measure.
    pub demand: Load,
    /// With the setup and the walk, if nothing else is at the same place.
    pub service: Duration,
    /// The rules that are live on any route that calls here.
    pub rules: RuleSet,
}
