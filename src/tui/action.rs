//! Everything that a user can do.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// Moves the selection by some rows.
    Step(isize),
    Enter,
    Back,
    /// Shows the next day, or the one before.
    TurnDay(isize),
    Zoom(f64),
    /// By a quarter of the map to the right and down.
    Pan([f64; 2]),
    FitRoute,
    FitAll,
    Replan,
    Stop,
    Export,
    Help,
    Repaint,
    Suspend,
    /// Stops the work in progress, or else quits.
    Interrupt,
    Quit,
    /// Editing a line of text.
    Type(char),
    Erase,
    EraseAll,
}
