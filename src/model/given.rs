//! Routes that come with a problem, as the `steps` of VROOM's vehicles.

use super::{Call, CustomerId, Tour, VehicleId, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GivenStep {
    Start,
    Visit(CustomerId),
    /// Which of its vehicle's breaks.
    Break(usize),
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GivenRoute {
    pub vehicle: VehicleId,
    /// From the start to the end, each with the times at which it has to begin, whatever rule that breaks.
    pub steps: Vec<(GivenStep, Window)>,
}

impl GivenRoute {
    pub fn tour(&self) -> Tour {
        let visit = |&(step, _): &(GivenStep, Window)| {
            if let GivenStep::Visit(id) = step { Some(Call::visit(id)) } else { None }
        };
        Tour {
            vehicle: self.vehicle,
            calls: self.steps.iter().filter_map(visit).collect(),
            ..Tour::default()
        }
    }
}
