//! Places an order that may be split: whole, or in the room that several routes have left, whichever adds less.

use rand::RngExt;
use smallvec::SmallVec;

use super::{Inserter, NOWHERE, Place, Scope};
use crate::model::{Cost, Day, DaySet, Load, Shares};
use crate::solve::search::ruin::remove_groups;
use crate::solve::search::solution::Solution;
use crate::solve::search::vehicle_type::SlotId;

/// Room for some of an order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    added: Cost,
    shares: u32,
    slot: SlotId,
    day: Day,
}

type Cover = SmallVec<[Offer; 8]>;

/// The cheapest few of some offers, cheapest first, that take enough shares for less than `most`.
fn cheapest_cover(offers: &[Offer], wanted: u32, parts: u32, most: Cost) -> Option<(Cost, Cover)> {
    let mut best: Option<(Cost, Cover)> = None;
    let mut room: u64 = offers.iter().map(|offer| u64::from(offer.shares)).sum();
    for (at, &offer) in offers.iter().enumerate().take_while(|_| parts > 0) {
        let most = best.as_ref().map_or(most, |&(cost, _)| cost);
        if offer.added >= most || room < wanted.into() {
            break;
        }
        room -= u64::from(offer.shares);
        let rest = match wanted.checked_sub(offer.shares) {
            None | Some(0) => Some(Default::default()),
            Some(wanted) => cheapest_cover(&offers[at + 1..], wanted, parts - 1, most - offer.added),
        };
        if let Some((cost, mut cover)) =
            rest.filter(|(_, cover)| cover.iter().all(|other| other.slot != offer.slot))
        {
            cover.insert(0, offer);
            best = Some((cost + offer.added, cover));
        }
    }
    best
}

impl Inserter {
    /// Serves one visit's order on any of some days, if that adds less than `most`. Otherwise the customer is left
    /// with no visit at all.
    pub(super) fn insert_in_parts(
        &mut self,
        solution: &mut Solution,
        days: DaySet,
        scope: Scope,
        most: Cost,
    ) -> bool {
        let (data, lead, began) = (solution.data, self.visit.site, solution.cost);
        let (shift, of) = (&data.types[0].shift, data.types[0].shift.cargo.share_count(lead));
        let (mut left, mut parts) = (of, shift.customer(lead).most_parts());
        while left > 0 {
            let most = if most == NOWHERE { most } else { most - (solution.cost - began) };
            self.visit.shares = Shares::some(left, of);
            self.begin_search(most);
            let day = self.price_days(solution, days, scope);
            let whole = self.best;
            let cover = if parts > 1 {
                self.choose_parts(solution, days, scope, [left, parts], day.is_some())
            } else {
                Cover::new()
            };
            if let Some(day) = day.filter(|_| cover.is_empty()) {
                (self.best, self.visit.shares) = (whole, Shares::some(left, of));
                self.apply(solution, day);
                return true;
            }
            let mut place = |offer: &Offer| {
                let shares = offer.shares.min(left);
                (left, parts) = (left - shares, parts - 1);
                self.place_part(solution, offer, Shares::some(shares, of))
            };
            if cover.is_empty() || !cover.iter().all(&mut place) {
                remove_groups(solution, &[lead]);
                return false;
            }
        }
        true
    }

    /// The parts to place next: all that are needed, or just one. None, if `self.best` is better.
    fn choose_parts(
        &mut self,
        solution: &Solution,
        days: DaySet,
        scope: Scope,
        [left, parts]: [u32; 2],
        fits_whole: bool,
    ) -> Cover {
        let (parameters, most) = (&solution.data.parameters, self.best.added);
        self.offers.clear();
        let scope = if fits_whole { Scope::Near } else { scope };
        days.iter().for_each(|day| self.gather_offers(solution, day, scope, left, most));
        if self.offers.is_empty() {
            return Cover::new();
        }
        self.offers.sort_unstable_by_key(|offer| (offer.added, u32::MAX - offer.shares));
        let price = |offer: &&Offer| (offer.added.0 / i64::from(offer.shares), u32::MAX - offer.shares);
        let largest = self.offers.iter().map(|offer| offer.shares).max().unwrap_or(0);
        let is_enough = |offer: &&Offer| {
            fits_whole || u64::from(left - offer.shares) <= u64::from(parts - 1) * u64::from(largest)
        };
        let bargain = self.offers.iter().filter(is_enough).min_by_key(price).copied();
        // To fill a route up gains nothing at once, but leaves more room wherever the rest goes.
        let is_eager = |offer: &Offer| match fits_whole {
            true => {
                offer.added.0 / i64::from(offer.shares) < most.0 / i64::from(left)
                    && self.random.random_bool(parameters.eager_split_rate)
            }
            false => solution.routes[offer.slot].is_empty(),
        };
        if let Some(offer) = bargain.filter(is_eager) {
            return Cover::from_slice(&[offer]);
        }
        let cover =
            cheapest_cover(&self.offers[..self.offers.len().min(parameters.most_offers)], left, parts, most);
        cover.map_or_else(|| bargain.into_iter().filter(|_| !fits_whole).collect(), |(_, cover)| cover)
    }

