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

#[test]
fn the_man_page_has_every_command_and_option() {
    let desk = Desk::new();
    let (page, help) = (desk.run("man").ends(0).stdout.replace("\\-", "-"), desk.run("-h").stdout);
    let commands = help.split("\n\n").find(|part| part.starts_with("Commands:")).unwrap().lines().skip(1);
    let commands: Vec<&str> =
        commands.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert!(commands.len() >= 12 && page.contains(".TH milkrun 1"));
    for command in commands {
        let section = page
            .split(".SH ")
            .find(|section| section.starts_with(&format!("\"MILKRUN {}\"", command.to_uppercase())))
            .unwrap();
        let help = desk.run(&format!("{command} -h")).stdout;
        let options =
            help.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|word| word.starts_with("--"));
        options.for_each(|option| assert!(section.contains(option), "{command} {option}"));
    }
}
