//! What every problem must satisfy, whichever file it came from. The readers catch most of this
//! first, and can say in which row; this is what lets the solvers index and add without checking.

use std::collections::HashSet;

use itertools::Itertools;

use super::{
    Break, Cost, Customer, Day, Duration, Fault, Ground, LatLon, Load, Place, Point, Problem, Rush, Scale,
    Vehicle, Visits, Window, circle_among, limits,
};

type Check = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Check {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn is_time(time: Duration) -> bool {
    (0..=limits::TICKS).contains(&time.0)
}

fn is_window(window: &Window) -> bool {
    is_time(window.open) && is_time(window.close) && window.open <= window.close
}

fn are_windows(windows: &[Window]) -> bool {
    windows.iter().all(is_window) && windows.is_sorted_by(|a, b| a.close < b.open)
}

fn is_amount(load: &Load) -> bool {
    (0.0..=limits::WHOLE).contains(&f64::from(*load))
}

fn is_factor(factor: f64) -> bool {
    (0.001..=10_000.0).contains(&factor)
}

impl Problem {
    pub fn validate(&self) -> Result<(), Fault> {
        let fault =
            |what: String| move |problem: &str| Fault::new(problem, "Correct it where it came from").at(what);
        self.check_whole().map_err(fault("the problem".to_owned()))?;
        for depot in &self.depots {
            let check = self
                .check_place(&depot.place)
                .and(require(are_windows(&depot.hours), "its hours are out of order"));
            check.map_err(|problem| fault(format!("depot {}", depot.id))(problem))?;
        }
        for customer in &self.customers {
            self.check_customer(customer)
                .map_err(|problem| fault(format!("customer {}", customer.id))(problem))?;
        }
        for vehicle in &self.vehicles {
            self.check_vehicle(vehicle)
                .map_err(|problem| fault(format!("vehicle {}", vehicle.id))(problem))?;
        }
        if let Some(circle) = circle_among(&self.customers) {
            let ids = circle.iter().map(|&id| &self.customers[id].id).join(", ");
            let problem = "they collect from, or follow, each other in a circle";
            return Err(Fault::new(problem, "Take out one of those links").at(format!("customers {ids}")));
        }
        self.check_totals().map_err(fault("the problem".to_owned()))
    }

    fn check_whole(&self) -> Check {
        let are_distinct = |ids: Vec<&String>| ids.iter().collect::<HashSet<_>>().len() == ids.len();
        require((1..=Day::MOST).contains(&self.days), "the period must be from 1 to 62 days")?;
        require(!self.depots.is_empty() && !self.vehicles.is_empty(), "it needs a depot and a vehicle")?;
        let most_sites = if matches!(self.ground, Ground::Benchmark(_)) {
            limits::BENCHMARK_NODES
        } else {
            2 * limits::TABLE_ROWS
        };
        require(
            self.site_count() <= most_sites && self.measures.len() <= limits::MEASURES,
            "it is larger than milkrun takes",
        )?;
        require(
            self.vehicles.len() * usize::from(self.days) <= limits::VEHICLES,
            "it has too many vehicles",
        )?;
        require(
            are_distinct(self.customers.iter().map(|customer| &customer.id).collect()),
            "two customers have one id",
        )?;
        require(
            are_distinct(self.vehicles.iter().map(|vehicle| &vehicle.id).collect()),
            "two vehicles have one id",
        )?;
        require(
            self.time_limit.is_none_or(|seconds| (0.0..1e8).contains(&seconds)),
            "its time limit is out of range",
        )?;
        require(
            self.scale.day().0 > 0
                && is_time(self.scale.day())
                && is_time(Duration(self.epoch))
                && self.buffer.is_none_or(is_time)
                && self.now.is_none_or(is_time),
            "its clock is out of range",
        )?;
        if let Scale::Benchmark { ticks_per_unit, first_node, .. } = self.scale {
            let is_sound = (1..=1000).contains(&ticks_per_unit) && (0..=1).contains(&first_node);
            require(is_sound, "its scale is out of range")?;
        }
        let is_rush = |rush: &Rush| {
            let has_roads = rush.roads.is_empty() || matches!(self.ground, Ground::Roads(_));
            is_window(&rush.hours)
                && rush.hours.close - rush.hours.open <= Duration::DAY
                && Rush::FACTORS.contains(&rush.speed_factor)
                && has_roads
        };
        let is_few = self.traffic.len() <= limits::RUSHES && self.road_sets().count() <= limits::ROAD_SETS;
        require(
            is_few
                && self.traffic.iter().all(is_rush)
                && (self.traffic.is_empty() || self.scale == Scale::Clock),
            "its traffic is out of range",
        )?;
        require(
            self.traffic.iter().tuple_combinations().all(|(a, b)| !a.clashes_with(b)),
            "its traffic hours overlap",
        )?;
        let indexed = self
            .places()
            .filter_map(|place| place.matrix_index)
            .max()
            .map_or(0, |last| last.saturating_add(1));
        require(
            self.tariffs.iter().flatten().all(|tariff| tariff.covers(indexed)),
            "its cost matrices do not match its places",
        )?;
        match &self.ground {
            Ground::Table(table) => {
                require(table.covers(self.site_count()), "its matrix does not match its places")
            }
            Ground::Tables(tables) => require(
                !tables.is_empty() && tables.iter().all(|table| table.covers(self.site_count())),
                "its matrices do not match its places",
            ),
            Ground::Open { speed, .. } => require(is_factor(*speed), "its speed is out of range"),
            Ground::Roads(roads) => {
                let mut factors = roads
                    .speeds
                    .values()
                    .copied()
                    .chain(roads.zones.iter().filter_map(|zone| zone.speed_factor));
                require(factors.all(is_factor), "a speed or a zone's factor is out of range")
            }
            Ground::Benchmark(_) => Ok(()),
        }
    }

    fn check_place(&self, place: &Place) -> Check {
        let is_sound = match (place.point, &self.ground) {
            (Some(Point::Earth(at)), _) => LatLon::checked(at.latitude(), at.longitude()).is_some(),
            (Some(Point::Plane(xy)), _) => xy.iter().all(|value| value.abs() <= limits::COORDINATE),
            (None, ground) => !matches!(ground, Ground::Benchmark(_)),
        };
        require(is_sound, "its coordinates are missing or out of range")
    }

    fn check_customer(&self, customer: &Customer) -> Check {
        self.check_place(&customer.place)?;
        let are_amounts = |loads: &[Load]| loads.len() == self.measures.len() && loads.iter().all(is_amount);
        require(
            are_amounts(&customer.demand) && are_amounts(&customer.pickup),
            "its amounts are out of range",
        )?;
        require(
            customer
                .all_times()
                .all(|times| is_time(times.service) && (0..=limits::ALLOWANCE).contains(&times.setup.0))
                && is_time(customer.ready)
                && customer.max_ride.is_none_or(is_time),
            "its service, setup, ready or ride time is out of range",
        )?;
        require(are_windows(&customer.windows), "its windows are out of order or out of range")?;
        require(
            (0..=limits::ALLOWANCE).contains(&customer.max_late.0)
                && (Cost::ZERO..=Cost::from(limits::LATE_COST / 60.0)).contains(&customer.late_cost),
            "its lateness or the price of it is out of range",
        )?;
        let allowed = customer.vehicles.as_deref().unwrap_or_default();
        require(
            allowed.is_sorted() && allowed.iter().all(|&index| index < self.vehicles.next_idx()),
            "it names an unknown vehicle",
        )?;
        require(
            customer.visit_after.iter().all(|&earlier| earlier < self.customers.next_idx()),
            "it follows an unknown customer",
        )?;
        let source = customer.from.map(|source| self.customers.get(source));
        require(
            source.is_none_or(|source| source.is_some_and(|s| s.visits == customer.visits)),
            "its source is unknown or has other days",
        )?;
        require(
            source.flatten().is_none_or(|source| source.skip_cost.is_some() == customer.skip_cost.is_some()),
            "it and its source must both be optional, or neither",
        )?;
        require(customer.skip_cost.is_none_or(|cost| cost >= Cost::ZERO), "its skip_cost is below 0")?;
        require(
            (1..=limits::PARTS).contains(&customer.most_parts())
                && source.flatten().is_none_or(|source| source.max_parts == customer.max_parts),
            "its max_parts is out of range, or not that of its source",
        )?;
        let is_even = match &customer.visits {
            Visits::OneOf(patterns) => patterns.iter().all(|days| days.len() == customer.visits.count()),
            Visits::Spaced { .. } => true,
        };
        require(is_even && customer.visits.count() > 0, "its visit days do not agree in number")
    }

    fn check_vehicle(&self, vehicle: &Vehicle) -> Check {
        require(
            vehicle.depot.max(vehicle.end.unwrap_or_default()) < self.depots.next_idx(),
            "it names an unknown depot",
        )?;
        let capacity = &vehicle.capacity;
        require(
            capacity.len() == self.measures.len() && capacity.iter().flatten().all(is_amount),
            "its capacity is out of range",
        )?;
        let times = [
            vehicle.max_work,
            vehicle.max_driving,
            vehicle.return_by,
            Some(vehicle.max_overtime),
            Some(vehicle.reload),
            Some(vehicle.rest),
        ];
        let is_sound = |rule: &Break| match *rule {
            Break::Within { length, window } => is_time(length) && is_window(&window),
            Break::Every { length, driving: spell } | Break::After { length, work: spell } => {
                is_time(length) && is_time(spell) && spell >= Duration::MINUTE
            }
            Break::Compulsory { length, ref windows, ref max_load, .. } => {
                let fits =
                    [0, self.measures.len()].contains(&max_load.len()) && max_load.iter().all(is_amount);
                is_time(length) && !windows.is_empty() && are_windows(windows) && fits
            }
        };
        let break_is_sound = vehicle.breaks.len() <= limits::BREAKS && vehicle.breaks.iter().all(is_sound);
        require(
            times.into_iter().flatten().all(is_time)
                && vehicle.depart.iter().all(is_window)
                && break_is_sound,
            "its times are out of range",
        )?;
        let rates = vehicle.rates;
        let are_rates =
            [rates.per_distance, rates.per_driving, rates.per_work, rates.per_task, rates.per_overtime]
                .iter()
                .all(|rate| (Cost::ZERO..=Cost::from(limits::PRICE / 1000.0)).contains(rate));
        let are_prices = [rates.fixed, rates.per_night]
            .iter()
            .all(|&price| (0.0..=limits::WHOLE).contains(&f64::from(price)));
        require(are_rates && are_prices, "its costs are out of range; use a larger unit of money")?;
        require(is_factor(vehicle.speed_factor), "its speed_factor must be from 0.001 to 10,000")?;
        require(vehicle.trips > 0, "its trips must be 1 or more")?;
        require(vehicle.nights < Day::MOST, "its nights must be 61 or fewer")
    }

    fn check_totals(&self) -> Check {
        let goods: f64 = self
            .customers
            .iter()
            .flat_map(|c| c.demand.iter().chain(&c.pickup))
            .map(|&load| f64::from(load))
            .sum();
        require(goods <= 1e12, "its amounts add up to more than 10^12; use a larger unit")?;
        let skipping: f64 = self.customers.iter().filter_map(|c| c.skip_cost).map(f64::from).sum();
        require(skipping <= 1e10, "its skip costs add up to more than 10^10; use a larger unit of money")
    }
}
