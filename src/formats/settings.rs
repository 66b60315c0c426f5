//! `milkrun.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use jiff::civil::Date;
use toml::{Spanned, Value};

use super::save::folder_of;
use super::tables::{Declared, parse_duration, parse_number};
use super::text::{closest, read_text};
use super::traffic::read_traffic;
use super::zones::read_polygons;
use crate::model::{Day, Duration, Fault, Metric, Objective, Rush, Side, Zone, limits};

const KEYS: &[&str] = &[
    "name",
    "map",
    "matrix",
    "metric",
    "speed",
    "days",
    "start_date",
    "objective",
    "time_limit",
    "buffer",
    "setup_time",
    "max_late",
    "late_cost",
    "driving_side",
    "speeds",
    "zones",
    "traffic",
    "columns",
];

#[derive(Debug, Default)]
pub(super) struct Settings {
    pub name: Option<String>,
    pub map: Option<PathBuf>,
    pub matrix: Option<PathBuf>,
    pub metric: Option<Metric>,
    pub speed: Option<f64>,
    pub days: Option<u8>,
    pub start_date: Option<Date>,
    pub objective: Objective,
    pub time_limit: Option<f64>,
    pub buffer: Option<Duration>,
    pub usual: UsualCells,
    pub driving_side: Option<Side>,
    pub speeds: BTreeMap<String, f64>,
    pub zones: Vec<Zone>,
    pub traffic: Vec<Rush>,
    pub columns: Declared,
    /// The other files that it names.
    pub files: Vec<PathBuf>,
}

/// What holds for each customer whose own cell is empty.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct UsualCells {
    pub setup_time: Duration,
    pub max_late: Duration,
    /// For a minute.
    pub late_cost: Option<f64>,
}

/// Seconds, from `10`, `0.5s`, `2m` or `1m30s`.
pub(crate) fn parse_time_limit(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let in_seconds = |digits: &str, unit: f64| parse_number(digits).map(|count| count * unit);
    let seconds = (text.strip_suffix("ms").and_then(|digits| in_seconds(digits, 0.001)))
        .or_else(|| in_seconds(text.strip_suffix('s').unwrap_or(text), 1.0))
        .or_else(|| {
            parse_duration(text, Duration::TICK)
                .filter(|_| !text.contains(':'))
                .map(|duration| duration.0 as f64)
        });
    seconds
        .filter(|seconds| (0.0..=1e7).contains(seconds))
        .ok_or_else(|| "write a time such as 10s, 0.5s or 2m".to_owned())
}

