//! A route as a solver hands it over: who drives and in what order, with no times yet.

use super::{CustomerId, Day, Shares, VehicleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    /// `day` pins the visit to one day of a route with nights away.
    Visit {
        customer: CustomerId,
        day: Option<Day>,
        shares: Shares,
    },
    Reload,
}

impl Call {
    pub fn visit(customer: CustomerId) -> Self {
        Self::visit_on(customer, None)
    }

    pub fn visit_on(customer: CustomerId, day: Option<Day>) -> Self {
        Self::Visit { customer, day, shares: Shares::ALL }
    }

    pub fn shares(self) -> Shares {
        if let Self::Visit { shares, .. } = self { shares } else { Shares::ALL }
    }

    pub fn with_shares(self, shares: Shares) -> Self {
        if let Self::Visit { customer, day, .. } = self {
            Self::Visit { customer, day, shares }
        } else {
            self
        }
    }

    pub fn customer(self) -> Option<CustomerId> {
        match self {
            Self::Visit { customer, .. } => Some(customer),
            Self::Reload => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tour {
    pub vehicle: VehicleId,
    pub day: Day,
    pub calls: Vec<Call>,
}

impl Tour {
    /// Drops reloads that have no visit on one side.
    pub fn tidy_reloads(&mut self) {
        let trips: Vec<&[Call]> =
            self.calls.split(|&call| call == Call::Reload).filter(|trip| !trip.is_empty()).collect();
        self.calls = trips.join(&Call::Reload);
    }

    pub fn customers(&self) -> impl Iterator<Item = CustomerId> + '_ {
        self.calls.iter().filter_map(|call| call.customer())
    }
}
