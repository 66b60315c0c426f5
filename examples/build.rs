//! Builds a problem in code, and reads its routes, times and reasons.

use std::time::Duration;

use milkrun::{
    Customer, Depot, Hours, Metric, Options, Place, Problem, ProblemData, Rule, StopKind, Travel, Vehicle,
};

fn main() -> Result<(), milkrun::Error> {
    let mut data = ProblemData::default();
    data.travel = Travel::Direct(Metric::Rectangular, 60.0);
    data.depots.push(Depot::new("yard", Place::Xy(0.0, 0.0)));
    for (id, east, crates, opens) in
        [("bakery", 10.0, 4.0, 8), ("school", 20.0, 3.0, 10), ("hotel", 5.0, 40.0, 9)]
    {
        let mut customer = Customer::new(id, Place::Xy(east, 0.0));
        customer.demand = vec![crates];
        customer.service = Duration::from_mins(10);
        customer.windows = vec![Hours::new(Duration::from_hours(opens), Duration::from_hours(opens + 1))];
        data.customers.push(customer);
    }
    let mut van = Vehicle::new("van");
    van.capacity = vec![12.0];
    data.vehicles.push(van);

    let plan = Problem::new(&data, &Options::default())?.solve()?;

    let route = &plan.routes()[0];
    let visits: Vec<_> = route.stops.iter().filter(|stop| stop.kind == StopKind::Customer).collect();
    assert_eq!((route.distance, &*visits[0].id, &*visits[1].id), (40_000.0, "bakery", "school"));
    assert_eq!((visits[1].start, &visits[0].load), (Duration::from_hours(10), &vec![3.0]));
    let left_out = &plan.unserved()[0];
    assert_eq!((&*left_out.id, left_out.reason), ("hotel", Rule::Capacity));
    println!("{plan}");
    Ok(())
}