impl Settings {
    /// Adds to `faults` all that is wrong, and keeps the rest.
    pub fn parse(path: &Path, text: &str, faults: &mut Vec<Fault>) -> Self {
        let (mut settings, text) = (Self::default(), &with_plain_spaces(text));
        let line_of = |offset: usize| {
            format!("line {}", text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1)
        };
        let entries: BTreeMap<Spanned<String>, Value> = toml::from_str(text).unwrap_or_else(|error| {
            let remedy = "Write each setting as name = value, with text and paths in 'straight quotes'";
            faults.push(
                Fault::new(error.message().trim_end().replace('\n', "; "), remedy)
                    .in_file(path)
                    .at(line_of(error.span().map_or(0, |span| span.start))),
            );
            BTreeMap::new()
        });
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let (traffic, entries): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|(key, _)| key.get_ref().eq_ignore_ascii_case("traffic"));
        for (key, value) in entries {
            if let Err(fault) = settings.set(key.get_ref(), &value, path.parent().unwrap_or(Path::new(""))) {
                faults.push(fault.or_at(path, format!("{}, {}", line_of(key.span().start), key.get_ref())));
            }
        }
        let is_heading = |line: &str| line.replace([' ', '\t'], "").to_lowercase().starts_with("[[traffic]]");
        let headings: Vec<usize> =
            text.lines().zip(1..).filter(|(line, _)| is_heading(line)).map(|(_, number)| number).collect();
        for (_, value) in traffic {
            match read_traffic(&value, settings.start_date, &headings) {
                Ok(rushes) => settings.traffic.extend(rushes),
                Err(found) => faults.extend(found.into_iter().map(|fault| fault.in_file(path))),
            }
        }
        settings
    }

    /// A table that is planned by itself takes nothing but `[columns]` from a `milkrun.toml` beside it.
    pub fn beside(table: &Path) -> Self {
        let path = folder_of(table).join("milkrun.toml");
        let text = read_text(&path, limits::TABLE_BYTES, &mut Vec::new()).unwrap_or_default();
        let columns = Self::parse(&path, &text, &mut Vec::new()).columns;
        Self { columns: columns.where_they_fit(), ..Self::default() }
    }

    fn set(&mut self, key: &str, value: &Value, folder: &Path) -> Result<(), Fault> {
        let wrong = |remedy: &str| Fault::new(format!("{value} will not do"), remedy);
        let text = value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_owned());
        let duration = || {
            let duration =
                parse_duration(&text, Duration::MINUTE).filter(|&duration| duration.0 <= limits::ALLOWANCE);
            duration.ok_or_else(|| wrong("Write a duration of up to 18 hours, such as \"10min\""))
        };
        match &*key.trim().to_lowercase() {
            "name" => self.name = Some(text),
            "map" => self.map = Some(self.file(value, folder)?),
            "matrix" => self.matrix = Some(self.file(value, folder)?),
            "metric" => {
                self.metric = Some(match &*text.to_lowercase() {
                    "euclidean" => Metric::Euclidean,
                    "rectangular" | "manhattan" => Metric::Rectangular,
                    _ => return Err(wrong("Write \"euclidean\" or \"rectangular\"")),
                });
            }
            "speed" => {
                self.speed = Some(positive(value).ok_or_else(|| wrong("Write a speed in km/h, above 0"))?)
            }
            "days" => {
                let days = positive(value)
                    .filter(|days| days.fract() == 0.0)
                    .and_then(|days| Day::from_number(days as u64));
                self.days =
                    Some(days.ok_or_else(|| wrong("Write a whole number of days from 1 to 62"))?.number());
            }
            "start_date" => {
                self.start_date = Some(text.parse().map_err(|_| wrong("Write a date such as 2027-01-04"))?)
            }
            "objective" => {
                self.objective = Objective::from_str(&text, true)
                    .map_err(|_| wrong("Write \"cost\", \"variable\" or \"fleet\""))?
            }
            "time_limit" => {
                self.time_limit =
                    Some(parse_time_limit(&text).map_err(|_| wrong("Write a time such as \"10s\""))?)
            }
            "buffer" => self.buffer = Some(duration()?),
            "setup_time" => self.usual.setup_time = duration()?,
            "max_late" => self.usual.max_late = duration()?,
            "late_cost" => {
                let price = parse_number(&text).filter(|price| (0.0..=limits::LATE_COST).contains(price));
                self.usual.late_cost =
                    Some(price.ok_or_else(|| wrong("Write a price for a minute, from 0 to 10000"))?);
            }
            "driving_side" => {
                self.driving_side =
                    Some(Side::from_str(&text, true).map_err(|_| wrong("Write \"right\" or \"left\""))?)
            }
            "speeds" => {
                for (class, speed) in value
                    .as_table()
                    .ok_or_else(|| wrong("Write [speeds], then lines such as residential = 20"))?
                {
                    let fault = || {
                        Fault::new(
                            format!("{class} = {speed} will not do"),
                            "Write a speed in km/h, above 0. Settings of other kinds go above [speeds]",
                        )
                    };
                    self.speeds.insert(class.to_lowercase(), positive(speed).ok_or_else(fault)?);
                }
            }
            "columns" => self.columns = Declared::from_settings(value)?,
            "zones" => {
                for zone in value
                    .as_array()
                    .ok_or_else(|| wrong("Write [[zones]], with two pairs of brackets, above each zone"))?
                {
                    let zone = self.zone(zone, folder)?;
                    self.zones.push(zone);
                }
            }
            _ => {
                let remedy = closest(key, KEYS.iter().copied())
                    .map_or(format!("The settings are {}", KEYS.join(", ")), |known| {
                        format!("Write {known}, if that was meant")
                    });
                return Err(Fault::new("there is no such setting", remedy));
            }
        }
        Ok(())
    }

    fn file(&mut self, value: &Value, folder: &Path) -> Result<PathBuf, Fault> {
        let name = value
            .as_str()
            .ok_or_else(|| Fault::new(format!("{value} is not a file name"), "Write the name in quotes"))?;
        self.files.push(folder.join(name.trim()));
        Ok(folder.join(name.trim()))
    }

    fn zone(&mut self, zone: &Value, folder: &Path) -> Result<Zone, Fault> {
        let remedy = "Give each zone file = \"area.geojson\", and either speed_factor = 0.5 or closed = true";
        let (mut file, mut speed_factor, mut is_closed) = (None, None, false);
        for (key, value) in zone.as_table().into_iter().flatten() {
            match (key.as_str(), value) {
                ("file" | "polygon" | "geojson" | "path", _) => file = Some(self.file(value, folder)?),
                ("speed_factor", _) if positive(value).is_some() => speed_factor = positive(value),
                ("closed", &Value::Boolean(closed)) => is_closed = closed,
                ("name", _) => {}
                _ => return Err(Fault::new(format!("a zone cannot have {key} = {value}"), remedy)),
            }
        }
        let file = file
            .filter(|_| is_closed != speed_factor.is_some())
            .ok_or_else(|| Fault::new("a zone is incomplete, or both closed and slowed", remedy))?;
        Ok(Zone { polygons: read_polygons(&file)?, speed_factor })
    }
}

/// Text that is pasted from a web page has no-break spaces and the like, which TOML allows only within quotes.
pub(super) fn with_plain_spaces(text: &str) -> String {
    let mut quote = None;
    let plain = |c: char| {
        quote = match quote {
            Some(open) => Some(open).filter(|_| c != open && c != '\n'),
            None => Some(c).filter(|_| c == '"' || c == '\''),
        };
        let is_odd_space = !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        if is_odd_space && quote.is_none() { ' ' } else { c }
    };
    text.chars().map(plain).collect()
}

fn positive(value: &Value) -> Option<f64> {
    let number = value
        .as_float()
        .or(value.as_integer().map(|whole| whole as f64))
        .or_else(|| parse_number(value.as_str()?));
    number.filter(|number| (0.001..=10_000.0).contains(number))
}
