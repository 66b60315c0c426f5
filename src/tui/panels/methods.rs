//! Every method with its result, cost against time, and the chosen one's plan beside the present one.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Axis, Chart, Dataset, GraphType, Paragraph, Widget, Wrap};

use super::map;
use super::parts::{draw_list, frame};
use crate::formats::{Standing, headline, standings};
use crate::model::Livery;
use crate::solve::{Method, Start};
use crate::tui::app::App;
use crate::tui::layout::{Areas, inside, under_heading};
use crate::tui::scene::Scene;
use crate::tui::text::{clip, left, money, right};

const WIDTHS: [usize; 6] = [18, 11, 9, 9, 8, 7];

fn row(cells: [String; 6]) -> String {
    cells
        .iter()
        .zip(WIDTHS)
        .enumerate()
        .map(|(column, (cell, width))| if column == 0 { left(cell, width) } else { right(cell, width) })
        .collect()
}

pub(super) fn draw(app: &App, scene: &Scene, areas: &Areas, buffer: &mut Buffer) {
    let standings =
        standings(&scene.problem, app.attempts.iter().map(|attempt| &attempt.trial), Some(&scene.plan));
    frame(" Methods ", true, app.theme).render(areas.list, buffer);
    let [heading, list] = under_heading(inside(areas.list));
    Line::styled(format!(" {}", row(Standing::HEADINGS.map(str::to_owned))), app.theme.quiet())
        .render(heading, buffer);
    draw_list(app.cursor.method, Method::all().len(), true, list, buffer, |index| {
        let (method, width) = (Method::all()[index], usize::from(list.width).saturating_sub(1));
        let name = left(&method.to_string(), WIDTHS[0]);
        let aside = |note: &str| {
            vec![
                Span::raw(name.clone()),
                Span::styled(clip(&format!(" {note}"), width.saturating_sub(WIDTHS[0])), app.theme.quiet()),
            ]
        };
        match (
            standings.iter().find(|standing| standing.method == method.to_string()),
            scene
                .planner
                .as_ref()
                .and_then(|planner| method.obstacle(planner.evaluator_for(method), &Start::default())),
        ) {
            (_, Some(feature)) => aside(&format!("cannot take {feature}")),
            _ if app.work.as_ref().is_some_and(|work| work.stage == method.to_string()) => aside("running…"),
            (None, _) => aside(""),
            (Some(standing), _) if standing.cost.is_none() => aside(&standing.note),
            (Some(standing), _) => {
                let style = if standing.gap == Some(0.0) { app.theme.good() } else { Style::new() };
                let mut cells = standing.cells();
                cells[1] = standing.cost.map(money).unwrap_or_default();
                vec![Span::styled(clip(&format!("{}  {}", row(cells), standing.note), width), style)]
            }
        }
    });
    chart(app, areas.map, buffer);

    let [present, other] = Layout::horizontal([Constraint::Fill(1); 2]).areas(areas.stops);
    let method = Method::all()[app.cursor.method];
    plan(app, "This plan", Some(scene), present, buffer);
    plan(
        app,
        &method.to_string(),
        app.chosen_attempt().and_then(|attempt| attempt.scene.as_ref()),
        other,
        buffer,
    );
}

fn chart(app: &App, outer: Rect, buffer: &mut Buffer) {
    let (theme, border) = (app.theme, frame(" Cost against time ", false, app.theme));
    let complete = || app.attempts.iter().filter(|attempt| !attempt.costs.is_empty());
    let ends: Vec<(f64, f64)> = complete().filter_map(|attempt| attempt.costs.last().copied()).collect();
    if ends.is_empty() || outer.width < 20 || outer.height < 6 {
        return Paragraph::new(Line::styled("Nothing has been run yet.", theme.quiet()))
            .wrap(Wrap { trim: true })
            .block(border)
            .render(outer, buffer);
    }
    let longest = ends.iter().map(|end| end.0).fold(0.01, f64::max);
    let lowest = complete().flat_map(|attempt| &attempt.costs).map(|point| point.1).fold(f64::MAX, f64::min);
    let highest = ends.iter().map(|end| end.1).fold(1.1 * lowest + 1e-6, f64::max);
    let (fine, blunt) =
        if theme.is_ascii { (Marker::Dot, Marker::Dot) } else { (Marker::Braille, Marker::Dot) };
    let chosen = app
        .chosen_attempt()
        .and_then(|attempt| attempt.costs.last().map(std::slice::from_ref))
        .unwrap_or_default();
    let curves = complete().map(|attempt| {
        Dataset::default()
            .graph_type(GraphType::Line)
            .marker(fine)
            .style(theme.route(Livery(0)))
            .data(&attempt.costs)
    });
    let points = [
        Dataset::default().marker(blunt).data(&ends),
        Dataset::default().marker(Marker::Block).style(theme.route(Livery(1))).data(chosen),
    ];
    let axis = |bounds: [f64; 2], labels: [String; 2]| {
        Axis::default().bounds(bounds).labels(labels).style(theme.quiet())
    };
    Chart::new(curves.chain(points).collect())
        .x_axis(axis([0.0, longest], ["0".to_owned(), format!("{longest:.2}s")]))
        .y_axis(axis([lowest, highest], [lowest, highest].map(money)))
        .block(border)
        .render(outer, buffer);
}

fn plan(app: &App, title: &str, scene: Option<&Scene>, outer: Rect, buffer: &mut Buffer) {
    frame(format!(" {title} "), false, app.theme).render(outer, buffer);
    let Some(scene) = scene else {
        return Line::styled("Enter runs it, and g runs them all.", app.theme.quiet())
            .render(inside(outer), buffer);
    };
    let mut figures = headline(&scene.problem, &scene.plan);
    figures.retain(|figure| !figure.starts_with("cost"));
    figures.push(format!("cost {}", money(scene.plan.cost())));
    figures.push(format!("{} unserved", scene.plan.missed().count()));
    let text = figures.join(", ");
    let [words, picture] = Layout::vertical([
        Constraint::Length(1 + u16::from(text.len() > inside(outer).width.into())),
        Constraint::Fill(1),
    ])
    .areas(inside(outer));
    Paragraph::new(text).wrap(Wrap { trim: true }).render(words, buffer);
    if picture.height >= 4 {
        map::draw_sketch(scene, app.theme, picture, buffer);
    }
}
