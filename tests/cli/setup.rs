//! Parking once for each place, and task times by the type of vehicle.

use serde_json::json;

use crate::harness::*;

#[test]
fn parking_is_paid_once_for_the_orders_at_one_place() {
    let customers = "id,x,y,service,setup_time\na,10,0,2,\nb,5,0,2,3\nc,10,0,2,\nnext-door,0,0,2,\n";
    let desk = Desk::grid(customers, "id,depart,cost_per_hour\nvan,08:00,60\n")
        .adding("milkrun.toml", "setup_time = 10");
    let plan = desk.plan();
    assert_eq!(plan["summary"]["cost"], f64::from(20 + 4 * 2 + 10 + 3));
    assert_eq!(visit(&plan, "b")["setup"], 180);
    let apart = desk.with("routes.csv", "vehicle,id\nvan,a\nvan,b\nvan,c\nvan,next-door\n");
    apart.run("check . routes.csv").ends(0).says(&["cost 71"]);
}

#[test]
fn a_vroom_setup_is_spared_at_the_same_index_and_reported_apart() {
    let jobs = [(1, 0), (2, 1), (3, 1)]
        .map(|(id, at)| json!({"id": id, "location_index": at, "setup": 30, "service": 10}));
    let answer = vroom(json!({"jobs": jobs}), [json!({"time_window": [0, 260]})]);
    let summary = &answer["summary"];
    assert_eq!([&summary["unassigned"], &summary["setup"], &summary["service"]], [0, 30, 30]);
}

#[test]
fn a_task_takes_its_vehicles_time_and_is_paid_at_its_rate() {
    let job =
        json!({"id": 1, "location_index": 1, "setup": 20, "service": 500, "service_per_type": {"lift": 40}});
    let vehicle = |kind, fixed| json!({"type": kind, "costs": {"fixed": fixed, "per_task_hour": 3600}});
    for (fixed, chosen, cost) in [(400, 2, 200 + 400 + 60), (470, 1, 200 + 520)] {
        let answer = vroom(json!({"jobs": [job]}), [vehicle("plain", 0), vehicle("lift", fixed)]);
        assert_eq!([&answer["routes"][0]["vehicle"], &answer["summary"]["cost"]], [chosen, cost]);
    }
}
