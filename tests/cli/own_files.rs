//! What a planner keeps from day to day: never written over, and looked in first.

use serde_json::json;

use crate::harness::*;

const ZONE: &str =
    r#"{"type":"Polygon","coordinates":[[[24.9,60.1],[24.91,60.1],[24.91,60.11],[24.9,60.1]]]}"#;

#[test]
fn no_command_writes_over_a_file_of_the_problem_or_turns_a_plan_into_something_else() {
    let desk = Desk::from_fixture("helsinki")
        .with("customers.csv", "Anschrift\nBulevardi 7\n")
        .with("zone.json", ZONE);
    let desk = desk.adding("milkrun.toml", "[[zones]]\nfile = 'zone.json'\nspeed_factor = 0.5\n");
    let desk = desk.with("known-places.csv", "address,lat,lon\n").with("monday.csv", "Wer;Wohin\nA;Kirche\n");
    let desk = desk
        .with("jobs.json", r#"{"vehicles": [], "jobs": []}"#)
        .with("points.csv", "address\nBulevardi 7\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json -o other.json")).ends(0);
    let matrix = format!("matrix points.csv --map {}", fixture("../maps/helsinki.osm.pbf"));
    for command in [
        &matrix,
        "export plan.json",
        "compare plan.json --methods search --iterations 9",
        "solve plan.json --iterations 9",
    ] {
        for file in [
            "customers.csv",
            "vehicles.csv",
            "depots.csv",
            "milkrun.toml",
            "zone.json",
            "known-places.csv",
            "monday.csv",
            "jobs.json",
            "other.json",
        ] {
            let before = desk.read(file);
            desk.run(&format!("{command} --format csv -o {file}")).ends(2).says(&["Choose another name"]);
            assert_eq!(desk.read(file), before);
        }
    }
    desk.run("export plan.json -o customers.geojson").ends(2).says(&["belongs to the problem"]);
    for _ in 0..2 {
        desk.run("export plan.json -o other.json -o stops.csv -o stops.xlsx -o routes.geojson").ends(0);
        desk.run(&format!("{matrix} -o legs.csv")).ends(0);
        desk.run("compare plan.json --methods search --iterations 9 -o methods.csv").ends(0);
    }
}

#[test]
fn a_known_place_beats_the_map_however_its_address_is_spelt_and_needs_no_map() {
    let known =
        "address,lat,lon\nBulevardi 7,60.1,24.9\nBulevardi 7,60.17,24.95\n12 Hill Farm Road,60.171,24.951\n";
    let table = "address,town\n\"Corner Cafe, 7 BULEVARDI, Helsinki\",\n\"Flat 2, 12 Hill Farm Rd (side gate)\",Helsinki\n";
    let desk = Desk::from_fixture("helsinki").with("customers.csv", table).with("vehicles.csv", "id\nvan\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(3);
    let desk = desk.with("known-places.csv", known);
    for command in ["solve .", "solve plan.json", "solve customers.csv --depot 60.17,24.94"] {
        let plan = desk.plan_of(command);
        let points: Vec<_> =
            each(&plan, "place").iter().map(|place| place["point"]["lat_lon"].clone()).collect();
        assert_eq!(
            (points, warnings(&plan)),
            (vec![json!([60.17, 24.95]), json!([60.171, 24.951])], String::new())
        );
    }
    desk.adding("known-places.csv", "Annankatu 12,,\nAnnankatu 14,north,24.9\n")
        .run("solve .")
        .ends(2)
        .says(&["known-places.csv, row 5", "row 6, column lat"]);
}
