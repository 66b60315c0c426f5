//! `milkrun check`, and the diagnostics as a user reads them.

use serde_json::{Value, json};

use crate::harness::*;

const CUSTOMERS: &str = "id,x,y,demand,service,windows,vehicles,from,days,ready\na,10,0,4,10,,,,,\nb,20,0,4,10,08:00-08:40,,,,\nc,0,10,4,10,,,,,\n";
const VEHICLES: &str =
    "id,count,capacity,depart,max_work,max_distance,max_stops,days,trips,break\nvan,2,10,08:00,2h,,,,,\n";
const GOOD: &str = "vehicle,id\nvan-1,a\nvan-1,b\nvan-2,c\n";

fn checked(desk: Desk, routes: &str) -> Value {
    let ran = desk.with("routes.csv", routes).run("check . routes.csv --format json");
    let plan: Value = serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}", ran.stderr));
    assert_eq!(ran.status, if list(&plan["violations"]).is_empty() { 0 } else { 3 });
    plan
}

#[test]
fn good_routes_are_timed_and_costed() {
    let plan = checked(Desk::grid(CUSTOMERS, VEHICLES), GOOD);
    assert_eq!((&plan["violations"], &plan["summary"]["cost"]), (&json!([]), &json!(60.0)));
    let stop = &plan["routes"][0]["stops"][1];
    assert_eq!(
        (&stop["start"], &stop["slack"], &plan["routes"][0]["stops"][2]["window"]),
        (&json!(29_400), &json!(600), &json!([28_800, 31_200]))
    );
}

#[test]
fn each_broken_rule_is_named_with_its_size() {
    let (no_change, twice) = (("", ""), "vehicle,id\nvan-1,a\nvan-1,home\nvan-1,b\nvan-2,c\n");
    for (rule, by, customers, vehicles, routes) in [
        ("capacity", json!(1.0), no_change, (",10,08", ",7,08"), GOOD),
        ("window", json!(300.0), ("08:40", "08:25"), no_change, GOOD),
        ("window", json!(900.0), ("a,10,0,4,10,,,,,", "a,10,0,4,10,,,,,8:15"), no_change, GOOD),
        ("vehicle", json!(null), ("08:40,,", "08:40,van-2,"), no_change, GOOD),
        ("max_work", json!(600.0), no_change, ("2h", "50"), GOOD),
        ("max_distance", json!(5000.0), no_change, ("2h,,", "2h,35,"), GOOD),
        ("max_stops", json!(1.0), no_change, ("2h,,,", "2h,,1,"), GOOD),
        ("days", json!(null), ("c,0,10,4,10,,,,,", "c,0,10,4,10,,,,Tue,"), no_change, GOOD),
        ("trips", json!(1.0), ("08:40", "09:40"), no_change, twice),
        ("from", json!(null), ("a,10,0,4,10,,,,", "a,10,0,4,10,,,b,"), no_change, GOOD),
        ("missing", json!(1.0), no_change, no_change, "vehicle,id\nvan-1,a\nvan-1,b\n"),
        ("doubled", json!(1.0), no_change, no_change, &format!("{GOOD}van-2,a\n")),
        ("unknown", json!(null), no_change, no_change, &format!("{GOOD}van-2,z\n")),
        ("unknown", json!(null), no_change, no_change, &GOOD.replace("van-2", "bus")),
        ("fleet", json!(null), no_change, no_change, "route,vehicle,id\n1,van-1,a\n1,van-1,b\n2,van-1,c\n"),
        ("unreachable", json!(null), ("c,0,10", "c,,"), no_change, GOOD),
    ] {
        let plan = checked(
            Desk::grid(
                &CUSTOMERS.replacen(customers.0, customers.1, 1),
                &VEHICLES.replacen(vehicles.0, vehicles.1, 1),
            ),
            routes,
        );
        let found: Vec<(&Value, &Value)> = list(&plan["violations"])
            .iter()
            .map(|violation| (&violation["rule"], &violation["by"]))
            .collect();
        assert!(
            !found.is_empty() && found.iter().all(|&found| found == (&json!(rule), &by)),
            "{rule}: {}",
            plan["violations"]
        );
    }
}

