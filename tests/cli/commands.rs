use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn the_demo_serves_everyone_and_prints_a_summary_without_a_terminal() {
    let ran = Desk::new().run(&format!("demo {QUICKLY}")).ends(0).says(&[
        "60 of 60 customers served",
        "truck",
        "bike",
    ]);
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
}

#[test]
fn init_writes_a_folder_that_plans_like_the_demo_and_overwrites_nothing() {
    let desk = Desk::new();
    desk.run("init town").ends(0);
    assert_eq!(desk.plan_of("solve town")["routes"], desk.plan_of("demo")["routes"]);
    let desk = desk.with("town/customers.csv", "mine");
    desk.run("init town").ends(2).says(&["customers.csv", "exists"]);
    assert_eq!(desk.read("town/customers.csv"), "mine");
}

#[test]
fn a_plan_exports_the_same_without_its_map_or_tables() {
    let desk = Desk::new();
    desk.run("init town").ends(0);
    desk.run(&format!("solve town {QUICKLY} -o plan.json -o first.geojson")).ends(0);
    std::fs::remove_dir_all(desk.path("town")).unwrap();
    desk.run("export plan.json -o second.geojson -o copy.json").ends(0);
    assert_eq!(desk.read("first.geojson"), desk.read("second.geojson"));
    assert_eq!(desk.read("plan.json"), desk.read("copy.json"));
}

#[test]
fn each_geojson_line_is_as_long_as_its_route_and_each_stop_has_a_point() {
    use geo::{Haversine, Length, LineString};
    let desk = Desk::new();
    desk.run(&format!("demo {QUICKLY} -o routes.geojson")).ends(0);
    let features = desk.json("routes.geojson")["features"].clone();
    let of_kind = |kind: &'static str| {
        list(&features).iter().filter(move |feature| feature["properties"]["kind"] == kind)
    };
    for route in of_kind("route") {
        let line: Vec<[f64; 2]> = serde_json::from_value(route["geometry"]["coordinates"].clone()).unwrap();
        let error =
            Haversine.length(&LineString::from(line)) - route["properties"]["distance"].as_f64().unwrap();
        assert!(error.abs() < 8.0, "{error} m");
    }
    assert_eq!((of_kind("route").count(), of_kind("customer").count()), (4, 60));
}

const TWO_WAYS: &str = "id,x,y,demand\neast,10,0,6\nwest,-10,0,6\n";

#[test]
fn each_objective_picks_its_own_plan() {
    let desk = Desk::grid(
        TWO_WAYS,
        "id,count,capacity,fixed_cost,cost_per_km\nsmall,2,6,15,1\nlarge,1,12,0,2\ncheap,2,6,0,1.5\n",
    );
    let outcome = |options: &str| {
        let summary = &desk.plan_of(&format!("solve . {options}"))["summary"];
        (summary["cost"].as_f64().unwrap(), summary["vehicles"].as_u64().unwrap())
    };
    assert_eq!(
        ["", "--objective variable", "--objective fleet", "--use-vehicles 1"].map(outcome),
        [(60.0, 2), (70.0, 2), (80.0, 1), (80.0, 1)]
    );
    desk.run("solve . --use-vehicles 3").ends(2).says(&["--use-vehicles", "from 1 to 2"]);
}

#[test]
fn the_departure_is_chosen_to_suit_the_windows() {
    let desk = Desk::grid(
        "id,x,y,service,windows\na,30,0,10,08:00-08:30; 11:00-11:15\n",
        "id,depart,max_work\nvan,07:00-12:00,80\n",
    );
    let route = &desk.plan()["routes"][0];
    assert_eq!(route["departure_ranges"], json!([[26_400, 28_800], [37_200, 38_700]]));
    assert_eq!(
        route["stops"][1],
        json!({"kind": "customer", "id": "a", "arrival": 28_800, "start": 28_800, "departure": 29_400, "load": [0], "wait": 0, "window": [28_800, 30_600], "slack": 600})
    );
}

#[test]
fn those_who_cannot_be_served_are_listed_with_a_reason_and_the_rest_are_planned() {
    let customers = "id,x,y,demand,windows,requires\nfine,1,0,9,,\nheavy,1,0,11,,\nearly,20,0,1,08:00-08:10,\nfar,100,0,1,,\ncold,1,0,1,,fridge\nlast,2,0,9,,\nlost,,,1,,\n";
    let desk = Desk::grid(customers, "id,capacity,depart,max_work\nvan,10,08:00,3h\n");
    desk.run(&format!("solve . {QUICKLY}")).ends(3).says(&["1 of 7"]);
    let reasons: Vec<Value> =
        list(&desk.plan()["unserved"]).iter().map(|unserved| unserved["reason"].clone()).collect();
    assert_eq!(reasons, ["capacity", "window", "max_work", "vehicle", "fleet", "not_located"]);
}

