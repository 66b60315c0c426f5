//! A VROOM problem while it is being read.

use super::node::Node;
use crate::model::{
    Depot, Duration, Fault, LatLon, Place, Point, Problem, Site, Window, limits, merge_windows,
};

pub(super) struct Reading {
    pub problem: Problem,
    /// The VROOM profile of each vehicle.
    pub profiles: Vec<String>,
    /// Set for a vehicle that begins at its first task: its depot is no way from anywhere.
    pub nowhere: Option<Site>,
}

impl Reading {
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

    /// `None` if the node has neither key.
    pub fn spot(node: &Node, key: &str) -> Result<Option<Place>, Fault> {
        let point = |at: Node| {
            let [lon, lat] = at.pair("[lon, lat]")?;
            Ok::<_, Fault>(Point::Earth(LatLon::from_degrees(
                lat.number(-90.0..=90.0)?,
                lon.number(-180.0..=180.0)?,
            )))
        };
        let matrix_index = node.whole_at(&format!("{key}_index"))?.map(|index| index as usize);
        let spot = Place { point: node.get(key).map(point).transpose()?, matrix_index, ..Place::default() };
        Ok(Some(spot).filter(|spot| *spot != Place::default()))
    }

    pub fn depot_at(&mut self, place: Place) -> Site {
        let depots = &mut self.problem.depots;
        depots.position(|depot| depot.place == place).unwrap_or_else(|| {
            depots.push(Depot { id: format!("depot-{}", depots.len() + 1), place, ..Depot::default() })
        })
    }
}
