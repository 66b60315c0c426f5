//! Columns under the planner's own titles: read right, or never passed over in silence.

use std::fs;

use serde_json::{Value, json};

use crate::harness::*;

const VANS: &str = "id,count,capacity\nvan,3,1000\n";

fn on_earth(customers: &str) -> Desk {
    Desk::new().with("customers.csv", customers).with("depots.csv", "id,lat,lon\nyard,50.75,6.05\n")
}

#[test]
fn tables_of_many_trades_and_languages_are_read_as_their_owners_meant() {
    // The tables and their answers are model-written, by a writer that had not seen the reader.
    let folder = fixture("../tests/cli/spreadsheets");
    let expected: Value =
        serde_json::from_slice(&fs::read(format!("{folder}/expected.json")).unwrap()).unwrap();
    let figures = |value: &Value| -> Vec<i64> {
        let text = value.to_string();
        text.split(['[', ']', ','])
            .filter_map(|figure| figure.parse::<f64>().ok())
            .map(|figure| (figure * 5000.0).round() as i64)
            .collect()
    };
    let is_near = |a: &Value, b: &Value| {
        figures(a).len() == figures(b).len()
            && figures(a).iter().zip(figures(b)).all(|(a, b)| (a - b).abs() <= 1)
    };
    for (name, meant) in expected.as_object().unwrap() {
        let desk = on_earth("").with("customers.csv", fs::read(format!("{folder}/{name}")).unwrap());
        let desk = desk.with("depots.csv", "id,lat,lon\nyard,60.17,24.94\n");
        let options = meant["options"].as_str().unwrap_or_default();
        let plan = desk
            .with("vehicles.csv", VANS)
            .plan_of(&format!("solve . --map {} {options}", fixture("../maps/helsinki.osm.pbf")));
        let first = |field| each(&plan, field).iter().map(|loads| loads[0].clone()).collect::<Value>();
        let minutes: Value =
            each(&plan, "service").iter().map(|time| time.as_f64().unwrap_or(0.0) / 60.0).collect();
        assert!(list(&meant["loads"]).iter().any(|loads| is_near(loads, &first("demand"))), "{name}");
        assert!(
            is_near(&meant["pickups"], &first("pickup")) && is_near(&meant["minutes"], &minutes),
            "{name}"
        );
        assert!(is_near(&meant["windows"], &json!(hours(&plan))), "{name}");
        for (at, place) in each(&plan, "place").iter().enumerate() {
            let address = format!("{} {}", place["address"]["street"], place["address"]["number"]);
            match meant["houses"][at].as_u64() {
                Some(house) => assert!(
                    address.contains("Mill R") && address.contains(&house.to_string()),
                    "{name}: {address}"
                ),
                None => assert!(is_near(&meant["places"][at], &place["point"]["lat_lon"]), "{name}: {place}"),
            }
        }
    }
}

#[test]
fn each_run_says_what_became_of_each_column_and_a_clean_table_draws_no_warning() {
    let table = "Kunde,x,y,Menge,Phone,Floor,Invoice,Ordered,Amount\nA,6.5,50.25,4,555,2,1030,2027-03-01,$3\nB,2,3,4,556,11,1145,2027-03-02,$4\n";
    let ran = Desk::grid(table, VANS).run("solve .").ends(0);
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    ran.says(&["read \"Kunde\" as name, x, y, \"Menge\" as demand; only carried: Phone, Floor, Invoice, Ordered, Amount"]);
}

#[test]
fn the_cells_decide_what_a_title_leaves_open() {
    let read = |title: &str, cell: &str| Desk::grid(&format!("x,y,{title}\n1,1,{cell}\n"), VANS).plan();
    assert_eq!(hours(&read("Lieferzeit", "08:00-10:00")), [[(8.0, 10.0)]]);
    assert_eq!(each(&read("Lieferzeit", "15"), "service"), [900]);
    assert_eq!(hours(&read("Wann?", "8h30 - 10h")), [[(8.5, 10.0)]]);
    assert_eq!(hours(&read("From,To", "9,17")), [[(9.0, 17.0)]]);
    assert_eq!(hours(&read("Opening hours", "9-5")), [[(9.0, 17.0)]]);
    for (title, cell) in [
        ("Amount", "€7.50"),
        ("Amount (EUR)", "7"),
        ("Order Total Amount", "20"),
        ("Delivery charge", "5"),
        ("Unit", "4"),
        ("Box no.", "4"),
        ("Price per kg", "2"),
    ] {
        assert_eq!(loads(&read(title, cell), "demand"), [[0.0]], "{title}");
    }
}

