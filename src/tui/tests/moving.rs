//! Edits by hand.

use super::*;

#[test]
fn a_move_costs_and_breaks_what_its_preview_said_and_can_be_undone_and_redone() {
    let previewing = morning("⏎m→↓");
    let Some(Overlay::Choose(choice)) = previewing.overlay.clone() else { panic!("no preview") };
    let moved = press(previewing, "⏎");
    assert_eq!(
        (plan(&moved).cost() - MORNING.plan.cost(), &plan(&moved).violations),
        (choice.shown.preview.added_cost, &choice.shown.preview.violations)
    );
    assert_eq!(plan(&moved).routes[1].visits(), MORNING.plan.routes[1].visits() + 1);
    let (after, undone) = (plan(&moved).clone(), press(moved, "u"));
    assert!(plan(&undone) == &*MORNING.plan && !undone.has_unsaved_work());
    assert!(plan(&press(undone, "y")) == &after);
}

#[test]
fn a_stop_can_be_taken_out_and_a_route_given_to_another_vehicle_but_not_while_locked() {
    assert_eq!(plan(&morning("⏎x")).unserved.len(), MORNING.plan.unserved.len() + 1);
    assert_eq!(plan(&morning("v↓⏎")).routes[1].visits(), MORNING.plan.routes[0].visits());
    let refused = morning("l⏎x");
    assert!(
        plan(&refused).unserved.len() == MORNING.plan.unserved.len()
            && refused.notice.unwrap().text.contains("locked")
    );
}

#[test]
fn a_fix_is_tried_on_a_copy_of_the_problem_and_then_replanned() {
    let app = morning("3↓↓⏎");
    let customer = MORNING.plan.unserved[0].customer;
    assert!(
        plan(&app).unserved.iter().all(|unserved| unserved.customer != customer)
            && plan(&app).violations.is_empty()
    );
    assert_eq!((app.chosen_customer(), &app.requests[..]), (Some(customer), &[Request::Replan][..]));
    assert!(screen(&app).contains("what-if") && !screen(&press(app, "u")).contains("what-if"));
}

fn ids(app: &App) -> Vec<String> {
    let problem = &app.scene.as_ref().unwrap().problem;
    plan(app)
        .routes
        .iter()
        .map(|route| route.stops.iter().filter_map(|stop| Some(&*stop.customer(problem)?.id)).collect())
        .collect()
}

#[test]
fn the_offers_are_ranked_with_their_cost_or_their_rule_and_a_broken_route_is_marked_in_every_list() {
    let (_folder, app) = village("/dairy⏎m");
    let app = shows(
        app,
        &[
            "2 ■ spare 09:20 +20.00 idle so far",
            "1 ● east  09:20 +20.00 fits",
            "3 ▲ north 08:20  +0.00 too late",
        ],
    );
    let mut app = press(app, "3⏎");
    assert_eq!((ids(&app), plan(&app).violations.len()), (vec!["ab".to_owned(), "dc".to_owned()], 1));
    for (keys, marked) in [("1", "north !"), ("2", "north !"), ("5", "! north"), ("1/chap", "! north")] {
        app = shows(press(app, keys), &[marked]);
    }
}

#[test]
fn marked_stops_move_together_and_stay_free_to_move_again() {
    let (_folder, app) = village("5↓ ↓ ");
    let app = shows(press(shows(app, &["2 marked"]), "m"), &["Move 2 stops to"]);
    let app = press(app, "⏎");
    assert!(
        ids(&app).iter().any(|route| route.contains('b') && route.contains('d'))
            && app.cursor.marked.is_empty()
    );
    assert_eq!(
        plan(&app).routes.iter().flat_map(|route| &route.stops).filter(|stop| stop.is_pinned).count(),
        2
    );
    let app = shows(press(app, "m"), &["The best places"]);
    shows(press(app, "⎋lm"), &["That is locked"]);
}

#[test]
fn an_adopted_plan_keeps_out_what_was_taken_out_and_says_which_sheets_it_outdates() {
    let (_folder, app) = village("/abbey⏎x/dairy⏎m1⏎");
    let mut app = shows(app, &["unsaved"]);
    assert!(plan(&app).revision.is_none());
    let scene = app.scene.clone().unwrap();
    app.show(scene.with_plan(Plan { revision: Some(Default::default()), ..(*scene.plan).clone() }));
    shows(
        press(app, "4a"),
        &["1 unserved", "Send again: east, north", "moved by hand is now where", "send 2 sheets"],
    );
}
