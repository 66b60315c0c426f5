//! The example folders for trips, nights, visit days, depots, shipments and breaks, and re-planning.

use serde_json::{Value, json};

use crate::harness::*;

fn at(day: i64, hours: i64, minutes: i64) -> i64 {
    ((day - 1) * 24 + hours) * 3600 + minutes * 60
}

#[test]
fn a_van_reloads_and_waits_for_goods_that_are_not_ready() {
    let desk = Desk::from_fixture("trips");
    let plan = desk.plan();
    assert_eq!(orders(&plan), ["van: hotel reload school kiosk reload canteen"]);
    assert!(stops(&plan["routes"][0], "reload").last().unwrap()["departure"].as_i64() >= Some(at(1, 9, 0)));
    desk.run(&format!("solve . {QUICKLY}")).ends(0).says(&["Reloads"]);
}

#[test]
fn a_long_journey_takes_two_nights_and_is_refused_with_one() {
    let desk = Desk::from_fixture("nights");
    let plan = desk.plan();
    assert_eq!(orders(&plan), ["lorry: night far night"]);
    assert_eq!(stops(&plan["routes"][0], "customer").next().unwrap()["start"], at(2, 10, 0));
    assert_eq!(stops(&plan["routes"][0], "end").next().unwrap()["arrival"], at(3, 12, 30));
    assert_eq!(plan["summary"]["cost"], 1200.0 + 2.0 * 90.0);
    let desk = desk.with("vehicles.csv", "id,depart,max_work,nights\nlorry,08:00,8h,1\n");
    assert_eq!(desk.plan()["unserved"][0]["reason"], "nights");
}

#[test]
fn a_vehicle_that_is_away_is_not_available_until_it_is_back() {
    let desk = Desk::from_fixture("nights").with(
        "customers.csv",
        "id,x,y,service,windows,priority\nfar,600,0,30,,1\nnear,-5,0,5,day 2 08:00-12:00,\n",
    );
    assert_eq!(desk.plan()["unserved"][0]["id"], "near");
}

fn days_of(plan: &Value, id: &str) -> Vec<u64> {
    let visits =
        list(&plan["routes"]).iter().filter(|route| stops(route, "customer").any(|stop| stop["id"] == id));
    visits.map(|route| route["day"].as_u64().unwrap()).collect()
}

#[test]
fn visit_days_keep_to_their_combinations_and_gaps() {
    let desk = Desk::from_fixture("week");
    let plan = desk.plan();
    assert_eq!((days_of(&plan, "hospital"), days_of(&plan, "gym")), (vec![1, 2, 3, 4, 5], vec![1, 3, 5]));
    assert!([vec![1, 4], vec![2, 5]].contains(&days_of(&plan, "hotel")));
    assert!(matches!(days_of(&plan, "spa")[..], [first, second] if second - first >= 3));
    assert!(matches!(days_of(&plan, "inn")[..], [2 | 4]));
    desk.run(&format!("solve . {QUICKLY}")).ends(0).says(&["Day", "Wed"]);
}

#[test]
fn the_fleet_objective_lowers_the_busiest_day() {
    let desk = Desk::grid("id,x,y,demand\na,5,0,9\nb,5,1,9\nc,5,2,9\n", "id,count,capacity\nvan,3,10\n")
        .adding("milkrun.toml", "days = 3\n");
    assert_eq!(desk.plan_of("solve . --objective fleet")["summary"]["vehicles"], 1);
}

#[test]
fn depots_ends_measures_skills_and_priorities_combine() {
    let plan = Desk::from_fixture("depots").plan();
    assert_eq!(orders(&plan), ["reefer: grocer fishmonger", "flatbed: builder nursery"]);
    let end = |route: usize| stops(&plan["routes"][route], "end").next().unwrap()["id"].clone();
    assert_eq!([end(0), end(1), plan["unserved"][0]["id"].clone()], ["east", "nursery", "brickyard"]);
    assert_eq!(plan["routes"][0]["stops"][1]["load"], json!([300, 2]));
}

#[test]
fn goods_are_collected_before_they_are_delivered_and_take_up_room_between() {
    assert_eq!(orders(&Desk::from_fixture("shipments").plan()), ["van: farm shop mill bakery-1 bakery-2"]);
}

#[test]
fn both_kinds_of_break_are_taken_and_waiting_serves_as_one() {
    let plan = Desk::from_fixture("breaks").plan();
    let breaks = |route: usize| {
        stops(&plan["routes"][route], "break").map(|stop| stop["start"].as_i64().unwrap()).collect::<Vec<_>>()
    };
    let back =
        |route: usize| stops(&plan["routes"][route], "end").next().unwrap()["arrival"].as_i64().unwrap();
    assert_eq!((breaks(0).len(), back(0)), (1, at(1, 14, 50)));
    assert_eq!((breaks(1)[0], breaks(1).len(), back(1)), (at(1, 10, 30), 2, at(1, 18, 0)));
}

