//! An order or a vehicle's hours as the fields of a form. Each is written and read as a cell of its table would be.

use itertools::Itertools;

use super::cells::{parse_clock, parse_duration, parse_number, parse_period, parse_priority};
use super::columns::{is_phone_column, is_place};
use super::days::Calendar;
use super::places::parse_place;
use super::vehicles::after_leaving;
use crate::formats::remarks::all_windows;
use crate::model::{Customer, Duration, Field, Ground, Load, Place, Point, Problem, Scale, Vehicle, limits};

pub(crate) const VEHICLE_FIELDS: [Field; 3] = [Field::Depart, Field::ReturnBy, Field::MaxWork];

fn is_on_plane(problem: &Problem) -> bool {
    problem.places().any(|place| matches!(place.point, Some(Point::Plane(_))))
}

/// Those that mean something in a problem. There is always room for a phone number and a note.
pub(crate) fn order_fields(problem: &Problem) -> Vec<Field> {
    let place = match problem.ground {
        Ground::Roads(_) => &[Field::Address, Field::Point][..],
        Ground::Open { .. } => &[Field::Point],
        _ => &[],
    };
    let cells = problem.customers.iter().flat_map(Customer::own_cells);
    let mut own = cells
        .map(|(title, _)| title.as_str())
        .unique()
        .filter(|title| problem.guess_for(title).is_none())
        .collect_vec();
    if !own.iter().any(|title| is_phone_column(title)) {
        own.insert(0, "phone");
    }
    if own.iter().all(|title| is_phone_column(title)) {
        own.push("notes");
    }
    let measures = || problem.measures.iter().cloned();
    let fields = [Field::Name].into_iter().chain(place.iter().cloned());
    let fields = fields.chain(measures().map(Field::Demand)).chain(measures().map(Field::Pickup));
    let own = own.into_iter().map(|title| Field::Own(title.to_owned()));
    fields.chain([Field::Windows, Field::Service, Field::Priority]).chain(own).collect()
}

impl Field {
    pub fn title(&self, problem: &Problem) -> String {
        let title = match self {
            Self::Name => "Name",
            Self::Address => "Address",
            Self::Point if is_on_plane(problem) => "x, y",
            Self::Point => "Lat, lon",
            Self::Demand(measure) => &format!("Deliver {measure}"),
            Self::Pickup(measure) => &format!("Collect {measure}"),
            Self::Windows => "Windows",
            Self::Service => "Time at the door",
            Self::Priority => "Priority",
            Self::Own(title) => title,
            Self::Depart => "May leave",
            Self::ReturnBy => "Back by",
            Self::MaxWork => "Longest day",
        };
        title.trim_end().to_owned()
    }

    /// Whether it takes the place of a column of the table.
    fn overrules(&self, column: &str) -> bool {
        match self {
            Self::Name => column == "name",
            Self::Address => is_place(column),
            Self::Demand(_) => column == "demand",
            Self::Pickup(_) => column == "pickup",
            Self::Windows => column.starts_with("window"),
            Self::Service => column == "service",
            Self::Priority => column == "priority",
            _ => false,
        }
    }

    pub fn hint(&self) -> &'static str {
        match self {
            Self::Name | Self::Own(_) => "Shown to the driver",
            Self::Address => "The street and number, or the name of a shop",
            Self::Point => "Two numbers. Beside an address, they say where exactly it is",
            Self::Demand(_) => "Brought from the depot",
            Self::Pickup(_) => "Taken back to the depot",
            Self::Windows => "When unloading may begin, as in 10:00-12:00; 14:00-16:00. Empty is any time",
            Self::Service => "Minutes, or as in 1h30",
            Self::Priority => "0 to 100. If not everyone fits, the highest come first",
            Self::Depart => "As in 07:00-09:00, or one exact time. Empty is any time",
            Self::ReturnBy => "As in 16:30. Empty is no limit",
            Self::MaxWork => "From leaving to being back, as in 7h30. Empty is no limit",
        }
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    parse_duration(text, Duration::MINUTE).ok_or("Write a duration such as 15 (minutes), 1h30, 1:30 or 45s")
}

/// To the second.
fn exactly(length: Duration) -> String {
    match length.0 {
        0 => String::new(),
        seconds if seconds % 60 == 0 => Scale::Clock.span(length),
        seconds => format!("{seconds}s"),
    }
}

pub(crate) fn point_cell(point: Point) -> String {
    match point {
        Point::Earth(at) => format!("{}, {}", at.latitude(), at.longitude()),
        Point::Plane([x, y]) => format!("{x}, {y}"),
    }
}

