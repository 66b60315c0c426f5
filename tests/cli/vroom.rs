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

#[test]
fn a_key_that_vroom_lacks_is_named_once_and_stops_nothing() {
    let jobs = [1, 2].map(|at| job(at, at, json!({"time_window": [0, 9], "crm": {"id": 7}})));
    let ran = solve(&problem(&jobs, &[van(1, json!({}))], json!({"distance": []}))).ends(0);
    assert_eq!(ran.stderr.matches("warning").count(), 3);
    ran.says(&[
        "\"time_window\", first at jobs[0]",
        "Is it \"time_windows\"?",
        "\"crm\"",
        "Is it \"distances\"?",
    ]);
}

#[test]
fn a_fault_names_its_place() {
    let (one, van) = (job(1, 1, json!({})), van(1, json!({})));
    let faulty =
        |jobs: &[Value], matrices| solve(&problem(jobs, std::slice::from_ref(&van), matrices)).ends(2);
    faulty(&[one.clone(), job(2, 1, json!({})), one.clone()], json!({}))
        .says(&["jobs[2]: jobs[0] has the id 1 too"]);
    faulty(&[job(1, 5, json!({}))], json!({})).says(&["matrices.car.durations:", "the index 5"]);
    faulty(std::slice::from_ref(&one), json!({"costs": [[0, 1], [1.5, 0]]}))
        .says(&["matrices.car.costs[1]:", "1.5"]);
    faulty(&[one], json!({"costs": [[0], [1, 0]]})).says(&["matrices.car.costs[0]:", "square"]);
    faulty(&[json!({"id": 4, "location": [1, 2]})], json!({})).says(&["task 4 has none"]);
}

#[test]
fn a_cost_matrix_leaves_the_distances_and_their_limit_alone() {
    let jobs = [1, 3].map(|at| job(at, at, json!({"location": [500, at]})));
    let desk = desk(&problem(
        &jobs,
        &[van(1, json!({"max_distance": 3000}))],
        json!({"distances": line(1000), "costs": line(7)}),
    ));
    desk.run(&format!("solve a.json {QUICKLY} -o plan.json")).ends(3);
    for plan in [desk.json("plan.json"), desk.plan_of("solve plan.json --now 50")] {
        assert_eq!(
            (plan["summary"]["cost"].as_f64(), &plan["summary"]["distance"]),
            (Some(14.0), &json!(2000))
        );
        assert_eq!(
            (&plan["unserved"][0]["reason"], &plan["violations"]),
            (&json!("max_distance"), &json!([]))
        );
    }
}

pub const HELSINKI: [[f64; 2]; 3] = [[24.9405, 60.1668], [24.9450, 60.1700], [24.9500, 60.1660]];

pub fn map() -> String {
    fixture("../maps/helsinki.osm.pbf")
}

fn on_map(problem: &Value) -> Ran {
    desk(problem).run(&format!("solve a.json {QUICKLY} --format vroom --map {}", map()))
}

#[test]
fn on_a_map_a_vehicle_may_begin_at_its_first_task() {
    let task = json!({"id": 1, "location": HELSINKI[1], "setup": 7000});
    let open = on_map(
        &json!({"jobs": [task], "vehicles": [{"id": 1, "end": HELSINKI[0], "profile": "driving-hgv"}]}),
    )
    .ends(0)
    .answer();
    let (driven, setup) = (of_steps(&open, "duration"), of_steps(&open, "setup"));
    assert!(driven[1] == 0 && driven[2].as_i64() > Some(30) && setup[1].as_i64() >= Some(7000), "{open}");
    assert_eq!(of_steps(&open, "location"), json!([HELSINKI[1], HELSINKI[1], HELSINKI[0]]));
}

#[test]
fn a_map_gives_only_what_the_matrices_lack() {
    let jobs = [1, 2].map(|at| job(at, at, json!({"location": HELSINKI[usize::from(at)], "skills": [at]})));
    let van = |id, profile| {
        van(id, json!({"start": HELSINKI[0], "end": HELSINKI[0], "skills": [id], "profile": profile}))
    };
    let answer = on_map(&problem(&jobs, &[van(1, "car"), van(2, "bike")], json!({"durations": line(5000)})))
        .ends(0)
        .answer();
    let [car, bike] = [0, 1].map(|route| &answer["routes"][route]);
    assert!(car["duration"] == 10_000 && (100..2000).contains(&bike["duration"].as_i64().unwrap()));
    for route in [car, bike] {
        let line = polyline::decode_polyline(route["geometry"].as_str().unwrap(), 5).unwrap();
        let (drawn, stated) =
            (geo::Length::length(&geo::Haversine, &line), route["distance"].as_f64().unwrap());
        assert!(stated > 800.0 && (drawn / stated - 1.0).abs() < 0.02, "{drawn} {stated}");
    }
    on_map(&problem(&[job(1, 1, json!({}))], &[super::vroom::van(1, json!({}))], json!({})))
        .ends(0)
        .says(&["--map is not used"]);
    let mut on_foot = problem(&jobs, &[van(1, "foot")], json!({}));
    on_foot["matrices"] = json!({"foot": {"durations": line(100)}});
    on_map(&on_foot).says(&["\"foot\", so it gives it those of a car"]);
}

