//! A program that uses all of the first release's library, and the plans that that release saved. This file also passes at
//! commit d601554, so nothing in it may change.

use std::path::PathBuf;
use std::time::Duration;

use milkrun::{Balance, Error, Fault, Format, Method, Objective, Options, Plan, Problem, Rounding};
use serde_json::Value;

fn fixture(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

fn quickly() -> Options {
    let mut options = Options::default();
    (options.iterations, options.seed, options.threads) = (Some(500u64), 1u64, Some(1usize));
    options
}

fn json(plan: &Plan) -> Value {
    let mut written = Vec::new();
    plan.write(Format::Json, &mut written).unwrap();
    serde_json::from_slice(&written).unwrap()
}

#[test]
fn a_program_for_the_first_release_works() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let problem: Problem = Problem::load(fixture("shipments"), &quickly())?;
    let plan: Plan = std::thread::scope(|scope| scope.spawn(|| problem.solve()).join().unwrap())?;
    let (cost, is_complete, warnings): (f64, bool, &[String]) =
        (plan.cost(), plan.is_complete(), plan.warnings());
    assert!(cost == 60.0 && is_complete && warnings.is_empty() && plan.to_string().contains("60"));
    plan.save(folder.path().join("plan.json"))?;
    assert_eq!(problem.check(folder.path().join("plan.json"))?.cost(), cost);
    for format in [Format::Geojson, Format::Csv, Format::Xlsx, Format::Html, Format::Sol, Format::Vroom] {
        plan.write(format, std::io::sink())?;
    }
    let Err(Error::Input(faults)) = plan.write(Format::Gpx, std::io::sink()) else {
        panic!("a plane has no GPX")
    };
    let _: Vec<Fault> = faults;
    assert!(
        matches!(plan.write(Format::Csv, &mut [0u8; 1][..]), Err(Error::System { action, cause, .. }) if !action.is_empty() && !cause.to_string().is_empty())
    );

    let mut options = quickly();
    (options.start_from, options.lock) = (
        Some(folder.path().join("plan.json")),
        vec![json(&plan)["routes"][0]["vehicle"].as_str().unwrap().to_owned()],
    );
    assert_eq!(Problem::load(fixture("shipments"), &options)?.solve()?.cost(), cost);

    let mut options = quickly();
    (options.map, options.depot, options.time_limit) = (None::<PathBuf>, None::<String>, None::<Duration>);
    (options.vehicles, options.capacity, options.use_vehicles) = (Some(5usize), Some(1000.0), Some(2usize));
    (options.rounding, options.objective, options.balance) =
        (Some(Rounding::Nearest), Some(Objective::Cost), Some(Balance::Stops));
    (options.method, options.bound) = (Method::Search, true);
    let plan = json(&Problem::load(fixture("benchmarks/capacities.vrp"), &options)?.solve()?);
    assert!(plan["summary"]["vehicles"] == 2 && plan["summary"]["lower_bound"].is_number());

    let _ = (
        [Rounding::Tenths, Rounding::Thousandths],
        [Objective::Variable, Objective::Fleet],
        [Balance::Time, Balance::Load],
    );
    let _ = [
        Method::Savings,
        Method::SavingsSequential,
        Method::SavingsLambda,
        Method::SavingsPi,
        Method::SavingsLookahead,
    ];
    let _ = [
        Method::Hayes,
        Method::HayesParallel,
        Method::Sweep,
        Method::TwoOpt,
        Method::ThreeOpt,
        Method::LinKernighan,
    ];
    let _ = [Method::Partition, Method::Dp, Method::Tree, Method::TourExact, Method::Prove];
    let _: fn() -> std::process::ExitCode = milkrun::run_command_line;
    Ok(())
}

/// Whether all that an old value holds is in a new one too.
fn is_within(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(key, own)| is_within(own, &new[key])),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_within(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn plans_of_the_first_release_open_whole_and_can_be_planned_on() {
    let files: Vec<PathBuf> =
        fixture("released").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 7);
    for file in files {
        let saved: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        let mut export = std::process::Command::new(env!("CARGO_BIN_EXE_milkrun"));
        let exported = export.arg("export").arg(&file).args(["--format", "json"]).output().unwrap().stdout;
        assert!(is_within(&saved, &serde_json::from_slice(&exported).unwrap()), "{}", file.display());
        let (problem, cost) =
            (Problem::load(&file, &quickly()).unwrap(), saved["summary"]["cost"].as_f64().unwrap());
        assert!((problem.check(&file).unwrap().cost() - cost).abs() < 1e-4, "{}", file.display());
        assert!(problem.solve().unwrap().cost() < cost + 1e-4, "{}", file.display());
    }
}
