//! A line of a benchmark file, which knows its number when something is wrong with it.

use crate::model::{Fault, limits};

#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.text.split_whitespace()
    }

    pub fn fault(&self, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault::new(problem, remedy).at(format!("line {}", self.number))
    }

    pub fn numbers(&self) -> Result<Vec<f64>, Fault> {
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.abs() <= limits::AMOUNT);
        self.words()
            .map(|word| {
                number(word)
                    .ok_or_else(|| self.fault(format!("\"{word}\" is not a number up to 10^9"), "Correct it"))
            })
            .collect()
    }

    /// `layout` says what the numbers are, should there be too many or too few.
    pub fn exactly<const N: usize>(&self, layout: &str) -> Result<[f64; N], Fault> {
        self.numbers()?.try_into().map_err(|found: Vec<f64>| {
            self.fault(format!("there are {} numbers, not {N}", found.len()), format!("Write: {layout}"))
        })
    }

    /// A number that counts or names something, from `least` to `most`.
    pub fn whole(&self, value: f64, least: usize, most: usize) -> Result<usize, Fault> {
        let fits = value.fract() == 0.0 && (least as f64..=most as f64).contains(&value);
        fits.then_some(value as usize).ok_or_else(|| {
            let wanted = if least == most {
                least.to_string()
            } else {
                format!("a whole number from {least} to {most}")
            };
            self.fault(format!("{value} is out of place"), format!("Write {wanted}"))
        })
    }
}
