//! Tables that strain memory or the time limit.

use crate::harness::*;

fn lattice(rows: usize) -> Desk {
    let places: String = (0..rows).map(|row| format!("{},{}\n", row % 200, row / 200)).collect();
    Desk::grid(&format!("x,y\n{places}"), "id,count,max_stops\nvan,1000,50\n")
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_said_first_or_at_least_ends_in_a_message() {
    let within = |desk: &Desk, megabytes: usize, words: &str| {
        let script = format!("ulimit -v {}; exec \"$0\" {words} --threads 1 --iterations 1", megabytes << 10);
        let mut command = std::process::Command::new("sh");
        Ran::of(command.args(["-c", &script, env!("CARGO_BIN_EXE_milkrun")]).current_dir(desk.path("")))
    };
    let jobs: Vec<_> = (0..12_000).map(|id| serde_json::json!({"id": id, "location_index": 0})).collect();
    let question =
        serde_json::json!({"jobs": jobs, "vehicles": [{"id": 1, "start_index": 0}], "matrix": [[0]]});
    let desk = Desk::new().with("a.json", question.to_string());
    within(&desk, 700, "solve a.json").ends(1).says(&["needs about 1098 MB of memory"]);
    std::fs::File::create(desk.path("huge.json")).unwrap().set_len(900 << 20).unwrap();
    within(&desk, 400, "solve huge.json").ends(1).says(&["no more memory"]);
}

#[test]
fn a_time_limit_that_cannot_be_kept_is_said_first() {
    let desk = lattice(50_000);
    let first_warning = |limit: &str| {
        let mut command = desk.command(&format!("solve . --time-limit {limit}"));
        let mut child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
        let lines = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
        let warning = lines
            .map(Result::unwrap)
            .take_while(|line| !line.contains("Searching"))
            .find(|line| line.starts_with("warning"));
        child.kill().and_then(|()| child.wait()).unwrap();
        warning
    };
    assert!(first_warning("0.5s").unwrap().contains("the time limit of 0.5 s will be overrun"));
    assert!(first_warning("3s").unwrap().contains("the time limit of 3 s may be overrun"));
    assert_eq!(first_warning("10s"), None);
}
