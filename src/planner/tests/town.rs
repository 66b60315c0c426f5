//! A problem folder on a sketched map.

use std::fs;

use itertools::Itertools;

use super::{effort, plan_with, prepared};
use crate::formats::Format;
use crate::model::{Duration, LatLon, Plan, Route, Stop, StopKind};
use crate::planner::{Options, Planner, Source};
use crate::roads::tests::sketch::Sketch;

pub(super) struct Town {
    pub sketch: Sketch,
    pub planner: Planner,
    pub plan: Plan,
}

impl Town {
    /// The first letter is the depot. A capital is a door 10 m north of its small letter. The cells, such as
    /// `profile=truck|end=open`, go to the vehicle, to every customer, and to the settings. With `service=5/10` the rows
    /// take turns. The vehicles may also be a whole table.
    pub fn new(sketch: &Sketch, places: &str, [vehicle, customers, settings]: [&str; 3]) -> Self {
        let table = |cells: &str, first: &str, rows: Vec<String>| {
            let cells = cells.split('|').filter_map(|cell| cell.split_once('=')).collect_vec();
            let titles = cells.iter().map(|(title, _)| format!(",{title}")).join("");
            let line = |(number, row): (usize, &String)| {
                let own = cells.iter().filter_map(|(_, values)| values.split('/').cycle().nth(number));
                format!("{}\n", [row.as_str()].into_iter().chain(own).join(","))
            };
            format!("{first}{titles}\n{}", rows.iter().enumerate().map(line).join(""))
        };
        let place = |(number, letter): (usize, char)| {
            let at = sketch.at(letter.to_ascii_lowercase());
            let north = if letter.is_uppercase() { 10.0 / LatLon::METRES_PER_DEGREE } else { 0.0 };
            format!("{letter}{number},{:.7},{:.7}", at.latitude() + north, at.longitude())
        };
        let (mut rows, folder) =
            (places.chars().enumerate().map(place).collect_vec(), tempfile::tempdir().unwrap());
        for (name, contents) in [
            ("town.osm.pbf", sketch.bytes()),
            ("depots.csv", table("", "id,lat,lon", vec![rows.remove(0)]).into()),
            ("customers.csv", table(customers, "id,lat,lon", rows).into()),
            (
                "vehicles.csv",
                if vehicle.contains('\n') {
                    vehicle.into()
                } else {
                    table(vehicle, "id", vec!["v".to_owned()]).into()
                },
            ),
            ("milkrun.toml", format!("map = 'town.osm.pbf'\n{settings}").into()),
        ] {
            fs::write(folder.path().join(name), contents).unwrap();
        }
        let planner =
            prepared(Source::Path(folder.path().to_owned()).load(&Options::default()).unwrap().problem);
        let plan = plan_with(&planner, &effort(300, 1), None);
        assert_eq!(plan.violations, []);
        Self { sketch: sketch.clone(), planner, plan }
    }

    pub fn route(&self) -> &Route {
        &self.plan.routes[0]
    }

    pub fn stops(&self) -> Vec<&Stop> {
        self.route().of_kind(StopKind::Customer).collect()
    }

    /// The letters that the route passes.
    pub fn way(&self) -> String {
        let line = self.route().stops.iter().flat_map(|stop| &stop.path);
        line.filter_map(|&at| self.sketch.letter_at(at)).dedup().collect()
    }

    pub fn exported(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        format.write(self.planner.problem(), &self.plan, &[], &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    pub fn warnings(&self) -> String {
        self.plan.warnings.join("\n")
    }
}

pub(super) fn clock(hour: i64, minute: i64) -> Duration {
    Duration::MINUTE * (60 * hour + minute)
}
