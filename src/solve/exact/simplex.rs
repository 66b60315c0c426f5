//! A small revised simplex method for linear programs that grow by rows and columns.
//!
//! Column generation needs duals, and a warm start after each new row or column, which no crate that
//! builds with cargo alone gives together. Every row may be broken at a high price, so there is always
//! a feasible basis to go on from. Bounds are worked out from the duals afterwards, so rounding here
//! can weaken a bound but never make it wrong.

const TOLERANCE: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-7;
const PIVOTS_BETWEEN_INVERSIONS: usize = 400;
const COLUMNS_A_LOOK: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    AtMost,
    Exactly,
    AtLeast,
}

struct Column {
    cost: f64,
    entries: Vec<(u32, f64)>,
}

impl Column {
    #[inline]
    fn times(&self, by_row: &[f64]) -> f64 {
        self.entries.iter().map(|&(row, coefficient)| coefficient * by_row[row as usize]).sum()
    }
}

#[derive(Default)]
pub(super) struct Simplex {
    breaking_price: f64,
    senses: Vec<Sense>,
    pub true_sides: Vec<f64>,
    /// Each a hair away from the true one, since set partitioning is so degenerate.
    sides: Vec<f64>,
    columns: Vec<Column>,
    /// For each row of the inverse: its basic column, and that column's value.
    basis: Vec<usize>,
    values: Vec<f64>,
    inverse: Vec<Vec<f64>>,
    duals: Vec<f64>,
    pivots: usize,
}

impl Simplex {
    pub fn new(breaking_price: f64) -> Self {
        Self { breaking_price, ..Self::default() }
    }

    /// Returns the column's number.
    pub fn add_column(&mut self, cost: f64, entries: Vec<(u32, f64)>) -> usize {
        self.columns.push(Column { cost, entries });
        self.columns.len() - 1
    }

    /// `None` prices a column out of use.
    pub fn set_cost(&mut self, column: usize, cost: Option<f64>) {
        self.columns[column].cost = cost.unwrap_or(self.breaking_price);
    }

    /// `entries` are column numbers with their coefficients.
    pub fn add_row(&mut self, sense: Sense, side: f64, entries: impl IntoIterator<Item = (usize, f64)>) {
        let row = self.sides.len();
        self.true_sides.push(side);
        let side = side
            + 1e-8 * (1.0 + (row as f64 * 0.618).fract()) * if sense == Sense::AtLeast { -1.0 } else { 1.0 };
        let mut in_row = vec![0.0; self.columns.len()];
        for (column, coefficient) in entries {
            self.columns[column].entries.push((row as u32, coefficient));
            in_row[column] = coefficient;
        }
        let basic: Vec<f64> = self.basis.iter().map(|&column| in_row[column]).collect();
        let short_by = side - basic.iter().zip(&self.values).map(|(a, x)| a * x).sum::<f64>();
        let [below, above] = [(Sense::AtMost, 1.0), (Sense::AtLeast, -1.0)].map(|(free, sign)| {
            self.add_column(if sense == free { 0.0 } else { self.breaking_price }, vec![(row as u32, sign)])
        });

        let sign = if short_by >= 0.0 { 1.0 } else { -1.0 };
        let mut last = vec![0.0; row];
        for (&coefficient, other) in basic.iter().zip(&self.inverse) {
            add_times(&mut last, -sign * coefficient, other);
        }
        last.push(sign);
        self.inverse.iter_mut().for_each(|other| other.push(0.0));
        self.inverse.push(last);
        self.basis.push(if short_by >= 0.0 { below } else { above });
        self.values.push(short_by.abs());
        self.senses.push(sense);
        self.sides.push(side);
    }

