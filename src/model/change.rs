//! A change to a problem that a planner could make, such as closing a window later.

use serde::{Deserialize, Serialize};

use super::{
    CustomerId, DaySet, Distance, Duration, Load, Problem, Rule, Site, Vehicle, VehicleId, Window,
    merge_windows,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "change", rename_all = "snake_case")]
pub(crate) enum Change {
    /// The customer's window that closes at this time of day, on every day that has it.
    CloseLater {
        customer: CustomerId,
        closes: Duration,
        by: Duration,
    },
    OpenEarlier {
        customer: CustomerId,
        opens: Duration,
        by: Duration,
    },
    ReadyEarlier {
        customer: CustomerId,
        by: Duration,
    },
    RideLonger {
        customer: CustomerId,
        by: Duration,
    },
    /// For the customer, and all that `from` links to it.
    Parts {
        customer: CustomerId,
        by: u32,
    },
    Admit {
        customer: CustomerId,
        vehicle: VehicleId,
    },
    /// Empties its `visit_after`.
    FollowNobody {
        customer: CustomerId,
    },
    /// Empties its `same_vehicle`.
    AnyVehicle {
        customer: CustomerId,
    },
    DepotOpensEarlier {
        depot: Site,
        by: Duration,
    },
    DepotClosesLater {
        depot: Site,
        by: Duration,
    },
    Skill {
        vehicle: VehicleId,
        skill: String,
    },
    Capacity {
        vehicle: VehicleId,
        measure: usize,
        by: Load,
    },
    WorkLonger {
        vehicle: VehicleId,
        by: Duration,
    },
    ReturnLater {
        vehicle: VehicleId,
        by: Duration,
    },
    LeaveEarlier {
        vehicle: VehicleId,
        by: Duration,
    },
    LeaveLater {
        vehicle: VehicleId,
        by: Duration,
    },
    DriveFurther {
        vehicle: VehicleId,
        by: Distance,
    },
    DriveLonger {
        vehicle: VehicleId,
        by: Duration,
    },
    Stops {
        vehicle: VehicleId,
        by: usize,
    },
    Trips {
        vehicle: VehicleId,
        by: u32,
    },
    Nights {
        vehicle: VehicleId,
        by: u8,
    },
    WorkOn {
        vehicle: VehicleId,
        days: DaySet,
    },
    LongerPeriod {
        by: u8,
    },
    /// A copy of a vehicle, at the end of the fleet.
    AnotherVehicle {
        like: VehicleId,
    },
}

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

    /// The same change, so many times over.
    pub fn times(&self, count: i64) -> Self {
        use Change::*;
        let mut change = self.clone();
        change.time_mut().into_iter().for_each(|by| *by = *by * count);
        match &mut change {
            Capacity { by, .. } => *by = *by * count,
            DriveFurther { by, .. } => *by = *by * count,
            Stops { by, .. } => *by *= count as usize,
            Trips { by, .. } | Parts { by, .. } => *by *= count as u32,
            Nights { by, .. } | LongerPeriod { by } => *by *= count as u8,
            _ => {}
        }
        change
    }

    /// The rule that the change eases.
    pub fn rule(&self) -> Rule {
        match self {
            Self::Admit { .. } | Self::Skill { .. } => Rule::Vehicle,
            Self::Capacity { .. } | Self::Trips { .. } | Self::Parts { .. } => Rule::Capacity,
            Self::WorkLonger { .. } | Self::ReturnLater { .. } => Rule::MaxWork,
            Self::DriveFurther { .. } => Rule::MaxDistance,
            Self::DriveLonger { .. } => Rule::MaxDriving,
            Self::Stops { .. } => Rule::MaxStops,
            Self::Nights { .. } => Rule::Nights,
            Self::WorkOn { .. } | Self::LongerPeriod { .. } => Rule::Days,
            Self::AnotherVehicle { .. } => Rule::Fleet,
            Self::FollowNobody { .. } => Rule::VisitAfter,
            Self::AnyVehicle { .. } => Rule::SameVehicle,
            Self::RideLonger { .. } => Rule::MaxRide,
            _ => Rule::Window,
        }
    }

    /// By how much it moves a time.
    pub fn time(&self) -> Option<Duration> {
        self.clone().time_mut().copied()
    }

    fn time_mut(&mut self) -> Option<&mut Duration> {
        use Change::*;
        match self {
            CloseLater { by, .. }
            | OpenEarlier { by, .. }
            | ReadyEarlier { by, .. }
            | RideLonger { by, .. }
            | DepotOpensEarlier { by, .. }
            | DepotClosesLater { by, .. }
            | WorkLonger { by, .. }
            | ReturnLater { by, .. }
            | LeaveEarlier { by, .. }
            | LeaveLater { by, .. }
            | DriveLonger { by, .. } => Some(by),
            _ => None,
        }
    }

    pub fn vehicle(&self) -> Option<VehicleId> {
        self.clone().vehicle_mut().copied()
    }

    /// The vehicle that it changes.
    pub fn vehicle_mut(&mut self) -> Option<&mut VehicleId> {
        use Change::*;
        match self {
            Admit { vehicle, .. }
            | Skill { vehicle, .. }
            | Capacity { vehicle, .. }
            | WorkLonger { vehicle, .. }
            | ReturnLater { vehicle, .. }
            | LeaveEarlier { vehicle, .. }
            | LeaveLater { vehicle, .. }
            | DriveFurther { vehicle, .. }
            | DriveLonger { vehicle, .. }
            | Stops { vehicle, .. }
            | Trips { vehicle, .. }
            | Nights { vehicle, .. }
            | WorkOn { vehicle, .. } => Some(vehicle),
            _ => None,
        }
    }
}

/// `van`, for `van-2`.
pub(crate) fn fleet_name(vehicle: &Vehicle) -> &str {
    let numbered = vehicle.id.rsplit_once('-').filter(|(_, number)| number.parse::<u32>().is_ok());
    numbered.map_or(&vehicle.id, |(name, _)| name)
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
