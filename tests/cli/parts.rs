//! Orders that come in several visits.

use serde_json::{Value, json};

use crate::harness::*;

fn quantities(plan: &Value, id: &str, measure: usize) -> Vec<f64> {
    let mut parts: Vec<f64> =
        visits(plan, id).map(|stop| stop["quantity"][measure].as_f64().unwrap()).collect();
    parts.sort_by(f64::total_cmp);
    parts
}

#[test]
fn an_order_is_split_where_that_saves_a_van_and_not_where_it_saves_nothing() {
    let plan = |capacity| {
        Desk::grid(
            "id,x,y,demand,max_parts\na,50,0,6,\nb,50,0,6,2\nc,50,0,6,\n",
            &format!("id,count,capacity\nvan,3,{capacity}\n"),
        )
        .plan()
    };
    assert_eq!((quantities(&plan(9), "b", 0), &plan(9)["summary"]["cost"]), (vec![3.0, 3.0], &json!(200.0)));
    assert_eq!(quantities(&plan(12), "b", 0), [6.0]);
}

#[test]
fn parts_follow_the_coarsest_measure_and_add_up_in_each() {
    let plan = Desk::grid(
        "id,x,y,demand_kg,demand_pallets,pickup_pallets,max_parts\na,10,0,1003,5,1,3\n",
        "id,count,capacity_kg,capacity_pallets\nvan,3,410,4\n",
    )
    .plan();
    assert_eq!(quantities(&plan, "a", 1), [1.0, 2.0, 2.0]);
    assert!(
        quantities(&plan, "a", 0).iter().all(|kg| kg.fract() == 0.0)
            && quantities(&plan, "a", 0).iter().sum::<f64>() == 1003.0
    );
    let litres =
        Desk::grid("id,x,y,demand,max_parts\na,10,0,2.5,2\n", "id,count,capacity\nvan,2,1.25\n").plan();
    assert_eq!(quantities(&litres, "a", 0), [1.25, 1.25]);
}

#[test]
fn one_van_brings_the_parts_on_several_trips_days_or_collections() {
    let order = "id,x,y,demand,max_parts,from,visits\n";
    let plan = |rows: &str, van: &str, settings| {
        Desk::grid(&format!("{order}{rows}"), &format!("id,capacity,trips\nvan,10,{van}\n"))
            .adding("milkrun.toml", settings)
            .plan()
    };
    assert_eq!(orders(&plan("a,10,0,25,3,,\n", "3", "")), ["van: a reload a reload a"]);
    assert_eq!(orders(&plan("a,10,0,25,3,,\n", "1", "days = 3")), ["van: a"; 3]);
    assert_eq!(orders(&plan("mill,5,0,,,,\na,10,0,25,3,mill,\n", "1", "")), ["van: mill a mill a mill a"]);
    assert_eq!(orders(&plan("a,10,0,15,2,,2\n", "2", "days = 2")), ["van: a reload a"; 2]);
}

#[test]
fn an_order_is_served_whole_or_not_at_all_and_more_parts_are_a_fix() {
    let plan = Desk::grid("id,x,y,demand,max_parts\na,10,0,25,2\n", "id,count,capacity\nvan,4,10\n").plan();
    assert_eq!((orders(&plan).len(), &plan["unserved"][0]["reason"]), (0, &json!("capacity")));
    assert_eq!(plan["unserved"][0]["fixes"], json!(["let it come in 3 parts", "5 more capacity on van-1"]));
}

#[test]
fn parts_survive_every_export_that_check_reads_and_a_new_start() {
    let desk =
        Desk::grid("id,x,y,demand,max_parts\na,10,0,14,2\nb,11,0,5,\n", "id,count,capacity\nvan,2,10\n");
    desk.run(&format!("solve . {QUICKLY} -o a.json -o a.csv -o a.xlsx -o a.sol")).ends(0);
    for file in ["a.json", "a.csv", "a.xlsx", "a.sol"] {
        desk.run(&format!("check . {file}")).ends(0);
    }
    let again = desk.plan_of("solve . --start-from a.json --lock van-1,van-2");
    assert_eq!(quantities(&again, "a", 0), quantities(&desk.json("a.json"), "a", 0));
    let short = desk
        .with("routes.csv", "vehicle,id,quantity\nvan-1,a,8\nvan-2,a,5\nvan-2,b,\n")
        .run("check . routes.csv");
    short.ends(3).says(&["missing: a gets 13 in all, of 14"]);
}

