//! The buffer before a window closes, and lateness after it.

use crate::harness::*;

const MORNING_AND_NOON: &str = "id,x,y,windows\na,10,0,08:00-09:00\nb,20,0,11:00-12:00\n";

#[test]
fn a_buffer_is_kept_at_a_price_and_replaces_the_free_margin() {
    for (vehicles, buffer, start) in [
        ("30", "buffer = 15", "08:45"),
        ("", "buffer = '5min'", "08:55"),
        ("", "", "08:50"),
        ("30", "", "09:00"),
    ] {
        let vehicles = format!("id,depart,cost_per_hour\nvan,07:00-10:00,{vehicles}\n");
        let plan = Desk::grid(MORNING_AND_NOON, &vehicles).adding("milkrun.toml", buffer).plan();
        assert_eq!(visit(&plan, "a")["start"], at(start), "{vehicles} {buffer}");
    }
}

#[test]
fn a_window_shorter_than_the_buffer_is_met_at_its_opening() {
    let desk =
        |customers| Desk::grid(customers, "id,depart\nvan,08:00\n").adding("milkrun.toml", "buffer = 20");
    assert_eq!(visit(&desk("id,x,y,windows\na,10,0,08:10-08:15\n").plan(), "a")["start"], at("08:10"));
    let missed = desk("id,x,y,windows\na,12,0,08:10-08:15\n").with("routes.csv", "vehicle,id\nvan,a\n");
    missed.run("solve .").ends(3).says(&["(window)", "leave 2 min earlier"]);
    missed.run("check . routes.csv").ends(3).says(&["2m too late to keep the buffer"]);
}

#[test]
fn a_little_late_beats_not_at_all_and_is_paid_for() {
    let customers = "id,x,y,windows,max_late,late_cost\na,40,0,08:00-08:30,15,2\nb,0,50,08:00-08:30,,\n";
    let desk =
        Desk::grid(customers, "id,count,depart\nvan,2,08:00\n").adding("milkrun.toml", "max_late = '15min'");
    let plan = desk.plan();
    assert_eq!(
        (&visit(&plan, "a")["late"], &plan["summary"]["costs"]["lateness"]),
        (&600.into(), &20.0.into())
    );
    assert_eq!(
        (&visit(&plan, "a")["slack"], &plan["unserved"][0]["reason"]),
        (&300.into(), &"window".into())
    );
    assert!(list(&plan["unserved"][0]["fixes"]).contains(&"close the window 5 min later, at 08:35".into()));
    let both = desk.with("routes.csv", "vehicle,id\nvan-1,a\nvan-2,b\n").run("check . routes.csv");
    both.ends(3).says(&["5m outside its hours and the 15m that it may be late"]);
}

#[test]
fn the_departure_weighs_lateness_against_paid_waiting() {
    for (price, leaves, cost) in [(2, "08:50", 160.0), (0, "09:20", 130.0)] {
        let customers = format!(
            "id,x,y,windows,max_late,late_cost\na,10,0,08:00-09:00,30,{price}\nb,20,0,11:10-12:00,,\n"
        );
        let plan = Desk::grid(&customers, "id,depart,cost_per_hour\nvan,07:00-10:00,60\n").plan();
        assert_eq!(
            (&plan["routes"][0]["stops"][0]["departure"], &plan["summary"]["cost"]),
            (&at(leaves).into(), &cost.into())
        );
        assert_eq!(plan["routes"][0]["departure_ranges"], serde_json::json!([[at("07:00"), at("09:20")]]));
    }
}

#[test]
fn a_van_is_late_for_one_window_or_waits_for_the_next_whichever_is_cheaper() {
    for (price, start) in [(1, "08:40"), (9, "09:30")] {
        let customers =
            format!("id,x,y,windows,max_late,late_cost\na,40,0,08:00-08:30; 09:30-10:00,30,{price}\n");
        let plan = Desk::grid(&customers, "id,depart,cost_per_hour\nvan,08:00,60\n").plan();
        assert_eq!(visit(&plan, "a")["start"], at(start));
    }
}
