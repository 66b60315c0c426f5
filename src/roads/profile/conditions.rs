//! Tags that hold only for some loads, errands or hours, such as `hgv:conditional=no @ (22:00-06:00)`.
//!
//! They are turned into plain tags, once for each case, so that no other rule needs to know of them.

use super::measure::Limit;
use super::size::Dimension;
use super::{Access, access};
use crate::model::Profile;
use crate::roads::closure::Closure;
use crate::roads::osm::Tags;

/// The errands that a vehicle is on when it has a stop in the street.
const OURS: [&str; 6] = ["delivery", "destination", "customers", "customer", "loading", "deliveries"];
const OTHER_USERS: [&str; 17] = [
    "agricultural",
    "bus",
    "disabled",
    "doctor",
    "emergency",
    "employees",
    "forestry",
    "hazmat",
    "military",
    "permit",
    "permit_holder",
    "private",
    "psv",
    "resident",
    "residents",
    "school_bus",
    "taxi",
];

#[derive(Clone, Copy)]
enum Term {
    Holds(bool),
    Delivering,
    /// Into [`Conditions::times`].
    During(usize),
    Outside(usize),
}

struct Clause {
    key: String,
    value: String,
    /// All must hold.
    terms: Vec<Term>,
}

pub(super) struct Conditions<'t> {
    tags: &'t Tags,
    /// Of those for one key, the last that holds wins.
    clauses: Vec<Clause>,
    /// Opening hours, or whatever else the vehicle and its errand do not settle.
    times: Vec<String>,
}

impl<'t> Conditions<'t> {
    pub fn new(tags: &'t Tags, profile: Profile) -> Self {
        let mut conditions = Self { tags, clauses: Vec::new(), times: Vec::new() };
        let modes = access::keys(profile.mode);
        let is_ours = |key: &str| {
            let is_rule = |part: &str| matches!(part, "oneway" | "restriction") || part.starts_with("max");
            let is_detail = |part: &str| matches!(part, "forward" | "backward" | "physical");
            key.split(':').all(|part| is_rule(part) || is_detail(part) || modes.contains(&part))
        };
        for (key, text) in tags.iter() {
            match key.rsplit_once(':').filter(|(plain, _)| is_ours(plain)) {
                Some((plain, "conditional")) => {
                    for (value, condition) in split_clauses(text) {
                        let terms =
                            split_terms(&condition).map(|term| conditions.term(&term, profile)).collect();
                        conditions.add(plain, &value, terms);
                    }
                }
                Some((plain, errand)) if OURS.contains(&errand) => {
                    conditions.add(plain, text, vec![Term::Delivering])
                }
                _ => {}
            }
        }
        if let Some(hours) = tags.get("opening_hours") {
            let closed = Term::Outside(conditions.time(hours));
            conditions.add(modes[0], "no", vec![closed]);
        }
        conditions
    }

    fn add(&mut self, key: &str, value: &str, terms: Vec<Term>) {
        self.clauses.push(Clause { key: key.to_owned(), value: value.to_owned(), terms });
    }

    fn term(&mut self, text: &str, profile: Profile) -> Term {
        let lower = text.to_lowercase();
        let mut users = lower.split([',', ';', ' ']).filter(|word| !["", "or"].contains(word));
        if users.clone().all(|user| OURS.contains(&user) || OTHER_USERS.contains(&user)) && !text.is_empty() {
            return if users.any(|user| OURS.contains(&user)) {
                Term::Delivering
            } else {
                Term::Holds(false)
            };
        }
        compare(&lower, profile).map_or_else(|| Term::During(self.time(text)), Term::Holds)
    }

    /// Any beyond the most that a closure can hold count as one, which cannot be read.
    fn time(&mut self, text: &str) -> usize {
        let text = if self.times.len() + 1 < Closure::MOST_TIMES { text } else { "too many conditions" };
        self.times.iter().position(|known| known == text).unwrap_or_else(|| {
            self.times.push(text.to_owned());
            self.times.len() - 1
        })
    }

