//! The commands that the README and the first guide show.

use std::fs;

use crate::harness::*;

/// The fenced blocks of a page, each with the words after its opening fence.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(fixture(&format!("../{page}"))).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.map(|(label, body)| (label.to_owned(), body.to_owned())).collect()
}

/// Writes each block labelled `csv NAME`, adds each `csv more NAME`, and runs each `milkrun` line, which must print the
/// `text` after it. Returns how many lines there were.
fn follow(page: &str) -> usize {
    let mut desk = Desk::new().with("town.osm.pbf", fs::read(fixture("../maps/helsinki.osm.pbf")).unwrap());
    let (mut count, mut printed) = (0, String::new());
    for (label, body) in blocks(page) {
        assert!(label != "text" || printed.contains(&body), "no {body} in:\n{printed}");
        if let Some(name) = label.strip_prefix("csv more ") {
            desk = desk.adding(name, &body);
        } else if let Some(name) = label.strip_prefix("csv ") {
            desk = desk.with(name, &body);
        }
        let lines = body.lines().map(|line| line.replace("cargo run --release --", "milkrun"));
        for line in lines.filter(|line| label == "sh" && line.starts_with("milkrun ")) {
            let quoted = line["milkrun ".len()..].split(" #").next().unwrap().split('"').enumerate();
            let words: String = quoted.map(|(part, text)| text.replace(' ', [" ", "_"][part % 2])).collect();
            // Without a terminal, `solve` stands in for the dashboard; they take the same options.
            let words = words.replace("open ", "solve ");
            let effort = if words.starts_with("solve") || words.starts_with("demo") { QUICKLY } else { "" };
            printed = desk.run(&format!("{words} {effort}")).ends(0).stdout;
            count += 1;
        }
    }
    count
}

#[test]
fn the_readme_can_be_followed() {
    assert!(follow("README.md") >= 4);
}

#[test]
fn the_first_guide_can_be_followed() {
    assert!(follow("docs/your-town.md") >= 8);
}
