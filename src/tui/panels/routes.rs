//! The list of routes, with a last row for the unserved.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{draw_list, frame, inside, under_heading, unserved};
use crate::formats::route_title;
use crate::model::{Problem, Route};
use crate::tui::app::{App, Focus};
use crate::tui::scene::Scene;
use crate::tui::text::{left, right, widest};

/// Below this screen width, the times are left to the stop list.
const ROOMY: u16 = 110;
const LONGEST_NAME: usize = 16;

fn times(problem: &Problem, route: &Route) -> String {
    let nights = if route.nights() > 0 { format!("+{}", route.nights()) } else { String::new() };
    format!("{}-{}{nights}", problem.scale.clock(route.leaves()), problem.scale.clock(route.returns()))
}

/// The widths of the names and of the times.
fn columns(app: &App, scene: &Scene) -> [usize; 2] {
    let routes = || scene.plan.routes.iter();
    let names = widest(routes().map(|route| route_title(&scene.problem, route))).clamp(8, LONGEST_NAME);
    [
        names,
        if app.screen.width < ROOMY {
            0
        } else {
            2 + widest(routes().map(|route| times(&scene.problem, route))).max(11)
        },
    ]
}

pub(super) fn width(app: &App) -> u16 {
    app.scene.as_ref().map_or(0, |scene| columns(app, scene).iter().sum::<usize>() as u16 + 15)
}

pub(super) fn draw(app: &App, scene: &Scene, outer: Rect, buffer: &mut Buffer) {
    let (theme, has_focus, [names, hours]) =
        (app.theme, app.cursor.focus == Focus::Routes, columns(app, scene));
    frame(" Routes ", has_focus, theme).render(outer, buffer);
    let [heading, list] = under_heading(inside(outer));
    let has_room = usize::from(list.width) >= names + hours + 40;
    let more = |distance: &str, work: &str, cost: &str| {
        if has_room { right(distance, 10) + &right(work, 7) + &right(cost, 10) } else { String::new() }
    };
    let titles = format!(
        " {}Stops{}{} {}",
        left("", names + 1),
        right("Out", hours),
        right("Full", 5),
        more("Distance", "Work", "Cost")
    );
    Line::styled(titles, theme.quiet()).render(heading, buffer);
    draw_list(app.cursor.route, app.row_counts()[0], has_focus, list, buffer, |index| {
        let Some(route) = scene.plan.routes.get(index) else {
            let ((mark, style, word), count) =
                (unserved::title(app, scene), scene.plan.unserved.len().to_string());
            return vec![Span::styled(format!("{mark} {}{}", left(word, names), right(&count, 4)), style)];
        };
        let fill =
            route.fill(&scene.problem).map_or_else(String::new, |fill| format!("{:.0}%", 100.0 * fill));
        vec![
            Span::styled(
                format!(
                    "{} {}",
                    theme.mark(scene.problem.livery(route.vehicle)),
                    left(&route_title(&scene.problem, route), names)
                ),
                theme.route(scene.problem.livery(route.vehicle)),
            ),
            Span::raw(
                right(&route.visits().to_string(), 4)
                    + &right(&times(&scene.problem, route), hours)
                    + &right(&fill, 5),
            ),
            Span::raw(if route.locked { "≡" } else { " " }),
            Span::raw(more(
                &scene.problem.scale.length(route.distance),
                &scene.problem.scale.span(route.work()),
                &route.cost.to_string(),
            )),
        ]
    });
}
