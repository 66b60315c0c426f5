//! The dashboard. State changes only through actions, panels draw from it, and slow work happens on
//! other threads and reports back as events.
//!
//! Each module imports only from those before it: `text`, `clock`, `theme` and `viewport`; the `scene`, and what is said of it
//! (`orders`, `card`, `findings`, `review`, `scenery`); `action` and `dialog`; the `app`, with its `selection` and
//! `layout`; `keys`, `update` and `panels`; and the `runner`.

mod action;
mod app;
mod card;
mod clock;
mod dialog;
mod findings;
mod keys;
mod layout;
mod orders;
mod panels;
mod review;
mod runner;
mod scene;
mod scenery;
mod selection;
mod text;
mod theme;
mod update;
mod viewport;

pub(crate) use runner::{Launch, give_back, run};

#[cfg(test)]
mod tests;
