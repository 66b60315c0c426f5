//! Re-planning a day that has begun. A kilometre takes a minute.

use serde_json::{Value, json};

use crate::harness::*;

const HEAD: &str = "id,x,y,demand,pickup,service,windows\n";
/// Served 08:10-08:30, 08:40-09:00 and 09:10-09:30.
const LINE: &str = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-09:30\nc,30,0,1,,20,09:10-12:00\n";
const VAN: &str = "id,capacity,depart\nvan,10,08:00\n";

fn morning(rows: &str, vehicles: &str) -> Desk {
    let desk = Desk::grid(&format!("{HEAD}{rows}"), vehicles);
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk
}

fn with_spare() -> Desk {
    morning(LINE, "id,capacity,depart,fixed_cost\nvan,10,08:00,0\nspare,10,08:00-12:00,100\n")
}

/// The new plan takes the place of the old, and `check` finds in it what `solve` did.
#[track_caller]
fn replan(desk: &Desk, options: &str, status: i32) -> Value {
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

fn without(desk: Desk, id: &str) -> Desk {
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
fn a_stop_that_a_delay_puts_out_of_reach_is_flagged_and_the_van_still_takes_work() {
    let desk = morning(LINE, VAN)
        .with("done.csv", "id,time\na,09:40\n")
        .adding("customers.csv", "fetch,5,0,,1,0,\n");
    let plan = replan(&desk, "--done done.csv", 3);
    assert_eq!(
        (orders(&plan), &visit(&plan, "b")["start"]),
        (vec!["van: a b c fetch".to_owned()], &json!(at("09:50")))
    );
    assert_eq!((list(&plan["violations"]).len(), &plan["violations"][0]["id"]), (1, &json!("b")));
    assert_eq!(plan["changes"][1], json!({"id": "c", "from": "van", "to": "van", "shift": 4200}));
}

#[test]
fn a_stop_that_is_not_ticked_begins_now_unless_only_that_would_make_the_van_late() {
    for (now, id, start) in [("08:20", "a", "08:10"), ("08:45", "b", "08:45")] {
        let ticks = if id == "a" { "id,time\n" } else { "id,time\na,08:30\n" };
        let plan =
            replan(&morning(LINE, VAN).with("done.csv", ticks), &format!("--now {now} --done done.csv"), 0);
        assert_eq!(
            (&visit(&plan, id)["start"], &visit(&plan, id)["done"]),
            (&json!(at(start)), &Value::Null)
        );
    }
}

#[test]
fn a_row_with_a_vehicles_id_says_when_it_left_the_depot() {
    let plan = replan(
        &morning(LINE, VAN).with("done.csv", "id,time\nvan,08:04\n"),
        "--now 08:05 --done done.csv",
        0,
    );
    assert_eq!(
        [&plan["routes"][0]["stops"][0]["departure"], &visit(&plan, "a")["start"]],
        [at("08:04"), at("08:14")]
    );
}

#[test]
fn a_van_that_has_missed_one_window_serves_the_others_before_the_next() {
    let rows = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-08:50; 14:00-15:00\nc,30,0,1,,20,09:10-12:00\n";
    let plan = replan(&morning(rows, VAN).with("done.csv", "id,time\na,09:00\n"), "--done done.csv", 0);
    assert_eq!(orders(&plan), ["van: a c b"]);
}

#[test]
fn a_failed_stop_keeps_its_goods_on_board_and_one_that_was_passed_by_is_still_to_do() {
    let rows = "a,10,0,1,,20,08:00-12:00\nb,20,0,2,,20,08:35-12:00\nc,30,0,4,,20,09:10-12:00\n";
    let desk = morning(rows, "id,capacity,depart,end\nvan,10,08:00,open\n")
        .with("done.csv", "id,time,status\nb,08:55,failed\n");
    let plan = replan(&desk, "--now 09:00 --done done.csv", 3);
    assert_eq!(orders(&plan), ["van: b c a"]);
    assert_eq!((&visit(&plan, "b")["status"], &visit(&plan, "a")["load"]), (&json!("failed"), &json!([2])));
    assert_eq!((&plan["unserved"][0]["reason"], &plan["violations"]), (&json!("failed"), &json!([])));
}

#[test]
fn a_break_counts_once_it_is_taken_and_is_still_owed_if_the_ticks_leave_no_time_for_it() {
    let rows = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,60,08:30-09:30\nc,30,0,1,,60,10:00-12:00\n";
    let desk = || morning(rows, "id,capacity,depart,break\nvan,10,08:00,30min 08:30-10:00\n");
    for (ticks, taken) in [("a,08:30\nb,09:40\n", false), ("a,08:30\nb,10:10\n", true)] {
        let plan = replan(&desk().with("done.csv", format!("id,time\n{ticks}")), "--done done.csv", 0);
        let breaks: Vec<bool> = stops(&plan["routes"][0], "break").map(|stop| stop["done"] == true).collect();
        assert_eq!(breaks, [taken], "{ticks}");
    }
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
    assert_eq!(orders(&replan(&desk, "--without van", 0)), ["spare: a b c"]);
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
        ("--change-cost=-1", "0 or more"),
        ("--method savings", "plain search"),
    ] {
        desk.run(&format!("solve . --start-from plan.json {options}")).ends(2).says(&[words]);
    }
    desk.run("solve . --now 09:00").ends(2).says(&["--start-from"]);
}

#[test]
fn a_van_that_would_overrun_its_hours_does_not_wait_for_a_second_window_while_others_close() {
    let rows = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-08:50; 14:00-15:00\nc,30,0,1,,20,09:10-12:00\n";
    let desk = morning(rows, "id,capacity,depart,max_work\nvan,10,08:00,6h\n")
        .with("done.csv", "id,time\na,10:30\n");
    let plan = replan(&desk, "--done done.csv", 3);
    assert_eq!((orders(&plan), list(&plan["violations"]).len()), (vec!["van: a c b".to_owned()], 1));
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
fn a_tick_finds_its_customer_although_the_rows_have_been_numbered_anew() {
    let rows = "name,x,y,service,windows\nFirst,40,0,5,10:00-12:00\nSecond,10,0,5,08:10-08:30\nThird,20,0,5,08:20-09:30\n";
    let desk = Desk::grid(rows, VAN);
    desk.run(&format!("solve . {QUICKLY} -o plan.json -o sheet.html")).ends(0);
    let sheet = desk.read("sheet.html");
    let mark = sheet.split("data-id=\"2\" data-mark=\"").nth(1).unwrap().split('"').next().unwrap();
    let desk = without(desk, "First")
        .with("done.csv", format!("id,time,status,vehicle,mark\n2,08:16,done,van,{mark}\n"));
    replan(&desk, "--now 08:05", 0);
    let plan = replan(&desk, "--done done.csv", 0);
    assert_eq!((&visit(&plan, "1")["done"], &visit(&plan, "2")["done"]), (&json!(true), &Value::Null));
}

#[test]
fn a_late_tick_reopens_what_only_the_clock_had_as_done() {
    let desk = morning(LINE, VAN).with("done.csv", "id,time\na,09:10\n");
    replan(&desk, "--now 09:00", 0);
    let plan = replan(&desk, "--done done.csv", 0);
    assert_eq!(
        (orders(&plan), &visit(&plan, "b")["start"]),
        (vec!["van: a b c".to_owned()], &json!(at("09:20")))
    );
    assert!(warnings(&plan).contains("is still to do: b"));
}

#[test]
fn small_delays_add_up_until_the_sheet_is_out_of_date() {
    let mut desk = morning(LINE, VAN);
    for (left, sheets) in [("08:33", json!([])), ("08:36", json!(["van"])), ("08:39", json!([]))] {
        desk = desk.with("done.csv", format!("id,time\na,{left}\n"));
        assert_eq!(replan(&desk, "--done done.csv", 0)["summary"]["send_again"], sheets, "{left}");
    }
}

#[test]
fn a_failed_stop_can_be_tried_again_with_the_goods_that_are_on_board() {
    let rows = "a,10,0,1,,20,08:00-12:00\nb,20,0,2,,20,08:35-08:50\n";
    let desk = morning(rows, "id,capacity,depart,end\nvan,10,08:00,open\n")
        .with("done.csv", "id,time,status\na,08:15,failed\n");
    replan(&desk, "--done done.csv", 3);
    let desk = desk.with("again.csv", "id,time,status\na,08:15,again\n");
    for options in ["--done again.csv", "--done done.csv --now 08:20"] {
        let plan = replan(&desk, options, 0);
        assert_eq!(
            (orders(&plan), &visit(&plan, "b")["load"]),
            (vec!["van: waypoint b a".to_owned()], &json!([1]))
        );
    }
}

#[test]
fn a_stop_that_was_served_before_its_driver_heard_of_a_change_counts_as_served() {
    let desk = morning(
        "a,10,0,6,,5,\nb,-10,0,3,,5,09:00-09:10\nc,-20,0,3,,5,\n",
        "id,count,capacity,depart\nvan,2,6,08:00\n",
    );
    let other = desk.json("plan.json")["routes"]
        .as_array()
        .unwrap()
        .iter()
        .find(|route| route["stops"][1]["id"] == "a")
        .unwrap()["vehicle"]
        .clone();
    let other = other.as_str().unwrap();
    let desk = desk.with(
        "done.csv",
        format!(
            "id,time,status,vehicle\na,08:15,done,{other}\nb,08:45,done,{other}\ngone,08:46,done,{other}\n"
        ),
    );
    let plan = replan(&desk, "--done done.csv", 0);
    assert!(orders(&plan).contains(&format!("{other}: a b")) && visits(&plan, "b").count() == 1);
    assert!(warnings(&plan).contains("to leave it out") && warnings(&plan).contains("no longer has"));
}

#[test]
fn two_stops_at_one_door_are_not_brought_together_once_their_times_have_been_told() {
    let rows = "a,10,0,1,,5,08:10-08:15\nb,20,0,1,,5,08:20-08:25\nc,10,0,1,,5,\n";
    let desk = morning(rows, VAN).with("customers.csv", format!("{HEAD}{}", rows.replace("08:20-08:25", "")));
    assert_eq!(orders(&desk.json("plan.json")), ["van: a b c"]);
    assert_eq!(orders(&replan(&desk, "", 0)), ["van: a b c"]);
}

#[test]
fn an_early_tick_shortens_the_stop_before_it_says_that_the_van_left_early() {
    for (left, leaves) in [("08:15", "08:00"), ("08:05", "07:55")] {
        let desk = morning(LINE, VAN).with("done.csv", format!("id,time\na,{left}\n"));
        let plan = replan(&desk, "--done done.csv", 0);
        assert_eq!(plan["routes"][0]["stops"][0]["departure"], at(leaves));
        assert_eq!(visit(&plan, "a")["arrival"], at(leaves) + 600);
    }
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
