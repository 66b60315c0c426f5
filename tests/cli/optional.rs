//! Stops that may be left out, at a price.

use crate::harness::*;

const VAN: &str = "id,depart\nvan,08:00\n";

#[test]
fn a_stop_is_skipped_where_that_is_cheaper_and_that_is_no_fault() {
    let desk = Desk::grid("id,x,y,skip_cost\nnear,5,0,30\nfar,0,50,30\n", VAN);
    let said = [
        "1 skipped",
        "cost 40",
        "time 10, skipping 30",
        "leaving it out costs 30, and serving it with van would add 100",
    ];
    desk.run(&format!("solve . {QUICKLY} -o plan.json")).ends(0).says(&said);
    assert_eq!(desk.json("plan.json")["unserved"][0]["reason"], "skipped");
    desk.run("export plan.json --format sol").says(&["Cost 40"]);
    desk.with("routes.csv", "vehicle,id\nvan,near\n").run("check . routes.csv").ends(0).says(&["cost 40"]);
}

#[test]
fn stops_that_pay_only_together_are_all_served_or_all_skipped() {
    let village = |price: i32| {
        (0..15).fold("id,x,y,skip_cost\n".to_owned(), |rows, at| {
            rows + &format!("c{at},{},0,{price}\n", 50 + at)
        })
    };
    let cost = |price| {
        Desk::grid(&village(price), "id,count,fixed_cost,max_stops\nvan,1,40,\nspare,1,50,9\n").plan()["summary"]["cost"].clone()
    };
    assert_eq!([cost(12), cost(11)], [168.0, 165.0]);
}

#[test]
fn an_optional_stop_gives_way_to_one_that_must_be_served() {
    let plan =
        Desk::grid("id,x,y,demand,skip_cost\ndear,1,0,1,9000\nplain,40,0,1,\n", "id,capacity\nvan,1\n")
            .plan();
    assert_eq!(orders(&plan), ["van: plain"]);
    assert_eq!(
        plan["unserved"][0]["fixes"][0],
        "1 more capacity on van (it is then served only if that pays)"
    );
}

#[test]
fn a_shipment_is_skipped_whole() {
    let plan = Desk::grid("id,x,y,from,skip_cost\nmill,1,0,,\nshop,40,0,mill,20\n", VAN).plan();
    assert_eq!((&plan["summary"]["cost"], &plan["summary"]["skipped"]), (&20.0.into(), &2.into()));
    let mixed = Desk::grid("id,x,y,from,skip_cost\nmill,1,0,,\nshop,40,0,mill,20\ninn,2,0,mill,\n", VAN);
    mixed.run("solve .").ends(2).says(&["row 4", "row 3, which is optional"]);
}

#[test]
fn a_benchmarks_prizes_are_skip_costs() {
    let file = "TYPE : PCVRPTW\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 90\n4 9 0\nPRIZE_SECTION\n1 0\n2 10\n3 7\n4 0\nEOF\n";
    assert_eq!(Desk::new().with("a.vrp", file).plan_of("solve a.vrp")["summary"]["cost"], 25.0);
}

#[test]
fn all_the_visits_of_an_optional_row_are_held_against_its_one_price() {
    for (price, routes) in [(30, 0), (50, 2)] {
        let customers = format!("id,x,y,visits,skip_cost\na,10,0,2,{price}\n");
        let plan = Desk::grid(&customers, "id\nvan\n").adding("milkrun.toml", "days = 2").plan();
        assert_eq!(orders(&plan).len(), routes);
    }
}

/// Two orders too many, and an optional one that would fill a van.
fn overbooked() -> Desk {
    let customers = "id,x,y,demand,skip_cost\na,1,0,10,\nb,2,0,10,\nc,3,0,10,\nextra,4,0,10,500\n";
    Desk::grid(customers, "id,capacity\nvan,10\n")
}

#[test]
fn the_fleet_is_not_said_to_be_short_of_room_for_optional_goods() {
    overbooked()
        .run(&format!("solve . {QUICKLY}"))
        .says(&["Demand is 30, and the fleet can carry 10, 20 too little"]);
}

#[test]
fn the_vehicles_that_the_others_lack_are_not_offered_for_an_optional_stop() {
    let plan = overbooked().plan();
    let is_offered = |unserved: &serde_json::Value| unserved["fixes"].to_string().contains("(2 more would");
    assert_eq!(list(&plan["unserved"]).iter().map(is_offered).collect::<Vec<_>>(), [true, true, false]);
}
