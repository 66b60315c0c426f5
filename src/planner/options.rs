//! What a planner can ask for, beyond what the problem's files say.

use std::path::PathBuf;
use std::time::Duration;

use crate::formats::{Report, parse_time_limit};
use crate::model::{Balance, Error, Objective, Rounding};
use crate::solve::Method;

const MOST_THREADS: u64 = 256;

/// How to read and solve a problem. Each field is the command-line option of the same name, and
/// wins over `milkrun.toml`.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct Options {
    /// An OpenStreetMap extract (.osm.pbf)
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    pub map: Option<PathBuf>,
    /// The depot, as lat,lon or an address
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true, help_heading = "Problem")]
    pub depot: Option<String>,
    /// How many vehicles there are
    #[arg(long, value_name = "N", help_heading = "Problem")]
    pub vehicles: Option<usize>,
    /// What each vehicle can carry
    #[arg(long, value_name = "Q", help_heading = "Problem")]
    pub capacity: Option<f64>,
    /// Say what a column holds, as in demand=Menge, or that it is only carried: carry=Amount. Repeatable
    #[arg(long, value_name = "NAME=TITLE", help_heading = "Problem")]
    pub column: Vec<String>,
    /// How legs are measured in a benchmark file [default: the format's custom]
    #[arg(long, help_heading = "Problem")]
    pub rounding: Option<Rounding>,

    /// What to lower, once as many customers as possible are served [default: cost]
    #[arg(long, help_heading = "Goal")]
    pub objective: Option<Objective>,
    /// Plan exactly this many routes
    #[arg(long, value_name = "M", help_heading = "Goal")]
    pub use_vehicles: Option<usize>,
    /// Even out the routes; the summary says what that cost
    #[arg(long, help_heading = "Goal")]
    pub balance: Option<Balance>,

    /// Begin from a saved plan, and change it as little as will do
    #[arg(long, value_name = "PLAN", help_heading = "Re-planning")]
    pub start_from: Option<PathBuf>,
    /// The time, such as 10:00 or "Tue 10:00". What has begun stays as it is, and goods stay on their vehicle
    #[arg(long, value_name = "TIME", help_heading = "Re-planning")]
    pub now: Option<String>,
    /// What has really been done: a table of id, time (on leaving) and perhaps status (done, failed or again). Repeatable
    #[arg(long, value_name = "FILE", help_heading = "Re-planning")]
    pub done: Vec<PathBuf>,
    /// The same from a program.
    #[arg(skip)]
    pub(crate) reports: Vec<Report>,
    /// Take a vehicle off the road, in later plans too. Repeatable
    #[arg(long, value_name = "VEHICLE", value_delimiter = ',', help_heading = "Re-planning")]
    pub without: Vec<String>,
    /// Put a vehicle back on the road. Repeatable
    #[arg(long, value_name = "VEHICLE", value_delimiter = ',', help_heading = "Re-planning")]
    pub with: Vec<String>,
    /// Also move a customer to another vehicle where that saves more than this. 0 improves all that it can
    #[arg(long, value_name = "C", value_parser = price, help_heading = "Re-planning")]
    pub change_cost: Option<f64>,
    /// Keep a vehicle's route and departure as they are, or a customer on its vehicle, in later plans too. Repeatable.
    /// `vehicle:ID` or `customer:ID` settles an id that is both
    #[arg(long, value_name = "ID", value_delimiter = ',', help_heading = "Re-planning")]
    pub lock: Vec<String>,
    /// Undo a lock. Repeatable
    #[arg(long, value_name = "ID", value_delimiter = ',', help_heading = "Re-planning")]
    pub unlock: Vec<String>,

    /// How to find routes
    #[arg(long, default_value_t, help_heading = "Effort")]
    pub method: Method,
    /// Spend up to half the time on a lower bound, to say how far from optimal the plan can be
    #[arg(long, help_heading = "Effort")]
    pub bound: bool,
    /// Wall time, such as 10s or 2m [default: about 1s for 50 customers, 10s for 1,000]
    #[arg(long, value_name = "TIME", value_parser = time_limit, help_heading = "Effort")]
    pub time_limit: Option<Duration>,
    /// Stop after this many steps. With --seed and --threads, the plan is then the same on every run
    #[arg(long, value_name = "N", help_heading = "Effort")]
    pub iterations: Option<u64>,
    /// Where the random choices begin
    #[arg(long, value_name = "S", default_value_t, help_heading = "Effort")]
    pub seed: u64,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=MOST_THREADS), help_heading = "Effort")]
    pub threads: Option<usize>,
}

fn time_limit(text: &str) -> Result<Duration, String> {
    parse_time_limit(text).map(Duration::from_secs_f64)
}

fn price(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|price| (0.0..=1e11).contains(price))
        .ok_or_else(|| "write a cost from 0 to 10^11".to_owned())
}

impl Options {
    /// The first that is given of those that say what has become of a saved plan.
    pub(crate) fn first_of_replanning(&self) -> Option<&'static str> {
        let given = [
            ("--now", self.now.is_some()),
            ("--done", self.has_reports()),
            ("--change-cost", self.change_cost.is_some()),
            ("--lock", !self.lock.is_empty()),
            ("--unlock", !self.unlock.is_empty()),
        ];
        given.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }

    pub(crate) fn has_reports(&self) -> bool {
        !(self.done.is_empty() && self.reports.is_empty())
    }

    /// Whether they bring news that a saved plan has to be changed for.
    pub(crate) fn has_news(&self) -> bool {
        self.now.is_some()
            || self.change_cost.is_some()
            || self.has_reports()
            || !(self.without.is_empty() && self.with.is_empty())
    }

    /// Without those that a plan has taken in once it has been made.
    pub(crate) fn settled(&self) -> Self {
        let (done, without, with, lock, unlock) = Default::default();
        Self { start_from: None, now: None, done, without, with, lock, unlock, ..self.clone() }
    }

    /// Runs some work with the chosen number of threads at its disposal.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let count = self.threads.map_or(0, |count| count.min(MOST_THREADS as usize));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        pool.map_err(std::io::Error::other).map_err(Error::system("start threads"))?.install(work)
    }
}
