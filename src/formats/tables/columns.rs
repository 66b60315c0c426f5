//! The columns of each table, and the other names that people give them.

/// A column's own name, then its other names.
type Names = &'static [&'static str];

const PLACE: &[Names] = &[
    &["lat", "latitude"],
    &["lon", "lng", "long", "longitude"],
    &["x"],
    &["y"],
    &[
        "address",
        "addr",
        "full_address",
        "delivery_address",
        "street_address",
        "address_1",
        "address_line_1",
        "adresse",
    ],
    &["address_2", "address_line_2"],
    &["street", "street_name", "road", "strasse"],
    &["number", "house_number", "street_number", "house_no", "hausnummer"],
    &["postcode", "zip", "zip_code", "postal_code", "plz"],
    &["town", "city", "village", "ort"],
];

const CUSTOMER: &[Names] = &[
    &["id", "customer_id", "stop_id", "order_id", "customer_no", "customer_number", "ref"],
    &["name", "customer", "customer_name", "client", "company", "label"],
    &["demand", "qty", "quantity", "amount", "load", "delivery"],
    &["pickup", "pickups", "collect", "returns"],
    &["service", "service_time", "service_duration", "unloading", "unloading_time", "stop_time", "duration"],
    &[
        "windows",
        "window",
        "time_window",
        "time_windows",
        "delivery_window",
        "opening_hours",
        "hours",
        "time_slot",
        "delivery_slot",
    ],
    &["window_start", "earliest", "tw_start", "time_window_start", "open", "opens", "time_from"],
    &["window_end", "latest", "tw_end", "time_window_end", "close", "closes", "time_to", "deliver_by"],
    &["vehicles", "allowed_vehicles", "vehicle"],
    &["requires", "skills", "required_skills"],
    &["priority"],
    &["ready", "release", "release_time"],
    &["from"],
    &["visits", "frequency"],
    &["days", "visit_days"],
    &["min_gap"],
    &["route_position"],
    &["max_late"],
    &["late_cost"],
    &["max_ride"],
    &["max_parts"],
    &["skip_cost"],
    &["visit_after"],
    &["same_vehicle"],
    &["setup_time"],
];

const VEHICLE: &[Names] = &[
    &["id", "vehicle", "vehicle_id"],
    &["name"],
    &["count", "number", "number_of_vehicles", "quantity", "qty"],
    &["depot", "start", "start_depot", "depot_id"],
    &["end", "end_depot"],
    &["capacity", "max_load", "payload"],
    &["depart", "departure", "departure_time", "start_time"],
    &["max_work", "max_duration", "working_time", "max_working_time"],
    &["max_overtime"],
    &["overtime_cost"],
    &["return_by", "end_time"],
    &["max_distance"],
    &["max_stops"],
    &["days", "working_days"],
    &["skills"],
    &["fixed_cost"],
    &["cost_per_km"],
    &["cost_per_hour"],
    &["profile"],
    &["height"],
    &["width"],
    &["length"],
    &["weight"],
    &["speed_factor"],
    &["trips", "max_trips"],
    &["reload", "reload_time"],
    &["break"],
    &["nights", "max_nights"],
    &["rest"],
    &["night_cost"],
];

const DEPOT: &[Names] =
    &[&["id", "depot", "depot_id"], &["name", "depot_name"], &["hours", "opening_hours", "windows"]];

const ROUTE: &[Names] = &[
    &["id", "customer", "customer_id", "stop_id", "name"],
    &["vehicle", "vehicle_id"],
    &["route", "route_id", "tour", "round"],
    &["day"],
    &["kind"],
    &["demand", "quantity"],
    &["sequence", "seq", "order", "position"],
];

/// Columns that come once for each load measure, as in `demand_kg`.
const MEASURED: [&str; 3] = ["demand", "pickup", "capacity"];
const TIMED: &[&str] =
    &["service", "setup_time", "max_late", "max_ride", "max_work", "max_overtime", "reload", "rest"];
