//! Turns a program's depots, customers and vehicles into the model's. Most ranges are left to [`model::Problem::validate`].

use std::collections::HashMap;

use itertools::Itertools;

use super::{Break, Customer, Depot, End, Hours, Place, Vehicle};
use crate::formats::{Calendar, order_breaks, usual_rates};
use crate::model::{
    self, Address, Cost, CustomerId, Day, DaySet, Distance, Duration, Fault, LatLon, Load, Point, Rates,
    Site, VehicleId, Visits, Window, limits, merge_windows,
};

/// The fault has yet to be given its place.
pub(super) type Lowered<T> = Result<T, Fault>;

pub(super) fn require(holds: bool, problem: &str, remedy: &str) -> Lowered<()> {
    if holds { Ok(()) } else { Err(Fault::new(problem, remedy)) }
}

pub(super) fn ticks(time: std::time::Duration) -> Duration {
    Duration((time.as_secs_f64().round() as i64).min(2 * limits::TICKS))
}

/// Not a number would become 0.
fn figure(field: &str, value: f64) -> Lowered<f64> {
    let fault = || Fault::new(format!("its {field} is {value}"), "Give a number from 0 to 10^11");
    (0.0..=1e11).contains(&value).then_some(value).ok_or_else(fault)
}

pub(super) fn day(number: u8) -> Lowered<Day> {
    Day::from_number(number.into()).ok_or_else(|| {
        Fault::new(format!("there is no day {number}"), format!("Count days from 1 to {}", Day::MOST))
    })
}

fn days(numbers: &[u8]) -> Lowered<DaySet> {
    numbers.iter().map(|&number| day(number)).collect()
}

fn in_any_case(skills: &[String]) -> Vec<String> {
    skills.iter().map(|skill| skill.to_lowercase()).collect()
}

impl Hours {
    pub(super) fn lowered(self) -> Lowered<(Window, Option<DaySet>)> {
        let window = Window::new(ticks(self.open), ticks(self.close));
        require(
            window.open <= window.close,
            "some hours close before they open",
            "For 02:00 of the next day, give 26 hours",
        )?;
        require(
            window.open < Duration::DAY,
            "some hours open on a later day",
            "Count them from that day's midnight, and name it with on_day",
        )?;
        Ok((window, self.day.map(|number| days(&[number])).transpose()?))
    }

    fn daily(self) -> Lowered<Window> {
        require(
            self.day.is_none(),
            "a vehicle's hours cannot name a day",
            "Leave out on_day, and use its days",
        )
        .and(self.lowered())
        .map(|(window, _)| window)
    }
}

impl Place {
    pub(super) fn lowered(&self) -> Lowered<model::Place> {
        Ok(match *self {
            Self::LatLon(lat, lon) => {
                model::Place::at(Point::Earth(LatLon::checked(lat, lon).ok_or_else(|| {
                    Fault::new(
                        format!("{lat}, {lon} is no place on earth"),
                        "Give the latitude first, in degrees",
                    )
                })?))
            }
            Self::Xy(x, y) => model::Place::at(Point::Plane([x, y])),
            Self::Address(ref text) => model::Place {
                address: Some(Address { street: text.trim().to_owned(), ..Address::default() }),
                ..Default::default()
            },
            Self::Unknown => model::Place::default(),
        })
    }
}

pub(super) struct Lowering<'a> {
    pub calendar: Calendar,
    pub measures: usize,
    /// The position of each id, by the kind of thing.
    pub ids: HashMap<(&'static str, &'a str), usize>,
}

