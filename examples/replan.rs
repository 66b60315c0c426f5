//! Takes a driver's report and a late order into a plan that is under way.

use std::time::Duration;

use milkrun::{Customer, Depot, Hours, Options, Place, Problem, ProblemData, Report, Vehicle};

fn main() -> Result<(), milkrun::Error> {
    let mut data = ProblemData::default();
    data.depots.push(Depot::new("yard", Place::Xy(0.0, 0.0)));
    data.customers.push(Customer::new("near", Place::Xy(10.0, 0.0)));
    data.customers.push(Customer::new("far", Place::Xy(40.0, 0.0)));
    data.customers[1].visit_after.push("near".to_owned());
    let mut van = Vehicle::new("van");
    van.depart = Some(Hours::new(Duration::from_hours(8), Duration::from_hours(8)));
    data.vehicles.push(van);
    let mut options = Options::default();
    let morning = Problem::new(&data, &options)?.solve()?;

    data.customers.push(Customer::new("late", Place::Xy(40.0, 5.0)));
    options.now = Some("08:35".to_owned());
    let reports = [Report::new("near", Duration::from_mins(8 * 60 + 30))];
    let plan = Problem::replan(&data, &morning, &reports, &options)?.solve()?;

    let stops = &plan.routes()[0].stops;
    assert!(stops[1].is_done && stops[1].departure == reports[0].left);
    let changes = plan.changes();
    assert!(changes.iter().any(|change| change.id == "far" && change.shift == 18 * 60));
    assert!(changes.iter().any(|change| change.id == "late" && change.to.as_deref() == Some("van")));
    Ok(())
}
