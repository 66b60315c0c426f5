//! Makes a change to a problem, and takes it back.

use super::{Change, fleet_name};
use crate::model::{DaySet, Duration, Problem, Window, merge_windows};

fn widen(windows: &mut Vec<Window>, change: impl Fn(&mut Window)) {
    windows.iter_mut().for_each(change);
    windows.iter_mut().for_each(|window| window.open = window.open.max(Duration::ZERO));
    *windows = merge_windows(std::mem::take(windows));
}

impl Change {
    /// `None` if it names something that the problem lacks.
    pub fn apply(&self, problem: &mut Problem) -> Option<()> {
        let (vehicles, customers, day) = (&mut problem.vehicles, &mut problem.customers, problem.scale.day());
        let is_at = |time: Duration, time_of_day: Duration| time.0 % day.0 == time_of_day.0;
        match *self {
            Self::CloseLater { customer, closes, by } => {
                widen(&mut customers.get_mut(customer)?.windows, |w| {
                    w.close += by * is_at(w.close, closes).into()
                })
            }
            Self::OpenEarlier { customer, opens, by } => {
                widen(&mut customers.get_mut(customer)?.windows, |w| {
                    w.open -= by * is_at(w.open, opens).into()
                })
            }
            Self::ReadyEarlier { customer, by } => {
                customers.get_mut(customer).map(|c| c.ready = (c.ready - by).max(Duration::ZERO))?
            }
            Self::RideLonger { customer, by } => *customers.get_mut(customer)?.max_ride.as_mut()? += by,
            Self::Parts { customer, by } => {
                let most = customers.get(customer)?.max_parts?.saturating_add(by);
                problem
                    .group_of(customer)
                    .into_iter()
                    .for_each(|member| problem.customers[member].max_parts = Some(most));
            }
            Self::Admit { customer, vehicle } => {
                let allowed = customers.get_mut(customer)?.vehicles.as_mut()?;
                allowed.push(vehicle);
                allowed.sort_unstable();
            }
            Self::FollowNobody { customer } => customers.get_mut(customer)?.visit_after.clear(),
            Self::AnyVehicle { customer } => customers.get_mut(customer)?.same_vehicle = None,
            Self::DepotOpensEarlier { depot, by } => {
                widen(&mut problem.depots.get_mut(depot)?.hours, |hours| hours.open -= by)
            }
            Self::DepotClosesLater { depot, by } => {
                widen(&mut problem.depots.get_mut(depot)?.hours, |hours| hours.close += by)
            }
            Self::Skill { vehicle, ref skill } => vehicles.get_mut(vehicle)?.skills.push(skill.clone()),
            Self::Capacity { vehicle, measure, by } => {
                *vehicles.get_mut(vehicle)?.capacity.get_mut(measure)?.as_mut()? += by
            }
            Self::WorkLonger { vehicle, by } => *vehicles.get_mut(vehicle)?.max_work.as_mut()? += by,
            Self::ReturnLater { vehicle, by } => *vehicles.get_mut(vehicle)?.return_by.as_mut()? += by,
            Self::LeaveEarlier { vehicle, by } => vehicles.get_mut(vehicle)?.depart.as_mut()?.open -= by,
            Self::LeaveLater { vehicle, by } => vehicles.get_mut(vehicle)?.depart.as_mut()?.close += by,
            Self::DriveFurther { vehicle, by } => *vehicles.get_mut(vehicle)?.max_distance.as_mut()? += by,
            Self::DriveLonger { vehicle, by } => *vehicles.get_mut(vehicle)?.max_driving.as_mut()? += by,
            Self::Stops { vehicle, by } => {
                vehicles.get_mut(vehicle)?.max_stops.as_mut().map(|most| *most = most.saturating_add(by))?
            }
            Self::Trips { vehicle, by } => {
                vehicles.get_mut(vehicle).map(|vehicle| vehicle.trips = vehicle.trips.saturating_add(by))?
            }
            Self::Nights { vehicle, by } => {
                vehicles.get_mut(vehicle).map(|vehicle| vehicle.nights = vehicle.nights.saturating_add(by))?
            }
            Self::WorkOn { vehicle, days } => vehicles
                .get_mut(vehicle)?
                .days
                .as_mut()
                .map(|own| *own = days.iter().fold(*own, DaySet::with))?,
            Self::LongerPeriod { by } => problem.lengthen(by),
            Self::AnotherVehicle { like } => {
                let kind = fleet_name(vehicles.get(like)?);
                let mut names = (1..).map(|number| format!("{kind}-extra-{number}"));
                let id = names.find(|id| vehicles.iter().all(|vehicle| vehicle.id != *id))?;
                problem.add_vehicle(like, id);
            }
        }
        Some(())
    }

    /// Takes the change back, without copying more of `original` than it touched.
    pub fn undo(&self, problem: &mut Problem, original: &Problem) {
        match *self {
            Self::LongerPeriod { .. } | Self::AnotherVehicle { .. } => problem.clone_from(original),
            Self::Parts { customer, .. } => original.group_of(customer).into_iter().for_each(|member| {
                problem.customers[member].max_parts = original.customers[member].max_parts
            }),
            Self::DepotOpensEarlier { depot, .. } | Self::DepotClosesLater { depot, .. } => {
                problem.depots[depot].hours.clone_from(&original.depots[depot].hours)
            }
            Self::CloseLater { customer, .. }
            | Self::OpenEarlier { customer, .. }
            | Self::ReadyEarlier { customer, .. }
            | Self::RideLonger { customer, .. }
            | Self::Admit { customer, .. } => {
                let (changed, own) = (&mut problem.customers[customer], &original.customers[customer]);
                changed.windows.clone_from(&own.windows);
                (changed.vehicles, changed.ready, changed.max_ride) =
                    (own.vehicles.clone(), own.ready, own.max_ride);
            }
            Self::FollowNobody { customer } | Self::AnyVehicle { customer } => {
                problem.customers[customer].clone_from(&original.customers[customer])
            }
            _ => self
                .vehicle()
                .into_iter()
                .for_each(|id| problem.vehicles[id].clone_from(&original.vehicles[id])),
        }
    }
}

impl Problem {
    /// Windows that were the same on every day are the same on the new days too.
    fn lengthen(&mut self, by: u8) {
        let (day, days) = (self.scale.day(), i64::from(self.days));
        let lists = self
            .depots
            .iter_mut()
            .map(|depot| &mut depot.hours)
            .chain(self.customers.iter_mut().map(|c| &mut c.windows));
        for windows in lists {
            let is_daily =
                |window: &&Window| (0..days).all(|later| windows.contains(&window.shifted(day * later)));
            let daily: Vec<Window> =
                windows.iter().filter(|window| window.open < day).filter(is_daily).copied().collect();
            windows.extend(
                (days..days + i64::from(by))
                    .flat_map(|later| daily.iter().map(move |window| window.shifted(day * later))),
            );
            *windows = merge_windows(std::mem::take(windows));
        }
        self.days = self.days.saturating_add(by);
    }
}
