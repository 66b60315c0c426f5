//! Boxes that lie over the panels: help, questions and progress.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::parts::{box_width, draw_lines, draw_list, open_box, typing, wrapped};
use super::{card, columns, form, orders};
use crate::formats::{printable, route_title};
use crate::tui::app::App;
use crate::tui::dialog::{EXPORTS, EarlierPlan, Overlay, Writing};
use crate::tui::keys::help;
use crate::tui::text::left;

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    match &app.overlay {
        None | Some(Overlay::Choose(_) | Overlay::Hand(_) | Overlay::Places(_) | Overlay::Narrow(_)) => {}
        Some(Overlay::Help { scroll }) => draw_help(app, *scroll, buffer),
        Some(Overlay::Card { scroll }) => card::draw_in_full(app, *scroll, buffer),
        Some(Overlay::Write(writing)) => draw_writing(app, writing, buffer),
        Some(Overlay::Find { text, chosen }) => orders::draw_hits(app, text, *chosen, buffer),
        Some(Overlay::Form(own)) => form::draw(app, own, buffer),
        Some(Overlay::Columns(own)) => columns::draw(app, own, buffer),
        Some(Overlay::ConfirmQuit) => {
            let answers = Line::from("s save and quit · y quit anyway · n stay").bold();
            let area = open_box(app, "Quit", "", 3, buffer);
            draw_lines(
                [Line::from("Your changes have not been saved."), Line::default(), answers],
                area,
                buffer,
            );
        }
        Some(Overlay::OfferPlans { plans, otherwise, chosen }) => {
            draw_offers(app, plans, otherwise, *chosen, buffer)
        }
    }
}

fn draw_help(app: &App, scroll: usize, buffer: &mut Buffer) {
    let lines = help();
    let area = open_box(app, "Keys", " ↑↓ scroll · Esc close ", lines.len(), buffer);
    let line = |&(keys, words): &(&str, &'static str)| match keys {
        "" => Line::from(words).bold().underlined(),
        _ => Line::from(vec![format!("  {}", left(keys, 8)).bold(), Span::raw(words)]),
    };
    draw_lines(
        lines[scroll.min(lines.len().saturating_sub(area.height.into()))..].iter().map(line),
        area,
        buffer,
    );
}

fn draw_offers(app: &App, plans: &[EarlierPlan], otherwise: &str, chosen: usize, buffer: &mut Buffer) {
    let title = if plans.iter().any(|plan| plan.is_recovered) {
        "Recover the plan?"
    } else {
        "Go on with a saved plan?"
    };
    let area = open_box(
        app,
        title,
        " ↑↓ select · ⏎ open · y the first · n the last · q quit ",
        plans.len() + 1,
        buffer,
    );
    draw_list(chosen, plans.len() + 1, true, area, buffer, |index| {
        vec![Span::raw(format!(" {}", printable(plans.get(index).map_or(otherwise, |plan| &plan.words))))]
    });
}

fn draw_writing(app: &App, writing: &Writing, buffer: &mut Buffer) {
    let route = app.scene.as_ref().zip(app.chosen_route()).filter(|_| writing.is_one_route);
    let (title, keys, kinds) = match (writing.is_save, route) {
        (true, _) => ("Save the plan as".to_owned(), " ⏎ save · Esc cancel ", 0),
        (_, route) => (
            format!(
                "Export {}",
                route
                    .map_or("the whole plan".to_owned(), |(scene, route)| route_title(&scene.problem, route))
            ),
            " ↑↓ pick · Tab plan or route · ⏎ write · Esc cancel ",
            EXPORTS.len() as u16 + 1,
        ),
    };
    let area = open_box(app, &title, keys, usize::from(kinds) + 3, buffer);
    let [list, path, below] =
        Layout::vertical([Constraint::Length(kinds), Constraint::Length(1), Constraint::Fill(1)]).areas(area);
    draw_list(writing.kind().unwrap_or(usize::MAX), EXPORTS.len(), true, list, buffer, |index| {
        vec![
            Span::raw(format!(" {}", left(EXPORTS[index].0, 34))),
            Span::styled(EXPORTS[index].1, app.theme.quiet()),
        ]
    });
    Line::from(
        [
            vec![Span::styled("To: ", app.theme.quiet())],
            typing(&writing.path, box_width(app).saturating_sub(4)),
        ]
        .concat(),
    )
    .render(path, buffer);
    let hint = if writing.is_save { "" } else { "Or type a name. Its ending picks the format" };
    let (text, style) =
        app.notice.as_ref().map_or((hint, app.theme.quiet()), |notice| (&notice.text, app.theme.bad()));
    draw_lines(wrapped(text, style, box_width(app)), below, buffer);
}

/// Shown until there is a plan.
pub(super) fn draw_progress(app: &App, buffer: &mut Buffer) {
    let Some(work) = &app.work else { return };
    let area = open_box(app, &work.stage, "", 1, buffer);
    let done = (work.share.clamp(0.0, 1.0) * f64::from(area.width)) as usize;
    let rest = Span::styled("░".repeat(usize::from(area.width) - done), app.theme.quiet());
    Line::from(vec![Span::raw("█".repeat(done)), rest]).render(area, buffer);
}
