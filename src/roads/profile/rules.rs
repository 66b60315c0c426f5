//! Applies access, size and speed rules to ways, nodes and turn bans.

use std::collections::BTreeMap;

use super::conditions::Conditions;
use super::measure::{self, Limit};
use super::side::tagged_side;
use super::size::{Dimension, LIMIT_KEYS};
use super::speed::{Class, FERRY, PEDESTRIAN, WALKING, is_impassable, is_unpaved};
use super::{Access, Direction, access, barrier};
use crate::model::{Mode, Profile, RoadKind, RoadKinds, Side};
use crate::roads::closure::Closure;
use crate::roads::osm::Tags;

const SIGNAL_SECONDS: f64 = 6.0;
/// Metres.
const LONGEST_TO_TURN: f64 = 7.5;

#[derive(Clone, Debug)]
pub(crate) struct WayRule {
    /// Forward, then backward.
    pub access: [Access; 2],
    pub closure: [Option<Closure>; 2],
    pub speed: [f64; 2],
    pub kinds: RoadKinds,
    /// Too busy to cross on foot with a delivery.
    pub is_main: bool,
    /// If it is tagged.
    pub driving_side: Option<Side>,
    /// A ferry's time for the whole way, which overrides `speed`.
    pub crossing_seconds: Option<f64>,
    /// Whether a vehicle can pull up here.
    pub allows_stops: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NodeRule {
    pub access: Access,
    pub closure: Option<Closure>,
    pub takes_toll: bool,
    /// Forward, then backward.
    pub seconds: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ban {
    /// This manoeuvre is forbidden.
    No,
    /// Every other one is.
    Only,
}

pub(crate) struct Rules<'a> {
    pub mode: Mode,
    pub profile: Profile,
    speeds: &'a BTreeMap<String, f64>,
}

impl<'a> Rules<'a> {
    pub fn new(profile: Profile, speeds: &'a BTreeMap<String, f64>) -> Self {
        Self { mode: profile.mode, profile, speeds }
    }

    /// `None` for a way that this vehicle cannot use at all.
    pub fn way(&self, tags: &Tags) -> Option<WayRule> {
        // A square is crossed along its edge. The outline of any other area is no road.
        let is_line = |class: &&Class| class.name == PEDESTRIAN || !tags.is("area", &["yes"]);
        let class = Class::of(tags).filter(is_line).filter(|_| !is_impassable(tags, self.mode))?;
        let (by_class, conditions) = (class.access(tags, self.mode), Conditions::new(tags, self.profile));
        let [forward, backward] = Direction::BOTH.map(|direction| {
            conditions.access(|tags| {
                access::on_way(tags, self.mode, by_class, direction)
                    .max(self.access_by_size(tags, Some(direction)))
            })
        });
        let (access, closure) = ([forward.0, backward.0], [forward.1, backward.1]);
        let tags = &conditions.lasting();
        // A bike is pushed through a pedestrian street, unless riding is allowed.
        let is_pushed = self.mode == Mode::Bike
            && tags.get("bicycle").map_or(class.name == PEDESTRIAN, |v| v == "dismount");
        let speed = Direction::BOTH.map(|direction| {
            let riding = class.speed(
                tags,
                self.mode,
                self.speed_limit(tags, direction),
                self.speeds.get(class.name).copied(),
            );
            if is_pushed { WALKING } else { riding }
        });
        let is_ferry = class.name == FERRY;
        let is_off_ground =
            ["tunnel", "bridge"].iter().any(|key| tags.get(key).is_some_and(|kind| kind != "no"));
        let is_of_kind = |&kind: &RoadKind| match kind {
            RoadKind::Tolls => self.charges(tags) == Some(true),
            RoadKind::Ferries => is_ferry,
            RoadKind::Motorways => class.name.starts_with("motorway"),
            RoadKind::Unpaved => is_unpaved(tags),
        };
        (access != [Access::Closed; 2]).then(|| WayRule {
            access,
            closure,
            speed,
            kinds: RoadKind::ALL.into_iter().filter(is_of_kind).collect(),
            is_main: class.is_main(),
            driving_side: tagged_side(tags),
            crossing_seconds: tags.get("duration").filter(|_| is_ferry).and_then(measure::seconds),
            allows_stops: !(is_ferry
                || is_off_ground
                || class.name.starts_with("motorway")
                || tags.is("motorroad", &["yes"])),
        })
    }

    /// Whether this vehicle pays a toll, if the tags say. A bike does only where they name it.
    fn charges(&self, tags: &Tags) -> Option<bool> {
        let general = || if self.mode == Mode::Bike { Some("no") } else { tags.get("toll") };
        let own = access::keys(self.mode).iter().find_map(|mode| tags.get_with("toll", mode));
        own.or_else(general).map(|value| value != "no")
    }

    /// Whether a way is a road that runs in this direction, whoever may use it.
    pub fn carries_traffic(&self, tags: &Tags, direction: Direction) -> bool {
        Class::of(tags).is_some() && !access::is_against_oneway(tags, self.mode, direction)
    }

