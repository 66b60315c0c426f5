//! The table of methods that `milkrun compare` and the dashboard show.

use std::io::{self, Write};

use serde::Serialize;

use super::csv_output::{inert, io_error};
use super::plan_file::money;
use super::text::aligned;
use crate::model::{Plan, Problem, Trial};

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Standing {
    pub method: String,
    pub cost: Option<f64>,
    pub vehicles: Option<usize>,
    pub unserved: Option<usize>,
    /// In percent of the best plan's cost, as the objective counts it. `None` for a plan that serves
    /// fewer than the best does.
    pub gap: Option<f64>,
    pub seconds: Option<f64>,
    pub lower_bound: Option<f64>,
    pub proven_optimal: Option<bool>,
    /// Why the method does not apply, or what else to know.
    pub note: String,
}

/// Gaps are to the best of the trials' plans and the `present` one.
pub(crate) fn standings<'a>(
    problem: &Problem,
    trials: impl Iterator<Item = &'a Trial> + Clone,
    present: Option<&'a Plan>,
) -> Vec<Standing> {
    let plans = trials.clone().filter_map(|trial| trial.outcome.as_ref().ok());
    let best =
        plans.chain(present.filter(|plan| plan.violations.is_empty())).min_by_key(|plan| plan.merit(problem));
    let standing = |trial: &Trial| match (&trial.outcome, best) {
        (Ok(plan), Some(best)) => Standing {
            method: trial.method.clone(),
            cost: Some(money(plan.cost())),
            vehicles: Some(plan.vehicles()),
            unserved: Some(plan.missed().count()),
            gap: (plan.missed().count() <= best.missed().count()).then(|| {
                let (own, best) =
                    (f64::from(plan.counted_cost(problem)), f64::from(best.counted_cost(problem)));
                (1e5 * (own - best) / best.max(f64::EPSILON)).round() / 1e3
            }),
            seconds: Some((trial.seconds * 1e3).round() / 1e3),
            lower_bound: plan.lower_bound.map(money),
            proven_optimal: Some(plan.proven_optimal),
            note: plan
                .violations
                .first()
                .map(|violation| violation.message.clone())
                .or(plan.verdict(problem))
                .unwrap_or_default(),
        },
        (outcome, _) => Standing {
            method: trial.method.clone(),
            note: outcome.as_ref().err().cloned().unwrap_or_default(),
            ..Standing::default()
        },
    };
    trials.map(standing).collect()
}

impl Standing {
    pub const HEADINGS: [&str; 6] = ["Method", "Cost", "Vehicles", "Unserved", "Gap", "Time"];

    pub fn cells(&self) -> [String; 6] {
        let shown = |figure: Option<String>| figure.unwrap_or_else(|| "-".to_owned());
        [
            self.method.clone(),
            shown(self.cost.map(|cost| format!("{cost:.2}"))),
            shown(self.vehicles.map(|count| count.to_string())),
            shown(self.unserved.map(|count| count.to_string())),
            shown(self.gap.map(|gap| format!("{gap:.2}%"))),
            shown(self.seconds.map(|seconds| format!("{seconds:.2}s"))),
        ]
    }
}

/// How a comparison is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ComparisonFormat {
    Text,
    Csv,
    Json,
}

impl ComparisonFormat {
    pub fn write(self, standings: &[Standing], to: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Json => writeln!(to, "{}", serde_json::to_string_pretty(standings)?),
            Self::Csv => {
                let mut csv = csv::Writer::from_writer(to);
                standings
                    .iter()
                    .try_for_each(|standing| {
                        csv.serialize(Standing { note: inert(&standing.note), ..standing.clone() })
                    })
                    .map_err(io_error)?;
                csv.flush()
            }
            Self::Text => {
                let rows: Vec<Vec<String>> = [Standing::HEADINGS.map(str::to_owned)]
                    .into_iter()
                    .chain(standings.iter().map(Standing::cells))
                    .map(Vec::from)
                    .collect();
                let notes = [""].into_iter().chain(standings.iter().map(|standing| &*standing.note));
                aligned(&rows).lines().zip(notes).try_for_each(|(line, note)| {
                    writeln!(to, "{}", format!("{line}  {}", super::printable(note)).trim_end())
                })
            }
        }
    }
}
