//! The one table of keys, which feeds the handler, the footer and the help.
//!
//! On a slow link an arrow key can arrive as Esc, `[` and a capital letter, so none of those may quit
//! or change the plan.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::action::Action;
use super::app::{App, Focus, Tab};
use super::overlay::Overlay;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Plain(KeyCode),
    Shifted(KeyCode),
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

fn is_at_rest(app: &App) -> bool {
    has_plan(app) && app.work.is_none()
}

fn on_routes(app: &App) -> bool {
    has_plan(app) && matches!(app.tab, Tab::Map | Tab::Timeline)
}

fn on_map(app: &App) -> bool {
    has_plan(app) && app.tab == Tab::Map
}

fn on_methods(app: &App) -> bool {
    is_at_rest(app) && app.tab == Tab::Methods
}

fn on_customer(app: &App) -> bool {
    on_routes(app) && is_at_rest(app) && app.chosen_customer().is_some()
}

fn on_route(app: &App) -> bool {
    on_routes(app) && is_at_rest(app) && app.chosen_route().is_some()
}

/// In the order of the footer, which drops entries from the end if it is short of room.
#[rustfmt::skip]
pub(super) const BINDINGS: &[Binding] = {
    use Action::*;
    use Key::{Control, Plain, Shifted};
    use KeyCode::{BackTab, Down, End, Esc, Home, Left, PageDown, PageUp, Right, Up};
    &[
        bind("Space", "stop", "Stop the work in progress, and keep the best plan", |app| app.work.is_some(), &[(letter(' '), Stop)]),
        bind("↑↓", "select", "Select a row; also j and k", has_plan,
            &[(Plain(Up), Step(-1)), (Plain(Down), Step(1)), (letter('k'), Step(-1)), (letter('j'), Step(1))]),
        bind("PgUp PgDn", "", "Move ten rows; Home and End go all the way", has_plan,
            &[(Plain(PageUp), Step(-10)), (Plain(PageDown), Step(10)), (Plain(Home), Step(isize::MIN)), (Plain(End), Step(isize::MAX))]),
        bind("⏎", "stops", "Go into a route's stops; also →", |app| on_routes(app) && app.cursor.focus == Focus::Routes,
            &[(Plain(KeyCode::Enter), Enter), (Plain(Right), Enter)]),
        bind("Esc", "back", "Go back to the routes; also ←", |app| on_routes(app) && app.cursor.focus == Focus::Stops,
            &[(Plain(Esc), Back), (Plain(Left), Back)]),
        bind("⏎", "go to it, or try the fix", "Diagnostics: go to the place, or try a fix", |app| app.tab == Tab::Diagnostics,
            &[(Plain(KeyCode::Enter), Enter)]),
        bind("⏎", "run", "Methods: run the method", on_methods, &[(Plain(KeyCode::Enter), Enter)]),
        bind("g", "run all", "Methods: run them all", on_methods, &[(letter('g'), RunAll)]),
        bind("a", "adopt", "Methods: adopt the method's plan", on_methods, &[(letter('a'), Adopt)]),
        bind("m", "move", "Move a stop, or place an unserved customer", on_customer, &[(letter('m'), Move)]),
        bind("x", "out", "Take a stop out", |app| on_customer(app) && on_route(app), &[(letter('x'), TakeOut)]),
        bind("u", "undo", "Undo", |app| is_at_rest(app) && !app.history.past.is_empty(), &[(letter('u'), Undo)]),
        bind("y", "redo", "Redo; also Ctrl-R", |app| is_at_rest(app) && !app.history.future.is_empty(), &[(letter('y'), Redo), (Control('r'), Redo)]),
        bind("+ -", "zoom", "Zoom the map in and out", on_map,
            &[(letter('+'), Zoom(1.5)), (letter('='), Zoom(1.5)), (letter('-'), Zoom(1.0 / 1.5))]),
        bind("l", "lock", "Lock or unlock a route or a stop", on_route, &[(letter('l'), Lock)]),
        bind("r", "re-plan", "Re-plan all that is not locked", is_at_rest, &[(letter('r'), Replan)]),
        bind("e", "export", "Export the plan or one route", has_plan, &[(letter('e'), Export)]),
        bind("z", "size", "Enlarge the map, or bring the stops back", on_map, &[(letter('z'), Enlarge)]),
        bind(", .", "day", "Show the day before or after", |app| on_routes(app) && app.scene.as_ref().is_some_and(|scene| scene.problem.days > 1),
            &[(letter(','), TurnDay(-1)), (letter('.'), TurnDay(1))]),
        bind("/", "find", "Find by name, id or address", has_plan, &[(letter('/'), Find)]),
        bind("s", "save", "Save the plan", has_plan, &[(letter('s'), Save), (Control('s'), Save)]),
        bind("v", "vehicle", "Give a route to another vehicle", on_route, &[(letter('v'), ChangeVehicle)]),
        bind("HJKL", "pan", "Pan the map; also Shift with an arrow, or drag", on_map, &[
            (letter('H'), Pan([-1.0, 0.0])), (letter('L'), Pan([1.0, 0.0])), (letter('K'), Pan([0.0, -1.0])), (letter('J'), Pan([0.0, 1.0])),
            (Shifted(Left), Pan([-1.0, 0.0])), (Shifted(Right), Pan([1.0, 0.0])), (Shifted(Up), Pan([0.0, -1.0])), (Shifted(Down), Pan([0.0, 1.0])),
        ]),
        bind("f", "fit", "Fit the map to the route; 0 to the whole plan", on_map, &[(letter('f'), FitRoute), (letter('0'), FitAll)]),
        bind("b", "bound", "Find how far from optimal the plan can be", is_at_rest, &[(letter('b'), Bound)]),
        bind("t", "tables", "Read the tables again, keeping the plan", is_at_rest, &[(letter('t'), Reload)]),
        bind("1 2 3 4", "", "Show a tab; also Tab and Shift-Tab", has_plan, &[
            (letter('1'), Show(Tab::Map)), (letter('2'), Show(Tab::Timeline)), (letter('3'), Show(Tab::Diagnostics)), (letter('4'), Show(Tab::Methods)),
            (Plain(KeyCode::Tab), TurnTab(1)), (Shifted(BackTab), TurnTab(-1)), (Plain(BackTab), TurnTab(-1)),
        ]),
        bind("Ctrl-L", "", "Repaint the screen", always, &[(Control('l'), Repaint)]),
        bind("Ctrl-Z", "", "Go to the shell; fg comes back", always, &[(Control('z'), Suspend)]),
        bind("Ctrl-C", "", "Stop the work in progress, or else quit", always, &[(Control('c'), Interrupt)]),
        bind("?", "help", "Show these keys", always, &[(letter('?'), Help)]),
        bind("q", "quit", "Quit", always, &[(letter('q'), Quit)]),
    ]
};

