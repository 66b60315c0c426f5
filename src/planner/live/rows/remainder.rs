//! The visits and parts of an order that nothing has been done about.

use itertools::Itertools;

use super::{Builder, Source, only_on};
use crate::model::{Customer, CustomerId, Day, DaySet, Load, Problem, Visits};

impl Builder<'_> {
    pub(super) fn add_remainder(&mut self, id: CustomerId) {
        let (whole, own, of) = (self.whole, &self.whole.customers[id], self.share_count(id));
        let rounds = self.spent[id].iter().copied().into_group_map_by(|&(_, day, _)| self.round(id, day));
        for (&round, parts) in rounds.iter().sorted_by_key(|&(&round, _)| round) {
            let shares = of.saturating_sub(parts.iter().map(|(.., stop)| stop.shares().count(of)).sum());
            let left = |side: usize, ordered: &[Load]| -> Vec<Load> {
                let taken = |measure: usize| {
                    parts
                        .iter()
                        .filter_map(|(.., stop)| stop.goods(whole))
                        .map(|goods| goods[side][measure])
                        .sum()
                };
                ordered
                    .iter()
                    .enumerate()
                    .map(|(measure, &all)| (all - taken(measure)).max(Load::ZERO))
                    .collect()
            };
            if shares > 0 {
                let max_parts =
                    Some(own.most_parts().saturating_sub(parts.len() as u32)).filter(|&most| most > 1);
                let (demand, pickup, visits) =
                    (left(0, &own.demand), left(1, &own.pickup), round.map_or(own.visits.clone(), only_on));
                self.push(
                    Source::Leftover(id, round),
                    shares,
                    Customer { demand, pickup, max_parts, visits, skip_cost: None, ..own.clone() },
                );
            }
        }
        let days: DaySet = self.spent[id].iter().map(|&(_, day, _)| day).collect();
        if rounds.is_empty() {
            self.push(Source::Later(id), of, own.clone());
        } else if rounds.len() < own.visits.count() {
            self.push(
                Source::Later(id),
                of,
                Customer { skip_cost: None, ..self.on_one_day(id, after_visits(whole, own, days), days) },
            );
        }
    }

    /// The parts of a lone visit may fall on several days, but not those of the last of several.
    fn on_one_day(&self, id: CustomerId, left: Customer, made: DaySet) -> Customer {
        let (group, possible) = (&self.groups[self.group_of[id]], left.visits.possible_days(self.whole.days));
        let planned =
            self.saved.iter().flat_map(|saved| &saved.ahead).filter(|ahead| ahead.customer == Some(group[0]));
        let day = planned
            .map(|ahead| ahead.day)
            .find(|&day| possible.contains(day) && !made.contains(day))
            .or(possible.iter().last());
        match day.filter(|_| left.visits.count() == 1 && left.most_parts() > 1) {
            Some(day) => Customer { visits: only_on(day), ..left },
            None => left,
        }
    }
}

/// A customer with the visits that are left after those on some days.
fn after_visits(whole: &Problem, own: &Customer, made: DaySet) -> Customer {
    match &own.visits {
        Visits::OneOf(patterns) => {
            let left =
                |pattern: &DaySet| pattern.iter().filter(|&day| !made.contains(day)).collect::<DaySet>();
            let kept = patterns
                .iter()
                .map(left)
                .filter(|left| left.len() + made.len() == own.visits.count())
                .collect_vec();
            let vehicles = if kept.is_empty() { Some(Vec::new()) } else { own.vehicles.clone() };
            Customer {
                visits: if kept.is_empty() { Visits::default() } else { Visits::OneOf(kept) },
                vehicles,
                ..own.clone()
            }
        }
        &Visits::Spaced { count, min_gap, .. } => {
            let first = made.iter().last().map_or(0, |last| last.0.saturating_add(min_gap.max(1)));
            let visits = Visits::Spaced {
                count: count - made.len() as u8,
                min_gap,
                first: Day(first.min(whole.days)),
            };
            Customer { visits, ..own.clone() }
        }
    }
}
