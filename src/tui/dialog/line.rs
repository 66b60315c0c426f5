//! A line of text that is being typed.

use tui_input::{Input, InputRequest};

use crate::formats::printable;
use crate::tui::action::Action;

#[derive(Clone, Debug, Default)]
pub(crate) struct TextLine {
    pub input: Input,
    /// It still has the text that was suggested, which typing replaces.
    pub is_suggestion: bool,
}

impl TextLine {
    pub fn new(text: &str) -> Self {
        Self { input: printable(text).into(), is_suggestion: false }
    }

    pub fn suggesting(text: &str) -> Self {
        Self { is_suggestion: !text.is_empty(), ..Self::new(text) }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// Returns whether the text changed.
    pub fn act(&mut self, action: Action) -> bool {
        let request = match action {
            Action::Type(letter) => InputRequest::InsertChar(letter),
            Action::Edit(request) => request,
            _ => return false,
        };
        if std::mem::take(&mut self.is_suggestion) && matches!(action, Action::Type(_)) {
            self.input.reset();
        }
        self.input.handle(request).is_some_and(|change| change.value)
    }
}
