//! What lies under the routes: water, streets and names.

mod backdrop;
mod canvas;
mod streets;
mod water;

pub(super) use backdrop::Backdrop;
pub(super) use canvas::{Canvas, Ink};
pub(super) use streets::StreetLayer;
