//! How each action changes the state.

mod day;
mod dialogs;
mod edit;
mod history;
mod looking;
mod mouse;
mod places;

pub(super) use day::Outcome;

use super::action::{Action, Tab, stepped, turned};
use super::app::{App, Request};
use super::dialog::{Overlay, TextLine, Writing};
use super::orders::{Column, Filter};
use crate::planner::News;
use crate::solve::Method;

/// Why something cannot be done, and what to do instead.
type Refusal = String;

impl App {
    pub fn act(&mut self, action: Action) {
        self.notice = None;
        let outcome = match (action, self.overlay.take()) {
            (Action::Repaint | Action::Suspend, overlay) => {
                self.overlay = overlay;
                self.requests.push(if action == Action::Repaint {
                    Request::Repaint
                } else {
                    Request::Suspend
                });
                Ok(())
            }
            (_, Some(overlay)) => {
                self.overlay = Some(overlay);
                self.act_on_overlay(action)
            }
            (_, None) if self.act_on_review(action) => Ok(()),
            (_, None) => self.act_on_panels(action),
        };
        outcome.unwrap_or_else(|refusal| self.complain(refusal));
    }

    /// Returns whether that is all that the action does.
    fn act_on_review(&mut self, action: Action) -> bool {
        let Some(mut review) = self.review.take() else { return false };
        let by = match action {
            Action::Step(by) => by,
            Action::Wheel(_, by) => -by,
            _ => return matches!(action, Action::Enter | Action::Back),
        };
        review.scroll = stepped(review.scroll, by, review.lines.len());
        self.review = Some(review);
        true
    }

    fn act_on_panels(&mut self, action: Action) -> Result<(), Refusal> {
        match action {
            Action::Step(by) => self.step(by),
            Action::Enter => self.enter()?,
            Action::Back => self.back(),
            Action::Show(tab) => self.show_tab(tab),
            Action::TurnTab(by) => self.show_tab(Tab::ALL[turned(self.tab as usize, by, Tab::ALL.len())]),
            Action::TurnDay(by) => self.turn_day(by),
            Action::Zoom(_) | Action::Pan(_) | Action::FitRoute | Action::FitAll => self.move_map(action),
            Action::Enlarge => (self.map.is_enlarged, self.wide) = (!self.map.is_enlarged, None),
            Action::Widen => self.widen(),
            Action::Solo => (self.map.is_solo, self.map.view) = (!self.map.is_solo, None),
            Action::Find if self.tab == Tab::Orders => {
                self.overlay = Some(Overlay::Narrow(TextLine::suggesting(&self.orders.query.text)))
            }
            Action::Find => self.overlay = Some(Overlay::Find { text: TextLine::default(), chosen: 0 }),
            Action::Shift(by) => self.requery(|query| {
                query.sort = Column::ALL[turned(query.sort as usize, by, Column::ALL.len())]
            }),
            Action::Filter => self.requery(|query| {
                query.filter = Filter::ALL[turned(query.filter as usize, 1, Filter::ALL.len())]
            }),
            Action::Reverse => self.requery(|query| query.is_reversed ^= true),
            Action::Card => self.overlay = Some(Overlay::Card { scroll: 0 }),

            Action::Mark => self.mark(),
            Action::Move | Action::ChangeVehicle | Action::TakeOut | Action::Lock => self.edit(action)?,
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::Replan => self.requests.push(Request::Replan),
            Action::Bound => self.requests.push(Request::Bound),
            Action::Reload => self.requests.push(Request::Heed(News::Tables)),
            Action::RunAll => self.requests.push(Request::Run(Method::all().to_vec())),
            Action::Adopt => self.adopt()?,
            Action::Stop => self.requests.push(Request::Stop),

            Action::Add | Action::Change | Action::Report | Action::Now => self.open_form(action)?,
            Action::CallOff => self.call_off()?,
            Action::Places => self.open_places(),
            Action::Editor => {
                let is_idle = self.chosen_vehicle().is_some() && self.chosen_route().is_none();
                self.requests.push(Request::Editor { table: if is_idle { "vehicles" } else { "customers" } })
            }

            Action::Save => self.save(false),
            Action::Export => {
                let path = TextLine::suggesting(self.history.export.as_deref().unwrap_or("plan.geojson"));
                self.overlay = Some(Overlay::Write(Writing { path, ..Writing::default() }))
            }
            Action::Help => self.overlay = Some(Overlay::Help { scroll: 0 }),
            Action::Interrupt if self.work.is_some() && self.scene.is_some() => {
                self.requests.push(Request::Stop)
            }
            Action::Interrupt | Action::Quit if self.has_unsaved_work() => {
                self.overlay = Some(Overlay::ConfirmQuit)
            }
            Action::Interrupt | Action::Quit => self.requests.push(Request::Quit),
            Action::Misplaced(..) if self.work.is_some() => return Err(edit::BUSY.to_owned()),
            Action::Misplaced(keys, help) => {
                return Err(format!("Not here. {keys}: {help}. ? lists every key."));
            }
            Action::Press(_) | Action::Drag(_) | Action::Wheel(..) => self.use_mouse(action),
            Action::Repaint | Action::Suspend | Action::Type(_) | Action::Edit(_) => {}
        }
        Ok(())
    }
}
