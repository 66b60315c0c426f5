//! The unsure addresses, to settle one by one.

use super::TextLine;
use crate::model::{Point, Problem, Site};
use crate::planner::Typed;
use crate::roads::Suggestion;

/// A suggestion within these many metres of where a stop is now is that very place.
const SAME_PLACE: f64 = 30.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub point: Point,
    pub label: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Unsure {
    pub site: Site,
    /// `None` while they are being looked for.
    pub candidates: Option<Vec<Candidate>>,
    /// The address that they were found for, if it is not the row's own.
    pub retyped: Option<String>,
    /// What it has been settled as.
    pub answer: Option<String>,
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
        let unsure = |site| Unsure { site, candidates: None, retyped: None, answer: None };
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

    pub fn open(&self) -> usize {
        self.all.iter().filter(|own| own.answer.is_none()).count()
    }

    /// Where a stop is now comes first.
    pub fn suggest(&mut self, problem: &Problem, site: Site, suggestions: Vec<Suggestion>) {
        let Some(own) = self.all.iter_mut().find(|own| own.site == site) else { return };
        let place = problem.place(site);
        let now = place.lat_lon().filter(|_| place.not_located.is_none() && own.retyped.is_none());
        let (here, others): (Vec<_>, Vec<_>) = suggestions
            .into_iter()
            .partition(|other| now.is_some_and(|at| at.metres_to(other.at) < SAME_PLACE));
        let label = here.first().map_or("Where it is now".to_owned(), |own| format!("{}, as now", own.label));
        let all = now.map(|at| Suggestion { at, label }).into_iter().chain(others);
        own.candidates =
            Some(all.map(|Suggestion { at, label }| Candidate { point: Point::Earth(at), label }).collect());
    }
}
