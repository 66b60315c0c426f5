//! How fast each kind of vehicle really moves on each class of road.

use super::Access::{self, Closed, Local, Open, Private};
use crate::model::Mode;
use crate::roads::osm::Tags;

/// Traffic, bends and side streets keep the average below the posted limit.
const SHARE_OF_LIMIT: f64 = 0.8;
pub(super) const WALKING: f64 = 5.0;
pub(crate) const FERRY: &str = "ferry";
pub(super) const PEDESTRIAN: &str = "pedestrian";

/// A value of the `highway` tag. Speeds are km/h.
pub(super) struct Class {
    pub name: &'static str,
    /// For a motor vehicle where no limit is tagged.
    usual: f64,
    /// For a motor vehicle, however high the limit.
    most: f64,
    motor: Access,
    bike_speed: f64,
    bike: Access,
}

const fn class(
    name: &'static str,
    usual: f64,
    most: f64,
    motor: Access,
    bike_speed: f64,
    bike: Access,
) -> Class {
    Class { name, usual, most, motor, bike_speed, bike }
}

const CLASSES: [Class; 24] = [
    class("motorway", 95.0, 110.0, Open, 16.0, Closed),
    class("motorway_link", 45.0, 70.0, Open, 16.0, Closed),
    class("trunk", 80.0, 95.0, Open, 16.0, Open),
    class("trunk_link", 40.0, 65.0, Open, 16.0, Open),
    class("primary", 60.0, 80.0, Open, 16.0, Open),
    class("primary_link", 30.0, 55.0, Open, 16.0, Open),
    class("secondary", 52.0, 75.0, Open, 16.0, Open),
    class("secondary_link", 25.0, 50.0, Open, 16.0, Open),
    class("tertiary", 40.0, 65.0, Open, 16.0, Open),
    class("tertiary_link", 20.0, 45.0, Open, 16.0, Open),
    class("unclassified", 27.0, 50.0, Open, 16.0, Open),
    class("residential", 25.0, 40.0, Open, 16.0, Open),
    class("road", 20.0, 40.0, Open, 14.0, Open),
    class("living_street", 10.0, 16.0, Open, 10.0, Open),
    class("service", 15.0, 25.0, Open, 13.0, Open),
    class("track", 12.0, 20.0, Private, 11.0, Open),
    class("busway", 25.0, 40.0, Closed, 16.0, Closed),
    class(PEDESTRIAN, 7.0, 10.0, Closed, 9.0, Local),
    class("cycleway", 10.0, 15.0, Closed, 17.0, Open),
    class("path", 7.0, 10.0, Closed, 12.0, Open),
    class("footway", 5.0, 7.0, Closed, 9.0, Closed),
    class("bridleway", 7.0, 10.0, Closed, 8.0, Closed),
    class("corridor", 5.0, 5.0, Closed, 5.0, Closed),
    class(FERRY, 15.0, 15.0, Closed, 15.0, Open),
];

/// The names that `[speeds]` accepts.
pub(crate) fn road_classes() -> impl Iterator<Item = &'static str> {
    CLASSES.iter().map(|class| class.name)
}

impl Class {
    pub fn of(tags: &Tags) -> Option<&'static Self> {
        let name = if tags.is("route", &["ferry", "shuttle_train"]) { FERRY } else { tags.get("highway")? };
        CLASSES.iter().find(|class| class.name == name)
    }

    /// Access where no access tag says otherwise.
    pub fn access(&self, tags: &Tags, mode: Mode) -> Access {
        let by_class = if mode == Mode::Bike { self.bike } else { self.motor };
        match tags.get("service") {
            _ if mode == Mode::Bike && tags.is("motorroad", &["yes"]) => Closed,
            Some("emergency_access") if mode != Mode::Bike => Closed,
            Some("driveway" | "parking_aisle" | "drive-through") => by_class.max(Local),
            _ => by_class,
        }
    }

    pub fn is_main(&self) -> bool {
        matches!(self.name.trim_end_matches("_link"), "trunk" | "primary" | "secondary" | "tertiary")
    }

    /// `chosen` is the planner's own speed for this class, and `limit` the posted one.
    pub fn speed(&self, tags: &Tags, mode: Mode, limit: Option<f64>, chosen: Option<f64>) -> f64 {
        if self.name == FERRY {
            return chosen.unwrap_or(self.usual);
        }
        let (share, top) = match mode {
            Mode::Car => (1.0, f64::INFINITY),
            Mode::Van => (0.95, 100.0),
            Mode::Truck => (0.85, 80.0),
            Mode::Bike => (1.0, self.bike_speed),
        };
        let own = match mode {
            Mode::Bike => self.bike_speed,
            _ => share * limit.map_or(self.usual, |limit| self.most.min(SHARE_OF_LIMIT * limit)),
        };
        let legal = limit.unwrap_or(f64::INFINITY);
        chosen.unwrap_or(own).min(top).min(legal).min(surface_speed(tags, mode))
    }
}

pub(crate) fn is_built_for_motors(tags: &Tags) -> bool {
    Class::of(tags).is_some_and(|class| class.motor != Closed) && !tags.is("area", &["yes"])
}

/// A track is, unless it is tagged as paved.
pub(super) fn is_unpaved(tags: &Tags) -> bool {
    const LOOSE: &str =
        "unpaved compacted fine_gravel gravel pebblestone rock dirt earth ground grass sand mud woodchips";
    let by_class = || tags.is("highway", &["track"]) && !tags.is("tracktype", &["grade1"]);
    tags.get("surface").map_or_else(by_class, |surface| LOOSE.split(' ').any(|loose| loose == surface))
}

pub(super) fn is_impassable(tags: &Tags, mode: Mode) -> bool {
    tags.is("impassable", &["yes"])
        || tags.is("smoothness", &["impassable"])
        || (mode != Mode::Bike && tags.is("smoothness", &["horrible", "very_horrible"]))
}

fn surface_speed(tags: &Tags, mode: Mode) -> f64 {
    let (motor, bike) = match tags.get("surface").unwrap_or_default() {
        "sett" | "cobblestone" | "unhewn_cobblestone" => (35.0, 11.0),
        "compacted" | "fine_gravel" => (45.0, 14.0),
        "unpaved" | "gravel" | "pebblestone" => (30.0, 11.0),
        "dirt" | "earth" | "ground" | "grass" | "sand" | "mud" => (15.0, 7.0),
        _ => return f64::INFINITY,
    };
    if mode == Mode::Bike { bike } else { motor }
}
