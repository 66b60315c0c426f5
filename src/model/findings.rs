//! What the diagnostics say about a plan.

use serde::{Deserialize, Serialize};

use super::{Change, Cost, CustomerId, Load, Rule};

/// A rule, by how much it is at stake, and the same in words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub rule: Rule,
    /// In the plan file's units.
    pub by: Option<f64>,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Violation {
    pub rule: Rule,
    pub message: String,
    /// By how much, in the plan file's units.
    pub by: Option<f64>,
    pub vehicle: Option<String>,
    pub day: Option<u8>,
    /// The customer concerned.
    pub id: Option<String>,
}

impl Violation {
    pub fn of_plan(rule: Rule, message: String) -> Self {
        Self { rule, message, by: None, vehicle: None, day: None, id: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unserved {
    pub customer: CustomerId,
    pub reason: Rule,
    /// Of skipping it.
    pub cost: Cost,
    pub message: String,
    pub obstacles: Vec<Obstacle>,
    pub fixes: Vec<Fix>,
}

/// What keeps one kind of vehicle from a customer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Obstacle {
    /// Such as `van` for `van-1` and `van-2`.
    pub vehicle: String,
    #[serde(flatten)]
    pub finding: Finding,
}

/// Changes that were tried together, and let the customer in without putting anyone out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fix {
    pub words: String,
    pub changes: Vec<Change>,
}

/// What can be seen before solving.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Outlook {
    /// By measure, over the whole period. `None` is no limit.
    pub demand: Vec<Load>,
    pub capacity: Vec<Option<Load>>,
    /// To serve all but the impossible. It may be more than there are.
    pub fewest_vehicles: usize,
    /// The ids of customers that no vehicle could serve even alone.
    pub impossible: Vec<String>,
}

/// Vehicles that can stand in for each other: a column of the vehicle-by-route table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct VehicleKind {
    pub name: String,
    pub count: usize,
}

impl Finding {
    pub fn new(rule: Rule, message: &str) -> Self {
        Self { rule, by: None, message: message.to_owned() }
    }

    /// What passes more of the rules is the nearer miss, and then what misses by less.
    pub fn by_nearness(&self, other: &Self) -> std::cmp::Ordering {
        other.rule.cmp(&self.rule).then(self.by.unwrap_or(f64::MAX).total_cmp(&other.by.unwrap_or(f64::MAX)))
    }
}

impl Unserved {
    /// How the message ends for one who was not looked into.
    pub const OUT_OF_TIME: &str = "; time ran out before a fix was found";

    pub fn is_skipped(&self) -> bool {
        self.reason == Rule::Skipped
    }

    pub fn new(customer: CustomerId, reason: Rule, message: &str) -> Self {
        Self {
            customer,
            reason,
            cost: Cost::ZERO,
            message: message.to_owned(),
            obstacles: Vec::new(),
            fixes: Vec::new(),
        }
    }
}
