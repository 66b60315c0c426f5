//! The top line: the problem, the plan's totals, and what is going on.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::formats::{counted, headline};
use crate::tui::app::{App, Work};
use crate::tui::dialog::Overlay;
use crate::tui::text::{clip, money};

pub(super) fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let status = app.work.as_ref().filter(|_| app.scene.is_some()).map_or_else(String::new, status);
    // Each part with its importance, since a narrow screen cannot show them all.
    let mut parts: Vec<(u8, Span)> = vec![(1, " milkrun ".bold().reversed())];
    if let Some(scene) = &app.scene {
        let (problem, plan) = (&scene.problem, &scene.plan);
        parts.push((4, Span::raw(format!(" {}", clip(&problem.name, 24))).bold()));
        parts.push((0, Span::raw(format!(" · {}", counted(plan.served(problem)[0], "customer")))));
        let clock = if app.follows_clock { "it is" } else { "at" };
        parts.extend(problem.now.map(|now| (8, Span::raw(format!(" · {clock} {}", problem.moment(now))))));
        if scene.is_planned {
            let figures = headline(problem, plan).into_iter().filter(|figure| !figure.starts_with("cost"));
            parts.extend(figures.map(|figure| (2, Span::raw(format!("  {figure}")))));
            parts.push((6, Span::raw(format!("  cost {}", money(plan.cost())))));
            parts.push(match plan.missed().count() {
                0 if plan.skipped() > 0 => (5, Span::raw(format!("  {} skipped", plan.skipped()))),
                0 => (
                    5,
                    Span::styled(
                        "  all served",
                        if plan.violations.is_empty() { app.theme.good() } else { Style::new() },
                    ),
                ),
                count => (9, Span::styled(format!("  {count} unserved"), app.theme.bad())),
            });
        }
        let cancelled = problem.amendments.orders.iter().filter(|own| own.is_cancelled).count();
        let unsure =
            if let Some(Overlay::Places(places)) = &app.overlay { places.open() } else { scene.facts.unsure };
        let counts = [
            (9, plan.violations.len(), counted(plan.violations.len(), "broken rule"), app.theme.bad()),
            (7, unsure, format!("{unsure} unsure"), app.theme.doubtful()),
            (3, cancelled, format!("{cancelled} cancelled"), app.theme.quiet()),
        ];
        let counts = counts.into_iter().filter(|own| own.1 > 0);
        parts.extend(
            counts.map(|(importance, _, text, style)| (importance, Span::styled(format!("  {text}"), style))),
        );
    }
    let status = Line::from(status).right_aligned();
    while parts.iter().map(|(_, part)| part.width()).sum::<usize>() + status.width() > area.width.into() {
        let Some(least) = (0..parts.len()).rev().min_by_key(|&part| parts[part].0) else { break };
        parts.remove(least);
    }
    parts.into_iter().map(|(_, part)| part).collect::<Line>().render(area, buffer);
    status.render(area, buffer);
}

/// Such as `searching ▇▅▃▂▁▁ 40%`.
fn status(work: &Work) -> String {
    const BARS: [char; 7] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇'];
    const SHOWN: usize = 8;
    let samples: Vec<f64> =
        work.costs.iter().map(|&(_, cost)| cost).step_by(work.costs.len().div_ceil(SHOWN).max(1)).collect();
    let (low, high) =
        samples.iter().fold((f64::MAX, f64::MIN), |(low, high), &cost| (low.min(cost), high.max(cost)));
    let bar = |cost: &f64| BARS[((cost - low) / (high - low).max(f64::EPSILON) * 6.0).round() as usize];
    format!("  {} {} {:.0}% ", work.stage, samples.iter().map(bar).collect::<String>(), 100.0 * work.share)
}
