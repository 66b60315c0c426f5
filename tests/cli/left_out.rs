//! Who is left out when not all fit, and what is said about it.

use serde_json::Value;

use crate::harness::*;

fn unserved(plan: &Value) -> Vec<&str> {
    list(&plan["unserved"]).iter().map(|entry| entry["id"].as_str().unwrap()).collect()
}

#[test]
fn one_large_order_and_many_small_ones_are_weighed_by_total_priority() {
    let parcels: String = (0..40).map(|i| format!("p{i},{},{},1,1,3\n", i % 6, i / 6)).collect();
    for (vehicle, place, size) in
        [("id,capacity\nvan,40\n", "-5,0", "40,3"), ("id,max_work\nvan,4h\n", "-115,0", "1,10")]
    {
        for (priority, left_out) in [(41, 40), (39, 1)] {
            let customers =
                format!("id,x,y,priority,demand,service\n{parcels}large,{place},{priority},{size}\n");
            assert_eq!(
                unserved(&Desk::grid(&customers, vehicle).plan()).len(),
                left_out,
                "{vehicle}{priority}"
            );
        }
    }
}

#[test]
fn the_progress_line_says_how_many_are_left_out_and_what_their_priorities_come_to() {
    let customers = "id,x,y,demand,priority\na,1,0,1,9\nb,2,0,1,8\nc,3,0,1,3\nbulky,4,0,5,4\n";
    let desk = Desk::grid(customers, "id,capacity\nvan,2\n");
    let (mut child, line, _) = desk.searching("solve . --time-limit 60s");
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(line.ends_with(", 2 left out, of priority 7 in all"), "{line:?}");
}

fn said(customers: &str, vehicles: &str) -> (Value, String) {
    let entry = Desk::grid(customers, vehicles).plan()["unserved"][0].clone();
    (entry["reason"].clone(), format!("{} {}", entry["message"], entry["obstacles"]))
}

#[test]
fn a_customer_without_a_window_is_never_refused_for_one() {
    let desk =
        Desk::grid("id,x,y\nfar,200,0\n", "id\nvan\n").with("depots.csv", "id,x,y,hours\nhome,0,0,8-13\n");
    assert_eq!(desk.plan()["unserved"][0]["reason"], "max_work");
    assert_eq!(said("id,x,y,ready\nfar,200,0,20:00\n", "id\nvan\n").0, "max_work");
}

#[test]
fn a_break_is_named_exactly_when_it_is_in_the_way() {
    for (rows, rule, is_blamed) in [
        ("site,10,0,11:00-11:10,4h", "30min 11:30-13:30", true),
        ("site,300,0,13:00-13:15,10", "45min every 4h30", true),
        ("a,10,0,11:00-11:00,1h30\nb,10,0,12:30-12:30,2h", "30min 11:30-13:30", true),
        ("site,300,0,09:00-09:15,10", "45min every 4h30", false),
    ] {
        let (_, words) = said(
            &format!("id,x,y,windows,service\n{rows}\n"),
            &format!("id,depart,break\nvan,08:00,{rule}\n"),
        );
        assert_eq!(words.contains("because of the driver's break"), is_blamed, "{words}");
    }
}

#[test]
fn a_row_that_is_left_out_with_its_linked_rows_is_told_of_the_link() {
    let shops: String = (0..6).map(|i| format!("s{i},{},1,2,wholesaler\n", 5 + i)).collect();
    let (reason, words) =
        said(&format!("id,x,y,demand,from\n{shops}wholesaler,2,0,,\n"), "id,capacity\nvan,8\n");
    assert!(
        reason == "capacity" && words.contains("wholesaler") && words.contains("7 linked rows"),
        "{words}"
    );
}

#[test]
fn the_vehicles_that_are_short_are_counted_by_trying() {
    // The small orders fill the one van, but with more vans each can ride beside a large one.
    for (demands, short) in [
        (&[4, 4][..], 0),
        (&[4, 99], 0),
        (&[10, 10], 1),
        (&[10, 10, 10, 10, 99], 3),
        (&[7, 7, 7, 3, 3, 3], 2),
    ] {
        let rows: String =
            demands.iter().zip(1..).map(|(demand, x)| format!("c{x},{x},0,{demand},van\n")).collect();
        let desk = Desk::grid(&format!("id,x,y,demand,vehicles\n{rows}"), "id,capacity\nvan,10\n");
        assert_eq!(desk.plan()["summary"]["vehicles_short"], short, "{demands:?}");
        if short > 1 {
            desk.run(&format!("solve . {QUICKLY}"))
                .says(&[&format!("{short} more vehicles would"), &format!("({short} more would")]);
        }
    }
}

