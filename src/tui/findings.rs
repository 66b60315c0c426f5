//! The diagnostics as one list, in which each line may lead somewhere.

use super::scene::Scene;
use super::text::money;
use super::theme::{MISSED, SKIPPED, Tone};
use crate::formats::{
    aligned, changes_in_brief, changes_in_full, days_without_break, drivers_table, late_stops, outlook_lines,
    roads_used, route_title, split_orders, state_of_the_day, tightest_stops,
};
use crate::model::{Cost, Site};

const TIGHTEST_SHOWN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    None,
    Site(Site),
    Route(usize),
    Fix { unserved: usize, fix: usize },
}

pub(super) struct Finding {
    pub text: String,
    /// What else to show while it is selected.
    pub more: Vec<String>,
    pub tone: Tone,
    pub target: Target,
}

fn line(tone: Tone, target: Target, text: String) -> Finding {
    Finding { text, more: Vec::new(), tone, target }
}

pub(super) fn findings(scene: &Scene) -> Vec<Finding> {
    let (problem, plan, mut all) = (&*scene.problem, &*scene.plan, Vec::new());
    let mut section = |title: &str, lines: Vec<Finding>| {
        if !lines.is_empty() {
            all.push(line(Tone::Heading, Target::None, title.to_owned()));
            all.extend(
                lines.into_iter().map(|finding| Finding { text: format!("  {}", finding.text), ..finding }),
            );
        }
    };
    let notes =
        |tone, texts: Vec<String>| texts.into_iter().map(|text| line(tone, Target::None, text)).collect();
    section("What if (the tables are unchanged)", notes(Tone::Doubtful, problem.what_ifs.clone()));
    section("Broken rules", violations(scene));
    section("Unserved", unserved(scene, false));
    let brief = state_of_the_day(problem, plan).into_iter().chain(changes_in_brief(problem, plan));
    section(
        "Changes since the sheets were written",
        notes(Tone::Plain, brief.chain(changes_in_full(problem, plan)).collect()),
    );
    section("Unsure places (p settles them)", doubts(scene));
    let at_site = |tone| move |(site, text)| line(tone, Target::Site(site), text);
    section("Late, as allowed", late_stops(problem, plan).map(at_site(Tone::Doubtful)).collect());
    section("Long days with no break", notes(Tone::Doubtful, days_without_break(problem, plan).collect()));
    let parts = plan.costs(problem).parts().into_iter().filter(|&(_, cost)| cost != Cost::ZERO);
    let parts: Vec<String> = parts.map(|(name, cost)| format!("{name} {}", money(cost))).collect();
    let verdict = plan.verdict(problem).map(|verdict| format!("The plan is {verdict}"));
    section(
        "The whole",
        notes(
            Tone::Plain,
            outlook_lines(problem, &plan.outlook)
                .into_iter()
                .chain((!parts.is_empty()).then(|| format!("Costs: {}", parts.join(", "))))
                .chain(verdict)
                .chain(plan.notes.clone())
                .collect(),
        ),
    );
    section(
        "Tightest stops",
        tightest_stops(problem, plan).take(TIGHTEST_SHOWN).map(at_site(Tone::Plain)).collect(),
    );
    section("Split orders", split_orders(problem, plan).map(at_site(Tone::Plain)).collect());
    let on_route = |(index, text)| line(Tone::Plain, Target::Route(index), text);
    section("Tolls, ferries and avoided roads", roads_used(problem, plan).map(on_route).collect());
    section("Skipped", unserved(scene, true));
    let binding = plan.routes.iter().enumerate().filter_map(|(index, route)| {
        Some(line(
            Tone::Plain,
            Target::Route(index),
            format!("{}: {}", route_title(problem, route), route.binding.as_ref()?.message),
        ))
    });
    section("What binds each route", binding.collect());
    section("Who could drive which route, or why not", drivers(scene));
    section("Warnings", notes(Tone::Doubtful, plan.warnings.clone()));
    section(
        "How the tables were read",
        notes(Tone::Plain, scene.planner.iter().flat_map(|planner| planner.account.clone()).collect()),
    );
    all
}

