//! Everything that a user can do.

use ratatui::layout::Position;

use super::app::Tab;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// Moves the selection by some rows.
    Step(isize),
    /// Goes to the next route or choice, or the one before.
    Shift(isize),
    Enter,
    Back,
    Show(Tab),
    TurnTab(isize),
    /// Shows the next day, or the one before.
    TurnDay(isize),
    Zoom(f64),
    /// By a quarter of the map to the right and down.
    Pan([f64; 2]),
    FitRoute,
    FitAll,
    /// Gives the map the room of the stop list, or takes it back.
    Enlarge,
    Find,

    Move,
    TakeOut,
    ChangeVehicle,
    Lock,
    Undo,
    Redo,
    Replan,
    Bound,
    Reload,
    RunAll,
    Adopt,
    Stop,

    Save,
    Export,
    Help,
    Repaint,
    Suspend,
    /// Stops the work in progress, or else quits.
    Interrupt,
    Quit,

    /// Editing a line of text, or answering a question.
    Type(char),
    Erase,
    EraseAll,

    Press(Position),
    Drag(Position),
    /// Rolls the wheel away from the user, or with a negative number, towards.
    Wheel(Position, isize),
}