#[test]
fn an_idle_rule_is_loud_and_the_line_that_it_shows_settles_it() {
    for (titles, first, second, said) in [
        ("Zorbs", "6", "7", "no customer has a demand"),
        ("Crates,Kilos", "6,60", "7,70", "and not against \"Kilos\""),
        ("demand,Earliest", "1,09:00", "1,10:00", "no column gives its other end"),
        ("demand,Earliest,Shut", "1,09:00,11:00", "1,10:00,12:00", "If \"Shut\" does"),
        ("demand,A,B", "1,09:00,11:00", "1,10:00,12:00", "if they are a window"),
        (
            "demand,Start,End,A,B",
            "1,8:00,9:00,13:00,14:00",
            "1,8:00,9:00,,",
            "window_start = [\"Start\", \"A\"]",
        ),
        ("demand,Kick-off", "1,09:00", "1,10:00", "if it says when to deliver"),
        ("demand,Do not deliver", "1,12:00-14:00", "1,12:00-13:00", "when not to come"),
        ("demand,Stop time", "1,300", "1,600", "If it is in seconds"),
        ("demand,Status", "1,Processing", "1,Cancelled", "row 3 may be cancelled"),
        ("demand,Delivery date", "1,2027-03-01", "1,2027-03-02", "2 different dates"),
        ("demand,Tag", "1,Montag", "1,Freitag", "2 different dates"),
    ] {
        let desk = Desk::grid(&format!("x,y,{titles}\n1,0,{first}\n2,0,{second}\n"), VANS);
        let ran = desk.run("solve .").ends(0).says(&[said]);
        let lines = ran
            .stderr
            .split_once(" add ")
            .unwrap()
            .1
            .split_once(" under [columns]")
            .unwrap()
            .0
            .replace(" and ", "\n");
        let options =
            ran.stderr.split_once(", or give --column ").unwrap().1.split([';', '\n']).next().unwrap();
        let mut by_option = desk.command("solve .");
        by_option.args(options.split(" --column ").flat_map(|pair| ["--column", pair.trim_matches('\'')]));
        let by_option = String::from_utf8(by_option.output().unwrap().stderr).unwrap();
        let by_file =
            desk.adding("milkrun.toml", &format!("[columns]\n{lines}\n")).run("solve .").ends(0).stderr;
        assert!(!by_file.contains("warning") && by_option == by_file, "{titles}: {by_option}{by_file}");
    }
    Desk::grid("x,y\n1,1\n", "id\nvan\n").run("solve . --capacity 5").ends(0).says(&["limits nothing"]);
}

