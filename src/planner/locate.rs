//! Gives every place a point, or the reason why it has none.

use std::path::Path;

use deunicode::deunicode;
use rayon::prelude::*;

use crate::formats::{KNOWN_PLACES, read_known_places};
use crate::model::{Error, Fault, Ground, Place, Point};
use crate::roads::{Atlas, Geocoder, KnownPlaces};

/// A place being located, and what to call it in a message.
pub(super) struct Subject<'a> {
    pub title: String,
    pub place: &'a mut Place,
    /// The street that it lies on, as the map or the planner spells it.
    pub street: Option<String>,
}

impl<'a> Subject<'a> {
    pub fn new(title: String, place: &'a mut Place) -> Self {
        // What an earlier run concluded may not hold on this map.
        (place.not_located, place.road_distance, place.doubt) = (None, None, None);
        if place.matched.take().is_some() {
            place.point = None;
        }
        if place.point.is_none() && place.address.is_none() {
            place.not_located = Some("its row gives no place".to_owned());
        }
        Self { title, place, street: None }
    }
}

/// Such as `customer 7 (Corner café)`, or `the depot`.
pub(super) fn title(kind: &str, id: &str, name: &str) -> String {
    let named = if id == kind { format!("the {kind}") } else { format!("{kind} {id}") };
    if name.is_empty() { named } else { format!("{named} ({name})") }
}

/// Refuses places of a kind that the ground cannot measure.
pub(super) fn check_kinds(subjects: &mut [Subject], ground: &Ground) -> Result<(), Error> {
    let first = |is_it: fn(&Place) -> bool| {
        subjects.iter().find(|subject| is_it(subject.place)).map(|subject| subject.title.clone())
    };
    let on_plane = first(|place| matches!(place.point, Some(Point::Plane(_))));
    let fault = match (
        ground,
        on_plane,
        first(|place| place.lat_lon().is_some()),
        first(|place| place.point.is_none() && place.address.is_some()),
    ) {
        (Ground::Table(_) | Ground::Tables(_), ..) => {
            subjects.iter_mut().for_each(|subject| subject.place.not_located = None);
            return Ok(());
        }
        (Ground::Roads(_), Some(title), ..) => Fault::new(
            "x and y have no place on a map",
            "Give lat and lon or an address, or leave the map out",
        )
        .at(title),
        (_, Some(flat), Some(round), _) => {
            Fault::new(format!("this has x and y, but {round} has lat and lon"), "Use one kind throughout")
                .at(flat)
        }
        (Ground::Open { .. }, _, _, Some(title)) => Fault::new(
            "an address can only be found on a map",
            "Give --map with an .osm.pbf extract, or give lat and lon",
        )
        .at(title),
        _ => return Ok(()),
    };
    Err(fault.into())
}

/// Places each address that the folder's `known-places.csv` has, just as if its row gave the coordinates.
pub(crate) fn recall_places<'a>(
    places: impl Iterator<Item = &'a mut Place>,
    folder: &Path,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let mut open: Vec<&mut Place> = places
        .filter(|place| place.address.is_some() && (place.point.is_none() || place.matched.is_some()))
        .collect();
    let entries = if open.is_empty() { Vec::new() } else { read_known_places(folder, warnings)? };
    if entries.is_empty() {
        return Ok(());
    }
    let known = KnownPlaces::new(&entries);
    let texts: Vec<String> = open
        .iter()
        .flat_map(|place| &place.address)
        .map(|own| deunicode(&own.to_string()).to_lowercase())
        .collect();
    let names_towns = texts.iter().filter(|text| text.contains(',')).count() > 1;
    for place in &mut open {
        let Some((address, recalled)) = place
            .address
            .clone()
            .and_then(|address| known.find(&address).map(|recalled| (address, recalled)))
        else {
            continue;
        };
        let is_shared = |word: &String| texts.iter().filter(|text| text.contains(word)).nth(1).is_some();
        if names_towns && !recalled.beyond.is_empty() && !recalled.beyond.iter().any(is_shared) {
            warnings.push(format!("\"{address}\" is placed by an entry of {KNOWN_PLACES} that does not name its town. If that is right, write the entry in full"));
        }
        **place = Place { address: Some(address), ..Place::at(Point::Earth(recalled.at)) };
    }
    Ok(())
}

/// Looks up every address. Where there are coordinates too, they hold, and it only names the street.
pub(super) fn geocode(subjects: &mut [Subject], atlas: &Atlas) -> Vec<String> {
    let addresses: Vec<_> = subjects.iter().filter_map(|subject| subject.place.address.as_ref()).collect();
    let geocoder = Geocoder::new(atlas, &addresses);
    let look_up = |subject: &mut Subject| {
        let address = subject.place.address.as_ref()?;
        if subject.place.point.is_some() {
            subject.street = geocoder.street_named(address).map(str::to_owned);
            return None;
        }
        match geocoder.find(address) {
            Ok(found) => {
                subject.place.doubt = (!found.doubts.is_empty()).then(|| found.doubts.join("; "));
                let warning = subject
                    .place
                    .doubt
                    .as_ref()
                    .map(|doubt| format!("{}, \"{address}\": {doubt}", subject.title));
                (subject.place.point, subject.place.matched) =
                    (Some(Point::Earth(found.at)), Some(found.quality));
                subject.street = found.street;
                warning
            }
            Err(reason) => {
                subject.place.not_located = Some(reason);
                None
            }
        }
    };
    let mut warnings: Vec<String> = subjects.par_iter_mut().filter_map(look_up).collect();
    if let Some(last) = warnings.last_mut() {
        *last += &format!(". To settle an address for good, give its lat and lon in {KNOWN_PLACES}");
    }
    warnings
}
