//! Several breaks in a day, and breaks after so much work.

use serde_json::{Value, json};

use crate::harness::*;

fn planned(customers: &str, breaks: &str) -> Value {
    Desk::grid(customers, &format!("id,depart,break\nvan,06:00,{breaks}\n")).plan()
}

/// When each begins, and its minutes.
fn breaks(plan: &Value) -> Vec<(i64, i64)> {
    let times = |stop: &Value| ["start", "departure"].map(|key| stop[key].as_i64().unwrap());
    stops(&plan["routes"][0], "break").map(times).map(|[start, end]| (start, (end - start) / 60)).collect()
}

#[test]
fn a_break_after_work_falls_between_services_or_along_a_leg() {
    let rule = "30min after 6h work";
    assert_eq!(breaks(&planned("id,x,y,service\na,10,0,190\nb,10,0,190\n", rule)), [(at("09:20"), 30)]);
    assert_eq!(breaks(&planned("id,x,y\na,400,0\n", rule)).len(), 2);
    assert_eq!(breaks(&planned("id,x,y,service,windows\na,10,0,60,09:00-10:00\n", rule)), []);
    let endless = planned("id,x,y,service\na,10,0,370\n", rule);
    assert!(endless["unserved"][0]["message"].as_str().unwrap().contains("too long without a break"));
    assert_eq!(endless["unserved"][0]["reason"], "break");
}

#[test]
fn a_long_wait_is_a_break_for_all_of_its_length() {
    let plan = planned("id,x,y,service,windows\na,10,0,340,13:00-13:00\n", "30min after 6h work");
    assert_eq!((breaks(&plan).len(), &plan["routes"][0]["stops"][3]["arrival"]), (1, &at("18:50").into()));
}

#[test]
fn each_break_is_owed_by_a_day_that_spans_its_window() {
    let rules = "30min 12:00-13:00; 15min 08:00-08:30";
    assert_eq!(breaks(&planned("id,x,y\na,240,0\n", rules)), [(at("08:00"), 15), (at("12:00"), 30)]);
    assert_eq!(breaks(&planned("id,x,y\na,100,0\n", rules)), [(at("08:00"), 15)]);
}

#[test]
fn one_break_serves_for_every_rule_that_it_is_long_enough_for() {
    let plan = planned("id,x,y\na,240,0\n", "30min 10:00-11:00; 45min every 4h30; 30min after 6h work");
    assert!(matches!(breaks(&plan)[..], [(start, 45)] if (at("10:00")..=at("10:30")).contains(&start)));
}

#[test]
fn a_long_day_that_just_misses_its_lunch_is_pointed_out() {
    let solve = |km| {
        Desk::grid(&format!("id,x,y\na,{km},0\n"), "id,depart,break\nvan,07:00,30min 11:30-13:30\n")
            .run("solve .")
            .stdout
    };
    assert!(
        solve(190)
            .contains("van works 6h20 with no break: it ends at 13:20, before the break falls due at 13:30")
    );
    assert!(!solve(200).contains("no break") && !solve(100).contains("no break"));
}

#[test]
fn breaks_that_contradict_each_other_are_refused() {
    let solve = |cell| Desk::grid("id,x,y\na,1,0\n", &format!("id,break\nvan,{cell}\n")).run("solve .");
    solve("15min 09:00-12:30; 30min 12:00-13:00").ends(2).says(&["row 2, column break", "overlap"]);
    solve("30min after 6h work; 45min after 9h work").ends(2).says(&["Keep one"]);
    solve("30min after 6h").says(&["read as a time of day"]);
}

#[test]
fn vrooms_breaks_come_in_order_in_any_window_and_under_their_load() {
    let job = json!({"id": 1, "location_index": 4, "delivery": [3], "time_windows": [[470, 470]]});
    let pauses = json!([
        {"id": 7, "service": 70, "time_windows": [[100, 100]]},
        {"id": 8, "service": 50, "time_windows": [[200, 250], [600, 600]]},
        {"id": 9, "service": 10, "time_windows": [[300, 2000]], "max_load": [0]},
    ]);
    let answer =
        vroom(json!({"jobs": [job]}), [json!({"capacity": [5], "time_window": [0, 2000], "breaks": pauses})]);
    let steps: Vec<_> =
        list(&answer["routes"][0]["steps"]).iter().filter_map(|step| step["id"].as_u64()).collect();
    assert_eq!(steps, [7, 1, 8, 9]);
}

#[test]
fn a_vroom_plan_of_the_first_release_keeps_its_compulsory_break() {
    let plan = Desk::new().plan_of(&format!("solve {}", fixture("plan-v1-vroom.json")));
    assert_eq!(stops(&plan["routes"][0], "break").count(), 1);
    assert!(plan["problem"]["vehicles"][0]["break"]["compulsory"]["id"].is_u64());
}

#[test]
fn vrooms_breaks_are_taken_by_the_clock_and_paid_as_tasks() {
    let pauses = json!([
        {"id": 7, "service": 70, "time_windows": [[900, 950]]},
        {"id": 8, "service": 50, "time_windows": [[100, 150]]},
    ]);
    let job = json!({"id": 1, "location_index": 4, "service": 5, "pickup": [3]});
    let vehicle = json!({"capacity": [5], "breaks": pauses, "costs": {"per_task_hour": 3600}});
    let answer = vroom(json!({"jobs": [job]}), [vehicle]);
    let steps = list(&answer["routes"][0]["steps"]);
    assert_eq!(steps.iter().filter_map(|step| step["id"].as_u64()).collect::<Vec<_>>(), [8, 1, 7]);
    assert_eq!(answer["summary"]["cost"], 800 + 5 + 70 + 50);
    assert_eq!(steps[steps.len() - 1]["load"], json!([3]));
}
