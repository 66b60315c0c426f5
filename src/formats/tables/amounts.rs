//! Reads loads in the unit that the vehicles count in.

use super::cells::split_amount;
use super::columns::Basis;
use super::row::Row;
use super::table::Counting;
use super::vocabulary::{VOCABULARY, words};
use crate::model::{Load, limits};

/// `box` and `boxes`, or `Kiste` and `Kisten`.
pub(super) fn is_same_noun(one: &str, other: &str) -> bool {
    one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count() + 1
        >= one.len().min(other.len()).max(3)
        || one == other
}

impl Counting {
    /// The unit of the amounts once they are read.
    pub fn final_unit(&self) -> &str {
        let [written, wanted] =
            [&self.written_in, &self.wanted_in].map(|unit| VOCABULARY.load_unit(unit).map(|unit| unit.of));
        if written.is_some() && written == wanted { &self.wanted_in } else { &self.written_in }
    }

    /// What a number with this unit after it is multiplied by.
    fn factor(&self, stated: &str) -> Result<f64, String> {
        let stated = words(stated).pop().unwrap_or(self.written_in.clone());
        let [own, usual, wanted] =
            [&stated, &self.written_in, &self.wanted_in].map(|unit| VOCABULARY.load_unit(unit));
        match (own, wanted.filter(|wanted| own.is_some_and(|own| own.of == wanted.of)).or(usual)) {
            (Some(own), Some(wanted)) if own.of == wanted.of => Ok(own.size / wanted.size),
            (None, None) if is_same_noun(&stated, &self.written_in) => Ok(1.0),
            _ if self.written_in.is_empty() => Err("Write a number alone".to_owned()),
            _ => Err(format!("The column is in {}: write this in the same unit", self.written_in)),
        }
    }
}

impl Row<'_> {
    /// The amount in each measure. A lone measure also takes a column that does not name it.
    pub fn loads(&self, column: &str, measures: &[String]) -> Vec<Option<Load>> {
        let load = |measure: &String| {
            let is_it = |index: &usize| {
                self.table.headings[*index]
                    .as_ref()
                    .is_some_and(|own| own.unit == *measure || own.unit.is_empty() && measures.len() == 1)
            };
            let total = self
                .table
                .indices(column)
                .filter(is_it)
                .filter_map(|index| self.amount_at(index))
                .reduce(|a, b| a + b)?;
            Some(if column == "capacity" {
                Load::from(total)
            } else {
                Load::at_most(total.min(limits::AMOUNT))
            })
        };
        measures.iter().map(load).collect()
    }

    pub fn amount_at(&self, index: usize) -> Option<f64> {
        self.read_at(index, |text| {
            let (number, unit) = split_amount(text).unwrap_or((text, ""));
            // Under a guessed title there is no refusal to fall back on, so the likelier reading is taken.
            let (marks, is_guess) = (self.table.marks, self.table.basis(index) == Some(Basis::Guess));
            let mut ungrouped = marks.ungrouped(number).filter(|_| is_guess);
            if marks.leave_open(number) {
                ungrouped = is_guess.then(|| number.replace('.', ""));
                let read = if is_guess { "groups thousands" } else { "is a decimal one" };
                self.warn_as_first(&format!("under \"{}\", it was taken that the point of a number such as 1.250 {read}; write 1250 or 1.25 to be sure", self.table.handle(index)));
            }
            self.parse_scaled(
                ungrouped.as_deref().unwrap_or(number),
                self.table.countings[index].factor(unit)?,
                0.0..=limits::AMOUNT,
            )
        })
    }
}
