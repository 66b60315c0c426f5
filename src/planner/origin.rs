//! Notes which tables a problem came from, and finds them again.

use std::path::Path;

use super::{Options, Source};
use crate::formats::folder_of;
use crate::model::{Fault, Origin, Problem};

impl Source {
    /// `None` for a path that a plan file could not hold.
    pub(super) fn origin(&self, options: &Options) -> Option<Origin> {
        let absolute = |path: &Path| path.canonicalize().ok().filter(|path| path.to_str().is_some());
        let Options { depot, vehicles, capacity, column, rounding, objective, use_vehicles, balance, .. } =
            options.clone();
        let path = match self {
            Self::Demo => None,
            Self::Path(path) => Some(absolute(path)?),
            Self::Piped(_) | Self::Built(_) => return None,
        };
        let map = options.map.as_deref().and_then(absolute);
        Some(Origin {
            path,
            map,
            depot,
            vehicles,
            capacity,
            column,
            rounding,
            objective,
            use_vehicles,
            balance,
        })
    }

    /// The tables of a problem, and the options to read them with. Those that are given now win.
    pub fn behind(problem: &Problem, options: &Options) -> Result<(Self, Options), Fault> {
        const REMEDY: &str = "Give both: milkrun open TABLES --start-from PLAN";
        let origin = problem.origin.clone();
        let origin =
            origin.ok_or_else(|| Fault::new("this plan does not say which tables it came from", REMEDY))?;
        if let Some(path) = origin.path.as_ref().filter(|path| !path.exists()) {
            return Err(Fault::new(format!("its tables are no longer at {}", path.display()), REMEDY));
        }
        let given = options.settled();
        let options = Options {
            map: given.map.clone().or(origin.map),
            depot: given.depot.clone().or(origin.depot),
            vehicles: given.vehicles.or(origin.vehicles),
            capacity: given.capacity.or(origin.capacity),
            column: if given.column.is_empty() { origin.column } else { given.column.clone() },
            rounding: given.rounding.or(origin.rounding),
            objective: given.objective.or(origin.objective),
            use_vehicles: given.use_vehicles.or(origin.use_vehicles),
            balance: given.balance.or(origin.balance),
            ..given
        };
        Ok((origin.path.map_or(Self::Demo, Self::Path), options))
    }

    /// Where its `milkrun.toml` and `known-places.csv` belong.
    pub fn folder(&self) -> Option<&Path> {
        let Self::Path(path) = self else { return None };
        Some(if path.is_dir() { path } else { folder_of(path) })
    }
}
