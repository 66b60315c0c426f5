//! Work beyond `max_work`, and the parts of a plan's cost.

use crate::harness::*;

const TWO_LONG_STOPS: &str = "id,x,y,service\na,30,0,40\nb,30,0,40\n";

fn vans(overtime: &str) -> String {
    format!("id,count,depart,max_work,fixed_cost,max_overtime,overtime_cost\nvan,2,08:00,2h,50,{overtime}\n")
}

#[test]
fn overtime_is_worked_only_where_it_is_allowed_and_beats_a_second_van() {
    for (overtime, cost, seconds) in [("30,60", 130.0, 1200), ("30,600", 220.0, 0), ("19,60", 220.0, 0)] {
        let plan = Desk::grid(TWO_LONG_STOPS, &vans(overtime)).plan();
        assert_eq!(
            (&plan["summary"]["cost"], &plan["routes"][0]["overtime"]),
            (&cost.into(), &seconds.into())
        );
    }
}

#[test]
fn the_cost_is_broken_into_its_parts() {
    let desk = Desk::grid(TWO_LONG_STOPS, &vans("30,60"));
    desk.run(&format!("solve . {QUICKLY}"))
        .ends(0)
        .says(&["Costs: fixed 50, time 60, overtime 20", "Overtime"]);
    let costs = desk.plan()["summary"]["costs"].clone();
    assert_eq!(costs.as_object().unwrap().values().map(|part| part.as_f64().unwrap()).sum::<f64>(), 130.0);
}

#[test]
fn each_day_away_has_its_own_overtime() {
    let truck = "id,depart,max_work,nights,max_overtime,overtime_cost\ntruck,08:00,5h,1,1h,60\n";
    let route = |customers| Desk::grid(customers, truck).plan()["routes"][0].clone();
    assert_eq!(route("id,x,y\nfar,345,0\n")["overtime"], 90 * 60);
    assert_eq!(route("id,x,y\nnearer,250,0\n")["overtime"], 0);
}

#[test]
fn overtime_that_cannot_be_meant_is_pointed_out() {
    let solve = |vehicles| Desk::grid(TWO_LONG_STOPS, vehicles).run(&format!("solve . {QUICKLY}"));
    solve("id,max_overtime\nvan,30\n").ends(2).says(&["row 2", "no max_work"]);
    solve("id,max_work,overtime_cost\nvan,8h,30\n").ends(0).says(&["overtime_cost has no effect"]);
    let exact = Desk::grid(TWO_LONG_STOPS, &vans("30,60")).run("solve . --method dp");
    exact.ends(2).says(&["cannot take overtime"]);
}
