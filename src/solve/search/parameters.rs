//! Every number by which the search is tuned. None depends on a file's name or format.

use std::time::Duration;

use super::traits::Traits;
use crate::model::Problem;

/// Keeps each parameter's meaning and value on adjacent lines. Other values follow, each for a problem with one of
/// the [`Traits`]. The last that applies holds.
macro_rules! parameters {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr $(, $kind:ident $other:expr)*;)*) => {
        /// Costs and temperatures are in usual short legs, and rates are chances from 0 to 1.
        pub(super) struct Parameters { $($(#[$doc])* pub $name: $type),* }

        impl Parameters {
            pub fn new(problem: &Problem) -> Self {
                let traits = Traits::of(problem);
                let own = Self { $($name: [$((traits.$kind, $other)),*].into_iter().rfind(|(holds, _)| *holds)
                    .map_or($value, |(_, other): (bool, $type)| other)),* };
                if cfg!(feature = "tuning") {
                    return Self { $($name: from_environment(stringify!($name)).unwrap_or(own.$name)),* };
                }
                own
            }
        }
    };
}

/// For benchmarks: `MILKRUN_BLINK_RATE=0.02` sets `blink_rate`, in JSON.
fn from_environment<T: serde::de::DeserializeOwned>(name: &str) -> Option<T> {
    let text = std::env::var(format!("MILKRUN_{}", name.to_uppercase())).ok()?;
    Some(serde_json::from_str(&text).unwrap_or_else(|error| panic!("{name} cannot be {text}: {error}")))
}

/// Up to this many customers, nothing is pegged, and a route that must be walked is tried from every departure that
/// matters.
pub(super) const LARGEST_UNHURRIED: usize = 12;

parameters! {
    /// How many nearest others each customer knows, and how many of their legs count as short.
    neighbours: usize = 64;
    short_legs: usize = 5;
    /// How much the time between two windows adds to the drive, in putting those in order.
    window_weight: f64 = 0.0, linked 0.3;
    /// The first plan weighs the savings of links to this many neighbours.
    savings_neighbours: usize = 40;
    /// Above this many customers, trying every route for each of them takes too long.
    largest_thorough: usize = 2000;
    /// Above this many, even one who fits nowhere near is tried in only so many more routes.
    largest_exhaustive: usize = 5000;
    most_far_routes: usize = 128;

    /// The shares of the budget by which the warm-up is over, the serving of everyone, and that of a last one who is
    /// still left out.
    warm_up_ends: f64 = 0.05;
    serving_ends: f64 = 0.35;
    serving_one_ends: f64 = 0.7;
    /// The share of what is then left that may go to shrinking the fleet.
    shrinking_share: f64 = 0.6;
    /// With more than this many left out, and more than this share, who they are is left to annealing.
    most_squeezed: (usize, f64) = (10, 0.1);
    squeeze_round: u64 = 200;
    /// A squeeze's temperature, as a share of the first.
    squeeze_heat: f64 = 0.25;
    /// In it, being left out costs a route of one's own and this much at first.
    absence_price: f64 = 8.0;
    /// The share by which that rises in a step: this over the square of the customers, within these limits. A larger
    /// plan needs longer to make room.
    absence_growth: (f64, [f64; 2]) = (60.0, [0.0004, 0.01]);
    /// A smaller fleet is given up after this share of the budget with no gain, over the square of the groups left out.
    patience: f64 = 0.5;
    /// The first and last temperature, for routes of `usual_route` stops. Windows make the hills higher.
    temperatures: [f64; 2] = [1.45, 0.06], timed [3.8, 0.14];
    usual_route: f64 = 10.0;
    /// Each rises by this power of the routes' length, taken within these multiples of the usual.
    length_powers: [f64; 2] = [0.7, 0.5];
    length_range: [f64; 2] = [0.3, 4.0];
    /// How much hotter it is where customers refuse vehicles, and where vehicles differ in size.
    admission_heat: f64 = 1.8;
    mixed_fleet_heat: f64 = 1.3, timed 1.0;
    /// The last share of a cooling, in which the temperature falls to nothing.
    quench: f64 = 0.08;
    /// After this many steps for each pair of visits, a restart pays better than cooling more slowly. Among a few unlike
    /// vehicles, which of them drives where is settled early, and only a restart changes it.
    steps_per_pair: u64 = 200, motley 3;
    shortest_run: u64 = 500;
    /// Where not all fit, the choice of who does freezes early, so runs are this many times shorter.
    overbooked_restarts: u64 = 8;
    /// How many routes a restart dissolves.
    restart_routes: usize = 3;
    /// How often in a cooling all workers follow the best, and a penalised plan is repaired.
    selections: f64 = 8.0;
    repairs: f64 = 16.0;

    /// A plan of many routes is cooled whole for this many steps a customer, and at least this share of the
    /// time. The rest goes to annealing one patch of it after another.
    steps_per_customer: u64 = 1000;
    least_whole_share: f64 = 0.35;
    /// The customers in a patch, fewest and most, and its fewest routes.
    patch_customers: [usize; 2] = [70, 180];
    patch_routes: usize = 3;
    /// Its first temperature as a share of the whole plan's, and its steps for each customer.
    patch_cooling: (f64, u64) = (0.7, 150);

    /// A pool of plans pays from this many customers, this many steps for each, and this many for each pair of them.
    /// Below that, one slow cooling does better.
    pool_customers: usize = 50;
    pool_steps: f64 = 10_000.0;
    pool_steps_per_pair: f64 = 70.0;
    /// The share of the time over which the pace of the steps is measured.
    pilot_share: f64 = 0.01;
    /// A founder's steps for each customer, at `pool_steps`. They grow with the root of all steps.
    founder_steps: f64 = 1100.0;
    /// The share of the time that goes to founders.
    founding_share: f64 = 0.33;
    /// The share of the plans that have children is that of the time left after them, to this power.
    culling_power: i32 = 2;
    /// How often a child is a patch although routes could be exchanged.
    patch_rate: f64 = 0.15;
    /// So many of the best plans give routes, even once they have no more children.
    least_donors: usize = 4;
    /// From how many exchanges one is chosen, and how often to try for them.
    exchanges_drawn: (usize, usize) = (3, 20);
    /// The visits in the routes that are given, fewest and most.
    given_visits: [usize; 2] = [30, 120];
    /// A route is replaced once they have this share of its visits: while more are given than replaced, and otherwise.
    replaced_shares: [f64; 2] = [0.25, 0.6];
    /// Those who are left without a place get one, unless its penalty passes this.
    largest_forced_penalty: f64 = 1e4;
    /// As `patch_cooling`, for the routes that have changed.
    exchange_cooling: (f64, u64) = (0.4, 40);
    /// A trial lowers its temperature at least every so many steps. Its penalties at this share of it begin the next.
    longest_stage: u64 = 500;
    warm_until: f64 = 0.3;

    /// Customers removed in a step, on average. With narrow windows few places fit, so a step needs more room, and a
    /// run of stops can often move only as a whole. The other ends of their shipments come on top.
    mean_removed: f64 = 10.5, timed 10.0, narrow 13.0, linked 5.5;
    longest_string: usize = 8, narrow 13, linked 4;
    /// The same, where customers refuse vehicles. Few routes can then trade, so strings are shorter and come from more.
    mean_removed_by_type: f64 = 10.5, timed 13.0, linked 5.5;
    longest_string_by_type: usize = 6;
    /// How often they then come only from routes of one type.
    one_type_rate: f64 = 0.3;
    /// How often a string spares a middle part, and the chance that each further stop ends that part.
    split_rate: f64 = 0.5;
    split_end_rate: f64 = 0.1;
    /// How often a plan of few routes loses several strings from one.
    revisit_rate: f64 = 0.5;

    /// How often a step begins by crossing two routes, and how much that may cost.
    cross_rate: f64 = 0.8, timed 0.4, linked 0.8;
    cross_tolerance: f64 = 0.7, timed 4.0, linked 10.0;
    /// How many links it tries, drawn from how many nearest neighbours.
    cross_tries: usize = 4;
    cross_neighbours: usize = 14;
    /// How many shipments it may take out, to cut the routes where those are on board.
    most_torn: usize = 8;
    /// The overload that a ruin can be trusted to mend, in orders of average size.
    mendable_orders: f64 = 1.2;

    /// The odds of inserting at random; the largest, furthest or nearest first; or by the narrowest
    /// window, the first to open or the last to close.
    order_odds: [u32; 7] = [4, 4, 5, 1, 0, 0, 0], timed [5, 3, 8, 1, 2, 1, 2];
    /// How many neighbours' routes are tried for a customer.
    insert_neighbours: usize = 12, timed 14, narrow 16;
    /// How often those that the step has not changed are also tried with a new trip, which is slow to price.
    new_trip_rate: f64 = 0.1;
    /// The share of places that are passed over, for variety.
    blink_rate: f64 = 0.01, timed 0.005, linked 0.05;
    /// Whether to scan with vector instructions, where the processor has them. The plans are the same.
    uses_vectors: bool = true;
    /// Whether annealing pegs windows and lunches, and how often a ruin moves a route's lunch.
    pegs: bool = true;
    lunch_rate: f64 = 0.3;
    /// How many places that have only a bound are walked for one visit.
    most_walks: usize = 16;
    /// How many others may lead to a customer who has no direct leg that will do.
    longest_detour: usize = 200;
    /// How often a step draws its first customer's visit days by lot.
    random_days_rate: f64 = 0.15;

    /// How often a step begins at someone who is left out.
    unserved_seed_rate: f64 = 0.3;
    /// How many of those get another try in one step, and the chance of each if there are more.
    most_retried: usize = 6;
    retry_rate: f64 = 0.6;
    /// How often the most valuable then go in first.
    by_worth_rate: f64 = 0.5;
    /// With priorities or optional stops, a step may empty a vehicle and try this many instead: at this rate over their number.
    most_repacked: usize = 200;
    repack_rate: f64 = 1.5;

    /// How many skipped stops get another try in one step, at most, and the chance of each.
    most_skipped_retried: usize = 24;
    skipped_retry_rate: f64 = 0.8;
    /// How often a step serves its first optional stop at any price.
    forcing_rate: f64 = 0.3;
    /// How often it lets each cost more than skipping it would, and up to how many times as much.
    generous_rate: f64 = 0.3;
    most_generosity: f64 = 2.0;
    /// How often it empties a route of optional stops, unless they earn this many times its cost.
    give_up_rate: f64 = 0.02;
    safe_earnings: f64 = 1.3;

    /// How often all that are tied to a removed group come out with it, and above what number that gets rarer.
    whole_clan_rate: f64 = 0.7;
    clan_size: f64 = 3.0;
    /// How often tied groups go in with no thought for those of their family who are out.
    loose_ties_rate: f64 = 0.25;

    /// How often an order fills up a route's cheap room although it would fit elsewhere whole.
    eager_split_rate: f64 = 0.2;
    /// Among how many routes' room the cheapest way to split an order is sought.
    most_offers: usize = 10;

    /// How often a step gives a route to another type of vehicle, and how often that is an idle one.
    swap_vehicle_rate: f64 = 0.03;
    idle_vehicle_rate: f64 = 0.8;
    /// How often it begins by cutting routes anew for other vehicles, and how much that may cost.
    resplit_rate: f64 = 0.06;
    resplit_tolerance: f64 = 2.0;
    /// How many routes it joins at most, each drawn from how many neighbours of the last one's end.
    most_resplit: usize = 3;
    resplit_neighbours: usize = 8;
    /// How often it opens a route whatever that costs, which cheapest insertion would rarely do.
    opening_rate: f64 = 0.05;
    /// How often ruined routes move to smaller vehicles before they are filled again.
    downsize_rate: f64 = 0.5;

    /// The share of routes that may be overloaded when a cooling begins, and by when none may be.
    infeasible_share: f64 = 0.1;
    penalties_end: f64 = 0.85;
    /// How many routes work too long for each that is overloaded, and how many are late.
    overwork_ratio: f64 = 2.0;
    warp_ratio: f64 = 2.5;
    /// With fewer steps than this for each customer, fewer are late in proportion: there is no time to put that right.
    warp_steps: f64 = 800.0;
    /// The price of an excess, in what routes pay for as much capacity or time: at first, least and most.
    penalty_weights: [f64; 3] = [3.0, 0.5, 1e4];
    /// How fast that follows the share of offending routes, and how much faster once none is wanted.
    penalty_response: f64 = 0.1;
    final_urgency: f64 = 3.0;
    /// An excess with a larger penalty is not considered, unless some route already has one as large.
    largest_penalty: f64 = 9.0;
    /// Under `--balance`, a route that does twice its share is charged this many usual routes.
    balance_weight: f64 = 20.0;

    /// A region needs this many routes and customers to be worth a worker.
    region_routes: usize = 5;
    region_customers: usize = 70;
    /// How many of a route's stops say where it lies.
    region_samples: usize = 6;
    /// Workers meet about this often in all, within these times, and at least this often in a cooling.
    rounds: u32 = 400;
    round_times: [Duration; 2] = [Duration::from_micros(500), Duration::from_millis(20)];
    rounds_a_run: u64 = 50;
    most_steps_a_round: u64 = 4000;
    steps_between_looks_at_clock: u64 = 8;
    between_reports: Duration = Duration::from_millis(150);
}
