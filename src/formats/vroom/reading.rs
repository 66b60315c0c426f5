//! A VROOM problem while it is being read.

use std::collections::{BTreeMap, HashMap};

use super::node::Node;
use crate::formats::text::closest;
use crate::model::{Depot, Duration, Fault, Place, Point, Problem, Site, Window, limits, merge_windows};

const MOST_KEYS_NAMED: usize = 20;

#[derive(Default)]
pub(super) struct Reading {
    pub problem: Problem,
    /// The VROOM profile of each vehicle.
    pub profiles: Vec<String>,
    /// Where in the file each task is, by its id.
    pub tasks: HashMap<String, String>,
    /// How many vehicles have each id.
    pub vehicle_ids: HashMap<String, usize>,
    pub warnings: Vec<String>,
    /// The warning for the first use of each key that VROOM does not have.
    unknown: BTreeMap<String, String>,
}

impl Reading {
    /// VROOM passes over other keys, and programs keep their own data in them. They may also be slips.
    pub fn expect(&mut self, node: &Node, keys: &[&str]) -> Result<(), Fault> {
        for key in node.keys()?.filter(|key| !keys.contains(key)) {
            self.pass_over(key, node.path(), keys);
        }
        Ok(())
    }

    pub fn pass_over(&mut self, key: &str, path: &str, keys: &[&str]) {
        self.unknown.entry(key.to_owned()).or_insert_with(|| {
            let place = if path.is_empty() { "the top" } else { path };
            let hint = closest(key, keys.iter().copied())
                .map_or(String::new(), |meant| format!(". Is it \"{meant}\"?"));
            format!("the key \"{key}\", first at {place}, is not one of VROOM's, and is not used{hint}")
        });
    }

    pub fn finish(mut self) -> (Problem, Vec<String>) {
        let more = self.unknown.len().saturating_sub(MOST_KEYS_NAMED);
        self.warnings.extend(self.unknown.into_values().take(MOST_KEYS_NAMED));
        self.warnings
            .extend((more > 0).then(|| format!("{more} more keys are not VROOM's, and are not used")));
        (self.problem, self.warnings)
    }

    pub fn window(&self, node: &Node) -> Result<Window, Fault> {
        let [open, close] = node.period()?.map(|time| Duration((time - self.problem.epoch).max(0)));
        Ok(Window::new(open, close))
    }

    /// The `time_windows` of a task or a break.
    pub fn windows(&self, node: &Node) -> Result<Vec<Window>, Fault> {
        let listed = node.list("time_windows")?;
        if listed.len() > limits::WINDOWS {
            return Err(
                node.fault(format!("there are more than {} time windows", limits::WINDOWS), "Use fewer")
            );
        }
        listed.iter().map(|window| self.window(window)).collect::<Result<_, _>>().map(merge_windows)
    }

    /// `None` if the node has neither key. Its point is on a plane until all are known to be on the Earth.
    pub fn spot(node: &Node, key: &str) -> Result<Option<Place>, Fault> {
        let point = node.get(key).map(|at| at.coordinates()).transpose()?.map(Point::Plane);
        let matrix_index = node.whole_at(&format!("{key}_index"))?.map(|index| index as usize);
        let spot = Place { point, matrix_index, ..Place::default() };
        Ok(Some(spot).filter(|spot| *spot != Place::default()))
    }

    pub fn depot_at(&mut self, place: Place) -> Site {
        let depots = &mut self.problem.depots;
        depots.position(|depot| depot.place == place).unwrap_or_else(|| {
            depots.push(Depot { id: format!("depot-{}", depots.len() + 1), place, ..Depot::default() })
        })
    }
}
