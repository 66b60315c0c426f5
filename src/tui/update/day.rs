//! The day's news: telling it, and seeing what came of it.

use super::Refusal;
use crate::formats::counted;
use crate::model::{Revision, Route, Status};
use crate::planner::News;
use crate::tui::action::Action;
use crate::tui::app::{App, Request};
use crate::tui::clock::{NOT_TODAY, wall_time};
use crate::tui::dialog::{Form, Overlay};
use crate::tui::orders::State;
use crate::tui::review::Review;
use crate::tui::scene::Scene;

/// A plan that has taken some news in.
pub(crate) struct Outcome {
    pub scene: Scene,
    pub step: Revision,
    pub remarks: Vec<String>,
}

impl App {
    pub(super) fn open_form(&mut self, action: Action) -> Result<(), Refusal> {
        let (scene, _) = self.planner()?;
        let problem = &*scene.problem;
        let order = self.chosen_customer().map(|id| &problem.customers[id]);
        let form = match (action, order, self.chosen_vehicle().map(|id| &problem.vehicles[id])) {
            (Action::Add, ..) => {
                problem.check_open_to_orders().map_err(|fault| fault.to_string())?;
                Form::for_new_order(problem)
            }
            (Action::Change, Some(order), _) => Form::for_order(problem, order),
            (Action::Change, _, Some(vehicle)) => Form::for_hours(problem, vehicle),
            (Action::Report, ..) if problem.now.is_none() => {
                return Err("Say first what time it is, with n.".to_owned());
            }
            (Action::Report, Some(order), _) => {
                let made = self
                    .chosen_route()
                    .map(|route| &route.stops[self.cursor.stop])
                    .filter(|stop| stop.is_past());
                let left = made.map(|stop| stop.departure).into_iter().chain(problem.now).min();
                Form::for_outcome(order, &problem.moment(left.unwrap_or_default()))
            }
            (Action::Report, _, Some(vehicle)) => Form::for_delay(vehicle),
            _ => {
                let dawn = scene.plan.routes.iter().map(Route::leaves).min().unwrap_or_default();
                let time = problem.now.map(|now| problem.moment(now)).or_else(|| wall_time(problem));
                Form::for_now(&time.unwrap_or_else(|| problem.moment(dawn)), self.follows_clock)
            }
        };
        self.overlay = Some(Overlay::Form(form));
        Ok(())
    }

    pub(super) fn fill_in(&mut self, action: Action) {
        let (Some(Overlay::Form(form)), Some(scene)) = (&mut self.overlay, &self.scene) else { return };
        match action {
            Action::Back if form.is_touched() && !form.is_closing && form.sent.is_none() => {
                form.is_closing = true
            }
            Action::Back => self.overlay = None,
            _ if form.sent.is_some() => {}
            Action::Enter => {
                let follows = form.follows_clock();
                let news = match (follows, wall_time(&scene.problem)) {
                    (Some(true), None) => return form.refuse(NOT_TODAY.to_owned()),
                    (Some(true), time) => time.map(News::Now),
                    _ => form.news(),
                };
                self.follows_clock = follows.unwrap_or(self.follows_clock);
                form.sent.clone_from(&news);
                self.overlay.take_if(|_| news.is_none());
                self.requests.extend(news.map(Request::Heed));
            }
            _ => form.act(action),
        }
    }

    pub(super) fn call_off(&mut self) -> Result<(), Refusal> {
        let (scene, _) = self.planner()?;
        let news = match (&self.picked()[..], self.chosen_vehicle().map(|id| &scene.problem.vehicles[id])) {
            (_, Some(vehicle)) if self.cursor.marked.is_empty() => {
                News::Available { vehicle: vehicle.id.clone(), is_on_road: vehicle.is_off_road }
            }
            ([order], _) if order.state == State::Cancelled => News::Restored(order.id.clone()),
            (orders, _) => match orders.iter().find(|order| order.state == State::Done) {
                Some(done) => {
                    return Err(format!(
                        "{} has been served. If it has not, d says that it failed.",
                        done.name
                    ));
                }
                None => News::Cancelled(orders.iter().map(|order| order.id.clone()).collect()),
            },
        };
        self.cursor.marked.clear();
        self.requests.push(Request::Heed(news));
        Ok(())
    }

    /// A form that has sent the news is closed, or else gets the complaint.
    pub fn heeded(&mut self, news: &News, outcome: Result<Outcome, String>) {
        let form = match &mut self.overlay {
            Some(Overlay::Form(form)) => Some(form).filter(|form| form.sent.as_ref() == Some(news)),
            _ => None,
        };
        self.follows_clock &= outcome.is_ok() || !matches!(news, News::Now(_));
        let Outcome { scene, step, remarks } = match (outcome, form) {
            (Err(complaint), Some(form)) => return form.refuse(complaint),
            (Err(complaint), None) => return self.complain(complaint),
            (Ok(outcome), form) => {
                let is_its = form.is_some();
                self.overlay.take_if(|_| is_its);
                outcome
            }
        };
        let Some(before) = self.scene.clone() else { return };
        let title = title_of(news, &before, &scene);
        self.change_to(scene.clone());
        if let News::Added { id, .. } | News::Changed { id, .. } | News::Restored(id) = news {
            let customer = scene.problem.customers.position(|row| row.id == *id);
            customer.into_iter().for_each(|customer| self.go_to(scene.problem.site_of(customer)));
        }
        self.review_change(title, &before, step, remarks);
    }

    /// Or says that there is nothing to see.
    pub fn review_change(&mut self, title: String, before: &Scene, step: Revision, remarks: Vec<String>) {
        self.review =
            self.scene.as_ref().and_then(|after| Review::new(title.clone(), before, after, step, remarks));
        if self.review.is_none() {
            self.tell(format!("{title}. Nothing else changes."));
        }
    }
}

fn title_of(news: &News, before: &Scene, after: &Scene) -> String {
    let name = |id: &String| {
        let orders = after.orders().iter().chain(before.orders());
        orders.filter(|order| order.id == *id).map(|order| order.name.clone()).next().unwrap_or(id.clone())
    };
    let now = after.problem.now.map(|now| after.problem.moment(now)).unwrap_or_default();
    let title = match news {
        News::Tables => "Read the tables again".to_owned(),
        News::Places(_) => "Settled the addresses".to_owned(),
        News::Added { id, .. } => format!("Added {}", name(id)),
        News::Changed { id, .. } => format!("Changed {}", name(id)),
        News::Cancelled(ids) if ids.len() == 1 => format!("Cancelled {}", name(&ids[0])),
        News::Cancelled(ids) => format!("Cancelled {}", counted(ids.len(), "order")),
        News::Restored(id) => format!("Restored {}, and read the tables again", name(id)),
        News::Hours { vehicle, .. } => format!("New hours for {vehicle}"),
        News::Available { vehicle, is_on_road: true } => format!("{vehicle} is back on the road"),
        News::Available { vehicle, is_on_road: false } => format!("{vehicle} is off the road"),
        News::Now(_) => return format!("It is {now}"),
        News::Left { id, status: Status::Done, .. } => format!("{} is done", name(id)),
        News::Left { id, status: Status::Failed, .. } => format!("{} has failed", name(id)),
        News::Left { id, status: Status::Ahead, .. } => format!("{} is to be tried again", name(id)),
        News::Late { vehicle, .. } => format!("{vehicle} is late"),
    };
    if before.problem.now == after.problem.now { title } else { format!("{title}, and it is {now}") }
}
