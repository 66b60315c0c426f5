//! Everything that a user can do.

use ratatui::layout::Position;
use tui_input::InputRequest;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tab {
    #[default]
    Map,
    Timeline,
    Diagnostics,
    Methods,
    Orders,
}

impl Tab {
    pub const ALL: [Self; 5] = [Self::Map, Self::Timeline, Self::Diagnostics, Self::Methods, Self::Orders];

    pub fn label(self) -> String {
        format!(" {} {self:?} ", self as usize + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// Moves the selection by some rows.
    Step(isize),
    /// Goes to the next route, choice or column, or the one before.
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
    /// Lets each panel in turn fill the screen.
    Widen,
    /// Hides the other routes, or shows them again.
    Solo,
    Find,
    Filter,
    Reverse,
    Card,

    Mark,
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

    Add,
    /// An order, or a vehicle's hours.
    Change,
    /// Cancels an order or takes a vehicle off the road, or takes that back.
    CallOff,
    /// How a stop went, or that a vehicle is late.
    Report,
    Now,
    Places,
    Editor,

    Save,
    Export,
    Help,
    Repaint,
    Suspend,
    /// Stops the work in progress, or else quits.
    Interrupt,
    Quit,
    /// A key that does nothing just now, with what it is for.
    Misplaced(&'static str, &'static str),

    /// A letter of some text, or the answer to a question.
    Type(char),
    Edit(InputRequest),

    Press(Position),
    Drag(Position),
    /// Rolls the wheel away from the user, or with a negative number, towards.
    Wheel(Position, isize),
}

/// Where a selection is after a step.
pub(super) fn stepped(index: usize, by: isize, count: usize) -> usize {
    index.saturating_add_signed(by).min(count.saturating_sub(1))
}

/// The same, where the first follows the last.
pub(super) fn turned(index: usize, by: isize, count: usize) -> usize {
    (index + by.rem_euclid(count.max(1) as isize) as usize) % count.max(1)
}