#[test]
fn balancing_evens_out_the_routes_and_says_what_that_cost() {
    let customers: String = (1..=8).map(|number| format!("c{number},{},0,1,30\n", 10 + number)).collect();
    let desk = Desk::grid(&format!("id,x,y,demand,service\n{customers}"), "id,count,capacity\nvan,2,7\n");
    let sizes = |options: &str| {
        list(&desk.plan_of(&format!("solve . {options}"))["routes"])
            .iter()
            .map(|route| stops(route, "customer").count())
            .max()
    };
    assert_eq!(
        ["", "--balance stops", "--balance load", "--balance time"].map(sizes),
        [7, 4, 4, 4].map(Some)
    );
    desk.run(&format!("solve . {QUICKLY} --balance stops")).says(&["Balancing the routes cost 6 "]);
}

#[test]
fn a_late_order_leaves_locked_routes_and_stops_as_they_are() {
    let desk = Desk::from_fixture("helsinki");
    let before = desk.plan();
    let held = stops(&before["routes"][1], "customer").next().unwrap()["id"].as_str().unwrap().to_owned();
    let desk = desk
        .with("plan.json", before.to_string())
        .adding("customers.csv", "late,Late order,Bulevardi 7,3,4,,,\n");
    let after = desk.plan_of(&format!("solve . --start-from plan.json --lock van-1 --lock {held}"));
    assert_eq!(
        (&after["summary"]["served"], &orders(&after)[0], &after["routes"][0]["locked"]),
        (&json!(61), &orders(&before)[0], &json!(true))
    );
    assert!(stops(&after["routes"][1], "customer").any(|stop| stop["id"] == *held && stop["locked"] == true));
}

#[test]
fn a_locked_route_that_no_longer_works_is_an_error_and_an_unlocked_one_is_mended() {
    let desk = Desk::grid("id,x,y,demand\na,1,0,5\nb,2,0,5\n", "id,count,capacity\nvan,2,10\n");
    let plan = desk.plan();
    let desk =
        desk.with("plan.json", plan.to_string()).with("customers.csv", "id,x,y,demand\na,1,0,5\nb,2,0,6\n");
    desk.run("solve . --start-from plan.json --lock van-1").ends(2).says(&["van-1", "locked"]);
    assert_eq!(desk.plan_of("solve . --start-from plan.json")["summary"]["vehicles"], 2);
}

#[test]
fn a_leg_of_many_days_with_a_break_on_each_is_explained() {
    let plan =
        Desk::grid("id,x,y\nfar,12000,0\n", "id,depart,max_work,break\nvan,09:00,8h,30min 11:30-13:30\n")
            .plan();
    assert_eq!(plan["unserved"][0]["id"], "far");
}

#[test]
fn a_fleet_that_is_smaller_only_when_overloaded_does_not_trap_the_search() {
    let customers = "\
id,x,y,demand,service,windows,vehicles,visits,days
c0,-12,1,9,6,09:39-10:39; 10:41-11:09; 12:33-13:37,v0; v1,2,2+3; 1+2; 1+3
c1,-15,1,5,18,08:02-08:08; 12:13-13:57,v1; v0,1,2; 1
c2,4,-12,9,19,08:23-08:57; 09:28-11:11; 11:31-13:08,v1; v0,1,3; 1
c3,14,5,5,20,08:21-08:23; 09:10-12:24,v0; v1,2,2+3; 1+3
c4,-3,-18,5,11,08:48-11:58; 12:32-13:47,v1; v0,1,1
c5,-9,-2,3,8,09:40-09:57; 12:10-12:57,v1; v0,2,1+2
";
    let vehicles = "\
id,capacity,depart,max_work,fixed_cost,cost_per_km,cost_per_hour
v0,17,08:44-10:09,250,80,1,0
v1,19,08:56-11:25,261,0,2,0
";
    let desk = Desk::grid(customers, vehicles)
        .with("depots.csv", "id,x,y\ndepot,0,0\n")
        .with("milkrun.toml", "metric = \"rectangular\"\nspeed = 60\ndays = 3\n");
    desk.run("solve . --objective fleet --iterations 8000 --threads 1 -o plan.json").ends(0);
    assert_eq!(desk.json("plan.json")["summary"]["cost"].as_f64(), Some(394.0));
}
