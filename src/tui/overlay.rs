//! The boxes that take the keys until they are closed, and what each does with them.

use super::action::Action;
use super::app::{App, Request, Tab};
use super::edit::Choice;
use super::keys::BINDINGS;
use super::update::stepped;
use crate::model::Site;

const MOST_MATCHES: usize = 50;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Overlay {
    Help {
        scroll: usize,
    },
    Write(Writing),
    Find {
        text: String,
        chosen: usize,
    },
    /// Where a stop or a route should go.
    Choose(Choice),
    ConfirmQuit,
    OfferRecovery,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Writing {
    pub path: String,
    /// The path is still the suggested one, which typing replaces.
    pub is_suggestion: bool,
    /// Saving the plan, and not exporting it.
    pub is_save: bool,
    pub is_one_route: bool,
    /// The user has been told that the file exists.
    pub replaces: bool,
    pub then_quit: bool,
}

/// Returns whether the text changed.
fn edit_text(text: &mut String, action: Action) -> bool {
    match action {
        Action::Type(c) => text.push(c),
        Action::Erase => drop(text.pop()),
        Action::EraseAll => text.clear(),
        _ => return false,
    }
    true
}

impl App {
    /// Returns the overlay that is then open.
    pub fn act_on_overlay(&mut self, overlay: Overlay, action: Action) -> Option<Overlay> {
        match (overlay, action) {
            (Overlay::OfferRecovery, Action::Type('y' | 'n') | Action::Enter) => {
                let recovers = action != Action::Type('n');
                if !recovers {
                    self.requests.push(Request::DiscardRecovery);
                }
                self.requests.push(Request::Begin { recovers });
            }
            (Overlay::OfferRecovery, Action::Type('q')) | (Overlay::ConfirmQuit, Action::Type('y')) => {
                self.requests.push(Request::Quit)
            }
            (Overlay::OfferRecovery, _) => return Some(Overlay::OfferRecovery),
            (Overlay::ConfirmQuit, Action::Type('s')) => return self.save(true),
            (_, Action::Back)
            | (Overlay::Help { .. }, Action::Enter)
            | (Overlay::ConfirmQuit, Action::Type('n')) => {}
            (Overlay::Help { scroll }, Action::Step(by)) => {
                let hidden = BINDINGS.len().saturating_sub(usize::from(self.screen.height.saturating_sub(2)));
                return Some(Overlay::Help { scroll: stepped(scroll, by, hidden + 1) });
            }
            (Overlay::Choose(choice), _) => return self.choose(choice, action).map(Overlay::Choose),
            (Overlay::Write(writing), Action::Enter) => {
                let route = self.chosen_route_index().filter(|_| writing.is_one_route);
                self.requests.push(Request::Write {
                    path: writing.path.trim().into(),
                    route,
                    replaces: writing.replaces,
                    then_quit: writing.then_quit,
                });
                return Some(Overlay::Write(writing));
            }
            (Overlay::Write(mut writing), _) => {
                writing.is_one_route ^=
                    matches!(action, Action::Shift(_)) && !writing.is_save && self.chosen_route().is_some();
                if writing.is_suggestion && matches!(action, Action::Type(_)) {
                    writing.path.clear();
                }
                if edit_text(&mut writing.path, action) {
                    (writing.replaces, writing.is_suggestion) = (false, false);
                }
                return Some(Overlay::Write(writing));
            }
            (Overlay::Find { text, chosen }, Action::Enter) => {
                self.matches(&text).get(chosen).into_iter().for_each(|&site| self.go_to(site))
            }
            (Overlay::Find { text, chosen }, Action::Step(by)) => {
                return Some(Overlay::Find { chosen: stepped(chosen, by, self.matches(&text).len()), text });
            }
            (Overlay::Find { mut text, chosen }, _) => {
                return Some(Overlay::Find {
                    chosen: if edit_text(&mut text, action) { 0 } else { chosen },
                    text,
                });
            }
            (overlay, _) => return Some(overlay),
        }
        None
    }

    /// Saves to the plan's own file, or asks for a name if it has none.
    pub fn save(&mut self, then_quit: bool) -> Option<Overlay> {
        let Some(path) = self.history.file.clone() else {
            return Some(Overlay::Write(Writing {
                path: "plan.json".to_owned(),
                is_suggestion: true,
                is_save: true,
                then_quit,
                ..Writing::default()
            }));
        };
        self.requests.push(Request::Write { path, route: None, replaces: true, then_quit });
        None
    }

    /// The customers whose id, name or address has every word of the text, an exact id first.
    pub fn matches(&self, text: &str) -> Vec<Site> {
        let plain = |text: &str| deunicode::deunicode(text).to_lowercase();
        let (Some(scene), wanted) = (&self.scene, plain(text)) else { return Vec::new() };
        let mut found: Vec<(bool, Site)> = Vec::new();
        for (index, customer) in
            scene.problem.customers.iter_enumerated().filter(|_| !wanted.trim().is_empty())
        {
            let all = plain(&format!(
                "{} {} {}",
                customer.id,
                customer.name,
                customer.place.address.clone().unwrap_or_default()
            ));
            if wanted.split_whitespace().all(|word| all.contains(word)) {
                found.push((plain(&customer.id) != wanted.trim(), scene.problem.site_of(index)));
            }
        }
        found.sort_by_key(|&(is_partial, _)| is_partial);
        found.into_iter().map(|(_, site)| site).take(MOST_MATCHES).collect()
    }

    /// Selects a customer's stop, or its row among the unserved.
    pub fn go_to(&mut self, site: Site) {
        let Some(scene) = &self.scene else { return };
        let on_route = |route: usize| {
            Some((
                route,
                scene.plan.routes[route]
                    .stops
                    .iter()
                    .position(|stop| stop.site == site && !stop.kind.is_pause())?,
            ))
        };
        let unserved = || {
            Some((
                self.routes().len(),
                scene
                    .plan
                    .unserved
                    .iter()
                    .position(|unserved| scene.problem.site_of(unserved.customer) == site)?,
            ))
        };
        let found = self.visible_routes().chain(0..self.routes().len()).find_map(on_route).or_else(unserved);
        if let Some((route, stop)) = found {
            self.tab = if self.tab == Tab::Timeline { Tab::Timeline } else { Tab::Map };
            self.select_stop(route, stop);
        }
    }
}
