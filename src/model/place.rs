//! Where a depot or a customer is.

use geo::{Distance as _, Haversine};
use serde::{Deserialize, Serialize};

use super::{Distance, Scale};

/// A point on the Earth in ten-millionths of a degree, as OpenStreetMap stores it.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, bytemuck::Pod, bytemuck::Zeroable,
)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
#[repr(C)]
pub(crate) struct LatLon {
    pub lat: i32,
    pub lon: i32,
}

impl LatLon {
    pub const PER_DEGREE: f64 = 1e7;
    pub const METRES_PER_DEGREE: f64 = 111_195.08;

    pub fn from_degrees(lat: f64, lon: f64) -> Self {
        let fixed = |degrees: f64| (degrees * Self::PER_DEGREE).round() as i32;
        Self { lat: fixed(lat), lon: fixed(lon) }
    }

    /// `None` if there is no such place on the Earth.
    pub fn checked(lat: f64, lon: f64) -> Option<Self> {
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then(|| Self::from_degrees(lat, lon))
    }

    pub fn latitude(self) -> f64 {
        f64::from(self.lat) / Self::PER_DEGREE
    }

    pub fn longitude(self) -> f64 {
        f64::from(self.lon) / Self::PER_DEGREE
    }

    pub fn metres_to(self, other: Self) -> f64 {
        Haversine.distance(self.into(), other.into())
    }

    /// Metres east and north of `origin`, on a plane that is true near it.
    pub fn seen_from(self, origin: Self) -> [f64; 2] {
        let east = (self.longitude() - origin.longitude()) * origin.latitude().to_radians().cos();
        [east, self.latitude() - origin.latitude()].map(|degrees| degrees * Self::METRES_PER_DEGREE)
    }

    /// Which square of a grid, about `metres` wide, the point lies in.
    pub fn square(self, metres: f64) -> [i32; 2] {
        let north = (self.latitude() * Self::METRES_PER_DEGREE / metres).floor();
        let narrowing = self.latitude().round().to_radians().cos();
        [(self.longitude() * narrowing * Self::METRES_PER_DEGREE / metres).floor() as i32, north as i32]
    }

    /// The south-west and north-east corners of the box around some points.
    pub fn bounds(points: impl Iterator<Item = Self>) -> Option<[Self; 2]> {
        points.map(|at| [at, at]).reduce(|[low, high], [at, _]| {
            let low = Self { lat: low.lat.min(at.lat), lon: low.lon.min(at.lon) };
            [low, Self { lat: high.lat.max(at.lat), lon: high.lon.max(at.lon) }]
        })
    }

    /// How many degrees to the left one turns here, on the way from `before` to `after`.
    pub fn turn(self, before: Self, after: Self) -> f64 {
        let ([in_x, in_y], [out_x, out_y]) =
            (before.seen_from(self).map(|back| -back), after.seen_from(self));
        (in_x * out_y - in_y * out_x).atan2(in_x * out_x + in_y * out_y).to_degrees()
    }

    /// The point at `share` of the length of a line.
    pub fn along(line: &[Self], share: f64) -> Option<Self> {
        let lengths = || line.windows(2).map(|piece| piece[0].metres_to(piece[1]));
        let mut left = lengths().sum::<f64>() * share;
        for (piece, length) in line.windows(2).zip(lengths()) {
            if left < length {
                return Some(piece[0].towards(piece[1], left / length));
            }
            left -= length;
        }
        line.last().copied()
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        let wrapped = |degrees: f64| degrees - 360.0 * (degrees / 360.0).round_ties_even();
        let (north, east) =
            (other.latitude() - self.latitude(), wrapped(other.longitude() - self.longitude()));
        Self::from_degrees(self.latitude() + north * share, wrapped(self.longitude() + east * share))
    }

    /// The latitude at which the shorter way to another point crosses the antimeridian, if it does.
    pub fn crossing_to(self, other: Self) -> Option<f64> {
        let [before, after] = [self, other].map(|at| 180.0 - at.longitude().abs());
        ((self.longitude() - other.longitude()).abs() > 180.0)
            .then(|| self.towards(other, before / (before + after).max(f64::EPSILON)).latitude())
    }
}

impl From<LatLon> for geo::Point {
    fn from(at: LatLon) -> Self {
        Self::new(at.longitude(), at.latitude())
    }
}

impl From<[f64; 2]> for LatLon {
    fn from([lat, lon]: [f64; 2]) -> Self {
        Self::from_degrees(lat, lon)
    }
}

impl From<LatLon> for [f64; 2] {
    fn from(at: LatLon) -> Self {
        [at.latitude(), at.longitude()]
    }
}

impl std::fmt::Display for LatLon {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:.5},{:.5}", self.latitude(), self.longitude())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Point {
    #[serde(rename = "lat_lon")]
    Earth(LatLon),
    /// Kilometres, or a benchmark's units.
    #[serde(rename = "x_y")]
    Plane([f64; 2]),
}

impl Point {
    pub fn on_earth(self) -> Option<LatLon> {
        match self {
            Self::Earth(at) => Some(at),
            Self::Plane(_) => None,
        }
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        match (self, other) {
            (Self::Earth(from), Self::Earth(to)) => Self::Earth(from.towards(to, share)),
            _ => Self::Plane(std::array::from_fn(|axis| {
                self.xy()[axis] + (other.xy()[axis] - self.xy()[axis]) * share
            })),
        }
    }

    /// The metres, or a benchmark's units, in one unit of each coordinate near here.
    pub fn units(self, scale: Scale) -> [f64; 2] {
        match self {
            Self::Earth(at) => [at.latitude().to_radians().cos().max(0.01), 1.0]
                .map(|share| share * LatLon::METRES_PER_DEGREE),
            Self::Plane(_) => [if scale.is_real() { 1000.0 } else { 1.0 }; 2],
        }
    }

    /// East before north, as GeoJSON orders them.
    pub fn xy(self) -> [f64; 2] {
        match self {
            Self::Earth(at) => [at.longitude(), at.latitude()],
            Self::Plane(xy) => xy,
        }
    }
}

/// An address as typed. `street` may hold all of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Address {
    pub street: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub number: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub postcode: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub town: String,
}

impl std::fmt::Display for Address {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lines = [format!("{} {}", self.street, self.number), format!("{} {}", self.postcode, self.town)];
        let given: Vec<&str> = lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty()).collect();
        f.pad(&given.join(", "))
    }
}

/// How well an address was found on the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AddressMatch {
    Exact,
    NearbyNumber,
    StreetOnly,
}

impl AddressMatch {
    pub fn words(self) -> &'static str {
        match self {
            Self::Exact => "found exactly",
            Self::NearbyNumber => "placed by a nearby number",
            Self::StreetOnly => "placed by its street only",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Place {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<Address>,
    /// Set when `point` was found from `address`.
    #[serde(rename = "match", skip_serializing_if = "Option::is_none")]
    pub matched: Option<AddressMatch>,
    /// What was guessed in finding the address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub doubt: Option<String>,
    /// Its row in the matrix of the VROOM file that it came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix_index: Option<usize>,
    /// From the place to where the vehicle stops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub road_distance: Option<Distance>,
    /// Why no vehicle can be sent here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_located: Option<String>,
}

impl Place {
    pub fn at(point: Point) -> Self {
        Self { point: Some(point), ..Self::default() }
    }

    pub fn lat_lon(&self) -> Option<LatLon> {
        self.point?.on_earth()
    }
}
