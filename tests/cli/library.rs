//! A problem that is built in code, against the same one in tables.

use std::time::Duration;

use milkrun::*;
use serde_json::Value;

use crate::harness::*;

fn hours(open: u64, close: u64) -> Hours {
    Hours::new(Duration::from_hours(open), Duration::from_hours(close))
}

fn quickly() -> Options {
    let mut options = Options::default();
    (options.iterations, options.threads) = (Some(3000), Some(1));
    options
}

fn one_van() -> ProblemData {
    let mut data = ProblemData::default();
    data.depots.push(Depot::new("yard", Place::Xy(0.0, 0.0)));
    data.customers.extend(["a", "b", "c"].map(|id| Customer::new(id, Place::Xy(1.0, 2.0))));
    data.vehicles.push(Vehicle::new("van"));
    data
}

#[test]
fn every_column_and_setting_can_be_given_in_code() {
    let desk = Desk::new()
        .with("depots.csv", "id,name,x,y,hours\nyard,Yard,0,0,05:00-23:00\nfar,,9,0,\n")
        .with(
            "customers.csv",
            "id,name,x,y,demand_kg,pickup_kg,service,setup_time,windows,max_late,late_cost,vehicles,requires,priority,skip_cost,ready,from,\
             max_ride,max_parts,visit_after,same_vehicle,route_position,stop_side,visits,days,min_gap,phone\n\
             a,Shop,1,2,,1,5,3,08:00-10:00;day 2 12:00-13:00,15,2,van,lift,7,,07:00,,,,,g,first,kerb,,,,555\n\
             b,,1,2,4,,,,,,,,,,,,a,4h,2,,g,,,,1;2,,\n\
             c,,1,2,,,,,,,,,,,50,,,,,a,,,,,,,\n\
             d,,3,3,,,,,,,,,,,,,,,,,,,,2,,2,\n",
        )
        .with(
            "vehicles.csv",
            "id,depot,end,capacity_kg,depart,max_work,max_overtime,overtime_cost,return_by,max_distance,max_stops,days,skills,fixed_cost,\
             cost_per_km,cost_per_hour,profile,height,width,length,weight,avoid,speed_factor,trips,reload,break,nights,rest,night_cost,driver\n\
             van,far,yard,9,06:00-09:00,8h,1h,12,22:00,300,20,1;2;3,lift,40,0.5,24,truck,3,2,7,12,tolls,0.9,2,20,\
             30min 11:00-13:00;45min every 4h;30min after 6h work,1,9h,80,Agency\n\
             bike,,open,,,,,,,,,,,,,,,,,,,,,,,,,,,\n",
        )
        .with(
            "milkrun.toml",
            "name = 'All'\nmetric = 'rectangular'\nspeed = 60\ndays = 3\nstart_date = 2027-03-02\nbuffer = 5\n\
             [[traffic]]\nhours = '07:00-09:00'\nspeed_factor = 0.5\n",
        );
    let (minutes, text) = (Duration::from_mins, |text: &str| text.to_owned());
    let mut data = one_van();
    (data.name, data.travel, data.measures) =
        (text("All"), Travel::Direct(Metric::Rectangular, 60.0), vec![text("kg")]);
    (data.days, data.start_date, data.buffer) = (Some(3), Some(text("2027-03-02")), Some(minutes(5)));
    data.traffic.push(Traffic::new(hours(7, 9), 0.5));
    (data.depots[0].name, data.depots[0].hours) = (text("Yard"), vec![hours(5, 23)]);
    data.depots.push(Depot::new("far", Place::Xy(9.0, 0.0)));
    data.customers.push(Customer::new("d", Place::Xy(3.0, 3.0)));
    let [a, b, c, d] = &mut data.customers[..] else { unreachable!() };
    (a.name, a.pickup, a.service, a.setup_time) = (text("Shop"), vec![1.0], minutes(5), minutes(3));
    (a.windows, a.max_late, a.late_cost) =
        (vec![hours(8, 10), hours(12, 13).on_day(2)], minutes(15), Some(2.0));
    (a.vehicles, a.requires, a.priority, a.ready) = (vec![text("van")], vec![text("Lift")], 7, minutes(420));
    (a.same_vehicle, a.route_position, a.stop_side) =
        (Some(text("g")), Position::First, Some(StopSide::Kerb));
    a.notes = vec![(text("phone"), text("555"))];
    (b.demand, b.from, b.max_ride, b.max_parts) = (vec![4.0], Some(text("a")), Some(minutes(240)), Some(2));
    (b.same_vehicle, b.days) = (Some(text("G")), vec![vec![1], vec![2]]);
    (c.skip_cost, c.visit_after, d.visits, d.min_gap) = (Some(50.0), vec![text("a")], Some(2), 2);
    data.vehicles.push(Vehicle::new("bike"));
    let [van, bike] = &mut data.vehicles[..] else { unreachable!() };
    (van.depot, van.end, bike.end, van.capacity) =
        (Some(text("far")), End::Depot(text("yard")), End::Open, vec![9.0]);
    (van.depart, van.max_work, van.max_overtime, van.overtime_cost) =
        (Some(hours(6, 9)), Some(minutes(480)), minutes(60), 12.0);
    (van.return_by, van.max_distance, van.max_stops, van.days) =
        (Some(minutes(1320)), Some(300_000.0), Some(20), vec![1, 2, 3]);
    (van.skills, van.fixed_cost, van.cost_per_km, van.cost_per_hour) =
        (vec![text("LIFT")], 40.0, Some(0.5), Some(24.0));
    let size = &mut van.profile;
    (size.mode, size.avoid) = (Mode::Truck, vec![RoadKind::Tolls]);
    [size.height, size.width, size.length, size.weight] = [3.0, 2.0, 7.0, 12.0].map(Some);
    (van.speed_factor, van.trips, van.reload) = (Some(0.9), Some(2), minutes(20));
    van.breaks = vec![
        Break::Within(minutes(30), hours(11, 13)),
        Break::AfterDriving(minutes(45), minutes(240)),
        Break::AfterWork(minutes(30), minutes(360)),
    ];
    (van.nights, van.rest, van.night_cost, van.notes) =
        (1, Some(minutes(540)), 80.0, vec![(text("driver"), text("Agency"))]);

    let mut written = Vec::new();
    Problem::new(&data, &quickly()).unwrap().solve().unwrap().write(Format::Json, &mut written).unwrap();
    let (built, read): (Value, _) = (serde_json::from_slice(&written).unwrap(), desk.plan());
    assert_eq!((&built["problem"], &built["routes"]), (&read["problem"], &read["routes"]));
}

