//! The linear relaxation of set partitioning: a row for each customer and each kind of vehicle, and
//! any cuts.

use super::model::{Model, Pick};
use super::simplex::{Sense, Simplex};
use super::{Set, Stopped, Value, members};

/// A rule that every plan keeps, and that fractions of routes can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    /// The demand of a set needs this many vehicles to enter it.
    Capacity { set: Set, vehicles: u32 },
    /// At most one route holds two or more of three customers.
    Triple(Set),
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    /// `None` leaves the one customer in `set` out.
    pub pick: Option<Pick>,
    pub set: Set,
    /// In the master's units.
    pub cost: f64,
}

pub(super) struct Master<'a> {
    pub model: &'a Model<'a>,
    /// One unit of the linear program, as a value.
    pub unit: f64,
    /// Routes may visit a customer twice, and count in a capacity cut each time they enter its set.
    /// Otherwise they count once, which is stronger but cannot be priced link by link.
    is_relaxed: bool,
    pub cuts: Vec<Cut>,
    simplex: Simplex,
    /// Each with its number in the simplex. The first leave out one customer each.
    pub columns: Vec<(usize, Column)>,
    pub duals: Vec<f64>,
}

impl<'a> Master<'a> {
    /// `best` is the value to beat.
    pub fn new(model: &'a Model<'a>, best: Value, is_relaxed: bool, cuts: &[Cut]) -> Self {
        // If a plan serves everyone, any price above its value does to rule out leaving someone.
        let left_out = model.for_each_unserved.min(best.saturating_add(model.grain));
        let ceiling = best.min(model.for_each_unserved * (model.size as Value + 1)) as f64;
        let unit =
            ((ceiling % model.for_each_unserved as f64).max(ceiling * 1e-4) / model.size as f64).max(1.0);
        let mut simplex = Simplex::new(4.0 * ceiling / unit + 4.0);
        (0..model.size).for_each(|_| simplex.add_row(Sense::Exactly, 1.0, []));
        model.kinds.iter().for_each(|kind| simplex.add_row(Sense::AtMost, kind.vehicles.len() as f64, []));
        let (sense, routes) =
            model.problem.use_vehicles.map_or((Sense::AtLeast, 0), |wanted| (Sense::Exactly, wanted));
        simplex.add_row(sense, routes as f64, []);
        let mut master =
            Self { model, unit, is_relaxed, simplex, cuts: vec![], columns: vec![], duals: vec![] };
        (0..model.size).for_each(|customer| {
            master.add(Column { pick: None, set: 1 << customer, cost: left_out as f64 / unit })
        });
        cuts.iter().for_each(|&cut| master.add_cut(cut));
        master
    }

    pub fn column(&self, pick: Pick) -> Column {
        let cost = self.model.route_value(pick.cost) as f64 / self.unit;
        Column { set: pick.set(), pick: Some(pick), cost }
    }

    pub fn kind_row(&self, kind: usize) -> usize {
        self.model.size + kind
    }

    pub fn count_row(&self) -> usize {
        self.kind_row(self.model.kinds.len())
    }

    /// The cuts that bind, with their duals.
    pub fn binding_cuts(&self) -> impl Iterator<Item = (Cut, f64)> {
        let duals = self.duals[self.count_row() + 1..].iter().copied();
        self.cuts.iter().copied().zip(duals).filter(|&(_, dual)| dual.abs() > 1e-11)
    }

    #[inline]
    fn in_cut(&self, cut: Cut, column: &Column) -> f64 {
        f64::from(match (cut, &column.pick) {
            (Cut::Triple(set), _) => u32::from((set & column.set).count_ones() >= 2),
            (Cut::Capacity { set, .. }, _) if set & column.set == 0 => 0,
            // With someone left out, the demand is no longer sure.
            (Cut::Capacity { vehicles, .. }, None) => vehicles,
            (Cut::Capacity { set, .. }, Some(pick)) if self.is_relaxed => pick
                .order
                .chunk_by(|a, b| set >> a & 1 == set >> b & 1)
                .filter(|run| set >> run[0] & 1 == 1)
                .count() as u32,
            (Cut::Capacity { .. }, Some(_)) => 1,
        })
    }

