//! Open Location Codes, such as `9F28Q3GJ+2X`.

use crate::model::LatLon;

const DIGITS: &str = "23456789CFGHJMPQRVWX";
/// How many digits a full code has before its plus sign.
const FULL: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlusCode {
    /// Degrees north of the South Pole and east of the date line, or else into a square of `repeat` degrees.
    offset: [f64; 2],
    /// A short code recurs at this many degrees.
    repeat: Option<f64>,
}

impl PlusCode {
    /// A short code may have the name of a town after it.
    pub fn parse(text: &str) -> Option<Self> {
        let code = text.split([' ', ',']).next()?.to_uppercase();
        let (coarse, fine) = code
            .split_once('+')
            .filter(|(coarse, fine)| [4, 6, FULL].contains(&coarse.len()) && (2..=7).contains(&fine.len()))?;
        let digits: Vec<usize> =
            coarse.chars().chain(fine.chars()).map(|digit| DIGITS.find(digit)).collect::<Option<_>>()?;
        let span = 400.0 / 20_f64.powi((FULL - coarse.len()) as i32 / 2);
        let (pairs, grid) = digits.split_at(coarse.len() + 2);
        let (mut corner, mut size) = ([0.0; 2], [span; 2]);
        let steps = pairs
            .chunks(2)
            .map(|pair| ([pair[0], pair[1]], [20.0; 2]))
            .chain(grid.iter().map(|cell| ([cell / 4, cell % 4], [5.0, 4.0])));
        for (step, parts) in steps {
            for axis in 0..2 {
                size[axis] /= parts[axis];
                corner[axis] += step[axis] as f64 * size[axis];
            }
        }
        let offset = [0, 1].map(|axis| corner[axis] + size[axis] / 2.0);
        (offset[0] < 180.0 && offset[1] < 360.0)
            .then_some(Self { offset, repeat: (coarse.len() < FULL).then_some(span) })
    }

    /// A short code means the nearest of its places to `near`.
    pub fn locate(self, near: Option<LatLon>) -> Option<LatLon> {
        let [north, east] = match self.repeat {
            None => self.offset,
            Some(span) => {
                let from = [near?.latitude() + 90.0, near?.longitude() + 180.0];
                [0, 1]
                    .map(|axis| self.offset[axis] + ((from[axis] - self.offset[axis]) / span).round() * span)
            }
        };
        Some(LatLon::from_degrees((north - 90.0).clamp(-90.0, 90.0), east.rem_euclid(360.0) - 180.0))
    }
}
