//! Every way in which each column of a sheet could be read, with the strength of the evidence.

use std::cmp::Reverse;

use itertools::Itertools;

use super::content::{Content, Sample};
use super::layout::{Basis, Column, Heading, Layout, is_measured, is_place, is_timed};
use super::title::Title;
use crate::formats::tables::cells::{OrderType, parse_duration, parse_number};
use crate::formats::tables::vocabulary::VOCABULARY;
use crate::formats::text::closest;
use crate::model::Duration;

pub(super) type Score = i32;

const OWN_NAME: Score = 200;
const OTHER_NAME: Score = 150;
const BEST_GUESS: Score = 100;
/// A title that strays further than this from the ideas of a column is not about it.
const FURTHEST: u32 = 25;
const PREFERRED: Score = 12;
const BY_CELLS: Score = 40;
/// A billing address is used only if there is no other.
pub(super) const BILLING: Score = 20;
/// For a name whose cells do not bear it out. It holds only if nothing else fits.
pub(super) const NAME_ALONE: Score = 2;

/// A column of the sheet.
pub(crate) struct Evidence<'a> {
    pub typed: &'a str,
    pub title: &'a Title,
    pub cells: Sample<'a>,
    /// Whether every row has a cell, and no two are the same.
    pub is_key: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub index: usize,
    pub heading: Heading,
    pub score: Score,
}

/// What the title alone speaks for.
pub(super) fn title_score(column: &Column, title: &Title) -> Option<Score> {
    let scores = column.guesses.iter().zip(0..).filter_map(|(needed, rank)| {
        let distance = title.distance(needed, &column.beside).filter(|&distance| distance <= FURTHEST)?;
        // `Invoice number` or `Gate code` is no id, and `Dog's name` no name.
        let is_exacting = matches!(column.name(), "id" | "name" | "number" | "x" | "y")
            || needed == "delivery" && column.name() == "windows";
        (distance < 10 || !is_exacting).then_some(BEST_GUESS - 3 * rank - distance as Score)
    });
    let is_preferred = column.prefers.split(' ').any(|idea| title.has(idea));
    scores.max().map(|score| score + PREFERRED * Score::from(is_preferred))
}

pub(super) fn claims(layout: Layout, index: usize, evidence: &Evidence) -> Vec<Claim> {
    let named = by_name(layout, evidence);
    let is_named_as = |column: &Column| {
        named.as_ref().is_some_and(|(heading, score)| heading.column == column.name() && *score > NAME_ALONE)
    };
    let guessed: Vec<_> = layout
        .columns()
        .filter(|column| !is_named_as(column))
        .filter_map(|column| guess(layout, column, index, evidence))
        .collect();
    let claim = |(heading, score): (Heading, Score)| {
        let is_billed = is_place(heading.column) && evidence.title.has("billing");
        Claim { index, heading, score: if is_billed { score.min(BILLING) } else { score } }
    };
    named.into_iter().chain(guessed).map(claim).collect()
}

fn by_name(layout: Layout, evidence: &Evidence) -> Option<(Heading, Score)> {
    let heading = layout.heading(evidence.typed)?;
    let (holds, cells) = (layout.column(heading.column)?.holds, &evidence.cells);
    // A stored table may keep notes under these two titles, so they are taken only on the evidence of their cells.
    if matches!(heading.column, "coordinates" | "order_type") {
        return None;
    }
    let is_borne_out = match holds {
        _ if cells.is_empty() => false,
        Content::Amounts if evidence.title.has("money") => false,
        Content::Text if heading.column == "name" => !cells.mostly(is_order_number),
        Content::Text => !cells.is_surely(Content::Points) || heading.column == "address",
        Content::Priorities | Content::Periods => cells.may_be(holds) || cells.may_be(Content::Numbers),
        _ => cells.may_be(holds),
    };
    let score = match heading.basis {
        _ if !is_borne_out => NAME_ALONE + Score::from(heading.basis == Basis::OwnName) - 1,
        Basis::OtherName(Reverse(rank)) => OTHER_NAME - rank as Score,
        _ => OWN_NAME,
    };
    Some((heading, score))
}

/// As a web shop writes them: `#1001`.
pub(super) fn is_order_number(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()))
}

