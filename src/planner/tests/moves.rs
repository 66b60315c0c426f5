//! Offers against trying every place, and what is done by hand against re-planning.

use itertools::Itertools;

use super::amendments::Folder;
use super::news::heed;
use super::*;
use crate::model::{Call, CustomerId, Rule, StopKind, Tour};

#[test]
fn the_first_offer_is_the_best_of_all_places_and_an_edit_does_what_it_said() {
    for_seeds(0..many(120), |seed| {
        let mut planner =
            prepared(draw(seed, 9, if seed % 2 == 0 { Features::Basic } else { Features::All }).problem);
        let mut plan = plan_with(&planner, &effort(100, 1), None);
        let Some(first) = plan.routes.first() else { return Ok(()) };
        if seed % 3 == 0 && planner.problem().scale.is_real() {
            let time = first.stops[1].start + Duration::MINUTE;
            let now = format!(
                "day {} {}",
                planner.problem().scale.day_of(time).number(),
                planner.problem().scale.clock(time)
            );
            let Heeded { planner: live, plan: later, .. } = heed(&planner, &plan, News::Now(now)).unwrap();
            (planner, plan) = (live, later);
        }
        let stops = plan.routes.iter().enumerate().flat_map(|(route, own)| {
            own.ahead()
                .filter(|&stop| own.stops[stop].kind == StopKind::Customer)
                .map(move |stop| Lifted::Stop { route, stop })
        });
        let Some(lifted) = stops.last() else { return Ok(()) };
        let moved = planner.lift(&plan, &[lifted]);
        let offers = planner.offers(&plan, &moved, &(0..moved.targets.len()).collect_vec(), 5);
        for Offer { tour, preview, .. } in &offers {
            let after = planner.edited(&plan, &moved.tours(tour));
            let new = after.violations.iter().filter(|own| !plan.violations.contains(own));
            let rules = |all: Vec<&crate::model::Violation>| {
                all.iter().map(|own| own.rule).sorted().dedup().collect_vec()
            };
            if (after.cost() - plan.cost(), rules(new.collect()))
                != (preview.added_cost, rules(preview.violations.iter().collect()))
            {
                return Err(format!(
                    "{:?} {:?} became {:?}",
                    preview.added_cost, preview.violations, after.violations
                ));
            }
        }
        let call = Call::visit(moved.visits[0].0);
        let present = planner.start_of(&plan).tours;
        let everywhere = moved.targets.iter().flat_map(|target| {
            (0..=target.calls.len()).map(|at| Tour {
                calls: [&target.calls[..at], &[call], &target.calls[at..]].concat(),
                ..*target
            })
        });
        let previews = everywhere
            .filter(|tour| !present.contains(tour))
            .map(|tour| planner.preview(&plan, &moved.tours(&tour)));
        let best = previews.filter(|own| own.violations.is_empty()).map(|own| own.added_cost).min();
        let offered =
            offers.first().filter(|own| own.preview.violations.is_empty()).map(|own| own.preview.added_cost);
        if seed % 2 == 0 && best.is_some_and(|best| offered.is_none_or(|offered| offered > best)) {
            return Err(format!("offered {offered:?}, but {best:?} is there"));
        }
        Ok(())
    });
}

fn tours(planner: &Planner, plan: &Plan) -> Vec<String> {
    let ids = |tour: &Tour| tour.customers().map(|id| &planner.problem().customers[id].id).join("");
    planner.start_of(plan).tours.iter().map(ids).sorted().collect()
}

#[test]
fn what_is_taken_out_or_pinned_outlasts_replanning_and_news_even_where_it_breaks_a_rule() {
    let folder = Folder::new(
        "id,x,y,demand,windows\na,10,0,1,\nb,20,0,1,\nc,0,10,1,08:00-08:15\nd,0,5,1,\n",
        "id,count,depart\nvan,2,08:00\n",
    );
    let planner = prepared(folder.load(None).problem);
    let problem = planner.problem();
    let tour = |vehicle: u32, ids: &[u32]| Tour {
        vehicle: crate::model::VehicleId(vehicle),
        calls: ids.iter().map(|&id| Call::visit(CustomerId(id))).collect(),
        ..Tour::default()
    };
    for (own, pinned, kept) in [([2, 1], &[1][..], 0), ([1, 2], &[1, 2], 1)] {
        let mut plan = planner.edited(&Plan::default(), &[tour(0, &[0, 3]), tour(1, &own)]);
        plan.pin(problem, &pinned.iter().copied().map(CustomerId).collect_vec());
        let plan = planner.without(&plan, &[CustomerId(3)]);
        let plan = plan_with(&planner, &effort(300, 1), Some((problem, &plan)));
        let Heeded { planner, plan, .. } = heed(&planner, &plan, News::Tables).unwrap();
        let Heeded { planner, plan, .. } =
            heed(&planner, &plan, News::Cancelled(vec!["a".to_owned()])).unwrap();
        assert_eq!(plan.unserved.iter().map(|own| own.reason).collect_vec(), [Rule::TakenOut]);
        let route = plan.routes.last().unwrap();
        assert_eq!(
            (route.vehicle.0, route.stops.iter().filter(|stop| stop.is_pinned).count()),
            (1, pinned.len())
        );
        assert_eq!(plan.violations.len(), kept, "{:?}", tours(&planner, &plan));
    }
}
