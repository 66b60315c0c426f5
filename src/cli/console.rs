//! Results on stdout; progress and warnings on stderr.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::formats::printable;
use crate::model::{Error, Progress};

const STEPS: u64 = 1000;
/// Work that is over sooner than this shows no progress at all.
const PATIENCE: Duration = Duration::from_millis(300);
/// Where there is no terminal to redraw, progress is a line this often.
const BETWEEN_LINES: Duration = Duration::from_secs(2);

/// A reader that has gone away, as `head` does, is no error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::system("write to stdout")(cause))
        }
        _ => Ok(()),
    }
}

pub(super) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Shows progress until it is dropped.
pub(super) struct Console {
    bar: Option<ProgressBar>,
    quiet_until: Mutex<Instant>,
}

impl Console {
    pub fn say(&self, line: &str) {
        self.bar.as_ref().map_or_else(|| note(line), |bar| bar.suspend(|| note(line)));
    }

    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = io::stderr().is_terminal().then(|| ProgressBar::new(STEPS).with_style(style));
        Self { bar, quiet_until: Mutex::new(Instant::now() + PATIENCE) }
    }
}

impl Progress for Console {
    fn advance(&self, stage: &str, share: f64) {
        let Ok(mut quiet_until) = self.quiet_until.lock() else { return };
        match &self.bar {
            _ if Instant::now() < *quiet_until => {}
            Some(bar) => {
                bar.set_message(stage.to_owned());
                bar.set_position((share * STEPS as f64) as u64);
            }
            None => {
                note(&format!("{:3.0}% {stage}", 100.0 * share));
                *quiet_until = Instant::now() + BETWEEN_LINES;
            }
        }
    }

    fn warn(&self, message: &str) {
        self.say(&format!("warning: {message}"));
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
