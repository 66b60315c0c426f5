//! The unsure addresses, to settle one by one.

use super::TextLine;
use crate::model::{Address, Point, Problem, Site};
use crate::planner::Typed;
use crate::roads::Suggestion;
use crate::tui::text::folded;

/// A suggestion within these many metres of where a stop is now is that very place.
const SAME_PLACE: f64 = 30.0;

/// A site, and the address for which candidates are wanted.
pub(crate) type Question = (Site, Option<Address>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub point: Point,
    pub label: String,
    /// What to tell the driver, if the row's own address would not lead there.
    pub address: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Unsure {
    pub site: Site,
    /// What candidates were last asked for. The answer to an earlier question may still come, and is dropped.
    pub asked: Option<Address>,
    /// `None` while they are being looked for.
    pub candidates: Option<Vec<Candidate>>,
    /// The address that they were found for, if it is not the row's own.
    pub retyped: Option<String>,
    /// What it has been settled as.
    pub answer: Option<Candidate>,
}

#[derive(Clone, Debug)]
pub(crate) enum Hand {
    Choosing,
    Typing(TextLine),
    /// The pin is at the middle of the map.
    Pinning,
}

#[derive(Clone, Debug)]
pub(crate) struct Places {
    pub all: Vec<Unsure>,
    pub chosen: usize,
    pub candidate: usize,
    pub hand: Hand,
    /// What `known-places.csv` cannot say, as changes to orders.
    pub changes: Vec<(String, Typed)>,
}

impl Places {
    /// `None` if all are sure.
    pub fn new(problem: &Problem, first: Option<Site>) -> Option<Self> {
        let unsure = |site| Unsure {
            site,
            asked: problem.place(site).address.clone(),
            candidates: None,
            retyped: None,
            answer: None,
        };
        let all: Vec<Unsure> = problem.unsure_sites().map(unsure).collect();
        let chosen = all.iter().position(|own| Some(own.site) == first).unwrap_or(0);
        (!all.is_empty()).then_some(Self {
            all,
            chosen,
            candidate: 0,
            hand: Hand::Choosing,
            changes: Vec::new(),
        })
    }

    pub fn present(&self) -> &Unsure {
        &self.all[self.chosen]
    }

    pub fn candidates(&self) -> &[Candidate] {
        self.present().candidates.as_deref().unwrap_or_default()
    }

    pub fn lacks_depot(&self, problem: &Problem) -> bool {
        let mut open = self.all.iter().filter(|own| own.answer.is_none());
        open.any(|own| {
            problem.customer_at(own.site).is_none() && problem.place(own.site).not_located.is_some()
        })
    }

    pub fn open(&self) -> usize {
        self.all.iter().filter(|own| own.answer.is_none()).count()
    }

    /// Where a stop is now comes first.
    pub fn suggest(&mut self, problem: &Problem, (site, asked): Question, suggestions: Vec<Suggestion>) {
        let awaits = |own: &&mut Unsure| own.site == site && own.asked == asked && own.candidates.is_none();
        let Some(own) = self.all.iter_mut().find(awaits) else { return };
        let place = problem.place(site);
        let now = place.lat_lon().filter(|_| place.not_located.is_none() && own.retyped.is_none());
        let (here, others): (Vec<_>, Vec<_>) = suggestions
            .into_iter()
            .partition(|other| now.is_some_and(|at| at.metres_to(other.at) < SAME_PLACE));
        let typed = place.address.as_ref().map(ToString::to_string).unwrap_or_default();
        let candidate = |Suggestion { at, label, name, number }| {
            let is_named = folded(own.retyped.as_ref().unwrap_or(&typed)).contains(&folded(&name));
            let street = format!("{name} {number}").trim_end().to_owned();
            let address = match (is_named, &own.retyped) {
                (true, retyped) => retyped.clone(),
                (false, Some(_)) => Some(street),
                (false, None) => Some(format!("{street} (for {typed})")),
            };
            Candidate { point: Point::Earth(at), label, address }
        };
        let as_now = now.map(|at| match here.into_iter().next() {
            Some(same) => candidate(Suggestion { at, label: format!("{}, as now", same.label), ..same }),
            None => Candidate { point: Point::Earth(at), label: "Where it is now".to_owned(), address: None },
        });
        own.candidates = Some(as_now.into_iter().chain(others.into_iter().map(candidate)).collect());
    }
}
