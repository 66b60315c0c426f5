//! Re-planning a day that has begun. A kilometre takes a minute.

use serde_json::{Value, json};

use crate::harness::*;

const HEAD: &str = "id,x,y,demand,pickup,service,windows\n";
/// Served 08:10-08:30, 08:40-09:00 and 09:10-09:30.
pub const LINE: &str = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-09:30\nc,30,0,1,,20,09:10-12:00\n";
pub const VAN: &str = "id,capacity,depart\nvan,10,08:00\n";

pub fn morning(rows: &str, vehicles: &str) -> Desk {
    let desk = Desk::grid(&format!("{HEAD}{rows}"), vehicles);
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk
}

fn with_spare() -> Desk {
    morning(LINE, "id,capacity,depart,fixed_cost\nvan,10,08:00,0\nspare,10,08:00-12:00,100\n")
}

/// The new plan takes the place of the old, and `check` finds in it what `solve` did.
#[track_caller]
pub fn replan(desk: &Desk, options: &str, status: i32) -> Value {
    desk.run(&format!("solve . --start-from plan.json {options} {QUICKLY} -o plan.json")).ends(status);
    desk.run("check . plan.json -o checked.json").ends(status);
    let [checked, plan] = ["checked.json", "plan.json"].map(|file| desk.json(file));
    let stops = |plan: &Value| {
        let stops = list(&plan["routes"]).iter().flat_map(|route| list(&route["stops"]));
        let told = ["id", "arrival", "start", "departure", "slack", "load"];
        stops.map(|stop| told.map(|field| stop[field].clone())).collect::<Vec<_>>()
    };
    assert_eq!((&checked["violations"], stops(&checked)), (&plan["violations"], stops(&plan)));
    plan
}

pub fn without(desk: Desk, id: &str) -> Desk {
    let rows = desk.read("customers.csv");
    let kept = rows.lines().filter(|row| !row.starts_with(&format!("{id},")));
    let kept: String = kept.map(|row| format!("{row}\n")).collect();
    desk.with("customers.csv", kept)
}

#[test]
fn a_collection_goes_to_a_van_that_is_out_and_a_delivery_to_one_that_is_not() {
    let desk = with_spare().adding("customers.csv", "fetch,5,0,,1,0,\nbring,25,0,1,,0,\n");
    let plan = replan(&desk, "--now 08:45", 0);
    assert_eq!(orders(&plan)[0].replace(" fetch", ""), "van: a b c");
    assert_eq!((&visit(&plan, "b")["done"], &visit(&plan, "c")["done"]), (&json!(true), &Value::Null));
    assert_eq!(visit(&plan, "bring")["arrival"], at("09:10"));
    assert_eq!(plan["changes"][1], json!({"id": "bring", "from": null, "to": "spare", "shift": 0}));
}

#[test]
fn a_late_delivery_is_offered_a_second_trip_and_takes_it() {
    let desk = morning(LINE, VAN).adding("customers.csv", "late,5,0,1,,0,\n");
    let left_out = &replan(&desk, "--now 08:45", 3)["unserved"][0];
    assert_eq!(left_out["reason"], "fleet");
    assert_eq!(
        left_out["fixes"],
        json!(["a second trip for van", "one more van, and let it leave 45 min later"])
    );
    let desk = desk.with("vehicles.csv", "id,capacity,depart,trips,reload\nvan,10,08:00,2,10\n");
    let plan = replan(&desk, "--now 11:00", 0);
    assert_eq!(
        (orders(&plan), &visit(&plan, "late")["start"]),
        (vec!["van: a b c reload late".to_owned()], &json!(at("11:15")))
    );
}

#[test]
fn a_van_finishes_its_leg_to_a_customer_who_has_cancelled_and_brings_the_goods_back() {
    let plan = replan(&without(without(morning(LINE, VAN), "b"), "a"), "--now 08:35", 0);
    assert_eq!(orders(&plan), ["van: a waypoint c"]);
    assert_eq!((&visit(&plan, "c")["load"], &plan["summary"]["served"]), (&json!([1]), &json!(2)));
    assert_eq!(plan["changes"], json!([{"id": "b", "from": "van", "to": null, "shift": 0}]));
}

#[test]
fn the_hours_that_are_worked_count_against_a_new_order() {
    let desk = morning(LINE, "id,capacity,depart,max_work\nvan,10,08:00,2h30\n")
        .adding("customers.csv", "fetch,5,0,,1,40,\n");
    assert_eq!(replan(&desk, "--now 09:20", 3)["unserved"][0]["fixes"][0], "let van work 10 min longer");
}

