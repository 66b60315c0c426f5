//! Decides what each column is, from its title and its cells.
//!
//! A `title` is read as ideas, by the `vocabulary`. With the `content` of the cells it makes `claims` on the
//! columns of a `layout`, and a `choice` is made among those. What the planner has `declared` comes first.

mod choice;
mod claims;
mod content;
mod declared;
mod header;
mod layout;
mod neighbours;
mod title;

pub(super) use choice::choose;
pub(super) use claims::Evidence;
pub(super) use content::{Content, Sample};
pub(crate) use declared::{CARRY, Declared};
pub(super) use declared::{is_repeatable, line_to_add};
pub(super) use header::{HEADER_WITHIN, find_header, likeness};
pub(super) use layout::{Basis, Heading, Layout, has_units, is_measured, is_place, unit_size};
pub(super) use title::Title;

/// Whether one of the planner's own columns is for numbers to ring.
pub(crate) fn is_phone_column(typed: &str) -> bool {
    let title = Title::new(typed);
    (title.has("phone") || title.has("contact")) && !title.has_word("fax")
}
