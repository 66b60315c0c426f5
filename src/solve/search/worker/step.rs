//! One step of the search: ruin, recreate, and keep the result or undo it.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Acceptance, Worker};
use crate::model::{Cost, Site};
use crate::solve::search::cross::cross;
use crate::solve::search::data::SearchData;
use crate::solve::search::insert::Scope;
use crate::solve::search::resplit::resplit;
use crate::solve::search::ruin::ruin;
use crate::solve::search::solution::Score;
use crate::solve::search::vehicle_type::TypeId;
use crate::solve::search::vehicles::{downsize, swap_vehicle};

impl Worker<'_> {
    #[inline]
    pub fn step(&mut self, acceptance: Acceptance) {
        let (data, parameters, random) =
            (self.solution.data, &self.solution.data.parameters, &mut self.inserter.random);
        let helps_waiting = !self.waiting.is_empty() && random.random_bool(parameters.unserved_seed_rate);
        let seeds = match helps_waiting.then(|| self.waiting.choose(random)).flatten() {
            Some(&lead) => &data.clients[lead].group,
            None => &self.seeds,
        };
        let Some(&seed) = seeds.choose(random) else { return };
        let (Acceptance::Anneal { temperature } | Acceptance::Squeeze { temperature }) = acceptance;
        let is_squeezed = matches!(acceptance, Acceptance::Squeeze { .. });
        let allowance = Cost((-temperature * (1.0 - random.random::<f64>()).ln()) as i64);
        self.pending.clear();
        self.failed.clear();
        self.retried.clear();
        let repacked = self.waiting.len().clamp(parameters.most_retried, parameters.most_repacked);
        if helps_waiting
            && (data.has_priorities || data.has_optional)
            && random.random_bool(parameters.repack_rate / repacked as f64)
        {
            self.repack();
        } else {
            self.ruin_around(seed, allowance);
        }
        match self.recreate(self.score.cost + allowance, is_squeezed) {
            Some((score, skipping)) => self.keep(score, skipping),
            None => {
                self.solution.roll_back(if data.problem.days == 1 { &self.retried } else { &self.pending })
            }
        }
        if is_squeezed {
            self.waiting.iter().for_each(|&lead| self.absences[lead] += 1);
        }
    }

    /// What a squeeze pays to leave a group out.
    fn absence_price(&self, lead: Site) -> Cost {
        let SearchData { clients, customers, parameters, leg_cost, .. } = self.solution.data;
        let moves =
            self.solution.data.problem.change_prices.map_or(Cost::ZERO, |prices| prices.per_move() * 2);
        let first = (clients[lead].least_alone + moves).0 as f64 + leg_cost * parameters.absence_price;
        let (scale, [least, most]) = parameters.absence_growth;
        let growth = (scale / (customers.len() as f64).powi(2)).clamp(least, most);
        let price = first * (1.0 + growth * self.absences[lead] as f64);
        Cost((price as i64).min(Cost::OUT_OF_REACH.0 / parameters.most_repacked as i64))
    }

    /// Leaves those to be inserted in `pending`, in their order.
    #[inline(always)]
    fn ruin_around(&mut self, seed: Site, allowance: Cost) {
        let (data, parameters) = (self.solution.data, &self.solution.data.parameters);
        let random = &mut self.inserter.random;
        if data.has_sizes && random.random_bool(parameters.resplit_rate) {
            let tolerance = allowance + Cost((data.leg_cost * parameters.resplit_tolerance) as i64);
            resplit(&mut self.solution, random, seed, tolerance);
        } else if !data.has_locked_stops && random.random_bool(parameters.cross_rate) {
            let tolerance = allowance + Cost((data.leg_cost * parameters.cross_tolerance) as i64);
            cross(&mut self.solution, random, seed, tolerance, &mut self.pending);
        }
        if data.has_optional && random.random_bool(parameters.give_up_rate) {
            self.give_up_route(seed);
        }
        let random = &mut self.inserter.random;
        ruin(&mut self.solution, random, seed, &mut self.pending);
        if data.types.len() > 1 && random.random_bool(parameters.swap_vehicle_rate) {
            swap_vehicle(&mut self.solution, random);
        }
        if data.has_lunches && self.inserter.pegs {
            self.peg_lunches();
        }
        self.choose_retried(seed);
        if data.has_optional {
            self.retry_skipped(seed);
        }
        if data.has_ties {
            self.gather_clans();
        }
        self.order_pending();
    }

    /// All the waiting if they are few, else those nearest to the ruin.
    #[inline]
    fn choose_retried(&mut self, seed: Site) {
        let (data, parameters) = (self.solution.data, &self.solution.data.parameters);
        if self.waiting.len() <= parameters.most_retried {
            return self.retried.extend(&self.waiting);
        }
        for site in std::iter::once(seed).chain(data.neighbours.of(seed).iter().copied()) {
            let lead = data.clients[site].lead;
            let is_out = !self.solution.is_served(lead)
                && !self.pending.contains(&lead)
                && !self.retried.contains(&lead);
            if is_out
                && self.inserter.random.random_bool(parameters.retry_rate)
                && self.waiting.contains(&lead)
            {
                self.retried.push(lead);
                if self.retried.len() == parameters.most_retried {
                    return;
                }
            }
        }
    }

    #[inline]
    fn order_pending(&mut self) {
        let (SearchData { clients, parameters, .. }, random) =
            (self.solution.data, &mut self.inserter.random);
        let mut lot = random.random_range(0..parameters.order_odds.iter().sum::<u32>());
        let is_passed = |&&odds: &&u32| lot.checked_sub(odds).inspect(|&rest| lot = rest).is_some();
        let order = parameters.order_odds.iter().take_while(is_passed).count();
        let mut key = |lead: Site| {
            if order == 0 { random.random::<u32>().into() } else { clients[lead].sort_keys[order - 1] }
        };
        self.pending.extend(&self.retried);
        self.keys.clear();
        self.keys.extend(self.pending.iter().map(|&lead| (key(lead), lead)));
        // Counting ranks has no branches to mispredict, and so beats sorting a list this short.
        for (index, &(key, lead)) in self.keys.iter().enumerate() {
            let (earlier, later) = self.keys.split_at(index);
            let rank = earlier.iter().filter(|other| other.0 <= key).count()
                + later.iter().filter(|other| other.0 < key).count();
            self.pending[rank] = lead;
        }
        if !self.retried.is_empty() && random.random_bool(parameters.by_worth_rate) {
            let by_absence: bool = random.random();
            self.pending
                .sort_by_key(|&lead| (-clients[lead].worth, by_absence && !self.retried.contains(&lead)));
        }
    }

    /// The new score and what the skipped cost in it, or `None` as soon as it is clear that the step will not be kept.
    #[inline]
    fn recreate(&mut self, mut threshold: Cost, is_squeezed: bool) -> Option<(Score, Cost)> {
        let (data, parameters) = (self.solution.data, &self.solution.data.parameters);
        if data.has_sizes && !self.solution.is_allowed() {
            downsize(&mut self.solution);
        }
        if !self.solution.is_allowed() {
            return None;
        }
        let (chance, mut opening): (f64, _) = (self.inserter.random.random(), None);
        if chance < parameters.opening_rate {
            let vehicle_type = TypeId::new(self.inserter.random.random_range(0..data.types.len()));
            opening = Some(Scope::NewRoute(Some(vehicle_type)));
        } else if data.types.len() > 1 && chance > 1.0 - parameters.downsize_rate {
            downsize(&mut self.solution);
        }
        let (at_stake, mut lost) = (self.worth(&self.retried), 0);
        let mut skipping = self.skipping - self.skip_cost(&self.retried);
        let (mut forced, generosity) = if data.has_optional { self.draw_generosity() } else { (0, 1.0) };
        let only_cost_can_gain = self.score.routes_missing == 0 && self.score.fleet == 0;
        if is_squeezed {
            threshold += self.retried.iter().map(|&lead| self.absence_price(lead)).sum();
        }
        for index in 0..self.pending.len() {
            let lead = self.pending[index];
            let is_last_word = is_squeezed
                || lost == at_stake
                    && (only_cost_can_gain || {
                        let so_far = self.solution.score(self.score.unserved, skipping);
                        so_far >= Score { cost: Cost::ZERO, penalised: so_far.penalised, ..self.score }
                    });
            let most = is_last_word.then(|| threshold - self.solution.cost - skipping + Cost(1));
            let scope = if at_stake > 0 { Scope::NearFirst } else { Scope::Near };
            self.inserter.draws_days = index == 0
                && data.problem.days > 1
                && self.inserter.random.random_bool(parameters.random_days_rate);
            let has_opened = opening
                .take()
                .is_some_and(|new_route| self.inserter.insert(&mut self.solution, lead, new_route, most));
            if has_opened {
                continue;
            }
            if let Some(skip_cost) = data.clients[lead].skip_cost {
                let fair = (forced == 0 && !self.is_needed(index))
                    .then(|| Cost((skip_cost.0 as f64 * generosity) as i64 + 1));
                forced = forced.saturating_sub(1);
                if !self.serve(index, Scope::Near, most.into_iter().chain(fair).min()) {
                    skipping += skip_cost;
                    most.is_none_or(|most| skip_cost < most).then_some(())?;
                }
            } else if !self.serve(index, scope, most) {
                self.failed.push(lead);
                lost += data.clients[lead].worth;
                if is_squeezed {
                    threshold -= self.absence_price(lead);
                    (self.solution.cost + skipping <= threshold).then_some(())?;
                } else if lost > at_stake {
                    return None;
                }
            }
        }
        if data.types.len() > 1 {
            downsize(&mut self.solution);
        }
        let score = self.solution.score(self.score.unserved - at_stake + lost, skipping);
        let is_kept = match is_squeezed {
            false => score <= Score { cost: threshold, penalised: score.penalised, ..self.score },
            true => score.cost <= threshold && score.routes_missing <= self.score.routes_missing,
        };
        (is_kept && self.solution.is_allowed() && self.ties_hold(&self.pending)).then_some((score, skipping))
    }

    #[inline]
    fn keep(&mut self, score: Score, skipping: Cost) {
        self.commit();
        (self.score, self.skipping) = (score, skipping);
        if !(self.retried.is_empty() && self.failed.is_empty()) {
            self.waiting.retain(|lead| !self.retried.contains(lead));
            self.waiting.extend(&self.failed);
        }
        if score < self.record.score {
            self.record.catch_up(&self.solution, score);
        }
    }
}