fn guess(
    layout: Layout,
    column: &'static Column,
    index: usize,
    evidence: &Evidence,
) -> Option<(Heading, Score)> {
    let Evidence { title, cells, .. } = evidence;
    let by_title = || title_score(column, title).filter(|_| bears_out(column, evidence));
    let by_cells = || {
        let is_open = match column.name() {
            "coordinates" => !title.has("billing"),
            // The first column names the stop, if none says that it does.
            "name" => {
                return (index < 2
                    && evidence.is_key
                    && !cells.mostly(|cell| cell.ends_with(|c: char| c.is_ascii_digit()))
                    && title.distance("", "location").is_some()
                    && !is_misspelt(layout, evidence)
                    && bears_out(column, evidence))
                .then_some(BY_CELLS - 10);
            }
            "windows" if title.has("hours") || title.has("window") || title.has("time") => {
                title.distance("", "hours window time other").is_some()
            }
            "address" => title.distance("", "location name pickup shipping").is_some(),
            _ => title.distance("", "").is_some(),
        };
        let has_both = || cells.0.iter().filter_map(|cell| OrderType::parse(cell)).unique().count() > 1;
        let is_told = column.by_cells
            && is_open
            && cells.is_surely(column.holds)
            && (column.holds != Content::OrderTypes || has_both());
        is_told.then_some(BY_CELLS)
    };
    let is_numbered_order = column.name() == "id" && title.has("name") && cells.mostly(is_order_number);
    let score = if is_numbered_order { BEST_GUESS } else { by_title().or_else(by_cells)? };
    Some((Heading { column: column.name(), unit: unit_of(column.name(), title), basis: Basis::Guess }, score))
}

/// Whether the title is a slip for that of a column which could hold its cells.
fn is_misspelt(layout: Layout, Evidence { typed, cells, .. }: &Evidence) -> bool {
    let fitting = layout.columns().filter(|column| column.name() != "name" && cells.may_be(column.holds));
    closest(&typed.replace(' ', "_"), fitting.map(Column::name)).is_some()
}

/// The unit that a title states for a column that it was not named after.
pub(super) fn unit_of(column: &str, title: &Title) -> String {
    let unit =
        if is_timed(column) { title.time_unit() } else { title.load_unit().filter(|_| is_measured(column)) };
    unit.unwrap_or_default().to_owned()
}

/// Whether the cells are what the title led one to expect.
fn bears_out(column: &Column, Evidence { title, cells, .. }: &Evidence) -> bool {
    let says = |meaning: &str| {
        cells
            .0
            .iter()
            .filter(|cell| VOCABULARY.says(cell, meaning) || meaning == "yes" && **cell == "1")
            .count()
    };
    match column.name() {
        "id" if !title.has("id") && !title.has("number") && !title.has("vehicle") => cells.mostly(|cell| {
            cell.len() > 2
                && cell.len() < 16
                && cell.matches(' ').count() < 2
                && cell.ends_with(|c: char| c.is_ascii_digit())
        }),
        "name" => {
            cells.may_be(Content::Text)
                && !cells.is_surely(Content::Points)
                && !cells.mostly(is_order_number)
                && !cells.is_surely(Content::Times)
        }
        "lat" | "lon" => {
            cells.may_be(column.holds)
                && (cells.is_surely(column.holds)
                    || !["breite", "lange", "lengte", "breedte", "north", "nord", "east", "ost"]
                        .iter()
                        .any(|word| title.has_word(word)))
        }
        // Under `Delivery` or `Order total`, 9 could be anything.
        "demand" if title.distance("", "total second").is_some_and(|distance| distance < 10) => false,
        // A product's own weight is not that of the order.
        "demand" if title.has("product") && title.has("weight") && !title.has("total") => false,
        // Goods are counted whole, so 4.50 is a price unless it is a weight or a volume.
        "demand" | "pickup" if !title.has("weight") && !title.has("volume") && !title.has("goods") => {
            cells.may_be(column.holds) && !cells.is_surely(Content::Money)
        }
        // 09:00 under `Delivery time` is when, 15 is how long, and 9 could be either.
        "service" if !title.has("duration") && title.time_unit().is_none_or(|unit| unit == "hours") => {
            let is_short = |cell: &str| {
                parse_duration(cell, Duration::MINUTE).is_some_and(|time| time <= Duration::HOUR * 2)
            };
            cells.mostly(|cell| {
                is_short(cell)
                    && parse_number(cell).is_none_or(|minutes| {
                        minutes % 5.0 == 0.0 || matches!(minutes, 1.0 | 2.0 | 3.0 | 4.0)
                    })
            }) && !title.has("hours")
        }
        "windows" if ["start", "end", "deadline"].into_iter().any(|idea| title.has(idea)) => {
            cells.may_be(Content::Periods) && !cells.may_be(Content::Times)
        }
        "windows" if title.has("order") => cells.is_surely(Content::Periods),
        "windows" => {
            cells.may_be(Content::Periods)
                && (!cells.may_be(Content::Dates) || title.has("delivery") || title.has("window"))
                && (!cells.may_be(Content::Numbers) || title.has("time"))
        }
        "order_type" if title.has("depot") && !title.has("type") => {
            says("yes") == 1
                && cells.0.iter().all(|cell| matches!(*cell, "0" | "1") || Content::Flags.admits(cell))
        }
        "order_type" if cells.may_be(Content::Flags) => title.has("pickup") && !title.has("delivery"),
        "order_type" => {
            says("pickup") + says("depot") > 0
                && (cells.may_be(column.holds)
                    || cells.0.iter().any(|cell| cell.len() > 2 && OrderType::parse(cell).is_some()))
        }
        _ => cells.may_be(column.holds),
    }
}
