//! Finds the cheapest place for a customer and puts it there.
//!
//! Most places are priced exactly in constant time. Where a rule does not allow that, the quick test
//! gives a lower bound, and the few best places are then tried on a draft of the route.

mod days;
mod linked;
mod reload;
mod scan;
mod single;

use rand::RngExt;
use smallvec::{SmallVec, smallvec};

use super::Random;
use super::setup::NodeId;
use super::state::{Route, Scratch, Solution, Stop};
use super::timing::Timing;
use crate::model::{Cost, Day};

/// How many neighbours' routes are tried.
const NEIGHBOURS: usize = 12;
const NEIGHBOURS_TIMED: usize = 16;
const MOST_HOSTS: usize = 32;
/// The share of places that are passed over, for variety.
const BLINK_RATE: f64 = 0.01;
/// How many places may be tried on a draft for one visit, unless the search is thorough.
const MOST_DRAFTS: usize = 16;
const NOWHERE: Cost = Cost(i64::MAX / 2);

/// Where to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// The routes just changed, those of the neighbours, and idle vehicles.
    Near,
    /// As `Near`, and then every other route if those have no place.
    NearFirst,
    /// Everywhere, passing nothing over.
    Thorough,
    /// Idle vehicles only, of the given kind if any.
    NewRoute(Option<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Alone,
    AfterReload,
    BeforeReload,
    /// With the customer that it supplies, after this position of the old route.
    Pair(usize),
    /// A whole group, as recorded in [`Inserter::scripts`].
    Scripted(usize),
}

#[derive(Clone, Copy, Debug)]
struct Place {
    /// Exact, or on the shortlist a lower bound.
    added: Cost,
    slot: usize,
    position: usize,
    shape: Shape,
    /// The idle slot of a larger vehicle, to which the route must move.
    upgrade: Option<usize>,
}

impl Place {
    const NONE: Self = Self { added: NOWHERE, slot: 0, position: 0, shape: Shape::Alone, upgrade: None };
}

/// Stops to put in one after another, each after a position.
type Script = SmallVec<[(usize, Stop); 2]>;

pub(super) struct Inserter<T> {
    pub random: Random,
    /// While set, visit days are drawn by lot instead of by price.
    pub is_whimsical: bool,
    /// The visit being priced.
    node: NodeId,
    day: Day,
    blinks: bool,
    best: Place,
    shortlist: Vec<Place>,
    scripts: Vec<Script>,
    /// For each slot, the last search in which it was tried.
    tried_in: Vec<u32>,
    search: u32,
    draft: Route<T>,
    scratch: Scratch,
    places_by_day: Vec<Place>,
    prices_by_day: Vec<Option<Cost>>,
}

impl<T: Timing> Inserter<T> {
    pub fn new(slots: usize, random: Random) -> Self {
        Self {
            random,
            is_whimsical: false,
            node: 0,
            day: Day(0),
            blinks: true,
            best: Place::NONE,
            shortlist: Vec::new(),
            scripts: Vec::new(),
            tried_in: vec![0; slots + 1],
            search: 0,
            draft: Route::default(),
            scratch: Scratch::default(),
            places_by_day: Vec::new(),
            prices_by_day: Vec::new(),
        }
    }

    /// Serves the group that `lead` stands for, if that adds less than `most`.
    #[inline]
    pub fn insert(
        &mut self,
        solution: &mut Solution<T>,
        lead: NodeId,
        scope: Scope,
        most: Option<Cost>,
    ) -> bool {
        (self.node, self.blinks) = (lead, scope != Scope::Thorough);
        self.scripts.clear();
        let node = solution.world.node(lead);
        if node.repeats {
            return self.insert_repeated(solution, scope);
        }
        self.begin_search(most.unwrap_or(NOWHERE));
        if solution.world.problem.days == 1 {
            self.price_day(solution, Day(0), scope);
            let has_place = self.best.added < most.unwrap_or(NOWHERE);
            if has_place {
                self.apply(solution, self.best, Day(0));
            }
            return has_place;
        }
        self.insert_on_one_day(solution, scope)
    }
    #[inline]
    fn begin_search(&mut self, most: Cost) {
        self.best = Place { added: most, ..Place::NONE };
        self.search = self.search.wrapping_add(1);
    }

    /// Improves `self.best` with the places for a visit on one day.
    #[inline]
    fn price_day(&mut self, solution: &Solution<T>, day: Day, scope: Scope) {
        let world = solution.world;
        let unbeaten = self.best.added;
        self.day = day;
        if !matches!(scope, Scope::NewRoute(_)) {
            self.try_near(solution);
            self.confirm_shortlist(solution);
            if scope == Scope::Thorough
                || world.needs.nights
                || (scope == Scope::NearFirst && self.best.added == unbeaten)
            {
                self.try_each(solution, 0..solution.routes.len());
                self.confirm_shortlist(solution);
            }
        }
        if world.node(self.node).least_alone >= self.best.added {
            return;
        }
        for &kind in &world.kinds_on[day.index()] {
            let is_wanted = !matches!(scope, Scope::NewRoute(Some(wanted)) if wanted != kind);
            if is_wanted
                && world.kinds[kind].admits(self.node)
                && self.could_open(solution, kind)
                && let Some(slot) = solution.idle_slot(kind)
            {
                self.try_route(solution, slot);
                self.confirm_shortlist(solution);
            }
        }
    }

