use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::formats::StandIns;
use crate::formats::settings::Settings;
use crate::formats::tables::{Sheet, Sheets, parse_place, read_tables};
use crate::model::{Duration, LatLon, Window};

fn located(text: &str) -> Option<LatLon> {
    parse_point(text)?.locate(false, Some(LatLon::from_degrees(47.4, 8.6))).ok()
}

#[test]
fn a_point_comes_back_from_every_way_of_pasting_it() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..300 {
        let (lat, lon) = (random.random_range(-89.0..89.0_f64), random.random_range(-179.0..179.0_f64));
        let sexagesimal = |degrees: f64, points: [char; 2]| {
            let hundredths = (degrees.abs() * 360_000.0) as u32;
            let seconds = f64::from(hundredths % 6000) / 100.0;
            (hundredths / 360_000, hundredths / 6000 % 60, seconds, points[usize::from(degrees < 0.0)])
        };
        let ((d, m, s, north), (e, n, t, east)) =
            (sexagesimal(lat, ['N', 'S']), sexagesimal(lon, ['E', 'W']));
        let plain = format!("{lat:.6}, {lon:.6}");
        for text in [
            plain.replace(", ", ","),
            plain.replace(", ", " "),
            plain.replace(", ", "; ").replace('.', ","),
            plain.replace('.', ","),
            plain.replace(", ", ",").replace('.', ","),
            format!("({plain})"),
            format!("{d}°{m}'{s}\"{north} {e}°{n}'{t}\"{east}"),
            format!("{e}° {n}′ {t}″ {east}, {d}° {m}′ {s}″ {north}"),
            format!("{north} {d}° {:.4} {east} {e}° {:.4}", f64::from(m) + s / 60.0, f64::from(n) + t / 60.0),
            format!("{:.6} {north} {:.6} {east}", lat.abs(), lon.abs()),
            format!("POINT({lon} {lat})"),
            format!("https://maps.example.com/place/Cafe/@1.5,2.5,17z/data=!3d{lat}!4d{lon}"),
            format!("https://maps.example.com/?api=1&query={lat}%2C{lon}"),
            format!("https://maps.example.org/#map=17/{lat}/{lon}"),
            format!("geo:{lat},{lon}?z=3"),
        ] {
            let metres = located(&text).map(|at| at.metres_to(LatLon::from_degrees(lat, lon)));
            assert!(metres.is_some_and(|metres| metres < 1.0), "{text}: {metres:?}");
        }
    }
}

#[test]
fn plus_codes_are_decoded_and_other_text_is_no_point() {
    for code in ["8FVC9G8F+6X", "8fvc9g8f+6xq", "9G8F+6X Zürich"] {
        assert!(
            located(code).unwrap().metres_to(LatLon::from_degrees(47.365_562, 8.524_938)) < 8.0,
            "{code}"
        );
    }
    for text in [
        "12 High Street",
        "12 14",
        "52062",
        "50.7",
        "3/12",
        "8-12",
        "+49 241 555",
        "https://example.com/a/b",
        "2027-03-02",
    ] {
        assert_eq!(located(text), None, "{text}");
    }
}

#[test]
fn periods_are_read_in_seven_languages() {
    for (open, close, texts) in [
        (
            9,
            12,
            "von 9 bis 12 Uhr|de 9h à 12h|de 9 a 12|das 9h às 12h|dalle 9 alle 12|tussen 9 en 12 uur|9u-12u|900-1200",
        ),
        (0, 12, "bis 12 Uhr|avant 12h|antes de las 12|até às 12h|entro le 12|vóór 12 uur|vormittags|<12"),
        (
            14,
            24,
            "ab 14 Uhr|à partir de 14h|después de las 14|depois das 14h|dopo le 14|vanaf 14.00|after 2 p. m.",
        ),
    ] {
        for text in texts.split('|') {
            assert_eq!(
                parse_period(text),
                Ok(Window::new(Duration::HOUR * open, Duration::HOUR * close)),
                "{text}"
            );
        }
    }
}

#[test]
fn no_jumble_of_titles_and_cells_makes_a_table_panic() {
    const TITLES: &str = "id|Name|x|y|lat|Lon|GPS|Address|Nr.|Menge|Weight (lbs)|Leergut|Start|End|From|To|Zeitfenster|Type|Depot|Item|\
                          Order|Date|days|Priority|Shipping Address|Billing Address|Service|demand|(|#|2|é|";
    const PIECES: &str = "0|1|5|9|12|900|480|0.375|50.775|6,0825|1e308|99999999999|-|:|.|,| |/|°|'|N|E|h|am|kg|€|T|Z|+|2027-03-02|1/2/27|\
                          9999-12-31|bis|Total|depot|Pickup|yes|Montag|POINT(|https://a/@|8FVC9G8F+6X|é|北|\u{301}|\n|;";
    let (titles, pieces): (Vec<&str>, Vec<&str>) = (TITLES.split('|').collect(), PIECES.split('|').collect());
    let stand_ins =
        StandIns { depot: Some(parse_place("50.7,6.1")), has_capacity: true, ..StandIns::default() };
    let mut read = 0;
    for seed in 0..1500 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let width = random.random_range(1..6);
        let mut header: Vec<String> =
            (0..width).map(|_| titles.choose(random).unwrap().to_string()).collect();
        header.push("address".to_owned());
        let longest = if seed % 100 == 0 { 2000 } else { 4 };
        let mut cell = |_| {
            (0..random.random_range(0..longest)).map(|_| *pieces.choose(random).unwrap()).collect::<String>()
        };
        let body: Vec<Vec<String>> = (0..3).map(|_| (0..=width).map(&mut cell).collect()).collect();
        let rows = (1..).zip([header].into_iter().chain(body)).collect();
        let sheets = Sheets { customers: Sheet { rows, ..Sheet::default() }, vehicles: None, depots: None };
        read += usize::from(read_tables("", &sheets, Settings::default(), &stand_ins, Vec::new()).is_ok());
    }
    assert!((100..1400).contains(&read), "{read} were read, so the jumbles test only one outcome");
}
