//! One kind of vehicle's links at their reduced costs, with load and time as plain resources. Waiting
//! is free here and working time is only roughly limited, so every real route is in it at no more than
//! its true reduced cost.

use itertools::Itertools;

use crate::model::{Duration, Window, next_opening};
use crate::solve::exact::master::{Cut, Master};

/// How many customers, itself among them, each one remembers having been to.
pub(super) const MEMORY: usize = 8;

#[derive(Clone)]
pub(super) struct Network {
    /// By origin and destination, depot last. `None` where there is no link.
    pub links: Vec<Vec<Option<Link>>>,
    /// Every customer weighs something, so that no path can go round for ever.
    pub weights: Vec<i64>,
    pub capacity: i64,
    /// When each customer can be reached, and last the depot. Empty if time binds nothing.
    pub windows: Vec<Vec<Window>>,
    pub departure: Duration,
    /// Whether its times are times of day, and not only the time since leaving.
    pub is_clocked: bool,
    /// For each customer, the nearest ones: a path cannot come back to one of those without leaving them.
    pub remembered: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub reduced_cost: f64,
    /// The service at the origin, and the drive.
    pub takes: Duration,
}

impl Network {
    pub fn new(master: &Master, index: usize) -> Self {
        let (model, kind, depot) = (master.model, &master.model.kinds[index], master.model.size);
        let cuts = master.binding_cuts().collect_vec();
        let opening = model.route_value(kind.shift.rates.fixed) as f64 / master.unit
            - master.duals[master.kind_row(index)]
            - master.duals[master.count_row()];
        let is_open = |node: usize| node == depot || kind.admitted >> node & 1 == 1;
        let link = |from: usize, to: usize| {
            let is_in = |set: u128, node: usize| node != depot && set >> node & 1 == 1;
            let enters =
                |cut| matches!(cut, Cut::Capacity { set, .. } if is_in(set, to) && !is_in(set, from));
            let entering: f64 = cuts.iter().filter(|&&(cut, _)| enters(cut)).map(|(_, dual)| dual).sum();
            let prize = entering + if to == depot { 0.0 } else { master.duals[to] }
                - if from == depot { opening } else { 0.0 };

            let cost = kind.link(from, to).filter(|_| is_open(from) && is_open(to))?;
            Some(Link {
                reduced_cost: cost.0 as f64 / master.unit - prize,
                takes: kind.service(from) + kind.leg(from, to)?.duration,
            })
        };

        let least_weight = (model.demand_of(model.everyone()).0 / (8 * depot as i64)).max(1);
        let weight =
            |customer| Some(model.demand(customer).0).filter(|&load| load != 0).unwrap_or(least_weight);
        let weightless = (0..depot).filter(|&customer| model.demand(customer).0 == 0).count();
        let nearest = |customer: usize| {
            let links = &model.links[customer];
            let remoteness = |&other: &usize| (other != customer, links[other].is_none(), links[other]);
            (0..depot).sorted_by_key(remoteness).take(MEMORY).collect()
        };
        let (departure, windows) = timing(master, index);
        Self {
            links: (0..=depot).map(|from| (0..=depot).map(|to| link(from, to)).collect()).collect(),
            capacity: model.capacity(index).0
                + least_weight * weightless.min(kind.shift.vehicle.max_stops.unwrap_or(depot)) as i64,
            is_clocked: model.problem.customers.iter().any(|customer| !customer.windows.is_empty()),
            remembered: (0..depot).map(nearest).collect(),
            weights: (0..depot).map(weight).collect(),
            windows,
            departure,
        }
    }

    /// When service begins at `to`, for a path that began its service at the origin at `clock`.
    #[inline]
    pub fn arrive(&self, clock: Duration, link: Link, to: usize) -> Option<Duration> {
        let Some(windows) = self.windows.get(to) else { return Some(clock) };
        Some(next_opening(windows, clock + link.takes))
            .filter(|&start| windows.last().is_some_and(|last| start <= last.close))
    }

    /// The same routes driven backwards, with time running from the end: a moment `t` becomes `-t`.
    pub fn mirrored(&self) -> Self {
        let depot = self.weights.len();
        let flip = |window: &Window| Window::new(Duration::ZERO - window.close, Duration::ZERO - window.open);
        let mut windows: Vec<Vec<Window>> =
            self.windows.iter().map(|windows| windows.iter().rev().map(flip).collect()).collect();
        let departure =
            windows.get(depot).and_then(|ends| ends.first()).map_or(Duration::ZERO, |end| end.open);
        if let Some(ends) = windows.get_mut(depot) {
            *ends = vec![Window::new(departure, Duration::ZERO - self.departure)];
        }
        Self {
            links: (0..=depot).map(|from| (0..=depot).map(|to| self.links[to][from]).collect()).collect(),
            windows,
            departure,
            ..self.clone()
        }
    }
}

/// The earliest departure, and the windows. Without any, the limit on working time is one window.
fn timing(master: &Master, index: usize) -> (Duration, Vec<Vec<Window>>) {
    let (kind, customers) = (&master.model.kinds[index], &master.model.problem.customers);
    let departure = kind.starts[0].earliest;
    let has_windows = customers.iter().any(|customer| !customer.windows.is_empty());
    if !kind.is_timed {
        return (departure, Vec::new());
    }
    let last_departure = if has_windows { kind.starts[kind.starts.len() - 1].latest } else { departure };
    let end = kind.ends.last().map_or(departure, |end| end.latest);
    let end = kind.shift.vehicle.longest_day().map_or(end, |most| end.min(last_departure + most));
    let day = Window::new(departure, end.max(departure));
    let windows = |labels: &Vec<crate::schedule::Label>| {
        labels.iter().filter_map(|label| Window::new(label.earliest, label.latest).overlap(day)).collect()
    };
    (departure, kind.visits.iter().map(windows).chain([vec![day]]).collect())
}
