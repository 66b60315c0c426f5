//! Settles the claims: each column of the sheet gets one meaning at most, and most meanings one column.

use std::cmp::Reverse;

use super::claims::{Claim, Evidence, NAME_ALONE, claims};
use super::content::Content;
use super::layout::{Basis, Heading, Layout, is_measured, is_place};
use super::neighbours::weigh_neighbours;

/// What became of a sheet's columns.
#[derive(Default)]
pub(crate) struct Choice {
    pub headings: Vec<Option<Heading>>,
    /// Good claims that lost to another column, the best first.
    pub rivals: Vec<(usize, Heading)>,
    /// Columns whose titles name something that their cells are not.
    pub misnamed: Vec<(usize, Heading)>,
}

/// `declared` has the planner's word on each column: a heading, or `Some(None)` to carry it.
pub(crate) fn choose(layout: Layout, columns: &[Evidence], declared: &[Option<Option<Heading>>]) -> Choice {
    let open = columns.iter().enumerate().filter(|&(index, _)| declared[index].is_none());
    let mut all: Vec<Claim> = open.flat_map(|(index, evidence)| claims(layout, index, evidence)).collect();
    let mut choice =
        Choice { headings: declared.iter().map(|own| own.clone().flatten()).collect(), ..Choice::default() };
    weigh_neighbours(&mut all, columns, &choice.headings);
    all.sort_by_key(|claim| (Reverse(claim.score), claim.index));
    for claim in all {
        if choice.headings[claim.index].is_some() {
            continue;
        }
        let evidence = &columns[claim.index];
        let excludes = |(index, heading): (usize, &Option<Heading>)| {
            heading.as_ref().is_some_and(|held| clashes(held, &columns[index], &claim.heading, evidence))
        };
        if choice.headings.iter().enumerate().any(excludes) {
            choice.rivals.extend(
                (claim.score > NAME_ALONE || claim.heading.basis == Basis::OwnName)
                    .then_some((claim.index, claim.heading)),
            );
        } else if claim.score <= NAME_ALONE && is_misnamed(layout, &claim.heading, evidence) {
            choice.misnamed.push((claim.index, claim.heading));
        } else {
            choice.headings[claim.index] = Some(claim.heading);
        }
    }
    choice.rivals.retain(|&(index, _)| choice.headings[index].is_none());
    choice
}

/// A column that is spelt just as the manual has it is read whatever it holds, and its cells are refused one by one.
fn is_misnamed(layout: Layout, heading: &Heading, evidence: &Evidence) -> bool {
    let holds = layout.column(heading.column).map_or(Content::Anything, |column| column.holds);
    let is_money =
        holds == Content::Amounts && (evidence.title.has("money") || evidence.cells.may_be(Content::Money));
    let is_everyday_word =
        matches!(heading.basis, Basis::OtherName(_)) || evidence.typed.contains(char::is_uppercase);
    let is_other = evidence.cells.0.len() > 1
        && !evidence.cells.has_any(holds)
        && !evidence.cells.0.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
    let is_date =
        holds != Content::Anything && evidence.cells.may_be(Content::Dates) && !evidence.cells.has_any(holds);
    is_everyday_word
        && layout == Layout::Customers
        && !is_place(heading.column)
        && heading.column != "name"
        && (is_money || is_other || is_date)
}

/// Whether a column that is already read leaves no room for another.
fn clashes(held: &Heading, its: &Evidence, new: &Heading, own: &Evidence) -> bool {
    let is_window = |heading: &Heading| matches!(heading.column, "windows" | "window_start" | "window_end");
    let has = |idea| its.title.has(idea) && own.title.has(idea);
    let is_another_pair = its.title.ordinal != own.title.ordinal
        || has("half")
        || its.typed == own.typed && new.basis != Basis::OwnName;
    match new.column {
        // Windows add up, so a guess of another kind would loosen those that were given.
        _ if is_window(held) && is_window(new) && (held.column == "windows") != (new.column == "windows") => {
            new.basis == Basis::Guess
        }
        "coordinates" if held.column == "lat" => {
            new.basis == Basis::Guess && its.cells.0.len() >= own.cells.0.len()
        }
        column if column != held.column => false,
        _ if held.basis == Basis::Declared => true,
        _ if is_window(new) => !is_another_pair,
        "address_2" => its.title.ordinal == own.title.ordinal,
        "order_type" => its.title.has("depot") == own.title.has("depot"),
        "name" => {
            !(its.title.has("forename")
                && own.title.has("surname")
                && its.title.has("shipping") == own.title.has("shipping"))
        }
        column if is_measured(column) && new.basis != Basis::Guess && held.basis != Basis::Guess => {
            held.unit == new.unit
        }
        "capacity" if held.basis == Basis::Guess => {
            held.unit == new.unit
                && its.title.ordinal == own.title.ordinal
                && its.title.word_for("goods") == own.title.word_for("goods")
        }
        _ => true,
    }
}
