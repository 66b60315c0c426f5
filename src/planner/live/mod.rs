//! Re-planning: from a saved plan and the tables as they now are, to a plan that differs from it no more than it must.
//!
//! Before anything is measured, `follow` brings the saved plan up to the present: by the clock, or by the drivers'
//! `reports`, in a `replay` of each route. The `past` of each route is then frozen, and what is left of each order
//! becomes one of the `rows` of an ordinary problem, the `rest` of the day. The saved tours are carried over to it
//! (`carry`, `heirs`, `reorder`, `ease`), the search mends them at the `prices` of changes, and `join` puts the past back in front. The checker sees the whole.

mod adopt;
mod carry;
mod ease;
mod follow;
mod heirs;
mod join;
mod locks;
mod past;
mod prices;
mod reassign;
mod reorder;
mod replan;
mod replay;
mod reports;
mod rest;
mod rows;
mod saved;

pub(super) use follow::{Tidings, advance, take_off_road};
pub(crate) use follow::{follow, follow_listing};
pub(super) use reports::read_now;
pub(super) use rest::Rest;