#[test]
fn too_few_nights_and_an_impossible_break_are_named_too() {
    let plan = checked(
        Desk::from_fixture("nights").with("vehicles.csv", "id,depart,max_work,nights\nlorry,08:00,8h,1\n"),
        "vehicle,id\nlorry,far\n",
    );
    assert_eq!(
        (&plan["violations"][0]["rule"], &plan["violations"][0]["by"]),
        (&json!("nights"), &json!(1.0))
    );
    let desk = Desk::grid(
        "id,x,y,service,windows\na,10,0,5h,09:00\n",
        "id,depart,break\nvan,08:50,30min 11:00-12:00\n",
    );
    assert_eq!(checked(desk, "vehicle,id\nvan,a\n")["violations"][0]["rule"], "break");
}

#[test]
fn routes_without_vehicles_are_assigned_and_a_shortage_names_the_rivals() {
    let desk = || Desk::grid(CUSTOMERS, "id,capacity\nsmall,4\nlarge,10\n");
    assert_eq!(
        orders(&checked(desk(), "route,id\nfirst,a\nfirst,b\nsecond,c\n")),
        ["small: c", "large: a b"]
    );
    let crowded = desk().adding("customers.csv", "d,0,12,4,,,,,,\n");
    let plan = checked(crowded, "route,id\nfirst,a\nfirst,b\nsecond,c\nsecond,d\n");
    assert_eq!(
        plan["violations"][0]["message"],
        "routes first, second can be driven only by large, of which there is 1"
    );
    assert_eq!(
        (&plan["routes"][0]["drivers"][0]["rule"], &plan["routes"][0]["drivers"][1]),
        (&json!("capacity"), &json!(null))
    );
}

#[test]
fn what_milkrun_writes_it_checks_at_the_same_cost() {
    for name in ["helsinki", "trips", "nights", "week", "shipments", "breaks"] {
        let desk = Desk::from_fixture(name);
        desk.run(&format!("solve . {QUICKLY} -o plan.json -o plan.sol -o stops.csv -o stops.xlsx")).ends(0);
        for file in ["plan.json", "plan.sol", "stops.csv", "stops.xlsx"] {
            desk.run(&format!("check . {file} -o checked.json")).ends(0);
            assert_eq!(
                desk.json("checked.json")["summary"]["cost"],
                desk.json("plan.json")["summary"]["cost"],
                "{name}, {file}"
            );
        }
    }
}

#[test]
fn a_cordeau_solution_is_checked() {
    let desk = Desk::new().with("best.res", "80.00\n1 1 40.00 10 0 1 2 0\n2 1 40.00 10 0 3 1 0\n");
    desk.run(&format!("check {} best.res", fixture("benchmarks/cordeau.txt"))).ends(0).says(&["cost 80"]);
}

#[test]
fn fixes_are_the_smallest_and_in_a_planners_words() {
    let first_fix = |customers: &str, vehicles: &str| {
        Desk::grid(customers, vehicles).plan()["unserved"][0]["fixes"].clone()
    };
    assert_eq!(
        first_fix("x,y,windows\n72,0,9-10\n", "id,depart\nvan,09:00\n"),
        json!(["close the window 12 min later, at 10:12", "let van leave 12 min earlier"])
    );
    assert_eq!(
        first_fix("x,y,demand_kg\n1,0,540\n", "id,capacity_kg\nvan,500\n"),
        json!(["40 kg more on van"])
    );
    assert_eq!(
        first_fix("x,y,service\n40,0,5\n", "id,max_work\nvan,1h\n"),
        json!(["let van work 25 min longer"])
    );
    assert_eq!(
        first_fix("x,y,demand\n1,0,6\n2,0,7\n", "id,capacity\nvan,10\n"),
        json!(["3 more capacity on van", "one more van"])
    );
    assert_eq!(
        first_fix("x,y,demand\n40,0,11\n", "id,capacity,max_work\nvan,10,1h\n"),
        json!(["let van work 20 min longer, and 1 more capacity on van"])
    );
}

#[test]
fn the_overbooked_day_explains_itself() {
    Desk::from_fixture("overbooked").run(&format!("solve . {QUICKLY}")).ends(3).says(&[
        "too little",
        "even alone",
        "does not fit into this plan",
        "fix: one more",
        "fix: close the window",
        "What binds each route",
        "Tightest stops",
        "Who could drive which route",
    ]);
}
