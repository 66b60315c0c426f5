//! What a map shows of water and districts.

use super::sketch::Sketch;
use crate::model::{LatLon, Silent};

#[test]
fn banks_in_any_order_and_direction_make_rings_and_a_coast_keeps_its_way() {
    let sketch = Sketch::new("a    b   p\n  ef     q\n  hg     r\nd    c\n\ns t  u v\n     x w")
        .streets("st")
        .node('s', "place=suburb|name=Kallio|name:sv=Berghäll")
        .way("abc", "")
        .way("adc", "")
        .way("efghe", "")
        .relation("outer=abc|outer=adc|inner=efghe", "type=multipolygon|natural=water")
        .way("qr", "natural=coastline")
        .way("pq", "natural=coastline")
        .way("uvwx", "natural=water")
        .way("tu", "waterway=river");
    let atlas = sketch.map().atlas(&Silent).unwrap();
    let letters = |line: &[LatLon]| line.iter().filter_map(|&at| sketch.letter_at(at)).collect::<String>();
    let bodies: Vec<Vec<String>> =
        atlas.waters().map(|rings| rings.into_iter().map(letters).collect()).collect();
    assert_eq!(bodies, [vec!["uvwxu"], vec!["efghe", "adcba"]]);
    assert_eq!(atlas.coasts().map(letters).collect::<Vec<_>>(), ["pqr"]);
    assert_eq!(atlas.districts().into_iter().map(|district| district.name).collect::<Vec<_>>(), ["Kallio"]);
}
