//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::harness::*;

/// Only so that a hang ends the test.
const GIVE_UP_AFTER: Duration = Duration::from_secs(120);

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    screen: Arc<Mutex<vt100::Parser>>,
    pub master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    pub fn open(desk: &Desk, words: &str) -> Self {
        let pair =
            native_pty_system().openpty(PtySize { rows: 40, cols: 120, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_milkrun"));
        command.args(format!("{words} {QUICKLY}").split(' '));
        command.cwd(desk.path(""));
        command.env("MILKRUN_CACHE", desk.path("cache"));
        command.env("VISUAL", format!("sh {}", desk.path("editor.sh").display()));
        command.env("TERM", "xterm-256color");
        let (screen, mut output) = (
            Arc::new(Mutex::new(vt100::Parser::new(40.try_into().unwrap(), 120.try_into().unwrap(), 0))),
            pair.master.try_clone_reader().unwrap(),
        );
        let shown = screen.clone();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                shown.lock().unwrap().process(&bytes[..count]);
            }
        });
        Self {
            child: pair.slave.spawn_command(command).unwrap(),
            keyboard: pair.master.take_writer().unwrap(),
            screen,
            master: pair.master,
        }
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let began = Instant::now();
        while !holds(self.screen.lock().unwrap().screen()) {
            let shown = self.screen.lock().unwrap().screen().contents();
            assert!(began.elapsed() < GIVE_UP_AFTER, "never {what}:\n{shown}");
            std::thread::sleep(Duration::from_millis(10));
        }
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// The footer offers re-planning only when nothing is going on.
    pub fn rests(&mut self) -> &mut Self {
        self.sees("r re-plan")
    }

    /// Until the text has gone.
    #[track_caller]
    pub fn loses(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| !screen.contents().contains(text))
    }

    pub fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        std::process::Command::new("kill")
            .args([name, &self.child.process_id().unwrap().to_string()])
            .status()
            .unwrap();
        self
    }

    /// Waits for the program to end, and for the terminal to be as it was.
    pub fn ends(&mut self) -> u32 {
        let is_restored = |screen: &vt100::Screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        };
        self.until("restored", is_restored).child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
