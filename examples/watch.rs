//! Watches a long search, and cancels it once everyone is served.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use milkrun::{Options, Problem};

fn main() -> Result<(), milkrun::Error> {
    let table: String = (0..200).map(|row| format!("{},{},1\n", row % 20, row / 20)).collect();
    let mut options = Options::default();
    (options.depot, options.capacity) = (Some("0,0".to_owned()), Some(15.0));
    options.time_limit = Some(Duration::from_hours(1));
    let problem = Problem::parse(&format!("x,y,demand\n{table}"), &options)?;

    let cancel = Arc::new(AtomicBool::new(false));
    let plan = problem.solve_watched(&cancel, |progress| {
        println!("{} routes, cost {:.0}", progress.routes, progress.cost);
        cancel.fetch_or(progress.left_out == 0, Ordering::Relaxed);
    })?;
    assert!(plan.is_complete());
    Ok(())
}
