//! The dashboard, from outside.

use portable_pty::PtySize;

use crate::harness::*;
use crate::terminal::Terminal;

fn desk() -> Desk {
    Desk::grid(
        "id,name,x,y,demand\na,Abbey,10,0,4\nb,Bakery,20,0,4\nc,Chapel,0,10,4\n",
        "id,count,capacity,depart\nvan,2,10,08:00\n",
    )
}

#[test]
fn a_planner_moves_undoes_locks_replans_exports_and_saves() {
    let desk = desk();
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.rests().sees("cost 60");
    terminal
        .types("/bakery\r")
        .sees("m move")
        .types("m")
        .sees("Move Bakery")
        .types("\t")
        .sees("cost +20")
        .types("\r")
        .sees("cost 80");
    terminal.types("u").sees("cost 60").types("y").sees("cost 80");
    terminal.types("/bakery\rl").sees("Locked").types("r").sees("cost 60").rests();
    terminal.types("eout.geojson\r").sees("Wrote out.geojson");
    terminal.types("q").sees("not been saved").types("s").sees("plan.json").types("\r");
    assert_eq!(terminal.ends(), 0);
    assert_eq!(desk.json("out.geojson")["type"], "FeatureCollection");
    let plan = desk.json("plan.json");
    assert!(
        list(&plan["routes"])
            .iter()
            .flat_map(|route| stops(route, "customer"))
            .any(|stop| stop["id"] == "b" && stop["locked"] == true)
    );
}

#[test]
fn after_a_hang_up_or_sigterm_the_next_open_offers_the_edited_plan() {
    for signal in ["-HUP", "-TERM"] {
        let desk = desk();
        Terminal::open(&desk, "open .").rests().types("/chapel\rx").sees("1 unserved").signal(signal).ends();
        let mut again = Terminal::open(&desk, "open .");
        again
            .sees("Recover")
            .types("y")
            .rests()
            .sees("1 unserved")
            .types("q")
            .sees("not been saved")
            .types("y");
        assert_eq!(again.ends(), 3);
        Terminal::open(&desk, "open .").rests().sees("all served");
    }
}

#[test]
fn the_tables_are_read_again_keeping_the_plan_and_a_resize_is_survived() {
    let desk = desk();
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.rests();
    let _desk = desk.adding("customers.csv", "d,Dairy,0,12,4\n");
    terminal.types("t").sees("1 unserved").sees("cost 60").rests();
    for (rows, cols) in [(1, 1), (40, 120)] {
        terminal.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }
    terminal.types("\x0cr").sees("all served").rests().types("b").sees("optimal");
}

#[test]
fn a_plan_saved_before_walks_were_timed_opens_with_its_own_times_whatever_the_map_says_now() {
    let mut plan: serde_json::Value =
        serde_json::from_slice(&std::fs::read(fixture("plan-v1.json")).unwrap()).unwrap();
    plan["problem"]["ground"]["roads"]["map"] = fixture("../maps/helsinki.osm.pbf").into();
    plan["problem"]["customers"][0]["place"]["road_distance"] = 99.into();
    let desk = Desk::new().with("old.json", plan.to_string());
    let mut terminal = Terminal::open(&desk, "open old.json -o again.json");
    terminal.rests().sees("cost 58.3").types("q");
    terminal.ends();
    assert_eq!(desk.json("again.json")["routes"][0]["stops"], plan["routes"][0]["stops"]);
}

#[test]
fn a_key_that_arrives_with_a_resize_is_not_held_back() {
    let desk = desk();
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.rests().types("/");
    let mut typed = String::new();
    for (key, cols) in ('a'..='z').chain('0'..='9').zip([100, 120].into_iter().cycle()) {
        terminal.master.resize(PtySize { rows: 40, cols, ..PtySize::default() }).unwrap();
        typed.push(key);
        terminal.types(&key.to_string()).sees(&typed);
    }
}

#[test]
fn a_checked_plan_opens_with_its_violations_and_a_method_can_be_adopted() {
    let desk = desk().with("mine.csv", "vehicle,id\nvan-1,a\nvan-1,b\nvan-1,c\n");
    desk.run("check . mine.csv -o mine.json").ends(3);
    let mut terminal = Terminal::open(&desk, "open mine.json");
    terminal.rests().sees("1 broken rule").types("3").sees("carries 2 too much");
    terminal
        .types("4j")
        .sees("g run all")
        .types("\r")
        .sees("0.00%")
        .sees("a adopt")
        .types("a")
        .until("mended", |screen| !screen.contents().contains("broken rule"));
}

#[test]
fn a_saved_plan_reads_its_own_tables_with_their_options_or_says_why_not() {
    let desk = Desk::new().with("stops.csv", "id,x,y,crates\na,10,0,4\n");
    desk.run("solve stops.csv --depot 0,0 --vehicles 1 --capacity 6 -o plan.json").ends(0);
    let desk = desk.adding("stops.csv", "b,20,0,4\n");
    let mut terminal = Terminal::open(&desk, "open plan.json");
    terminal.rests().types("t").sees("1 unserved").rests();
    std::fs::remove_file(desk.path("stops.csv")).unwrap();
    terminal.types("t").sees("tables are no longer at");
    Terminal::open(&desk, &format!("open {}", fixture("plan-v1-vroom.json")))
        .rests()
        .types("t")
        .sees("does not say which tables");
}

