//! Gets a way and a matrix from a map, and plans on a matrix of its own.

use milkrun::{
    Customer, Depot, Leg, Matrix, Mode, Options, Place, Problem, ProblemData, Roads, Travel, Vehicle,
};

fn main() -> Result<(), milkrun::Error> {
    let roads = Roads::open(concat!(env!("CARGO_MANIFEST_DIR"), "/maps/helsinki.osm.pbf"), Mode::Truck)?;
    let places = [Place::LatLon(60.1700, 24.9450), Place::Address("Bulevardi 7".to_owned())];
    let (matrix, way) = (roads.matrix(&places)?, roads.way(&places[0], &places[1])?.expect("a way"));
    assert!(matrix.leg(0, 1) == Some(way.leg) && way.line.len() > 10);

    let in_snow = |from, to| matrix.leg(from, to).map(|leg| Leg::new(2 * leg.duration, leg.distance));
    let mut data = ProblemData::default();
    data.travel = Travel::Matrix(Matrix::from_fn(matrix.size(), in_snow)?);
    data.depots.push(Depot::new("yard", Place::Unknown));
    data.customers.push(Customer::new("shop", Place::Unknown));
    data.vehicles.push(Vehicle::new("lorry"));
    let stops = &Problem::new(&data, &Options::default())?.solve()?.routes()[0].stops;
    assert_eq!(stops[1].arrival - stops[0].departure, 2 * way.leg.duration);
    Ok(())
}
