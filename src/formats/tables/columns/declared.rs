//! The planner's own word on the columns: `[columns]` and `--column`.

use itertools::Itertools;
use toml::Value;

use super::claims::unit_of;
use super::layout::{Basis, Heading, Layout, is_measured};
use super::title::Title;
use crate::formats::tables::vocabulary::words;
use crate::formats::text::closest;
use crate::model::Fault;

pub(crate) const CARRY: &str = "carry";
/// Several titles may be given for these. Their cells are joined, added up, or each a window.
const REPEATABLE: [&str; 8] =
    [CARRY, "address", "name", "demand", "pickup", "windows", "window_start", "window_end"];

pub(crate) fn is_repeatable(column: &str) -> bool {
    REPEATABLE.contains(&column)
}

#[derive(Clone, Debug)]
struct Declaration {
    /// As typed: `demand`, `demand_kg` or `carry`.
    key: String,
    titles: Vec<String>,
    /// Where it was written.
    place: &'static str,
    /// Whether it was written for this table, which must then have its titles.
    must_fit: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declared(Vec<Declaration>);

impl Declared {
    /// From options such as `demand=Menge`. To give a column several titles, repeat it or part them with commas.
    pub fn from_options(options: &[String]) -> Result<Self, Fault> {
        let mut declared = Self::default();
        for option in options {
            let (key, titles) = option.split_once('=').ok_or_else(|| {
                Fault::new(format!("\"{option}\" has no ="), "Write it as --column demand=Menge")
                    .at("--column")
            })?;
            declared
                .add(key, vec![titles.trim().trim_matches('"').to_owned()], "--column")
                .map_err(|fault| fault.at("--column"))?;
        }
        Ok(declared)
    }

    pub fn from_settings(section: &Value) -> Result<Self, Fault> {
        const REMEDY: &str = "Under [columns], write lines such as demand = \"Menge\" or carry = [\"Amount\"]. Settings of other kinds go above it";
        let mut declared = Self::default();
        for (key, value) in
            section.as_table().ok_or_else(|| Fault::new(format!("{section} will not do"), REMEDY))?
        {
            let listed = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let titles: Option<Vec<String>> =
                listed.iter().map(|title| title.as_str().map(str::to_owned)).collect();
            let titles = titles.ok_or_else(|| Fault::new(format!("{key} = {value} will not do"), REMEDY))?;
            declared.add(key, titles, "milkrun.toml, [columns]")?;
        }
        Ok(declared)
    }

    fn add(&mut self, key: &str, titles: Vec<String>, place: &'static str) -> Result<(), Fault> {
        let key = key.trim().to_lowercase();
        let layouts = || Layout::ALL.into_iter().filter(|layout| layout.is_of_problem());
        if key != CARRY && layouts().all(|layout| layout.heading(&key).is_none()) {
            let remedy = match closest(&key, layouts().flat_map(Layout::own_names).chain([CARRY])) {
                Some(meant) => format!("Write {meant}, if that was meant"),
                None => format!(
                    "Put milkrun's name first and your own title second. The customers' columns are {}",
                    Layout::Customers.own_names().join(", ")
                ),
            };
            return Err(Fault::new(format!("milkrun has no column \"{key}\""), remedy));
        }
        match self.0.iter_mut().find(|known| known.key == key) {
            Some(known) => known.titles.extend(titles),
            None => self.0.push(Declaration { key, titles, place, must_fit: true }),
        }
        Ok(())
    }

    /// The same, for a table that they may not have been written for.
    pub fn where_they_fit(mut self) -> Self {
        self.0.iter_mut().for_each(|own| own.must_fit = false);
        self
    }

    /// These, and those of `weaker` that are about other columns and other titles.
    pub fn over(&self, weaker: &Self) -> Self {
        let is_taken =
            |title: &String| self.0.iter().flat_map(|own| &own.titles).any(|own| words(own) == words(title));
        let kept = weaker
            .0
            .iter()
            .filter(|other| other.key == CARRY || self.0.iter().all(|own| own.key != other.key));
        let kept = kept.map(|other| Declaration {
            titles: other.titles.iter().filter(|title| !is_taken(title)).cloned().collect(),
            ..other.clone()
        });
        Self(self.0.iter().cloned().chain(kept).collect())
    }

    pub(crate) fn mentions(&self, title: &str) -> bool {
        self.0.iter().flat_map(|own| &own.titles).any(|own| is_same_title(own, title))
    }