fn key_of(event: KeyEvent) -> Key {
    match event.code {
        KeyCode::Char(c) if event.modifiers.contains(KeyModifiers::CONTROL) => Key::Control(c),
        KeyCode::Char(c) => letter(c),
        code if event.modifiers.contains(KeyModifiers::SHIFT) => Key::Shifted(code),
        code => Key::Plain(code),
    }
}

pub(super) fn action_for(app: &App, event: KeyEvent) -> Option<Action> {
    let key = key_of(event);
    let bound =
        |binding: &Binding| binding.keys.iter().find(|(bound, _)| *bound == key).map(|&(_, action)| action);
    let Some(overlay) = &app.overlay else {
        return BINDINGS.iter().filter(|binding| (binding.applies)(app)).find_map(bound);
    };
    let takes_letters = !matches!(overlay, Overlay::Help { .. } | Overlay::Choose(_));
    match key {
        Key::Plain(KeyCode::Esc) | Key::Control('c') => Some(Action::Back),
        Key::Plain(KeyCode::Enter) => Some(Action::Enter),
        Key::Plain(KeyCode::Right | KeyCode::Tab) => Some(Action::Shift(1)),
        Key::Plain(KeyCode::Left) => Some(Action::Shift(-1)),
        Key::Plain(KeyCode::Char(c)) if takes_letters => Some(Action::Type(c)),
        Key::Plain(KeyCode::Char('?' | 'q')) => Some(Action::Back),
        Key::Plain(KeyCode::Backspace) | Key::Control('h') => Some(Action::Erase),
        Key::Control('u') => Some(Action::EraseAll),
        _ => BINDINGS
            .iter()
            .find_map(bound)
            .filter(|action| matches!(action, Action::Step(_) | Action::Repaint | Action::Suspend)),
    }
}

pub(super) fn action_for_mouse(event: MouseEvent) -> Option<Action> {
    let at = Position::new(event.column, event.row);
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => Some(Action::Press(at)),
        MouseEventKind::Drag(MouseButton::Left) => Some(Action::Drag(at)),
        MouseEventKind::ScrollUp => Some(Action::Wheel(at, 1)),
        MouseEventKind::ScrollDown => Some(Action::Wheel(at, -1)),
        _ => None,
    }
}
