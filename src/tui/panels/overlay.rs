//! Boxes that lie over the panels: help, questions and progress.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget, Wrap};

use super::{draw_list, frame, under_heading};
use crate::formats::{printable, route_title};
use crate::tui::app::App;
use crate::tui::keys::BINDINGS;
use crate::tui::overlay::{Overlay, Writing};
use crate::tui::text::left;

const WIDTH: u16 = 76;

/// Draws an empty box in the middle of the screen, and returns its inside.
fn open_box(app: &App, title: &str, hint: &str, rows: usize, buffer: &mut Buffer) -> Rect {
    let area = app.screen.centered(Constraint::Length(WIDTH), Constraint::Length(rows.min(200) as u16 + 2));
    Clear.render(area, buffer);
    frame(format!(" {title} "), true, app.theme)
        .title_bottom(Line::from(hint.to_owned()).right_aligned())
        .render(area, buffer);
    area.inner(Margin::new(2, 1))
}

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    match &app.overlay {
        None | Some(Overlay::Choose(_)) => {}
        Some(Overlay::Help { scroll }) => {
            let area = open_box(app, "Keys", " ↑↓ scroll · Esc close ", BINDINGS.len(), buffer);
            let first = (*scroll).min(BINDINGS.len().saturating_sub(area.height.into()));
            for (binding, row) in BINDINGS[first..].iter().zip(area.rows()) {
                Line::from(vec![left(binding.shown, 11).bold(), Span::raw(binding.help)]).render(row, buffer);
            }
        }
        Some(Overlay::Write(writing)) => draw_writing(app, writing, buffer),
        Some(Overlay::Find { text, chosen }) => draw_find(app, text, *chosen, buffer),
        Some(Overlay::ConfirmQuit) => ask(
            app,
            "Quit",
            "Your changes have not been saved.",
            "s save and quit · y quit anyway · n stay",
            buffer,
        ),
        Some(Overlay::OfferRecovery) => {
            ask(
                app,
                "Recover",
                "Last time the connection was lost, and the plan was kept.",
                "y recover it · n plan afresh · q quit",
                buffer,
            );
        }
    }
}

fn ask(app: &App, title: &str, question: &str, answers: &str, buffer: &mut Buffer) {
    let area = open_box(app, title, "", 3, buffer);
    Paragraph::new(vec![Line::from(question), Line::default(), Line::from(answers).bold()])
        .render(area, buffer);
}

fn draw_writing(app: &App, writing: &Writing, buffer: &mut Buffer) {
    let route = app
        .scene
        .as_ref()
        .zip(app.chosen_route())
        .filter(|_| writing.is_one_route)
        .map(|(scene, route)| route_title(&scene.problem, route));
    let (title, keys, hint) = match writing.is_save {
        true => ("Save the plan as".to_owned(), " ⏎ save · Esc cancel ", ""),
        false => (
            format!("Export {}", route.as_deref().unwrap_or("the whole plan")),
            " Tab plan or route · ⏎ write · Esc cancel ",
            "The ending picks the format: .json .geojson .csv .xlsx .gpx .html .sol",
        ),
    };
    let area = open_box(app, &title, keys, 5, buffer);
    let below = app.notice.as_ref().map_or(Line::styled(hint, app.theme.quiet()), |notice| {
        Line::styled(printable(&notice.text), app.theme.bad())
    });
    Paragraph::new(vec![Line::from(printable(&writing.path) + "▏").bold(), Line::default(), below])
        .wrap(Wrap { trim: false })
        .render(area, buffer);
}

fn draw_find(app: &App, text: &str, chosen: usize, buffer: &mut Buffer) {
    let (Some(scene), matches) = (&app.scene, app.matches(text)) else { return };
    let [typed, list] = under_heading(open_box(
        app,
        "Find by name, id or address",
        " ↑↓ select · ⏎ go · Esc cancel ",
        9,
        buffer,
    ));
    Line::from(printable(text) + "▏").bold().render(typed, buffer);
    draw_list(chosen, matches.len(), true, list, buffer, |index| {
        let (problem, site) = (&scene.problem, matches[index]);
        let address = problem.place(site).address.clone().unwrap_or_default();
        vec![
            Span::raw(format!("{} {} ", left(problem.id(site), 8), left(problem.label(site), 26))),
            Span::styled(printable(&address.to_string()), app.theme.quiet()),
        ]
    });
}

/// Shown until there is a plan.
pub(super) fn draw_progress(app: &App, buffer: &mut Buffer) {
    let Some(work) = &app.work else { return };
    let area = open_box(app, &work.stage, "", 1, buffer);
    let done = (work.share.clamp(0.0, 1.0) * f64::from(area.width)) as usize;
    Line::from(vec![
        Span::raw("█".repeat(done)),
        Span::styled("░".repeat(usize::from(area.width) - done), app.theme.quiet()),
    ])
    .render(area, buffer);
}
