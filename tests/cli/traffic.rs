//! Rush hours.

use serde_json::{Value, json};

use crate::harness::*;

const RUSH: &str = "[[traffic]]\nhours = '08:00-09:00'\nspeed_factor = 0.5\n";

fn planned(customers: &str, vehicles: &str) -> Value {
    Desk::grid(customers, vehicles).adding("milkrun.toml", RUSH).plan()
}

#[test]
fn just_the_part_of_a_leg_within_the_hours_is_slowed_and_bikes_never() {
    for (van, arrives) in
        [("07:50,", "08:40"), ("08:40,", "09:20"), ("09:00,", "09:30"), ("08:00,bike", "08:30")]
    {
        let plan = planned("id,x,y\na,30,0\n", &format!("id,depart,profile\nvan,{van}\n"));
        assert_eq!(visit(&plan, "a")["arrival"], at(arrives), "{van}");
    }
}

#[test]
fn the_departure_avoids_the_rush_and_its_ranges_are_exact() {
    let plan = planned("id,x,y\na,30,0\n", "id,depart,max_work\nvan,06:00-10:00,70\n");
    let route = &plan["routes"][0];
    assert_eq!(
        route["departure_ranges"],
        json!([[at("06:00"), at("07:10")], [at("08:40"), at("10:00")]]),
        "{route}"
    );
    assert_eq!(route["cost"], 60.0);
}

#[test]
fn slack_and_fixes_count_the_rush() {
    let plan = planned("id,x,y,windows\na,10,0,\nb,30,0,07:00-08:20\n", "id,depart\nvan,07:00\n");
    assert_eq!(visit(&plan, "b")["slack"], 50 * 60);
    let plan = planned(
        "id,x,y,windows,route_position\na,10,0,,first\nb,30,0,07:00-08:20,\n",
        "id,depart\nvan,07:00\n",
    );
    assert_eq!(visit(&plan, "a")["slack"], 40 * 60);
    let missed = &planned("id,x,y,windows\na,30,0,08:00-08:45\n", "id,depart\nvan,08:00\n")["unserved"][0];
    assert_eq!(
        missed["fixes"],
        json!(["let van leave 8 min earlier", "close the window 15 min later, at 09:00"])
    );
    assert!(missed["message"].as_str().unwrap().contains("because of the traffic"));
}

#[test]
fn a_rush_holds_on_its_days_and_through_midnight() {
    let settings = "days = 2\nstart_date = 2027-01-08\n[[traffic]]\nhours = '23:00-09:00'\nspeed_factor = 0.5\ndays = 'Mon-Fri'\n";
    let plan = Desk::grid("id,x,y,days\nfri,10,0,Fri\nsat,10,0,Sat\n", "id,depart\nvan,08:00\n")
        .adding("milkrun.toml", settings)
        .plan();
    assert_eq!(
        [&visit(&plan, "fri")["arrival"], &visit(&plan, "sat")["arrival"]],
        [at("08:10"), at("32:20")]
    );
}

#[test]
fn on_a_map_a_rush_slows_each_leg_by_its_share_of_those_roads() {
    let desk = Desk::from_fixture("helsinki").with("vehicles.csv", "id,depart\nvan,08:00\n");
    let customers: Vec<_> = desk.read("customers.csv").lines().take(4).map(str::to_owned).collect();
    let (settings, desk) = (desk.read("milkrun.toml"), desk.with("customers.csv", customers.join("\n")));
    desk.run(&format!("solve . {QUICKLY} -o free.json"));
    let minutes = |roads: &str| {
        std::fs::write(
            desk.path("milkrun.toml"),
            format!("{settings}[[traffic]]\nhours = '00:00-24:00'\nspeed_factor = 0.5\n{roads}"),
        )
        .unwrap();
        let ran = desk.run("check . free.json --format json");
        assert!(!ran.stdout.contains("arithmetic"));
        serde_json::from_str::<Value>(&ran.stdout).expect(&ran.stderr)["summary"]["cost"].as_f64().unwrap()
    };
    let (free, all) = (desk.json("free.json")["summary"]["cost"].as_f64().unwrap(), minutes(""));
    let main = minutes("roads = ['primary', 'secondary', 'tertiary']");
    let others = minutes("roads = 'residential; unclassified; service; living_street; pedestrian; trunk'");
    assert!((all - 2.0 * free).abs() < 0.01 && free < main && main < all);
    assert!((main + others - free - all).abs() < 0.2, "{free} {main} {others}");
}

#[test]
fn traffic_that_cannot_be_meant_is_refused_with_its_lines() {
    let solve = |more: &str| {
        Desk::grid("id,x,y\na,1,0\n", "id\nvan\n")
            .adding("milkrun.toml", &format!("{RUSH}{more}"))
            .run("solve .")
    };
    solve("[[traffic]]\nhours = '8:30-10'\nspeed_factor = 0.7")
        .ends(2)
        .says(&["line 6", "overlap with those at line 3"]);
    solve("[[traffic]]\nhours = '9-10'\nspeed_factor = 0.7").ends(0);
    solve("[[traffic]]\nhours = '9-10'\nspeed_factor = 1.5").ends(2).says(&["from 0.05 to 1"]);
    solve("roads = ['primary']").ends(2).says(&["only a map"]);
    solve("buffer = 5").ends(2).says(&["Other settings go above it"]);
}

#[test]
fn the_example_that_init_writes_can_be_switched_on() {
    let desk = Desk::new();
    desk.run("init .").ends(0);
    let (above, example) = desk
        .read("milkrun.toml")
        .split_once("# [[traffic]]")
        .map(|(a, b)| (a.to_owned(), b.replace("# ", "")))
        .unwrap();
    let plan = desk.with("milkrun.toml", format!("{above}[[traffic]]{example}")).plan();
    assert_eq!(plan["problem"]["traffic"][0]["speed_factor"], 0.6);
}

#[test]
fn a_night_lies_as_far_along_its_leg_as_the_day_got() {
    let desk = Desk::grid("id,x,y\nfar,600,0\n", "id,depart,max_work,nights\nlorry,08:00,8h,2\n").adding(
        "milkrun.toml",
        "days = 3\n[[traffic]]\nhours = \"8-10\"\nspeed_factor = 0.5\ndays = \"Tue\"\n",
    );
    desk.run(&format!("solve . {QUICKLY} -o a.csv")).ends(0);
    let table = desk.read("a.csv");
    assert!(table.lines().find(|line| line.contains(",night,")).unwrap().contains(",480,0,"), "{table}");
}

#[test]
fn traffic_on_no_planned_day_is_pointed_out() {
    let desk = Desk::grid("id,x,y\na,1,0\n", "id\nvan\n")
        .adding("milkrun.toml", "[[traffic]]\nhours = \"8-10\"\nspeed_factor = 0.5\ndays = \"Sat\"\n");
    desk.run("solve .").ends(0).says(&["none of its days is planned"]);
}
