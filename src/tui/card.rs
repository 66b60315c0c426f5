//! All that there is to say about one order or one vehicle.

use itertools::Itertools;

use super::orders::{Order, State};
use super::scene::Scene;
use super::text::money;
use super::theme::Tone;
use crate::formats::{
    VEHICLE_FIELDS, counted, door, is_phone_column, order_cell, particulars, route_title, ties, vehicle_cell,
};
use crate::model::{Customer, Duration, Field, Load, Problem, Route, Status, VehicleId};

pub(super) struct Card {
    pub title: String,
    /// Each with its label.
    pub rows: Vec<(String, String, Tone)>,
}

impl Card {
    fn say(&mut self, label: &str, text: impl Into<String>, tone: Tone) {
        let text: String = text.into();
        self.rows.extend((!text.is_empty()).then(|| (label.to_owned(), text, tone)));
    }

    /// `visit` is a route and a stop.
    pub fn of_order(scene: &Scene, order: &Order, visit: Option<(usize, usize)>) -> Self {
        let (problem, plan) = (&*scene.problem, &*scene.plan);
        let id = if order.id == order.name { String::new() } else { format!(" · {}", order.id) };
        let mut card = Self { title: format!("{}{id}", order.name), rows: Vec::new() };
        let row = order.customer.map(|id| &problem.customers[id]);
        // A load's own title says what is counted. The other columns that were read say nothing new.
        let is_news = |(title, _): &&(String, String)| {
            problem.guess_for(title).is_none_or(|own| ["demand", "pickup"].contains(&own))
        };
        let (phones, notes): (Vec<_>, Vec<_>) = row
            .iter()
            .flat_map(|row| row.own_cells())
            .filter(is_news)
            .partition(|(title, _)| is_phone_column(title));
        phones.into_iter().for_each(|(title, cell)| card.say(title, cell, Tone::Heading));
        card.say("Address", &order.address, Tone::Plain);
        let Some(row) = row.filter(|_| order.state != State::Cancelled) else {
            card.say("State", "cancelled; o restores it", Tone::Quiet);
            return card;
        };
        if order.address.is_empty() {
            card.say("Place", order_cell(problem, row, &Field::Point), Tone::Plain);
        }
        let visit = visit.map(|(route, at)| (&plan.routes[route], at));
        if let Some((route, at)) = visit {
            card.say("Plan", timing(problem, route, at), order.state.tone());
        }
        let broken = plan.violations.iter().filter(|own| own.id.as_ref() == Some(&row.id));
        broken.for_each(|own| card.say("Broken", &own.message, Tone::Bad));
        let unserved = plan.unserved.iter().find(|own| Some(own.customer) == order.customer);
        if let Some(unserved) = unserved {
            card.say("Why not", &unserved.message, order.state.tone());
        }
        card.say(
            "Next",
            if order.state == State::Failed { "d and t try it again; o cancels it" } else { "" },
            Tone::Plain,
        );
        card.say("Windows", if order.windows.is_empty() { "any time" } else { &order.windows }, Tone::Plain);
        card.say("Goods", goods(problem, row), Tone::Plain);
        notes.into_iter().for_each(|(title, cell)| card.say(title, cell, Tone::Plain));
        if let Some(doubt) = problem
            .doubt_about(&row.place)
            .filter(|doubt| unserved.is_none_or(|own| !own.message.contains(doubt)))
        {
            card.say("Unsure", format!("{doubt}; p settles it"), Tone::Doubtful);
        }
        unserved
            .iter()
            .flat_map(|own| &own.fixes)
            .for_each(|fix| card.say("Would fit", &fix.words, Tone::Good));
        let more = match visit {
            Some((route, at)) => {
                [particulars(problem, plan, route, at), door(problem, &route.stops[at])].concat()
            }
            None => ties(problem, row).collect(),
        };
        let needs = (!row.requires.is_empty()).then(|| format!("needs {}", row.requires.join(", ")));
        let priority = (row.priority > 0).then(|| format!("priority {}", row.priority));
        let found = row.place.matched.map(|quality| quality.words().to_owned());
        card.say("Also", more.into_iter().chain(needs).chain(priority).chain(found).join(" · "), Tone::Quiet);
        if let Some(own) = problem.amendments.of_order(&row.id) {
            let fields = own.cells.iter().map(|cell| cell.field.title(problem)).join(", ");
            card.say("By hand", if own.is_added { "added here" } else { &fields }, Tone::Quiet);
        }
        card
    }

