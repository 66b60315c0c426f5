//! An index of names: by their very spelling, by their distinctive words, and by what they are a slip from.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::name::Name;
use super::slip::{Likeness, forms, slip};

/// No one types a longer name, and the index of slips grows with the square of the length.
const LONGEST_FORM: usize = 48;
/// From this length, two slips are looked for.
const LONG_FORM: usize = 12;
/// How many names on either side in the alphabet are looked at for a suggestion.
const NEIGHBOURS: usize = 12;

pub(super) struct Entry<'a, T> {
    pub name: Name,
    /// As the map first spells it.
    pub written: &'a str,
    pub value: T,
}

pub(super) struct Lexicon<'a, T> {
    entries: Vec<Entry<'a, T>>,
    by_key: FxHashMap<String, usize>,
    /// Sorted by core, and by the core read backwards.
    sorted: OnceLock<[Vec<(String, usize)>; 2]>,
    /// The hash of each form, whole and with each letter left out in turn. Sorted.
    by_gapped_form: OnceLock<Vec<(u32, u32)>>,
}

impl<T> Default for Lexicon<'_, T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            by_key: FxHashMap::default(),
            sorted: OnceLock::new(),
            by_gapped_form: OnceLock::new(),
        }
    }
}

impl<'a, T> Lexicon<'a, T> {
    /// What is filed under a name and its other spellings. All filing must come before any look-up.
    pub fn file(&mut self, name: Name, written: &'a str) -> &mut T
    where
        T: Default,
    {
        let index = *self.by_key.entry(name.key()).or_insert_with(|| {
            self.entries.push(Entry { name, written, value: T::default() });
            self.entries.len() - 1
        });
        &mut self.entries[index].value
    }

    pub fn entries(&self) -> &[Entry<'a, T>] {
        &self.entries
    }

    pub fn get(&self, name: &Name) -> Option<&Entry<'a, T>> {
        self.by_key.get(&name.key()).map(|&index| &self.entries[index])
    }

    fn sorted(&self) -> &[Vec<(String, usize)>; 2] {
        self.sorted.get_or_init(|| {
            let cores = || self.entries.iter().map(|entry| &entry.name.core);
            [
                cores().cloned().zip(0..).sorted().collect(),
                cores().map(|core| backwards(core)).zip(0..).sorted().collect(),
            ]
        })
    }

    /// The names whose distinctive words end in those of `name`, or are the same.
    pub fn ending_in(&self, name: &Name) -> impl Iterator<Item = &Entry<'a, T>> {
        let ([_, by_end], end) = (self.sorted(), backwards(&name.core));
        let from = by_end.partition_point(|(core, _)| *core < end);
        let found =
            by_end[from..].iter().take_while(move |(core, _)| !end.is_empty() && core.starts_with(&end));
        found.take(4 * NEIGHBOURS).map(|&(_, index)| &self.entries[index])
    }

    /// The names that `typed` could be a slip for.
    pub fn slips_for(&self, typed: &Name) -> Vec<(&Entry<'a, T>, Likeness)> {
        let index = self.by_gapped_form.get_or_init(|| {
            let hashed = |(entry, index): (&Entry<T>, u32)| {
                gapped_hashes(&entry.name, |_| false).into_iter().map(move |hash| (hash, index))
            };
            self.entries.iter().zip(0..).flat_map(hashed).sorted_unstable().collect()
        });
        let sharing = |hash: u32| {
            let from = index.partition_point(|&(known, _)| known < hash);
            index[from..].iter().take_while(move |&&(known, _)| known == hash).map(|&(_, entry)| entry)
        };
        let within = |gaps_twice: fn(&[u8]) -> bool| -> Vec<_> {
            let near =
                gapped_hashes(typed, gaps_twice).into_iter().flat_map(sharing).sorted_unstable().dedup();
            let entries = near.map(|index| &self.entries[index as usize]);
            entries.filter_map(|entry| Some((entry, slip(typed, &entry.name)?))).collect()
        };
        Some(within(|_| false)).filter(|found| !found.is_empty()).unwrap_or_else(|| {
            if typed.core.len() >= LONG_FORM - 2 {
                within(|form| form.len() >= LONG_FORM)
            } else {
                Vec::new()
            }
        })
    }

    /// A few names that begin or end like `typed`, the most alike first.
    pub fn nearest(&self, typed: &Name) -> Vec<&'a str> {
        let around = self.sorted().iter().zip([typed.core.clone(), backwards(&typed.core)]).flat_map(
            |(list, core)| {
                let at = list.partition_point(|(known, _)| *known < core);
                &list[at.saturating_sub(NEIGHBOURS)..list.len().min(at + NEIGHBOURS)]
            },
        );
        let typed = &typed.expanded[..typed.expanded.len().min(LONGEST_FORM)];
        let scored = around.map(|&(_, index)| index).unique().map(|index| {
            let entry = &self.entries[index];
            (strsim::normalized_levenshtein(typed, &entry.name.expanded), entry.written)
        });
        scored.sorted_by(|a, b| b.0.total_cmp(&a.0)).take(3).map(|(_, written)| written).collect()
    }
}

fn backwards(text: &str) -> String {
    text.chars().rev().collect()
}

/// Two names that are one slip apart become the same when each loses a letter, or none.
fn gapped_hashes(name: &Name, gaps_twice: fn(&[u8]) -> bool) -> Vec<u32> {
    let mut hashes = Vec::new();
    for form in forms(name).iter().map(String::as_bytes).dedup().filter(|form| form.len() <= LONGEST_FORM) {
        let mut left = Vec::with_capacity(form.len());
        for first in 0..=form.len() {
            let last = if gaps_twice(form) { form.len().saturating_sub(1).max(first) } else { first };
            for second in first..=last {
                left.clear();
                left.extend((0..form.len()).filter(|&at| at != first && at != second).map(|at| form[at]));
                hashes.push(xxh3_64(&left) as u32);
            }
        }
    }
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_index_finds_each_single_slip_that_a_scan_of_every_name_does() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut street = || {
            let letters: String = (0..random.random_range(4..7))
                .map(|_| ['b', 'i', 'k', 'm'][random.random_range(0..4)])
                .collect();
            letters + [" Road", " Rd", "straße"][random.random_range(0..3)]
        };
        let written: Vec<String> = (0..300).map(|_| street()).collect();
        let mut lexicon = Lexicon::<()>::default();
        written.iter().for_each(|name| *lexicon.file(Name::of(name), name) = ());
        let mut slips = 0;
        for typed in (0..300).map(|_| Name::of(&street())) {
            let scanned = lexicon.entries().iter().filter(|entry| slip(&typed, &entry.name).is_some());
            let indexed = lexicon.slips_for(&typed);
            slips += indexed.len();
            assert!(
                indexed.iter().map(|(entry, _)| entry.written).eq(scanned.map(|entry| entry.written)),
                "{typed:?}"
            );
        }
        assert!(slips > 300);
    }
}
