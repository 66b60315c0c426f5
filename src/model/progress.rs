//! How long-running work tells whoever is waiting how far it has come.

pub(crate) trait Progress: Sync {
    /// `share` runs from 0 to 1 within each stage.
    fn advance(&self, stage: &str, share: f64);

    fn warn(&self, message: &str);
}

pub(crate) struct Silent;

impl Progress for Silent {
    fn advance(&self, _stage: &str, _share: f64) {}

    fn warn(&self, _message: &str) {}
}
