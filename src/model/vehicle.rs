//! A vehicle with its driver: limits, costs and the roads it may use.

use serde::{Deserialize, Serialize};

use super::{
    Break, Cost, Day, DaySet, Distance, Duration, Duty, Load, Mode, RoadKinds, Scale, Site, Window, id,
    is_default,
};

/// A shift with no `max_work` may last this long even if that takes it past midnight.
const UNLIMITED_SHIFT: Duration = Duration(12 * 3600);

id! {
    /// Which colour and mark a vehicle is drawn with.
    Livery
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Vehicle {
    pub id: String,
    /// The type by which customers give their times, if any does.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub type_name: Option<String>,
    pub depot: Site,
    /// The depot it ends at; `None` ends the route at the last customer.
    pub end: Option<Site>,
    /// One limit for each of the problem's measures.
    pub capacity: Vec<Option<Load>>,
    /// Time of day, like `return_by` and a break's window.
    pub depart: Option<Window>,
    pub max_work: Option<Duration>,
    /// Allowed beyond `max_work`, on each day.
    #[serde(skip_serializing_if = "is_default")]
    pub max_overtime: Duration,
    pub return_by: Option<Duration>,
    pub max_distance: Option<Distance>,
    pub max_stops: Option<usize>,
    /// Only VROOM files set this.
    pub max_driving: Option<Duration>,
    /// Working days; `None` is every day.
    pub days: Option<DaySet>,
    pub skills: Vec<String>,
    pub rates: Rates,
    pub profile: Profile,
    pub speed_factor: f64,
    pub trips: u32,
    pub reload: Duration,
    /// Those with windows are taken in this order.
    #[serde(rename = "break", with = "super::breaks::one_or_many")]
    pub breaks: Vec<Break>,
    /// How the first release marked its one break as [`Break::Compulsory`]. Read, and then folded in.
    #[serde(rename = "compulsory_break", skip_serializing)]
    pub stored_break_id: Option<u64>,
    /// Which of the problem's tables it travels by, if there are several.
    pub table: usize,
    pub nights: u8,
    pub rest: Duration,
    /// Kept from an earlier plan. With none, it goes by its place in the fleet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub livery: Option<Livery>,
    /// The planner's own columns, such as the driver's name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extra: Vec<(String, String)>,
    /// It begins no route, and does not finish the one that it is on.
    #[serde(skip_serializing_if = "is_default")]
    pub is_off_road: bool,
    #[serde(skip)]
    pub duty: Duty,
}

impl Default for Vehicle {
    fn default() -> Self {
        Self {
            id: String::new(),
            type_name: None,
            depot: Site(0),
            end: Some(Site(0)),
            capacity: Vec::new(),
            depart: None,
            max_work: None,
            max_overtime: Duration::ZERO,
            return_by: None,
            max_distance: None,
            max_stops: None,
            max_driving: None,
            stored_break_id: None,
            table: 0,
            days: None,
            skills: Vec::new(),
            rates: Rates::default(),
            profile: Profile::default(),
            speed_factor: 1.0,
            trips: 1,
            reload: Duration::ZERO,
            breaks: Vec::new(),
            nights: 0,
            rest: Duration::HOUR * 11,
            livery: None,
            extra: Vec::new(),
            is_off_road: false,
            duty: Duty::default(),
        }
    }
}

impl Vehicle {
    pub fn works_on(&self, day: Day) -> bool {
        !self.is_off_road && self.days.is_none_or(|days| days.contains(day))
    }

    /// Whether it is out, or off the road, so that one more like it could do what it cannot.
    pub fn is_away(&self) -> bool {
        self.is_off_road || self.duty.under_way.is_some()
    }

    /// The longest working day, with overtime.
    pub fn longest_day(&self) -> Option<Duration> {
        self.max_work.map(|most| most + self.max_overtime)
    }

    /// How much of a day's work is overtime. A vehicle that may work none only breaks its limit.
    #[inline]
    pub fn overtime(&self, work: Duration) -> Duration {
        let usual = self.max_work.filter(|_| self.max_overtime > Duration::ZERO);
        usual.map_or(Duration::ZERO, |usual| (work - usual).max(Duration::ZERO))
    }

    /// When a day's work must be over, from that day's start: at midnight, unless the vehicle's own times
    /// reach past it, and always by the next day's first departure.
    pub fn end_of_work(&self, scale: Scale) -> Duration {
        let Some(depart) = self.depart else { return self.return_by.unwrap_or(scale.day()).min(scale.day()) };
        let shift_ends = self.longest_day().map_or(depart.open + UNLIMITED_SHIFT, |work| depart.close + work);
        self.return_by.unwrap_or(shift_ends.max(scale.day())).min(depart.open + scale.day())
    }

    /// Without what only tells it from the others.
    pub fn anonymous(&self) -> Self {
        let duty = Duty { departures: Vec::new(), ..self.duty };
        let mut anonymous = Self { id: String::new(), livery: None, extra: Vec::new(), duty, ..self.clone() };
        for rule in &mut anonymous.breaks {
            if let Break::Compulsory { id, description, .. } = rule {
                (*id, *description) = Default::default();
            }
        }
        anonymous
    }

    /// One more of its kind, which stands at the depot.
    pub fn another(&self, id: String) -> Self {
        Self {
            id,
            is_off_road: false,
            duty: Duty::default(),
            breaks: self.breaks.clone(),
            ..self.anonymous()
        }
    }

    /// Whether one could stand in for the other.
    pub fn is_like(&self, other: &Self) -> bool {
        self.anonymous() == other.anonymous()
    }

    /// The planner's own columns as people are shown them.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.extra.iter().map(|(column, value)| format!("{column}: {value}"))
    }
}

/// What a route costs. The rates are for one tick: a metre or a second, outside benchmarks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Rates {
    /// For each day in use.
    pub fixed: Cost,
    pub per_night: Cost,
    pub per_distance: Cost,
    pub per_driving: Cost,
    /// On the whole working span, waiting included.
    pub per_work: Cost,
    /// On setup and service.
    #[serde(skip_serializing_if = "is_default")]
    pub per_task: Cost,
    /// On top of the others.
    #[serde(skip_serializing_if = "is_default")]
    pub per_overtime: Cost,
}

impl Rates {
    /// What every route pays. Rules add the rest.
    pub fn cost(&self, distance: Distance, driving: Duration, work: Duration, nights: u8) -> Cost {
        let nights = i64::from(nights);
        self.fixed * (nights + 1)
            + self.per_night * nights
            + self.per_distance * distance.0
            + self.per_driving * driving.0
            + self.per_work * work.0
    }
}

/// What decides which roads a vehicle may use. Metres and tonnes; `None` takes the mode's usual size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Profile {
    pub mode: Mode,
    pub height: Option<f64>,
    pub width: Option<f64>,
    pub length: Option<f64>,
    pub weight: Option<f64>,
    /// Used only where there is no other way.
    #[serde(skip_serializing_if = "is_default")]
    pub avoid: RoadKinds,
}

impl From<Mode> for Profile {
    fn from(mode: Mode) -> Self {
        Self { mode, ..Self::default() }
    }
}