#[test]
fn what_a_broken_van_had_on_board_is_loaded_afresh_and_it_stays_off_the_road() {
    let desk = with_spare();
    for options in ["--now 08:35 --without van", "--now 08:50"] {
        let plan = replan(&desk, options, 0);
        assert_eq!(orders(&plan), ["van: a", "spare: b c"]);
        assert_eq!(plan["routes"][1]["stops"][0]["departure"], at("08:35"));
    }
    let deleted = with_spare().with("vehicles.csv", "id,capacity,depart\nspare,10,08:00-12:00\n");
    assert_eq!(orders(&replan(&deleted, "--now 08:35", 0)), ["spare: b c", "van: a"]);
    let desk = with_spare();
    let plan = replan(&desk, "--without van", 0);
    assert_eq!(
        (orders(&plan), &plan["summary"]["withdraw"]),
        (vec!["spare: a b c".to_owned()], &json!(["van"]))
    );
    assert_eq!(orders(&replan(&desk, "--with van --change-cost 50", 0)), ["spare: a b c"]);
    assert_eq!(orders(&replan(&desk, "--change-cost 30", 0)), ["van: a b c"]);
}

#[test]
fn an_order_that_has_grown_since_its_van_left_is_pointed_out() {
    let desk =
        morning(LINE, VAN).with("customers.csv", format!("{HEAD}{}", LINE.replace("c,30,0,1", "c,30,0,5")));
    assert!(
        warnings(&replan(&desk, "--now 08:35", 0))
            .contains("the order of c has changed, but van has left with it")
    );
}

#[test]
fn a_night_shift_knows_that_one_in_the_morning_is_the_next_day() {
    let desk = morning("a,60,0,1,,20,\nb,120,0,1,,20,\n", "id,capacity,depart,end\nvan,10,23:00,open\n");
    let plan = replan(&desk, "--now 00:30", 0);
    assert_eq!((&visit(&plan, "a")["done"], &visit(&plan, "b")["done"]), (&json!(true), &Value::Null));
}

#[test]
fn what_cannot_be_meant_is_refused_with_its_place() {
    let desk = morning(LINE, VAN)
        .with("who.csv", "id,time\nz,09:00\n")
        .with("how.csv", "id,time,status\na,09:00,maybe\n")
        .with("what.csv", "id\na\n")
        .with("noon.csv", "id,time\nc,1:15\n");
    replan(&desk, "--now 08:45", 0);
    for (options, words) in [
        ("--now teatime", "--now"),
        ("--now 25:00", "after the end"),
        ("--done noon.csv", "For the afternoon"),
        ("--with van --without van", "both on the road"),
        ("--now 08:00", "its past cannot be undone"),
        ("--done who.csv", "row 2"),
        ("--done how.csv", "done or failed"),
        ("--done what.csv", "a time column"),
        ("--without lorry", "no vehicle \"lorry\""),
        ("--change-cost=-1", "from 0 to 10^11"),
        ("--method savings", "plain search"),
    ] {
        desk.run(&format!("solve . --start-from plan.json {options}")).ends(2).says(&[words]);
    }
    desk.run("solve . --now 09:00").ends(2).says(&["--start-from"]);
}

#[test]
fn a_van_that_is_on_its_way_to_an_old_address_goes_on_from_there_and_a_served_stop_stays_put() {
    let moved = LINE.replace("a,10,0", "a,11,0").replace("b,20,0", "b,20,30");
    let desk = morning(LINE, VAN).with("customers.csv", format!("{HEAD}{moved}"));
    for now in ["08:35", "08:50"] {
        let plan = replan(&desk, &format!("--now {now}"), 0);
        assert_eq!(
            (orders(&plan), &visit(&plan, "b")["start"]),
            (vec!["van: a waypoint b c".to_owned()], &json!(at("09:10")))
        );
        assert_eq!((&plan["summary"]["distance"], &plan["summary"]["served"]), (&json!(120_000), &json!(3)));
    }
}

#[test]
fn two_stops_at_one_door_are_not_brought_together_once_their_times_have_been_told() {
    let rows = "a,10,0,1,,5,08:10-08:15\nb,20,0,1,,5,08:20-08:25\nc,10,0,1,,5,\n";
    let desk = morning(rows, VAN).with("customers.csv", format!("{HEAD}{}", rows.replace("08:20-08:25", "")));
    assert_eq!(orders(&desk.json("plan.json")), ["van: a b c"]);
    assert_eq!(orders(&replan(&desk, "", 0)), ["van: a b c"]);
}

