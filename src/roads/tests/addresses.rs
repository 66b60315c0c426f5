use super::sketch::Sketch;
use crate::model::AddressMatch::{self, Exact, NearbyNumber, StreetOnly};
use crate::model::{Address, Silent};
use crate::roads::Geocoder;

pub(super) fn house(street: &str, number: &str) -> String {
    format!("addr:street={street}|addr:housenumber={number}")
}

pub(super) fn named(name: &str) -> String {
    format!("highway=residential|name={name}")
}

/// The letter at which an address lands, how well, and whether the planner is warned.
pub(super) fn find(
    sketch: &Sketch,
    letters: &str,
    address: Address,
) -> Result<(char, AddressMatch, bool), String> {
    let atlas = sketch.map().atlas(&Silent).unwrap();
    let geocoder = Geocoder::new(&atlas, &[]);
    let found = geocoder.find(&address)?;
    let letter = letters.chars().find(|&letter| sketch.at(letter).metres_to(found.at) < 1.0).unwrap_or('?');
    Ok((letter, found.quality, !found.doubts.is_empty()))
}

pub(super) fn doubts(sketch: &Sketch, text: &str) -> String {
    let atlas = sketch.map().atlas(&Silent).unwrap();
    let geocoder = Geocoder::new(&atlas, &[]);
    geocoder.find(&typed(text)).unwrap().doubts.join("; ")
}

pub(super) fn typed(text: &str) -> Address {
    Address { street: text.to_owned(), ..Address::default() }
}

#[test]
fn an_address_is_found_however_people_write_it() {
    for (street, number, spellings) in [
        (
            "Jülicher Straße",
            "12a",
            &[
                "Jülicher Straße 12a",
                "JUELICHER STRASSE 12 A",
                "12a julicher str.",
                "Jülicherstr. 12A, 52070 Aachen",
            ][..],
        ),
        ("Hauptstraße", "7", &["Hauptstr. 7", "Haupt-Str 7", "Hauptstr.7"]),
        ("Saint John's Road", "5", &["5 St Johns Rd", "5, St. John's Road", "5 st johns road NP20 1AA"]),
        ("East 25th Street", "301", &["301 E 25th St", "301 E. 25th St., Baltimore, MD 21218"]),
        ("North Avenue", "1200", &["1200 North Ave", "1200 North Ave 21218", "North Av 1200"]),
        ("Тверская улица", "7", &["ул. Тверская, д. 7", "Тверская ул. 7", "тверская улица 7"]),
        ("Náměstí Míru", "820/9", &["namesti miru 9", "nám. Míru 820/9"]),
        ("Castle Park Road", "12", &["12 Castle Pk Rd"]),
        ("Rua de Santa Catarina", "40", &["R. Santa Catarina, 40", "Rua Sta. Catarina nº 40, 2º Dto"]),
        (
            "Via Giuseppe Garibaldi",
            "5",
            &["Via Garibaldi 5", "Via G. Garibaldi 5 scala B", "V. Giuseppe Garibaldi, 5, int. 2"],
        ),
        (
            "West 4th Avenue",
            "2020",
            &["2020 W Fourth Ave", "2020 4th Ave W", "#104-2020 W 4 Ave", "104-2020 West 4th"],
        ),
        ("Арбат", "5 к2", &["Арбат 5к2", "ул. Арбат, д. 5, корп. 2, кв. 3"]),
        ("Viale Monza", "12", &["V.le Monza 12"]),
        ("Mill Lane", "10-14", &["12 Mill Ln", "10-14 Mill Lane"]),
    ] {
        let sketch = Sketch::new("a h b\n  i")
            .way("ab", &named(street))
            .node('h', &house(street, number))
            .node('i', &house(street, "3"));
        for text in spellings {
            assert_eq!(find(&sketch, "h", typed(text)), Ok(('h', Exact, false)), "{text}");
        }
    }
}

fn high_street() -> Sketch {
    let sketch = Sketch::new("a  c  b\n h m i\n\nx y z")
        .way("ab", &named("High Street"))
        .way("xz", &named("25th Street"));
    sketch.node('h', &house("High Street", "2")).node('i', &house("High Street", "10"))
}

#[test]
fn street_number_postcode_and_town_may_come_in_their_own_columns() {
    let address = Address {
        street: "High St".into(),
        number: "10".into(),
        postcode: "NP20 1AA".into(),
        town: "Newport".into(),
    };
    assert_eq!(find(&high_street(), "hi", address), Ok(('i', Exact, false)));
}

#[test]
fn a_match_warns_only_where_the_place_may_be_wrong() {
    for (text, expected) in [
        ("2 Hihg Street", ('h', Exact, true)),
        ("2 High Stret", ('h', Exact, false)),
        ("2 High", ('h', Exact, false)),
        ("6 High Street", ('m', NearbyNumber, true)),
        ("2b High Street", ('h', NearbyNumber, false)),
        ("2-4 High Street", ('h', Exact, false)),
        ("2 North High Street", ('h', Exact, true)),
        ("High Street", ('c', StreetOnly, true)),
        ("4 25th Street", ('y', StreetOnly, true)),
    ] {
        assert_eq!(find(&high_street(), "himcy", typed(text)), Ok(expected), "{text}");
    }
}

#[test]
fn an_unknown_street_is_refused_with_the_nearest_names() {
    assert!(
        find(&high_street(), "", typed("2 Highfield Street"))
            .unwrap_err()
            .contains("nearest names are High Street")
    );
    assert!(
        find(&high_street(), "", typed("4 26th Street")).is_err(),
        "another number is another street, not a slip"
    );
}