    /// Tries the changed routes and the neighbours'. Gathers them first, without branching: which ones
    /// have room cannot be predicted.
    #[inline]
    fn try_near(&mut self, solution: &Solution<T>) {
        let (world, search) = (solution.world, self.search);
        let (slots, demand) = (solution.slots_on(self.day), world.node(self.node).demand);
        let is_few = world.problem.days == 1 && solution.touched.len() <= MOST_HOSTS - NEIGHBOURS_TIMED;
        if !is_few {
            self.try_each(solution, solution.touched.iter().copied());
        }
        let (mut hosts, mut count) = ([0; MOST_HOSTS], 0);
        let (room, tried_in) = (&solution.room[..], &mut self.tried_in[..solution.room.len()]);
        let mut gather = |slot: u32| {
            let is_new = std::mem::replace(&mut tried_in[slot as usize], search) != search;
            hosts[count % MOST_HOSTS] = slot;
            count += usize::from(is_new & (room[slot as usize] >= demand));
        };
        if is_few {
            solution.touched.iter().for_each(|&slot| gather(slot as u32));
        }
        let nearest = world.neighbours.of(self.node).iter().take(if T::MATTERS {
            NEIGHBOURS_TIMED
        } else {
            NEIGHBOURS
        });
        nearest.for_each(|&neighbour| gather(slots[neighbour as usize]));
        hosts[..count].iter().for_each(|&slot| self.try_route(solution, slot as usize));
    }

    #[inline]
    fn could_open(&self, solution: &Solution<T>, kind: usize) -> bool {
        let kind = &solution.world.kinds[kind];
        solution.world.least_alone(kind, self.node) < self.best.added && solution.may_open(kind.day)
    }

    #[inline]
    fn try_each(&mut self, solution: &Solution<T>, slots: impl Iterator<Item = usize>) {
        let demand = solution.world.node(self.node).demand;
        for slot in slots {
            let is_open = solution.room[slot] >= demand
                && (solution.world.problem.days == 1 || solution.world.kind_of(slot).covers(self.day));
            if is_open && std::mem::replace(&mut self.tried_in[slot], self.search) != self.search {
                self.try_route(solution, slot);
            }
        }
    }

    #[inline(always)]
    fn try_route(&mut self, solution: &Solution<T>, slot: usize) {
        let world = solution.world;
        let admits = |&node: &NodeId| world.kind_of(slot).admits(node);
        if !(world.needs.load_profile || world.needs.admission) {
            self.try_single(solution, slot);
        } else if world.needs.links && world.group_of(self.node).len() > 1 {
            if world.group_of(self.node).iter().all(admits) {
                self.try_linked(solution, slot);
            }
        } else if !world.needs.admission || admits(&self.node) {
            self.try_single(solution, slot);
            if world.needs.load_profile {
                self.try_with_reload(solution, slot);
            }
        }
    }

    /// Takes a place that beats the best so far, or shortlists it if its price is only a bound.
    #[inline]
    fn offer(&mut self, place: Place, is_exact: bool) {
        if place.added >= self.best.added
            || (self.blinks && self.random.random::<u32>() < (BLINK_RATE * f64::from(u32::MAX)) as u32)
        {
            return;
        }
        if is_exact {
            self.best = place;
        } else {
            self.shortlist.push(place);
        }
    }

    #[inline]
    fn confirm_shortlist(&mut self, solution: &Solution<T>) {
        if !self.shortlist.is_empty() {
            self.confirm(solution);
        }
    }

    fn confirm(&mut self, solution: &Solution<T>) {
        let world = solution.world;
        self.shortlist.sort_unstable_by_key(|place| place.added);
        for index in 0..self.shortlist.len().min(if self.blinks { MOST_DRAFTS } else { usize::MAX }) {
            let place = self.shortlist[index];
            if place.added >= self.best.added {
                break;
            }
            let (route, kind) = (&solution.routes[place.slot], world.slots[place.slot].kind);
            self.draft.copy(route);
            for (position, stop) in self.script(solution, place, self.day) {
                self.draft.insert(world, &world.kinds[kind], position, stop);
            }
            self.draft.refresh(world, kind, solution.most_nights(place.slot), &mut self.scratch);
            let added = solution.charge(place.slot, &self.draft) - solution.charge(place.slot, route);
            if solution.allows(place.slot, &self.draft) && added < self.best.added {
                self.best = Place { added, ..place };
            }
        }
        self.shortlist.clear();
    }

    fn script(&self, solution: &Solution<T>, place: Place, day: Day) -> Script {
        let visit = (place.position, Stop::new(self.node, day));
        let reload = Stop::new(solution.world.kind_of(place.slot).start, day);
        match place.shape {
            Shape::Alone => smallvec![visit],
            Shape::AfterReload => smallvec![visit, (place.position, reload)],
            Shape::BeforeReload => smallvec![visit, (place.position + 1, reload)],
            Shape::Pair(second) => {
                smallvec![visit, (second + 1, Stop::new(solution.world.group_of(self.node)[1], day))]
            }
            Shape::Scripted(index) => self.scripts[index].clone(),
        }
    }

    #[inline]
    fn apply(&self, solution: &mut Solution<T>, place: Place, day: Day) {
        let (before, was_feasible) =
            (solution.cost, solution.allows(place.slot, &solution.routes[place.slot]));
        let slot = place.upgrade.unwrap_or(place.slot);
        if slot != place.slot {
            super::vehicles::exchange(solution, place.slot, slot);
        }
        match place.shape {
            Shape::Alone => solution.insert(slot, &[(place.position, Stop::new(self.node, day))]),
            _ => solution.insert(slot, &self.script(solution, place, day)),
        }
        debug_assert!(
            !was_feasible || solution.allows(slot, &solution.routes[slot]),
            "{place:?} breaks a rule"
        );
        debug_assert!(!was_feasible || solution.cost - before == place.added, "{place:?} was mispriced");
    }
}