    /// Prices the room that is too little for what is `left`, in the routes nearby or in all, and in idle vehicles.
    fn gather_offers(&mut self, solution: &Solution, day: Day, scope: Scope, left: u32, most: Cost) {
        let (data, lead) = (solution.data, self.visit.site);
        let homes = data.clients[lead]
            .ties
            .as_ref()
            .and_then(|ties| ties.homes(solution, lead, day, self.ties_loosely));
        let mut slots: SmallVec<[SlotId; 32]> = homes.iter().flatten().copied().collect();
        if homes.is_none() {
            let near = data.neighbours.of(lead).iter().take(data.parameters.insert_neighbours);
            let (on_day, mut count) = (solution.slots_on(day), 0);
            self.begin_search(most);
            self.gather(solution, near.clone().map(|other| on_day[other.index()]), Load::ZERO, &mut count);
            self.gather(
                solution,
                near.flat_map(|&other| &solution.parts[other]).copied(),
                Load::ZERO,
                &mut count,
            );
            let is_wide = scope != Scope::Near;
            let others = solution.touched.iter().copied().chain(data.slots.indices().take_while(|_| is_wide));
            self.gather(solution, others, Load::ZERO, &mut count);
            slots.extend_from_slice(&self.nearby[..count]);
            slots.extend(
                data.types_on[day.index()]
                    .iter()
                    .filter_map(|&vehicle_type| solution.idle_slot(vehicle_type)),
            );
        }
        self.visit.day = day;
        let demand =
            data.clients[lead].group.iter().map(|&site| data.types[0].shift.sites[site].demand).sum();
        let may_lack_room = |slot: SlotId| {
            data.has_complex_loads
                || solution.routes[slot].verdict.totals.demand + demand > data.shift_of(slot).capacity
        };
        let is_usable =
            |&slot: &SlotId| may_lack_room(slot) && data.shift_of(slot).covers(day) && solution.is_open(slot);
        for slot in slots.into_iter().filter(is_usable) {
            for shares in data
                .shift_of(slot)
                .rooms(&solution.routes[slot], lead)
                .into_iter()
                .filter(|&room| room < left)
            {
                self.price_part(solution, slot, Shares(shares), scope, most);
                self.offers.extend((self.best.added < most).then_some(Offer {
                    added: self.best.added,
                    shares,
                    slot,
                    day,
                }));
            }
        }
    }

    fn price_part(&mut self, solution: &Solution, slot: SlotId, shares: Shares, scope: Scope, most: Cost) {
        (self.visit.shares, self.best) = (shares, Place { added: most, ..Place::NONE });
        self.try_route(solution, slot, scope);
        self.confirm_shortlist(solution);
    }

    /// Prices it anew, since an earlier part may have changed what is possible.
    fn place_part(
        &mut self,
        solution: &mut Solution,
        &Offer { slot, day, .. }: &Offer,
        shares: Shares,
    ) -> bool {
        let (blinks, is_open) = (std::mem::take(&mut self.blinks), solution.is_open(slot));
        self.visit.day = day;
        self.price_part(solution, slot, shares, Scope::Thorough, NOWHERE);
        self.blinks = blinks;
        let has_place = is_open && self.best.added < NOWHERE;
        if has_place {
            self.apply(solution, day);
        }
        has_place
    }
}
