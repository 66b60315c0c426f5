//! Beginning from a saved plan.

use serde_json::json;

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
    assert_eq!(plan["problem"]["vehicles"][1]["extra"][0], json!(["driver", "Late shift"]));
    assert_eq!((list(&plan["vehicle_kinds"]).len(), warnings(&plan)), (1, String::new()));
}

fn scattered(rows: std::ops::Range<i32>) -> String {
    let places = rows.map(|i| format!("c{i},{},{},{},5\n", i * 17 % 41 - 20, i * 29 % 37 - 18, 1 + i % 7));
    "id,x,y,demand,service\n".to_owned() + &places.collect::<String>()
}

fn saved(customers: &str, vehicles: &str) -> Desk {
    let desk = Desk::grid(customers, vehicles);
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0);
    desk
}

#[test]
fn a_cancellation_and_an_order_move_nobody_else_and_the_summary_says_whose_sheet_changed() {
    let desk = saved(&scattered(0..60), "id,count,capacity,depart\nvan,8,40,07:00-09:00\n");
    let before = orders(&desk.json("plan.json"));
    desk.run(&format!("solve . --start-from plan.json {QUICKLY}")).ends(0).says(&["every sheet still holds"]);
    let desk = desk.with("customers.csv", scattered(1..61));
    desk.run(&format!("solve . --start-from plan.json {QUICKLY} -o new.json"))
        .says(&["Changes: 1 new, 1 gone", "send again: van-"]);
    let others = |orders: Vec<String>| {
        let rest = |order: &String| {
            order.split(' ').filter(|id| !["c0", "c60"].contains(id)).collect::<Vec<_>>().join(" ")
        };
        orders.iter().map(rest).filter(|order| !order.ends_with(':')).collect::<Vec<_>>()
    };
    assert_eq!(others(orders(&desk.json("new.json"))), others(before));
    assert!(list(&desk.json("new.json")["summary"]["send_again"]).len() <= 2);
}

#[test]
fn one_customer_moves_if_that_lets_another_in_and_a_planned_one_beats_a_new_one() {
    let rows = "id,x,y,demand,vehicles\nnear,10,0,5,\nfar,11,0,5,east\nwest,-10,0,5,west\n";
    let desk = saved(rows, "id,capacity\neast,10\nwest,10\n")
        .adding("customers.csv", "late,12,0,5,east\nlater,1,0,5,\n");
    let plan = desk.plan_of("solve . --start-from plan.json");
    assert_eq!(
        (
            &plan["summary"]["served"],
            list(&plan["changes"]).iter().filter(|change| !change["from"].is_null()).count()
        ),
        (&json!(4), 0)
    );
    let desk = desk.with("customers.csv", format!("{rows}late,12,0,5,east\n"));
    let plan = desk.plan_of("solve . --start-from plan.json");
    let moved: Vec<_> = list(&plan["changes"])
        .iter()
        .filter(|change| change["from"] != change["to"])
        .map(|change| &change["id"])
        .collect();
    assert_eq!((moved, &plan["summary"]["unserved"]), (vec![&json!("near"), &json!("late")], &json!(0)));
}

#[test]
fn the_departure_moves_to_keep_the_customers_times_unless_it_is_locked() {
    let rows = "id,x,y,service,windows\nstays,20,0,5,08:40-12:00\n";
    let desk = saved(&format!("{rows}cancels,10,0,30,08:10-08:10\n"), "id,depart\nvan,07:00-09:00\n")
        .with("customers.csv", rows);
    let times = |options: &str| {
        let plan = desk.plan_of(&format!("solve . --start-from plan.json {options}"));
        [plan["routes"][0]["stops"][0]["departure"].clone(), visit(&plan, "stays")["start"].clone()]
    };
    assert_eq!([times(""), times("--lock van")], [[at("08:30"), at("08:50")], [at("08:00"), at("08:40")]]);
}

#[test]
fn a_lock_takes_every_copy_lasts_until_it_is_opened_and_is_named_when_it_keeps_an_order_out() {
    let desk = saved("id,x,y,demand\na,10,0,6\nb,-10,0,6\n", "id,count,capacity\nvan,2,10\n")
        .adding("customers.csv", "late,5,0,1\n");
    desk.run(&format!("solve . --start-from plan.json --lock van {QUICKLY} -o plan.json"))
        .ends(3)
        .says(&["that route is locked", "fix: unlock van-"]);
    desk.run(&format!("solve . --start-from plan.json {QUICKLY}")).ends(3);
    desk.run(&format!("solve . --start-from plan.json --unlock van {QUICKLY}")).ends(0);
}

#[test]
fn a_row_that_is_split_hands_its_routes_on_whole_and_one_that_is_gone_is_under_no_busy_name() {
    let desk = saved(&scattered(0..30), "id,count,capacity\nvan,3,45\n");
    let calls = |plan: &serde_json::Value| {
        let mut all: Vec<String> =
            orders(plan).iter().map(|order| order.split_once(": ").unwrap().1.to_owned()).collect();
        all.sort();
        all
    };
    let desk = desk.with("vehicles.csv", "id,count,capacity\nvan,2,45\nlorry,1,90\n");
    assert_eq!(calls(&desk.plan_of("solve . --start-from plan.json")), calls(&desk.json("plan.json")));
    let desk = desk.with("vehicles.csv", "id,count,capacity\nvan,2,45\n");
    desk.run("check . plan.json -o checked.json")
        .ends(3)
        .says(&["\"van-3\", which is no vehicle; none is idle"]);
    assert_eq!(orders(&desk.json("checked.json")), orders(&desk.json("plan.json"))[..2]);
}

#[test]
fn at_no_price_on_changes_a_plan_is_improved_and_no_two_vans_would_better_swap_their_routes() {
    let dealt: String = (0..60).map(|i| format!("van-{},c{i}\n", 1 + i % 8)).collect();
    let desk = Desk::grid(&scattered(0..60), "id,count,capacity\nvan,8,40\n")
        .with("routes.csv", format!("vehicle,id\n{dealt}"));
    desk.run("check . routes.csv -o plan.json").ends(0);
    let plan = desk.plan_of("solve . --start-from plan.json --change-cost 0");
    assert!(
        plan["summary"]["cost"].as_f64().unwrap()
            < 0.7 * desk.json("plan.json")["summary"]["cost"].as_f64().unwrap()
    );
    let mut kept = [[0; 8]; 8];
    for route in list(&plan["routes"]) {
        let number = |id: &serde_json::Value| {
            id.as_str().unwrap().trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().unwrap()
        };
        stops(route, "customer")
            .for_each(|stop| kept[number(&route["vehicle"]) - 1][number(&stop["id"]) % 8] += 1);
    }
    assert!((0..8).all(|a| (0..8).all(|b| kept[a][a] + kept[b][b] >= kept[a][b] + kept[b][a])), "{kept:?}");
}