    /// The value of `key` that speaks most exactly of this vehicle and direction.
    fn most_specific<'t>(&self, tags: &'t Tags, key: &str, direction: Option<Direction>) -> Option<&'t str> {
        if !tags.has_family(key) {
            return None;
        }
        let directed =
            |key: &str| direction.and_then(|to| tags.get_with(key, to.suffix())).or_else(|| tags.get(key));
        let own = access::keys(self.mode).iter().find_map(|mode| directed(&format!("{key}:{mode}")));
        own.or_else(|| directed(key))
    }

    fn speed_limit(&self, tags: &Tags, direction: Direction) -> Option<f64> {
        let text = self.most_specific(tags, "maxspeed", Some(direction))?;
        match measure::kilometres_an_hour(text) {
            Limit::Of(speed) => Some(speed),
            Limit::None if text == "none" => Some(f64::INFINITY),
            Limit::None | Limit::Unreadable => None,
        }
    }

    fn access_by_size(&self, tags: &Tags, direction: Option<Direction>) -> Access {
        let is_over = |&(key, dimension): &(&str, Dimension)| {
            let limit = self.most_specific(tags, key, direction).map(|text| dimension.read(text));
            matches!(limit, Some(Limit::Of(most)) if dimension.of(self.profile) > most)
        };
        if LIMIT_KEYS.iter().any(is_over) { Access::Closed } else { Access::Open }
    }

    pub fn node(&self, tags: &Tags) -> NodeRule {
        let delay = barrier::seconds(tags, self.mode);
        let faces = tags.get("traffic_signals:direction").filter(|&facing| facing != "both");
        let seconds = Direction::BOTH.map(|direction| {
            let waits = tags.is("highway", &["traffic_signals"])
                && faces.is_none_or(|facing| facing == direction.suffix());
            delay + if waits { SIGNAL_SECONDS } else { 0.0 }
        });
        let (access, closure) = Conditions::new(tags, self.profile)
            .access(|tags| barrier::access(tags, self.mode).max(self.access_by_size(tags, None)));
        let is_booth = tags.is("barrier", &["toll_booth"]) || tags.is("highway", &["toll_gantry"]);
        NodeRule {
            access,
            closure: closure.or_else(|| barrier::unknown_hours(tags, self.mode)),
            takes_toll: is_booth && self.charges(tags).unwrap_or(true),
            seconds,
        }
    }

    /// What a restriction forbids this vehicle, each with its hours unless it always holds.
    pub fn bans(&self, tags: &Tags) -> impl Iterator<Item = (Ban, Option<Closure>)> {
        let conditions = Conditions::new(tags, self.profile);
        [Ban::No, Ban::Only].into_iter().filter_map(move |ban| {
            match conditions
                .access(|tags| if self.ban(tags) == Some(ban) { Access::Closed } else { Access::Open })
            {
                (Access::Open, None) => None,
                (Access::Open, Some(closure)) => {
                    Some((ban, Some(Closure { admits_stops: false, ..closure })))
                }
                _ => Some((ban, None)),
            }
        })
    }

    fn ban(&self, tags: &Tags) -> Option<Ban> {
        let keys = access::keys(self.mode);
        let is_exempt =
            tags.get("except").is_some_and(|list| list.split(';').any(|who| keys.contains(&who.trim())));
        let kind =
            keys.iter().find_map(|key| tags.get_with("restriction", key)).or(tags.get("restriction"))?;
        match kind.split('_').next() {
            _ if is_exempt || kind.ends_with("_on_red") => None,
            Some("no") => Some(Ban::No),
            Some("only") => Some(Ban::Only),
            _ => None,
        }
    }

    /// The time lost in turning `degrees` to the left at a junction.
    pub fn turn_seconds(&self, degrees: f64, side: Side) -> f64 {
        let crosses_traffic = (degrees > 0.0) == (side == Side::Right);
        let right_angle = if crosses_traffic { 7.0 } else { 3.0 };
        self.clumsiness() * right_angle * ((degrees.abs() - 20.0) / 70.0).max(0.0)
    }

    pub fn u_turn_seconds(&self) -> f64 {
        self.clumsiness() * 25.0
    }

    /// Turning round in the street at a stop. `None` if the vehicle is too long for that.
    pub fn turn_at_stop_seconds(&self) -> Option<f64> {
        match self.mode {
            Mode::Bike => Some(0.0),
            Mode::Truck => None,
            Mode::Car | Mode::Van => {
                (Dimension::Length.of(self.profile) <= LONGEST_TO_TURN).then(|| self.u_turn_seconds())
            }
        }
    }

    fn clumsiness(&self) -> f64 {
        match self.mode {
            Mode::Bike => 0.5,
            Mode::Car => 1.0,
            Mode::Van => 1.2,
            Mode::Truck => 2.0,
        }
    }

    /// The kinds of tag in a set that are not acted on.
    pub fn passed_over(&self, tags: &Tags) -> Vec<&'static str> {
        let complaint = |(key, value): (&str, &str)| {
            let size = LIMIT_KEYS.iter().find(|(known, ..)| *known == key);
            if size.is_some_and(|(_, dimension)| dimension.read(value) == Limit::Unreadable) {
                Some("unreadable size or weight limits")
            } else if key == "maxspeed" && measure::kilometres_an_hour(value) == Limit::Unreadable {
                Some("unreadable speed limits")
            } else if access::keys(self.mode).contains(&key) && access::read(value).is_none() {
                Some("unknown access values")
            } else {
                (key == "maxspeed:conditional").then_some("speed limits that hold only at certain times")
            }
        };
        tags.iter().filter_map(complaint).collect()
    }
}
