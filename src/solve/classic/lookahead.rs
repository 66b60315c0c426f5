//! Section 3.3 A: Tillman and Cochran choose a link by what it saves together with the best link that
//! it leaves possible.

use super::data::{DayData, Route};
use super::savings::{Forest, Link, Score, ranked_links};

/// How many of the best possible links are compared, and how far down the list a sequel is sought.
const RIVALS: usize = 6;
const SEQUELS: usize = 24;

pub(super) fn build(data: &DayData) -> Vec<Route> {
    let mut forest = Forest::new(data);
    let mut list = ranked_links(data, Score::Plain).into_iter();
    let mut top: Vec<Link> = Vec::new();
    while !data.budget.is_over() {
        top.retain(|&link| forest.try_link(link).is_some());
        let wanted = SEQUELS - top.len();
        top.extend(list.by_ref().filter(|&link| forest.try_link(link).is_some()).take(wanted));

        let with_sequel = |&&link: &&Link| {
            let undo = forest.make(link)?;
            let sequel = top.iter().find(|&&next| forest.try_link(next).is_some());
            forest.undo(undo);
            Some((link.saving + sequel.map(|next| next.saving).unwrap_or_default(), link))
        };
        let Some(&best) = top.iter().take(RIVALS).max_by_key(with_sequel) else { break };
        forest.make(best);
    }
    forest.finish()
}
