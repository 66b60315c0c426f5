//! Beginning from a saved plan.

use crate::harness::*;

#[test]
fn a_poor_saved_plan_is_improved_in_full_whatever_it_left_out_or_broke() {
    let places = (0..60).map(|i| format!("c{i},{},{},1\n", i * 17 % 41 - 20, i * 29 % 37 - 18));
    let customers = "id,x,y,demand\n".to_owned() + &places.collect::<String>();
    let scattered: String = (0..60).map(|i| format!("van-{},c{i}\n", 1 + i % 6)).collect();
    for (extra_row, routes) in [
        ("huge,1,1,99\n", scattered.clone()),
        ("crowded-out,1,1,10\n", scattered.clone()),
        ("", scattered.replace("van-1,c0\n", "van-2,c0\n")),
    ] {
        let desk = Desk::grid(&(customers.clone() + extra_row), "id,count,capacity\nvan,6,10\n")
            .with("routes.csv", format!("vehicle,id\n{routes}"));
        desk.run("check . routes.csv -o poor.json").ends(3);
        let cost =
            |problem: &str| desk.plan_of(&format!("solve {problem}"))["summary"]["cost"].as_f64().unwrap();
        assert!(cost("poor.json") <= 1.05 * cost("."), "{extra_row}");
    }
}

#[test]
fn a_lock_that_names_a_vehicle_and_a_customer_is_pointed_out_and_can_be_settled() {
    let desk = Desk::grid("id,x,y,requires\n1,1,0,y\n2,2,0,x\n", "id,skills\n1,x\n2,y\n");
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk.run(&format!("solve plan.json --lock 1 {QUICKLY}")).ends(0).says(&["both are locked", "vehicle:1"]);
    for (name, locks) in [("vehicle:1", [true, false]), ("customer:1", [false, true])] {
        let plan = desk.plan_of(&format!("solve plan.json --lock {name}"));
        let routes = &plan["routes"];
        assert_eq!([routes[0]["locked"] == true, routes[1]["stops"][1]["locked"] == true], locks, "{name}");
        assert!(list(&plan["warnings"]).is_empty());
    }
}

fn colours(desk: &Desk, options: &str) -> Vec<String> {
    desk.run(&format!("solve . {QUICKLY} {options} -o plan.json -o out.geojson")).ends(0);
    let all = desk.json("out.geojson");
    let lines =
        list(&all["features"]).iter().map(|line| &line["properties"]).filter(|own| own["kind"] == "route");
    lines.map(|own| format!("{} {}", own["vehicle"], own["stroke"])).collect()
}

#[test]
fn a_vehicle_keeps_its_colour_and_a_new_one_gets_another() {
    let desk = Desk::grid("id,x,y,vehicles\na,1,0,one\nb,2,0,two\nc,3,0,three\n", "id\none\ntwo\nthree\n");
    let before = colours(&desk, "");
    let desk = desk
        .with("customers.csv", "id,x,y,vehicles\nb,2,0,two\nc,3,0,three\nd,4,0,hired\n")
        .with("vehicles.csv", "id\nhired\nthree\ntwo\n");
    for _ in 0..2 {
        let after = colours(&desk, "--start-from plan.json");
        assert_eq!([&after[1], &after[2]], [&before[2], &before[1]]);
        assert!(
            before.iter().all(|old| !old.ends_with(after[0].split(' ').next_back().unwrap())),
            "{after:?}"
        );
    }
}

#[test]
fn a_locked_route_follows_its_vehicle_through_a_change_of_count_or_of_row() {
    for (before, after, lock, expected) in [
        ("id,count\nvan,1\n", "id,count\nvan,3\n", "van", "van-1: a"),
        ("id,count\nvan,2\n", "id,count\nvan,1\n", "van-1", "van: a"),
        ("capacity,driver\n1,early\n9,late\n", "capacity,driver\n9,late\n", "vehicle:2", "1: a"),
    ] {
        let desk = Desk::grid("id,x,y,demand\na,1,0,5\n", before);
        desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
        let plan = desk
            .with("vehicles.csv", after)
            .plan_of(&format!("solve . --start-from plan.json --lock {lock}"));
        assert_eq!(orders(&plan), [expected]);
    }
}

#[test]
fn a_vehicles_own_columns_are_kept_and_do_not_make_it_another_kind() {
    let vehicles = "id,capacity,driver,plate\nred,5,Early shift,XX-TEST 1\nblue,5,Late shift,XX-TEST 2\n";
    let plan = Desk::grid("id,x,y,demand\na,1,0,5\n", vehicles).plan();
    assert_eq!(plan["problem"]["vehicles"][1]["extra"][0], serde_json::json!(["driver", "Late shift"]));
    assert_eq!((list(&plan["vehicle_kinds"]).len(), warnings(&plan)), (1, String::new()));
}
