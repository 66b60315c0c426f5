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