#[test]
fn an_answer_has_each_of_vrooms_fields() {
    let jobs = [job(
        1,
        3,
        json!({"delivery": [4], "pickup": [3], "setup": 5, "service": 10, "priority": 2, "description": "Shop"}),
    )];
    let lunch = json!({"id": 7, "service": 50, "time_windows": [[150, 150]], "description": "Lunch"});
    let own = json!({"capacity": [9], "description": "Blue", "breaks": [lunch], "time_window": [0, 665], "costs": {"per_task_hour": 100}});
    let answer = solve(&problem(&jobs, &[van(1, own)], json!({"distances": line(1000)}))).ends(0).answer();
    let totals = json!({"cost": 601, "delivery": [4], "amount": [4], "pickup": [3], "setup": 5, "service": 60, "duration": 600,
        "waiting_time": 0, "priority": 2, "distance": 6000, "violations": []});
    let step = |own, [setup, service, arrival, duration, load]: [u32; 5]| {
        with(
            own,
            json!({"setup": setup, "service": service, "waiting_time": 0, "arrival": arrival, "duration": duration,
            "distance": 10 * duration, "load": [load], "violations": []}),
        )
    };
    let steps = [
        step(json!({"type": "start", "location_index": 0}), [0, 0, 0, 0, 4]),
        step(json!({"type": "break", "id": 7, "description": "Lunch"}), [0, 50, 150, 150, 4]),
        step(
            json!({"type": "job", "id": 1, "job": 1, "description": "Shop", "location_index": 3}),
            [5, 10, 350, 300, 3],
        ),
        step(json!({"type": "end", "location_index": 0}), [0, 0, 665, 600, 3]),
    ];
    let route = with(totals.clone(), json!({"vehicle": 1, "description": "Blue", "steps": steps}));
    let summary = with(totals, json!({"routes": 1, "unassigned": 0}));
    assert_eq!(answer, json!({"code": 0, "summary": summary, "unassigned": [], "routes": [route]}));
}

#[test]
fn what_is_not_known_is_not_stated_and_vehicles_may_share_an_id() {
    let vans = [1, 2].map(|_| van(5, json!({"max_tasks": 1})));
    let ran =
        solve(&problem(&[1, 2].map(|at| job(at, at, json!({}))), &vans, json!({"costs": line(7)}))).ends(0);
    assert!(
        ["distance", "description", "load", "delivery"].iter().all(|key| !ran.stdout.contains(key)),
        "{}",
        ran.stdout
    );
    assert_eq!(ran.stdout.matches("\"vehicle\":5,").count(), 2);
}

#[test]
fn the_answer_for_tables_numbers_each_customer_and_keeps_its_id() {
    let desk = Desk::grid("id,name,x,y,windows\nSO-8,Shop,1,0,8-9\n1,,2,1,10-11\n", "id\nvan\n");
    let answer = desk.run(&format!("solve . {QUICKLY} --format vroom")).ends(0).answer();
    assert_eq!(of_steps(&answer, "id"), json!([null, 2, 1, null]));
    assert_eq!(of_steps(&answer, "description"), json!([null, "SO-8: Shop", null, null]));
    assert_eq!(of_steps(&answer, "distance"), json!([0, 1000, 3000, 6000]));
}

#[test]
fn a_route_of_late_tasks_leaves_in_time_for_an_early_break() {
    let jobs = (1..=20)
        .map(|id| job(id, 1 + id % 4, json!({"time_windows": [[20_000, 30_000]]})))
        .collect::<Vec<_>>();
    let breaks = json!([{"id": 1, "service": 60, "time_windows": [[1000, 2000], [3000, 4000]]}]);
    let desk = desk(&problem(
        &jobs,
        &[van(1, json!({"breaks": breaks})), van(2, json!({"costs": {"fixed": 5000}}))],
        json!({}),
    ));
    let answer = desk.run(&format!("solve a.json {QUICKLY} --format vroom")).ends(0).answer();
    assert_eq!((&answer["summary"]["cost"], &answer["routes"][0]["vehicle"]), (&json!(800), &json!(1)));
}
