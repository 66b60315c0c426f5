//! The map: streets, routes, stops, names and a scale.

mod canvas;
mod labels;
mod streets;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

pub(in crate::tui) use streets::StreetLayer;

use self::canvas::Canvas;
use self::labels::Labels;
use super::{frame, inside};
use crate::formats::CREDIT;
use crate::model::{Distance, Ground, Scale, Site, StopKind};
use crate::tui::app::App;
use crate::tui::scene::Scene;
use crate::tui::text::clip;
use crate::tui::theme::Theme;
use crate::tui::viewport::{DOTS, Viewport};

/// One street name for every this many cells, at most.
const CELLS_A_NAME: usize = 220;
/// Dots along the chosen route from one arrow to the next.
const ARROW_SPACING: f64 = 34.0;

struct MapView<'a> {
    app: &'a App,
    scene: &'a Scene,
    viewport: Viewport,
    area: Rect,
}

pub(super) fn draw(app: &App, scene: &Scene, outer: Rect, buffer: &mut Buffer) {
    let (area, theme) = (inside(outer), app.theme);
    let view = MapView { app, scene, viewport: app.viewport(), area };
    let mut border =
        frame(" Map ", false, theme).title_bottom(Line::styled(view.scale_bar(), Style::reset()));
    if matches!(scene.problem.ground, Ground::Roads(_)) {
        border = border.title_bottom(Line::from(format!(" {CREDIT} ")).right_aligned());
    }
    border.render(outer, buffer);
    if area.is_empty() {
        return;
    }
    if scene.problem.places().all(|place| place.point.is_none()) {
        return Line::styled("This problem has a matrix but no coordinates.", theme.quiet())
            .render(area, buffer);
    }

    let mut streets = app.map.street_layer.borrow_mut();
    let key = (view.viewport, area, scene.projection);
    if streets.as_ref().is_none_or(|layer| layer.view != key) {
        *streets = app.map.backdrop.as_ref().map(|backdrop| StreetLayer::new(backdrop, key, theme));
    }
    let mut canvas = streets.as_ref().map_or_else(|| Canvas::new(area), |layer| layer.canvas.clone());
    view.draw_routes(&mut canvas);
    canvas.paint(buffer, theme.is_ascii);

    let mut labels = Labels::new(area, buffer);
    view.mark_stops(&mut labels);
    view.mark_direction(&mut labels);
    if let Some(layer) = &*streets {
        view.name_streets(layer, &canvas, &mut labels);
    }
}

/// Only the routes, fitted into a small space.
pub(super) fn draw_sketch(scene: &Scene, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let (viewport, mut canvas) = (Viewport::fitting(scene.spots(), area), Canvas::new(area));
    for (route, line) in scene.plan.routes.iter().zip(scene.lines.iter()) {
        canvas.begin_layer(theme.route(scene.problem.livery(route.vehicle)), false);
        canvas.polyline(line.iter().map(|&at| viewport.dot(at, area)));
    }
    canvas.paint(buffer, theme.is_ascii);
}

