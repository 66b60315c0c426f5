//! Orders that come in parts.
//!
//! Such an order is cut into equal shares, as many as its coarsest amount has units: pallets rather than kilograms.
//! A part is some of those shares, of every amount of every row that `from` links to it.

use serde::{Deserialize, Serialize};

use super::{Customer, CustomerId, Load, Problem, Site, Stop, StopKind};

/// Amounts with decimals are split to hundredths at least.
const FINEST_NEEDED: Load = Load(Load::ONE.0 / 100);
const MOST_SHARES: i64 = 1 << 30;

/// How many of an order's shares one visit brings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shares(pub u32);

impl Shares {
    /// However many there are.
    pub const ALL: Self = Self(0);

    pub fn some(count: u32, of: u32) -> Self {
        if count >= of { Self::ALL } else { Self(count.max(1)) }
    }

    pub fn count(self, of: u32) -> u32 {
        if self == Self::ALL { of } else { self.0 }
    }
}

/// What a visit that is not the whole order brings, and takes back.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub shares: Shares,
    pub demand: Vec<Load>,
    pub pickup: Vec<Load>,
}

impl Load {
    /// The smallest piece of it, and how many of those it has.
    fn units(self) -> (Self, i128) {
        let finer = std::iter::successors(Some(FINEST_NEEDED), |unit| Some(Self(unit.0 / 10)));
        let unit =
            std::iter::once(Self::ONE).chain(finer).find(|unit| self.0 % unit.0 == 0).unwrap_or(Self(1));
        (unit, (self.0 / unit.0).into())
    }

    /// The first so many shares of it, rounded down to its units. Parts that are dealt in turn then add up.
    pub fn first(self, shares: u32, of: u32) -> Self {
        let (unit, count) = self.units();
        unit * (count * i128::from(shares) / i128::from(of)) as i64
    }

    /// The most that so many shares of it can be, wherever they are cut from.
    pub fn most_in(self, shares: u32, of: u32) -> Self {
        self - self.first(of - shares.min(of), of)
    }

    /// How many shares of it are sure to fit into some room.
    pub fn shares_within(self, room: Self, of: u32) -> u32 {
        let (unit, count) = self.units();
        if room >= self {
            of
        } else {
            (i128::from(room.0.max(0) / unit.0) * i128::from(of) / count.max(1)) as u32
        }
    }
}

impl Customer {
    /// For each of its visits.
    pub fn most_parts(&self) -> u32 {
        self.max_parts.unwrap_or(1)
    }
}

impl Problem {
    /// How many vehicles of one capacity any good plan needs at most, if only the first measure limits them: it has
    /// no two routes that are at most half full.
    pub fn enough_vehicles(&self, capacity: f64) -> usize {
        let demand: f64 =
            self.customers.iter().filter_map(|row| row.demand.first()).map(|&load| f64::from(load)).sum();
        ((2.0 * demand / capacity + 2.0) as usize).clamp(1, super::limits::VEHICLES)
    }

    /// Into how many shares the order of a linked group is cut: 1 unless it may be split.
    pub fn share_count(&self, group: &[CustomerId]) -> u32 {
        let parts = i128::from(self.customers[group[0]].most_parts());
        let count = |amounts: fn(&Customer) -> &Vec<Load>| {
            let all = group
                .iter()
                .flat_map(|&member| amounts(&self.customers[member]))
                .map(|amount| amount.units().1);
            all.clone().filter(|&count| count >= parts).min().or(all.max()).filter(|&count| count > 1)
        };
        let found =
            (parts > 1).then(|| count(|customer| &customer.demand).or(count(|customer| &customer.pickup)));
        found.flatten().map_or(1, |count| count.min(MOST_SHARES.into()) as u32)
    }
}

impl Stop {
    pub fn shares(&self) -> Shares {
        self.part.as_ref().map_or(Shares::ALL, |part| part.shares)
    }

    /// What it delivers and what it takes back to the depot, if it is a visit.
    pub fn goods<'a>(&'a self, problem: &'a Problem) -> Option<[&'a [Load]; 2]> {
        let customer = self.customer(problem)?;
        Some(
            self.part
                .as_ref()
                .map_or([&customer.demand, &customer.pickup], |part| [&part.demand, &part.pickup]),
        )
    }
}

/// What the first of some stops loads for those after it: all that comes from there before the vehicle does again.
pub(crate) fn loaded_for(problem: &Problem, stops: &[Stop], measure: usize) -> Load {
    let source = |stop: &Stop| match stop.kind {
        StopKind::Start | StopKind::Reload => Some(None),
        StopKind::Customer => Some(Some(stop.site)),
        _ => None::<Option<Site>>,
    };
    let Some(here) = source(&stops[0]) else { return Load::ZERO };
    if let Some(delivery) = here.and_then(|site| problem.delivery_of(problem.customer_id(site)?)) {
        return problem.customers[delivery].demand[measure];
    }
    let is_from_here = |stop: &&Stop| {
        stop.customer(problem).is_some_and(|customer| customer.from.map(|id| problem.site_of(id)) == here)
    };
    let later = stops[1..].iter().take_while(|stop| source(stop) != Some(here));
    later.filter(is_from_here).filter_map(|stop| stop.goods(problem)).map(|[demand, _]| demand[measure]).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::Dice;

    #[test]
    fn parts_add_up_stay_whole_and_never_pass_what_was_reserved() {
        for seed in 0..2000 {
            let dice = &mut Dice::new(seed);
            let (amount, of) = (
                Load(dice.between(0, 500) * 10i64.pow(dice.between(0, 7) as u32)),
                dice.between(2, 60) as u32,
            );
            let (first, room) = (dice.between(0, i64::from(of) - 1) as u32, Load(dice.between(0, amount.0)));
            let shares = dice.between(1, i64::from(of - first)) as u32;
            let part = amount.first(first + shares, of) - amount.first(first, of);
            assert!(part <= amount.most_in(shares, of) && amount.first(of, of) == amount, "seed {seed}");
            assert!(amount.0 % Load::ONE.0 != 0 || part.0 % Load::ONE.0 == 0, "seed {seed}");
            let fitting = amount.shares_within(room, of);
            assert!(
                amount.most_in(fitting, of) <= room
                    && (fitting == of || amount.most_in(fitting + 1, of) > room),
                "seed {seed}"
            );
        }
    }
}
