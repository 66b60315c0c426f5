//! What there is about a problem that calls for other parameters.

use std::ops::RangeInclusive;

use super::parameters::LARGEST_UNHURRIED;
use crate::model::{Customer, Problem, Vehicle};

/// Windows matter once this share of the customers have one.
const TIMED_SHARE: f64 = 0.05;
/// A window is narrow below this share of the time over which a day's windows open. Most are once this share of the customers
/// have one.
const NARROW_WIDTH: f64 = 0.1;
const NARROW_SHARE: f64 = 0.5;
/// Most are linked once this share have a `from`.
const LINKED_SHARE: f64 = 0.25;
/// A problem of so many customers is motley if it has several vehicles, of which most are like no other.
const MOTLEY_SIZES: RangeInclusive<usize> = LARGEST_UNHURRIED + 1..=50;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Traits {
    pub timed: bool,
    pub narrow: bool,
    pub linked: bool,
    pub motley: bool,
}

impl Traits {
    pub fn of(problem: &Problem) -> Self {
        let customers = &problem.customers;
        let share = |has: &dyn Fn(&Customer) -> bool| {
            customers.iter().filter(|row| has(row)).count() as f64 / customers.len() as f64
        };
        // By openings alone, since a window that never closes would make every other one narrow.
        let openings = customers.iter().flat_map(|row| &row.windows).map(|window| window.open.0);
        let span = openings.clone().max().unwrap_or(0) as f64 - openings.min().unwrap_or(0) as f64;
        let narrow = NARROW_WIDTH * span / f64::from(problem.days);
        let open_for = |row: &Customer| {
            row.windows.iter().map(|window| window.close.0 as f64 - window.open.0 as f64).sum::<f64>()
        };
        let fleet = &problem.vehicles;
        let is_unique = |own: &&Vehicle| fleet.iter().filter(|other| other.is_like(own)).nth(1).is_none();
        let unique = || fleet.iter().filter(is_unique).count();
        Self {
            motley: MOTLEY_SIZES.contains(&customers.len())
                && (2..=customers.len()).contains(&fleet.len())
                && 2 * unique() > fleet.len(),
            timed: share(&|row| !row.windows.is_empty()) > TIMED_SHARE,
            narrow: share(&|row| !row.windows.is_empty() && open_for(row) < narrow) > NARROW_SHARE,
            linked: share(&|row| row.from.is_some()) > LINKED_SHARE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Duration, Window};

    /// Ten customers a day, whose windows open an hour apart. `None` is no window.
    fn traits(days: u8, minutes: impl Fn(i64) -> Option<i64>) -> Traits {
        let customer = |number: i64| {
            let open = Duration::MINUTE * 60 * (number / 10 * 24 + number % 10);
            let window = minutes(number).map(|minutes| Window::new(open, open + Duration::MINUTE * minutes));
            Customer { windows: window.into_iter().collect(), ..Customer::default() }
        };
        let customers = (0..10 * i64::from(days)).map(customer).collect();
        Traits::of(&Problem { days, customers, ..Problem::default() })
    }

    #[test]
    fn appointments_are_narrow_and_slots_are_not() {
        assert_eq!(traits(1, |_| None), Traits::default());
        assert_eq!(traits(1, |_| Some(120)), Traits { timed: true, ..Traits::default() });
        assert_eq!(traits(1, |_| Some(30)), Traits { timed: true, narrow: true, ..Traits::default() });
        assert!(!traits(1, |number| (number % 4 == 0).then_some(30)).narrow);
    }

    #[test]
    fn only_a_small_problem_with_unlike_vehicles_is_motley() {
        let is_motley = |count: usize, trips: [u32; 3]| {
            let vehicles = trips.iter().map(|&trips| Vehicle { trips, ..Vehicle::default() }).collect();
            Traits::of(&Problem {
                vehicles,
                customers: vec![Customer::default(); count].into(),
                ..Problem::default()
            })
            .motley
        };
        assert!(is_motley(30, [1, 2, 3]) && !is_motley(30, [1, 1, 3]) && !is_motley(300, [1, 2, 3]));
    }

    #[test]
    fn a_slot_is_no_narrower_beside_an_open_end_or_in_a_week() {
        assert!(!traits(1, |number| Some(if number == 0 { 1_000_000 } else { 120 })).narrow);
        assert!(!traits(5, |_| Some(240)).narrow);
    }
}