#[test]
fn what_is_wrong_in_code_is_named_and_never_panics() {
    type Spoil = fn(&mut ProblemData);
    let faults: [(Spoil, &str); _] = [
        (|data| data.customers[1].id = "a".to_owned(), "customer a: another has this id"),
        (|data| data.customers[1].demand = vec![f64::NAN], "customer b: its demand is NaN"),
        (|data| data.customers[1].demand = vec![1.0, 2.0], "2 amounts, where there are 1 measures"),
        (|data| data.customers[1].from = Some("z".to_owned()), "names the customer \"z\""),
        (|data| data.customers[1].from = Some("b".to_owned()), "customers b: they collect from"),
        (|data| data.customers[1].id.clear(), "customers[1]: it has no id"),
        (|data| data.customers[1].windows = vec![hours(32, 34)], "on_day"),
        (|data| data.customers[1].late_cost = Some(1.0), "max_late"),
        (|data| data.vehicles[0].nights = 255, "vehicle van: its nights"),
        (|data| data.vehicles[0].breaks = vec![Break::Within(Duration::ZERO, hours(9, 10))], "takes no time"),
        (|data| data.buffer = Some(Duration::from_hours(100)), "buffer"),
        (|data| data.speeds = [("lane".to_owned(), 5.0)].into(), "the problem: there is no road class"),
        (|data| data.customers[1].windows = vec![hours(9, 8)], "close before they open"),
        (|data| data.customers[1].days = vec![vec![0]], "no day 0"),
        (|data| data.customers[1].service = Duration::MAX, "customer b: its service"),
        (|data| data.customers[1].place = Place::Xy(f64::NAN, 0.0), "coordinates"),
        (|data| data.customers[1].place = Place::Address("High Street".to_owned()), "only be found on a map"),
        (|data| data.vehicles[0].depart = Some(hours(8, 9).on_day(1)), "vehicle van: a vehicle's hours"),
        (|data| data.vehicles.clear(), "needs a depot and a vehicle"),
        (|data| data.driving_side = Some(Side::Left), "need a map"),
        (
            |data| data.travel = Travel::Matrix(Matrix::from_fn(2, |_, _| None).unwrap()),
            "2 rows, for 4 places",
        ),
    ];
    for (spoil, words) in faults {
        let mut data = one_van();
        spoil(&mut data);
        let message = Problem::new(&data, &quickly()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let negative = Matrix::from_fn(2, |_, to| Some(Leg::new(Duration::ZERO, -(to as f64))));
    let Err(Error::Input(faults)) = negative else { panic!("{negative:?}") };
    assert_eq!((faults[0].file(), faults[0].place()), (None, "row 0, column 1 of the matrix"));
}

#[test]
fn a_zone_that_is_built_in_code_slows_the_roads() {
    let mut data = one_van();
    data.travel = Travel::Map(crate::vroom::map().into());
    data.depots[0].place = Place::LatLon(60.17, 24.945);
    data.customers = vec![Customer::new("a", Place::Address("Bulevardi 7".to_owned()))];
    let cost = |data: &ProblemData| Problem::new(data, &quickly()).unwrap().solve().unwrap().cost();
    let free = cost(&data);
    data.zones.push(Zone::new(vec![(60.0, 24.0), (61.0, 24.0), (60.0, 28.0)], Some(0.25)));
    assert!(cost(&data) > 2.0 * free);
    data.zones.push(Zone::new(vec![(24.0, 60.0), (24.0, 61.0), (28.0, 60.0)], None));
    let plan = Problem::new(&data, &quickly()).unwrap().solve().unwrap();
    assert!(
        matches!(plan.warnings(), [only] if only.starts_with("zone 2 lies off the map")),
        "{:?}",
        plan.warnings()
    );
    let lost = Roads::open(crate::vroom::map(), Mode::Van)
        .unwrap()
        .matrix(&[Place::LatLon(60.17, 24.945), Place::LatLon(1.0, 1.0)]);
    assert!(lost.unwrap_err().to_string().starts_with("point 1: "));
}

#[test]
fn any_price_of_a_change_is_taken_or_refused() {
    let (data, mut options) = (one_van(), quickly());
    let plan = Problem::new(&data, &options).unwrap().solve().unwrap();
    for cost in [0.0, 1e12, f64::INFINITY, -5.0, f64::NAN] {
        options.change_cost = Some(cost);
        let again = Problem::replan(&data, &plan, &[], &options).and_then(|problem| problem.solve());
        assert_eq!(again.ok().map(|again| again.cost()), (cost >= 0.0).then(|| plan.cost()), "{cost}");
    }
}

#[test]
fn a_doubtful_address_is_warned_of_in_a_way_and_a_matrix() {
    let roads = Roads::open(crate::vroom::map(), Mode::Van).unwrap();
    for (address, doubts) in [("Bulevardi 7", 0), ("Bulevardi 999", 1)] {
        let places = [Place::LatLon(60.17, 24.945), Place::Address(address.to_owned())];
        assert_eq!(roads.matrix(&places).unwrap().warnings().len(), doubts);
        assert_eq!(roads.way(&places[0], &places[1]).unwrap().unwrap().warnings.len(), doubts);
    }
}

#[test]
fn a_source_says_what_it_loads_and_a_failed_stop_can_be_tried_again() {
    let mut data = one_van();
    (data.customers[1].from, data.customers[1].demand) = (Some("a".to_owned()), vec![3.0]);
    data.customers.pop();
    let plan = Problem::new(&data, &quickly()).unwrap().solve().unwrap();
    let stops = plan.routes().remove(0).stops;
    assert_eq!(stops.iter().map(|stop| stop.loaded[0]).collect::<Vec<_>>(), [0.0, 3.0, 0.0, 0.0]);
    for (outcome, unserved) in [(Outcome::Done, 0), (Outcome::Failed, 1), (Outcome::Again, 0)] {
        let mut reports = [1, 2].map(|at| Report::new(&stops[at].id, stops[at].departure));
        reports[1].outcome = outcome;
        let again = Problem::replan(&data, &plan, &reports, &quickly()).unwrap().solve().unwrap();
        assert_eq!(again.unserved().len(), unserved, "{outcome:?}");
    }
}