    /// The columns that are in use, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.values.iter().copied()).filter(|&(_, value)| value > 1e-5)
    }

    /// Each with the sign that its row requires.
    pub fn duals(&self) -> Vec<f64> {
        let signed = |(&dual, sense): (&f64, &Sense)| match sense {
            Sense::AtMost => dual.min(0.0),
            Sense::AtLeast => dual.max(0.0),
            Sense::Exactly => dual,
        };
        self.duals.iter().zip(&self.senses).map(signed).collect()
    }

    fn refresh_duals(&mut self) {
        self.duals = vec![0.0; self.sides.len()];
        for (&column, row) in self.basis.iter().zip(&self.inverse) {
            add_times(&mut self.duals, self.columns[column].cost, row);
        }
    }

    /// Pivots until no column can improve, or `must_stop`. Returns whether it got there.
    pub fn solve(&mut self, must_stop: impl Fn() -> bool) -> bool {
        self.refresh_duals();
        let (mut next, mut is_fresh) = (0, true);
        for _ in 0..200 * (self.sides.len() + 50) {
            let Some((entering, reduced)) = self.most_promising(&mut next) else {
                if is_fresh {
                    return true;
                }
                self.refresh_duals();
                is_fresh = true;
                continue;
            };
            if !self.pivot(entering, reduced) || self.pivots.is_multiple_of(PIVOTS_BETWEEN_INVERSIONS) {
                self.invert();
            }
            is_fresh = false;
            if self.pivots.is_multiple_of(32) && must_stop() {
                break;
            }
        }
        false
    }

    /// The best of the next few hundred columns, or of as many more as it takes to find one.
    fn most_promising(&self, next: &mut usize) -> Option<(usize, f64)> {
        let scale = self.duals.iter().fold(1.0f64, |largest, dual| largest.max(dual.abs()));
        let mut best = (0, -TOLERANCE * scale.sqrt().max(1e-3 * scale));
        let threshold = best.1;
        for looked in 0..self.columns.len() {
            *next = (*next + 1) % self.columns.len();
            let reduced = self.columns[*next].cost - self.columns[*next].times(&self.duals);
            if reduced < best.1 {
                best = (*next, reduced);
            }
            if looked >= COLUMNS_A_LOOK && best.1 < threshold {
                break;
            }
        }
        (best.1 < threshold).then_some(best)
    }

    fn direction(&self, column: usize) -> Vec<f64> {
        self.inverse.iter().map(|row| self.columns[column].times(row)).collect()
    }

    /// Harris's ratio test: of the rows that nearly tie, the one with the largest pivot leaves.
    fn pivot(&mut self, entering: usize, reduced: f64) -> bool {
        let direction = self.direction(entering);
        let blocking = || (0..direction.len()).filter(|&row| direction[row] > SMALLEST_PIVOT);
        let furthest =
            blocking().map(|row| (self.values[row] + 1e-11) / direction[row]).fold(f64::INFINITY, f64::min);
        let leaving = blocking()
            .filter(|&row| self.values[row] / direction[row] <= furthest)
            .max_by(|&a, &b| direction[a].total_cmp(&direction[b]));
        self.pivots += 1;
        let Some(leaving) = leaving else { return false };
        let step = self.values[leaving] / direction[leaving];
        for (value, rate) in self.values.iter_mut().zip(&direction) {
            *value = (*value - step * rate).max(0.0);
        }
        (self.values[leaving], self.basis[leaving]) = (step, entering);
        self.eliminate(leaving, &direction);
        add_times(&mut self.duals, reduced, &self.inverse[leaving]);
        true
    }

    fn eliminate(&mut self, row: usize, direction: &[f64]) {
        let mut pivot_row = std::mem::take(&mut self.inverse[row]);
        pivot_row.iter_mut().for_each(|entry| *entry /= direction[row]);
        self.inverse.iter_mut().zip(direction).for_each(|(other, &rate)| add_times(other, -rate, &pivot_row));
        self.inverse[row] = pivot_row;
    }

    /// Works the inverse out afresh, to shed the rounding that pivots pile up.
    fn invert(&mut self) {
        let size = self.sides.len();
        self.inverse =
            (0..size).map(|row| (0..size).map(|at| f64::from(u8::from(row == at))).collect()).collect();
        let (mut columns, mut placed) = (self.basis.clone(), vec![None; size]);
        columns.sort_by_key(|&column| self.columns[column].entries.len());
        for column in columns {
            let direction = self.direction(column);
            let free = (0..size).filter(|&row| placed[row].is_none() && direction[row].abs() > 1e-10);
            if let Some(row) = free.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs())) {
                self.eliminate(row, &direction);
                placed[row] = Some(column);
            }
        }
        let own = |row: usize| {
            self.columns.iter().position(|column| column.entries == [(row as u32, 1.0)]).unwrap_or(0)
        };
        self.basis = (0..size).map(|row| placed[row].unwrap_or_else(|| own(row))).collect();
        let value = |row: &Vec<f64>| row.iter().zip(&self.sides).map(|(a, b)| a * b).sum::<f64>().max(0.0);
        self.values = self.inverse.iter().map(value).collect();
        self.refresh_duals();
    }
}

#[inline]
fn add_times(to: &mut [f64], factor: f64, other: &[f64]) {
    if factor.abs() > 1e-14 {
        to.iter_mut().zip(other).for_each(|(entry, other)| *entry += factor * other);
    }
}