/// The row that is selected when the cursor is at `row`. A heading passes it on to its first line.
pub(super) fn selected(findings: &[Finding], row: usize) -> usize {
    let row = row.min(findings.len().saturating_sub(1));
    row + usize::from(findings.get(row).is_some_and(|finding| finding.tone == Tone::Heading))
}

fn violations(scene: &Scene) -> Vec<Finding> {
    let (problem, plan) = (&scene.problem, &scene.plan);
    let finding = |violation: &crate::model::Violation| {
        let customer = problem.customers.position(|customer| Some(&customer.id) == violation.id.as_ref());
        let is_it = |route: &crate::model::Route| {
            Some(&problem.vehicles[route.vehicle].id) == violation.vehicle.as_ref()
                && Some(route.day.number()) == violation.day
        };
        let target = customer.map(|customer| Target::Site(problem.site_of(customer))).or(plan
            .routes
            .iter()
            .position(is_it)
            .map(Target::Route));
        line(Tone::Bad, target.unwrap_or(Target::None), format!("! {}", violation.message))
    };
    plan.violations.iter().map(finding).collect()
}

fn unserved(scene: &Scene, are_skipped: bool) -> Vec<Finding> {
    let (tone, mark) = if are_skipped { (Tone::Plain, SKIPPED) } else { (Tone::Bad, MISSED) };
    let mut lines = Vec::new();
    for (index, unserved) in
        scene.plan.unserved.iter().enumerate().filter(|(_, own)| own.is_skipped() == are_skipped)
    {
        let site = scene.problem.site_of(unserved.customer);
        let more = unserved
            .obstacles
            .iter()
            .map(|obstacle| format!("{}: {}", obstacle.vehicle, obstacle.finding.message))
            .collect();
        lines.push(Finding {
            more,
            ..line(
                tone,
                Target::Site(site),
                format!("{mark} {}: {}", scene.problem.label(site), unserved.message),
            )
        });
        let hint =
            || vec!["Enter tries this as a what-if, and re-plans. The tables are not changed.".to_owned()];
        let fixes = unserved.fixes.iter().enumerate();
        lines.extend(fixes.map(|(fix, own)| Finding {
            more: hint(),
            ..line(Tone::Good, Target::Fix { unserved: index, fix }, format!("    → {}", own.words))
        }));
    }
    lines
}

/// One that has no place at all is among the unserved.
fn doubts(scene: &Scene) -> Vec<Finding> {
    let problem = &scene.problem;
    let doubt = |site: Site| {
        let place = Some(problem.place(site)).filter(|place| place.not_located.is_none())?;
        let address = place.address.as_ref().map_or_else(String::new, |address| format!(", {address}"));
        let text = format!("{}{address}: {}", problem.label(site), problem.doubt_about(place)?);
        Some(line(Tone::Doubtful, Target::Site(site), text))
    };
    problem.unsure_sites().filter_map(doubt).collect()
}

fn drivers(scene: &Scene) -> Vec<Finding> {
    if scene.plan.kinds.is_empty() || scene.plan.routes.is_empty() {
        return Vec::new();
    }
    let mut table = drivers_table(&scene.problem, &scene.plan);
    for (row, route) in table.iter_mut().skip(1).zip(&scene.plan.routes) {
        let refusals =
            row.iter_mut().skip(1).zip(&route.drivers).filter_map(|(cell, own)| Some((cell, own.as_ref()?)));
        refusals.for_each(|(cell, finding)| *cell = finding.rule.words().to_owned());
    }
    let table = aligned(&table);
    let heading = table.lines().take(1).map(|text| line(Tone::Quiet, Target::None, text.to_owned()));
    let rows =
        table.lines().skip(1).zip(&scene.plan.routes).enumerate().map(|(index, (text, route))| Finding {
            more: route.drivers.iter().flatten().map(|finding| finding.message.clone()).collect(),
            ..line(Tone::Plain, Target::Route(index), text.to_owned())
        });
    heading.chain(rows).collect()
}
