//! `milkrun import`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::Outcome;
use super::console::{Console, print};
use crate::model::{Error, LatLon, Mode, Profile, RoadKind, RoadSettings};
use crate::planner::open_map;
use crate::roads::{Cache, Census};

/// The vehicle that roads are prepared for.
#[derive(Clone, Debug, clap::Args)]
pub(super) struct ProfileOptions {
    /// The kind of vehicle
    #[arg(long, default_value_t)]
    profile: Mode,
    /// In metres [default: the profile's usual size]
    #[arg(long, value_name = "M", value_parser = size)]
    height: Option<f64>,
    /// In metres
    #[arg(long, value_name = "M", value_parser = size)]
    width: Option<f64>,
    /// In metres
    #[arg(long, value_name = "M", value_parser = size)]
    length: Option<f64>,
    /// In tonnes
    #[arg(long, value_name = "T", value_parser = size)]
    weight: Option<f64>,
    /// Kinds of road to use only where there is no other way
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    avoid: Vec<RoadKind>,
}

fn size(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|size| (0.01..=200.0).contains(size)).ok_or("write a number from 0.01 to 200")
}

impl From<ProfileOptions> for Profile {
    fn from(ProfileOptions { profile, height, width, length, weight, avoid }: ProfileOptions) -> Self {
        Self { mode: profile, height, width, length, weight, avoid: avoid.into() }
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct Settings {
    /// An OpenStreetMap extract (.osm.pbf)
    map: PathBuf,
    #[command(flatten)]
    profile: ProfileOptions,
}

pub(super) fn run(settings: &Settings) -> Result<Outcome, Error> {
    let (cache, console) = (Cache::of_user(), Console::new());
    let mut map = open_map(&settings.map, &cache)?;
    let addresses = map.atlas(&console)?.address_count();
    let census = map.network(settings.profile.clone().into(), &RoadSettings::default(), &console)?.census;
    drop(console);
    print(|stdout| {
        writeln!(stdout, "{}, for a {}", settings.map.display(), settings.profile.profile)?;
        report(&census, addresses, stdout)?;
        cache.folder().map_or(Ok(()), |folder| writeln!(stdout, "Cache      {}", folder.display()))
    })?;
    Ok(Outcome::Complete)
}

fn report(census: &Census, addresses: usize, to: &mut dyn Write) -> io::Result<()> {
    let [low, high] = census.extent;
    let (wide, tall) = (
        low.metres_to(LatLon { lon: high.lon, ..low }) / 1000.0,
        low.metres_to(LatLon { lat: high.lat, ..low }) / 1000.0,
    );
    writeln!(to, "Extent     {low} to {high} ({wide:.1} by {tall:.1} km)")?;
    writeln!(
        to,
        "Roads      {} ways, {:.0} km, {} segments, {} turns",
        census.ways, census.kilometres, census.segments, census.turns
    )?;
    writeln!(to, "Cut off    {} segments, from the main network", census.cut_off)?;
    writeln!(to, "Traffic    keeps {}", if census.keeps_left { "left" } else { "right" })?;
    writeln!(to, "Turn bans  {}", census.bans)?;
    writeln!(to, "Addresses  {addresses}")?;
    if census.skipped.0.is_empty() {
        writeln!(to, "Skipped    nothing")?;
    }
    for (index, (what, count)) in census.skipped.0.iter().enumerate() {
        writeln!(to, "{:<11}{count} {what}", if index == 0 { "Skipped" } else { "" })?;
    }
    Ok(())
}
