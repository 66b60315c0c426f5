//! Workbooks, GeoJSON, VROOM and plan files in; stop lists, GPX and sheets out.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn workbooks_with_real_time_cells_plan_like_the_clean_tables() {
    let clean = Desk::new()
        .with(
            "customers.csv",
            "id,x,y,demand,service,windows\n007,10,0,2.5,10,8-9:30\nbakery,0,12,4,65,13:15-14\n",
        )
        .with("vehicles.csv", "id,capacity,max_work\nvan,10,8h\n")
        .with("depots.csv", "id,x,y\nhome,0,0\n")
        .plan();
    assert_eq!(orders(&clean), ["van: 007 bakery"]);
    for ending in ["xlsx", "xls", "ods"] {
        let plan = Desk::new().plan_of(&format!("solve {}", fixture(&format!("workbooks/orders.{ending}"))));
        assert_eq!(plan["routes"], clean["routes"], "{ending}");
    }
}

#[test]
fn geojson_points_plan_like_a_table() {
    let desk = Desk::new()
        .with("a.csv", "id,lat,lon,demand,windows\nmarket,60.17,24.94,3,8-10\nharbour,60.165,24.95,1.5,\n");
    let routes = |table: &str| {
        desk.plan_of(&format!("solve {table} --depot 60.16,24.93 --capacity 9"))["routes"].clone()
    };
    assert_eq!(routes(&fixture("points.geojson")), routes("a.csv"));
}

#[test]
fn a_vroom_problem_is_answered_in_vrooms_terms() {
    let ran = Desk::new().run(&format!("solve {} {QUICKLY} --format vroom", fixture("vroom.json"))).ends(3);
    let answer: Value = serde_json::from_str(&ran.stdout).unwrap();
    let steps = list(&answer["routes"][0]["steps"]);
    let tasks: Vec<_> =
        steps.iter().filter(|step| step["type"] != "break").filter_map(|step| step["id"].as_u64()).collect();
    assert_eq!(tasks, [10, 20, 21]);
    assert_eq!(steps.iter().filter(|step| step["type"] == "break").count(), 1);
    assert_eq!(steps[1]["arrival"], 1_700_032_200);
    assert_eq!((&answer["summary"]["cost"], &answer["unassigned"][0]["id"]), (&json!(2300), &json!(11)));
}

#[test]
fn a_version_1_plan_opens_whole_and_a_newer_one_is_refused() {
    let stored = std::fs::read_to_string(fixture("plan-v1.json")).unwrap();
    let desk = Desk::new().with("old.json", &stored);
    desk.run("export old.json -o again.json");
    let mut plan = desk.json("old.json");
    let mut again = desk.json("again.json");
    let costs = again["summary"].as_object_mut().unwrap().remove("costs").unwrap();
    let total: f64 = costs.as_object().unwrap().values().map(|part| part.as_f64().unwrap()).sum();
    assert!((total - plan["summary"]["cost"].as_f64().unwrap()).abs() < 1e-5);
    for vehicle in plan["problem"]["vehicles"].as_array_mut().unwrap() {
        assert_eq!(vehicle.as_object_mut().unwrap().remove("compulsory_break"), Some(Value::Null));
    }
    assert_eq!(again, plan);
    plan["version"] = json!(2);
    desk.with("new.json", plan.to_string()).run("export new.json -o a.csv").ends(2).says(&["version 2"]);
}

#[test]
fn users_text_stays_text() {
    let desk = Desk::new()
        .with("a.csv", "id,name,lat,lon\na,=1+1,60.17,24.94\nb,<b>Tea & \u{1b}[2J</b>,60.165,24.95\n");
    let ran = desk
        .run(&format!("solve a.csv --depot 60.16,24.93 {QUICKLY} -o b.csv -o b.gpx -o b.html -o b.xlsx"))
        .ends(0);
    assert!(!ran.stdout.contains('\u{1b}') && !ran.stderr.contains('\u{1b}'));
    assert!(desk.read("b.csv").contains(",'=1+1,"));
    for page in [desk.read("b.gpx"), desk.read("b.html")] {
        assert!(page.contains("&lt;b&gt;Tea &amp; ") && !page.contains('\u{1b}'));
    }
    let mut workbook = calamine::open_workbook_auto(desk.path("b.xlsx")).unwrap();
    let sheet = calamine::Reader::sheet_names(&workbook).remove(0);
    assert!(calamine::Reader::worksheet_formula(&mut workbook, &sheet).unwrap().is_empty());
}

#[test]
fn exports_of_a_plan_on_a_map_carry_its_credit() {
    let desk = Desk::new();
    desk.run(&format!("demo {QUICKLY} -o a.geojson -o a.gpx -o a.html -o a.csv -o a.json")).ends(0);
    for name in ["a.geojson", "a.gpx", "a.html", "a.csv", "a.json"] {
        assert!(desk.read(name).contains("OpenStreetMap"), "{name}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut command = desk.command(&format!("demo {QUICKLY} --format geojson"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), String::from_utf8_lossy(&output.stderr).contains("pipe")),
        (Some(0), false)
    );
}

/// A limit on the size of files fails a write part of the way through, as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let desk = Desk::new().with("stops.json", "yesterday's");
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" export \"$1\" -o stops.json";
    let output = std::process::Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_milkrun"), &fixture("plan-v1.json")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!((output.status.code(), desk.read("stops.json").as_str()), (Some(1), "yesterday's"));
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn input_beyond_the_limits_is_refused() {
    let rows = "x,y\n".to_owned() + &"1,1\n".repeat(50_001);
    let desk = Desk::grid(&rows, "id\nvan\n")
        .with("deep.json", format!("{{\"jobs\":{}{}}}", "[".repeat(100_000), "]".repeat(100_000)));
    desk.run("solve .").ends(2).says(&["50000"]);
    let desk = desk.with("wide.csv", format!("x,y\n1,1{}\n", ",".repeat(200_000)));
    desk.run("solve wide.csv --depot 0,0").ends(2).says(&["line 2", "500 columns"]);
    desk.run("solve deep.json").ends(2).says(&["recursion limit"]);
}

#[test]
fn a_damaged_split_or_shipment_file_is_refused_at_its_line() {
    let solve = |text: &str| Desk::new().with("a.txt", text).run("solve a.txt").ends(2);
    solve("2 10\n4 x\n0 0\n1 1\n2 2\n").says(&["line 2", "\"x\" is not a number"]);
    solve("NAME: a\nROUTE-TIME: 9\nSIZE: 0\n").says(&["line 3"]);
    solve("NAME: a\nROUTE-TIME: 9\nVEHICLES: 2\n").says(&["line 3", "no key VEHICLES"]);
    solve("NAME: a\nROUTE-TIME: 9\nNAME: a\n").says(&["line 3", "NAME comes twice"]);
}

#[test]
fn a_problem_of_one_file_may_come_from_the_standard_input() {
    let desk = Desk::new().with("a.csv", "x,y\n0,4\n").with("empty", "\n");
    for (name, options) in [
        (fixture("vroom.json"), ""),
        (fixture("benchmarks/solomon.txt"), ""),
        ("a.csv".to_owned(), "--depot 0,0"),
    ] {
        let words = |problem: &str| format!("solve {problem} {options} {QUICKLY} --format csv");
        let piped = desk.pipe(&name, &words("-")).stdout;
        assert!(piped.contains("customer") && piped == desk.run(&words(&name)).stdout, "{name}");
    }
    desk.pipe("empty", "solve -").ends(2).says(&["the input is empty"]);
}
