//! What a planner can ask for, beyond what the problem's files say.

use std::path::PathBuf;
use std::time::Duration;

use crate::formats::parse_time_limit;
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
    /// Begin from a saved plan. With new orders it changes only around them; with none, all of it is improved
    #[arg(long, value_name = "PLAN", help_heading = "Goal")]
    pub start_from: Option<PathBuf>,
    /// Keep a vehicle's route as it is in the saved plan, or a customer on its vehicle. Repeatable.
    /// `vehicle:ID` or `customer:ID` settles an id that is both
    #[arg(long, value_name = "ID", value_delimiter = ',', help_heading = "Goal")]
    pub lock: Vec<String>,

    /// How to find routes
    #[arg(long, default_value_t, help_heading = "Effort")]
    pub method: Method,
    /// Spend half the time on a lower bound, to say how far from optimal the plan can be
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

impl Options {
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