impl MapView<'_> {
    fn draw_routes(&self, canvas: &mut Canvas) {
        let chosen = self.app.chosen_route_index();
        for index in self.app.visible_routes().filter(|&index| Some(index) != chosen).chain(chosen) {
            let style =
                self.app.theme.route(self.scene.problem.livery(self.scene.plan.routes[index].vehicle));
            let dots = || self.scene.lines[index].iter().map(|&at| self.viewport.dot(at, self.area));
            canvas.begin_layer(if Some(index) == chosen { style.bold() } else { style }, false);
            canvas.polyline(dots());
            // Drawn twice, a dot apart, the chosen route stands out even without colour.
            if Some(index) == chosen && !self.app.theme.is_ascii {
                canvas.polyline(dots().map(|[x, y]| [x + 0.7, y + 0.7]));
            }
        }
    }

    fn cell_of(&self, site: Site) -> Option<[u16; 2]> {
        self.viewport.cell(self.scene.spot(site)?, self.area)
    }

    /// The most important first, since a label never covers an earlier one.
    fn mark_stops(&self, labels: &mut Labels) {
        let (app, theme, problem, plan) = (self.app, self.app.theme, &self.scene.problem, &self.scene.plan);
        let exactly = |[x, y]: [u16; 2]| [i32::from(x), i32::from(y)];
        let picked = app.chosen_site();
        if let Some((site, cell)) = picked.and_then(|site| Some((site, self.cell_of(site)?))) {
            let name = clip(problem.label(site), 24);
            let _ = labels.put(exactly(cell), &format!("● {name}"), Style::new().reversed(), 0)
                || labels.put(
                    [i32::from(cell[0]) - name.width() as i32 - 1, cell[1].into()],
                    &format!("{name} ●"),
                    Style::new().reversed(),
                    0,
                );
        }
        for cell in (0..problem.depots.len())
            .map(Site::new)
            .filter(|&site| Some(site) != picked)
            .filter_map(|site| self.cell_of(site))
        {
            labels.put_near(cell, "⌂", Style::new().bold().reversed(), 0);
        }
        if let Some(route) = app.chosen_route() {
            let style = theme.route(self.scene.problem.livery(route.vehicle)).bold().reversed();
            for (stop, number) in
                route.of_kind(StopKind::Customer).zip(1..).filter(|(stop, _)| Some(stop.site) != picked)
            {
                self.cell_of(stop.site).map(|cell| labels.put_near(cell, &format!("{number}"), style, 1));
            }
            for (index, _) in route.stops.iter().enumerate().filter(|(_, stop)| stop.kind == StopKind::Night)
            {
                let cell = route
                    .point_of(problem, index)
                    .and_then(|at| self.viewport.cell(self.scene.projection.flatten(at), self.area));
                cell.map(|cell| labels.put_near(cell, "☾", style, 0));
            }
        }
        for unserved in &plan.unserved {
            if let Some(cell) = self.cell_of(problem.site_of(unserved.customer)) {
                let (mark, style) = theme.left_out(unserved.is_skipped());
                labels.put(exactly(cell), &mark.to_string(), style, 0);
            }
        }
        let others = || {
            app.visible_routes()
                .filter(|&index| Some(index) != app.chosen_route_index())
                .map(|index| &plan.routes[index])
        };
        let cells = |route| {
            crate::model::Route::of_kind(route, StopKind::Customer).filter_map(|stop| self.cell_of(stop.site))
        };
        // So many marks that they would hide the routes are better left out.
        if others().flat_map(cells).count() * 12 < self.area.area() as usize {
            for route in others() {
                for cell in cells(route) {
                    labels.put(
                        exactly(cell),
                        &theme.mark(self.scene.problem.livery(route.vehicle)).to_string(),
                        theme.route(self.scene.problem.livery(route.vehicle)),
                        0,
                    );
                }
            }
        }
    }

    fn mark_direction(&self, labels: &mut Labels) {
        const ARROWS: [&str; 8] = ["→", "↗", "↑", "↖", "←", "↙", "↓", "↘"];
        let Some(index) = self.app.chosen_route_index() else { return };
        let style =
            self.app.theme.route(self.scene.problem.livery(self.scene.plan.routes[index].vehicle)).bold();
        let mut since_arrow = ARROW_SPACING / 2.0;
        for piece in self.scene.lines[index].windows(2) {
            let (east, north) = (piece[1][0] - piece[0][0], piece[1][1] - piece[0][1]);
            since_arrow += east.hypot(north) / self.viewport.grain;
            let middle =
                self.viewport.cell([0, 1].map(|axis| piece[0][axis].midpoint(piece[1][axis])), self.area);
            if let Some([x, y]) = middle.filter(|_| since_arrow >= ARROW_SPACING) {
                let eighths = (north.atan2(east) / std::f64::consts::FRAC_PI_4).round() as i32;
                if labels.put([x.into(), y.into()], ARROWS[eighths.rem_euclid(8) as usize], style, 1) {
                    since_arrow = 0.0;
                }
            }
        }
    }

    /// Names keep off the routes, and a row clear of each other.
    fn name_streets(&self, layer: &StreetLayer, canvas: &Canvas, labels: &mut Labels) {
        let mut place = |(name, cells): &(String, Vec<[u16; 2]>)| {
            let width = name.width() as i32;
            let spots = cells.iter().take(40).flat_map(|&[x, y]| {
                [-width / 2, 1, -width].map(|shift| [i32::from(x) + shift, i32::from(y)])
            });
            let mut free = spots.filter(|&[x, y]| {
                labels.has_room([x, y], width, 2)
                    && [-1, 1].iter().all(|row| labels.has_room([x, y + row], width, 0))
                    && (x..x + width).all(|x| !canvas.is_foreground([x as u16, y as u16]))
            });
            free.next().is_some_and(|spot| labels.put(spot, name, self.app.theme.quiet().italic(), 0))
        };
        let most = self.area.area() as usize / CELLS_A_NAME + 1;
        layer.names.iter().take(20 * most).filter(|name| place(name)).take(most).for_each(drop);
    }

    /// A round length, about a dozen cells long.
    fn scale_bar(&self) -> String {
        let per_cell = self.viewport.grain * DOTS[0] as f64;
        let power = 10f64.powf((12.0 * per_cell).log10().floor());
        let length = [5.0, 2.0, 1.0]
            .map(|times| times * power)
            .into_iter()
            .find(|&length| length <= 12.0 * per_cell)
            .unwrap_or(power);
        let text = match self.scene.problem.scale {
            scale if scale.is_real() && length >= 1.0 => {
                Scale::Clock.length(Distance(length as i64)).replace(".0 ", " ")
            }
            _ => format!("{}", (length * 1e4).round() / 1e4),
        };
        format!(" ├{}┤ {text} ", "─".repeat(((length / per_cell).round() as usize).clamp(1, 13) - 1))
    }
}
