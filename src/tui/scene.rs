//! A plan, projected and summed up once so that each frame only has to draw it.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::orders::{Order, orders};
use super::text::widest;
use super::viewport::{Projection, Xy, bounds};
use crate::model::{LatLon, Plan, Point, Problem, Route, Site, StopKind, VehicleId};
use crate::planner::Planner;

/// A depot is left out of the first view if it would make that so many times wider.
const FAR_DEPOT: f64 = 1.5;
/// A view is wide if all the stops span so many dots or fewer.
const DOTS_OF_A_WIDE_VIEW: f64 = 600.0;

/// What the dashboard shows. Cheap to keep in the undo history.
#[derive(Clone)]
pub(crate) struct Scene {
    pub problem: Arc<Problem>,
    pub plan: Arc<Plan>,
    /// `None` until the plan's map has been read, or for good if it is not at hand.
    pub(super) planner: Option<Arc<Planner>>,
    /// Not while its addresses are being settled, before the first plan.
    pub(super) is_planned: bool,
    pub(super) projection: Projection,
    pub(super) facts: Arc<Facts>,
}

pub(super) struct Facts {
    /// The way of each route.
    pub lines: Vec<Vec<Xy>>,
    /// The same without the points that a wide view could not show, and the least grain of such a view.
    coarse: (Vec<Vec<Xy>>, f64),
    /// For each route, whether it breaks a rule.
    pub is_broken: Vec<bool>,
    /// The vehicles with no route. Of a fleet without limit, only those that are off the road.
    pub idle: Vec<VehicleId>,
    pub unsure: usize,
    /// The corners of the stops, and of the depots that are near them.
    pub extent: [Xy; 2],
    pub longest_name: usize,
    orders: OnceLock<Vec<Order>>,
}

impl Scene {
    pub(super) fn of(planner: Planner, plan: Plan) -> Self {
        Self::new(Arc::new(planner.problem().clone()), Some(Arc::new(planner)), plan)
    }

    /// A saved plan, which can be looked at but not yet changed.
    pub(super) fn unbound(problem: Problem, plan: Plan) -> Self {
        Self::new(Arc::new(problem), None, plan)
    }

    pub(super) fn with_plan(&self, plan: Plan) -> Self {
        Self::new(self.problem.clone(), self.planner.clone(), plan)
    }

    fn new(problem: Arc<Problem>, planner: Option<Arc<Planner>>, plan: Plan) -> Self {
        let projection = Projection::of(&problem);
        let broken: HashSet<_> = plan.violations.iter().map(|own| (own.vehicle.as_ref(), own.day)).collect();
        let is_broken = |route: &Route| {
            broken.contains(&(Some(&problem.vehicles[route.vehicle].id), Some(route.day.number())))
        };
        let used: HashSet<VehicleId> = plan.routes.iter().map(|route| route.vehicle).collect();
        let is_listed = |id: &VehicleId| !problem.has_unlimited_fleet || problem.vehicles[*id].is_off_road;
        let lines: Vec<Vec<Xy>> = plan.routes.iter().map(|route| projection.line(&problem, route)).collect();
        let extent @ [low, high] = extent(&problem, &projection);
        let grain = (high[0] - low[0]).max(high[1] - low[1]) / DOTS_OF_A_WIDE_VIEW;
        let facts = Facts {
            coarse: (lines.iter().map(|line| thinned(line, grain)).collect(), grain),
            lines,
            is_broken: plan.routes.iter().map(is_broken).collect(),
            idle: problem.vehicles.indices().filter(|id| !used.contains(id)).filter(is_listed).collect(),
            unsure: problem.unsure_sites().count(),
            extent,
            longest_name: widest(problem.sites().map(|site| problem.label(site))),
            orders: OnceLock::new(),
        };
        Self { facts: Arc::new(facts), problem, plan: Arc::new(plan), planner, is_planned: true, projection }
    }

    pub(super) fn orders(&self) -> &[Order] {
        self.facts.orders.get_or_init(|| orders(&self.problem, &self.plan))
    }

    /// A route's way, in enough detail for a view of some grain.
    pub(super) fn line(&self, route: usize, grain: f64) -> &[Xy] {
        if grain >= self.facts.coarse.1 { &self.facts.coarse.0[route] } else { &self.facts.lines[route] }
    }

    pub(super) fn spot(&self, site: Site) -> Option<Xy> {
        self.projection.spot(&self.problem, site)
    }

    pub(super) fn spots(&self) -> impl Iterator<Item = Xy> {
        self.problem.sites().filter_map(|site| self.spot(site))
    }

    pub(super) fn is_on_roads(&self) -> bool {
        self.problem.map().is_some()
    }

    /// Where a vehicle should be just now, if it is out.
    pub(super) fn whereabouts(&self, route: &Route) -> Option<Xy> {
        let (problem, now) = (&*self.problem, self.problem.now?);
        let next = route.stops.iter().position(|stop| stop.departure >= now);
        let next = next.filter(|_| route.stops[0].is_past() && !route.is_finished())?;
        let (stop, last) = (&route.stops[next], next.saturating_sub(1));
        let point = if stop.arrival <= now {
            route.point_of(problem, next)?
        } else {
            let left = route.stops[last].departure;
            let share = (now - left).0 as f64 / (stop.arrival - left).0.max(1) as f64;
            let is_whole_leg = !route.stops[last].kind.is_pause() && stop.kind != StopKind::Break;
            match LatLon::along(&stop.path, share).filter(|_| is_whole_leg) {
                Some(at) => Point::Earth(at),
                None => route.point_of(problem, last)?.towards(route.point_of(problem, next)?, share),
            }
        };
        Some(self.projection.flatten(point))
    }
}

fn thinned(line: &[Xy], grain: f64) -> Vec<Xy> {
    let mut kept = line.to_vec();
    kept.dedup_by(|next, last| (next[0] - last[0]).abs().max((next[1] - last[1]).abs()) < grain);
    kept.extend(line.last());
    kept
}

fn extent(problem: &Problem, projection: &Projection) -> [Xy; 2] {
    let spots =
        |sites: std::ops::Range<usize>| sites.filter_map(|site| projection.spot(problem, Site::new(site)));
    let size = |[low, high]: [Xy; 2]| (high[0] - low[0]).max(high[1] - low[1]);
    let all = bounds(spots(0..problem.site_count())).unwrap_or_default();
    let stops = bounds(spots(problem.depots.len()..problem.site_count()));
    stops.filter(|&stops| problem.customers.len() > 9 && size(all) > FAR_DEPOT * size(stops)).unwrap_or(all)
}