impl Lowering<'_> {
    fn find(&self, kind: &'static str, id: &str) -> Lowered<usize> {
        self.ids.get(&(kind, id)).copied().ok_or_else(|| {
            Fault::new(format!("it names the {kind} \"{id}\", and there is none"), "Correct the id")
        })
    }

    fn windows(&self, hours: &[Hours]) -> Lowered<Vec<Window>> {
        let periods: Vec<_> = hours.iter().map(|hours| hours.lowered()).try_collect()?;
        Ok(merge_windows(
            periods.into_iter().flat_map(|(window, days)| self.calendar.lay_out(window, days)).collect(),
        ))
    }

    fn by_measure<T: Default + Clone>(
        &self,
        amounts: &[f64],
        each: impl Fn(f64) -> Lowered<T>,
    ) -> Lowered<Vec<T>> {
        let uneven = format!("it has {} amounts, where there are {} measures", amounts.len(), self.measures);
        require(
            [0, self.measures].contains(&amounts.len()),
            &uneven,
            "Give one for each of ProblemData::measures, or none",
        )?;
        amounts.iter().map(|&amount| each(amount)).pad_using(self.measures, |_| Ok(T::default())).collect()
    }

    pub(super) fn depot(&self, own: &Depot) -> Lowered<model::Depot> {
        Ok(model::Depot {
            id: own.id.clone(),
            name: own.name.clone(),
            place: own.place.lowered()?,
            hours: self.windows(&own.hours)?,
        })
    }

    pub(super) fn customer(&self, own: &Customer) -> Lowered<model::Customer> {
        let loads =
            |field, amounts| self.by_measure(amounts, |amount| figure(field, amount).map(Load::at_most));
        let other = |id: &String| self.find("customer", id).map(CustomerId::new);
        let allowed: Vec<_> = own
            .vehicles
            .iter()
            .map(|id| self.find("vehicle", id).map(VehicleId::new))
            .collect::<Lowered<_>>()?;
        let patterns: Vec<DaySet> = own.days.iter().map(|numbers| days(numbers)).try_collect()?;
        let fits = |days: &DaySet| own.visits.is_none_or(|count| days.len() == usize::from(count));
        require(
            patterns.iter().all(fits) && (patterns.is_empty() || own.min_gap <= 1),
            "its days do not agree with visits or min_gap",
            "Give the days alone",
        )?;
        require(own.priority <= 100, "its priority is above 100", "Give one from 0 to 100")?;
        require(
            own.late_cost.is_none() || !own.max_late.is_zero(),
            "it has a late_cost, but may not be late",
            "Give it a max_late too",
        )?;
        Ok(model::Customer {
            id: own.id.clone(),
            name: own.name.clone(),
            place: own.place.lowered()?,
            demand: loads("demand", &own.demand)?,
            pickup: loads("pickup", &own.pickup)?,
            max_parts: own.max_parts.filter(|&parts| parts != 1),
            service: ticks(own.service),
            setup: ticks(own.setup_time),
            windows: self.windows(&own.windows)?,
            max_late: ticks(own.max_late),
            late_cost: if own.max_late.is_zero() {
                Cost::ZERO
            } else {
                (figure("late_cost", own.late_cost.unwrap_or(1.0))? / 60.0).into()
            },
            vehicles: (!allowed.is_empty()).then(|| allowed.into_iter().sorted().dedup().collect()),
            requires: in_any_case(&own.requires),
            priority: own.priority,
            skip_cost: own.skip_cost.map(|price| figure("skip_cost", price)).transpose()?.map(Cost::from),
            ready: ticks(own.ready),
            from: own.from.as_ref().map(other).transpose()?,
            max_ride: own.max_ride.map(ticks),
            visit_after: own.visit_after.iter().unique().map(other).try_collect()?,
            same_vehicle: own.same_vehicle.as_ref().map(|label| label.to_lowercase()),
            visits: if patterns.is_empty() {
                Visits::spaced(own.visits.unwrap_or(1), own.min_gap.max(1))
            } else {
                Visits::OneOf(patterns)
            },
            route_position: own.route_position,
            stop_side: own.stop_side,
            extra: own.notes.clone(),
            ..Default::default()
        })
    }

    pub(super) fn vehicle(&self, own: &Vehicle) -> Lowered<model::Vehicle> {
        let (usual, depot) = (model::Vehicle::default(), |id: &String| self.find("depot", id).map(Site::new));
        let home = own.depot.as_ref().map_or(Ok(Site(0)), depot)?;
        let rate = |field, price: Option<f64>, ticks: f64| {
            figure(field, price.unwrap_or(0.0)).map(|price| Cost::from(price / ticks))
        };
        let by_default =
            if own.cost_per_km.or(own.cost_per_hour).is_none() { usual_rates() } else { Rates::default() };
        let pause = |&pause: &Break| match pause {
            Break::Within(length, hours) => {
                hours.daily().map(|window| model::Break::Within { length: ticks(length), window })
            }
            Break::AfterDriving(length, driving) => {
                Ok(model::Break::Every { length: ticks(length), driving: ticks(driving) })
            }
            Break::AfterWork(length, work) => {
                Ok(model::Break::After { length: ticks(length), work: ticks(work) })
            }
        };
        let depart = own.depart.map(Hours::daily).transpose()?;
        require(
            own.max_overtime.is_zero() || own.max_work.is_some(),
            "it has max_overtime, but no max_work",
            "Give both, or neither",
        )?;
        let length = |&(Break::Within(length, _)
                      | Break::AfterDriving(length, _)
                      | Break::AfterWork(length, _)): &Break| length;
        require(
            !own.breaks.iter().any(|pause| length(pause).is_zero()),
            "one of its breaks takes no time",
            "Give the length first",
        )?;
        let limit =
            |most: f64| (most != f64::INFINITY).then(|| figure("capacity", most).map(Load::from)).transpose();
        Ok(model::Vehicle {
            id: own.id.clone(),
            depot: home,
            end: match &own.end {
                End::Home => Some(home),
                End::Depot(id) => Some(depot(id)?),
                End::Open => None,
            },
            capacity: self.by_measure(&own.capacity, limit)?,
            depart,
            max_work: own.max_work.map(ticks),
            max_overtime: ticks(own.max_overtime),
            return_by: own.return_by.map(ticks),
            max_distance: own
                .max_distance
                .map(|metres| figure("max_distance", metres))
                .transpose()?
                .map(|metres| Distance(metres.round() as i64)),
            max_stops: own.max_stops,
            days: (!own.days.is_empty()).then(|| days(&own.days)).transpose()?,
            skills: in_any_case(&own.skills),
            rates: Rates {
                fixed: figure("fixed_cost", own.fixed_cost)?.into(),
                per_night: figure("night_cost", own.night_cost)?.into(),
                per_distance: rate("cost_per_km", own.cost_per_km, 1000.0)?,
                per_work: rate("cost_per_hour", own.cost_per_hour, 3600.0)?,
                per_overtime: rate("overtime_cost", Some(own.overtime_cost), 3600.0)?,
                ..by_default
            },
            profile: own.profile.lowered()?,
            speed_factor: own.speed_factor.unwrap_or(usual.speed_factor),
            trips: own.trips.unwrap_or(usual.trips),
            reload: ticks(own.reload),
            breaks: order_breaks(own.breaks.iter().map(pause).try_collect()?, depart)
                .map_err(|remedy| Fault::new("its breaks cannot all be kept", remedy))?,
            nights: own.nights,
            rest: own.rest.map_or(usual.rest, ticks),
            extra: own.notes.clone(),
            ..usual
        })
    }
}