/// Endings that make `demand_notes` a column of the planner's own, not a measure.
const NOT_MEASURES: [&str; 11] = [
    "note",
    "notes",
    "comment",
    "comments",
    "date",
    "time",
    "address",
    "type",
    "instructions",
    "day",
    "unit",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Customers,
    Vehicles,
    Depots,
    Routes,
}

/// What a header cell means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Heading {
    pub column: &'static str,
    /// The measure of a load column; the unit, if stated, of any other.
    pub unit: String,
    /// Whether it goes by its own name, which beats another name for the same thing.
    pub is_own_name: bool,
}

/// Lower-case words, from `Service time (min)`, `service_time` or `serviceTime`.
fn words(header: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in deunicode::deunicode(header).chars().take(200) {
        if c.is_ascii_uppercase() && spaced.ends_with(|before: char| before.is_ascii_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

impl Layout {
    fn columns(self) -> impl Iterator<Item = Names> {
        let (own, place) = match self {
            Self::Customers => (CUSTOMER, PLACE),
            Self::Vehicles => (VEHICLE, &[][..]),
            Self::Depots => (DEPOT, PLACE),
            Self::Routes => (ROUTE, &[][..]),
        };
        own.iter().chain(place).copied()
    }

    pub fn own_names(self) -> impl Iterator<Item = &'static str> {
        self.columns().map(|names| names[0])
    }

    pub fn heading(self, header: &str) -> Option<Heading> {
        let before_brackets = header.split_once(['(', '[']).map(|(name, _)| words(name).len());
        let words = words(header);
        (1..=words.len().min(4)).rev().find_map(|count| {
            let (name, unit) = (words[..count].concat(), words[count..].join("_"));
            let is_named = |known: &&str| known.bytes().filter(|&byte| byte != b'_').eq(name.bytes());
            let (column, rank) =
                self.columns().find_map(|names| Some((names[0], names.iter().position(is_named)?)))?;
            let is_measure = MEASURED.contains(&column) && rank == 0 && !NOT_MEASURES.contains(&&*unit);
            let has_unit = before_brackets == Some(count) || unit_size(column, &unit).is_some();
            (unit.is_empty() || is_measure || has_unit).then_some(Heading {
                column,
                unit,
                is_own_name: rank == 0,
            })
        })
    }
}

pub(super) fn is_known_anywhere(header: &str) -> bool {
    [Layout::Customers, Layout::Vehicles, Layout::Depots, Layout::Routes]
        .iter()
        .any(|layout| layout.heading(header).is_some())
}

pub(super) fn is_place(column: &str) -> bool {
    PLACE.iter().any(|names| names[0] == column)
}

pub(super) fn is_measured(column: &str) -> bool {
    MEASURED.contains(&column)
}

/// Whether a unit in the header changes what the column's numbers mean.
pub(super) fn has_units(column: &str) -> bool {
    TIMED.contains(&column)
        || matches!(column, "max_distance" | "x" | "y" | "height" | "width" | "length" | "weight")
}

/// The size of a unit in seconds, kilometres, metres or tonnes, whichever the column is kept in.
pub(super) fn unit_size(column: &str, unit: &str) -> Option<f64> {
    let metres = match unit {
        "km" => Some(1000.0),
        "m" | "metres" | "meters" => Some(1.0),
        "cm" => Some(0.01),
        "mm" => Some(0.001),
        "mi" | "miles" => Some(1609.344),
        "ft" | "feet" => Some(0.3048),
        _ => None,
    };
    match (column, unit) {
        (_, "hh_mm" | "h_mm") if TIMED.contains(&column) => Some(60.0),
        _ if TIMED.contains(&column) => super::times::unit_seconds(unit),
        ("max_distance" | "x" | "y", _) => metres.map(|metres| metres / 1000.0),
        ("height" | "width" | "length", _) => metres,
        ("weight", "t" | "tonnes") => Some(1.0),
        ("weight", "kg") => Some(0.001),
        ("weight", "lb" | "lbs") => Some(0.000_453_592_37),
        _ => None,
    }
}
