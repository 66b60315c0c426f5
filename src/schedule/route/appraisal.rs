//! The verdict on a route, as it is or with a splice.

use super::Route;
use crate::model::{Cost, Duration, Edge};
use crate::schedule::haste::Departures;
use crate::schedule::node::Node;
use crate::schedule::rule::{Candidate, Splice};
use crate::schedule::rules::{judge_demand, judge_roads, working_time};
use crate::schedule::shift::Shift;
use crate::schedule::verdict::{Breach, Excess, Judgement, Verdict};

/// The one judgement of a route, around that of the rules which are not live on every route.
#[inline(always)]
fn evaluate(
    route: &Candidate,
    verdict: &mut Verdict,
    rules: impl FnOnce(&mut Verdict) -> Judgement,
) -> Judgement {
    (verdict.nights, verdict.cost, verdict.surcharge, verdict.is_bound) = (0, Cost::ZERO, Cost::ZERO, false);
    (verdict.needs_walk, verdict.excess.warp, verdict.may_warp) = (None, Duration::ZERO, false);
    judge_demand(route, verdict)?;
    judge_roads(route, &verdict.totals)?;
    working_time::begin(route, verdict)?;
    rules(verdict)?;
    let Verdict { totals, span, nights, .. } = *verdict;
    verdict.cost += route.shift.rates.cost(totals.distance, totals.driving, span.duration, nights);
    working_time::finish(route, verdict)
}

impl Splice<'_> {
    #[inline(always)]
    fn none(nodes: &[Node]) -> Self {
        Self { after: nodes.len() - 1, resume: nodes.len(), arrive: Edge::default(), inserted: &[] }
    }
}

impl Route {
    /// Brings the verdict and the rules' memories up to date. `most_nights` is how long the vehicle can be spared.
    #[inline(always)]
    pub fn refresh(&mut self, shift: &Shift, most_nights: u8) {
        let Self { nodes, verdict, memories, .. } = self;
        if nodes.len() == 2 {
            (*verdict, self.breach) = (Verdict::default(), None);
            return;
        }
        let rules = self.rules & shift.heeded;
        let route = Candidate {
            shift,
            nodes,
            splice: Splice::none(nodes),
            rules,
            tolerance: Excess::ANY,
            most_nights,
        };
        verdict.unforeseen = Default::default();
        let judge =
            |verdict: &mut _| if rules == 0 { Ok(()) } else { memories.refresh(rules, &route, verdict) };
        self.breach = evaluate(&route, verdict, judge).err();
    }

    /// The verdict on the route with a splice. The shift may differ from its own in size and price.
    #[inline(always)]
    pub fn estimate(&self, shift: &Shift, splice: Splice, tolerance: Excess) -> Result<Verdict, Breach> {
        let mut parked;
        let mut splice = splice;
        if shift.has_setups {
            parked = Default::default();
            splice = shift.with_setups(&self.nodes, splice, &mut parked);
        }
        let Verdict { totals, unforeseen, .. } = self.verdict;
        let (mut verdict, mut rules) =
            (Verdict { totals, unforeseen, ..Verdict::default() }, self.rules | shift.rules);
        verdict.totals.add_edge(self.nodes[splice.after].onward, -1);
        verdict.totals.add_edge(splice.arrive, 1);
        for (nodes, times) in [(splice.inserted, 1), (&self.nodes[splice.after + 1..splice.resume], -1)] {
            for node in nodes {
                verdict.totals.add_node(shift, node, times);
                verdict.totals.add_edge(node.onward, times);
                rules |= shift.rules_at(node);
            }
        }
        rules &= shift.heeded;
        let route = Candidate { shift, nodes: &self.nodes, splice, rules, tolerance, most_nights: u8::MAX };
        let judge =
            |verdict: &mut _| if rules == 0 { Ok(()) } else { self.memories.judge(rules, &route, verdict) };
        evaluate(&route, &mut verdict, judge).map(|()| verdict)
    }

    /// The same, for one node after a position.
    pub fn with(
        &self,
        shift: &Shift,
        after: usize,
        node: Node,
        tolerance: Excess,
    ) -> Result<Verdict, Breach> {
        self.estimate(shift, shift.splice(self, [after, after + 1], &mut [node]), tolerance)
    }

    /// The verdict on the route as it is, which is never just a bound.
    pub fn appraise(&self, shift: &Shift, tolerance: Excess) -> Result<Verdict, Breach> {
        self.estimate(shift, Splice::none(&self.nodes), tolerance)
    }

    /// The same from only the likeliest departures, if it breaks no rule.
    pub fn appraise_in_haste(&self, shift: Shift) -> Option<Verdict> {
        let departures = &Departures::Likely { proven: Vec::new() };
        self.appraise(&Shift { departures, ..shift }, Excess::NONE).ok()
    }
}
