//! The unsure addresses, and the chosen one's candidates.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::parts::{draw_lines, draw_list, frame, typing, wrapped};
use crate::tui::app::App;
use crate::tui::dialog::{Hand, Places};
use crate::tui::layout::inside;
use crate::tui::scene::Scene;
use crate::tui::text::clip;

/// What follows one of these in a doubt is what the candidates show.
const LISTS: [&str; 2] = [", so add the postcode", "; the nearest names"];

pub(super) fn draw(app: &App, scene: &Scene, places: &Places, outer: Rect, buffer: &mut Buffer) {
    let (problem, theme, own) = (&*scene.problem, app.theme, places.present());
    let for_list =
        (places.all.len().min(99) as u16 + 2).min((outer.height / 3).max(outer.height.saturating_sub(18)));
    let [list, below] = Layout::vertical([Constraint::Length(for_list), Constraint::Fill(1)]).areas(outer);
    let address = |site| problem.place(site).address.as_ref().map(ToString::to_string).unwrap_or_default();
    let width = usize::from(outer.width.saturating_sub(4));
    frame(format!(" Unsure addresses: {} of {} left ", places.open(), places.all.len()), false, theme)
        .render(list, buffer);
    draw_list(places.chosen, places.all.len(), false, inside(list), buffer, |index| {
        let own = &places.all[index];
        let (mark, style) = match (&own.answer, &problem.place(own.site).not_located) {
            (Some(_), _) => ("✓ ", theme.good()),
            (_, Some(_)) => ("✗ ", theme.bad()),
            _ => ("? ", theme.doubtful()),
        };
        let text = format!(
            "{} · {}",
            problem.label(own.site),
            own.answer.as_ref().map_or_else(|| address(own.site), |own| own.label.clone())
        );
        vec![Span::styled(mark, style), Span::raw(clip(&text, width.saturating_sub(1)))]
    });

    frame(format!(" {} ", problem.label(own.site)), true, theme).render(below, buffer);
    let doubt = problem.doubt_about(problem.place(own.site)).unwrap_or_default();
    let doubt = LISTS.iter().find_map(|words| doubt.split_once(words)).map_or(&*doubt, |(before, _)| before);
    let mut lines: Vec<Line> = wrapped(&address(own.site), Style::new().bold(), width).collect();
    lines.extend(wrapped(doubt, theme.doubtful(), width).take(4));
    lines.push(Line::default());
    let say = |text: &str| wrapped(text, theme.quiet(), width);
    match (&places.hand, &own.candidates, &own.retyped) {
        (Hand::Typing(line), ..) => lines
            .extend(say("An address, a shop's name, or lat, lon:").chain([Line::from(typing(line, width))])),
        (Hand::Pinning, ..) => lines.extend(say("Bring the door under the pin, with the arrows or a click.")),
        (_, None, _) => lines.extend(say("Looking…")),
        (_, Some(found), _) if found.is_empty() => {
            lines.extend(say("The map has nothing like it. t retypes it, and p drops a pin."))
        }
        (.., Some(retyped)) => lines.extend(say(&format!("For \"{retyped}\":"))),
        _ => lines.extend(say("Which is it?")),
    }
    let area = below.inner(Margin::new(2, 1));
    let [words, list] =
        Layout::vertical([Constraint::Length(lines.len() as u16), Constraint::Fill(1)]).areas(area);
    draw_lines(lines, words, buffer);
    let count = if matches!(places.hand, Hand::Choosing) { places.candidates().len() } else { 0 };
    draw_list(places.candidate, count, true, list, buffer, |index| {
        let label = clip(&places.candidates()[index].label, width.saturating_sub(3));
        vec![Span::styled(format!("{} ", index + 1), theme.doubtful()), Span::raw(label)]
    });
}