#[test]
fn the_parts_of_a_shipment_are_not_brought_to_one_stop_for_the_sake_of_the_door() {
    let plan = Desk::grid(
        "id,x,y,demand,max_parts,from\nmill,5,0,,,\na,10,0,30,3,mill\n",
        "id,count,capacity,max_work\nvan,3,10,25\n",
    )
    .plan();
    assert_eq!(orders(&plan), ["van-1: mill a", "van-2: mill a", "van-3: mill a"]);
}

#[test]
fn an_order_whose_parts_outnumber_the_fleet_lacks_only_vehicles() {
    let plan = Desk::grid("id,x,y,demand,max_parts\na,10,0,45,9\n", "id,count,capacity\nvan,3,10\n").plan();
    assert_eq!(
        (&plan["unserved"][0]["reason"], &plan["summary"]["vehicles_short"]),
        (&json!("fleet"), &json!(2))
    );
    assert_eq!(plan["unserved"][0]["fixes"], json!(["25 more capacity on van-1", "2 more of van"]));
}

#[test]
fn one_more_vehicle_is_enough_for_the_parts_of_an_order_if_it_may_reload() {
    let customers = "id,x,y,demand,max_parts,priority\na,10,0,25,3,\nb,-30,0,10,,9\n";
    let plan = Desk::grid(customers, "id,capacity,trips,max_work\nvan,10,3,70\n").plan();
    assert_eq!(plan["summary"]["vehicles_short"], 1);
    assert_eq!(list(&plan["unserved"][0]["fixes"]).last().unwrap(), "one more van");
}

#[test]
fn routes_without_quantities_pass_whenever_some_split_would_do() {
    let desk =
        Desk::new().with("a.sd", "7 10\n4 5 5 4 9 5 8\n0 0\n83 1\n98 15\n94 3\n86 18\n93 7\n99 5\n84 18\n");
    let desk = desk.with("a.sol", "Route #1: 5 6 3\nRoute #2: 1 3 5\nRoute #3: 5 2 4\nRoute #4: 4 7\n");
    desk.run("check a.sd a.sol").ends(0);
    for (seed, capacity) in (1..=4).zip([10, 7, 4, 3]) {
        desk.run(&format!("solve a.sd {QUICKLY} --seed {seed} --capacity {capacity} -o b.sol")).ends(0);
        desk.run(&format!("check a.sd b.sol --capacity {capacity}")).ends(0);
    }
}

#[test]
fn a_part_of_a_whole_order_must_be_whole() {
    let desk = Desk::grid("id,x,y,demand,max_parts\na,10,0,14,2\n", "id,count,capacity\nvan,2,7.5\n");
    let desk = desk.with("routes.csv", "vehicle,id,quantity\nvan-1,a,7.5\nvan-2,a,6.5\n");
    desk.run("check . routes.csv").ends(2).says(&["row 2, column quantity: 7.5 of 14 is no whole number"]);
}

#[test]
fn a_part_of_a_shipment_has_one_number_and_its_sheet_says_what_to_collect() {
    let desk = Desk::grid(
        "id,x,y,demand,max_parts,from\nmill,5,0,,,\na,30,0,12,2,mill\n",
        "id,capacity,depart,speed_factor,max_stops\nslow,6,08:00,0.5,2\nfast,6,08:10,1,2\n",
    );
    desk.run(&format!("solve . {QUICKLY} -o a.csv -o a.html")).ends(0);
    let table = desk.read("a.csv");
    assert_eq!(
        table.lines().filter(|line| line.contains(",slow,") && line.contains("part 1 of 2")).count(),
        2
    );
    assert!(desk.read("a.html").contains("collect 6"));
}
