//! Forms, news, and the review of what came of it.

use super::*;
use crate::formats::parse_place;
use crate::model::Place;
use crate::roads::Suggestion;

#[test]
fn a_refused_form_keeps_what_was_typed_and_a_new_order_is_reviewed_and_can_be_undone() {
    let (_folder, app) = village("aElm School⇥5, 5⇥2⇥⇥soon⏎");
    let app = shows(app, &["Elm School", "Windows: \"soon\" cannot be used"]);
    let app = shows(press(app, "⎋"), &["Esc again"]);
    let app = shows(
        press(app, "⌫⌫⌫⌫09:00-12:00⏎"),
        &["Added Elm School", "Elm School: new on", "⏎ accept · u undo", "5 customers"],
    );
    let app = shows(press(app, "u"), &["4 customers"]);
    assert!(app.review.is_none() && !app.has_unsaved_work());
}

#[test]
fn a_cancelled_order_stays_listed_and_cancelled_until_it_is_restored() {
    let (folder, app) = village("/dairy⏎o");
    let app = shows(app, &["Dairy is cancelled", "1 cancelled", "3 customers"]);
    folder.write("vehicles.csv", "id,capacity,depart\neast,10,08:00\nnorth,10,08:00\n");
    let app = shows(press(app, "t"), &["spare is no longer in the table", "1 cancelled"]);
    let app = shows(press(app, "/dairy⏎"), &["o restore"]);
    shows(press(app, "o"), &["Dairy is restored", "4 customers", "all served"]);
}

#[test]
fn an_idle_vehicle_is_listed_and_takes_over_from_one_that_goes_off_the_road() {
    let (_folder, app) = village("⇲");
    let app = shows(app, &["spare  idle", "may leave 09:00-12:00"]);
    let app = shows(press(app, "c07:30⇥6:00⏎"), &["Back by: that is before it may leave"]);
    let app = shows(press(app, " pm⏎"), &["spare: May leave 09:00-12:00 → 07:30; Back by none → 18:00"]);
    let app = shows(press(app, "⏎↑o"), &["north is off the road", "from north to spare", "all served"]);
    shows(press(app, "⏎"), &["north   off", "o back on"]);
}

#[test]
fn the_time_marks_the_past_and_the_vehicles_and_news_from_the_road_retimes_the_rest() {
    let (_folder, app) = village("d");
    let app = shows(
        press(shows(app, &["Say first what time it is"]), "n08:25⏎"),
        &["at 08:25", "◉ east", "◉ north", "✓ Abbey", "1/2"],
    );
    let app = shows(press(app, "2"), &["┃ now"]);
    let app = shows(
        press(app, "d45⏎"),
        &["east is late", "45m later on east, at 09:15", "1 broken rule", "Send again: east"],
    );
    let app = shows(press(app, "/dairy⏎df08:40⏎"), &["Dairy has failed, and it is 08:40", "1 unserved"]);
    shows(press(app, "dt⏎"), &["Dairy is to be tried again", "all served"]);
}

#[test]
fn a_day_under_way_keeps_its_past_through_every_edit() {
    let scene = morning("n08:00⏎").scene.unwrap();
    let past = |plan: &Plan| plan.routes.iter().map(|route| route.past().to_vec()).collect::<Vec<_>>();
    for keys in ["/done⏎x", "/done⏎m⏎", "/done⏎o", "v↓⏎"] {
        assert_eq!(plan(&press(showing(&scene, 160, 48), keys)), &*scene.plan, "{keys}");
    }
    let taken_out = press(showing(&scene, 160, 48), "⏎⇲↑x");
    assert_eq!(
        (past(plan(&taken_out)), plan(&taken_out).unserved.len()),
        (past(&scene.plan), scene.plan.unserved.len() + 1)
    );
    assert_eq!(plan(&taken_out).violations, []);
}

#[test]
fn a_stop_that_is_reported_out_of_turn_is_left_now_and_the_depots_row_is_no_vehicle() {
    shows(village("n08:05⏎/dairy⏎d⏎").1, &["at 08:05", "north has passed by 1 earlier stop"]);
    shows(village("⏎↑o").1, &["Not here", "all served"]);
}

#[test]
fn a_plan_for_another_date_suggests_its_own_first_hour_and_cannot_follow_the_clock() {
    let (folder, app) = village("");
    folder.write("milkrun.toml", "metric = 'rectangular'\nspeed = 60\ndays = 2\nstart_date = '2001-01-01'\n");
    let app = shows(press(app, "tnf⏎"), &["Today is not to be found"]);
    assert!(!app.follows_clock);
    assert_eq!(press(app, "s⏎").scene.unwrap().problem.now.map(|now| now.0 % 86_400), Some(8 * 3600));
}

#[test]
fn the_form_of_a_shipment_says_where_its_goods_come_from() {
    let (folder, app) = village("");
    folder.write("customers.csv", "id,name,x,y,demand,from\nm,Mill,9,0,,\nk,Kiosk,5,0,2,m\n");
    let app = shows(press(app, "t/mill⏎c⇥⇥"), &["amount stands at its delivery"]);
    shows(press(app, "⎋/kiosk⏎c⇥⇥"), &["where this shipment is collected"]);
}

#[test]
fn candidates_that_come_late_for_the_old_address_are_not_offered_for_the_retyped_one() {
    let mut problem = (*MORNING.problem).clone();
    let (site, at) = (problem.site_of(CustomerId(0)), problem.customers[0].place.lat_lon().unwrap());
    problem.customers[0].place =
        Place { not_located: Some("no such street".into()), ..parse_place("Nowhere Lane 3") };
    let mut app = showing(&MORNING, 160, 48);
    app.show(Scene::unbound(problem, Plan::default()));
    app.go_to(site);
    app.open_places();
    let mut app = press(app, "tRauhankatu 18⏎");
    let questions = std::mem::take(&mut app.requests).into_iter().filter_map(|request| match request {
        Request::Suggest(questions) => questions.into_iter().find(|own| own.0 == site),
        _ => None,
    });
    for (question, label) in questions.rev().zip(["The new one", "The old one"]) {
        let found = Suggestion { at, label: label.to_owned(), name: String::new(), number: String::new() };
        app.suggested(vec![(question, vec![found])]);
    }
    shows(app, &["1 The new one"]);
}
