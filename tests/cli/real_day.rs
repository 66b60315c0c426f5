//! Each rule of a real day has a folder in `fixtures`, and reaches every output.

use crate::harness::*;

/// A folder, and what its summary says.
const FOLDERS: [(&str, &str); 10] = [
    ("late", "bakery on van-1 is 10m late"),
    ("buffer", "08:35"),
    ("overtime", "overtime 20"),
    ("traffic", "09:00"),
    ("setup", "52m"),
    ("parts", "brewery: 4 on van-1; 10 on van-2"),
    ("optional", "2 of 3 customers served, 1 skipped"),
    ("order", "5 of 5 customers served"),
    ("rides", "3 of 3 customers served"),
    ("long-day", "Breaks"),
];

#[test]
fn each_folder_shows_its_rule_and_its_plan_opens_and_passes_the_check() {
    for (folder, phrase) in FOLDERS {
        let desk = Desk::from_fixture(folder);
        desk.run(&format!("solve . {QUICKLY} -o a.json -o a.csv")).ends(0).says(&[phrase]);
        desk.run("export a.json -o b.json").ends(0);
        assert_eq!(desk.read("a.json"), desk.read("b.json"), "{folder}");
        for routes in ["a.json", "a.csv"] {
            desk.run(&format!("check . {routes} -o c.json")).ends(0);
            assert_eq!(
                desk.json("c.json")["summary"]["costs"],
                desk.json("a.json")["summary"]["costs"],
                "{folder}"
            );
        }
    }
}

#[test]
fn what_is_special_about_a_stop_is_in_each_export() {
    for (folder, remark, property) in [
        ("late", "10m late", r#""late":600"#),
        ("parts", "part 2 of 2", r#""quantity":[4]"#),
        ("setup", "8m of setup", r#""setup":480"#),
        ("order", "after key", ""),
        ("rides", "goods ride 25m of at most 30m", ""),
        ("optional", "lighthouse", r#""reason":"skipped""#),
    ] {
        let desk = Desk::from_fixture(folder);
        desk.run(&format!("solve . {QUICKLY} -o a.csv -o a.html -o a.geojson")).ends(0);
        assert!(desk.read("a.csv").contains(remark) && desk.read("a.html").contains(remark), "{folder}");
        assert!(desk.read("a.geojson").contains(property), "{folder}");
    }
}
