//! What drivers and other programs are handed. `tests/browser` tries the sheet in a browser.

use calamine::Reader;

use crate::harness::*;

const SHOPS: &str = "id,name,lat,lon,demand,windows,vehicles,phone,remark\n\
    1,Bakery,50.7812,6.0834,1,08:00-09:00,red,0241 000 111,Side door\n\
    2,Florist,50.7823,6.0845,2,09:30-10:00; 14:15-15:45,red,,\n\
    3,Kiosk,50.7634,6.1056,3,16:00-17:00,a/b,,\n";

fn shops() -> Desk {
    let desk = Desk::new().with("customers.csv", SHOPS).with("depots.csv", "id,lat,lon\nyard,50.6,6.07\n");
    let desk = desk.with("milkrun.toml", "start_date = 2027-03-01\n");
    let desk = desk.with(
        "vehicles.csv",
        "id,depart,fixed_cost,driver\nred,07:00,777,Early shift\na/b,15:00,777,Late shift\n",
    );
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk
}

#[test]
fn a_drivers_own_file_holds_nothing_of_the_others_or_of_costs() {
    let desk = shops();
    for ending in ["html", "csv", "gpx", "geojson"] {
        desk.run(&format!("export plan.json -o out/{{vehicle}}.{ending}")).ends(0).says(&["a_b."]);
        let text = desk.read(&format!("out/red.{ending}"));
        for wanted in ["Bakery", "Early shift", "09:30-10:00", "14:15-15:45", "Side door"] {
            assert!(text.contains(wanted), "{ending} lacks {wanted}");
        }
        for secret in ["Kiosk", "Late shift", "a/b", "cost"] {
            assert!(!text.contains(secret), "{ending} has {secret}");
        }
    }
    desk.run("export plan.json -o out/{vehicle}.json").ends(2).says(&["a whole plan"]);
}

#[test]
fn a_driver_who_has_lost_every_stop_is_not_left_with_the_old_sheet() {
    let desk = shops();
    desk.run("export plan.json -o out/{vehicle}.html").ends(0);
    let desk = desk.with("customers.csv", &SHOPS[..SHOPS.find("3,Kiosk").unwrap()]);
    desk.run(&format!("solve . --start-from plan.json {QUICKLY} -o out/{{vehicle}}.html"))
        .ends(0)
        .says(&["send again: a/b"]);
    assert!(desk.read("out/a_b.html").contains("No stops") && !desk.read("out/a_b.html").contains("Kiosk"));
    let desk =
        desk.with("customers.csv", SHOPS.replace("red", "blue")).with("vehicles.csv", "id\nblue\na/b\n");
    desk.run(&format!("solve . --start-from plan.json {QUICKLY} -o out/{{vehicle}}.html"))
        .ends(0)
        .says(&["withdraw: red"]);
    assert!(desk.read("out/red.html").contains("No stops") && desk.read("out/blue.html").contains("Bakery"));
}

#[test]
fn a_sheet_links_each_stop_loads_the_last_first_and_is_framed_by_its_stops() {
    let desk = shops();
    desk.run("export plan.json -o out/{vehicle}.html").ends(0);
    let page = desk.read("out/red.html");
    assert!(page.contains("href=\"geo:50.7812000,6.0834000?") && page.contains("href=\"tel:0241000111\""));
    assert!(
        page.find("<span>Florist</span> <b>2</b>").unwrap()
            < page.find("<span>Bakery</span> <b>1</b>").unwrap()
    );
    let heights: Vec<f64> = page
        .split("<text class=\"number\"")
        .skip(1)
        .map(|text| text.split('"').nth(3).unwrap().parse().unwrap())
        .collect();
    assert!(
        heights[0] - heights[1] > 100.0,
        "the depot is 20 km off, and the stops 140 m apart: {heights:?}"
    );
}

#[test]
fn the_workbook_has_its_stops_first_then_a_summary_and_a_sheet_for_each_vehicle() {
    let desk = shops();
    desk.run("export plan.json -o a.xlsx").ends(0);
    let mut workbook = calamine::open_workbook_auto(desk.path("a.xlsx")).unwrap();
    assert_eq!(workbook.sheet_names(), ["stops", "summary", "red", "a_b"]);
    assert_eq!(workbook.worksheet_range("red").unwrap().height(), 5);
    assert_eq!(workbook.worksheet_range("summary").unwrap()[(1, 9)].to_string(), "Early shift");
    let mut parts = zip::ZipArchive::new(std::fs::File::open(desk.path("a.xlsx")).unwrap()).unwrap();
    assert!(
        std::io::read_to_string(parts.by_name("xl/worksheets/sheet1.xml").unwrap())
            .unwrap()
            .contains("<autoFilter")
    );
    desk.run("check . a.xlsx").ends(0);
}

#[test]
fn gpx_has_a_time_at_every_point_and_they_never_run_backwards() {
    let desk = Desk::new();
    desk.run(&format!("demo {QUICKLY} -o a.gpx")).ends(0);
    for track in desk.read("a.gpx").split("<trk>").skip(1) {
        let times: Vec<&str> = track.split("<time>").skip(1).map(|rest| &rest[..19]).collect();
        assert!(
            times.len() == track.matches("<trkpt").count()
                && times.is_sorted()
                && times[0] < times[times.len() - 1]
        );
    }
    let desk = shops();
    desk.run("export plan.json -o a.gpx").ends(0);
    assert!(desk.read("a.gpx").contains("<time>2027-03-01T09:30:00</time><name>2 Florist"));
}

#[test]
fn a_broken_rule_is_remarked_on_at_its_stop_and_the_planners_own_columns_keep_their_names() {
    let desk = shops().with("routes.csv", "vehicle,id\nred,2\nred,1\na/b,3\n");
    desk.run("check . routes.csv -o a.csv -o a.geojson -o a.html").ends(3);
    let remarked: Vec<String> = desk
        .read("a.csv")
        .lines()
        .filter(|row| row.contains("outside its hours"))
        .map(str::to_owned)
        .collect();
    assert!(remarked.len() == 1 && remarked[0].contains(",1,Bakery,"), "{remarked:?}");
    let all = desk.json("a.geojson");
    let bakery = list(&all["features"])
        .iter()
        .map(|own| &own["properties"])
        .find(|own| own["name"] == "Bakery")
        .unwrap();
    assert!(
        bakery["remark"] == "Side door"
            && bakery["demand"] == 1
            && bakery["milkrun_remark"].to_string().contains("outside")
    );
}
