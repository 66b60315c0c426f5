//! Columns under the planner's own titles: read right, or never passed over in silence.

use serde_json::{Value, json};

use crate::harness::*;

const VANS: &str = "id,count,capacity\nvan,3,1000\n";

fn on_earth(customers: &str) -> Desk {
    Desk::new().with("customers.csv", customers).with("depots.csv", "id,lat,lon\nyard,50.75,6.05\n")
}

#[test]
fn each_run_says_what_became_of_each_column_and_a_clean_table_draws_no_warning() {
    let table = "Kunde,x,y,Menge,Phone,Floor,Invoice,Ordered,Amount\nA,6.5,50.25,4,555,2,1030,2027-03-01,$3\nB,2,3,4,556,11,1145,2027-03-02,$4\n";
    let ran = Desk::grid(table, VANS).run("solve .").ends(0);
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    ran.says(&["read \"Kunde\" as name, x, y, \"Menge\" as demand; only carried: Phone, Floor, Invoice, Ordered, Amount"]);
}

#[test]
fn declared_columns_beat_every_name_and_guess() {
    let desk = Desk::grid("x,y,demand,Rolls,Loaves,Crates\n1,1,9,2,3,4\n", "id,Zul\nvan,8\n");
    let desk = desk.adding("milkrun.toml", "[columns]\ndemand = ['Rolls', 'Loaves']\ncapacity = 'Zul'\n");
    assert_eq!(loads(&desk.plan(), "demand"), [[5.0]]);
    assert_eq!(desk.plan()["problem"]["vehicles"][0]["capacity"], json!([8.0]));
    assert_eq!(loads(&desk.plan_of("solve . --column demand=crates"), "demand"), [[4.0]]);
    desk.run("solve . --column demand=Crats").ends(2).says(&["no column \"Crats\"", "Write \"Crates\""]);
    desk.run("solve . --column demnd=Crates").ends(2).says(&["Write demand"]);
    desk.run("solve . --column service=Rolls,Loaves").ends(2).says(&["Give it one"]);
    desk.run("solve . --column Crates").ends(2).says(&["--column demand=Menge"]);
}

#[test]
fn each_capacity_takes_the_column_in_its_own_measure() {
    let desk = Desk::grid(
        "x,y,Qty,Weight,Pallets\n1,1,7,500 g,2\n2,1,7,3 kg,1\n",
        "id,capacity_kg,capacity_pallets\nvan,100,9\n",
    );
    assert_eq!(loads(&desk.plan(), "demand"), [[0.5, 2.0], [3.0, 1.0]]);
    assert_eq!(loads(&Desk::grid("x;y;Gewicht\n0,5;1;1.200\n", "id\nvan\n").plan(), "demand"), [[1200.0]]);
    let in_pounds = Desk::grid("x,y,Crates,Lbs\n1,1,3,100\n", "Fahrzeug,Nutzlast\nvan,1 t\n");
    assert_eq!(loads(&in_pounds.plan(), "demand"), [[0.045359]]);
    Desk::grid("x,y,demand\n1,1,3 boxes\n1,2,3 boxes\n1,3,1 pallet\n", VANS)
        .run("solve .")
        .ends(2)
        .says(&["row 4", "is in boxes"]);
}

#[test]
fn windows_on_several_dates_make_a_period_and_a_warning() {
    let plan = Desk::grid(
        "x,y,Start,End\n1,0,01/03/2027 09:00,01/03/2027 10:00\n2,0,02/03/2027 09:00,02/03/2027 10:00\n",
        "id\nvan\n",
    )
    .plan();
    assert_eq!(hours(&plan), [[(9.0, 10.0)], [(33.0, 34.0)]]);
    assert!(warnings(&plan).contains("2 days from 2027-03-01"));
}

#[test]
fn a_saved_plan_follows_its_customers_when_their_ids_come_to_be_read() {
    let desk = Desk::grid("Auftrag,x,y\nA-71,1,0\nA-72,2,0\n", "id\nvan\n");
    desk.run("solve . --column carry=Auftrag -o plan.json").ends(0);
    let plan = desk.plan_of("solve . --start-from plan.json --lock van");
    assert_eq!((&visit(&plan, "A-71")["kind"], &plan["summary"]["served"]), (&json!("customer"), &json!(2)));
}

#[test]
fn a_point_that_may_group_thousands_is_not_read_in_silence() {
    let plan = Desk::grid("x;y;Gewicht\n1;1;1.250\n", "id\nvan\n").plan();
    assert_eq!(loads(&plan, "demand"), [[1250.0]]);
    assert!(warnings(&plan).contains("groups thousands"));
}

#[test]
fn no_guess_overrides_what_the_names_in_the_manual_say() {
    let table = "id,Order,Item,Type,x,y,demand_kg,Crates,from\na,A-1,Rye,pickup,1,0,3,9,\nb,A-1,Cake,delivery,1,0,4,9,a\n";
    let plan = Desk::grid(table, "id,capacity,Pallets\nvan,10,2\n").plan();
    assert_eq!(
        (each(&plan, "id"), loads(&plan, "demand")),
        (vec![json!("a"), json!("b")], vec![vec![3.0], vec![4.0]])
    );
    let plan = Desk::grid("x,y,demand\n1,0,3\n", "id,Nutzlast (kg),Paletten\nvan,10,2\n").plan();
    assert_eq!(plan["problem"]["vehicles"][0]["capacity"], json!([10.0]));
}
