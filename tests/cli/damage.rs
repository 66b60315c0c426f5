//! Every reader, fed damaged copies of the fixtures: it may refuse them, but it may not panic.

use std::fs;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::harness::*;

const ODD_WORDS: &[&str] = &[
    "0",
    "-1",
    "1e308",
    "NaN",
    "99999999999999999999",
    "4294967296",
    "255",
    "0.0000001",
    "",
    "null",
    "[]",
    "\"",
    "\n",
    ";",
    "é",
    "24:00",
    "2",
];

fn damaged(mut bytes: Vec<u8>, random: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let at = random.random_range(0..bytes.len());
    let end = bytes.len().min(at + random.random_range(1..40));
    match random.random_range(0..10) {
        0 => bytes.truncate(at),
        1 => bytes[at] = random.random(),
        2 => drop(bytes.drain(at..end)),
        3 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        // Odd numbers in a sound file get past the parser, and so reach the furthest.
        _ => {
            let first = (at..bytes.len()).find(|&index| bytes[index].is_ascii_digit()).unwrap_or(at);
            let digits = bytes[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            bytes.splice(first..first + digits, ODD_WORDS.choose(random).unwrap().bytes());
        }
    }
    bytes
}

/// Set `MILKRUN_DAMAGE` for a longer hunt.
fn survives(what: &str, desk: impl Fn() -> Desk + Sync, file: &str, command: &str) {
    let seeds = std::env::var("MILKRUN_DAMAGE").map_or(25, |count| count.parse().unwrap());
    let crash = |seed: u64| {
        let desk = desk();
        let bytes = damaged(fs::read(desk.path(file)).unwrap(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let ran = desk.with(file, bytes).run(command);
        (![0, 2, 3].contains(&ran.status)).then(|| format!("{what} {file}, seed {seed}: {}", ran.stderr))
    };
    let crashes: Vec<String> = (0..seeds).into_par_iter().filter_map(crash).collect();
    assert!(crashes.is_empty(), "{}", crashes.join("\n"));
}

fn file_survives(name: &str, command: &str) {
    let file = name.rsplit('/').next().unwrap();
    let desk = || Desk::new().with(file, fs::read(fixture(name)).unwrap());
    survives(name, desk, file, &command.replace("FILE", file));
}

const SOLVE: &str = "--iterations 30 --threads 1";

#[test]
fn damaged_tables_and_settings_never_panic() {
    for folder in ["trips", "nights", "week", "breaks", "shipments"] {
        for file in ["customers.csv", "vehicles.csv", "depots.csv", "milkrun.toml"] {
            survives(folder, || Desk::from_fixture(folder), file, &format!("solve . {SOLVE}"));
        }
    }
}

#[test]
fn damaged_rules_of_a_real_day_never_panic() {
    let of_customers =
        ["late", "parts", "optional", "order", "rides"].map(|folder| (folder, "customers.csv"));
    let others = [("overtime", "vehicles.csv"), ("long-day", "vehicles.csv"), ("traffic", "milkrun.toml")];
    for (folder, file) in of_customers.into_iter().chain(others) {
        survives(folder, || Desk::from_fixture(folder), file, &format!("solve . {SOLVE}"));
    }
    for folder in ["late", "parts", "traffic"] {
        let desk = Desk::from_fixture(folder);
        desk.run(&format!("solve . {SOLVE} -o a.json")).ends(0);
        for command in [
            "solve a.json --start-from a.json --iterations 30",
            "export a.json -o a.html -o a.csv -o a.geojson",
        ] {
            survives(folder, || Desk::new().with("a.json", desk.read("a.json")), "a.json", command);
        }
    }
}

#[test]
fn damaged_benchmark_files_never_panic() {
    for entry in fs::read_dir(fixture("benchmarks")).unwrap() {
        let name = entry.unwrap().file_name();
        file_survives(&format!("benchmarks/{}", name.display()), &format!("solve FILE {SOLVE}"));
    }
}

#[test]
fn damaged_workbooks_and_json_never_panic() {
    for name in [
        "workbooks/orders.xlsx",
        "workbooks/orders.xls",
        "workbooks/orders.ods",
        "vroom.json",
        "plan-v1.json",
    ] {
        file_survives(name, &format!("solve FILE {SOLVE}"));
    }
    file_survives("points.geojson", &format!("solve FILE --depot 60.16,24.93 {SOLVE}"));
    file_survives("plan-v1.json", "export FILE -o a.html -o a.csv -o a.xlsx");
}

#[test]
fn damaged_routes_and_matrices_never_panic() {
    let routes = "vehicle,day,id\nvan,1,hotel\nvan,1,school\nvan,1,kiosk\n";
    survives("routes", || Desk::from_fixture("trips").with("a.csv", routes), "a.csv", "check . a.csv");
    let solution = || Desk::new().with("a.sol", "Route #1: 1 2\nRoute #2: 3 4\nCost 100\n");
    survives("solution", solution, "a.sol", &format!("check {} a.sol", fixture("benchmarks/capacities.vrp")));
    let matrix =
        r#"{"ids": ["home", "a"], "durations": [[0, 60], [70, 0]], "distances": [[0, 900], [950, 0]]}"#;
    let desk = || {
        Desk::grid("id,x,y\na,1,1\n", "id\nvan\n")
            .with("milkrun.toml", "matrix = 'm.json'")
            .with("m.json", matrix)
    };
    survives("matrix", desk, "m.json", &format!("solve . {SOLVE}"));
}
