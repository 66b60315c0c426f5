//! The boxes that take the keys until they are closed.

mod choice;
mod columns;
mod form;
mod line;
mod places;
mod writing;

pub(super) use choice::{Choice, Handover};
pub(super) use columns::Columns;
pub(super) use form::Form;
pub(super) use line::TextLine;
pub(super) use places::{Candidate, Hand, Places, Question};
pub(super) use writing::{EXPORTS, Writing};

use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(super) enum Overlay {
    Help {
        scroll: usize,
    },
    Card {
        scroll: usize,
    },
    Write(Writing),
    Find {
        text: TextLine,
        chosen: usize,
    },
    /// Typing narrows the list of orders.
    Narrow(TextLine),
    /// Where some stops should go.
    Choose(Choice),
    /// Which vehicle a route should go to.
    Hand(Handover),
    Form(Form),
    Places(Places),
    Columns(Columns),
    ConfirmQuit,
    /// One past the last is to plan afresh.
    OfferPlans {
        plans: Vec<EarlierPlan>,
        /// What happens if none of them is taken.
        otherwise: String,
        chosen: usize,
    },
}

/// A plan that was saved, or kept without being saved.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct EarlierPlan {
    pub path: PathBuf,
    /// Where it may be saved without asking.
    pub file: Option<PathBuf>,
    pub is_recovered: bool,
    /// The plan file that it goes on from has been written since.
    pub is_overtaken: bool,
    /// The tables have been written since.
    pub is_stale: bool,
    /// What it is, and how old.
    pub words: String,
}

impl Overlay {
    /// Whether it has a line of text, in which the arrows move the caret.
    pub fn has_caret(&self) -> bool {
        match self {
            Self::Find { .. } | Self::Narrow(_) => true,
            Self::Form(form) => form.entries[form.chosen].options.is_empty(),
            Self::Places(places) => matches!(places.hand, Hand::Typing(_)),
            Self::Columns(columns) => columns.picking.is_some(),
            _ => false,
        }
    }

    /// Whether it holds positions in the present plan, which must then not change beneath it.
    pub fn holds_the_plan(&self) -> bool {
        matches!(self, Self::Choose(_) | Self::Hand(_) | Self::Places(_))
    }
}
