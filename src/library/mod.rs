//! The public face of the crate. Its types are apart from the model's, which are then free to change.

mod assemble;
mod data;
mod fleet;
mod lower;
mod plan;
mod problem;
mod roads;

pub use data::{Customer, Depot, Hours, Place, ProblemData, Traffic, Travel, Zone};
pub use fleet::{Break, End, Profile, Vehicle};
pub use plan::{Change, Plan, Route, Stop, Unserved, Violation};
pub use problem::{Outcome, Problem, Progress, Report};
pub use roads::{Leg, Matrix, Roads, Way};
