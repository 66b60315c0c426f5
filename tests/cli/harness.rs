use std::fs;
use std::io::{BufRead, BufReader, Lines};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Enough for the small problems here, and the same on every run.
pub const QUICKLY: &str = "--iterations 3000 --threads 1";

pub fn fixture(name: &str) -> String {
    format!("{}/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// An empty folder to work in.
pub struct Desk(TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A problem on a rectangular grid at 60 km/h, so that a kilometre takes a minute.
    pub fn grid(customers: &str, vehicles: &str) -> Self {
        let desk = Self::new()
            .with("depots.csv", "id,x,y\nhome,0,0\n")
            .with("milkrun.toml", "metric = 'rectangular'\nspeed = 60\n");
        desk.with("customers.csv", customers).with("vehicles.csv", vehicles)
    }

    /// A copy of a fixture folder.
    pub fn from_fixture(name: &str) -> Self {
        let files = fs::read_dir(fixture(name)).unwrap().map(|entry| entry.unwrap().path());
        let desk = files.fold(Self::new(), |desk, file| {
            desk.with(file.file_name().unwrap().to_str().unwrap(), fs::read(&file).unwrap())
        });
        let settings = desk.read("milkrun.toml").replace(
            "\"../../maps/helsinki.osm.pbf\"",
            &format!("'{}'", fixture("../maps/helsinki.osm.pbf")),
        );
        desk.with("milkrun.toml", settings)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn adding(self, name: &str, lines: &str) -> Self {
        let contents = self.read(name) + lines;
        self.with(name, contents)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// `_` in a word stands for a space.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_milkrun"));
        command.args(
            words
                .split_whitespace()
                .map(|word| if word.contains('/') { word.to_owned() } else { word.replace('_', " ") }),
        );
        command.current_dir(self.0.path()).env("MILKRUN_CACHE", cache());
        command
    }

    /// A command that is still running, its first progress line of the search, and the lines to come.
    pub fn searching(&self, words: &str) -> (Child, String, Lines<BufReader<ChildStderr>>) {
        let mut child = self.command(words).stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        let line = lines.by_ref().map(Result::unwrap).find(|line| line.contains("Searching"));
        (child, line.expect("no progress line"), lines)
    }

    pub fn run(&self, words: &str) -> Ran {
        Ran::of(&mut self.command(words))
    }

    /// With a file as its standard input.
    pub fn pipe(&self, name: &str, words: &str) -> Ran {
        Ran::of(self.command(words).stdin(fs::File::open(self.path(name)).unwrap()))
    }

    /// The plan that a command prints, which must be made and must break no rule.
    pub fn plan_of(&self, words: &str) -> Value {
        let ran = self.run(&format!("{words} {QUICKLY} --format json"));
        assert!([0, 3].contains(&ran.status), "{}", ran.stderr);
        let plan: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert_eq!(plan["violations"], serde_json::json!([]));
        plan
    }

    pub fn plan(&self) -> Value {
        self.plan_of("solve .")
    }
}

/// Shared by the tests of one build, whose rules may differ from another build's.
pub fn cache() -> PathBuf {
    let built = fs::metadata(env!("CARGO_BIN_EXE_milkrun")).unwrap().modified().unwrap();
    Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("maps-{}", built.duration_since(std::time::UNIX_EPOCH).unwrap().as_secs()))
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(
                self.stdout.contains(phrase) || self.stderr.contains(phrase),
                "no \"{phrase}\" in:\n{}{}",
                self.stdout,
                self.stderr
            );
        }
        self
    }
}

/// The answer to a VROOM problem on five places in a line, 100 s apart. The vehicles live at the first.
pub fn vroom(mut problem: Value, vehicles: impl IntoIterator<Item = Value>) -> Value {
    let at_home = |(mut vehicle, id): (Value, u8)| {
        (vehicle["id"], vehicle["start_index"], vehicle["end_index"]) = (id.into(), 0.into(), 0.into());
        vehicle
    };
    problem["vehicles"] = vehicles.into_iter().zip(1..).map(at_home).collect();
    problem["matrix"] =
        (0..5u32).map(|from| (0..5).map(|to| 100 * from.abs_diff(to)).collect::<Value>()).collect();
    let ran = Desk::new()
        .with("a.json", problem.to_string())
        .run(&format!("solve a.json {QUICKLY} --format vroom"));
    let answer: Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
    assert_eq!(answer["summary"]["violations"], serde_json::json!([]));
    answer
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn stops<'a>(route: &'a Value, kind: &'a str) -> impl Iterator<Item = &'a Value> {
    list(&route["stops"]).iter().filter(move |stop| stop["kind"] == kind)
}

/// Every stop at a customer.
pub fn visits<'a>(plan: &'a Value, id: &'a str) -> impl Iterator<Item = &'a Value> {
    list(&plan["routes"])
        .iter()
        .flat_map(|route| stops(route, "customer"))
        .filter(move |stop| stop["id"] == id)
}

#[track_caller]
pub fn visit<'a>(plan: &'a Value, id: &'a str) -> &'a Value {
    visits(plan, id).next().unwrap()
}

/// The seconds of a time such as `08:30`.
pub fn at(clock: &str) -> i64 {
    clock.split(':').fold(0, |minutes, part| 60 * minutes + part.parse::<i64>().unwrap()) * 60
}

/// Each route as its vehicle and its calls, such as `van: a reload b`.
pub fn orders(plan: &Value) -> Vec<String> {
    let word = |stop: &Value| match stop["kind"].as_str().unwrap() {
        "start" | "end" => None,
        "customer" => stop["id"].as_str().map(str::to_owned),
        kind => Some(kind.to_owned()),
    };
    let order = |route: &Value| {
        format!(
            "{}: {}",
            route["vehicle"].as_str().unwrap(),
            list(&route["stops"]).iter().filter_map(word).collect::<Vec<_>>().join(" ")
        )
    };
    list(&plan["routes"]).iter().map(order).collect()
}

/// One field of every customer.
pub fn each(plan: &Value, field: &str) -> Vec<Value> {
    list(&plan["problem"]["customers"]).iter().map(|customer| customer[field].clone()).collect()
}

/// Each customer's windows, in hours.
pub fn hours(plan: &Value) -> Vec<Vec<(f64, f64)>> {
    let window = |window: &Value| ["open", "close"].map(|end| window[end].as_f64().unwrap() / 3600.0).into();
    each(plan, "windows")
        .iter()
        .map(|all| all.as_array().into_iter().flatten().map(window).collect())
        .collect()
}

pub fn warnings(plan: &Value) -> String {
    plan["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str).collect::<Vec<_>>().join("\n")
}

/// Each customer's `demand` or `pickup`.
pub fn loads(plan: &Value, field: &str) -> Vec<Vec<f64>> {
    serde_json::from_value(each(plan, field).into()).unwrap()
}