#[test]
fn places_off_the_map_or_with_swapped_coordinates_are_not_located() {
    let desk = Desk::from_fixture("helsinki").with(
        "customers.csv",
        "id,lat,lon,address\nin,60.17,24.945,\nswapped,24.945,60.17,\naway,61,25,\ntypo,,,Bulevardintiez 3\n",
    );
    desk.run(&format!("solve . {QUICKLY}")).ends(3).says(&[
        "1 of 4",
        "longitude swapped",
        "off the map, which runs from",
        "nearest names are Bulevardi",
    ]);
}

#[test]
fn a_matrix_written_from_a_map_stands_in_for_it() {
    let desk = Desk::from_fixture("helsinki").with("vehicles.csv", "id,count,capacity\nvan,4,120\n");
    let customers = desk.read("customers.csv").replace(",truck,", ",,").replace(",bike,", ",,");
    let (desk, map) = (desk.with("customers.csv", customers), fixture("../maps/helsinki.osm.pbf"));
    let on_roads = desk.plan();
    ["json", "csv"].into_iter().fold(desk, |desk, ending| {
        desk.run(&format!("matrix depots.csv customers.csv --map {map} -o travel.{ending}")).ends(0);
        let desk = desk
            .with("milkrun.toml", format!("matrix = 'travel.{ending}'"))
            .with("routes.json", on_roads.to_string());
        assert!(
            desk.plan_of("solve . --start-from routes.json --lock van-1,van-2,van-3")["summary"]["cost"]
                .as_f64()
                <= on_roads["summary"]["cost"].as_f64()
        );
        desk
    });
}

#[test]
fn import_reports_what_a_map_holds() {
    Desk::new()
        .run(&format!("import {} --profile truck", fixture("../maps/helsinki.osm.pbf")))
        .ends(0)
        .says(&["Extent", "Roads", "Turn bans", "Addresses", "missing nodes"]);
}

#[test]
fn a_bad_output_path_is_refused_before_solving_and_no_input_is_written_over() {
    let desk = Desk::grid(TWO_WAYS, "id\nvan\n");
    for (output, cause) in [
        ("missing/plan.json", "folder does not exist"),
        ("plan.txt", "names no format"),
        ("customers.csv --format json", "input files"),
    ] {
        desk.run(&format!("solve . --time-limit 1000s -o {output}")).ends(2).says(&[cause]);
    }
    assert_eq!(desk.read("customers.csv"), TWO_WAYS);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_plan_so_far() {
    use std::process::Command;
    let desk = Desk::new();
    let (mut child, _, _still_listening) = desk.searching("demo --time-limit 1000s -o plan.json");
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert!(matches!(child.wait().unwrap().code(), Some(0 | 3)));
    assert!(desk.json("plan.json")["summary"]["served"].as_u64() > Some(50));
}

#[test]
fn every_benchmark_format_is_recognised_and_solved_to_its_optimum() {
    for (file, cost) in [
        ("capacities.vrp", "100"),
        ("matrix.vrp", "22"),
        ("fleet.vrp", "230"),
        ("trips.vrp", "100"),
        ("solomon.txt", "60"),
        ("li-lim.txt", "60"),
        ("cordeau.txt", "80"),
        ("split.txt", "200"),
        ("sartori-buriol.txt", "28"),
    ] {
        let ran = Desk::new()
            .run(&format!("solve {} {QUICKLY} --format sol", fixture(&format!("benchmarks/{file}"))))
            .ends(0);
        assert!(ran.stdout.ends_with(&format!("Cost {cost}\n")), "{file}: {}", ran.stdout);
    }
}

#[test]
fn a_sol_file_numbers_nodes_from_zero_and_keeps_each_vehicle_on_its_line() {
    let solve = |file: &str| {
        Desk::new()
            .run(&format!("solve {} {QUICKLY} --format sol", fixture(&format!("benchmarks/{file}"))))
            .stdout
    };
    assert_eq!(solve("fleet.vrp"), "Route #1:\nRoute #2: 2\nRoute #3: 3\nCost 230\n");
    assert_eq!(solve("trips.vrp"), "Route #1: 1 0 2\nCost 100\n");
}

#[test]
fn an_unknown_section_is_refused_by_name() {
    let text = std::fs::read_to_string(fixture("benchmarks/capacities.vrp"))
        .unwrap()
        .replace("DEPOT_SECTION", "PRIZE_SECTION");
    Desk::new().with("odd.vrp", text).run("solve odd.vrp").ends(2).says(&["odd.vrp, line", "PRIZE_SECTION"]);
}