pub(crate) fn order_cell(problem: &Problem, order: &Customer, field: &Field) -> String {
    let amount = |loads: &[Load], measure: &String| {
        let load =
            problem.measures.iter().zip(loads).find(|&(own, &load)| own == measure && load != Load::ZERO);
        load.map(|(_, load)| load.to_string())
    };
    let text = match field {
        Field::Name => Some(order.name.clone()),
        Field::Address => order.place.address.as_ref().map(ToString::to_string),
        Field::Point => order.place.point.filter(|_| order.place.matched.is_none()).map(point_cell),
        Field::Demand(measure) => amount(&order.demand, measure),
        Field::Pickup(measure) => amount(&order.pickup, measure),
        Field::Windows => Some(all_windows(problem, order).join("; ")),
        Field::Service => Some(exactly(order.service)),
        Field::Priority => (order.priority > 0).then(|| order.priority.to_string()),
        Field::Own(title) => order.extra.iter().find(|(own, _)| own == title).map(|(_, cell)| cell.clone()),
        Field::Depart | Field::ReturnBy | Field::MaxWork => None,
    };
    text.unwrap_or_default()
}

fn read_point(problem: &Problem, text: &str) -> Result<Point, &'static str> {
    if !is_on_plane(problem) {
        return parse_place(text).point.ok_or("Write a latitude and a longitude, such as 50.775, 6.0825");
    }
    let numbers = text.split([',', ';', ' ']).filter(|part| !part.is_empty()).map(parse_number);
    let numbers: Option<Vec<f64>> = numbers.collect();
    let xy = numbers.and_then(|numbers| <[f64; 2]>::try_from(numbers).ok());
    let xy = xy.filter(|xy| xy.iter().all(|number| number.abs() <= limits::COORDINATE));
    xy.map(Point::Plane).ok_or("Write x and y in kilometres, such as 3.5, 12")
}

/// The error is the remedy.
pub(crate) fn set_order_cell(
    problem: &Problem,
    order: &mut Customer,
    field: &Field,
    text: &str,
) -> Result<(), &'static str> {
    let filled = Some(text.trim()).filter(|text| !text.is_empty());
    // The driver must not be shown the table's old cell beside the new value.
    order.extra.retain(|(title, _)| problem.guess_for(title).is_none_or(|column| !field.overrules(column)));
    let set_amount = |loads: &mut [Load], measure: &String| {
        let at = problem.measures.iter().position(|own| own == measure);
        let number =
            filled.map_or(Some(0.0), parse_number).filter(|own| (0.0..=limits::AMOUNT).contains(own));
        loads[at.ok_or("The tables no longer have this measure")?] =
            Load::at_most(number.ok_or("Write a number alone, of 0 or more")?);
        Ok(())
    };
    match field {
        Field::Name => order.name = text.trim().to_owned(),
        Field::Address => order.place = filled.map(parse_place).unwrap_or_default(),
        Field::Point => {
            let point = filled.map(|text| read_point(problem, text)).transpose()?;
            order.place = Place { point, address: order.place.address.take(), ..Place::default() }
        }
        Field::Demand(measure) => return set_amount(&mut order.demand, measure),
        Field::Pickup(measure) => return set_amount(&mut order.pickup, measure),
        Field::Windows => order.windows = Calendar::of(problem).windows(text)?,
        Field::Service => order.service = filled.map(duration).transpose()?.unwrap_or_default(),
        Field::Priority => {
            let number = |text: &str| text.parse().ok().filter(|&priority| priority <= 100);
            let priority = filled.map_or(Some(0), |text| parse_priority(text).or(number(text)));
            order.priority = priority.ok_or("Write a whole number from 0 to 100")?
        }
        Field::Own(title) => {
            let at = order.extra.iter().position(|(own, _)| own == title).unwrap_or(order.extra.len());
            let cell = filled.map(|text| (title.clone(), text.to_owned()));
            order.extra.splice(at..order.extra.len().min(at + 1), cell);
        }
        Field::Depart | Field::ReturnBy | Field::MaxWork => return Err("An order has no such field"),
    }
    Ok(())
}

pub(crate) fn vehicle_cell(problem: &Problem, vehicle: &Vehicle, field: &Field) -> String {
    let text = match field {
        Field::Depart => vehicle.depart.map(|period| problem.scale.period(period)),
        Field::ReturnBy => vehicle.return_by.map(|time| problem.scale.clock(time)),
        Field::MaxWork => vehicle.max_work.map(exactly),
        _ => None,
    };
    text.unwrap_or_default()
}

pub(crate) fn set_vehicle_cell(
    _: &Problem,
    vehicle: &mut Vehicle,
    field: &Field,
    text: &str,
) -> Result<(), &'static str> {
    let filled = Some(text.trim()).filter(|text| !text.is_empty());
    match field {
        Field::Depart => vehicle.depart = filled.map(parse_period).transpose()?,
        Field::ReturnBy => {
            let time = filled.map(parse_clock).transpose()?;
            vehicle.return_by = time.map(|time| after_leaving(vehicle.depart, time))
        }
        Field::MaxWork if filled.and_then(parse_number).is_some_and(|minutes| minutes <= 24.0) => {
            return Err("A bare number is minutes. For hours, write 8h");
        }
        Field::MaxWork => vehicle.max_work = filled.map(duration).transpose()?,
        _ => return Err("A vehicle has no such field"),
    }
    Ok(())
}