    pub fn add(&mut self, column: Column) {
        let order = column.pick.as_ref().map_or(&[][..], |pick| &pick.order);
        let visits =
            |customer| order.iter().filter(|&&stop| usize::from(stop) == customer).count().max(1) as f64;
        let of_fleet =
            column.pick.iter().flat_map(|pick| [(self.kind_row(pick.kind), 1.0), (self.count_row(), 1.0)]);
        let of_cuts = (self.count_row() + 1..).zip(self.cuts.iter().map(|&cut| self.in_cut(cut, &column)));
        let entries =
            members(column.set).map(|customer| (customer, visits(customer))).chain(of_fleet).chain(of_cuts);
        let entries =
            entries.filter(|entry| entry.1 != 0.0).map(|(row, times)| (row as u32, times)).collect();
        let number = self.simplex.add_column(column.cost, entries);
        self.columns.push((number, column));
    }

    pub fn add_cut(&mut self, cut: Cut) {
        let entries = self.columns.iter().map(|(number, column)| (*number, self.in_cut(cut, column)));
        let entries: Vec<(usize, f64)> = entries.filter(|entry| entry.1 != 0.0).collect();
        match cut {
            Cut::Capacity { vehicles, .. } => self.simplex.add_row(Sense::AtLeast, vehicles.into(), entries),
            Cut::Triple(_) => self.simplex.add_row(Sense::AtMost, 1.0, entries),
        }
        self.cuts.push(cut);
    }

    pub fn allow(&mut self, index: usize, is_allowed: bool) {
        self.simplex.set_cost(self.columns[index].0, is_allowed.then_some(self.columns[index].1.cost));
    }

    /// Duals that fall short of optimal still give a valid bound, so only the clock stops the work.
    pub fn solve(&mut self) -> Result<(), Stopped> {
        self.simplex.solve(|| self.model.budget.is_over());
        self.duals = self.simplex.duals();
        self.model.go_on()
    }

    /// The columns in use, by their place in [`Self::columns`], with their values.
    pub fn solution(&self) -> Vec<(usize, f64)> {
        let place = |number| self.columns.binary_search_by_key(&number, |entry| entry.0).ok();
        self.simplex.solution().filter_map(|(number, value)| Some((place(number)?, value))).collect()
    }

    /// `cuts` are the [`Self::binding_cuts`].
    #[inline]
    pub fn reduced_cost(&self, column: &Column, cuts: &[(Cut, f64)]) -> f64 {
        let own = match &column.pick {
            Some(pick) => {
                pick.order.iter().map(|&stop| self.duals[usize::from(stop)]).sum::<f64>()
                    + self.duals[self.kind_row(pick.kind)]
                    + self.duals[self.count_row()]
            }
            None => self.duals[column.set.trailing_zeros() as usize],
        };
        column.cost - own - cuts.iter().map(|&(cut, dual)| dual * self.in_cut(cut, column)).sum::<f64>()
    }

    /// A valid bound from any duals, given the least reduced cost that any column has.
    pub fn bound(&self, least_reduced_cost: f64) -> f64 {
        let model = self.model;
        let dual_value: f64 =
            self.simplex.true_sides.iter().zip(&self.duals).map(|(side, dual)| side * dual).sum();
        let most_routes = model.problem.use_vehicles.unwrap_or(model.size).min(model.problem.vehicles.len());
        let cuts: Vec<(Cut, f64)> = self.binding_cuts().collect();
        let (least, omissions) = (least_reduced_cost.min(0.0), self.columns[..model.size].iter());
        let left_out = if self.is_relaxed {
            omissions.map(|(_, column)| self.reduced_cost(column, &cuts).min(0.0)).sum()
        } else {
            model.size.saturating_sub(most_routes) as f64 * least
        };
        dual_value + most_routes as f64 * least + left_out
    }

    /// How far above a bound a better plan than `best` could lie. Negative if there can be none.
    pub fn room(&self, bound: f64, best: Value) -> f64 {
        let best = best.min(self.model.for_each_unserved * (self.model.size as Value + 1)) as f64 / self.unit;
        let grain = self.model.grain as f64 / self.unit;
        // Where costs are finer than the arithmetic, a billionth part is not counted as better.
        best - bound - (0.999 * grain).max(1e-9 * best)
    }

    /// A bound of the linear program as a value, with a margin for rounding.
    pub fn as_value(&self, bound: f64) -> Value {
        (bound * self.unit * (1.0 - 1e-9)) as Value
    }
}
