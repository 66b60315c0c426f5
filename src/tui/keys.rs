//! The one table of keys, which feeds the handler, the footer and the help.
//!
//! On a slow link an arrow key can arrive as Esc, `[` and a capital letter, so none of those may quit
//! or change the plan.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use tui_input::InputRequest;

use super::action::{Action, Tab};
use super::app::{App, Focus};
use super::dialog::Overlay;
use super::orders::State;

/// While an editor runs, nothing else may read the terminal.
pub(super) const EDITOR: char = 'E';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Plain(KeyCode),
    Shifted(KeyCode),
    Control(char),
}

const fn letter(c: char) -> Key {
    Key::Plain(KeyCode::Char(c))
}

/// The headings of the help, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Orders,
    Day,
    Plan,
    Looking,
    Map,
    Files,
}

pub(super) struct Binding {
    pub topic: Topic,
    pub keys: &'static [(Key, Action)],
    /// The keys, as the help and the footer show them.
    pub shown: &'static str,
    /// A word for the footer; empty to stay out of it.
    pub brief: &'static str,
    /// Empty if another binding speaks for it.
    pub help: &'static str,
    pub applies: fn(&App) -> bool,
}

const fn bind(
    topic: Topic,
    shown: &'static str,
    brief: &'static str,
    help: &'static str,
    applies: fn(&App) -> bool,
    keys: &'static [(Key, Action)],
) -> Binding {
    Binding { topic, keys, shown, brief, help, applies }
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

fn has_clock(app: &App) -> bool {
    app.scene.as_ref().is_some_and(|scene| scene.problem.scale.is_real())
}

fn has_sheets_due(app: &App) -> bool {
    app.scene.iter().flat_map(|scene| &scene.plan.revision).any(|revision| !revision.send_again.is_empty())
}

fn on_routes(app: &App) -> bool {
    has_plan(app) && matches!(app.tab, Tab::Map | Tab::Timeline)
}

fn on_orders(app: &App) -> bool {
    has_plan(app) && app.tab == Tab::Orders
}

fn on_map(app: &App) -> bool {
    has_plan(app) && app.tab == Tab::Map
}

fn on_methods(app: &App) -> bool {
    is_at_rest(app) && app.tab == Tab::Methods
}

fn on_customer(app: &App) -> bool {
    (on_routes(app) || on_orders(app)) && app.chosen_customer().is_some()
}

fn on_stop(app: &App) -> bool {
    on_customer(app) && app.chosen_route().is_some()
}

fn has_marks(app: &App) -> bool {
    (on_routes(app) || on_orders(app)) && !app.cursor.marked.is_empty()
}

fn on_cancelled(app: &App) -> bool {
    on_orders(app) && app.chosen_order().is_some_and(|order| order.state == State::Cancelled)
}

fn on_vehicle(app: &App) -> bool {
    on_routes(app) && app.cursor.focus == Focus::Routes && app.chosen_vehicle().is_some()
}

fn is_off_road(app: &App) -> bool {
    app.scene
        .as_ref()
        .zip(app.chosen_vehicle())
        .is_some_and(|(scene, id)| scene.problem.vehicles[id].is_off_road)
}

/// In the order of the footer, which drops entries from the end if it is short of room.
#[rustfmt::skip]
pub(super) const BINDINGS: &[Binding] = {
    use Action::*;
    use Key::{Control, Plain, Shifted};
    use KeyCode::{BackTab, Down, End, Esc, Home, Left, PageDown, PageUp, Right, Up};
    use Topic::{Day, Files, Looking, Map, Orders, Plan};
    &[
        bind(Plan, "Space", "stop", "Stop the work in progress, and keep the best plan", |app| app.work.is_some(), &[(letter(' '), Stop)]),
        bind(Looking, "↑↓", "", "Select a row; also j and k, PgUp, PgDn, Home and End", has_plan, &[
            (Plain(Up), Step(-1)), (Plain(Down), Step(1)), (letter('k'), Step(-1)), (letter('j'), Step(1)),
            (Plain(PageUp), Step(-10)), (Plain(PageDown), Step(10)), (Plain(Home), Step(isize::MIN)), (Plain(End), Step(isize::MAX)),
        ]),
        bind(Looking, "⏎", "stops", "Go into a route's stops; also →", |app| on_routes(app) && app.cursor.focus == Focus::Routes && app.row_counts()[1] > 0,
            &[(Plain(KeyCode::Enter), Enter), (Plain(Right), Enter)]),
        bind(Looking, "Esc", "back", "Go back to the routes; also ←", |app| on_routes(app) && app.cursor.focus == Focus::Stops,
            &[(Plain(Esc), Back), (Plain(Left), Back)]),
        bind(Looking, "Esc", "show all", "", |app| on_orders(app) && !app.orders.query.text.is_empty(), &[(Plain(Esc), Back)]),
        bind(Looking, "Esc", "", "", has_plan, &[(Plain(Esc), Back)]),
        bind(Looking, "⏎", "go to it, or try the fix", "Diagnostics: go to the place, or try a fix", |app| app.tab == Tab::Diagnostics,
            &[(Plain(KeyCode::Enter), Enter)]),
        bind(Plan, "⏎", "run", "Methods: run the method", on_methods, &[(Plain(KeyCode::Enter), Enter)]),
        bind(Plan, "g", "run all", "Methods: run them all", on_methods, &[(letter('g'), RunAll)]),
        bind(Plan, "a", "adopt", "Methods: adopt the method's plan", on_methods, &[(letter('a'), Adopt)]),
        bind(Files, "e", "export", "", has_sheets_due, &[(letter('e'), Export)]),
        bind(Orders, "p", "places", "Settle the unsure addresses", |app| is_at_rest(app) && app.scene.as_ref().is_some_and(|scene| scene.facts.unsure > 0),
            &[(letter('p'), Places)]),
        bind(Orders, "/", "find", "Find an order by anything in its row", |app| has_plan(app) && (app.tab == Tab::Orders || !on_customer(app)), &[(letter('/'), Find)]),
        bind(Orders, "←→", "sort", "Orders: sort by another column; - reverses", on_orders,
            &[(Plain(Left), Shift(-1)), (Plain(Right), Shift(1)), (letter('-'), Reverse)]),
        bind(Orders, "f", "filter", "Orders: those in trouble, to do, done or cancelled", on_orders, &[(letter('f'), Filter)]),
        bind(Orders, "a", "add", "Add an order", |app| has_clock(app) && app.tab != Tab::Methods && (app.tab == Tab::Orders || !on_customer(app)), &[(letter('a'), Add)]),
        bind(Plan, "m", "move", "Move stops, or place an unserved order", |app| is_at_rest(app) && (on_customer(app) || has_marks(app)), &[(letter('m'), Move)]),
        bind(Orders, "c", "change", "Change an order, or a vehicle's hours", |app| has_clock(app) && on_customer(app), &[(letter('c'), Change)]),
        bind(Day, "d", "done", "On a stop: it is done, or has failed", on_stop, &[(letter('d'), Report)]),
        bind(Orders, "o", "restore", "", on_cancelled, &[(letter('o'), CallOff)]),
        bind(Orders, "o", "cancel", "Call an order off, or restore it", |app| has_clock(app) && !on_cancelled(app) && (on_customer(app) || has_marks(app)), &[(letter('o'), CallOff)]),
        bind(Plan, "r", "re-plan", "Re-plan all that is not locked or moved by hand", is_at_rest, &[(letter('r'), Replan)]),
        bind(Plan, "u", "undo", "Undo", |app| is_at_rest(app) && !app.history.past.is_empty(), &[(letter('u'), Undo)]),
        bind(Plan, "y", "redo", "Redo; also Ctrl-R", |app| is_at_rest(app) && !app.history.future.is_empty(), &[(letter('y'), Redo), (Control('r'), Redo)]),
        bind(Day, "n", "now", "Say what time it is, or follow the clock", has_plan, &[(letter('n'), Now)]),
        bind(Day, "d", "delay", "On a vehicle: it is late", |app| on_vehicle(app) && app.chosen_route().is_some(), &[(letter('d'), Report)]),
        bind(Files, "e", "export", "Export the drivers' sheets, or the plan", |app| has_plan(app) && !has_sheets_due(app), &[(letter('e'), Export)]),
        bind(Day, "o", "back on", "", |app| on_vehicle(app) && is_off_road(app), &[(letter('o'), CallOff)]),
        bind(Day, "o", "off road", "Take a vehicle off the road, or put it back", |app| on_vehicle(app) && !is_off_road(app), &[(letter('o'), CallOff)]),
        bind(Orders, "c", "hours", "", |app| has_clock(app) && on_vehicle(app), &[(letter('c'), Change)]),
        bind(Orders, "i", "card", "Show the whole card of an order or a vehicle", |app| on_customer(app) || on_vehicle(app) || on_cancelled(app), &[(letter('i'), Card)]),
        bind(Plan, "Space", "mark", "Mark a stop, so that m, x and o take several", |app| is_at_rest(app) && on_customer(app), &[(letter(' '), Mark)]),
        bind(Plan, "x", "out", "Take a stop out, until it is moved back", |app| is_at_rest(app) && (on_stop(app) || has_marks(app)), &[(letter('x'), TakeOut)]),
        bind(Looking, "w", "wide", "Let each panel in turn fill the screen", has_plan, &[(letter('w'), Widen)]),
        bind(Map, "+ -", "zoom", "Zoom in and out", on_map,
            &[(letter('+'), Zoom(1.5)), (letter('='), Zoom(1.5)), (letter('-'), Zoom(1.0 / 1.5))]),
        bind(Map, "h", "alone", "Hide the other routes, or show them", on_map, &[(letter('h'), Solo)]),
        bind(Plan, "l", "lock", "Lock or unlock a route or a stop", |app| is_at_rest(app) && (on_stop(app) || on_routes(app) && app.chosen_route().is_some()), &[(letter('l'), Lock)]),
        bind(Looking, ", .", "day", "Show the day before or after", |app| on_routes(app) && app.scene.as_ref().is_some_and(|scene| scene.problem.days > 1),
            &[(letter(','), TurnDay(-1)), (letter('.'), TurnDay(1))]),
        bind(Orders, "/", "", "", has_plan, &[(letter('/'), Find)]),
        bind(Orders, "a", "", "", |app| has_plan(app) && app.tab != Tab::Methods, &[(letter('a'), Add)]),
        bind(Looking, "⏎", "map", "Orders: show it on the map", on_orders, &[(Plain(KeyCode::Enter), Enter)]),
        bind(Files, "s", "save", "Save the plan", has_plan, &[(letter('s'), Save), (Control('s'), Save)]),
        bind(Map, "z", "size", "Enlarge the map, or bring the stops back", on_map, &[(letter('z'), Enlarge)]),
        bind(Plan, "v", "vehicle", "Give a route to another vehicle", |app| is_at_rest(app) && on_routes(app) && app.chosen_route().is_some(), &[(letter('v'), ChangeVehicle)]),
        bind(Map, "HJKL", "pan", "Pan; also Shift with an arrow, or drag", on_map, &[
            (letter('H'), Pan([-1.0, 0.0])), (letter('L'), Pan([1.0, 0.0])), (letter('K'), Pan([0.0, -1.0])), (letter('J'), Pan([0.0, 1.0])),
            (Shifted(Left), Pan([-1.0, 0.0])), (Shifted(Right), Pan([1.0, 0.0])), (Shifted(Up), Pan([0.0, -1.0])), (Shifted(Down), Pan([0.0, 1.0])),
        ]),
        bind(Map, "f", "fit", "Fit the map to the route; 0 to the whole plan", on_map, &[(letter('f'), FitRoute), (letter('0'), FitAll)]),
        bind(Plan, "b", "bound", "Find how far from optimal the plan can be", is_at_rest, &[(letter('b'), Bound)]),
        bind(Files, "t", "tables", "Read the tables again, keeping the plan and your edits", is_at_rest, &[(letter('t'), Reload)]),
        bind(Files, "E", "editor", "Open the table in $EDITOR, and read it again", is_at_rest, &[(letter(EDITOR), Editor)]),
        bind(Looking, "1 to 5", "", "Show a tab; also Tab and Shift-Tab", has_plan, &[
            (letter('1'), Show(Tab::Map)), (letter('2'), Show(Tab::Timeline)), (letter('3'), Show(Tab::Diagnostics)), (letter('4'), Show(Tab::Methods)), (letter('5'), Show(Tab::Orders)),
            (Plain(KeyCode::Tab), TurnTab(1)), (Shifted(BackTab), TurnTab(-1)), (Plain(BackTab), TurnTab(-1)),
        ]),
        bind(Looking, "Ctrl-L", "", "Repaint the screen", always, &[(Control('l'), Repaint)]),
        bind(Files, "Ctrl-Z", "", "Go to the shell; fg comes back", always, &[(Control('z'), Suspend)]),
        bind(Files, "Ctrl-C", "", "Stop the work in progress, or else quit", always, &[(Control('c'), Interrupt)]),
        bind(Looking, "?", "help", "Show these keys", always, &[(letter('?'), Help)]),
        bind(Files, "q", "quit", "Quit", always, &[(letter('q'), Quit)]),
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

fn bound(binding: &Binding, key: Key) -> Option<Action> {
    binding.keys.iter().find(|(bound, _)| *bound == key).map(|&(_, action)| action)
}

pub(super) fn action_for(app: &App, event: KeyEvent) -> Option<Action> {
    let key = key_of(event);
    let mut its = BINDINGS.iter().filter_map(|binding| Some((binding, bound(binding, key)?)));
    match &app.overlay {
        Some(overlay) => in_overlay(overlay, key).or_else(|| {
            let works_anywhere = |action: &Action| {
                matches!(action, Action::Step(_) | Action::Pan(_) | Action::Repaint | Action::Suspend)
            };
            its.map(|(_, action)| action).find(works_anywhere)
        }),
        None if app.review.is_some() && key == Key::Plain(KeyCode::Enter) => Some(Action::Enter),
        None => {
            its.clone().find(|(binding, _)| (binding.applies)(app)).map(|(_, action)| action).or_else(|| {
                let (binding, _) = its.rfind(|(binding, _)| !binding.help.is_empty() && has_plan(app))?;
                matches!(key, Key::Plain(KeyCode::Char('a'..='z')))
                    .then_some(Action::Misplaced(binding.shown, binding.help))
            })
        }
    }
}

fn in_overlay(overlay: &Overlay, key: Key) -> Option<Action> {
    use KeyCode::{BackTab, Backspace, Char, Delete, End, Enter, Esc, Home, Left, Right, Tab};
    let (has_caret, is_form) = (overlay.has_caret(), matches!(overlay, Overlay::Form(_)));
    let is_list = !has_caret && !is_form && !matches!(overlay, Overlay::Write(_));
    Some(match key {
        Key::Control('c')
            if is_list && matches!(overlay, Overlay::OfferPlans { .. } | Overlay::Columns(_)) =>
        {
            Action::Type('q')
        }
        Key::Plain(Esc) | Key::Control('c') => Action::Back,
        Key::Plain(Enter) => Action::Enter,
        Key::Plain(Left) if has_caret => Action::Edit(InputRequest::GoToPrevChar),
        Key::Plain(Right) if has_caret => Action::Edit(InputRequest::GoToNextChar),
        Key::Plain(Home) | Key::Control('a') if has_caret => Action::Edit(InputRequest::GoToStart),
        Key::Plain(End) | Key::Control('e') if has_caret => Action::Edit(InputRequest::GoToEnd),
        Key::Plain(Tab) if is_form => Action::Step(1),
        Key::Plain(BackTab) | Key::Shifted(BackTab) if is_form => Action::Step(-1),
        Key::Plain(Right | Tab) => Action::Shift(1),
        Key::Plain(Left | BackTab) | Key::Shifted(BackTab) => Action::Shift(-1),
        Key::Plain(Char('j' | 'k' | 'H' | 'J' | 'K' | 'L')) if is_list => return None,
        Key::Plain(Char(c)) => Action::Type(c),
        Key::Plain(Backspace) | Key::Control('h') => Action::Edit(InputRequest::DeletePrevChar),
        Key::Plain(Delete) => Action::Edit(InputRequest::DeleteNextChar),
        Key::Control('w') => Action::Edit(InputRequest::DeletePrevWord),
        Key::Control('u') => Action::Edit(InputRequest::DeleteLine),
        _ => return None,
    })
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

/// The lines of the help: keys and what they do, or no keys and a heading.
pub(super) fn help() -> Vec<(&'static str, &'static str)> {
    const HEADINGS: [&str; 6] = ["Orders", "The day", "The plan", "Looking", "The map", "Files"];
    let topic = |(index, heading)| {
        let own = BINDINGS.iter().filter(move |own| own.topic as usize == index && !own.help.is_empty());
        [("", heading)].into_iter().chain(own.map(|own| (own.shown, own.help)))
    };
    HEADINGS.into_iter().enumerate().flat_map(topic).collect()
}
