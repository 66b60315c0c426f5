//! milkrun in VROOM's place.

use serde_json::{Value, json};

use crate::harness::*;
use crate::vroom::*;

fn in_town() -> Value {
    let jobs = [json!({"id": 1, "location": HELSINKI[1]}), json!({"id": 2, "location": [10, 50]})];
    json!({"jobs": jobs, "vehicles": [{"id": 1, "start": HELSINKI[0]}], "options": {"g": true}})
}

#[cfg(unix)]
#[test]
fn a_link_named_vroom_takes_vrooms_options_and_ends_as_it_does() {
    let desk = desk(&in_town());
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_milkrun"), desk.path("vroom")).unwrap();
    let vroom = |words: &str| {
        let mut command = std::process::Command::new(desk.path("vroom"));
        command
            .args(words.split(' '))
            .current_dir(desk.path(""))
            .env("MILKRUN_MAP", map())
            .env("MILKRUN_CACHE", cache());
        Ran::of(&mut command)
    };
    let flags = "-r osrm -a car:localhost -p car:5000 -a bike:localhost -p bike:5001 -t 2 -x 2 -l 0.5";
    let answer = vroom(&format!("{flags} -i a.json")).ends(0).says(&["task 2 is unassigned"]).answer();
    assert!(answer["summary"]["unassigned"] == 1 && answer["summary"]["computing_times"]["solving"].is_u64());
    assert!(answer["routes"][0].get("geometry").is_none());
    assert_eq!(vroom(&format!("{flags} -g -o b.json {}", in_town())).ends(0).stdout, "");
    assert!(desk.json("b.json")["routes"][0]["geometry"].is_string());
    vroom("-v").ends(0).says(&[env!("CARGO_PKG_VERSION")]);
}

#[test]
fn plan_mode_changes_no_route() {
    let steps = json!([{"type": "job", "id": 2}, {"type": "job", "id": 1}]);
    let desk = desk(&problem(
        &[1, 2, 3].map(|at| job(at, at, json!({}))),
        &[van(1, json!({"steps": steps, "max_tasks": 1}))],
        json!({}),
    ));
    let answer = desk.pipe("a.json", "vroom -c --map nowhere.pbf").ends(0).answer();
    assert_eq!(
        (of_steps(&answer, "id"), &answer["unassigned"][0]["id"]),
        (json!([null, 2, 1, null]), &json!(3))
    );
    assert_eq!(answer["summary"]["violations"], json!([{"cause": "max_tasks"}]));
}

#[test]
fn every_failure_is_answered_with_vrooms_code() {
    let desk = desk(&in_town()).with("bad.json", "{\"vehicles\": 1").with("notes.txt", "mine");
    for (words, status, code) in [
        ("vroom -i bad.json", 2, 2),
        ("vroom -i none.json", 2, 2),
        ("vroom -t many", 2, 2),
        ("vroom -i a.json", 3, 3),
        ("vroom -i a.json --map none.pbf", 3, 3),
        ("vroom -i bad.json -o notes.txt", 2, 2),
        ("solve bad.json --format vroom", 2, 2),
        ("solve a.json --format vroom", 2, 3),
        ("solve a.json --format vroom --seed x", 2, 2),
        ("check bad.json --format vroom -o bad.json", 2, 2),
    ] {
        let answer = desk.run(words).ends(status).answer();
        assert!(answer["code"] == code && answer["error"].as_str().unwrap().len() > 20, "{words}: {answer}");
    }
    assert_eq!(desk.read("notes.txt"), "mine");
    desk.run("vroom a.json").ends(2).says(&["its file with -i"]);
    let desk = desk.with("fenced.json", "```\n{}\n```");
    desk.run("vroom -i fenced.json").ends(2).says(&["not sound JSON"]);
    let desk = desk.with("answer.json", "{\"code\": 0}");
    desk.run("vroom -i bad.json -o answer.json").ends(2);
    assert_eq!(desk.json("answer.json")["code"], 2);
}

#[test]
fn a_step_or_a_start_that_is_off_the_map_is_a_routing_error_that_names_it() {
    let mut question = in_town();
    question["vehicles"][0]["steps"] = json!([{"type": "job", "id": 2}, {"type": "job", "id": 1}]);
    desk(&question).pipe("a.json", &format!("vroom -c --map {}", map())).ends(3).says(&["task 2: "]);
    question["vehicles"][0]["end"] = json!([10, 50]);
    desk(&question).pipe("a.json", &format!("vroom --map {}", map())).ends(3).says(&["vehicle 1, end: "]);
}

#[test]
fn an_empty_variable_names_no_map() {
    let desk = desk(&problem(&[job(1, 1, json!({}))], &[van(1, json!({}))], json!({})));
    assert_eq!(
        Ran::of(desk.command("vroom -x 0 -i a.json").env("MILKRUN_MAP", "")).ends(0).answer()["code"],
        0
    );
}
