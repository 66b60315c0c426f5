//! The top line: the problem, the plan's totals, and what is going on.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::formats::{counted, headline};
use crate::tui::app::{App, Work};
use crate::tui::text::clip;

pub(super) fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let status = app.work.as_ref().filter(|_| app.scene.is_some()).map_or_else(String::new, status);
    // Each part with its importance, since a narrow screen cannot show them all.
    let mut parts: Vec<(u8, Span)> = vec![(1, " milkrun ".bold().reversed())];
    if let Some(scene) = &app.scene {
        let (problem, plan) = (&scene.problem, &scene.plan);
        parts.push((4, Span::raw(format!(" {}", clip(&problem.name, 24))).bold()));
        parts.push((0, Span::raw(format!(" · {}", counted(plan.served(problem)[0], "customer")))));
        parts.extend(problem.now.map(|now| (5, Span::raw(format!(" · at {}", problem.moment(now))))));
        let figures = headline(problem, plan);
        parts.extend(figures.iter().map(|figure| {
            (if figure.starts_with("cost") { 6 } else { 2 }, Span::raw(format!("  {figure}")))
        }));
        parts.push(match plan.missed().count() {
            0 if plan.skipped() > 0 => (3, Span::raw(format!("  {} skipped", plan.skipped()))),
            0 => (3, Span::styled("  all served", app.theme.good())),
            count => (7, Span::styled(format!("  {count} unserved"), app.theme.bad())),
        });
        if !plan.violations.is_empty() {
            parts.push((
                7,
                Span::styled(format!("  {}", counted(plan.violations.len(), "broken rule")), app.theme.bad()),
            ));
        }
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
