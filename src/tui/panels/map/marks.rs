//! Stops and vehicles on the map. The most important go first, since a label never covers an earlier one.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::labels::Labels;
use super::view::{Drawn, MapView};
use crate::model::{Duration, Site, Stop, StopKind};
use crate::tui::dialog::{Hand, Overlay, Places};
use crate::tui::text::clip;

/// Stops are counted together in ever larger patches of cells, until there are this many cells to a mark.
const CELLS_A_MARK: usize = 30;
/// A map with fewer cells has room only for the chosen route's stops, and for trouble.
const SMALLEST_WITH_ALL_STOPS: u32 = 500;
/// With less room for each, only every second or third stop of the chosen route is numbered.
const CELLS_A_NUMBER: usize = 50;
const PATCHES: [[u16; 2]; 5] = [[1, 1], [4, 2], [8, 3], [12, 5], [18, 8]];

fn exactly([x, y]: [u16; 2]) -> [i32; 2] {
    [x.into(), y.into()]
}

/// A stop that has no label of its own.
struct Dot {
    cell: [u16; 2],
    mark: char,
    style: Style,
}

impl MapView<'_> {
    pub fn mark_stops(&self, labels: &mut Labels) {
        let (theme, problem) = (self.app.theme, &*self.scene.problem);
        let picked: Vec<Site> = match &self.app.overlay {
            Some(Overlay::Choose(choice)) => {
                choice.moved.visits.iter().map(|visit| problem.site_of(visit.0)).collect()
            }
            _ => Vec::from_iter(self.app.chosen_site()),
        };
        picked.iter().for_each(|&site| self.name(site, labels));
        self.mark_vehicles(labels);
        self.mark_depots(labels);
        let broken: HashSet<&str> =
            self.scene.plan.violations.iter().filter_map(|own| own.id.as_deref()).collect();
        let trouble = |stop: &Stop| match stop.customer(problem).filter(|_| !stop.is_past())? {
            own if broken.contains(&*own.id) => Some(('!', theme.bad())),
            _ if stop.late(problem) > Duration::ZERO => Some(('!', theme.doubtful())),
            own => problem.doubt_about(&own.place).map(|_| ('?', theme.doubtful())),
        };
        let is_unnamed = |site: &Site| !picked.contains(site);
        for unserved in
            self.scene.plan.unserved.iter().filter(|_| !self.app.map.is_solo || self.chosen.is_none())
        {
            let (mark, style) = theme.left_out(unserved.is_skipped());
            let cell = Some(problem.site_of(unserved.customer))
                .filter(is_unnamed)
                .and_then(|site| self.cell_of(site));
            cell.map(|cell| labels.put(exactly(cell), &mark.to_string(), style, 0));
        }
        let in_view = self
            .chosen
            .iter()
            .flat_map(|own| &own.route.stops[own.route.ahead()])
            .filter_map(|stop| self.cell_of(stop.site));
        let (every, mut dots) =
            (in_view.count() * CELLS_A_NUMBER / self.area.area() as usize + 1, Vec::new());
        for (drawn, is_chosen) in
            self.chosen.iter().map(|own| (own, true)).chain(self.others.iter().map(|own| (own, false)))
        {
            let visits =
                drawn.route.of_kind(StopKind::Customer).zip(1..).filter(|(stop, _)| is_unnamed(&stop.site));
            for (stop, number, cell) in
                visits.filter_map(|(stop, number)| Some((stop, number, self.cell_of(stop.site)?)))
            {
                let has_number = is_chosen && (number - 1) % every == 0;
                let number = if has_number { format!("{number}") } else { String::new() };
                let is_labelled = match trouble(stop) {
                    Some(('?', style)) if !has_number => labels.put(exactly(cell), "?", style, 0),
                    Some((mark, style)) => {
                        labels.put_near(cell, &format!("{number}{mark}"), style.reversed(), 0)
                    }
                    None => {
                        has_number
                            && !stop.is_past()
                            && labels.put_near(cell, &number, drawn.style.bold().reversed(), 1)
                    }
                };
                let mark =
                    if stop.is_past() { '✓' } else { theme.mark(problem.livery(drawn.route.vehicle)) };
                dots.extend((!is_labelled).then_some(Dot { cell, mark, style: drawn.style }));
            }
        }
        self.chosen.iter().for_each(|chosen| self.mark_nights(chosen, labels));
        if self.area.area() >= SMALLEST_WITH_ALL_STOPS {
            self.count(&dots, labels);
        }
    }

    fn name(&self, site: Site, labels: &mut Labels) {
        let Some(cell @ [x, y]) = self.cell_of(site) else { return };
        let (name, style) = (
            clip(self.scene.problem.label(site), 24.min(usize::from(self.area.width / 2).saturating_sub(2))),
            Style::new().reversed(),
        );
        let _ = labels.put(exactly(cell), &format!("● {name}"), style, 0)
            || labels.put([i32::from(x) - name.width() as i32 - 1, y.into()], &format!("{name} ●"), style, 0)
            || labels.put_near(cell, "●", style, 0);
    }

    /// One that is out of view stands at the edge, with an arrow.
    fn mark_depots(&self, labels: &mut Labels) {
        let size = [self.area.width, self.area.height];
        for spot in self.scene.problem.depots.indices().filter_map(|site| self.scene.spot(site)) {
            let [across, down] = self.viewport.dot(spot, self.area);
            let cell = [across / 2.0, down / 4.0].map(f64::floor);
            let nearest = [0, 1].map(|axis| cell[axis].clamp(0.0, f64::from(size[axis] - 1)));
            let text = match [cell[0] - nearest[0], 2.0 * (cell[1] - nearest[1])] {
                [0.0, 0.0] => "⌂",
                _ if self.app.map.view.is_some() => continue,
                [right, below] if right.abs() > below.abs() => {
                    if right > 0.0 {
                        "⌂→"
                    } else {
                        "←⌂"
                    }
                }
                [_, below] => {
                    if below > 0.0 {
                        "⌂↓"
                    } else {
                        "⌂↑"
                    }
                }
            };
            labels.put_near(nearest.map(|own| own as u16), text, Style::new().bold().reversed(), 0);
        }
    }

    /// With their names, if there is room for that.
    fn mark_vehicles(&self, labels: &mut Labels) {
        let has_room = (self.others.len() + 1) * 120 <= self.area.area() as usize;
        for (index, drawn) in self.chosen.iter().chain(&self.others).enumerate() {
            let Some(cell) =
                self.scene.whereabouts(drawn.route).and_then(|at| self.viewport.cell(at, self.area))
            else {
                continue;
            };
            let name = format!("◉ {}", clip(&self.scene.problem.vehicles[drawn.route.vehicle].id, 10));
            let style = drawn.style.bold().reversed();
            let _ = ((has_room || index == 0) && labels.put(exactly(cell), &name, style, 0))
                || labels.put_near(cell, "◉", style, 0);
        }
    }

    fn mark_nights(&self, drawn: &Drawn, labels: &mut Labels) {
        for index in drawn.route.stops.iter().positions(|stop| stop.kind == StopKind::Night) {
            let point = drawn.route.point_of(&self.scene.problem, index);
            let cell = point.and_then(|at| self.viewport.cell(self.scene.projection.flatten(at), self.area));
            cell.map(|cell| labels.put_near(cell, "☾", drawn.style.bold().reversed(), 0));
        }
    }

    /// Several in one patch are shown as their number, in brackets.
    fn count(&self, dots: &[Dot], labels: &mut Labels) {
        let patch_of = |dot: &Dot, size: [u16; 2]| [0, 1].map(|axis| dot.cell[axis] / size[axis]);
        let has_room = |&size: &[u16; 2]| {
            let most = self.area.area() as usize * if size == [1, 1] { 2 } else { 1 } / CELLS_A_MARK;
            dots.iter().map(|dot| patch_of(dot, size)).unique().nth(most).is_none()
        };
        let size = PATCHES.into_iter().find(has_room).unwrap_or(PATCHES[PATCHES.len() - 1]);
        let mut patches: BTreeMap<[u16; 2], Vec<&Dot>> = BTreeMap::new();
        dots.iter().for_each(|dot| patches.entry(patch_of(dot, size)).or_default().push(dot));
        for dots in patches.into_values().sorted_by_key(|dots| usize::MAX - dots.len()) {
            let middle = [0, 1].map(|axis| {
                (dots.iter().map(|dot| usize::from(dot.cell[axis])).sum::<usize>() / dots.len()) as u16
            });
            let style = dots.iter().map(|dot| dot.style).all_equal_value().unwrap_or(Style::new());
            match dots[..] {
                [only] => labels.put_near(middle, &only.mark.to_string(), style, 0),
                _ => labels.put_near(
                    [middle[0].saturating_sub(1), middle[1]],
                    &format!("({})", dots.len()),
                    style,
                    0,
                ),
            };
        }
    }

    /// The other stops show which of them lies where the rest of the work is.
    pub fn mark_candidates(&self, places: &Places, labels: &mut Labels) {
        let theme = self.app.theme;
        if matches!(places.hand, Hand::Pinning) {
            labels.put_near([self.area.width / 2, self.area.height / 2], "+ pin", theme.bad().reversed(), 0);
        }
        let numbered =
            places.candidates().iter().enumerate().sorted_by_key(|&(index, _)| index != places.candidate);
        for (index, candidate) in numbered {
            let Some(cell) = self.viewport.cell(self.scene.projection.flatten(candidate.point), self.area)
            else {
                continue;
            };
            let style = if index == places.candidate { Style::new().bold() } else { theme.doubtful() };
            labels.put_near(
                [cell[0].saturating_sub(1), cell[1]],
                &format!(" {} ", index + 1),
                style.reversed(),
                0,
            );
        }
        self.mark_depots(labels);
        let others = self
            .scene
            .problem
            .sites()
            .skip(self.scene.problem.depots.len())
            .filter(|&site| site != places.present().site);
        let dot = |site| Some(Dot { cell: self.cell_of(site)?, mark: '•', style: Style::new() });
        self.count(&others.filter_map(dot).collect_vec(), labels);
    }
}
