//! The map: streets, routes, stops, names and a scale.

mod labels;
mod marks;
mod names;
mod view;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use self::labels::Labels;
use self::view::MapView;
use super::parts::frame;
use crate::formats::{CREDIT, route_title};
use crate::model::{Distance, Scale};
use crate::tui::app::App;
use crate::tui::dialog::Overlay;
use crate::tui::layout::inside;
use crate::tui::scene::Scene;
use crate::tui::scenery::{Canvas, Ink, StreetLayer};
use crate::tui::theme::Theme;
use crate::tui::viewport::{DOTS, Viewport};

pub(super) fn draw(app: &App, scene: &Scene, outer: Rect, buffer: &mut Buffer) {
    let (area, theme) = (inside(outer), app.theme);
    if area.is_empty() {
        return;
    }
    let view = MapView::new(app, scene, area);
    let alone = app.chosen_route().filter(|_| app.map.is_solo);
    let title =
        alone.map_or(" Map ".to_owned(), |route| format!(" {} alone ", route_title(&scene.problem, route)));
    let credit = [format!(" {CREDIT} "), " © OpenStreetMap ".to_owned(), " © OSM ".to_owned()].into_iter();
    let scale = Line::styled(
        scale_bar(view.viewport, scene.problem.scale, f64::from(area.width / 5).clamp(4.0, 12.0)),
        Style::reset(),
    );
    let credit = credit
        .map(Line::from)
        .find(|own| scene.is_on_roads() && own.width() + scale.width() <= area.width.into());
    frame(title, false, theme)
        .title_bottom(scale)
        .title_bottom(credit.unwrap_or_default().right_aligned())
        .render(outer, buffer);
    if !scene.is_on_roads() && scene.problem.places().all(|place| place.point.is_none()) {
        return Line::styled("This problem has a matrix but no coordinates.", theme.quiet())
            .render(area, buffer);
    }

    let mut streets = app.map.street_layer.borrow_mut();
    let key = (view.viewport, area, scene.projection);
    if streets.as_ref().is_none_or(|layer| layer.view != key) {
        *streets = app
            .map
            .backdrop
            .as_ref()
            .filter(|_| scene.is_on_roads())
            .map(|backdrop| StreetLayer::new(backdrop, key, theme));
    }
    let mut canvas = streets.as_ref().map_or_else(|| Canvas::new(area), |layer| layer.canvas.clone());
    view.draw_routes(&mut canvas);
    canvas.paint(buffer, theme.is_ascii);

    let mut labels = Labels::new(area, buffer);
    match &app.overlay {
        Some(Overlay::Places(places)) => view.mark_candidates(places, &mut labels),
        _ => view.mark_stops(&mut labels),
    }
    view.mark_direction(&mut labels);
    if let Some(layer) = &*streets {
        view.name_places(layer, &canvas, &mut labels);
    }
}

/// Only the routes, fitted into a small space.
pub(super) fn draw_sketch(scene: &Scene, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let (viewport, mut canvas) = (Viewport::fitting(scene.spots(), area), Canvas::new(area));
    for (route, line) in scene.plan.routes.iter().zip(&scene.facts.lines) {
        canvas.begin_layer(theme.route(scene.problem.livery(route.vehicle)), Ink::Route);
        canvas.polyline(line.iter().map(|&at| viewport.dot(at, area)));
    }
    canvas.paint(buffer, theme.is_ascii);
}

/// A round length, of so many cells at most.
fn scale_bar(viewport: Viewport, scale: Scale, cells: f64) -> String {
    let per_cell = viewport.grain * DOTS[0] as f64;
    let power = 10f64.powf((cells * per_cell).log10().floor());
    let length = [5.0, 2.0, 1.0]
        .map(|times| times * power)
        .into_iter()
        .find(|&length| length <= cells * per_cell)
        .unwrap_or(power);
    let text = match scale.is_real() && length >= 1.0 {
        true => Scale::Clock.length(Distance(length as i64)).replace(".0 ", " "),
        false => format!("{}", (length * 1e4).round() / 1e4),
    };
    format!(" ├{}┤ {text} ", "─".repeat(((length / per_cell).round() as usize).clamp(1, 13) - 1))
}
