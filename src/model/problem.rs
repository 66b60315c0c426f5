//! Everything that a planner asks for.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{
    Amendments, ChangePrices, Customer, CustomerId, Day, Depot, Duration, Edge, GivenRoute, Ground, IndexVec,
    Livery, Load, Origin, Place, Rates, Rush, Scale, Site, Standing, Tariff, Vehicle, VehicleId, WEEKDAYS,
    Window, is_default,
};

/// What makes one plan better than another, once as many customers as possible are served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// Variable plus fixed cost.
    #[default]
    Cost,
    /// Variable cost alone.
    Variable,
    /// Fewest vehicles on the busiest day, then cost.
    Fleet,
}

/// What to even out between routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Balance {
    /// Working time.
    Time,
    /// Customers visited.
    Stops,
    /// Goods handled, in the first measure.
    Load,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Problem {
    pub name: String,
    pub scale: Scale,
    pub ground: Ground,
    /// For each of the ground's tables, if any has one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tariffs: Vec<Option<Tariff>>,
    /// A map beside the ground's tables, on which routes are only drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawn_on: Option<PathBuf>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub traffic: Vec<Rush>,
    /// A speed factor then never makes a leg shorter than it is for VROOM, which keeps the parts of a second.
    #[serde(skip_serializing_if = "is_default")]
    pub rounds_up: bool,
    /// The length of the period.
    pub days: u8,
    /// The weekday of day 1, where 0 is Monday.
    pub first_weekday: u8,
    pub start_date: Option<String>,
    /// What to add to a time to get the time that a VROOM file meant.
    pub epoch: i64,
    /// The names of the load measures; a lone measure may have an empty name.
    pub measures: Vec<String>,
    pub depots: IndexVec<Site, Depot>,
    pub customers: IndexVec<CustomerId, Customer>,
    pub vehicles: IndexVec<VehicleId, Vehicle>,
    /// The file set no number of vehicles, so `vehicles` is merely enough of them.
    pub has_unlimited_fleet: bool,
    /// How long before a window closes service must have begun. With none, a margin is kept where it is free.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<Duration>,
    pub objective: Objective,
    /// The exact number of routes.
    pub use_vehicles: Option<usize>,
    pub balance: Option<Balance>,
    /// Fixes that were tried in the dashboard, by which it differs from its tables.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub what_ifs: Vec<String>,
    /// Those of the customers' own columns that have also been read, by a guess: each title, and what as.
    #[serde(skip_serializing_if = "is_default")]
    pub guessed_columns: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    pub amendments: Amendments,
    /// Seconds.
    pub time_limit: Option<f64>,
    /// If the day has begun: what began before this is past, and no vehicle can leave earlier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub now: Option<Duration>,
    /// A plan file has it beside the problem, which is the same wherever it lies.
    #[serde(skip)]
    pub origin: Option<Origin>,
    #[serde(skip)]
    pub change_prices: Option<ChangePrices>,
    /// To begin from, or to time as they are. A plan has its own.
    #[serde(skip)]
    pub given: Vec<GivenRoute>,
}

impl Problem {
    pub fn site_of(&self, customer: CustomerId) -> Site {
        Site::new(self.depots.len() + customer.index())
    }

    pub fn sites(&self) -> impl Iterator<Item = Site> + Clone + use<> {
        (0..self.site_count()).map(Site::new)
    }

    pub fn site_count(&self) -> usize {
        self.depots.len() + self.customers.len()
    }

    pub fn customers_by_id(&self) -> HashMap<&str, CustomerId> {
        self.customers.iter_enumerated().map(|(index, customer)| (&*customer.id, index)).collect()
    }

    pub fn vehicles_by_id(&self) -> HashMap<&str, VehicleId> {
        self.vehicles.iter_enumerated().map(|(index, vehicle)| (&*vehicle.id, index)).collect()
    }

