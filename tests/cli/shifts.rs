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
