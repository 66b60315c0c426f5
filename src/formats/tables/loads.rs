//! Pairs the customers' load columns with the vehicles' capacities.

use itertools::Itertools;

use super::amounts::is_same_noun;
use super::cells::split_amount;
use super::columns::{Basis, Heading, Title};
use super::table::{Counting, Table};
use super::vocabulary::{VOCABULARY, words};
use crate::model::{Fault, limits};

const LOADS: [&str; 2] = ["demand", "pickup"];

/// A capacity column of the vehicles.
struct Limit {
    measure: String,
    /// What it is counted in, if that is stated.
    unit: String,
    title: Title,
}

/// The unit of a bare number: the title's, or else the largest or commonest that the cells state.
fn unit_of(table: &Table, index: usize) -> String {
    let stated =
        table.sample(index).0.into_iter().filter_map(|cell| words(split_amount(cell)?.1).pop()).counts();
    let size = |unit: &str| VOCABULARY.load_unit(unit).map_or(0.0, |unit| unit.size);
    let usual =
        stated.into_iter().sorted().max_by(|a, b| size(&a.0).total_cmp(&size(&b.0)).then(a.1.cmp(&b.1)));
    table.titles[index].load_unit().map(str::to_owned).or(usual.map(|(unit, _)| unit)).unwrap_or_default()
}

/// `weight`, `volume`, `people` or `goods`, if the unit or the title says.
fn dimension(title: &Title, unit: &str) -> Option<&'static str> {
    let by_title = || ["weight", "volume", "people", "goods"].into_iter().find(|idea| title.has(idea));
    VOCABULARY.load_unit(unit).map(|unit| unit.of).or_else(by_title).or((!unit.is_empty()).then_some("goods"))
}

impl Limit {
    /// How surely a column is in this measure; `None` if it cannot be.
    fn affinity(&self, table: &Table, index: usize) -> Option<u8> {
        let (title, unit) = (&table.titles[index], unit_of(table, index));
        let nouns = self
            .title
            .word_for("goods")
            .zip(title.word_for("goods").or(Some(&*unit).filter(|unit| !unit.is_empty())));
        match (dimension(&self.title, &self.unit), dimension(title, &unit)) {
            _ if title.has_word(&self.measure)
                || self.title.ordinal.is_some() && self.title.ordinal == title.ordinal =>
            {
                Some(4)
            }
            (Some("goods"), Some("goods")) => {
                Some(if nouns.is_some_and(|(own, its)| is_same_noun(own, its)) { 3 } else { 1 })
            }
            (Some(own), Some(its)) => (own == its).then_some(3),
            (Some("goods" | "people"), None) => Some(2),
            _ => Some(0),
        }
    }
}

/// Gives each capacity column a measure of its own, and says what each is.
fn limits_of(vehicles: &mut Table) -> Vec<Limit> {
    let indices: Vec<usize> = vehicles.indices("capacity").collect();
    let limit = |&index: &usize| {
        let (unit, title) = (unit_of(vehicles, index), vehicles.titles[index].clone());
        let heading = vehicles.headings[index].as_mut()?;
        if heading.basis == Basis::Guess && heading.unit.is_empty() && indices.len() > 1 {
            heading.unit = words(&vehicles.header[index]).join("_");
        }
        vehicles.countings[index] = Counting { written_in: unit.clone(), wanted_in: unit.clone() };
        Some(Limit { measure: heading.unit.clone(), unit, title })
    };
    indices.iter().filter_map(limit).collect()
}

/// Where the titles leave it open, the column that is read as a load is the one that a capacity is counted in.
pub(super) fn pair_with_capacities(customers: &mut Table, mut vehicles: Option<&mut Table>) {
    let limits = vehicles.as_deref_mut().map(limits_of).unwrap_or_default();
    choose_loads(customers, &limits);
    settle_units(customers, &limits);
    let Some(vehicles) = vehicles else { return };
    // A guessed capacity that no load answers to is left out, where a named one would be a fault.
    let carried: Vec<&str> = LOADS.iter().flat_map(|column| customers.measures(column)).collect();
    let is_any_carried = vehicles.measures("capacity").any(|measure| carried.contains(&measure));
    for (rank, index) in vehicles.indices("capacity").enumerate().collect::<Vec<_>>() {
        let is_lone = |unit: &str| {
            rank == 0 && !is_any_carried && (unit.is_empty() || carried.iter().all(|own| own.is_empty()))
        };
        vehicles.headings[index].take_if(|own| {
            own.basis == Basis::Guess && !carried.contains(&&*own.unit) && !is_lone(&own.unit)
        });
    }
}

