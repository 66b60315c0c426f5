//! Every order with its vehicle, time and state.

mod query;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

pub(super) use self::query::{Filter, Query};
use super::text::folded;
use super::theme::Tone;
use crate::formats::{is_phone_column, order_cell, route_title};
use crate::model::{Amendment, Customer, CustomerId, Duration, Field, Plan, Problem, Rule, Status, Unserved};

/// The most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Broken,
    Missed,
    Unserved,
    Failed,
    TakenOut,
    Late,
    Planned,
    Done,
    Skipped,
    Cancelled,
}

impl State {
    pub fn words(self) -> &'static str {
        match self {
            Self::Broken => "breaks a rule",
            Self::Missed => "too late",
            Self::Unserved => "unserved",
            Self::Failed => "failed",
            Self::TakenOut => "taken out",
            Self::Late => "late",
            Self::Planned => "planned",
            Self::Done => "done",
            Self::Skipped => "skipped",
            Self::Cancelled => "cancelled",
        }
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::Broken | Self::Missed | Self::Unserved | Self::Failed | Self::TakenOut => Tone::Bad,
            Self::Late => Tone::Doubtful,
            Self::Planned => Tone::Plain,
            Self::Done => Tone::Good,
            Self::Skipped | Self::Cancelled => Tone::Quiet,
        }
    }
}

pub(crate) struct Order {
    /// `None` once it is cancelled.
    pub customer: Option<CustomerId>,
    /// The route and the stop of its next visit, or else of its last.
    pub visit: Option<(usize, usize)>,
    pub id: String,
    pub name: String,
    pub address: String,
    pub phone: String,
    pub windows: String,
    pub goods: String,
    /// With `+2` for two more visits.
    pub vehicle: String,
    pub time: Option<Duration>,
    pub state: State,
    pub is_unsure: bool,
    amount: i64,
    opens: Option<Duration>,
    /// All its cells, folded.
    text: String,
}

/// The customers' come first, each at its own position.
pub(super) fn orders(problem: &Problem, plan: &Plan) -> Vec<Order> {
    let stops = plan.routes.iter().enumerate().flat_map(|(route, own)| {
        let visits = own.stops.iter().enumerate().filter(|(_, stop)| stop.customer(problem).is_some());
        visits.map(move |(at, stop)| (stop.site, (route, at)))
    });
    let visits = stops.into_group_map();
    let unserved: HashMap<CustomerId, &Unserved> =
        plan.unserved.iter().map(|own| (own.customer, own)).collect();
    let broken: HashMap<&String, Rule> =
        plan.violations.iter().filter_map(|own| Some((own.id.as_ref()?, own.rule))).collect();
    let order = |(id, row): (CustomerId, &Customer)| {
        let own = visits.get(&problem.site_of(id)).map_or(&[][..], Vec::as_slice);
        let stop_of = |&(route, at): &(usize, usize)| &plan.routes[route].stops[at];
        let next =
            own.iter().filter(|visit| !stop_of(visit).is_past()).min_by_key(|visit| stop_of(visit).start);
        let visit = next.or(own.last());
        let state = match (unserved.get(&id).map(|own| own.reason), visit.map(stop_of), broken.get(&row.id)) {
            (Some(Rule::Failed), ..) => State::Failed,
            (Some(Rule::TakenOut), ..) => State::TakenOut,
            (Some(Rule::Skipped), ..) => State::Skipped,
            (_, stop, _) if row.is_cancelled && stop.is_none_or(|stop| stop.status == Status::Failed) => {
                State::Cancelled
            }
            (Some(_), ..) | (_, None, _) => State::Unserved,
            (_, Some(stop), _) if stop.status != Status::Ahead => State::Done,
            (.., Some(Rule::Window)) => State::Missed,
            (.., Some(_)) => State::Broken,
            (_, Some(stop), _) if stop.late(problem) > Duration::ZERO => State::Late,
            _ => State::Planned,
        };
        let more = if own.len() > 1 { format!(" +{}", own.len() - 1) } else { String::new() };
        let collected =
            Some(problem.amounts(&row.pickup)).filter(|own| !own.is_empty()).map(|own| format!("↑{own}"));
        let phone = row.extra.iter().find(|(title, _)| is_phone_column(title));
        let order = Order {
            customer: Some(id),
            visit: visit.copied(),
            id: row.id.clone(),
            name: row.label().to_owned(),
            address: order_cell(problem, row, &Field::Address),
            phone: phone.map(|(_, cell)| cell.clone()).unwrap_or_default(),
            windows: order_cell(problem, row, &Field::Windows),
            goods: [problem.amounts(&row.demand)].into_iter().chain(collected).join(" ").trim().to_owned(),
            vehicle: visit
                .map(|&(route, _)| route_title(problem, &plan.routes[route]) + &more)
                .unwrap_or_default(),
            time: visit.map(|visit| stop_of(visit).start),
            state,
            is_unsure: !row.is_cancelled && problem.doubt_about(&row.place).is_some(),
            amount: row.demand.first().map_or(0, |load| load.0),
            opens: row.windows.first().map(|window| window.open),
            text: String::new(),
        };
        order.searchable(problem, row.extra.iter().map(|(_, cell)| cell).chain(&row.requires))
    };
    let listed: HashSet<&String> = problem.customers.iter().map(|row| &row.id).collect();
    let gone = problem.amendments.orders.iter().filter(|own| !listed.contains(&own.id));
    problem.customers.iter_enumerated().map(order).chain(gone.map(|own| cancelled(problem, own))).collect()
}

