//! The longest time that goods may be on board.

use serde_json::json;

use crate::harness::*;

#[test]
fn chilled_goods_go_out_first_and_their_slack_ends_with_their_ride() {
    let desk = Desk::grid(
        "id,x,y,service,max_ride\nice,0,10,0,15\nb,0,5,30,\nc,0,20,30,\n",
        "id,depart\nvan,08:00\n",
    );
    let plan = desk.plan();
    assert_eq!([&visit(&plan, "ice")["start"], &visit(&plan, "ice")["slack"]], [at("08:10"), 300]);
    let melted = desk.with("routes.csv", "vehicle,id\nvan,b\nvan,ice\nvan,c\n").run("check . routes.csv");
    melted.ends(3).says(&["max_ride: van has the goods for ice on board 25m too long"]);
}

#[test]
fn goods_are_fetched_no_earlier_than_their_ride_allows() {
    let row = "10,0,1,11:00-12:00,30";
    let plan =
        Desk::grid(&format!("id,x,y,demand,windows,max_ride\nice,{row}\n"), "id,depart\nvan,08:00-12:00\n")
            .plan();
    assert_eq!(plan["routes"][0]["departure_ranges"], json!([[at("10:30"), at("11:50")]]));
    let plan = Desk::grid(
        &format!("id,x,y,demand,windows,max_ride,from\ndairy,5,0,,,,\nice,{row},dairy\n"),
        "id,depart\nvan,08:00\n",
    )
    .plan();
    assert_eq!(visit(&plan, "dairy")["departure"], at("10:30"));
    let plan = Desk::grid(
        &format!("id,x,y,demand,windows,max_ride\nbread,5,0,1,,\nice,{row}\n"),
        "id,depart,trips\nvan,08:00,2\n",
    )
    .plan();
    assert_eq!(orders(&plan), ["van: bread reload ice"]);
}

#[test]
fn a_ride_that_is_too_long_is_the_reason_and_has_its_fix() {
    let missed = &Desk::grid("id,x,y,max_ride\nice,22,0,15\n", "id\nvan\n").plan()["unserved"][0];
    assert_eq!(
        (&missed["reason"], &missed["fixes"]),
        (&json!("max_ride"), &json!(["let the goods for ice ride 7 min longer, 22m in all"]))
    );
}

#[test]
fn goods_that_can_ride_only_on_a_later_trip_are_not_called_impossible() {
    let desk = Desk::grid(
        "id,x,y,demand,service,max_ride\nice,0,30,1,5,45\nshop,20,0,1,10,\n",
        "id,depart,trips\nvan,07:45,2\n",
    )
    .adding("milkrun.toml", "[[traffic]]\nhours = \"07:30-09:00\"\nspeed_factor = 0.5\n")
    .with("routes.csv", "vehicle,id\nvan,shop\n");
    let plan = desk.plan();
    assert_eq!(orders(&plan), ["van: shop reload ice"]);
    assert_eq!(plan["outlook"]["impossible"], json!([]));
    desk.run("check . routes.csv").ends(3).says(&["ice (fleet): it has no route, but would fit on van"]);
}

#[test]
fn traffic_is_named_where_it_makes_a_ride_too_long() {
    let desk = Desk::grid("id,x,y,max_ride\nice,0,30,40\n", "id,depart\nvan,08:00\n")
        .adding("milkrun.toml", "[[traffic]]\nhours = \"07:00-10:00\"\nspeed_factor = 0.5\n");
    desk.run("solve .").ends(3).says(&["would ride 20 min too long, because of the traffic"]);
}
