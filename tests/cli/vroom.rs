//! VROOM's problems and answers. The places lie on a line, 100 s and 1 km apart.

use serde_json::{Value, json};

use crate::harness::*;

pub fn line(step: u32) -> Value {
    (0..5u32).map(|from| (0..5).map(|to| step * from.abs_diff(to)).collect::<Value>()).collect()
}

fn with(mut object: Value, more: Value) -> Value {
    more.as_object().unwrap().iter().for_each(|(key, value)| object[key] = value.clone());
    object
}

pub fn van(id: u8, more: Value) -> Value {
    with(json!({"id": id, "start_index": 0, "end_index": 0}), more)
}

pub fn job(id: u8, at: u8, more: Value) -> Value {
    with(json!({"id": id, "location_index": at}), more)
}

pub fn problem(jobs: &[Value], vans: &[Value], matrices: Value) -> Value {
    json!({"jobs": jobs, "vehicles": vans, "matrices": {"car": with(json!({"durations": line(100)}), matrices)}})
}

pub fn desk(problem: &Value) -> Desk {
    Desk::new().with("a.json", problem.to_string())
}

fn solve(problem: &Value) -> Ran {
    desk(problem).run(&format!("solve a.json {QUICKLY} --format vroom"))
}

impl Ran {
    #[track_caller]
    pub fn answer(&self) -> Value {
        serde_json::from_str(&self.stdout).expect(&self.stderr)
    }
}

/// One field of each step.
pub fn of_steps(answer: &Value, key: &str) -> Value {
    list(&answer["routes"])
        .iter()
        .flat_map(|route| list(&route["steps"]))
        .map(|step| step[key].clone())
        .collect()
}

#[test]
fn a_description_does_not_make_a_problem_a_plan() {
    for text in ["milkrun-plan", r#""format": "milkrun-plan""#] {
        let desk =
            desk(&problem(&[job(1, 1, json!({"description": text}))], &[van(1, json!({}))], json!({})));
        std::fs::copy(desk.path("a.json"), desk.path("b.json")).unwrap();
        desk.run(&format!("solve a.json {QUICKLY}")).ends(0);
        desk.run(&format!("solve a.json {QUICKLY} -o b.json")).ends(2).says(&["holds a problem"]);
    }
}

#[test]
fn an_epoch_time_is_listed_as_itself_and_shown_with_its_own_day() {
    let noon = 1_800_014_400;
    let jobs = [job(1, 1, json!({"time_windows": [[noon, noon]]}))];
    let on_shift =
        desk(&problem(&jobs, &[van(1, json!({"time_window": [noon - 600, noon + 600]}))], json!({})));
    on_shift.run(&format!("solve a.json {QUICKLY} --format csv")).says(&[",1800014400,"]);
    desk(&problem(&jobs, &[van(1, json!({}))], json!({})))
        .run(&format!("solve a.json {QUICKLY}"))
        .says(&["11:58+20833"]);
}

#[test]
fn the_largest_prices_and_amounts_are_taken() {
    let jobs = [1, 2, 3, 4].map(|at| job(at, at, json!({"service": 36, "delivery": [1_000_000_000]})));
    let costs = json!({"fixed": 1_000_000_000, "per_hour": 9_000_000, "per_task_hour": 10_000_000, "per_km": 10_000_000});
    let vans =
        [1, 2].map(|id| van(id, json!({"costs": costs, "capacity": [u32::MAX], "time_window": [0, 2000]})));
    let answer = solve(&problem(&jobs, &vans, json!({"distances": line(1000)}))).ends(0).answer();
    assert_eq!(answer["summary"]["cost"], 1_000_000_000 + 2_000_000 + 400_000 + 80_000_000);
    let mut far = line(1000);
    far[2][3] = json!(200_000_000);
    solve(&problem(&jobs, &vans, json!({"distances": far}))).ends(2).says(&["larger unit of money"]);
}

#[test]
fn a_speed_factor_makes_no_leg_shorter_than_vroom_has_it() {
    // VROOM takes 0.77 s for each second, so 78.54 s there and 77.77 s back.
    let question = |due: u32| {
        let (jobs, van) =
            ([job(1, 1, json!({}))], van(1, json!({"speed_factor": 1.3, "time_window": [0, due]})));
        problem(&jobs, &[van], json!({"durations": [[0, 102], [101, 0]]}))
    };
    solve(&question(156)).ends(3);
    assert_eq!(of_steps(&solve(&question(157)).ends(0).answer(), "arrival"), json!([0, 79, 157]));
}
