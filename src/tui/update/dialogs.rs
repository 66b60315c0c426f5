//! What the keys do while a box is open.

use super::Refusal;
use crate::formats::redeclare;
use crate::tui::action::{Action, Tab, stepped};
use crate::tui::app::{App, Request};
use crate::tui::dialog::{Columns, Overlay, TextLine, Writing};
use crate::tui::keys::help;
use crate::tui::orders::Query;

impl App {
    pub(super) fn act_on_overlay(&mut self, action: Action) -> Result<(), Refusal> {
        let is_over_map =
            |at| self.map_area().contains(at) && self.overlay.as_ref().is_some_and(Overlay::holds_the_plan);
        let action = match action {
            Action::Wheel(at, _) if is_over_map(at) => {
                self.use_mouse(action);
                return Ok(());
            }
            Action::Wheel(_, by) => Action::Step(-by),
            other => other,
        };
        let (route, page) = (self.chosen_route_index(), usize::from(self.screen.height.saturating_sub(2)));
        let Some(overlay) = &mut self.overlay else { return Ok(()) };
        match (overlay, action) {
            (Overlay::Form(_), _) => self.fill_in(action),
            (Overlay::Places(_), _) => self.settle(action)?,
            (Overlay::Columns(columns), _) => self.requests.extend(confirm_columns(columns, action)?),
            (Overlay::OfferPlans { plans, chosen, .. }, Action::Step(by)) => {
                *chosen = stepped(*chosen, by, plans.len() + 1)
            }
            (Overlay::OfferPlans { plans, chosen, .. }, Action::Type('y' | 'n') | Action::Enter) => {
                let chosen = match action {
                    Action::Type('y') => 0,
                    Action::Type(_) => plans.len(),
                    _ => *chosen,
                };
                self.requests.push(Request::Begin { offered: std::mem::take(plans), chosen });
                self.overlay = None;
            }
            (Overlay::OfferPlans { .. }, Action::Type('q')) | (Overlay::ConfirmQuit, Action::Type('y')) => {
                self.requests.push(Request::Quit)
            }
            (Overlay::OfferPlans { .. }, _) => {}
            (Overlay::ConfirmQuit, Action::Type('s')) => self.save(true),
            (Overlay::Narrow(_), Action::Back) => {
                self.overlay = None;
                self.requery(|query| query.text.clear());
            }
            (_, Action::Back)
            | (Overlay::Help { .. } | Overlay::Card { .. } | Overlay::Narrow(_), Action::Enter)
            | (
                Overlay::Help { .. } | Overlay::Card { .. } | Overlay::Choose(_) | Overlay::Hand(_),
                Action::Type('?' | 'q' | 'i'),
            )
            | (Overlay::ConfirmQuit, Action::Type('n')) => self.overlay = None,
            (Overlay::Help { scroll }, Action::Step(by)) => {
                *scroll = stepped(*scroll, by, help().len().saturating_sub(page) + 1)
            }
            (Overlay::Card { scroll }, Action::Step(by)) => {
                *scroll = scroll.saturating_add_signed(by.clamp(-10, 10))
            }
            (Overlay::Choose(_) | Overlay::Hand(_), Action::Pan(_)) => self.move_map(action),
            (Overlay::Choose(_) | Overlay::Hand(_), Action::Type('+' | '=')) => {
                self.move_map(Action::Zoom(1.5))
            }
            (Overlay::Choose(_) | Overlay::Hand(_), Action::Type('-')) => {
                self.move_map(Action::Zoom(1.0 / 1.5))
            }
            (Overlay::Choose(_) | Overlay::Hand(_), _) => self.choose(action)?,
            (Overlay::Write(writing), Action::Enter) => self.requests.push(Request::Write {
                path: writing.path.text().trim().into(),
                route: route.filter(|_| writing.is_one_route),
                replaces: writing.replaces,
                then_quit: writing.then_quit,
            }),
            (Overlay::Write(writing), Action::Shift(_)) => {
                writing.is_one_route ^= !writing.is_save && route.is_some()
            }
            (Overlay::Write(writing), _) => writing.act(action),
            (Overlay::Narrow(_), Action::Step(by)) => self.step(by),
            (Overlay::Narrow(line), _) => {
                if line.act(action) {
                    let text = line.text().to_owned();
                    self.requery(|query| query.text = text);
                }
            }
            (Overlay::Find { .. }, Action::Enter | Action::Step(_)) => self.pick_hit(action),
            (Overlay::Find { text, chosen }, _) => *chosen = if text.act(action) { 0 } else { *chosen },
            (Overlay::Help { .. } | Overlay::Card { .. } | Overlay::ConfirmQuit, _) => {}
        }
        Ok(())
    }

    /// A cancelled order is only in the list of orders.
    fn pick_hit(&mut self, action: Action) {
        let (Some(Overlay::Find { text, chosen }), Some(scene)) = (&mut self.overlay, self.scene.clone())
        else {
            return;
        };
        let hits = Query::hits(text.text(), scene.orders());
        match (action, hits.get(*chosen).map(|&index| &scene.orders()[index])) {
            (Action::Step(by), _) => *chosen = stepped(*chosen, by, hits.len()),
            (_, None) => self.overlay = None,
            (_, Some(order)) => {
                self.overlay = None;
                match order
                    .customer
                    .filter(|&id| order.visit.is_some() || !scene.problem.customers[id].is_cancelled)
                {
                    Some(customer) => self.go_to(scene.problem.site_of(customer)),
                    None => {
                        (self.tab, self.wide, self.orders.query) = (Tab::Orders, None, Query::default());
                        self.list_orders(Some(&order.id));
                    }
                }
            }
        }
    }

    /// Saves to the plan's own file, or asks for a name if it has none.
    pub(super) fn save(&mut self, then_quit: bool) {
        let ask = Writing {
            path: TextLine::suggesting("plan.json"),
            is_save: true,
            then_quit,
            ..Writing::default()
        };
        self.overlay = self.history.file.is_none().then_some(Overlay::Write(ask));
        let request = |path| Request::Write { path, route: None, replaces: true, then_quit };
        self.requests.extend(self.history.file.clone().map(request));
    }
}

fn confirm_columns(columns: &mut Columns, action: Action) -> Result<Option<Request>, Refusal> {
    let choices: Vec<String> = columns.choices().into_iter().map(str::to_owned).collect();
    match (&mut columns.picking, action) {
        (Some(_), Action::Back) => columns.picking = None,
        (Some((_, picked)), Action::Step(by)) => *picked = stepped(*picked, by, choices.len()),
        (Some((_, picked)), Action::Enter) => {
            let meaning = choices.get(*picked).ok_or("No meaning has that name.")?;
            columns.picking = None;
            return Ok(Some(Request::Declare(redeclare(&columns.readings, columns.chosen, meaning))));
        }
        (Some((text, picked)), _) => *picked = if text.act(action) { 0 } else { *picked },
        (None, Action::Step(by)) => columns.chosen = stepped(columns.chosen, by, columns.readings.len()),
        (None, Action::Type('c') | Action::Shift(1)) => {
            let present = choices.iter().position(|own| *own == columns.readings[columns.chosen].meaning);
            columns.picking = Some((TextLine::default(), present.unwrap_or(0)))
        }
        (None, Action::Enter) if columns.fault.is_some() => {
            return Err("The tables cannot be planned like this. c changes how a column is read.".to_owned());
        }
        (None, Action::Enter) => return Ok(Some(Request::ConfirmColumns)),
        (None, Action::Type('q')) => return Ok(Some(Request::Quit)),
        (None, _) => {}
    }
    Ok(None)
}
