use std::fs;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use super::pbf::{blob, header};
use super::sketch::{STREET, Sketch, short_cut};
use crate::model::Mode::{Bike, Car};
use crate::model::{Mode, Progress, RoadSettings, Silent};
use crate::roads::{Cache, Map, MapFile};

fn complaint(bytes: &[u8]) -> String {
    let map = Map::open(MapFile::built_in(Path::new("town.osm"), bytes.to_vec().leak()), Cache::default());
    map.and_then(|mut map| map.atlas(&Silent)).err().map_or("nothing".to_owned(), |error| error.to_string())
}

#[test]
fn a_file_of_the_wrong_kind_is_named_with_the_command_that_converts_it() {
    let whole = short_cut(STREET).bytes();
    for (bytes, words) in [
        (Vec::new(), &["empty"][..]),
        (whole[..whole.len() - 20].to_vec(), &["cut off"]),
        (whole[..10].to_vec(), &["cut off"]),
        ([&whole[..], &[0, 0]].concat(), &["cut off"]),
        (b"<?xml version='1.0'?><osm/>".to_vec(), &["XML", "osmium cat town.osm -o map.osm.pbf"]),
        (b"BZh91AY".to_vec(), &["compressed", "osmium cat"]),
        (b"<!DOCTYPE html><html>".to_vec(), &["web page"]),
        (header(&["HistoricalInformation"]), &["history", "osmium time-filter"]),
        (header(&["Teleporters"]), &["Teleporters"]),
        ([header(&[]), blob("OSMData", 7, b"zstd")].concat(), &["other than zlib", "osmium cat"]),
        (Sketch::new("a b").way("ab", "building=yes").bytes(), &["no roads"]),
    ] {
        let message = complaint(&bytes);
        assert!(
            message.starts_with("town.osm: ") && words.iter().all(|word| message.contains(word)),
            "{words:?}: {message}"
        );
    }
}

#[test]
fn a_map_with_no_roads_for_one_profile_snaps_nothing_for_it() {
    let sketch = Sketch::new("a b").way("ab", "highway=cycleway");
    assert_eq!([sketch.route(Car, 'a', 'b'), sketch.route(Bike, 'a', 'b')], ["no way", "ab"]);
}

#[test]
fn joined_extracts_and_locations_on_ways_give_the_same_roads_bans_and_addresses() {
    let plain = short_cut(STREET)
        .way("t?", STREET)
        .node('c', "addr:street=Long Way|addr:housenumber=1")
        .way("mbd", "building=yes|addr:street=Long Way|addr:housenumber=2")
        .relation("from=sa|via=a|to=amb", "type=restriction|restriction=no_straight_on");
    let contents = |sketch: &Sketch| {
        let addresses = sketch.map().atlas(&Silent).unwrap().address_count();
        (format!("{:?}", sketch.network(Car).census), addresses, sketch.is_taken(Car))
    };
    assert!(matches!(contents(&plain), (_, 2, [false, true])));
    for (is_joined, has_locations) in [(true, false), (false, true), (true, true)] {
        let mut other = plain.clone();
        (other.is_joined_to_itself, other.has_locations_on_ways) = (is_joined, has_locations);
        assert_eq!(contents(&other), contents(&plain));
    }
}

/// Prepares a map, and says how many segments it has and whether the work was done afresh.
fn prepare(file: &Path, cache: &Path, mode: Mode, progress: &dyn Progress) -> (usize, bool) {
    let mut map = Map::open(MapFile::on_disk(file), Cache::in_folder(cache.to_owned())).unwrap();
    (
        map.network(mode.into(), &RoadSettings::default(), progress).unwrap().census.segments,
        map.time_importing() > Duration::ZERO,
    )
}

#[test]
fn the_cache_is_used_and_is_rebuilt_when_stale_or_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let (file, cache) = (folder.path().join("town.osm.pbf"), folder.path().join("cache"));
    let prepare = |mode| prepare(&file, &cache, mode, &Silent);
    fs::write(&file, short_cut(STREET).bytes()).unwrap();
    assert_eq!([prepare(Car), prepare(Car)], [(4, true), (4, false)]);

    let stored = fs::read_dir(&cache).unwrap().next().unwrap().unwrap().path();
    let sound = fs::read(&stored).unwrap();
    for at in (0..sound.len()).step_by(8) {
        let mut flipped = sound.clone();
        flipped[at] ^= 0x10;
        for damaged in [&flipped[..], &sound[..at]] {
            fs::write(&stored, damaged).unwrap();
            assert_eq!(prepare(Car), (4, true), "damage at byte {at}");
        }
    }
    assert_eq!([prepare(Car), prepare(Bike)], [(4, false), (4, true)]);
    fs::write(&file, short_cut("highway=steps").bytes()).unwrap();
    assert_eq!(prepare(Car), (3, true));
}

#[test]
fn many_may_prepare_the_same_map_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let (file, cache) = (folder.path().join("town.osm.pbf"), folder.path().join("cache"));
    fs::write(&file, short_cut(STREET).bytes()).unwrap();
    std::thread::scope(|scope| {
        (0..8).for_each(|_| drop(scope.spawn(|| assert_eq!(prepare(&file, &cache, Car, &Silent).0, 4))))
    });
    assert_eq!(fs::read_dir(&cache).unwrap().count(), 1);
}

#[test]
fn a_cache_that_cannot_be_written_is_skipped_with_a_warning() {
    struct Warnings(Mutex<Vec<String>>);
    impl Progress for Warnings {
        fn advance(&self, _: &str, _: f64) {}
        fn warn(&self, message: &str) {
            self.0.lock().unwrap().push(message.to_owned());
        }
    }
    let (file, warnings) = (tempfile::NamedTempFile::new().unwrap(), Warnings(Mutex::default()));
    fs::write(&file, short_cut(STREET).bytes()).unwrap();
    assert_eq!(prepare(file.path(), &file.path().join("under a file"), Car, &warnings), (4, true));
    assert!(warnings.0.lock().unwrap()[0].contains("MILKRUN_CACHE"));
}
