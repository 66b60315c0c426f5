//! A whole day without leaving the dashboard.

use crate::harness::*;
use crate::terminal::Terminal;

/// No title says in a known language where to go. The last three addresses have no such number, no such street, and neither.
const ORDERS: &str = "\
Sorszám;Vevő;Hova;Láda;Időablak;Telefon
k1;Kahvila Pilvi;Korkeavuorenkatu 30;4;09:00-09:30;+358 9 555 0101
k2;Leipomo Tuuli;Eteläranta 18;4;10:15-10:45;+358 9 555 0102
k3;Bistro Kuura;Mikonkatu 17;4;11:00-11:30;+358 9 555 0103
k4;Kauppa Majakka;Kalevankatu 6;4;11:00-13:00;+358 9 555 0104
k5;Hotelli Kivi;Uudenmaankatu 13;4;09:00-09:30;+358 9 555 0105
k6;Toimisto Silakka;Snelmaninkatu 800;4;10:15-13:00;+358 9 555 0106
k7;Ravintola Sini;Nowhere Lane 3;4;10:15-13:00;+358 9 555 0107
k8;Päiväkoti Lumi;the yellow house;4;10:15-13:00;+358 9 555 0108
";

const DOWN: &str = "\x1b[B";

#[test]
fn a_dispatcher_lives_a_day_in_the_dashboard() {
    let desk = Desk::from_fixture("helsinki")
        .with("customers.csv", ORDERS)
        .with("vehicles.csv", "id,capacity,depart,return_by\nred,16,08:30-08:45,16:00\nblue,16,08:30-08:45,16:00\nspare,30,10:00-12:00,16:00\n");
    let mut terminal = Terminal::open(&desk, "open .");
    terminal
        .sees("Are the columns read right?")
        .sees("no column gives a place")
        .types("\r")
        .sees("cannot be planned like this. c");
    for (meaning, title) in [
        ("id", "Sorszám"),
        ("name", "Vevő"),
        ("address", "Hova"),
        ("demand", "Láda"),
        ("windows", "Időablak"),
    ] {
        terminal.types("c").sees(&format!("What is \"{title}\"?")).types(&format!("{meaning}\r{DOWN}"));
    }
    terminal.loses("no column gives a place").types("\r");

    terminal.sees("3 unsure").sees("1 Snellmaninkatu").types("\r");
    terminal.sees("2 unsure").types("t48.85, 2.35\r\r").sees("no road near there");
    terminal.types("tRauhankatu 18\r").sees("1 Rauhankatu 18").types("\r");
    terminal
        .sees("1 unsure")
        .types("tAnnankatu 23\r")
        .sees("1 Annankatu 23")
        .types("p")
        .sees("+ pin")
        .types(DOWN)
        .types("\r");
    terminal.sees("all served").rests().loses("unsure");
    assert_eq!(desk.read("known-places.csv").lines().count(), 4);
    assert!(desk.read("milkrun.toml").contains("address = \"Hova\""));

    terminal.types("/paivakoti\r").sees("+358 9 555 0108").sees("Annankatu 23");
    terminal.types("/silakka\r").sees("Snellmaninkatu 800 (for");
    terminal.types("n10:00\r").sees("at 10:00");
    terminal
        .types("aKukka Orvokki\tEerikinkatu 10\t\t3\t\t10:30-12:00\r")
        .sees("Added Kukka Orvokki")
        .sees("new on spare")
        .types("\r");
    terminal.types("/kuura\ro").sees("Bistro Kuura is cancelled").types("\r");
    terminal.types("\x1b[D\x1b[Ho").sees("red is off the road").sees("from red to spare").types("\r");
    terminal.types(DOWN).types("d20\r").sees("20m later").signal("-KILL");

    let mut terminal = Terminal::open(&desk, "open .");
    terminal
        .sees("Unsaved work, from less than a minute ago")
        .types("y")
        .sees("at 10:00")
        .sees("1 cancelled");
    terminal.rests().types("t").sees("Read the tables again").sees("1 cancelled");
    terminal
        .types("e")
        .sees("A sheet for each driver")
        .types(&DOWN.repeat(4))
        .sees("To: sheets/{vehicle}.html")
        .types("\r");
    terminal.sees("Wrote 3 files in sheets").types("s\r").sees("Wrote plan.json").types("q").ends();

    assert_eq!(desk.read("customers.csv"), ORDERS);
    let spare = desk.read("sheets/spare.html");
    assert!(
        spare.contains("Kukka Orvokki")
            && !spare.contains("Kuura")
            && !desk.read("sheets/blue.html").contains("Kukka")
    );
    let plan = desk.json("plan.json");
    assert_eq!((&plan["summary"]["served"], &plan["summary"]["now"]), (&8.into(), &at("10:00").into()));
    let blue = list(&plan["routes"]).iter().find(|route| route["vehicle"] == "blue").unwrap();
    assert!(list(&blue["stops"]).iter().any(|stop| stop["reported"] == true));
    assert_eq!(desk.plan_of("solve . --start-from plan.json")["summary"]["served"], 8);
}
