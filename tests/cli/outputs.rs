//! What the exports hold, and which files they may replace.

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn a_read_only_file_is_refused_before_planning_and_kept() {
    let desk = Desk::grid("x,y\n1,0\n", "id\nvan\n").with("van.csv", "signed off");
    let mut permissions = desk.path("van.csv").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("van.csv"), permissions).unwrap();
    for command in
        ["solve . -o van.csv", "solve . -o {vehicle}.csv", "compare . --methods savings -o van.csv"]
    {
        desk.run(&format!("{command} {QUICKLY}")).ends(2).says(&["van.csv", "read-only"]);
        assert_eq!(desk.read("van.csv"), "signed off");
    }
}
