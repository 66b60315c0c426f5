//! A change to a problem that a planner could make, such as closing a window later.

mod apply;

use serde::{Deserialize, Serialize};

use super::{CustomerId, DaySet, Distance, Duration, Load, Rule, Site, Vehicle, VehicleId};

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

impl Change {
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

    /// The customer that it changes.
    pub fn customer_mut(&mut self) -> Option<&mut CustomerId> {
        use Change::*;
        match self {
            CloseLater { customer, .. }
            | OpenEarlier { customer, .. }
            | ReadyEarlier { customer, .. }
            | RideLonger { customer, .. }
            | Parts { customer, .. }
            | Admit { customer, .. }
            | FollowNobody { customer }
            | AnyVehicle { customer } => Some(customer),
            _ => None,
        }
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