    /// `on` has a bit for each of the times.
    fn in_case(&self, is_delivering: bool, on: usize) -> Tags {
        let holds = |term: &Term| match *term {
            Term::Holds(holds) => holds,
            Term::Delivering => is_delivering,
            Term::During(time) => on >> time & 1 == 1,
            Term::Outside(time) => on >> time & 1 == 0,
        };
        let valid = self.clauses.iter().filter(|clause| clause.terms.iter().all(holds));
        self.tags.with(valid.map(|clause| (&*clause.key, &*clause.value)))
    }

    /// What holds for this vehicle at any hour, on any errand.
    pub fn lasting(&self) -> Tags {
        let valid = self
            .clauses
            .iter()
            .filter(|clause| clause.terms.iter().all(|term| matches!(term, Term::Holds(true))));
        self.tags.with(valid.map(|clause| (&*clause.key, &*clause.value)))
    }

    /// The best access that `judge` finds at any hour, and the hours at which it is worse.
    pub fn access(&self, judge: impl Fn(&Tags) -> Access) -> (Access, Option<Closure>) {
        if self.clauses.is_empty() {
            return (judge(self.tags), None);
        }
        let level =
            |on| judge(&self.in_case(false, on)).min(judge(&self.in_case(true, on)).max(Access::Local));
        let levels: Vec<Access> = (0..1 << self.times.len()).map(level).collect();
        let best = levels.iter().copied().min().unwrap_or(Access::Closed);
        let admits_stops = !levels.contains(&Access::Closed);
        // Where deliveries are let in at all hours, only the hours that keep others out matter.
        let is_shut =
            |level| if admits_stops { level > best && best == Access::Open } else { level == Access::Closed };
        let shut = levels.iter().rfold(0, |cases, &level| cases << 1 | u64::from(is_shut(level)));
        let is_timed = shut != 0 && best != Access::Closed;
        let while_open = levels.iter().copied().filter(|&level| !is_shut(level)).max().unwrap_or(best);
        (while_open, is_timed.then(|| Closure { times: self.times.clone(), shut, admits_stops }))
    }
}

/// Each `value @ condition`. A `;` parts them, but also lists values, errands and hours.
fn split_clauses(text: &str) -> Vec<(String, String)> {
    let mut depth = 0;
    let pieces = text.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ';' && depth <= 0
    });
    let (mut clauses, mut loose): (Vec<(String, String)>, String) = Default::default();
    for piece in pieces.map(str::trim).filter(|piece| !piece.is_empty()) {
        match (piece.split_once('@'), clauses.last_mut()) {
            (Some((value, condition)), _) => clauses.push((
                std::mem::take(&mut loose) + value.trim(),
                condition.replace('@', "").trim().to_owned(),
            )),
            (None, Some((_, condition))) if !condition.ends_with(')') => *condition += &format!("; {piece}"),
            (None, _) => loose += &format!("{piece};"),
        }
    }
    // A value with no condition at all holds nobody knows when.
    let unconditioned =
        loose.strip_suffix(';').map(|value| (value.to_owned(), format!("{value}, with no hours")));
    clauses.into_iter().chain(unconditioned).collect()
}

fn split_terms(condition: &str) -> impl Iterator<Item = String> {
    let terms: Vec<String> = condition
        .replace(" and ", " AND ")
        .split(" AND ")
        .map(|term| term.trim_matches(['(', ')', ' ']).to_owned())
        .collect();
    terms.into_iter()
}

/// Such as `weight>7.5`.
fn compare(text: &str, profile: Profile) -> Option<bool> {
    let (name, rest) = text.split_at(text.find(['<', '>', '='])?);
    let dimension = match name.trim().trim_start_matches("max") {
        "height" => Dimension::Height,
        "width" => Dimension::Width,
        "length" => Dimension::Length,
        "weight" | "weightrating" | "gcweight" => Dimension::Weight,
        "axleload" => Dimension::AxleLoad,
        _ => return None,
    };
    let (signs, figure) = rest.split_at(rest.find(|c| !"<>= ".contains(c))?);
    let Limit::Of(figure) = dimension.read(figure) else { return None };
    Some(signs.contains(match dimension.of(profile).total_cmp(&figure) {
        std::cmp::Ordering::Less => '<',
        std::cmp::Ordering::Equal => '=',
        std::cmp::Ordering::Greater => '>',
    }))
}
