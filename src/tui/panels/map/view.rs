//! The routes that are on the map, as they are or as a move would leave them.

use std::borrow::Cow;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::labels::Labels;
use crate::model::{Route, Site, Tour};
use crate::tui::app::App;
use crate::tui::dialog::Overlay;
use crate::tui::scene::Scene;
use crate::tui::scenery::{Canvas, Ink};
use crate::tui::viewport::{Viewport, Xy};

/// Dots along the chosen route from one arrow to the next.
const ARROW_SPACING: f64 = 34.0;

pub(super) struct Drawn<'a> {
    pub route: &'a Route,
    line: Cow<'a, [Xy]>,
    pub style: Style,
}

pub(super) struct MapView<'a> {
    pub app: &'a App,
    pub scene: &'a Scene,
    pub viewport: Viewport,
    pub area: Rect,
    pub chosen: Option<Drawn<'a>>,
    pub others: Vec<Drawn<'a>>,
}

impl<'a> MapView<'a> {
    pub fn new(app: &'a App, scene: &'a Scene, area: Rect) -> Self {
        let viewport = app.viewport();
        let drawn = |route: &'a Route, line| Drawn {
            route,
            line,
            style: app.theme.route(scene.problem.livery(route.vehicle)),
        };
        let as_it_is =
            |index: usize| drawn(&scene.plan.routes[index], Cow::Borrowed(scene.line(index, viewport.grain)));
        let (changed, previewed): (Vec<Tour>, &[Route]) = match &app.overlay {
            Some(Overlay::Choose(choice)) => {
                (choice.moved.tours(&choice.shown.tour), &choice.shown.preview.routes)
            }
            Some(Overlay::Hand(handover)) => (handover.tours(), &handover.preview.routes),
            _ => (Vec::new(), &[]),
        };
        let mut previewed =
            previewed.iter().map(|route| drawn(route, scene.projection.line(&scene.problem, route).into()));
        let is_settling = matches!(app.overlay, Some(Overlay::Places(_)));
        let index = app.chosen_route_index().filter(|_| changed.is_empty() && !is_settling);
        let chosen = previewed.next().or(index.map(as_it_is));
        let stays = |&other: &usize| {
            let route = &scene.plan.routes[other];
            Some(other) != index
                && changed.iter().all(|tour| (tour.vehicle, tour.day) != (route.vehicle, route.day))
        };
        let others = app
            .visible_routes()
            .filter(|_| !is_settling)
            .filter(stays)
            .map(as_it_is)
            .chain(previewed)
            .collect();
        Self { app, scene, viewport, area, chosen, others }
    }

    pub fn cell_of(&self, site: Site) -> Option<[u16; 2]> {
        self.viewport.cell(self.scene.spot(site)?, self.area)
    }

    pub fn draw_routes(&self, canvas: &mut Canvas) {
        for other in &self.others {
            canvas.begin_layer(other.style, Ink::Route);
            canvas.polyline(other.line.iter().map(|&at| self.viewport.dot(at, self.area)));
        }
        let Some(chosen) = &self.chosen else { return };
        let dots = || chosen.line.iter().map(|&at| self.viewport.dot(at, self.area));
        canvas.begin_layer(chosen.style.bold(), Ink::Route);
        canvas.polyline(dots());
        // Drawn twice, a dot apart, it stands out even without colour.
        if !self.app.theme.is_ascii {
            canvas.polyline(dots().map(|[x, y]| [x + 0.7, y + 0.7]));
        }
    }

    pub fn mark_direction(&self, labels: &mut Labels) {
        const ARROWS: [&str; 8] = ["→", "↗", "↑", "↖", "←", "↙", "↓", "↘"];
        let Some(chosen) = &self.chosen else { return };
        let mut since_arrow = ARROW_SPACING / 2.0;
        for piece in chosen.line.windows(2) {
            let (east, north) = (piece[1][0] - piece[0][0], piece[1][1] - piece[0][1]);
            since_arrow += east.hypot(north) / self.viewport.grain;
            let middle =
                self.viewport.cell([0, 1].map(|axis| piece[0][axis].midpoint(piece[1][axis])), self.area);
            if let Some([x, y]) = middle.filter(|_| since_arrow >= ARROW_SPACING) {
                let eighths = (north.atan2(east) / std::f64::consts::FRAC_PI_4).round() as i32;
                if labels.put(
                    [x.into(), y.into()],
                    ARROWS[eighths.rem_euclid(8) as usize],
                    chosen.style.bold(),
                    1,
                ) {
                    since_arrow = 0.0;
                }
            }
        }
    }
}
