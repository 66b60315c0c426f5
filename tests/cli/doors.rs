//! Places that only some orders of visiting suit.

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
