//! Settling the unsure addresses.

use super::Refusal;
use crate::formats::{parse_place, point_cell};
use crate::model::{Field, Point, Site};
use crate::planner::News;
use crate::roads::Suggestion;
use crate::tui::action::{Action, stepped, turned};
use crate::tui::app::{App, Request};
use crate::tui::dialog::{Candidate, Hand, Overlay, Places, Question, TextLine};
use crate::tui::viewport::{Viewport, Xy};

/// Metres to a dot, at which the small streets are named.
const CLOSE_UP: f64 = 7.0;

impl App {
    pub fn open_places(&mut self) {
        let Some(scene) = &self.scene else { return };
        let Some(places) = Places::new(&scene.problem, self.chosen_site()) else { return };
        self.requests
            .push(Request::Suggest(places.all.iter().map(|own| (own.site, own.asked.clone())).collect()));
        (self.overlay, self.review) = (Some(Overlay::Places(places)), None);
    }

    pub fn suggested(&mut self, found: Vec<(Question, Vec<Suggestion>)>) {
        if let (Some(Overlay::Places(places)), Some(scene)) = (&mut self.overlay, &self.scene) {
            found.into_iter().for_each(|(question, own)| places.suggest(&scene.problem, question, own));
            self.show_candidates();
        }
    }

    /// With some of the streets around them.
    fn show_candidates(&mut self) {
        let (Some(Overlay::Places(places)), Some(scene)) = (&self.overlay, &self.scene) else { return };
        let spots: Vec<Xy> =
            places.candidates().iter().map(|own| scene.projection.flatten(own.point)).collect();
        let all = (!spots.is_empty()).then(|| Viewport::fitting(spots.into_iter(), self.map_area()));
        self.map.view = all.map(|all| Viewport { grain: (1.25 * all.grain).max(CLOSE_UP), ..all });
    }

    pub(super) fn settle(&mut self, action: Action) -> Result<(), Refusal> {
        let (view, area) = (self.viewport(), self.map_area());
        let (Some(Overlay::Places(places)), Some(scene)) = (&mut self.overlay, self.scene.clone()) else {
            return Ok(());
        };
        let (site, candidate) = (places.present().site, places.candidates().get(places.candidate).cloned());
        let lacks_depot = !scene.is_planned && places.lacks_depot(&scene.problem);
        match (&mut places.hand, action) {
            (Hand::Typing(_) | Hand::Pinning, Action::Back) => places.hand = Hand::Choosing,
            (Hand::Typing(line), Action::Enter) if line.text().trim().is_empty() => {
                places.hand = Hand::Choosing
            }
            (Hand::Typing(line), Action::Enter) => {
                let (text, place) = (line.text().trim().to_owned(), parse_place(line.text()));
                let own = &mut places.all[places.chosen];
                own.candidates =
                    place.point.map(|point| vec![Candidate { point, label: text.clone(), address: None }]);
                own.asked.clone_from(&place.address);
                own.retyped = place.address.is_some().then_some(text);
                (places.hand, places.candidate) = (Hand::Choosing, 0);
                self.requests.extend(place.address.map(|own| Request::Suggest(vec![(site, Some(own))])));
                self.show_candidates();
            }
            (Hand::Typing(line), _) => drop(line.act(action)),
            (_, Action::Type('+' | '=')) => self.map.view = Some(view.zoomed(1.5, view.centre)),
            (_, Action::Type('-')) => self.map.view = Some(view.zoomed(1.0 / 1.5, view.centre)),
            (_, Action::Pan(_)) => self.move_map(action),
            (hand, Action::Press(at)) if area.contains(at) => {
                (*hand, self.map.view) =
                    (Hand::Pinning, Some(Viewport { centre: view.spot(at, area), ..view }))
            }
            (Hand::Pinning, Action::Step(by)) => {
                self.map.view = Some(view.panned([0.0, by.clamp(-10, 10) as f64]))
            }
            (Hand::Pinning, Action::Shift(by)) => self.map.view = Some(view.panned([2.0 * by as f64, 0.0])),
            (Hand::Pinning, Action::Enter) => {
                let (point, address) =
                    (scene.projection.point(view.centre), places.present().retyped.clone());
                self.accept(Candidate { point, label: "a pin".to_owned(), address })?
            }
            (Hand::Pinning, _) => {}
            (_, Action::Enter) => {
                self.accept(candidate.ok_or("There is nothing to accept. t retypes it, and p drops a pin.")?)?
            }
            (_, Action::Step(by)) => {
                places.candidate = stepped(places.candidate, by, places.candidates().len())
            }
            (_, Action::Type(figure @ '1'..='9')) => {
                places.candidate = stepped(figure as usize - '1' as usize, 0, places.candidates().len())
            }
            (_, Action::Shift(by)) => {
                (places.chosen, places.candidate) = (turned(places.chosen, by, places.all.len()), 0);
                self.show_candidates();
            }
            (_, Action::Type('t')) => {
                let typed = places.present().retyped.clone();
                let address = typed.or(scene.problem.place(site).address.as_ref().map(ToString::to_string));
                places.hand = Hand::Typing(TextLine::suggesting(&address.unwrap_or_default()));
            }
            (_, Action::Type('p')) => {
                places.hand = Hand::Pinning;
                let at = candidate
                    .map(|own| Viewport { centre: scene.projection.flatten(own.point), grain: CLOSE_UP });
                self.map.view = at.or(Some(view));
            }
            (_, Action::Type('q')) if !scene.is_planned => self.requests.push(Request::Quit),
            (_, Action::Back) if lacks_depot => {
                return Err("Nothing can be planned until the depot has a place. q quits.".to_owned());
            }
            (_, Action::Back | Action::Type('q')) => self.close_places(),
            _ => {}
        }
        Ok(())
    }