#[test]
fn of_two_streets_of_one_name_the_number_the_postcode_or_the_town_picks_one() {
    let sketch = Sketch::new("a h b                         c i d")
        .way("ab", &named("Church Road"))
        .way("cd", &named("Church Road"));
    let sketch = sketch.node('h', &(house("Church Road", "1") + "|addr:postcode=11111|addr:city=Weston"));
    let sketch = sketch.node('i', &(house("Church Road", "2") + "|addr:postcode=22222|addr:city=Easton"));
    let refusal = find(&sketch, "", typed("Church Road")).unwrap_err();
    assert!(
        ["2 places", "11111, Weston", "22222, Easton"].iter().all(|part| refusal.contains(part)),
        "{refusal}"
    );
    assert!(doubts(&sketch, "1 Church Road").contains("could also be Church Road, 22222, Easton"));
    assert_eq!(find(&sketch, "hi", typed("1 Church Road, Easton")), Ok(('i', NearbyNumber, true)));
    assert_eq!(find(&sketch, "hi", typed("1 Church Road, Weston")), Ok(('h', Exact, false)));
    assert_eq!(find(&sketch, "hi", typed("Church Road 2 22222")), Ok(('i', Exact, false)));
}

#[test]
fn addresses_come_from_buildings_interpolation_lines_and_relations_too() {
    let sketch = Sketch::new("a         b\np q  u v w  n\n m\nr s")
        .way("ab", &named("Mill Lane"))
        .way("pqsrp", "building=yes");
    let outline = sketch.clone().way("pqsr", &house("Mill Lane", "1"));
    let compound =
        sketch.clone().relation("outer=pqsrp", &format!("type=multipolygon|{}", house("Mill Lane", "1")));
    let line = sketch
        .clone()
        .way("uw", "addr:interpolation=odd")
        .node('u', &house("Mill Lane", "11"))
        .node('w', &house("Mill Lane", "19"));
    let member =
        sketch.node('n', "addr:housenumber=8").relation("house=n", "type=associatedStreet|name=Mill Lane");
    for (sketch, number, letter) in [(outline, 1, 'm'), (compound, 1, 'm'), (line, 15, 'v'), (member, 8, 'n')]
    {
        assert_eq!(find(&sketch, "mvn", typed(&format!("{number} Mill Lane"))), Ok((letter, Exact, false)));
    }
}

#[test]
fn a_postcode_alone_finds_its_houses_and_a_namesake_in_another_town_is_refused() {
    let coded = format!("{}|addr:postcode=NP20 1GF", house("High Street", "35"));
    let sketch = Sketch::new("a h b").way("ab", &named("High Street")).node('h', &coded);
    assert_eq!(find(&sketch, "h", typed("np201gf")), Ok(('h', StreetOnly, true)));
    assert!(
        find(&sketch, "h", typed("35 High Street, Cardiff, CF10 1PU"))
            .unwrap_err()
            .contains("is not on the map")
    );
}

#[test]
fn a_flat_is_no_house_number_but_a_unit_on_the_map_is() {
    let sketch = high_street().node('m', &house("High Street", "Unit 7"));
    let in_cells = Address { number: "Flat 2, 10".into(), ..typed("High Street") };
    assert_eq!(find(&sketch, "himc", in_cells), Ok(('i', Exact, false)));
    assert_eq!(find(&sketch, "himc", typed("Flat 2, High Street")), Ok(('c', StreetOnly, true)));
    for (text, letter) in
        [("Unit 7, High Street", 'm'), ("High Street #2", 'h'), ("Rear of 2 High Street", 'h')]
    {
        assert_eq!(find(&sketch, "himc", typed(text)), Ok((letter, Exact, false)), "{text}");
    }
}

#[test]
fn a_road_through_two_villages_is_numbered_anew_in_each() {
    let sketch = Sketch::new("a h m i          k b").way("ab", &named("Landstrasse"));
    let sketch = [('h', "18", "Weston"), ('i', "22", "Weston"), ('k', "20", "Easton")].into_iter().fold(
        sketch,
        |sketch, (node, number, town)| {
            sketch.node(node, &format!("{}|addr:city={town}", house("Landstrasse", number)))
        },
    );
    assert_eq!(find(&sketch, "mk", typed("Landstrasse 20, Easton")), Ok(('k', Exact, false)));
    assert_eq!(find(&sketch, "mk", typed("Landstrasse 20, Weston")), Ok(('m', NearbyNumber, true)));
}

#[test]
fn both_of_two_namesakes_are_suggested_and_for_an_unknown_street_the_nearest_names() {
    let sketch = Sketch::new("a h b                 c i d")
        .way("ab", &named("Mill Lane"))
        .way("cd", &named("Mill Lane"))
        .node('h', &house("Mill Lane", "4"))
        .node('i', &house("Mill Lane", "4"));
    let atlas = sketch.map().atlas(&crate::model::Silent).unwrap();
    let suggested = |text| {
        let all = crate::roads::Geocoder::new(&atlas, &[]).suggest(&typed(text));
        all.into_iter().map(|own| (sketch.letter_at(own.at), own.label)).collect::<Vec<_>>()
    };
    assert_eq!(suggested("4 Mill Lane"), ['h', 'i'].map(|at| (Some(at), "Mill Lane 4".to_owned())));
    assert_eq!(suggested("4 Milkweed Lane")[0].1, "Mill Lane 4");
}
