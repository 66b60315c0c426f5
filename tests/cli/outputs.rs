//! What the exports hold, and which files they may replace.

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn a_read_only_file_is_refused_before_planning_and_kept() {
    let desk = Desk::grid("x,y\n1,0\n", "id\nvan\n").with("van.csv", "signed off");
    let mut permissions = desk.path("van.csv").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("van.csv"), permissions).unwrap();
    for command in
        ["solve . -o van.csv", "solve . -o {vehicle}.csv", "compare . --methods savings -o van.csv"]
    {
        desk.run(&format!("{command} {QUICKLY}")).ends(2).says(&["van.csv", "read-only"]);
        assert_eq!(desk.read("van.csv"), "signed off");
    }
}

fn export(customers: &str, depot: &str, format: &str) -> Ran {
    let desk = Desk::new().with("a.csv", customers);
    desk.run(&format!("solve a.csv --depot {depot} {QUICKLY} --format {format}")).ends(0)
}

fn feature(ran: &Ran, kind: &str) -> Value {
    let all: Value = serde_json::from_str(&ran.stdout).unwrap();
    list(&all["features"]).iter().find(|feature| feature["properties"]["kind"] == kind).unwrap().clone()
}

#[test]
fn no_column_is_lost_to_one_that_is_renamed() {
    let table = "lat,lon,stroke,sequence,customer_sequence,customer sequence\n0.01,10,a,b,c,d\n";
    let stop = &feature(&export(table, "0,10", "geojson"), "customer")["properties"];
    assert_eq!([&stop["customer_customer_sequence"], &stop["customer_sequence"]], [&json!("b"), &json!("c")]);
    let stops = export(table, "0,10", "csv").stdout;
    assert!(
        stops.contains("stroke,customer customer sequence ,customer_sequence,customer sequence,"),
        "{stops}"
    );
}

#[test]
fn a_line_is_cut_at_the_antimeridian_and_a_break_stays_on_it() {
    let desk = Desk::new()
        .with("customers.csv", "lat,lon\n-16,-179\n")
        .with("depots.csv", "lat,lon\n-18,179\n")
        .with("vehicles.csv", "id,break\nvan,30min every 4h\n");
    let ran = desk.run(&format!("solve . {QUICKLY} --format geojson")).ends(0);
    let parts = json!([
        [[179.0, -18.0], [180.0, -17.0]],
        [[-180.0, -17.0], [-179.0, -16.0], [-180.0, -17.0]],
        [[180.0, -17.0], [179.0, -18.0]]
    ]);
    assert_eq!(feature(&ran, "route")["geometry"], json!({"type": "MultiLineString", "coordinates": parts}));
    assert!(feature(&ran, "break")["geometry"]["coordinates"][0].as_f64().unwrap().abs() >= 179.0);
}

#[test]
fn geojson_of_a_plane_says_that_it_holds_no_degrees() {
    let flat = export("x,y\n20,140\n", "0,100", "geojson");
    assert!(
        flat.stderr.contains("warning: GeoJSON is read as longitude") && flat.stdout.contains("\"warning\":")
    );
    let round = export("lat,lon\n0.01,10\n", "0,10", "geojson");
    assert!(!round.stderr.contains("GeoJSON") && !round.stdout.contains("warning"));
}

#[test]
fn a_note_keeps_its_lines() {
    let table = "lat,lon,notes\n0.01,10,\"Gate <4>\n12 crates\u{1b} back\"\n";
    export(table, "0,10", "csv").says(&["\"Gate <4>\n12 crates  back\""]);
    export(table, "0,10", "html").says(&["Gate &lt;4&gt;<br>12 crates  back"]);
    export(table, "0,10", "gpx").says(&["Gate &lt;4&gt;\n12 crates  back"]);
}

#[test]
fn only_a_csv_that_is_named_for_excel_has_a_byte_order_mark() {
    let desk = Desk::grid("id,x,y\nCafé,1,0\n", "id\nvan\n");
    desk.run(&format!("solve . {QUICKLY} -o a.csv")).ends(0).says(&[".excel.csv"]);
    let ran = desk.run(&format!("solve . {QUICKLY} -o a.Excel.csv -o {{vehicle}}.excel.csv")).ends(0);
    assert!(!ran.stderr.contains("garble") && desk.read("a.csv").starts_with("route,"));
    assert_eq!(desk.read("a.Excel.csv"), format!("\u{feff}{}", desk.read("a.csv")));
    assert!(desk.read("van.excel.csv").starts_with('\u{feff}'));
    desk.run("check . a.Excel.csv -o van.excel.csv").ends(0);
}

#[test]
fn a_plan_can_be_piped_to_export() {
    let desk = Desk::grid("id,x,y\nshop,1,0\n", "id\nvan\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk.pipe("plan.json", "export - --format csv").ends(0).says(&["shop"]);
    desk.pipe("plan.json", "check . -").ends(2).says(&["cannot come from the standard input"]);
}