    /// For each title of a header: its heading, `Some(None)` if it is to be carried, or `None`. The indices come
    /// in the order in which they were declared.
    pub(crate) fn apply(
        &self,
        layout: Layout,
        header: &[String],
    ) -> (Vec<Option<Option<Heading>>>, Vec<usize>) {
        let (mut meanings, mut order) = (vec![None; header.len()], Vec::new());
        for declaration in &self.0 {
            let heading = layout.heading(&declaration.key);
            let indices: Vec<Option<usize>> =
                declaration.titles.iter().flat_map(|title| indices_of(title, header)).collect();
            let applies =
                declaration.key == CARRY || heading.is_some() && indices.iter().all(Option::is_some);
            for index in indices.into_iter().flatten().filter(|_| applies) {
                let declare = |heading: Heading| {
                    let stated = || unit_of(heading.column, &Title::new(&header[index]));
                    let unit = if heading.unit.is_empty() && !is_measured(heading.column) {
                        stated()
                    } else {
                        heading.unit.clone()
                    };
                    Heading { basis: Basis::Declared, unit, ..heading }
                };
                meanings[index] = Some(heading.clone().map(declare));
                order.push(index);
            }
        }
        (meanings, order)
    }

    /// What is wrong with the declarations, given the header of each table.
    pub(crate) fn faults(&self, headers: &[(Layout, &[String])]) -> Vec<Fault> {
        let check = |Declaration { key, titles, place, .. }: &Declaration| {
            let suited: Vec<&[String]> = headers
                .iter()
                .filter(|(layout, _)| key == CARRY || layout.heading(key).is_some())
                .map(|&(_, header)| header)
                .collect();
            let is_in =
                |title: &String, header: &[String]| indices_of(title, header).iter().all(Option::is_some);
            let lacking = match key == CARRY {
                true => titles.iter().find(|title| !suited.iter().any(|header| is_in(title, header))),
                false if suited.iter().any(|header| titles.iter().all(|title| is_in(title, header))) => None,
                false => {
                    titles.iter().find(|title| suited.first().is_none_or(|header| !is_in(title, header)))
                }
            };
            let column = Layout::ALL
                .into_iter()
                .find_map(|layout| layout.heading(key))
                .map_or(CARRY, |heading| heading.column);
            let count = suited
                .first()
                .map_or(0, |header| titles.iter().flat_map(|title| indices_of(title, header)).count());
            let again = titles.iter().find(|title| {
                self.0.iter().flat_map(|own| &own.titles).filter(|own| is_same_title(own, title)).count() > 1
            });
            let fault = if let Some(title) = lacking {
                let known = || {
                    suited
                        .iter()
                        .flat_map(|header| header.iter().map(String::as_str))
                        .filter(|title| !title.is_empty())
                };
                let remedy = match closest(title, known()) {
                    Some(meant) => format!("Write \"{meant}\", if that was meant"),
                    None if suited.is_empty() => {
                        format!("Add the table that {key} belongs to, or take this out")
                    }
                    None => format!("Use one of: {}", known().take(40).join(", ")),
                };
                Fault::new(format!("there is no column \"{title}\" for {key}"), remedy)
            } else if count > 1 && !is_repeatable(column) {
                Fault::new(format!("{key} is given {count} columns"), "Give it one")
            } else {
                Fault::new(format!("the column \"{}\" is given two meanings", again?), "Keep one")
            };
            Some(fault.at(*place))
        };
        self.0.iter().filter(|own| own.must_fit).filter_map(check).unique_by(Fault::to_string).collect()
    }
}

fn is_same_title(one: &str, other: &str) -> bool {
    one.trim() == other || Some(words(one)).is_some_and(|own| !own.is_empty() && own == words(other))
}

/// The column with this title, or else one for each part of a list. `column 3` is the third, whatever its title.
fn indices_of(title: &str, header: &[String]) -> Vec<Option<usize>> {
    let index = |title: &str| {
        let by_number = || {
            title
                .trim()
                .strip_prefix("column ")?
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&at| at < header.len())
        };
        let without_unit = || {
            header
                .iter()
                .position(|own| own.split_once('(').is_some_and(|(name, _)| is_same_title(title, name)))
        };
        let exact = header.iter().position(|own| own == title.trim());
        exact
            .or_else(|| header.iter().position(|own| is_same_title(title, own)))
            .or_else(without_unit)
            .or_else(by_number)
    };
    index(title).map_or_else(|| title.split(',').map(index).collect(), |at| vec![Some(at)])
}

/// What to write, to have these titles read as `column`.
pub(crate) fn line_to_add(pairs: &[(&str, Vec<String>)]) -> String {
    let line = |(column, titles): &(&str, Vec<String>)| match &titles[..] {
        [title] => format!("{column} = {}", Value::from(title.as_str())),
        _ => format!("{column} = {}", Value::from(titles.to_vec())),
    };
    let option = |(column, titles): &(&str, Vec<String>)| {
        let pair = format!("{column}={}", titles.join(","));
        let is_plain = pair.chars().all(|c| c.is_alphanumeric() || "=_,.-".contains(c));
        if is_plain {
            format!("--column {pair}")
        } else {
            format!("--column '{}'", pair.replace('\'', "'\\''"))
        }
    };
    format!(
        "add {} under [columns] in milkrun.toml, or give {}",
        pairs.iter().map(line).join(" and "),
        pairs.iter().map(option).join(" ")
    )
}