fn choose_loads(customers: &mut Table, limits: &[Limit]) {
    let is_firm = |heading: &Heading| heading.basis >= Basis::OwnName;
    for column in LOADS {
        let held = customers.read_columns().filter(|(_, heading)| heading.column == column);
        let (firm, loose): (Vec<_>, Vec<_>) =
            held.map(|(index, heading)| (index, heading.clone())).partition(|(_, heading)| is_firm(heading));
        if limits.is_empty()
            || firm.iter().any(|(_, heading)| heading.unit.is_empty() || heading.basis == Basis::Declared)
        {
            continue;
        }
        let spare = customers.rivals.iter().filter(|(_, heading)| heading.column == column);
        let mut open: Vec<(usize, Heading)> = loose.iter().chain(spare).cloned().collect();
        let mut paired = Vec::new();
        for limit in
            limits.iter().filter(|limit| firm.iter().all(|(_, heading)| heading.unit != limit.measure))
        {
            // A named column is taken at its word if it is the only one that could be meant.
            let least = u8::from(limits.len() > 1 || !firm.is_empty());
            let affinities = open
                .iter()
                .enumerate()
                .filter_map(|(at, (index, _))| Some((limit.affinity(customers, *index)?, at)));
            if let Some((_, at)) = affinities
                .filter(|&(affinity, _)| affinity >= least)
                .rev()
                .max_by_key(|&(affinity, _)| affinity)
            {
                let (index, heading) = open.remove(at);
                paired.push((index, Heading { unit: limit.measure.clone(), ..heading }));
            }
        }
        for (index, heading) in
            loose.into_iter().filter(|(_, heading)| heading.basis == Basis::Guess || !paired.is_empty())
        {
            customers.headings[index] = None;
            customers.rivals.push((index, heading));
        }
        for (index, heading) in paired {
            customers.rivals.retain(|&(rival, _)| rival != index);
            customers.headings[index] = Some(heading);
        }
    }
}

fn settle_units(customers: &mut Table, limits: &[Limit]) {
    let loads: Vec<usize> = LOADS.into_iter().flat_map(|column| customers.indices(column)).collect();
    let named = loads
        .iter()
        .filter_map(|&index| customers.headings[index].clone())
        .find(|heading| heading.basis != Basis::Guess);
    let mut common_unit = String::new();
    for index in loads {
        let written_in = unit_of(customers, index);
        let Some(heading) = &mut customers.headings[index] else { continue };
        if heading.basis == Basis::Guess && limits.is_empty() {
            heading.unit = named.as_ref().map_or(String::new(), |named| named.unit.clone());
        }
        let limit = limits
            .iter()
            .find(|limit| limit.measure == heading.unit || limits.len() == 1 && heading.unit.is_empty());
        common_unit =
            if common_unit.is_empty() || !heading.unit.is_empty() { written_in.clone() } else { common_unit };
        let wanted_in = limit
            .map(|limit| limit.unit.clone())
            .filter(|unit| !unit.is_empty())
            .unwrap_or(common_unit.clone());
        customers.countings[index] = Counting { written_in, wanted_in };
    }
}

/// The load measures that the tables name. There is always one, so that `--capacity` has a meaning.
pub(super) fn measures(customers: &Table, vehicles: Option<&Table>) -> Vec<String> {
    let mut carried: Vec<&str> = Vec::new();
    for measure in customers.measures("demand").chain(customers.measures("pickup")) {
        if !carried.contains(&measure) {
            carried.push(measure);
        }
    }
    let limited: Vec<&str> = vehicles.iter().flat_map(|table| table.measures("capacity")).collect();
    match (&carried[..], &limited[..]) {
        ([] | [""], [only]) | ([only], [] | [""]) => return vec![(*only).to_owned()],
        ([], []) => return vec![String::new()],
        _ => {}
    }
    let column = |base: &str, measure: &str| format!("{base}_{measure}").trim_end_matches('_').to_owned();
    let unlimited: Vec<&str> = carried.iter().copied().filter(|measure| !limited.contains(measure)).collect();
    let unused: Vec<&str> = limited.iter().copied().filter(|measure| !carried.contains(measure)).collect();
    match (vehicles, unlimited.first(), unused.first()) {
        (Some(table), Some(wanted), Some(found)) => {
            let problem = format!(
                "the customers have {} and the vehicles {}",
                column("demand", wanted),
                column("capacity", found)
            );
            table.fault(Fault::new(problem, "Give each measure the same ending in both tables"), "");
        }
        (Some(table), Some(wanted), None) => {
            table.warn(&format!("there is no {}, so that measure has no limit", column("capacity", wanted)))
        }
        (Some(table), None, Some(found)) => table.warn(&format!(
            "{} limits nothing, since no customer has that measure",
            column("capacity", found)
        )),
        _ => {}
    }
    if carried.len() + unused.len() > limits::MEASURES {
        customers.fault(
            Fault::new(
                format!("there are more than {} load measures", limits::MEASURES),
                "Keep those that can fill a vehicle",
            ),
            "",
        );
    }
    carried.into_iter().chain(unused).map(str::to_owned).collect()
}
