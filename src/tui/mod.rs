//! The dashboard. State changes only through actions, panels draw from it, and slow work happens on
//! other threads and reports back as events.

mod action;
mod app;
mod edit;
mod findings;
mod history;
mod jobs;
mod keys;
mod mouse;
mod overlay;
mod panels;
mod runner;
mod scene;
mod terminal;
mod text;
mod theme;
mod update;
mod viewport;

pub(crate) use runner::{Launch, run};

#[cfg(test)]
mod tests;
