//! What the benchmark readers share: a file's own units, and a leg that costs its length.

use super::Line;
use crate::model::{
    Cost, Customer, Depot, Duration, Fault, Ground, Load, Place, Point, Problem, Rates, Rounding, Scale,
    Vehicle, Window,
};

/// A benchmark's day in its own units, longer than any route in one.
const DAY: i64 = 10_000_000_000;

/// One line of the usual node table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub at: Option<[f64; 2]>,
    pub demand: f64,
    pub service: f64,
    pub window: Option<[f64; 2]>,
}

pub(super) struct Builder {
    pub problem: Problem,
}

impl Builder {
    pub fn new(rounding: Rounding, first_node: i64) -> Self {
        let ticks_per_unit = rounding.ticks_per_unit();
        let scale = Scale::Benchmark { ticks_per_unit, day: Duration(DAY * ticks_per_unit), first_node };
        Self {
            problem: Problem {
                scale,
                ground: Ground::Benchmark(rounding),
                days: 1,
                measures: vec![String::new()],
                ..Problem::default()
            },
        }
    }

    pub fn time(&self, units: f64) -> Duration {
        Duration(self.problem.scale.ticks(units))
    }

    /// The same window on every day.
    fn windows(&self, node: &Node) -> Vec<Window> {
        let window = node.window.map(|[open, close]| Window::new(self.time(open), self.time(close)));
        window
            .into_iter()
            .flat_map(|window| {
                self.problem.period().map(move |day| window.shifted(self.problem.scale.midnight(day)))
            })
            .collect()
    }

    fn place(node: &Node) -> Place {
        Place { point: node.at.map(Point::Plane), ..Place::default() }
    }

    pub fn add_depot(&mut self, id: usize, node: &Node) {
        self.problem.depots.push(Depot {
            id: id.to_string(),
            name: String::new(),
            place: Self::place(node),
            hours: self.windows(node),
        });
    }

    pub fn add_customer(&mut self, id: usize, node: &Node) -> &mut Customer {
        let customer = Customer {
            id: id.to_string(),
            place: Self::place(node),
            demand: vec![node.demand.into()],
            pickup: vec![Load::ZERO],
            service: self.time(node.service),
            windows: self.windows(node),
            ..Customer::default()
        };
        self.problem.customers.raw.push_mut(customer)
    }

    /// The depot for node 0, a customer for any other. Nodes must come in order.
    pub fn add_numbered(
        &mut self,
        line: &Line,
        id: f64,
        node: &Node,
    ) -> Result<Option<&mut Customer>, Fault> {
        let next = self.problem.site_count();
        if line.whole(id, next, next)? == 0 {
            self.add_depot(0, node);
            return Ok(None);
        }
        Ok(Some(self.add_customer(next, node)))
    }

    pub fn per_distance(&self, cost: f64) -> Cost {
        Cost::from(cost / self.problem.scale.ticks_per_unit() as f64)
    }

    pub fn add_vehicles(&mut self, count: usize, capacity: Option<f64>, max_work: Option<f64>) {
        let vehicle = Vehicle {
            capacity: vec![capacity.map(Load::from)],
            max_work: max_work.map(|units| self.time(units)),
            rates: Rates { per_distance: self.per_distance(1.0), ..Rates::default() },
            ..Vehicle::default()
        };
        self.problem
            .vehicles
            .extend((1..=count).map(|number| Vehicle { id: number.to_string(), ..vehicle.clone() }));
    }
}