    pub fn places(&self) -> impl Iterator<Item = &Place> {
        self.depots.iter().map(|depot| &depot.place).chain(self.customers.iter().map(|c| &c.place))
    }

    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let depots = self.depots.iter_mut().map(|depot| &mut depot.place);
        depots.chain(self.customers.iter_mut().map(|customer| &mut customer.place))
    }

    pub fn place(&self, site: Site) -> &Place {
        self.customer_at(site).map_or_else(|| &self.depots[site].place, |customer| &customer.place)
    }

    /// The map that its routes follow.
    pub fn map(&self) -> Option<&Path> {
        if let Ground::Roads(settings) = &self.ground {
            Some(&settings.map)
        } else {
            self.drawn_on.as_deref()
        }
    }

    /// The other half of a VROOM pickup, whose goods go on board whatever becomes of it. A table's row may be served without
    /// those that collect from it.
    pub fn delivery_of(&self, pickup: CustomerId) -> Option<CustomerId> {
        let next = CustomerId::new(pickup.index() + 1);
        (matches!(self.scale, Scale::Endless { .. }) && self.customers.get(next)?.from == Some(pickup))
            .then_some(next)
    }

    /// Whether it is the depot of VROOM's vehicles that begin at their first task, which is no way from anywhere.
    pub fn is_open_start(&self, site: Site) -> bool {
        let is_nowhere = |Depot { place, .. }: &Depot| {
            place.point.is_none() && place.matrix_index.is_none() && place.address.is_none()
        };
        matches!(self.scale, Scale::Endless { .. }) && self.depots.get(site).is_some_and(is_nowhere)
    }

    /// Whether a vehicle that drives this leg stays where it is, and so needs no setup.
    pub fn is_same_place(&self, from: Site, to: Site, leg: Edge) -> bool {
        let has_driven_up =
            self.customer_at(from).is_some_and(|own| own.standing == Standing::SoFar { is_parked: false });
        match [from, to].map(|site| self.place(site).matrix_index) {
            _ if has_driven_up => false,
            [None, None] => leg == Edge::default() && !self.is_open_start(from),
            [from, to] => from == to,
        }
    }

    pub fn id(&self, site: Site) -> &str {
        self.customer_at(site).map_or_else(|| &self.depots[site].id, |customer| &customer.id)
    }

    /// The name of a site, or its id if it has none.
    pub fn label(&self, site: Site) -> &str {
        let name = self.customer_at(site).map_or_else(|| &self.depots[site].name, |c| &c.name);
        if name.is_empty() { self.id(site) } else { name }
    }

    pub fn customer_id(&self, site: Site) -> Option<CustomerId> {
        site.index().checked_sub(self.depots.len()).map(CustomerId::new)
    }

    pub fn customer_at(&self, site: Site) -> Option<&Customer> {
        self.customers.get(self.customer_id(site)?)
    }

    pub fn period(&self) -> impl Iterator<Item = Day> + Clone + use<> {
        (0..self.days).map(Day)
    }

    pub fn horizon(&self) -> Duration {
        self.scale.midnight(Day(self.days))
    }

    /// `Tue`, or `day 9` once weekdays would be ambiguous.
    pub fn day_name(&self, day: Day) -> String {
        if self.scale == Scale::Clock && self.days <= 7 {
            WEEKDAYS[(usize::from(self.first_weekday) + day.index()) % 7][..3].to_owned()
        } else {
            format!("day {}", day.number())
        }
    }

    pub fn date_of(&self, day: Day) -> Option<jiff::civil::Date> {
        self.start_date
            .as_ref()?
            .parse::<jiff::civil::Date>()
            .ok()?
            .checked_add(jiff::Span::new().days(day.0))
            .ok()
    }

    /// A clock time, with its day if the period has several.
    pub fn moment(&self, time: Duration) -> String {
        let clock = self.scale.clock(time);
        if self.days > 1 { format!("{} {clock}", self.day_name(self.scale.day_of(time))) } else { clock }
    }

    /// What one of the customers' own columns has also been read as.
    pub fn guess_for(&self, title: &str) -> Option<&str> {
        self.guessed_columns.iter().find(|(own, _)| own == title).map(|(_, column)| &**column)
    }

    /// A load with the name of its measure, such as `40 kg`.
    pub fn amount(&self, load: Load, measure: usize) -> String {
        format!("{load} {}", self.measures[measure]).trim_end().to_owned()
    }

    /// Those of some loads, one for each measure, that are not nothing.
    pub fn amounts(&self, loads: &[Load]) -> String {
        let some = loads.iter().enumerate().filter(|(_, load)| **load > Load::ZERO);
        some.map(|(measure, &load)| self.amount(load, measure)).collect::<Vec<_>>().join(", ")
    }

    /// A vehicle's rates, without the fixed cost if the objective leaves that out.
    pub fn counted_rates(&self, vehicle: VehicleId) -> Rates {
        let rates = self.vehicles[vehicle].rates;
        if self.objective == Objective::Variable {
            Rates { fixed: Default::default(), ..rates }
        } else {
            rates
        }
    }

    /// Whether the customer admits this vehicle, by name and by skills.
    pub fn admits(&self, customer: CustomerId, vehicle: VehicleId) -> bool {
        let customer = &self.customers[customer];
        customer.vehicles.as_ref().is_none_or(|allowed| allowed.binary_search(&vehicle).is_ok())
            && customer.requires.iter().all(|skill| self.vehicles[vehicle].skills.contains(skill))
    }

    pub fn livery(&self, vehicle: VehicleId) -> Livery {
        self.vehicles[vehicle].livery.unwrap_or(Livery(vehicle.0))
    }

    /// Adds a copy of a vehicle, which may go wherever that may.
    pub fn add_vehicle(&mut self, like: VehicleId, id: String) {
        let added = self.vehicles.push(self.vehicles[like].another(id));
        let open = self.customers.iter_mut().filter(|customer| customer.standing == Standing::Open);
        let lists = open.filter_map(|customer| customer.vehicles.as_mut());
        lists.filter(|allowed| allowed.binary_search(&like).is_ok()).for_each(|allowed| allowed.push(added));
    }

    /// The last moment of a customer's window that leaves the buffer.
    #[inline]
    pub fn due(&self, window: Window) -> Duration {
        (window.close - self.buffer.unwrap_or_default()).max(window.open)
    }

    /// The last moment at which service may begin for a window. One who may be late may also use the buffer.
    #[inline]
    pub fn deadline(&self, customer: &Customer, window: Window) -> Duration {
        if customer.max_late > Duration::ZERO { window.close + customer.max_late } else { self.due(window) }
    }

    /// When the vehicle may begin work on a day. If that is past, it closes before it opens.
    pub fn departure_period(&self, vehicle: &Vehicle, day: Day) -> Window {
        let all_day = Window::new(Duration::ZERO, self.scale.day() - Duration::TICK);
        let period = vehicle.depart.unwrap_or(all_day).shifted(self.scale.midnight(day));
        Window::new(period.open.max(self.now.unwrap_or_default()), period.close)
    }

    /// When the work begun on a day must be over. Only on the clock may that be after the period's end.
    pub fn end_of_work(&self, vehicle: &Vehicle, day: Day) -> Duration {
        let end = self.scale.midnight(day) + vehicle.end_of_work(self.scale);
        if self.scale == Scale::Clock { end } else { end.min(self.horizon()) }
    }
}