#[test]
fn declared_columns_beat_every_name_and_guess() {
    let desk = Desk::grid("x,y,demand,Rolls,Loaves,Crates\n1,1,9,2,3,4\n", "id,Zul\nvan,8\n");
    let desk = desk.adding("milkrun.toml", "[columns]\ndemand = ['Rolls', 'Loaves']\ncapacity = 'Zul'\n");
    assert_eq!(loads(&desk.plan(), "demand"), [[5.0]]);
    assert_eq!(desk.plan()["problem"]["vehicles"][0]["capacity"], json!([8.0]));
    assert_eq!(loads(&desk.plan_of("solve . --column demand=crates"), "demand"), [[4.0]]);
    assert_eq!(loads(&desk.plan_of("solve customers.csv --depot 0,0"), "demand"), [[5.0]]);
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
fn numbers_in_window_columns_are_judged_together() {
    for (titles, cells, open, close, is_sure) in [
        ("Start Minute,End Minute", "600,900", 10.0, 15.0, true),
        ("Start,End", "600,930", 6.0, 9.5, true),
        ("Start,End", "480,720", 8.0, 12.0, false),
        ("Ready Time,Due Time", "480,1010", 8.0, 1010.0 / 60.0, false),
        ("Start,End", "28800,43200", 8.0, 12.0, true),
        ("window_start,window_end", "0.25,0.50", 6.0, 12.0, true),
        ("Von,Bis", "8.5,13.75", 8.5, 13.75, true),
        ("Von,Bis", "8.30,13.15", 8.5, 13.25, true),
        ("window_start,window_end", "2,5", 14.0, 17.0, false),
        ("window_start,window_end", "02,05", 2.0, 5.0, true),
        ("Start,End", "03/04/2027 9:00 AM,03/04/2027 1:30 PM", 9.0, 13.5, true),
        ("Start,End", "2027-03-02T09:00:00.000-05:00,2027-03-02T13:30:00.000-05:00", 9.0, 13.5, true),
        ("Start,End", "2027-03-02T09:00Z,2027-03-02T13:30Z", 9.0, 13.5, false),
    ] {
        let plan = Desk::grid(&format!("x,y,{titles}\n1,0,{cells}\n"), "id\nvan\n").plan();
        assert_eq!(
            (hours(&plan), warnings(&plan).is_empty()),
            (vec![vec![(open, close)]], is_sure),
            "{cells}"
        );
    }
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
fn an_unreadable_cell_under_a_guessed_title_costs_a_warning_and_is_carried() {
    let plan = Desk::grid("x,y,Best time\n1,0,9-5\n2,0,ring first\n", "id\nvan\n").plan();
    assert_eq!(hours(&plan), [vec![(9.0, 17.0)], vec![]]);
    assert!(
        warnings(&plan).contains("row 3, column Best time")
            && each(&plan, "extra")[1].to_string().contains("ring first")
    );
}

#[test]
fn coordinates_that_cannot_be_meant_are_loud() {
    let said = |rows: &str| warnings(&on_earth(&format!("lat,lon\n{rows}")).plan());
    assert!(said("50.76,6.06\n6.07,50.77\n").contains("row 3: latitude and longitude seem to be swapped"));
    assert!(said("6.06,50.76\n6.07,50.77\n").contains("add lat = \"lon\" and lon = \"lat\""));
    assert!(said("50.76,6.06\n0,0\n").contains("row 3: the point 0,0"));
    let degrees = "X,Y\n6.083421,50.776318\n6.091877,50.768204\n";
    assert_eq!(each(&on_earth(degrees).plan(), "place")[0]["point"]["lat_lon"], json!([50.776318, 6.083421]));
    assert!(
        warnings(&on_earth(degrees).with("depots.csv", "X,Y\n6.05,50.75\n").plan())
            .contains("look like degrees")
    );
}

#[test]
fn a_saved_plan_follows_its_customers_when_their_ids_come_to_be_read() {
    let desk = Desk::grid("Auftrag,x,y\nA-71,1,0\nA-72,2,0\n", "id\nvan\n");
    desk.run("solve . --column carry=Auftrag -o plan.json").ends(0);
    let plan = desk.plan_of("solve . --start-from plan.json --lock van");
    assert_eq!((&visit(&plan, "A-71")["kind"], &plan["summary"]["served"]), (&json!("customer"), &json!(2)));
}

#[test]
fn vehicles_and_depots_may_have_titles_of_their_own_too() {
    let desk = Desk::grid("x,y,demand\n1,0,4\n", "Véhicule,Nombre,Working hours,Max weight\nvan,2,8,900\n");
    let plan = desk.with("depots.csv", "Name,x,y,Opens,Closes\nYard,0,0,06:00,18:00\n").plan();
    let (vehicles, depot) = (list(&plan["problem"]["vehicles"]), &plan["problem"]["depots"][0]);
    assert_eq!(
        (vehicles.len(), &vehicles[0]["max_work"], &depot["hours"][0]["close"]),
        (2, &json!(8 * 3600), &json!(at("18:00")))
    );
    assert!(warnings(&plan).contains("add capacity = \"Max weight\""));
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
