//! Addresses and named places, wherever the map keeps them: on nodes, on buildings and along interpolation lines.

use rustc_hash::FxHashMap;

use super::block::keep_last_of_each;
use super::label::Label;
use crate::model::LatLon;

/// More houses than this on one stretch of an interpolation line is a tagging mistake.
const MOST_INTERPOLATED: u32 = 1000;

/// Addresses as the file gives them, before the nodes' positions are known.
#[derive(Default)]
pub(super) struct RawHouses {
    pub nodes: Vec<(i64, Label, LatLon)>,
    pub buildings: Vec<(i64, Label, Vec<i64>)>,
    /// Buildings drawn as several ways.
    pub compounds: Vec<(i64, Label, Vec<i64>)>,
    pub interpolations: Vec<(i64, String, Label, Vec<i64>)>,
    pub street_of_node: Vec<(i64, String)>,
    pub street_of_way: Vec<(i64, String)>,
}

impl RawHouses {
    pub fn append(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.buildings.extend(other.buildings);
        self.compounds.extend(other.compounds);
        self.interpolations.extend(other.interpolations);
        self.street_of_node.extend(other.street_of_node);
        self.street_of_way.extend(other.street_of_way);
    }

    pub fn drop_repeats(&mut self) {
        keep_last_of_each(&mut self.nodes, |node| node.0);
        keep_last_of_each(&mut self.buildings, |building| building.0);
        keep_last_of_each(&mut self.compounds, |compound| compound.0);
        keep_last_of_each(&mut self.interpolations, |line| line.0);
    }

    pub fn needed_nodes(&self) -> impl Iterator<Item = i64> {
        let outlines = self.buildings.iter().map(|(.., nodes)| nodes);
        outlines.chain(self.interpolations.iter().map(|(.., nodes)| nodes)).flatten().copied()
    }

    /// Every label with its position.
    pub fn place(
        mut self,
        member_ways: &FxHashMap<i64, Vec<i64>>,
        position: impl Fn(i64) -> Option<LatLon>,
    ) -> Vec<(Label, LatLon)> {
        name_streets(self.nodes.iter_mut().map(|(id, label, _)| (*id, label)), self.street_of_node);
        name_streets(self.buildings.iter_mut().map(|(id, label, _)| (*id, label)), self.street_of_way);
        let numbered = self.nodes.iter().filter(|(_, label, _)| !label.number.is_empty());
        let label_of: FxHashMap<i64, &Label> = numbered.map(|(id, label, _)| (*id, label)).collect();
        let mut houses = Vec::new();
        for (_, step, line, nodes) in &self.interpolations {
            let numbered: Vec<usize> =
                (0..nodes.len()).filter(|&i| label_of.contains_key(&nodes[i])).collect();
            for ends in numbered.windows(2) {
                let points: Vec<LatLon> =
                    nodes[ends[0]..=ends[1]].iter().filter_map(|&id| position(id)).collect();
                let ends = [ends[0], ends[1]].map(|end| label_of[&nodes[end]]);
                houses.extend(interpolate(step, line, ends, &points).into_iter().flatten());
            }
        }
        houses.extend(self.nodes.into_iter().map(|(_, label, at)| (label, at)));
        for (_, label, nodes) in self.buildings {
            houses.extend(middle(nodes.into_iter().filter_map(&position)).map(|at| (label, at)));
        }
        for (_, label, ways) in self.compounds {
            let nodes = ways.iter().filter_map(|way| member_ways.get(way)).flatten();
            houses.extend(middle(nodes.filter_map(|&id| position(id))).map(|at| (label, at)));
        }
        houses
    }
}

fn name_streets<'a>(labels: impl Iterator<Item = (i64, &'a mut Label)>, streets: Vec<(i64, String)>) {
    let mut streets: FxHashMap<i64, String> = streets.into_iter().collect();
    for (id, label) in labels.filter(|(_, label)| label.street.is_empty()) {
        label.street = streets.remove(&id).unwrap_or_default();
    }
}

/// The centre of the bounding box.
fn middle(points: impl Iterator<Item = LatLon>) -> Option<LatLon> {
    LatLon::bounds(points).map(|[low, high]| low.towards(high, 0.5))
}

/// The houses strictly between two numbered ends, evenly spread along the line.
fn interpolate(
    step: &str,
    line: &Label,
    ends: [&Label; 2],
    points: &[LatLon],
) -> Option<Vec<(Label, LatLon)>> {
    let step: u32 = match step {
        "odd" | "even" => 2,
        "all" => 1,
        other => other.parse().ok().filter(|&step| step > 0)?,
    };
    let (first, last): (u32, u32) = (ends[0].number.parse().ok()?, ends[1].number.parse().ok()?);
    let gaps = Some(first.abs_diff(last) / step).filter(|&gaps| gaps <= MOST_INTERPOLATED)?;
    let street =
        [&ends[0].street, &ends[1].street, &line.street].into_iter().find(|name| !name.is_empty())?;
    (1..gaps)
        .map(|gap| {
            let number = if first < last { first + gap * step } else { first - gap * step };
            let label = Label {
                street: street.clone(),
                number: number.to_string(),
                names: Vec::new(),
                ..ends[0].clone()
            };
            Some((label, LatLon::along(points, f64::from(gap) / f64::from(gaps))?))
        })
        .collect()
}