    fn accept(&mut self, candidate: Candidate) -> Result<(), Refusal> {
        let Some(Overlay::Places(places)) = &mut self.overlay else { return Ok(()) };
        if self
            .map
            .backdrop
            .as_ref()
            .zip(candidate.point.on_earth())
            .is_some_and(|(map, at)| !map.has_road_near(at))
        {
            return Err("The map has no road near there.".to_owned());
        }
        self.requests.push(Request::Pin(places.present().site, candidate.point));
        places.all[places.chosen].answer = Some(candidate);
        Ok(())
    }

    /// Goes on to the next. What `known-places.csv` has not taken stays in the plan, as does a better address.
    pub fn pinned(&mut self, site: Site, point: Point, is_in_file: bool) {
        let (Some(Overlay::Places(places)), Some(scene)) = (&mut self.overlay, &self.scene) else { return };
        let (id, address) =
            (scene.problem.id(site).to_owned(), places.present().answer.clone().and_then(|own| own.address));
        places.changes.retain(|(own, _)| *own != id);
        if scene.problem.customer_at(site).is_some() && (address.is_some() || !is_in_file) {
            let address = address.map(|text| (Field::Address, text));
            places
                .changes
                .push((id, address.into_iter().chain([(Field::Point, point_cell(point))]).collect()));
        } else if !is_in_file {
            places.all[places.chosen].answer = None;
            return self.complain("This depot's place can only be changed where it is given.");
        }
        let mut later = (places.chosen..places.all.len()).chain(0..places.chosen);
        match later.find(|&index| places.all[index].answer.is_none()) {
            Some(next) => {
                (places.chosen, places.candidate, places.hand) = (next, 0, Hand::Choosing);
                self.show_candidates();
            }
            None => self.close_places(),
        }
    }

    fn close_places(&mut self) {
        let (Some(Overlay::Places(places)), Some(scene)) = (self.overlay.take(), &self.scene) else { return };
        let changes = (places.open() < places.all.len()).then_some(places.changes);
        self.map.view = None;
        match scene.is_planned {
            true => self.requests.extend(changes.map(|changes| Request::Heed(News::Places(changes)))),
            false => self.requests.push(Request::Plan(changes)),
        }
    }
}
