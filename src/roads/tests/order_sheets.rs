//! Addresses as order sheets have them, in one small town.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::addresses::{doubts, find, house, named, typed};
use super::sketch::Sketch;
use crate::model::AddressMatch::{Exact, NearbyNumber};
use crate::model::{Address, Silent};
use crate::roads::Geocoder;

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
fn a_note_needs_no_brackets() {
    lands_surely(
        'i',
        &[
            "12 High Street. 3 dogs",
            "12 High Street - blue house",
            "12 High Street, Tel. 0241 12345",
            "12 High Street Lower Level",
            "Top flat 12 High Street",
        ],
    );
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
    assert!(doubts(&millford(), "High Street (3 boxes)").contains("only the street"));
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
        "8 May Road, Abergavenny, NP7 5AA",
        "8 May Road, Box Hill KT20 7LB",
        "8 Bay Road",
        "Hill Farm, Millford",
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