#[test]
fn a_stop_that_was_taken_out_or_moved_stays_so_through_a_replan() {
    let desk = desk();
    let mut terminal = Terminal::open(&desk, "open . -o plan.json");
    terminal.rests().types("/chapel\rx").sees("Took out").types("/bakery\rm\t\r").sees("Moved Bakery");
    terminal.types("r").sees("Re-planned").sees("1 unserved").types("s").sees("Wrote").types("q");
    assert_eq!(terminal.ends(), 3);
    let plan = desk.json("plan.json");
    assert_eq!(
        (&plan["unserved"][0]["reason"], &visit(&plan, "b")["pinned"]),
        (&"taken_out".into(), &true.into())
    );
    assert_eq!(desk.plan_of("solve . --start-from plan.json")["unserved"][0]["id"], "c");
}

#[test]
fn the_editor_gets_the_table_and_the_keys_and_its_changes_are_shown_to_undo() {
    let desk = desk().with("editor.sh", "echo Editing; read row; echo \"$row\" >> \"$1\"");
    let mut terminal = Terminal::open(&desk, "open .");
    terminal
        .rests()
        .types("E")
        .sees("Editing")
        .types("q,Quarry,0,12,1\r")
        .sees("Quarry is a new order")
        .sees("4 customers");
    terminal
        .types("u")
        .sees("3 customers")
        .types("E")
        .sees("Editing")
        .types("z,Zoo,0,12,lots\r")
        .sees("row 6, column demand");
}

#[test]
fn a_folder_offers_its_saved_plan_and_the_export_is_remembered() {
    let desk = desk();
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.rests().types("/chapel\ro").sees("1 cancelled").types("s\r").sees("Wrote plan.json");
    terminal.types("e\x1b[A\r").sees("Wrote stops.csv").types("q").ends();
    let mut again = Terminal::open(&desk, "open .");
    again
        .sees("plan.json, saved less than a minute ago")
        .types("\r")
        .sees("1 cancelled")
        .types("e")
        .sees("To: stops.csv");
    drop(again);
    Terminal::open(&desk, "open .").sees("Plan afresh").types("n").rests().sees("3 customers");
}

#[test]
fn sheets_that_this_dashboard_has_not_written_are_replaced_only_after_asking_and_keep_their_plan() {
    let desk = desk();
    std::fs::create_dir(desk.path("out")).unwrap();
    let desk = desk.with("out/van-2.html", "of another day");
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.rests().types("eout/{vehicle}.html\r").sees("Enter again");
    assert_eq!(desk.read("out/van-2.html"), "of another day");
    terminal.types("\r").sees("Wrote 2 files in out").types("q").ends();
    Terminal::open(&desk, "open .").sees("Unsaved work");
}

#[test]
fn the_clock_can_be_followed() {
    let desk = desk();
    Terminal::open(&desk, "open .")
        .rests()
        .types("nf\r")
        .sees(" · it is ")
        .types("u")
        .sees("Undone")
        .loses(" · it is ");
}

#[test]
fn unsaved_work_is_offered_with_its_folder_and_with_its_plan_file_and_goes_back_to_that_file() {
    for (first, second) in [("open .", "open mine.json"), ("open mine.json", "open .")] {
        let desk = desk();
        desk.run("solve . -o mine.json").ends(0);
        let mut terminal = Terminal::open(&desk, first);
        if first == "open ." {
            terminal.sees("mine.json, saved").types("y");
        }
        terminal.sees("cost 60").rests().types("/chapel\ro").sees("1 cancelled").signal("-KILL");
        let mut again = Terminal::open(&desk, second);
        again.sees("Unsaved work").sees("mine.json, saved").types("\r").sees("1 cancelled").rests();
        again.types("s").sees("mine.json").types("q").ends();
        assert_eq!(desk.json("mine.json")["summary"]["served"], 2);
        Terminal::open(&desk, first).sees("q quit").loses("Unsaved work");
    }
}

#[test]
fn a_plan_that_was_only_looked_at_is_no_unsaved_work_and_a_newer_file_comes_before_any() {
    let desk = desk();
    desk.run("solve . -o mine.json").ends(0);
    Terminal::open(&desk, "open mine.json").sees("cost 60").rests().signal("-HUP").ends();
    let mut terminal = Terminal::open(&desk, "open mine.json");
    terminal.sees("cost 60").rests().types("/chapel\ro").sees("1 cancelled").signal("-HUP").ends();
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(2);
    std::fs::File::options().write(true).open(desk.path("mine.json")).unwrap().set_modified(later).unwrap();
    Terminal::open(&desk, "open mine.json").sees("mine.json is newer").types("\r").sees("3 customers");
}

#[test]
fn a_plan_is_checked_against_its_tables_with_what_was_typed_over_them() {
    let desk = desk();
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.rests().types("/chapel\ro").sees("1 cancelled").types("\raDairy\t0, 5\t2\r").sees("Added Dairy");
    terminal.types("s\r").sees("Wrote plan.json").types("q").ends();
    let checked = desk.plan_of("check . plan.json");
    assert_eq!(checked["violations"], serde_json::json!([]));
    assert_eq!(checked["summary"]["cost"], desk.json("plan.json")["summary"]["cost"]);
}

#[test]
fn a_depot_that_is_not_found_has_to_be_settled_before_the_plan() {
    let desk = Desk::from_fixture("helsinki").with("depots.csv", "id,address\nhome,Nowhere Lane 3\n");
    let mut terminal = Terminal::open(&desk, "open .");
    terminal.sees("1 unsure").types("\x1b").sees("until the depot has a place");
    terminal.types("tRauhankatu 18\r").sees("1 Rauhankatu 18").types("\r").sees("cost");
}
