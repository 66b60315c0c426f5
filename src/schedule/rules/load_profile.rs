//! Capacity where the load can rise along the route: at a pickup, a shipment or a reload.

use crate::model::{Customer, Load, Rule};
use crate::schedule::Excess;
use crate::schedule::prelude::*;

pub(super) struct LoadProfile;

#[derive(Default)]
pub(crate) struct Peaks {
    /// By measure, then by node: the most on board on the node's trip up to leaving it, and from then on.
    around: Vec<[Load; 2]>,
    /// In the first measure: what is on board on leaving each node, and the overload of all trips.
    pub loads: Vec<Load>,
    overload: Load,
}

impl Memory for Peaks {
    fn forget(&mut self, _: usize, _: usize) {
        self.around.clear();
        self.loads.clear();
    }

    fn refresh(&mut self, shift: &Shift, nodes: &[Node]) {
        self.forget(0, 0);
        self.overload = Load::ZERO;
        for measure in 0..shift.vehicle.capacity.len() {
            let (first, mut peak) = (self.around.len(), Load::ZERO);
            shift.cargo.on_board(nodes, measure, |node, load| {
                peak = if node.is_visit() { peak.max(load) } else { load };
                self.around.push([peak, load]);
            });
            self.loads.extend(self.around.iter().take_while(|_| measure == 0).map(|&[_, load]| load));
            for ([before, after], next) in self.around[first..].iter_mut().zip(&nodes[1..]).rev() {
                if next.is_visit() {
                    *after = peak.max(*after);
                } else if measure == 0 {
                    self.overload += shift.overload(*before);
                }
                peak = *after;
            }
        }
    }

    fn copy(&mut self, other: &Self) {
        self.around.clone_from(&other.around);
        self.loads.clone_from(&other.loads);
        self.overload = other.overload;
    }
}

impl Peaks {
    #[inline(always)]
    pub fn overload_with(&self, shift: &Shift, visit: &Node) -> Option<impl Fn(usize) -> Load> {
        let flow = (!self.loads.is_empty()).then(|| shift.cargo.flow(visit, 0)).filter(is_direct)?;
        Some(move |after: usize| self.overload_at(shift, self.around[after], flow, 0, shift.capacity))
    }

    /// With a direct visit between two peaks.
    #[inline(always)]
    fn overload_at(
        &self,
        shift: &Shift,
        [before, after]: [Load; 2],
        flow: Flow,
        measure: usize,
        capacity: Load,
    ) -> Load {
        let has_others = measure == 0 && shift.vehicle.trips > 1;
        let others = (self.overload - shift.overload(before.max(after))) * has_others.into();
        let peak = (before + flow.from_depot).max(after + flow.to_depot);
        others + (peak - capacity).max(Load::ZERO)
    }
}

/// By how much the trips are overloaded in one measure, in all.
fn walk(route: &Candidate, measure: usize, capacity: Load) -> Load {
    // `load` and `peak` leave out what the trip takes from the depot, which is known only at its end.
    let [mut overload, mut load, mut peak, mut out, mut back] = [Load::ZERO; 5];
    route.iter().for_each(|node| {
        let flow = route.shift.cargo.flow(node, measure);
        (load, out, back) = (load + flow.change, out + flow.from_depot, back + flow.to_depot);
        peak = peak.max(load);
        if !node.is_visit() {
            overload += (peak + out - capacity).max(Load::ZERO);
            load += out - back;
            (peak, out, back) = (load, Load::ZERO, Load::ZERO);
        }
    });
    overload
}

/// Whether a visit changes the load only between itself and the depot.
fn is_direct(flow: &Flow) -> bool {
    flow.from_depot + flow.change == flow.to_depot
}

impl RouteRule for LoadProfile {
    type Memory = Peaks;
    const NAME: &str = "pickups";

    fn concerns(_: &Customer, flows: &[Flow]) -> bool {
        flows.iter().any(|flow| flow.to_depot > Load::ZERO || !is_direct(flow))
    }

    fn limits(shift: &Shift) -> bool {
        shift.vehicle.trips > 1
    }

    fn judge(known: &Peaks, route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let shift = route.shift;
        for (measure, capacity) in shift.vehicle.capacity.iter().enumerate() {
            let Some(capacity) = *capacity else { continue };
            let peaks = known.around.get(measure * (route.nodes.len() - 1) + route.splice.after);
            let overload = match (route.splice.inserted, peaks) {
                ([node], Some(&peaks)) if node.is_visit() && is_direct(&shift.cargo.flow(node, measure)) => {
                    known.overload_at(shift, peaks, shift.cargo.flow(node, measure), measure, capacity)
                }
                ([], _) if measure == 0 && !known.loads.is_empty() && route.tolerance == Excess::ANY => {
                    known.overload
                }
                _ => walk(route, measure, capacity),
            };
            let tolerance = if measure == 0 { route.tolerance.load } else { Load::ZERO };
            require(overload <= tolerance, Rule::Capacity)?;
            verdict.excess.load = verdict.excess.load.max(overload);
        }
        Ok(())
    }
}
