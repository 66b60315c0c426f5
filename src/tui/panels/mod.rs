//! One file a panel. Each draws from the state and changes nothing.

mod axis;
mod boxes;
mod card;
mod choice;
mod columns;
mod diagnostics;
mod footer;
mod form;
mod header;
mod map;
mod methods;
mod orders;
mod parts;
mod places;
mod review;
mod routes;
mod stops;
mod table;
mod tabs;
mod timeline;
mod unserved;

use ratatui::buffer::Buffer;

use super::action::Tab;
use super::app::App;
use super::dialog::Overlay;
use super::layout::Areas;
use super::scene::Scene;
use super::selection::Row;
use super::theme::Theme;

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let areas = Areas::of(app);
    header::draw(app, areas.header, buffer);
    match &app.scene {
        Some(scene) => draw_body(app, scene, &areas, buffer),
        None => boxes::draw_progress(app, buffer),
    }
    review::draw(app, buffer);
    boxes::draw(app, buffer);
    footer::draw(app, areas.footer, buffer);
    if app.theme.is_ascii {
        for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
            cell.set_char(Theme::plain(cell.symbol()));
        }
    }
}

fn draw_body(app: &App, scene: &Scene, areas: &Areas, buffer: &mut Buffer) {
    tabs::draw(app, scene, areas.tabs, buffer);
    match (&app.overlay, app.tab) {
        (Some(Overlay::Choose(choice)), _) => choice::draw(app, scene, choice, areas.stops, buffer),
        (Some(Overlay::Hand(handover)), _) => {
            choice::draw_handover(app, scene, handover, areas.stops, buffer)
        }
        (Some(Overlay::Places(own)), _) => places::draw(app, scene, own, areas.stops, buffer),
        (_, Tab::Diagnostics) => return diagnostics::draw(app, scene, areas, buffer),
        (_, Tab::Methods) => return methods::draw(app, scene, areas, buffer),
        (_, Tab::Orders) => orders::draw(app, scene, areas, buffer),
        (_, Tab::Map | Tab::Timeline) => {
            let axis = (app.tab == Tab::Timeline).then(|| timeline::shared_axis(scene, app.screen.width));
            match axis {
                Some(axis) => timeline::draw(app, scene, axis, areas.list, buffer),
                None => routes::draw(app, scene, areas.list, buffer),
            }
            match app.row(app.cursor.route) {
                Some(Row::Route(route)) => {
                    stops::draw(app, scene, &scene.plan.routes[route], axis, areas, buffer)
                }
                Some(Row::Unserved) => unserved::draw(app, scene, areas, buffer),
                _ => {}
            }
        }
    }
    card::draw(app, areas.card, buffer);
    map::draw(app, scene, areas.map, buffer);
}
