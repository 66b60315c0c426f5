//! A move before it is confirmed: where to, what it costs, and what it breaks.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::{draw_list, frame, inside, stops};
use crate::formats::{counted, route_title};
use crate::model::{Cost, StopKind, Tour};
use crate::tui::app::App;
use crate::tui::edit::Choice;
use crate::tui::scene::Scene;
use crate::tui::text::{clip, left};

const MOST_VIOLATIONS: usize = 2;

pub(super) fn draw(app: &App, scene: &Scene, choice: &Choice, outer: Rect, buffer: &mut Buffer) {
    let (problem, theme, preview) = (&*scene.problem, app.theme, &choice.preview);
    let name = |tour: &Tour| {
        route_title(
            problem,
            &crate::model::Route { vehicle: tour.vehicle, day: tour.day, ..Default::default() },
        )
    };
    let (title, keys) = match choice.customer {
        Some(customer) => (
            format!(
                " Move {} to {} ",
                problem.customers[customer].label(),
                name(&choice.targets[choice.target])
            ),
            " ←→ route · ↑↓ position · ⏎ confirm · Esc cancel ",
        ),
        None => (" Give the route to ".to_owned(), " ↑↓ vehicle · ⏎ confirm · Esc cancel "),
    };
    Clear.render(outer, buffer);
    frame(title, true, theme).title_bottom(Line::from(keys).right_aligned()).render(outer, buffer);

    let sign = if preview.added_cost >= Cost::ZERO { "+" } else { "" };
    let verdict = match preview.violations.len() {
        0 => Span::styled("breaks no rule", theme.good()),
        count => Span::styled(format!("breaks {}", counted(count, "rule")), theme.bad()),
    };
    let broken = preview.violations.iter().take(MOST_VIOLATIONS).map(|violation| {
        Line::styled(
            clip(&format!(" {}", violation.message), inside(outer).width.into()),
            theme.bad().not_bold(),
        )
    });
    let lines: Vec<Line> =
        [Line::from(vec![Span::raw(format!(" cost {sign}{} · ", preview.added_cost)), verdict])]
            .into_iter()
            .chain(broken)
            .collect();
    let [words, list] =
        Layout::vertical([Constraint::Length(lines.len() as u16), Constraint::Fill(1)]).areas(inside(outer));
    lines.into_iter().zip(words.rows()).for_each(|(line, row)| line.render(row, buffer));

    match (choice.customer, preview.routes.first()) {
        (Some(customer), Some(route)) => {
            let moved = route
                .stops
                .iter()
                .position(|stop| stop.kind == StopKind::Customer && stop.site == problem.site_of(customer));
            stops::draw_table(app, problem, route, (moved.unwrap_or(0), true), list, buffer);
        }
        _ => draw_list(choice.target, choice.targets.len(), true, list, buffer, |index| {
            let tour = &choice.targets[index];
            let note = match tour.customers().count() {
                _ if app.chosen_route().is_some_and(|route| route.vehicle == tour.vehicle) => {
                    "has it now".to_owned()
                }
                0 => "idle".to_owned(),
                count => format!("in exchange for its own {}", counted(count, "stop")),
            };
            vec![
                Span::styled(
                    format!("{} {}", theme.mark(problem.livery(tour.vehicle)), left(&name(tour), 18)),
                    theme.route(problem.livery(tour.vehicle)),
                ),
                Span::raw(note),
            ]
        }),
    }
}
