//! Re-planning from what the drivers report. A kilometre takes a minute.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::harness::*;
use crate::live_day::{LINE, VAN, lorry, morning, replan, without};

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
fn a_van_that_would_overrun_its_hours_does_not_wait_for_a_second_window_while_others_close() {
    let rows = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-08:50; 14:00-15:00\nc,30,0,1,,20,09:10-12:00\n";
    let desk = morning(rows, "id,capacity,depart,max_work\nvan,10,08:00,6h\n")
        .with("done.csv", "id,time\na,10:30\n");
    let plan = replan(&desk, "--done done.csv", 3);
    assert_eq!((orders(&plan), list(&plan["violations"]).len()), (vec!["van: a c b".to_owned()], 1));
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
fn an_early_tick_shortens_the_stop_before_it_says_that_the_van_left_early() {
    for (left, leaves) in [("08:15", "08:00"), ("08:05", "07:55")] {
        let desk = morning(LINE, VAN).with("done.csv", format!("id,time\na,{left}\n"));
        let plan = replan(&desk, "--done done.csv", 0);
        assert_eq!(plan["routes"][0]["stops"][0]["departure"], at(leaves));
        assert_eq!(visit(&plan, "a")["arrival"], at(leaves) + 600);
    }
}

#[test]
fn a_lorry_that_is_too_late_for_its_hours_still_has_its_night() {
    for (left, bedtime, morning) in
        [("12:30", "15:00", "07:00"), ("15:30", "15:30", "07:00"), ("21:00", "21:00", "08:00")]
    {
        let plan =
            replan(&lorry().with("done.csv", format!("id,time,day\nnear,{left},1\n")), "--done done.csv", 3);
        let nights: Vec<_> =
            stops(&plan["routes"][0], "night").map(|night| [&night["start"], &night["departure"]]).collect();
        assert_eq!(nights, [[at(bedtime), at("24:00") + at(morning)]], "{left}");
    }
}

#[test]
fn a_delay_costs_a_window_before_it_costs_the_driver_a_break() {
    let rows = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-08:45\nc,30,0,1,,60,09:40-09:50\n";
    let desk = morning(rows, "id,capacity,depart,break\nvan,10,08:00,30min 09:00-10:00\n");
    let plan = replan(&desk.with("done.csv", "id,time\na,09:05\n"), "--done done.csv", 3);
    assert_eq!(stops(&plan["routes"][0], "break").count(), 1);
    assert!(list(&plan["violations"]).iter().all(|violation| violation["rule"] == "window"));
}

#[test]
fn a_tick_from_before_a_departure_that_reports_have_settled_is_refused() {
    let desk =
        morning(LINE, VAN).with("done.csv", "id,time\na,08:30\n").with("slip.csv", "id,time\nb,07:50\n");
    replan(&desk, "--done done.csv", 0);
    desk.run("solve . --start-from plan.json --done slip.csv").ends(2).says(&["row 2", "before van left"]);
    let plan = replan(&desk.adding("slip.csv", "van,07:20\n"), "--done slip.csv", 0);
    assert_eq!(orders(&plan), ["van: b a c"]);
}

#[test]
fn a_tick_on_a_later_trip_is_questioned_while_the_first_is_not_over() {
    let rows = "a,10,0,1,,20,08:00-08:15\nb,20,0,1,,20,08:30-12:00\nc,5,0,2,,20,13:00-14:00\n";
    for (ticks, is_questioned) in [("a,08:30\nc,09:30\n", true), ("a,08:30\nb,09:00\nc,09:50\n", false)] {
        let desk = morning(rows, "id,capacity,depart,trips\nvan,2,08:00,2\n")
            .with("done.csv", format!("id,time\n{ticks}"));
        desk.run("solve . --start-from plan.json --done done.csv -o plan.json");
        assert_eq!(warnings(&desk.json("plan.json")).contains("c is on a later trip"), is_questioned);
    }
}

#[test]
fn the_ticks_of_a_van_still_count_once_there_are_two_of_it() {
    let desk =
        without(morning(LINE, VAN), "c").with("vehicles.csv", "id,count,capacity,depart\nvan,2,10,08:00\n");
    replan(&desk, "--now 08:05", 0);
    let desk = desk.with("done.csv", "id,time,vehicle\na,08:30,van\nc,08:31,van\nb,09:00,lorry\n");
    let said = warnings(&replan(&desk, "--done done.csv", 0));
    assert!(said.contains("van-1 has been to \"c\"") && said.contains("no vehicle \"lorry\""), "{said}");
}

#[test]
fn a_van_that_just_misses_a_window_does_not_make_the_others_wait_for_the_next() {
    let rows = "id,x,y,service,windows,visit_after\na,10,0,20,08:00-08:15,\n\
        b,20,0,20,08:30-08:50; 14:00-15:00,a\nc,30,0,20,09:10-10:00,b\nd,40,0,20,09:40-10:30,c\n";
    let desk = Desk::grid(rows, VAN).with("done.csv", "id,time\na,08:50\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    let plan = replan(&desk, "--done done.csv", 3);
    assert_eq!((&visit(&plan, "b")["start"], list(&plan["violations"]).len()), (&json!(at("09:00")), 1));
}

/// Minutes late, with ten more for each late stop, by the best of all the choices between being late and waiting.
fn least_harm(arrival: i64, stops: &[[i64; 2]]) -> i64 {
    let Some((opens, rest)) = stops.split_first() else { return 0 };
    let in_window = |&open: &i64| {
        let (start, late) = (arrival.max(open), arrival - open - 20);
        least_harm(start + 20, rest) + if late > 0 { late + 10 } else { 0 }
    };
    opens.iter().map(in_window).min().unwrap()
}

#[test]
fn a_delayed_route_is_timed_for_the_least_harm_that_any_choice_of_windows_gives() {
    for seed in 0..12 {
        // Each stop is 10 minutes on and takes 10, and has two windows of 20.
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut windows = |due: i64| {
            let first = due - random.random_range(0..=20);
            [first, first + random.random_range(25..150)]
        };
        let opens: Vec<[i64; 2]> = (0..8).map(|stop| windows(490 + 20 * stop)).collect();
        let clock = |minutes: i64| format!("{:02}:{:02}", minutes / 60, minutes % 60);
        let row = |(stop, opens): (usize, &[i64; 2])| {
            let windows = opens.map(|open| format!("{}-{}", clock(open), clock(open + 20))).join(";");
            format!("s{stop},{},0,1,,10,{windows}\n", 10 + 10 * stop)
        };
        let desk = morning(&opens.iter().enumerate().map(row).collect::<String>(), VAN);
        let in_order: String = (0..8).map(|stop| format!("van,s{stop}\n")).collect();
        let left = 500 + random.random_range(5..60);
        let desk = desk
            .with("routes.csv", format!("vehicle,id\n{in_order}"))
            .with("done.csv", format!("id,time\ns0,{}\n", clock(left)));
        desk.run("check . routes.csv -o plan.json").ends(0);
        desk.run("solve . --start-from plan.json --done done.csv --lock van -o late.json");
        let plan = desk.json("late.json");
        let harm = |(stop, opens): (usize, &[i64; 2])| {
            let start = visit(&plan, &format!("s{stop}"))["start"].as_i64().unwrap() / 60;
            let late =
                opens.iter().filter(|&&open| open <= start).map(|open| start - open - 20).min().unwrap();
            if late > 0 { late + 10 } else { 0 }
        };
        assert_eq!(
            opens.iter().enumerate().skip(1).map(harm).sum::<i64>(),
            least_harm(left + 10, &opens[1..]),
            "seed {seed}"
        );
    }
}
