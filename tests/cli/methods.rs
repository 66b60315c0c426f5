//! `--method`, `--bound` and `milkrun compare`.

use serde_json::{Value, json};

use crate::harness::*;

fn capacities() -> String {
    fixture("benchmarks/capacities.vrp")
}

#[test]
fn compare_runs_every_method_and_writes_text_csv_and_json() {
    let desk = Desk::new();
    desk.run(&format!("compare {} {QUICKLY} -o table.json -o table.csv", capacities())).ends(0).says(&[
        "Method",
        "Gap",
        "lin-kernighan",
        "optimal",
    ]);
    let table = desk.json("table.json");
    assert_eq!((list(&table).len(), desk.read("table.csv").lines().count()), (17, 18));
    assert!(
        list(&table).iter().all(|row| row["gap"].as_f64() >= Some(0.0) && row["unserved"] == 0),
        "{table}"
    );
    assert_eq!(
        list(&table).iter().filter(|row| row["proven_optimal"] == true && row["cost"] == 100.0).count(),
        5
    );
}

#[test]
fn a_method_that_cannot_take_a_feature_names_it_and_one_that_can() {
    Desk::from_fixture("trips")
        .run("solve . --method sweep")
        .ends(2)
        .says(&["sweep cannot take several trips", "--method search"]);
    let week = Desk::from_fixture("week");
    week.run("solve . --method hayes").ends(2).says(&["visit days", "or savings"]);
    week.run(&format!("solve . --bound {QUICKLY}")).ends(0).says(&[
        "above optimal",
        "a weak bound",
        "visit days",
    ]);
    week.run(&format!("compare . {QUICKLY} --methods savings,dp")).ends(0).says(&["cannot take visit days"]);
}

#[test]
fn the_savings_methods_take_repeat_visits_and_several_depots() {
    assert_eq!(Desk::from_fixture("week").plan_of("solve . --method savings-pi")["summary"]["unserved"], 0);
    let plan = Desk::new().plan_of(&format!("solve {} --method savings", fixture("benchmarks/fleet.vrp")));
    assert_eq!(plan["summary"]["cost"], 230.0);
}

#[test]
fn the_tour_methods_follow_each_case_of_lambda() {
    let desk = Desk::grid(
        "id,x,y,demand\na,10,0,6\nb,10,1,6\nc,-10,0,4\nd,-10,1,4\n",
        "id,count,capacity,fixed_cost,cost_per_km\nvan,4,10,30,1\n",
    );
    // Emptying a route here moves three links at once, which is one more than two-opt can.
    for (method, fewest) in [("two-opt", 3), ("three-opt", 2), ("lin-kernighan", 2)] {
        let routes = |options: &str| {
            desk.plan_of(&format!("solve . --method {method} {options}"))["summary"]["vehicles"].clone()
        };
        assert_eq!(
            ["--use-vehicles 4", "--objective fleet", "--objective variable", "--objective cost"].map(routes),
            [4, fewest, 3, fewest].map(Value::from),
            "{method}"
        );
    }
}

#[test]
fn a_bound_says_optimal_and_the_tree_counts_its_cuts() {
    let summary = &Desk::new().plan_of(&format!("solve {} --bound", capacities()))["summary"];
    assert_eq!((&summary["lower_bound"], &summary["proven_optimal"]), (&json!(100.0), &json!(true)));
    Desk::new()
        .run(&format!("solve {} --method tree", capacities()))
        .ends(0)
        .says(&["optimal", "by (i)", "by (ii)", "by (iii)", "by (iv)"]);
}

#[test]
fn a_day_that_has_begun_has_a_bound_and_keeps_its_plan() {
    let desk = Desk::grid(
        "id,x,y,demand\na,10,0,1\nb,20,0,1\nc,0,30,2\n",
        "id,capacity,trips,depart\nvan,2,2,08:00\n",
    );
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    let [plain, bounded] =
        ["", "--bound"].map(|option| desk.plan_of(&format!("solve plan.json --now 8:15 {option}")));
    assert_eq!((&plain["routes"], plain["summary"]["cost"].as_f64()), (&bounded["routes"], Some(100.0)));
    assert!(
        (50.0..=100.0).contains(&bounded["summary"]["lower_bound"].as_f64().unwrap()),
        "{}",
        bounded["summary"]
    );
}

#[test]
fn a_bound_names_only_the_rules_that_were_stated() {
    let desk = Desk::grid("id,x,y,demand\na,10,0,5\nb,0,10,5\n", "id,capacity,trips\nvan,5,4\n");
    let ran = desk
        .run(&format!("solve . --bound {QUICKLY}"))
        .ends(0)
        .says(&["at most 0.0% above optimal", "aside several trips"]);
    assert!(!ran.stdout.contains("windows") && !ran.stdout.contains("pickups"), "{}", ran.stdout);
}
