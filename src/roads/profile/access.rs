//! Who may use a way, and in which direction.

use super::speed::PEDESTRIAN;
use crate::model::Mode;
use crate::roads::osm::Tags;

/// From most open to least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    #[default]
    Open,
    /// For reaching or leaving a stop.
    Local,
    /// The same, and only where no local street will do.
    Private,
    Closed,
}

/// Relative to the order of a way's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    pub fn suffix(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

/// The keys that speak of a mode, the most specific first.
pub(super) fn keys(mode: Mode) -> &'static [&'static str] {
    match mode {
        Mode::Car => &["motorcar", "motor_vehicle", "vehicle", "access"],
        Mode::Van => &["goods", "motorcar", "motor_vehicle", "vehicle", "access"],
        Mode::Truck => &["hgv", "motorcar", "motor_vehicle", "vehicle", "access"],
        Mode::Bike => &["bicycle", "vehicle", "access"],
    }
}

/// In a list such as `agricultural;delivery`, the most open value wins.
pub(super) fn read(value: &str) -> Option<Access> {
    let one = |value: &str| match value.trim() {
        "yes" | "designated" | "permissive" | "official" | "public" | "discouraged" | "dismount"
        | "optional_sidepath" => Some(Access::Open),
        "destination" | "delivery" | "customers" | "customer" | "use_sidepath" => Some(Access::Local),
        "private" | "permit" | "residents" | "restricted" => Some(Access::Private),
        "no" | "agricultural" | "forestry" | "emergency" | "military" | "psv" | "bus" | "taxi" => {
            Some(Access::Closed)
        }
        _ => None,
    };
    value.split(';').filter_map(one).min()
}

/// What the most specific of `keys` says, if any says anything.
pub(super) fn tagged(tags: &Tags, keys: &[&str], direction: Option<Direction>) -> Option<Access> {
    keys.iter().find_map(|key| {
        let directed = direction.and_then(|direction| tags.get_with(key, direction.suffix()));
        directed.and_then(read).or_else(|| tags.get(key).and_then(read))
    })
}

/// Access in one direction to a way whose class alone would give `by_class`.
pub(super) fn on_way(tags: &Tags, mode: Mode, by_class: Access, direction: Direction) -> Access {
    if is_against_oneway(tags, mode, direction) {
        return Access::Closed;
    }
    let (own, general) = keys(mode).split_at(keys(mode).len() - 1);
    // `access=yes` on a footway invites those it is built for, not lorries. Walkers need no leave to deliver, though.
    let lets_in_deliveries = |access| access == Access::Local && tags.is("highway", &[PEDESTRIAN]);
    let general = || {
        tagged(tags, general, Some(direction))
            .map(|access| if lets_in_deliveries(access) { access } else { access.max(by_class) })
    };
    tagged(tags, own, Some(direction)).or_else(general).unwrap_or(by_class)
}

pub(super) fn is_against_oneway(tags: &Tags, mode: Mode, direction: Direction) -> bool {
    let own = keys(mode).iter().find_map(|key| tags.get_with("oneway", key));
    let has_contraflow =
        || tags.iter().any(|(key, value)| key.starts_with("cycleway") && value.starts_with("opposite"));
    if mode == Mode::Bike && own.is_none() && has_contraflow() {
        return false;
    }
    let is_implied = tags.is("junction", &["roundabout", "circular"]) || tags.is("highway", &["motorway"]);
    match own.or(tags.get("oneway")) {
        Some("yes" | "1" | "true") => direction == Direction::Backward,
        Some("-1" | "reverse") => direction == Direction::Forward,
        Some("reversible") => true,
        Some("no" | "0" | "false" | "alternating") => false,
        _ => is_implied && direction == Direction::Backward,
    }
}
