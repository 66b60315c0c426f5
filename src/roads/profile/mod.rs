//! What the tags on a way or a node mean for one kind of vehicle. `docs/roads.md` has the tables.

mod access;
mod barrier;
mod conditions;
mod measure;
mod rules;
mod side;
mod size;
mod speed;

pub(super) use access::{Access, Direction};
pub(super) use rules::{Ban, NodeRule, Rules, WayRule};
pub(super) use side::driving_side;
pub(super) use speed::is_built_for_motors;
pub(crate) use speed::{FERRY, road_classes};