#[test]
fn a_changed_order_keeps_its_place_for_as_long_as_its_time_suits_it() {
    let desk = morning("a,10,0,1,,20,08:10-08:15\nb,20,0,1,,20,08:40-08:45\nc,30,0,1,,20,\n", VAN);
    let with = |desk: Desk, b: &str| {
        desk.with("customers.csv", format!("{HEAD}a,10,0,1,,20,08:10-08:15\n{b}\nc,30,0,1,,20,\n"))
    };
    let desk = with(desk, "b,20,0,2,,22,");
    let plan = replan(&desk, "", 0);
    assert_eq!((orders(&plan), &plan["changes"]), (vec!["van: a b c".to_owned()], &json!([])));
    assert_eq!(orders(&replan(&with(desk, "b,20,0,2,,22,14:00-15:00"), "", 0)), ["van: a c b"]);
}

/// It serves `far` until 13:15, sleeps on the way home from 15:00, and is back at 10:45.
pub fn lorry() -> Desk {
    let desk = Desk::grid(
        "id,x,y,service\nnear,30,0,15\nfar,330,0,30\n",
        "id,depart,max_work,nights\nlorry,07:00,8h,1\n",
    );
    let desk = desk.adding("milkrun.toml", "days = 2\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk
}

#[test]
fn a_lorry_that_breaks_down_after_its_night_has_still_spent_it() {
    let desk = lorry();
    for options in ["--now Tue_08:00 --without lorry", "--now Tue_09:00"] {
        let plan = replan(&desk, options, 0);
        let night = stops(&plan["routes"][0], "night").next().unwrap();
        assert_eq!((&night["start"], &night["done"]), (&json!(at("15:00")), &json!(true)));
    }
}

const IN_TOWN: &str =
    "id,address,demand,windows\na,Korkeavuorenkatu 30,1,08:00-08:30\nb,Kalevankatu 6,1,09:00-10:00\n";

fn morning_in_town() -> Desk {
    let desk = Desk::new()
        .with("customers.csv", IN_TOWN)
        .with("vehicles.csv", VAN)
        .with("depots.csv", "id,lat,lon\nyard,60.17,24.945\n")
        .with("milkrun.toml", format!("map = '{}'\n", fixture("../maps/helsinki.osm.pbf")));
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk
}

#[test]
fn no_walk_is_blamed_for_a_stop_that_a_delay_makes_late() {
    let plan = replan(&morning_in_town().with("done.csv", "id,time\na,10:10\n"), "--done done.csv", 3);
    assert!(visit(&plan, "b")["start"].as_i64() > Some(at("10:10")));
    assert!(!warnings(&plan).contains("walk"), "{}", warnings(&plan));
}

#[test]
fn a_slip_in_the_address_of_goods_on_board_is_refused() {
    let desk = morning_in_town().with("customers.csv", IN_TOWN.replace("Kalevankatu", "Nowhere Road"));
    desk.run("solve . --start-from plan.json --now 08:01").ends(2).says(&[
        "customer b",
        "van has left with",
        "Nowhere Road",
    ]);
}

#[test]
fn a_van_that_is_home_and_past_its_hours_says_so() {
    let desk = morning(LINE, "id,capacity,depart,max_work\nvan,10,08:00-15:00,3h\n")
        .adding("customers.csv", "fetch,5,0,,1,0,\n");
    desk.run("solve . --start-from plan.json --now 14:00").ends(3).says(&["van: has worked its hours"]);
}

#[test]
fn a_pair_that_a_breakdown_parts_is_pointed_out() {
    let rows = "id,x,y,service,windows,same_vehicle\na,10,0,20,08:00-08:15,key\nb,20,0,20,08:30-12:00,key\n";
    let desk = Desk::grid(rows, "id,depart,fixed_cost\nvan,08:00,0\nspare,08:00-12:00,100\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    assert!(
        warnings(&replan(&desk, "--now 08:20 --without van", 0))
            .contains("same_vehicle cannot be kept for b")
    );
}

#[test]
fn an_order_that_has_lost_its_van_is_not_counted_with_the_cancelled() {
    let desk = without(morning(LINE, VAN), "c");
    desk.run("solve . --start-from plan.json --now 08:20 --without van")
        .ends(3)
        .says(&["1 gone, 1 now unserved"]);
}

#[test]
fn check_offers_no_option_that_it_refuses_and_says_when_it_leaves_the_past_out() {
    let desk = morning(LINE, VAN).with("routes.csv", "vehicle,id\nvan,a\nvan,b\nvan,c\n");
    replan(&desk, "--now 08:45", 0);
    desk.run("check plan.json routes.csv").ends(0).says(&["as if the day had not begun"]);
    for command in ["check", "compare"] {
        assert!(!desk.run(&format!("{command} --help")).stdout.contains("--change-cost"));
    }
}
