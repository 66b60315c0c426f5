use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::sketch::Sketch;
use crate::model::AddressMatch::{self, Exact, NearbyNumber, StreetOnly};
use crate::model::{Address, Silent};
use crate::roads::Geocoder;

fn house(street: &str, number: &str) -> String {
    format!("addr:street={street}|addr:housenumber={number}")
}

fn named(name: &str) -> String {
    format!("highway=residential|name={name}")
}

/// The letter at which an address lands, how well, and whether the planner is warned.
fn find(sketch: &Sketch, letters: &str, address: Address) -> Result<(char, AddressMatch, bool), String> {
    let atlas = sketch.map().atlas(&Silent).unwrap();
    let geocoder = Geocoder::new(&atlas, &[]);
    let found = geocoder.find(&address)?;
    let letter = letters.chars().find(|&letter| sketch.at(letter).metres_to(found.at) < 1.0).unwrap_or('?');
    Ok((letter, found.quality, !found.doubts.is_empty()))
}

fn doubts(sketch: &Sketch, text: &str) -> String {
    let atlas = sketch.map().atlas(&Silent).unwrap();
    let geocoder = Geocoder::new(&atlas, &[]);
    geocoder.find(&typed(text)).unwrap().doubts.join("; ")
}

fn typed(text: &str) -> Address {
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
        ("Via Giuseppe Garibaldi", "5", &["Via Garibaldi 5", "V. Giuseppe Garibaldi, 5, int. 2"]),
        (
            "West 4th Avenue",
            "2020",
            &["2020 W Fourth Ave", "2020 4th Ave W", "#104-2020 W 4 Ave", "104-2020 West 4th"],
        ),
        ("Арбат", "5 к2", &["Арбат 5к2", "ул. Арбат, д. 5, корп. 2, кв. 3"]),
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

/// Mill Lane leaves High Street at `b`. Canal Street lies in two pieces.
fn millford() -> Sketch {
    let coded =
        |street, number, code| format!("{}|addr:postcode={code}|addr:city=Millford", house(street, number));
    Sketch::new("a h b  i j   k c\n\n     s      t\n    d m    y   e\n\nf p g             u q v")
        .way("abc", &named("High Street"))
        .way("bd", &named("Mill Lane"))
        .way("de", &named("May Road"))
        .way("fg", &named("Canal Street"))
        .way("uv", &named("Canal Street"))
        .node('h', &coded("High Street", "3", "NP61 1AB"))
        .node('i', &coded("High Street", "12", "NP61 2CD"))
        .node('j', &coded("High Street", "30", "NP61 2CD"))
        .node('k', &coded("High Street", "104", "NP61 3EF"))
        .node('m', &house("May Road", "8"))
        .node('y', "addr:place=Mayfield|addr:housenumber=2")
        .node('p', &house("Canal Street", "110"))
        .node('q', &house("Canal Street", "1720"))
        .node('s', "shop=bakery|name=Golden Crust Bakery")
        .node('t', "amenity=school|name=Mill Lane Primary School")
}

#[track_caller]
fn lands_surely(letter: char, texts: &[&str]) {
    for text in texts {
        assert_eq!(find(&millford(), &letter.to_string(), typed(text)), Ok((letter, Exact, false)), "{text}");
    }
}

#[test]
fn units_floors_businesses_and_notes_change_nothing() {
    let asides = [
        "Flat 3",
        "Apt. 104",
        "#104",
        "Suite 30",
        "3rd Floor",
        "3. OG",
        "Unit B",
        "Corner Cafe",
        "Acme Ltd",
        "Studio 30",
    ];
    for aside in asides {
        for gap in [" ", ", ", " - "] {
            lands_surely('i', &[&format!("{aside}{gap}12 High St"), &format!("12 High Street{gap}{aside}")]);
            lands_surely('i', &[&format!("{aside}{gap}High Street 12"), &format!("High St 12{gap}{aside}")]);
        }
    }
    lands_surely(
        'i',
        &["12 High Street (next to 30 High Street)", "12 High Street, gate code 4471", "3/12 High Street"],
    );
    lands_surely('i', &["Golden Crust Bakery, 12 High Street", "12 High St, Millford, Gwent, NP61 2CD, UK"]);
}

#[test]
fn named_places_junctions_and_numbered_postcodes_are_found() {
    lands_surely(
        's',
        &["Golden Crust Bakery", "the golden crust bakery, Millford", "Golden Crust, Mill Lane"],
    );
    lands_surely('t', &["Mill Lane Primary School"]);
    lands_surely(
        'b',
        &[
            "High St & Mill Ln",
            "Mill Lane / High Street",
            "corner of High Street and Mill Lane",
            "High @ Mill",
        ],
    );
    lands_surely('j', &["30 NP61 2CD", "30, np612cd", "NP61 2CD, 30", "Flat 12, 30, NP61 2CD"]);
    lands_surely('y', &["Mayfield 2"]);
    assert!(find(&millford(), "", typed("High Street & May Road")).unwrap_err().contains("do not meet"));
    assert!(doubts(&millford(), "Golden Crust").contains("read as Golden Crust Bakery"));
}

#[test]
fn the_house_number_picks_the_piece_of_a_broken_street() {
    lands_surely('p', &["110 Canal Street"]);
    lands_surely('q', &["1720 Canal Street"]);
    assert_eq!(find(&millford(), "pq", typed("1760 Canal Street")), Ok(('q', NearbyNumber, true)));
}

#[test]
fn a_warning_says_how_far_out_the_place_may_be() {
    assert!(doubts(&millford(), "66 High Street").ends_with("near number 30, and may be 210 m out"));
    assert!(doubts(&millford(), "Mill Lane").contains("may be 1"));
}

#[test]
fn another_town_and_a_made_up_or_short_name_are_not_bent_into_this_map() {
    for text in [
        "8 May Road, Aberdeen, AB11 5BB",
        "12 High Street, NR2 1NH",
        "12 High Street, Cwmbran, NP44 1AA",
        "12 High Street, Miami, FL 33101",
        "8 Bay Road",
        "12 Upper High Street",
        "12 High Road",
        "8 May Road Close",
        "Golden Crust Bakery, 40 Quilberry Street",
        "30 Quilberry Street, NP61 2CD",
    ] {
        assert!(find(&millford(), "", typed(text)).is_err(), "{text}");
    }
    assert!(doubts(&millford(), "12 High Street, Norwich").contains("no place called \"norwich\""));
}

#[test]
fn a_town_that_the_map_lacks_is_another_town_unless_most_rows_name_it() {
    let address = Address { town: "Norwich".into(), ..typed("12 High Street") };
    let atlas = millford().map().atlas(&Silent).unwrap();
    let (alone, usual) = (Geocoder::new(&atlas, &[&address]), Geocoder::new(&atlas, &[&address, &address]));
    assert!(alone.find(&address).is_err());
    assert_eq!(usual.find(&address).unwrap().doubts, [""; 0]);
}

#[test]
fn no_jumble_of_words_makes_a_look_up_fail() {
    const PIECES: &str = "High|Street|St|Mill|Lane|Canal|12|3|104|0|99999999999|12a|1st|a|N|-| - |/|,|(|)|#|&|and|Flat|OG|.|no|\
                          NP61|2CD|Millford|Golden Crust|Bakery|c/o|s.r.o.|корп|ß|北京|\n|\u{301}|'|the|UK|4471| | | ";
    let pieces: Vec<&str> = PIECES.split('|').collect();
    let atlas = millford().map().atlas(&Silent).unwrap();
    let geocoder = Geocoder::new(&atlas, &[]);
    let middle = millford().at('t');
    for seed in 0..5000 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut jumble = |most: usize| -> String {
            let count = random.random_range(0..=most);
            (0..count)
                .map(|_| {
                    pieces[random.random_range(0..pieces.len())].to_owned()
                        + [" ", ""][random.random_range(0..4) / 3]
                })
                .collect()
        };
        let longest = if seed % 100 == 0 { 3000 } else { 9 };
        let address =
            Address { street: jumble(longest), number: jumble(1), postcode: jumble(1), town: jumble(1) };
        geocoder.street_named(&address);
        match geocoder.find(&address) {
            Ok(found) => assert!(found.at.metres_to(middle) < 1500.0, "{address}"),
            Err(reason) => assert!(!reason.is_empty()),
        }
    }
}