fn cancelled(problem: &Problem, own: &Amendment) -> Order {
    let name = own.text(&Field::Name).unwrap_or(&own.name);
    let address = own.text(&Field::Address).or(Some(&own.whereabouts).filter(|text| !text.starts_with('[')));
    let order = Order {
        customer: None,
        visit: None,
        id: own.id.clone(),
        name: if name.is_empty() { &own.id } else { name }.clone(),
        address: address.cloned().unwrap_or_default(),
        phone: String::new(),
        windows: String::new(),
        goods: String::new(),
        vehicle: String::new(),
        time: None,
        state: State::Cancelled,
        is_unsure: false,
        amount: 0,
        opens: None,
        text: String::new(),
    };
    order.searchable(problem, own.cells.iter().map(|cell| &cell.text))
}

impl Order {
    /// `Müller` is also found as `mueller`, and a phone number however it is spaced.
    fn searchable<'a>(self, problem: &Problem, cells: impl Iterator<Item = &'a String>) -> Self {
        let typed = Column::ALL
            .iter()
            .map(|column| column.cell(problem, &self))
            .chain(cells.cloned())
            .chain(self.is_unsure.then(|| "unsure".to_owned()))
            .join(" ");
        let spelt_out = typed.to_lowercase().replace('ä', "ae").replace('ö', "oe").replace('ü', "ue");
        let digits: String = self.phone.chars().filter(char::is_ascii_digit).collect();
        Self {
            text: folded(&format!("{typed} {} {digits}", if typed.is_ascii() { "" } else { &spelt_out })),
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Column {
    /// Sorts as the table does.
    #[default]
    Id,
    Name,
    Vehicle,
    Time,
    State,
    Windows,
    Goods,
    Phone,
    Address,
}

impl Column {
    pub const ALL: [Self; 9] = [
        Self::Id,
        Self::Name,
        Self::Vehicle,
        Self::Time,
        Self::State,
        Self::Windows,
        Self::Goods,
        Self::Phone,
        Self::Address,
    ];

    pub fn cell(self, problem: &Problem, order: &Order) -> String {
        match self {
            Self::Id => order.id.clone(),
            Self::Name => order.name.clone(),
            Self::Vehicle => order.vehicle.clone(),
            Self::Time => order.time.map(|time| problem.scale.clock(time)).unwrap_or_default(),
            Self::State if order.is_unsure && order.state == State::Planned => "unsure".to_owned(),
            Self::State => order.state.words().to_owned(),
            Self::Windows => order.windows.clone(),
            Self::Goods => order.goods.clone(),
            Self::Phone => order.phone.clone(),
            Self::Address => order.address.clone(),
        }
    }
}
