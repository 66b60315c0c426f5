//! Routes that come with a VROOM problem, or with its answer.

use serde_json::{Value, json};

use crate::harness::*;
use crate::vroom::*;

/// Such as `job 1, break 7`.
fn steps(words: &str) -> Value {
    let step = |(kind, id): (&str, &str)| json!({"type": kind, "id": id.parse::<u8>().unwrap()});
    words.split(", ").filter_map(|step| step.split_once(' ')).map(step).collect()
}

#[test]
fn the_search_begins_from_the_steps() {
    let jobs = [1, 2, 3, 4].map(|at| job(at, at, json!({})));
    // Both ways round cost the same.
    for (given, ids) in
        [("job 1, job 2, job 3, job 4", [1, 2, 3, 4]), ("job 4, job 3, job 2, job 1", [4, 3, 2, 1])]
    {
        let desk = desk(&problem(&jobs, &[van(1, json!({"steps": steps(given)}))], json!({})));
        assert_eq!(
            list(&of_steps(&desk.run("solve a.json --iterations 0 --format vroom").answer(), "id"))[1..5],
            ids
        );
    }
    let desk = desk(&problem(&jobs, &[van(1, json!({"steps": steps("job 3, job 1, job 4")}))], json!({})));
    assert_eq!(desk.plan_of("solve a.json")["summary"]["cost"].as_f64(), Some(800.0));
}

#[test]
fn steps_that_make_no_sound_route_are_refused() {
    for (given, words) in [
        ("job 1, job 2", "has 2 stops, and may have 1"),
        ("pickup 1", "half of a shipment"),
        ("job 9", "steps[0]: there is no job with the id 9"),
        ("break 1, job 1", "no break with the id 1"),
        ("job 1, job 1", "listed before"),
        ("job 1, start 0", "out of place"),
        ("lunch 1", "no kind of step"),
    ] {
        let vans = [van(1, json!({"steps": steps(given), "max_tasks": 1}))];
        let mut question = problem(&[1, 2].map(|at| job(at, at, json!({}))), &vans, json!({}));
        question["shipments"] = json!([{"pickup": job(1, 1, json!({})), "delivery": job(1, 2, json!({}))}]);
        desk(&question).run(&format!("solve a.json {QUICKLY}")).ends(2).says(&[words]);
    }
}

#[test]
fn fixed_steps_are_timed_to_miss_the_least_and_each_violation_is_at_its_step() {
    let midnight = 1_800_057_600u32;
    let window = |open: u32, close: u32| json!([midnight + open, midnight + close]);
    let jobs = [
        job(1, 2, json!({"time_windows": [window(0, 100)], "delivery": [3]})),
        job(2, 4, json!({"time_windows": [window(0, 300)], "skills": [1], "delivery": [1]})),
        job(3, 1, json!({})),
    ];
    let mut given = steps("start 0, job 1, break 8, job 2, pickup 1");
    given[0]["service_after"] = json!(midnight - 60);
    let breaks = json!([{"id": 7, "service": 9}, {"id": 8, "service": 20, "max_load": [0], "time_windows": [window(200, 900)]}]);
    let own = json!({"steps": given, "breaks": breaks, "capacity": [3], "time_window": window(0, 700), "max_tasks": 2, "max_travel_time": 750});
    let mut question = problem(&jobs, &[van(1, own)], json!({}));
    question["shipments"] = json!([{"pickup": job(1, 3, json!({})), "delivery": job(1, 2, json!({}))}]);
    let desk = desk(&question);
    let answer = desk.run("check a.json --format vroom").ends(3).answer();
    assert_eq!(
        of_steps(&answer, "arrival"),
        json!([0, 200, 260, 420, 520, 820].map(|time| midnight - 60 + time))
    );
    let (by, cause) =
        (|cause, time: u32| json!({"cause": cause, "duration": time}), |cause| json!({"cause": cause}));
    let at_steps = json!([
        [by("lead_time", 60), cause("load")],
        [by("delay", 40)],
        [cause("max_load")],
        [by("delay", 60), cause("skills")],
        [cause("max_tasks"), cause("precedence")],
        [by("delay", 60), cause("max_travel_time")]
    ]);
    assert_eq!(of_steps(&answer, "violations"), at_steps);
    let all = list(&answer["summary"]["violations"]);
    assert!(
        all.len() == 9 && all.contains(&by("delay", 160)) && all.contains(&cause("missing_break")),
        "{all:?}"
    );
    desk.run("check a.json -o plan.json").ends(3);
    assert_eq!(desk.run("export plan.json --format vroom").answer(), answer);

    question["vehicles"][0]["steps"][1]["service_at"] = json!(midnight);
    crate::vroom::desk(&question).run("check a.json").ends(2).says(&["vehicle 1: no times can keep"]);
}

#[test]
fn an_answer_can_be_checked() {
    let tables = Desk::grid("id,x,y,demand\na,1,0,2\n1,2,0,2\nb,3,0,9\n", "id,capacity,trips\nvan,3,2\n");
    for (desk, problem) in [(tables, ".".to_owned()), (Desk::new(), fixture("vroom.json"))] {
        desk.run(&format!("solve {problem} {QUICKLY} --format vroom -o answer.json")).ends(3);
        assert_eq!(
            desk.run(&format!("check {problem} answer.json --format vroom")).answer(),
            desk.json("answer.json")
        );
    }
}

#[test]
fn a_pickup_is_loaded_whatever_becomes_of_its_delivery() {
    for (given, loads, is_overloaded) in
        [("pickup 1", [0, 9, 9].as_slice(), true), ("delivery 1, pickup 1", &[0, -9, 0, 0], false)]
    {
        let mut question =
            problem(&[], &[van(1, json!({"steps": steps(given), "capacity": [5]}))], json!({}));
        question["shipments"] =
            json!([{"amount": [9], "pickup": job(1, 1, json!({})), "delivery": job(1, 2, json!({}))}]);
        let answer = desk(&question).pipe("a.json", "vroom -c").ends(0).answer();
        assert_eq!(of_steps(&answer, "load"), loads.iter().map(|load| json!([load])).collect::<Value>());
        assert_eq!(answer["summary"]["pickup"], json!([9]));
        assert_eq!(list(&answer["summary"]["violations"]).contains(&json!({"cause": "load"})), is_overloaded);
    }
}