    pub fn of_vehicle(scene: &Scene, id: VehicleId, route: Option<&Route>) -> Self {
        let (problem, vehicle) = (&*scene.problem, &scene.problem.vehicles[id]);
        let title = route.map_or_else(|| vehicle.id.clone(), |route| route_title(problem, route));
        let mut card = Self { title, rows: Vec::new() };
        vehicle.extra.iter().for_each(|(title, cell)| card.say(title, cell, Tone::Heading));
        match (vehicle.is_off_road, route) {
            (true, _) => card.say("State", "off the road; o puts it back", Tone::Doubtful),
            (_, None) => card.say("State", "idle; o takes it off the road", Tone::Plain),
            _ => {}
        }
        if let Some(route) = route {
            let (scale, own) = (problem.scale, (Some(&vehicle.id), Some(route.day.number())));
            let figures = [
                scale.length(route.distance),
                scale.span(route.work()),
                format!("cost {}", money(route.cost)),
            ];
            card.say(
                "Route",
                format!("{} · {}", counted(route.visits(), "stop"), figures.join(" · ")),
                Tone::Plain,
            );
            let broken =
                scene.plan.violations.iter().filter(|broken| (broken.vehicle.as_ref(), broken.day) == own);
            broken.for_each(|own| card.say("Broken", &own.message, Tone::Bad));
            route.binding.iter().for_each(|own| card.say("Tightest", &own.message, Tone::Plain));
        }
        let hours = VEHICLE_FIELDS.iter().filter(|_| problem.scale.is_real()).filter_map(|field| {
            let cell = Some(vehicle_cell(problem, vehicle, field)).filter(|cell| !cell.is_empty())?;
            Some(format!("{} {cell}", field.title(problem).to_lowercase()))
        });
        card.say("Hours", hours.collect_vec().join(" · "), Tone::Plain);
        let capacity: Vec<Load> = vehicle.capacity.iter().map(|limit| limit.unwrap_or_default()).collect();
        card.say("Carries", problem.amounts(&capacity), Tone::Plain);
        card.say("Skills", vehicle.skills.join(", "), Tone::Plain);
        card
    }

    /// For where there is room for no more.
    pub fn in_one_line(&self) -> String {
        format!(" {} ", self.rows.iter().map(|(_, text, _)| text).join(" · "))
    }
}

fn timing(problem: &Problem, route: &Route, at: usize) -> String {
    let (stop, scale) = (&route.stops[at], problem.scale);
    let slack = stop.slack.filter(|_| !route.is_timeless(problem)).map(|slack| scale.to_spare(slack));
    let parts = [
        Some(format!("{} at {}", route_title(problem, route), scale.clock(stop.start))),
        match (stop.status, stop.is_reported) {
            (Status::Ahead, _) => slack,
            (Status::Failed, _) => Some(format!("failed at {}", scale.clock(stop.departure))),
            (Status::Done, true) => Some(format!("done at {}", scale.clock(stop.departure))),
            (Status::Done, false) => Some("done, by the clock".to_owned()),
        },
        (stop.start > stop.arrival).then(|| format!("waits {}", scale.span(stop.start - stop.arrival))),
        stop.locked.then(|| if stop.is_pinned { "put here by hand" } else { "locked" }.to_owned()),
    ];
    parts.into_iter().flatten().join(" · ")
}

fn goods(problem: &Problem, row: &Customer) -> String {
    let sides = [("deliver", &row.demand), ("collect", &row.pickup)]
        .map(|(verb, loads)| (verb, problem.amounts(loads)));
    let sides =
        sides.into_iter().filter(|(_, own)| !own.is_empty()).map(|(verb, own)| format!("{verb} {own}"));
    let service =
        (row.service > Duration::ZERO).then(|| format!("{} at the door", problem.scale.span(row.service)));
    sides.chain(service).join(" · ")
}
