//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::harness::*;

/// Only so that a hang ends the test.
const GIVE_UP_AFTER: Duration = Duration::from_secs(120);

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    screen: Arc<Mutex<vt100::Parser>>,
    master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    fn open(desk: &Desk, words: &str) -> Self {
        let pair =
            native_pty_system().openpty(PtySize { rows: 40, cols: 120, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_milkrun"));
        command.args(format!("{words} {QUICKLY}").split(' '));
        command.cwd(desk.path(""));
        command.env("MILKRUN_CACHE", desk.path("cache"));
        command.env("TERM", "xterm-256color");
        let (screen, mut output) = (
            Arc::new(Mutex::new(vt100::Parser::new(40.try_into().unwrap(), 120.try_into().unwrap(), 0))),
            pair.master.try_clone_reader().unwrap(),
        );
        let shown = screen.clone();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                shown.lock().unwrap().process(&bytes[..count]);
            }
        });
        Self {
            child: pair.slave.spawn_command(command).unwrap(),
            keyboard: pair.master.take_writer().unwrap(),
            screen,
            master: pair.master,
        }
    }

    #[track_caller]
    fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let began = Instant::now();
        while !holds(self.screen.lock().unwrap().screen()) {
            assert!(
                began.elapsed() < GIVE_UP_AFTER,
                "never {what}:\n{}",
                self.screen.lock().unwrap().screen().contents()
            );
            std::thread::sleep(Duration::from_millis(10));
        }
        self
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// The footer offers re-planning only when nothing is going on.
    fn rests(&mut self) -> &mut Self {
        self.sees("r re-plan")
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn signal(&mut self, name: &str) -> &mut Self {
        std::process::Command::new("kill")
            .args([name, &self.child.process_id().unwrap().to_string()])
            .status()
            .unwrap();
        self
    }

    /// Waits for the program to end, and for the terminal to be as it was.
    fn ends(&mut self) -> u32 {
        let is_restored = |screen: &vt100::Screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        };
        self.until("restored", is_restored).child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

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
