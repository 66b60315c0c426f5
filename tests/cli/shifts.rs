//! When drivers leave, rest and return.

use serde_json::Value;

use crate::harness::*;

/// The hours at which the stops of a kind begin, on the only route.
fn hours(plan: &Value, kind: &str) -> Vec<f64> {
    stops(&plan["routes"][0], kind).map(|stop| stop["start"].as_f64().unwrap() / 3600.0).collect()
}

#[test]
fn a_night_shift_takes_its_break() {
    let customers = "id,x,y,service\na,60,0,60\nb,60,60,60\nc,0,60,60\n";
    for rule in ["30min 01:30-03:00", "30min 25:30-27:00"] {
        let plan = Desk::grid(customers, &format!("id,depart,max_work,break\nvan,22:00,9h,{rule}\n")).plan();
        assert!(matches!(hours(&plan, "break")[..], [25.5..=27.0]), "{plan}");
    }
}

#[test]
fn an_evening_shift_runs_past_midnight_into_the_next_days_windows() {
    for (column, limit) in [("max_work", "9h"), ("return_by", "04:00"), ("max_work", "")] {
        let vehicles = format!("id,depart,{column}\nvan,19:00,{limit}\n");
        let desk = Desk::grid("id,x,y,service,windows\na,120,0,60,00:30-01:00\n", &vehicles)
            .with("depots.csv", "id,x,y,hours\nhome,0,0,03:00-20:00\n");
        assert_eq!(hours(&desk.plan(), "end"), [27.5], "{vehicles}");
    }
}

const LONG_DAY: &str = "id,x,y,service\na,100,0,60\nb,100,100,60\nc,0,100,60\n";

#[test]
fn no_driver_leaves_at_an_odd_hour_to_dodge_lunch() {
    for vehicles in ["id,cost_per_hour,break\nvan,30,", "id,max_work,break\nvan,11h,"] {
        let plan = Desk::grid(LONG_DAY, &format!("{vehicles}30min 11:30-13:30\n")).plan();
        assert_eq!((hours(&plan, "start"), hours(&plan, "break").len()), (vec![8.0], 1), "{vehicles}");
    }
}

#[test]
fn a_journey_with_nights_leaves_at_the_usual_hour_and_takes_lunch() {
    let vehicles = "id,nights,max_work,cost_per_hour,break\nvan,1,9h,30,30min 11:30-13:30\n";
    let plan = Desk::grid("id,x,y,service\na,450,0,60\n", vehicles).plan();
    assert_eq!((hours(&plan, "start"), hours(&plan, "break").len()), (vec![8.0], 2));
}

#[test]
fn lunch_is_dodged_only_where_nothing_else_serves_everyone() {
    let plan = |count| {
        Desk::grid(LONG_DAY, &format!("id,count,max_work,break\nvan,{count},9h45,30min 11:30-13:30\n")).plan()
    };
    assert_eq!((&plan(1)["summary"]["unserved"], hours(&plan(1), "break").len()), (&Value::from(0), 0));
    assert!(list(&plan(2)["routes"]).iter().all(|route| route["stops"][0]["start"] == 8 * 3600));
}

#[test]
fn a_round_keeps_ten_minutes_before_a_window_closes_where_that_is_free() {
    let early = "id,x,y,windows,service\na,30,0,06:00-08:00,10\n";
    let then_late = &format!("{early}b,40,0,11:00-12:00,10\n");
    for (customers, vehicles, leaves) in [
        (early, "id\nvan\n", "07:20"),
        (early, "id,cost_per_hour\nvan,30\n", "07:20"),
        (then_late, "id,depart\nvan,06:00-09:00\n", "07:20"),
        (then_late, "id,max_work\nvan,4h25\n", "07:25"),
        (then_late, "id,cost_per_hour\nvan,30\n", "07:30"),
        ("id,x,y,windows\na,30,0,07:56-08:00\n", "id\nvan\n", "07:26"),
        ("id,x,y\na,90,0\n", "id,return_by\nvan,10:00\n", "06:50"),
    ] {
        let seconds =
            Desk::grid(customers, vehicles).plan()["routes"][0]["stops"][0]["start"].as_i64().unwrap();
        assert_eq!(
            format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60),
            leaves,
            "{customers}{vehicles}"
        );
    }
}

#[test]
fn a_balance_that_leaves_vehicles_idle_says_how_to_use_them() {
    let rows: String = (0..12).map(|i| format!("c{i},{},{},30\n", 10 + i % 4, i / 4)).collect();
    let desk = Desk::grid(&format!("id,x,y,service\n{rows}"), "id,count\nvan,3\n");
    desk.run(&format!("solve . --balance stops {QUICKLY}")).says(&["nothing to balance", "--use-vehicles 3"]);
    let plan = desk.plan_of("solve . --balance stops --use-vehicles 3");
    assert!(list(&plan["routes"]).iter().map(|route| stops(route, "customer").count()).eq([4; 3]));
}

#[test]
fn a_night_shift_that_ends_too_soon_is_offered_a_later_end() {
    for (customers, vehicles, fix) in [
        ("id,x,y,windows\nb,60,0,05:00-06:00\n", "id,depart,max_work\nvan,22:00,6h\n", "work 2h00 longer"),
        ("id,x,y,service\na,150,0,60\n", "id,depart,return_by\nvan,22:00,02:00\n", "return 2h00 later"),
    ] {
        Desk::grid(customers, vehicles).run(&format!("solve . {QUICKLY}")).ends(3).says(&["max_work", fix]);
    }
}

#[test]
fn goods_ready_in_the_small_hours_of_a_night_shift_are_asked_which_day() {
    let desk = |ready| Desk::grid(&format!("id,x,y,ready\na,30,0,{ready}\n"), "id,depart\nvan,23:00-02:00\n");
    desk("01:00").run(&format!("solve . {QUICKLY}")).ends(0).says(&["day 2 01:00"]);
    assert_eq!(desk("day 2 01:00").plan()["routes"][0]["stops"][0]["start"], 25 * 3600);
}
