//! Puts what a program has stated together into the model's problem.

use std::collections::HashMap;

use itertools::Itertools;

use super::lower::{Lowered, Lowering, day, require, ticks};
use super::{ProblemData, Travel, Zone};
use crate::formats::Calendar;
use crate::model::{
    self, Cost, Day, Duration, Error, Fault, Ground, LatLon, RoadSettings, Rush, Scale, Visits, circle_among,
};
use crate::planner::check_road_classes;

impl ProblemData {
    /// With every fault that is found.
    pub(super) fn lowered(&self) -> Result<model::Problem, Error> {
        let of_whole = |fault: Fault| fault.at("the problem");
        let start_date = self.start_date.as_ref().map(|date| {
            date.parse().map_err(|_| {
                Fault::new(format!("\"{date}\" is no date"), "Write it as 2027-03-01").at("start_date")
            })
        });
        let most_nights = self.vehicles.iter().map(|vehicle| vehicle.nights).max().unwrap_or(0);
        let days = day(self.days.unwrap_or(most_nights.min(Day::MOST - 1) + 1)).map_err(of_whole)?.number();
        let calendar = Calendar { days, start_date: start_date.transpose()?, overrun: Duration::ZERO };
        let mut lowering = Lowering { calendar, measures: self.measures.len().max(1), ids: HashMap::new() };
        let mut faults = Vec::new();
        let ids = [
            ("depot", self.depots.iter().map(|own| &own.id).collect_vec()),
            ("customer", self.customers.iter().map(|own| &own.id).collect()),
            ("vehicle", self.vehicles.iter().map(|own| &own.id).collect()),
        ];
        for (kind, position, id) in
            ids.iter().flat_map(|(kind, ids)| ids.iter().enumerate().map(|(at, id)| (*kind, at, id)))
        {
            if id.trim().is_empty() {
                faults.push(Fault::new("it has no id", "Give it one").at(format!("{kind}s[{position}]")));
            } else if lowering.ids.insert((kind, id), position).is_some() {
                faults
                    .push(Fault::new("another has this id", "Give each its own").at(format!("{kind} {id}")));
            }
        }
        let vehicles: Vec<_> =
            all(&ids[2], self.vehicles.iter().map(|own| lowering.vehicle(own)), &mut faults);
        let latest_end = vehicles.iter().map(|vehicle| vehicle.end_of_work(Scale::Clock)).max();
        lowering.calendar.overrun = latest_end.unwrap_or_default() - Duration::DAY;
        let depots = all(&ids[0], self.depots.iter().map(|own| lowering.depot(own)), &mut faults);
        let customers = all(&ids[1], self.customers.iter().map(|own| lowering.customer(own)), &mut faults);
        if !faults.is_empty() {
            return Err(Error::Input(faults));
        }
        let rush = |own: &super::Traffic| {
            let (hours, days) = own.hours.lowered()?;
            require(
                own.roads.is_empty() || matches!(self.travel, Travel::Map(_)),
                "roads need a map",
                "Leave them empty",
            )?;
            check_road_classes(own.roads.iter())?;
            Ok(Rush { hours, days, speed_factor: own.speed_factor, roads: own.roads.clone() })
        };
        let is_brief = self.buffer.is_none_or(|buffer| ticks(buffer).0 <= model::limits::ALLOWANCE);
        require(is_brief, "its buffer is too long", "Give up to 18 hours").map_err(of_whole)?;
        let mut problem = model::Problem {
            name: self.name.clone(),
            ground: self.ground().map_err(of_whole)?,
            traffic: self
                .traffic
                .iter()
                .map(rush)
                .collect::<Lowered<_>>()
                .map_err(|fault| fault.at("traffic"))?,
            days,
            first_weekday: calendar.first_weekday(),
            start_date: calendar.start_date.map(|date| date.to_string()),
            measures: self.measures.iter().cloned().pad_using(1, |_| String::new()).collect(),
            buffer: self.buffer.map(ticks),
            depots: depots.into(),
            customers: customers.into(),
            vehicles: vehicles.into(),
            ..Default::default()
        };
        agree_links(&mut problem);
        Ok(problem)
    }

    fn ground(&self) -> Lowered<Ground> {
        let needs_map = !(self.speeds.is_empty() && self.zones.is_empty() && self.driving_side.is_none());
        let zone = |Zone { outline, speed_factor }: &Zone| {
            require(
                outline.len() > 2 && outline.iter().all(|&(lat, lon)| LatLon::checked(lat, lon).is_some()),
                "a zone has no outline on earth",
                "Give three or more corners, each with its latitude first",
            )?;
            let ring = outline.iter().chain(outline.first()).map(|&(lat, lon)| [lon, lat]).collect();
            Ok::<_, Fault>(model::Zone { polygons: vec![vec![ring]], speed_factor: *speed_factor })
        };
        check_road_classes(self.speeds.keys())?;
        let places = self.depots.len() + self.customers.len();
        Ok(match &self.travel {
            Travel::Map(map) => Ground::Roads(RoadSettings {
                map: map.clone(),
                speeds: self.speeds.clone(),
                zones: self.zones.iter().map(zone).try_collect()?,
                driving_side: self.driving_side,
            }),
            _ if needs_map => {
                return Err(Fault::new(
                    "speeds, zones and driving_side need a map",
                    "Use Travel::Map, or leave them out",
                ));
            }
            &Travel::Direct(metric, speed) => Ground::Open { metric, speed },
            Travel::Matrix(matrix) if matrix.size() != places => {
                let problem = format!("its matrix has {} rows, for {places} places", matrix.size());
                return Err(Fault::new(problem, "Give a row for each depot, and then for each customer"));
            }
            Travel::Matrix(matrix) => Ground::Table(matrix.table.clone()),
        })
    }
}

/// Those that are sound. The others add to the faults.
fn all<T>(
    (kind, ids): &(&str, Vec<&String>),
    lowered: impl Iterator<Item = Lowered<T>>,
    faults: &mut Vec<Fault>,
) -> Vec<T> {
    let mut sound = Vec::new();
    for (id, own) in ids.iter().zip(lowered) {
        match own {
            Ok(own) => sound.push(own),
            Err(fault) => faults.push(fault.at(format!("{kind} {id}"))),
        }
    }
    sound
}

/// As in a table, what one row of a shipment says of its days, parts or skipping holds for the others.
fn agree_links(problem: &mut model::Problem) {
    if circle_among(&problem.customers).is_some() {
        return;
    }
    for group in problem.linked_groups().into_iter().filter(|group| group.len() > 1) {
        let members = || group.iter().map(|&member| &problem.customers[member]);
        let visits = members()
            .map(|own| own.visits.clone())
            .find(|visits| *visits != Visits::default())
            .unwrap_or_default();
        let (parts, skipping) =
            (members().find_map(|own| own.max_parts), members().find_map(|own| own.skip_cost));
        for &member in &group {
            let own = &mut problem.customers[member];
            (own.max_parts, own.skip_cost) =
                (own.max_parts.or(parts), own.skip_cost.or(skipping.map(|_| Cost::ZERO)));
            if own.visits == Visits::default() {
                own.visits = visits.clone();
            }
        }
    }
}
