//! What is on board, and the order of the stops.

use itertools::Itertools;

use super::RouteCheck;
use crate::model::{Duration, Load, Position, Rule, StopKind, loaded_at, loaded_for};

impl RouteCheck<'_> {
    /// Goods must be ready when their trip leaves, and collected before they are delivered. A stop
    /// comes after those that it follows.
    pub fn goods(&mut self) {
        let (problem, mut left_depot, mut collected) = (self.problem, Duration::ZERO, Vec::new());
        for (at, (day, stop)) in self.route.stops_by_day().enumerate() {
            match (stop.kind, problem.customer_id(stop.site)) {
                (StopKind::Start | StopKind::Reload, _) => left_depot = stop.departure,
                (StopKind::Customer, Some(index)) => {
                    let (customer, name) = (&problem.customers[index], problem.label(stop.site));
                    self.note_time(Rule::Window, customer.ready - left_depot, Some(stop), |by| {
                        format!("leaves {by} before the goods for {name} are ready")
                    });
                    let ride = customer.max_ride.and_then(|most| {
                        Some(stop.start - loaded_at(problem, &self.route.stops[..=at])? - most)
                    });
                    self.note_time(Rule::MaxRide, ride.unwrap_or_default(), Some(stop), |by| {
                        format!("has the goods for {name} on board {by} too long")
                    });
                    let round = (customer.visits.count() > 1).then_some(day);
                    let missed = customer.from.filter(|&source| !collected.contains(&(source, round)));
                    if let Some(source) = missed {
                        let source = problem.customers[source].label();
                        let what = format!("reaches {name} without having called at {source}");
                        self.note(Rule::From, None, Some(stop), &what);
                    }
                    for &earlier in customer
                        .visit_after
                        .iter()
                        .filter(|&&earlier| collected.iter().all(|&(id, _)| id != earlier))
                    {
                        let what = format!(
                            "reaches {name} without having served {} first",
                            problem.customers[earlier].label()
                        );
                        self.note(Rule::VisitAfter, None, Some(stop), &what);
                    }
                    collected.push((index, round));
                }
                _ => {}
            }
        }
    }

    pub fn positions(&mut self) {
        let (problem, stops) = (self.problem, self.route.of_kind(StopKind::Customer));
        let visits = stops.filter_map(|stop| Some((stop, problem.customer_at(stop.site)?)));
        for ((earlier, a), (later, b)) in visits.tuple_windows() {
            let (stop, which) = match b.route_position {
                _ if a.route_position <= b.route_position => continue,
                Position::First => (later, format!("{} must be first", b.label())),
                _ => (earlier, format!("{} must be last", a.label())),
            };
            let what = format!("calls at {} before {}, but {which}", a.label(), b.label());
            self.note(Rule::RoutePosition, None, Some(stop), &what);
        }
    }

    pub fn loads(&mut self, measure: usize) {
        let (problem, stops) = (self.problem, &self.route.stops);
        let sources: Vec<_> =
            stops.iter().map(|stop| stop.customer(problem)?.from).filter(Option::is_some).collect();
        let (mut load, mut for_depot, mut peak) = (Load::ZERO, Load::ZERO, Load::ZERO);
        if let Some(last) = self.route.past().last() {
            let goods = self.route.on_board(problem).filter_map(|at| stops[at].goods(problem));
            load = last.load[measure];
            for_depot = load - goods.map(|[demand, _]| demand[measure]).sum();
            if for_depot < Load::ZERO {
                let lacking = Load::ZERO - for_depot;
                let what =
                    format!("is to deliver {} more than it has on board", problem.amount(lacking, measure));
                self.note(Rule::OnBoard, Some(lacking.into()), None, &what);
            }
        }
        for (position, stop) in stops.iter().enumerate().skip(self.route.ahead().start) {
            if let Some([demand, pickup]) = stop.goods(problem) {
                load += pickup[measure] - demand[measure];
                for_depot += pickup[measure];
            } else if stop.kind == StopKind::Reload {
                load -= std::mem::take(&mut for_depot);
            }
            if stop.kind != StopKind::Customer || sources.contains(&problem.customer_id(stop.site)) {
                load += loaded_for(problem, &stops[position..], measure);
            }
            peak = peak.max(load);
        }
        let excess = self.vehicle.capacity[measure].map_or(Load::ZERO, |most| peak - most);
        if excess > Load::ZERO {
            let what = format!("carries {} too much", problem.amount(excess, measure));
            self.note(Rule::Capacity, Some(excess.into()), None, &what);
        }
    }
}