#[test]
fn fractions_that_a_spreadsheet_computed_fill_a_vehicle_exactly() {
    for (count, amount, capacity) in [
        (3, "0.666666667", "2"),
        (6, "0.16666666666666666", "1"),
        (7, "1.4285714285714286", "10"),
        (3, "0.30000000000000004", "0.8999999999999999"),
    ] {
        let rows: String = (0..count).map(|i| format!("c{i},{i},1,{amount}\n")).collect();
        let desk = Desk::grid(&format!("id,x,y,demand\n{rows}"), &format!("id,capacity\nvan,{capacity}\n"));
        assert_eq!(desk.plan()["summary"]["unserved"], 0, "{amount}");
    }
    Desk::grid(
        "id,x,y,demand\na,1,0,0.666666667\nb,2,0,0.666666667\nc,3,0,0.666666667\nd,9,0,0.666666667\n",
        "id,capacity\nvan,2\n",
    )
    .run(&format!("solve . {QUICKLY}"))
    .says(&["carries 2 of 2", "0.667 more capacity"]);
}

#[test]
fn a_vehicle_added_on_the_command_line_serves_those_who_allow_the_whole_fleet() {
    let customers = "id,x,y,demand,vehicles\na,1,0,1,van-1\nb,2,0,1,van\nc,3,0,1,van\nd,4,0,1,van-1\n";
    let plan = Desk::grid(customers, "id,count,capacity\nvan,2,1\n").plan_of("solve . --vehicles 4");
    assert_eq!(unserved(&plan), ["d"]);
}

#[test]
fn a_night_shift_is_told_the_nearest_move_of_a_window_across_midnight() {
    for (pickup, delivery, late, fixes) in [
        ("23:50-00:20", "22:00-23:45", "15 min", ["earlier, at 23:35", "later, at 00:00"]),
        ("23:50-23:59", "22:00-23:45", "15 min", ["earlier, at 23:35", "later, at 00:00"]),
        ("day 2 00:30-01:00", "22:00-23:45", "55 min", ["earlier, at 23:35", "later, at 00:40"]),
        ("00:30-01:00", "23:00-00:10", "30 min", ["earlier, at 00:00", "later, at 00:40"]),
    ] {
        let customers = format!("id,x,y,windows,demand,from\np,10,0,{pickup},,\nq,20,0,{delivery},1,p\n");
        let plan = Desk::grid(&customers, "id,depart,max_work\nvan,19:00-21:00,8h\n").plan();
        let (message, offered) = (plan["unserved"][0]["message"].to_string(), &plan["unserved"][0]["fixes"]);
        assert!(message.contains(late) && !message.contains(", and "), "{message}");
        assert!(fixes.iter().all(|fix| offered.to_string().contains(fix)), "{offered}");
    }
}

#[test]
fn no_fix_stretches_a_night_further_than_a_table_can_say() {
    let customers = "id,x,y,windows,service\nbar,10,0,23:50-00:20,3h\n";
    let plan = Desk::grid(customers, "id,depart,return_by\nvan,19:00,02:00\n").plan();
    let fixes = list(&plan["unserved"][0]["fixes"]).iter().map(|fix| fix.as_str().unwrap());
    let of_window: Vec<_> = fixes.filter(|fix| fix.contains("window")).collect();
    assert_eq!(of_window, ["open the window 1h00 earlier, at 22:50"]);
}

#[test]
fn a_fix_of_odd_seconds_is_given_in_seconds() {
    let problem = r#"{"vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 1860]}],
        "jobs": [{"id": 1, "location_index": 1}], "matrix": [[0, 1000], [1000, 0]]}"#;
    Desk::new().with("a.json", problem).run("solve a.json").ends(3).says(&["let 1 return 140 s later"]);
}

#[test]
fn the_summary_says_when_it_has_not_shown_every_fix() {
    for (left_out, is_said) in [(40, false), (41, true)] {
        let rows: String = (0..=left_out).map(|i| format!("c{i},{i},1,1\n")).collect();
        let ran = Desk::grid(&format!("id,x,y,demand\n{rows}"), "id,capacity\nvan,1\n")
            .run("solve . --iterations 50");
        assert_eq!(ran.stdout.contains("Fixes are shown for the first 40"), is_said, "{}", ran.stdout);
    }
}
