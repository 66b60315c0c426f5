//! Some claims stand or fall with what else the table has.

use super::claims::{BILLING, Claim, Evidence, NAME_ALONE, Score};
use super::content::Content;
use super::layout::{Basis, Heading, is_place};

/// Lifts a bare `Stop` or `Location` of addresses above its claim to be the name.
const ONLY_PLACE: Score = 100;
/// Lifts `No.` beside `Street` above its claim to be the id.
const BESIDE_STREET: Score = 60;
/// Lifts the number that an order's items share above any other id.
const SHARED_BY_ITEMS: Score = 110;
/// Sinks an id that repeats below a guessed one that does not.
const NO_KEY: Score = 80;

pub(super) fn weigh_neighbours(all: &mut Vec<Claim>, columns: &[Evidence], declared: &[Option<Heading>]) {
    let known = all.clone();
    let claimed = |wanted: &'static [&'static str]| {
        let firm = known
            .iter()
            .filter(move |claim| claim.score > NAME_ALONE && wanted.contains(&claim.heading.column));
        let told = declared
            .iter()
            .enumerate()
            .filter(move |(_, own)| own.as_ref().is_some_and(|own| wanted.contains(&own.column)));
        firm.map(|claim| claim.index).chain(told.map(|(index, _)| index))
    };
    let lines = || claimed(&["address", "street"]).filter(|&index| !columns[index].title.has("billing"));
    let has_titled_line =
        lines().any(|index| columns[index].title.has("address") || columns[index].title.has("street"));
    let has_point = claimed(&["lat", "x", "coordinates"]).next().is_some();
    let has_line = claimed(&["address", "street"]).next().is_some();
    let is_numbered = |index: usize| {
        let is_number = |word: &str| {
            word.len() < 5
                && word.starts_with(char::is_numeric)
                && word.matches(char::is_alphabetic).count() < 2
        };
        columns[index].cells.mostly(|cell| cell.split([' ', ',']).any(is_number))
    };
    let has_own_ids = known.iter().any(|claim| {
        claim.heading.column == "id" && claim.heading.basis == Basis::OwnName && columns[claim.index].is_key
    });
    let is_itemised = !has_own_ids && columns.iter().any(|column| column.title.has("product"));
    let ends_in_to = claimed(&["window_end"]).any(|index| columns[index].typed.eq_ignore_ascii_case("to"));
    all.retain_mut(|claim| {
        let (Evidence { title, cells, is_key, .. }, is_guess) =
            (&columns[claim.index], claim.heading.basis == Basis::Guess);
        match claim.heading.column {
            column if is_place(column) && claim.score <= BILLING && title.has("billing") => {
                lines().next().is_none() && !has_point
            }
            // `Stop` or `Location` is the address if nothing else is, and otherwise the name.
            "address" if is_guess && !title.has("address") && !title.has("street") => {
                claim.score += ONLY_PLACE;
                !has_titled_line && !has_point
            }
            "number" if !title.has("house") && !title.has("street") => {
                let is_beside = lines().any(|index| index.abs_diff(claim.index) == 1);
                claim.score += if is_beside { BESIDE_STREET } else { 0 };
                (has_line || claimed(&["postcode"]).next().is_some() && !has_point)
                    && !lines().any(is_numbered)
                    && (is_beside || !is_guess)
            }
            "number" | "town" | "postcode" | "address_2" if is_guess => has_line || !has_point,
            // An id that repeats, or has gaps, yields to one that does not, unless each row is an item of an order.
            "id" if is_itemised => {
                let is_order = title.has("order") || title.has("name");
                claim.score += if is_order && !is_key { SHARED_BY_ITEMS } else { 0 };
                true
            }
            "id" if !is_key && claim.heading.basis != Basis::OwnName => {
                claim.score -= NO_KEY;
                !is_guess
            }
            // Where rows are tied by `from`, a row marked as a pickup is the source of another.
            "order_type" => ends_in_to || claimed(&["from"]).next().is_none(),
            "from" => !ends_in_to || !cells.may_be(Content::Times),
            // A bare number is a time, and `A` a title, only if the title or the other end of the window says so.
            "window_start" | "window_end"
                if is_guess
                    && (cells.may_be(Content::Numbers) || columns[claim.index].typed.chars().count() < 3) =>
            {
                let other: &[&str] =
                    if claim.heading.column == "window_end" { &["window_start"] } else { &["window_end"] };
                ["time", "window", "hours", "minutes", "delivery"].into_iter().any(|idea| title.has(idea))
                    || claimed(other).any(|index| index != claim.index)
            }
            _ => true,
        }
    });
}
