//! The plan that follows from a piece of news.

use std::time::Instant;

use super::live::{advance, follow};
use super::news::{News, take_in};
use super::{Options, Planner, Run, Source};
use crate::model::{Customer, Duration, Error, Fault, Plan, Problem, Progress, Revision};
use crate::roads::Cache;
use crate::solve::Method;

pub(crate) struct Heeded {
    pub planner: Planner,
    pub plan: Plan,
    /// What this piece of news has changed.
    pub step: Revision,
    /// The warnings that it has given rise to.
    pub remarks: Vec<String>,
}

impl Planner {
    /// Changes a plan as little as will do. New tables and the time move nobody.
    pub fn heed(
        &self,
        plan: &Plan,
        news: &News,
        run: &Run,
        progress: &dyn Progress,
    ) -> Result<Heeded, Error> {
        let (mut old, mut plan, mut remarks) = (self.problem().clone(), plan.clone(), Vec::new());
        let (mut warnings, mut account) = (self.table_warnings.clone(), self.account.clone());
        let (problem, (old, plan)) = if let News::Tables | News::Restored(_) = news {
            if let News::Restored(id) = news {
                old.restore_order(id);
            }
            let (source, options) = Source::behind(&old, run.options)?;
            let loaded = source.load_onto(Some((old, plan)), &options)?;
            remarks.extend(loaded.warnings.iter().filter(|own| !warnings.contains(own)).cloned());
            (warnings, account) = (loaded.warnings, loaded.account);
            (loaded.problem, loaded.previous.unwrap_or_default())
        } else {
            let (mut problem, mut options) = (old.clone(), Options::default());
            if let Some(tidings) = take_in(news, &mut problem, &plan, &mut options, &mut remarks)? {
                let mut told = Vec::new();
                old.now = Some(advance(&old, &mut plan, &tidings, &mut told)?);
                // That a late vehicle stays where it is needs no saying.
                remarks.extend(told.into_iter().filter(|_| !matches!(news, News::Late { .. })));
            }
            let wanted = problem.customers.raw.clone();
            let previous = follow(&mut problem, (old, plan), &options, &mut remarks)?;
            problem.validate()?;
            check_not_too_late(news, &wanted, &problem)?;
            (problem, previous)
        };
        let is_same =
            (&problem.customers, &problem.vehicles) == (&self.problem().customers, &self.problem().vehicles);
        let planner = match news {
            News::Now(_) | News::Left { .. } | News::Late { .. } if is_same => self.at_time(problem.now),
            _ => Self { account, ..Self::prepare(problem, warnings, &Cache::of_user(), progress)? },
        };
        let mut new = match news {
            News::Tables | News::Now(_) => planner.transfer(&old, &plan),
            _ => {
                let options = &Options {
                    method: Method::Search,
                    bound: false,
                    time_limit: None,
                    ..run.options.settled()
                };
                let run = Run { options, began: Instant::now(), cancelled: run.cancelled.clone(), ..*run };
                planner.replan(&old, &plan, &run, true)?
            }
        };
        let step = new.add_to_revision(planner.problem(), (&old.with_ids_of(planner.problem()), &plan));
        let known = |own: &&String| plan.warnings.contains(own) || remarks.contains(own);
        let fresh: Vec<String> = new.warnings.iter().filter(|own| !known(own)).cloned().collect();
        remarks.extend(fresh);
        Ok(Heeded { planner, plan: new, step, remarks })
    }

    /// The same problem, later in the day.
    fn at_time(&self, now: Option<Duration>) -> Self {
        let mut later = self.clone();
        let problem = &mut later.evaluator.instance.problem;
        (problem.now, problem.balance, problem.use_vehicles) = (now, None, None);
        later
    }
}

/// A table's row is set back with a warning if its goods have left, but a form can be refused.
fn check_not_too_late(news: &News, wanted: &[Customer], problem: &Problem) -> Result<(), Fault> {
    let News::Changed { id, .. } = news else { return Ok(()) };
    let [wanted, kept] = [wanted, &problem.customers.raw].map(|rows| rows.iter().find(|row| row.id == *id));
    let holds = wanted
        .zip(kept)
        .is_none_or(|(a, b)| (&a.demand, &a.pickup, &a.place) == (&b.demand, &b.pickup, &b.place));
    let fault =
        || Fault::new("its vehicle has left with it, or has been there", "Add a new order for the rest");
    holds.then_some(()).ok_or_else(fault)
}
