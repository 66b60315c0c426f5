//! Places that only some orders of visiting suit.

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn the_orders_for_one_door_are_delivered_in_one_stop() {
    // Each door is passed twice, and at this speed the legs' rounding favours stopping both times.
    let rows = (0..3).flat_map(|order| {
        "abcdef".chars().zip(1..).map(move |(door, km)| format!("{door}{order},{km},0,5\n"))
    });
    let desk = Desk::grid(&format!("id,x,y,service\n{}", rows.collect::<String>()), "id\nvan\n")
        .with("milkrun.toml", "speed = 49\n");
    for method in ["search", "sweep"] {
        let plan = desk.plan_of(&format!("solve . --method {method}"));
        let visits = stops(&plan["routes"][0], "customer");
        let mut doors: Vec<&str> = visits.map(|stop| &stop["id"].as_str().unwrap()[..1]).collect();
        doors.dedup();
        assert_eq!(doors.len(), 6, "{method}: {doors:?}");
    }
}

#[test]
fn a_door_is_called_at_twice_if_its_windows_need_that() {
    let customers = "id,x,y,windows\nearly,5,0,08:00-08:30\nfar,20,0,09:00-09:30\nlate,5,0,10:00-10:30\n";
    assert_eq!(orders(&Desk::grid(customers, "id\nvan\n").plan()), ["van: early far late"]);
}

/// A depot and some customers round a ring, ten minutes apart. `otherwise` is every other leg.
fn ring(size: usize, otherwise: Value, vehicles: &str) -> Desk {
    let ids: Vec<String> =
        (0..size).map(|at| if at == 0 { "home".into() } else { format!("c{at}") }).collect();
    let leg = |from: usize, to: usize| match (to + size - from) % size {
        steps @ (0 | 1) => json!(600 * steps),
        _ => otherwise.clone(),
    };
    let legs: Vec<Vec<Value>> = (0..size).map(|from| (0..size).map(|to| leg(from, to)).collect()).collect();
    Desk::grid(&format!("id,name\n{},\n", ids[1..].join(",\n")), vehicles)
        .with("milkrun.toml", "matrix = 'legs.json'\n")
        .with("legs.json", json!({"ids": ids, "durations": legs, "distances": legs}).to_string())
}

#[test]
fn stops_that_fit_only_in_a_row_are_served() {
    for otherwise in [json!(null), json!(5000)] {
        let plan = ring(7, otherwise, "id,count,max_work\nvan,2,75\n").plan();
        assert_eq!(orders(&plan), ["van-1: c1 c2 c3 c4 c5 c6"]);
    }
}

#[test]
fn a_stop_that_only_others_lead_to_is_not_called_unreachable() {
    let plan = ring(5, json!(null), "id,max_stops\nvan,3\n").plan();
    assert!(list(&plan["unserved"]).iter().map(|entry| &entry["reason"]).eq([&json!("fleet"); 4]), "{plan}");
    assert!(!plan["unserved"].to_string().contains("even alone"), "{plan}");
}

#[test]
fn a_stop_that_only_others_lead_to_is_refused_for_the_rule_that_it_breaks() {
    for (column, cell, vehicles, reason) in [
        ("windows", "08:00-08:15", "id,depart\nvan,08:00\n", "window"),
        ("demand", "16", "id,capacity\nvan,10\n", "capacity"),
        ("service", "1h", "id,max_work\nvan,90\n", "max_work"),
        ("service", "15h50", "id,depart\nvan,08:00\n", "max_work"),
        ("service", "", "id,max_distance\nvan,2\n", "max_distance"),
    ] {
        let customers = format!("id,name,{column}\nc1,,\nc2,,{cell}\nc3,,\n");
        let plan = ring(4, json!(null), vehicles).with("customers.csv", customers).plan();
        let middle = list(&plan["unserved"]).iter().find(|entry| entry["id"] == "c2").unwrap();
        assert_eq!(middle["reason"], reason, "{middle}");
    }
}
