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
