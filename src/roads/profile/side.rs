//! Which side of the road traffic keeps to.

use crate::roads::osm::Extract;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

/// South, west, north and east edges of the larger regions that drive on the left.
const LEFT_HAND_REGIONS: [[f64; 4]; 10] = [
    [49.8, -11.0, 61.0, 1.3],    // Britain and Ireland
    [51.2, 1.3, 53.1, 1.9],      // East Anglia
    [35.7, 14.1, 36.2, 14.7],    // Malta
    [34.5, 32.2, 35.8, 34.7],    // Cyprus
    [30.0, 129.6, 41.6, 146.0],  // Japan
    [41.3, 139.3, 45.6, 146.0],  // Hokkaido
    [-48.0, 112.0, -9.0, 179.0], // Australia and New Zealand
    [5.8, 66.5, 30.5, 92.3],     // the Indian subcontinent
    [-11.0, 95.0, 7.3, 119.0],   // Malaysia and Indonesia
    [-35.0, 14.0, -17.5, 41.0],  // southern Africa
];

/// The map's own roundabouts tell: they turn clockwise where traffic keeps left. A map with none
/// goes by its `driving_side` tags, and then by where it lies.
pub(crate) fn driving_side(extract: &Extract) -> Side {
    let (mut turned_left, mut tagged_left) = (0.0, 0);
    for road in &extract.roads {
        let tags = extract.tags_of(road);
        if tags.is("junction", &["roundabout"]) {
            turned_left +=
                extract.line(&road.nodes).windows(3).map(|at| at[1].turn(at[0], at[2])).sum::<f64>();
        }
        tagged_left +=
            i32::from(tags.is("driving_side", &["left"])) - i32::from(tags.is("driving_side", &["right"]));
    }
    let keeps_left = if turned_left.abs() > 90.0 {
        turned_left < 0.0
    } else if tagged_left != 0 {
        tagged_left > 0
    } else {
        let at = extract.points[extract.roads[extract.roads.len() / 2].nodes[0] as usize];
        LEFT_HAND_REGIONS.iter().any(|&[south, west, north, east]| {
            (south..north).contains(&at.latitude()) && (west..east).contains(&at.longitude())
        })
    };
    if keeps_left { Side::Left } else { Side::Right }
}
