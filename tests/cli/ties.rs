//! Stops that follow others, and stops that share a vehicle.

use crate::harness::*;

const TWO_SMALL_VANS: &str = "id,count,capacity\nvan,2,2\n";

#[test]
fn a_stop_comes_after_all_that_it_names_on_their_route() {
    let customers = "id,x,y,visit_after\nkeys,-10,0,\ncode,10,0,\nflat,9,0,keys; code\ncellar,-9,0,flat\n";
    let desk = Desk::grid(customers, "id,count\nvan,2\n");
    assert_eq!(orders(&desk.plan()), ["van-1: keys code flat cellar"]);
    let wrong = desk.with("routes.csv", "vehicle,id\nvan-1,code\nvan-1,flat\nvan-1,cellar\nvan-2,keys\n");
    wrong
        .run("check . routes.csv")
        .ends(3)
        .says(&["visit_after: van-1 reaches flat without having served keys first"]);
}

#[test]
fn those_that_it_follows_are_served_without_it_but_it_never_without_them() {
    let plan =
        Desk::grid("id,x,y,demand,visit_after\na,1,0,1,\nbig,2,0,3,a\nc,3,0,1,big\n", TWO_SMALL_VANS).plan();
    assert_eq!(orders(&plan), ["van-1: a"]);
    let last = &plan["unserved"][1];
    assert_eq!((&last["id"], &last["reason"]), (&"c".into(), &"capacity".into()));
    assert!(list(&last["fixes"]).contains(&"empty visit_after for c".into()), "{last}");
}

#[test]
fn an_optional_stop_is_served_for_the_sake_of_one_that_follows_it() {
    let plan = Desk::grid("id,x,y,skip_cost,visit_after\nkeys,50,0,1,\nflat,1,0,,keys\n", "id\nvan\n").plan();
    assert_eq!(orders(&plan), ["van: keys flat"]);
}

#[test]
fn shipments_may_each_wait_for_the_others_collection() {
    let customers = "id,x,y,from,visit_after\np,1,0,,\nd,2,0,p,q\nq,9,0,,\ne,8,0,q,p\n";
    assert_eq!(orders(&Desk::grid(customers, "id\nvan\n").plan()), ["van: p q e d"]);
}

#[test]
fn a_label_keeps_its_rows_on_one_vehicle_on_every_day() {
    let customers = "id,x,y,days,vehicles,same_vehicle\na,1,0,1,,Keys\nb,2,0,2,dear,keys\n";
    let desk = Desk::grid(customers, "id,fixed_cost\ncheap,1\ndear,9\n").adding("milkrun.toml", "days = 2");
    assert_eq!(orders(&desk.plan()), ["dear: a", "dear: b"]);
    let wrong = desk.with("routes.csv", "vehicle,day,id\ncheap,1,a\ndear,2,b\n");
    wrong.run("check . routes.csv").ends(3).says(&["same_vehicle: b is on dear and a on cheap"]);
}

#[test]
fn a_row_that_its_label_keeps_out_is_not_offered_another_vehicle() {
    let plan =
        Desk::grid("id,x,y,demand,same_vehicle\na,1,0,1,k\nb,2,0,1,k\nc,3,0,1,k\n", TWO_SMALL_VANS).plan();
    assert_eq!(
        plan["unserved"][0]["fixes"],
        serde_json::json!(["1 more capacity on van-1", "empty same_vehicle for c"])
    );
}

#[test]
fn an_order_that_no_route_could_have_is_refused_with_its_rows() {
    let solve = |rows: &str| {
        Desk::grid(&format!("id,x,y,visit_after,from,route_position\n{rows}"), "id\nvan\n")
            .run("solve .")
            .ends(2)
    };
    solve("a,1,0,c,,\nb,2,0,,a,\nc,3,0,b,,\n")
        .says(&["a (row 2) after c (row 4) after b (row 3) after a (row 2)"]);
    solve("a,1,0,a,,\n").says(&["circle"]);
    solve("a,1,0,z,,\n").says(&["no row with the id \"z\""]);
}

#[test]
fn a_row_whose_position_is_before_one_that_it_must_follow_is_left_out_with_a_warning() {
    let desk = Desk::grid("id,x,y,visit_after,route_position\na,1,0,,last\nb,2,0,a,\n", "id\nvan\n");
    desk.run("solve .").ends(3).says(&[
        "row 3: route_position puts b before a (row 2)",
        "b (route_position)",
        "fix: empty visit_after for b",
    ]);
}

#[test]
fn a_label_keeps_its_first_spelling_and_one_that_stands_alone_is_pointed_out() {
    let desk = Desk::grid("id,x,y,same_vehicle\na,1,0,Cash\nb,2,0,cash\nc,3,0,csah\n", "id\nvan\n");
    let ran = desk.run(&format!("solve . {QUICKLY} -o a.csv")).ends(0);
    ran.says(&["no other row has this same_vehicle label, so it has no effect (first in row 4)"]);
    assert_eq!(desk.read("a.csv").matches("same vehicle: Cash").count(), 2);
}

#[test]
fn a_route_that_is_broken_already_is_not_blamed_for_someone_else() {
    let desk = Desk::grid("id,x,y,demand,visit_after\na,1,0,1,\nb,2,0,1,a\nc,3,0,1,\n", "id\nvan\n");
    let ran = desk.with("routes.csv", "vehicle,id\nvan,b\n").run("check . routes.csv").ends(3);
    assert!(!ran.stdout.contains("because of"), "{}", ran.stdout);
}
