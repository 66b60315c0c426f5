//! Places an address that is nothing but a postcode.

use super::found::Found;
use super::words::compact;
use crate::model::{Address, AddressMatch, LatLon};
use crate::roads::Atlas;

/// A postcode whose houses spread further than these many metres is a district, not a place.
const WIDEST: f64 = 500.0;

/// `None` unless the address is a postcode on the map.
pub(super) fn by_postcode(atlas: &Atlas, address: &Address) -> Option<Result<Found, String>> {
    let typed = compact(&format!("{}{}", address.street, address.postcode));
    if typed.len() > 8 || !typed.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let houses: Vec<_> =
        atlas.houses.iter().filter(|house| compact(atlas.text(house.postcode)) == typed).collect();
    let [low, high] = LatLon::bounds(houses.iter().map(|house| house.at))?;
    if low.metres_to(high) > WIDEST {
        return Some(Err(format!("\"{address}\" is a whole district; add the street and number")));
    }
    let middle = low.towards(high, 0.5);
    let central = houses.iter().min_by(|a, b| a.at.metres_to(middle).total_cmp(&b.at.metres_to(middle)))?;
    let street = atlas.text(central.street).to_owned();
    let doubts =
        vec![format!("there is only a postcode, so it is placed in the middle of that, on {street}")];
    Some(Ok(Found { at: central.at, quality: AddressMatch::StreetOnly, street, doubts }))
}
