//! What stands in the way at a node.

use super::{Access, access};
use crate::model::Mode;
use crate::roads::closure::Closure;
use crate::roads::osm::Tags;

const GATE_SECONDS: f64 = 30.0;

/// Who may pass, whatever their size. The node's access tags beat its type.
pub(super) fn access(tags: &Tags, mode: Mode) -> Access {
    // On these, the tags speak of the path that crosses the road.
    let is_crossing = tags.get("barrier").is_none()
        && tags.is("highway", &["crossing", "traffic_signals", "bus_stop", "elevator"]);
    let by_type = || kinds(tags).map(|kind| by_kind(kind, tags, mode)).max().unwrap_or(Access::Open);
    access::tagged(tags, access::keys(mode), None).filter(|_| !is_crossing).unwrap_or_else(by_type)
}

/// The time lost in waiting for it to open.
pub(super) fn seconds(tags: &Tags, mode: Mode) -> f64 {
    let opens = |kind| is_gate(kind) || (mode != Mode::Bike && is_rising_bollard(tags));
    if kinds(tags).any(opens) { GATE_SECONDS } else { 0.0 }
}

/// For a rising bollard of which the map does not say for whom it sinks, or when.
pub(super) fn unknown_hours(tags: &Tags, mode: Mode) -> Option<Closure> {
    let is_told = access::tagged(tags, access::keys(mode), None).is_some();
    (is_rising_bollard(tags) && !is_told && access(tags, mode) == Access::Private)
        .then(|| Closure::unknown("rising bollard"))
}

fn kinds(tags: &Tags) -> impl Iterator<Item = &str> {
    tags.get("barrier").into_iter().flat_map(|kinds| kinds.split(';')).map(str::trim)
}

/// One that opens for vehicles.
fn is_gate(kind: &str) -> bool {
    matches!(kind, "gate" | "sliding_beam" | "lift_chain" | "toll_booth" | "border_control")
        || (kind.ends_with("_gate") && !matches!(kind, "kissing_gate" | "wicket_gate"))
}

fn is_rising_bollard(tags: &Tags) -> bool {
    tags.is("barrier", &["bollard"]) && tags.is("bollard", &["rising"])
}

fn by_kind(kind: &str, tags: &Tags, mode: Mode) -> Access {
    match kind {
        "no" | "entrance" | "cattle_grid" | "height_restrictor" | "arch" | "sally_port" | "spikes" => {
            Access::Open
        }
        "kerb" if !tags.is("kerb", &["raised"]) => Access::Open,
        _ if is_gate(kind) && tags.is("locked", &["yes"]) => Access::Private,
        _ if is_gate(kind) => Access::Open,
        "stile" | "turnstile" | "full-height_turnstile" | "kissing_gate" | "wall" | "fence" => Access::Closed,
        _ if mode == Mode::Bike => Access::Open,
        _ if is_rising_bollard(tags) => match tags.iter().find(|(key, _)| key.ends_with(":conditional")) {
            // The hours say either when it is up or when it is down.
            Some((_, hours)) if hours.starts_with("no") => Access::Open,
            Some(_) => Access::Closed,
            None if tags.get("opening_hours").is_some() => Access::Open,
            None => Access::Private,
        },
        _ => Access::Closed,
    }
}
