//! The one table of keys, which feeds the handler, the footer and the help.
//!
//! On a slow link an arrow key can arrive as Esc, `[` and a capital letter, so none of those may quit
//! or change the plan.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::Action;
use super::app::{App, Focus, Overlay};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Plain(KeyCode),
    Shift(KeyCode),
    Control(char),
}

const fn letter(c: char) -> Key {
    Key::Plain(KeyCode::Char(c))
}

pub(super) struct Binding {
    pub keys: &'static [(Key, Action)],
    /// The keys, as the help and the footer show them.
    pub shown: &'static str,
    /// A word for the footer; empty to stay out of it.
    pub brief: &'static str,
    pub help: &'static str,
    pub applies: fn(&App) -> bool,
}

const fn bind(
    shown: &'static str,
    brief: &'static str,
    help: &'static str,
    applies: fn(&App) -> bool,
    keys: &'static [(Key, Action)],
) -> Binding {
    Binding { keys, shown, brief, help, applies }
}

fn always(_: &App) -> bool {
    true
}

fn has_plan(app: &App) -> bool {
    app.scene.is_some()
}

#[rustfmt::skip]
pub(super) const BINDINGS: &[Binding] = {
    use Action::*;
    use Key::{Control, Plain, Shift};
    use KeyCode::{Down, End, Esc, Home, Left, PageDown, PageUp, Right, Up};
    &[
        bind("↑↓", "select", "Select a row; also j and k", has_plan,
            &[(Plain(Up), Step(-1)), (Plain(Down), Step(1)), (letter('k'), Step(-1)), (letter('j'), Step(1))]),
        bind("PgUp PgDn", "", "Move ten rows; Home and End go all the way", has_plan,
            &[(Plain(PageUp), Step(-10)), (Plain(PageDown), Step(10)), (Plain(Home), Step(isize::MIN)), (Plain(End), Step(isize::MAX))]),
        bind("⏎", "stops", "Go into a route's stops; also →", |app| has_plan(app) && app.focus == Focus::Routes,
            &[(Plain(KeyCode::Enter), Enter), (Plain(Right), Enter)]),
        bind("Esc", "back", "Go back to the routes; also ←", |app| app.focus == Focus::Stops,
            &[(Plain(Esc), Back), (Plain(Left), Back)]),
        bind(", .", "day", "Show the day before or after", |app| app.scene.as_ref().is_some_and(|scene| scene.problem.days > 1),
            &[(letter(','), TurnDay(-1)), (letter('.'), TurnDay(1))]),
        bind("+ -", "zoom", "Zoom the map in and out", has_plan,
            &[(letter('+'), Zoom(1.5)), (letter('='), Zoom(1.5)), (letter('-'), Zoom(1.0 / 1.5))]),
        bind("HJKL", "pan", "Pan the map; also Shift with an arrow", has_plan, &[
            (letter('H'), Pan([-1.0, 0.0])), (letter('L'), Pan([1.0, 0.0])), (letter('K'), Pan([0.0, -1.0])), (letter('J'), Pan([0.0, 1.0])),
            (Shift(Left), Pan([-1.0, 0.0])), (Shift(Right), Pan([1.0, 0.0])), (Shift(Up), Pan([0.0, -1.0])), (Shift(Down), Pan([0.0, 1.0])),
        ]),
        bind("f", "fit", "Fit the map to the route", has_plan, &[(letter('f'), FitRoute)]),
        bind("0", "", "Fit the map to the whole plan", has_plan, &[(letter('0'), FitAll)]),
        bind("Space", "stop", "Stop searching, and keep the best plan", |app| app.work.is_some(), &[(letter(' '), Stop)]),
        bind("r", "re-plan", "Search on from this plan", |app| has_plan(app) && app.work.is_none(), &[(letter('r'), Replan)]),
        bind("e", "export", "Export the plan", has_plan, &[(letter('e'), Export)]),
        bind("Ctrl-L", "", "Repaint the screen", always, &[(Control('l'), Repaint)]),
        bind("Ctrl-Z", "", "Go to the shell; fg comes back", always, &[(Control('z'), Suspend)]),
        bind("Ctrl-C", "", "Stop searching, or else quit", always, &[(Control('c'), Interrupt)]),
        bind("?", "help", "Show these keys", always, &[(letter('?'), Help)]),
        bind("q", "quit", "Quit", always, &[(letter('q'), Quit)]),
    ]
};

fn key_of(event: KeyEvent) -> Key {
    match event.code {
        KeyCode::Char(c) if event.modifiers.contains(KeyModifiers::CONTROL) => Key::Control(c),
        KeyCode::Char(c) => letter(c),
        code if event.modifiers.contains(KeyModifiers::SHIFT) => Key::Shift(code),
        code => Key::Plain(code),
    }
}

pub(super) fn action_for(app: &App, event: KeyEvent) -> Option<Action> {
    let key = key_of(event);
    let bound = || {
        BINDINGS
            .iter()
            .filter(|binding| (binding.applies)(app))
            .flat_map(|binding| binding.keys)
            .find(|(bound, _)| *bound == key)
            .map(|&(_, action)| action)
    };
    let Some(overlay) = &app.overlay else { return bound() };
    match (overlay, key) {
        (_, Key::Plain(KeyCode::Esc) | Key::Control('c')) => Some(Action::Back),
        (_, Key::Plain(KeyCode::Enter)) => Some(Action::Enter),
        (Overlay::Export { .. }, Key::Plain(KeyCode::Char(c))) => Some(Action::Type(c)),
        (Overlay::Export { .. }, Key::Plain(KeyCode::Backspace) | Key::Control('h')) => Some(Action::Erase),
        (Overlay::Export { .. }, Key::Control('u')) => Some(Action::EraseAll),
        (Overlay::Help { .. }, Key::Plain(KeyCode::Char('?' | 'q'))) => Some(Action::Back),
        _ => bound().filter(|action| matches!(action, Action::Step(_) | Action::Repaint | Action::Suspend)),
    }
}
