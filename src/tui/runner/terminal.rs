//! Takes the terminal over, and gives it back whatever happens.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Sender, channel};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, KeyCode};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;

use super::event::Event;
use crate::tui::keys::EDITOR;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Clicks, drags and the wheel, but not bare movement, which would flood a slow link.
const ENABLE_MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";

/// Standard output that counts what it sends.
pub(super) struct Metered {
    stdout: BufWriter<Stdout>,
    sent: Arc<AtomicUsize>,
}

impl Write for Metered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.stdout.write(bytes)?;
        self.sent.fetch_add(count, Ordering::Relaxed);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

pub(super) struct Screen {
    /// Never dropped: ratatui would then write to a terminal that may be dead, and panic.
    pub terminal: std::mem::ManuallyDrop<ratatui::Terminal<CrosstermBackend<Metered>>>,
    sent: Arc<AtomicUsize>,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !crate::model::is_guarded() {
                give_back();
                report(panic);
                std::process::exit(1);
            }
        }));
        let sent = Arc::new(AtomicUsize::new(0));
        let output = Metered { stdout: BufWriter::with_capacity(1 << 16, io::stdout()), sent: sent.clone() };
        let screen = Self {
            terminal: std::mem::ManuallyDrop::new(ratatui::Terminal::new(CrosstermBackend::new(output))?),
            sent,
        };
        take_over()?;
        Ok(screen)
    }

    /// The bytes sent since the last call.
    pub fn take_sent(&self) -> usize {
        self.sent.swap(0, Ordering::Relaxed)
    }

    /// Draws every cell afresh next time. `Terminal::clear` would ask the terminal a question, which
    /// can time out on a slow link.
    pub fn repaint(&mut self) -> io::Result<()> {
        let size = self.terminal.size()?;
        self.terminal.resize(size.into())
    }

    /// Gives the terminal to something else for a while.
    pub fn lend<T>(&mut self, borrower: impl FnOnce() -> T) -> io::Result<T> {
        give_back();
        let outcome = borrower();
        take_over()?;
        self.repaint().map(|()| outcome)
    }

    /// Ctrl-Z: returns once the shell has brought the program back.
    pub fn suspend(&mut self) -> io::Result<()> {
        self.lend(stop_until_resumed)?
    }
}

fn stop_until_resumed() -> io::Result<()> {
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)?;
    Ok(())
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}

fn take_over() -> io::Result<()> {
    IS_TAKEN.store(true, Ordering::SeqCst);
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, cursor::Hide, crossterm::style::Print(ENABLE_MOUSE))?;
    // Some terminals lack this, and work well enough without.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

/// Safe to call twice, and on a terminal that has gone.
pub(crate) fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
        let _ = disable_raw_mode();
    }
}

/// Input and signals each get a thread that is never joined: after a hang-up, reading can spin for ever.
pub(super) fn listen(events: &Sender<Event>) -> io::Result<()> {
    let keys = events.clone();
    std::thread::spawn(move || {
        loop {
            let input = crossterm::event::read();
            let key = input.as_ref().ok().and_then(|input| input.as_key_event());
            if keys.send(input.map_or(Event::HangUp, Event::Input)).is_err() {
                return;
            }
            if key.is_some_and(|key| key.code == KeyCode::Char(EDITOR)) {
                let (pause, end) = channel();
                // Either way, it ends when the other side has been dropped.
                let _ = keys.send(Event::Pause(pause)).map(|()| end.recv());
            }
        }
    });
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
        let (mut signals, events) = (
            signal_hook::iterator::Signals::new([SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGTSTP])?,
            events.clone(),
        );
        // While an editor has the terminal, Ctrl-C is for the editor, and Ctrl-Z for both.
        let event = |signal| match (signal, IS_TAKEN.load(Ordering::SeqCst)) {
            (SIGTSTP, true) => Some(Event::Suspend),
            (SIGTSTP, false) => stop_until_resumed().err().map(|_| Event::HangUp),
            (SIGINT | SIGQUIT, false) => None,
            _ => Some(Event::HangUp),
        };
        std::thread::spawn(move || {
            signals.forever().filter_map(event).try_for_each(|event| events.send(event))
        });
    }
    Ok(())
}
