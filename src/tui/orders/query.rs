//! Searching, filtering and sorting the orders.

use itertools::Itertools;

use super::{Column, Order, State};
use crate::model::Duration;
use crate::tui::text::folded;

impl Column {
    /// An empty cell comes last.
    fn rank(self, order: &Order) -> (i64, i64, String) {
        let text = |text: &str| (text.is_empty().into(), 0, folded(text));
        let time = |time: Option<Duration>| time.unwrap_or(Duration::NEVER).0;
        match self {
            Self::Id => Default::default(),
            Self::Name => text(&order.name),
            Self::Vehicle => {
                (order.visit.map_or(i64::MAX, |(route, _)| route as i64), time(order.time), String::new())
            }
            Self::Time => (time(order.time), 0, String::new()),
            Self::State => (order.state as i64, time(order.time), String::new()),
            Self::Windows => (time(order.opens), 0, order.windows.clone()),
            Self::Goods => (order.amount, 0, String::new()),
            Self::Phone => text(&order.phone),
            Self::Address => text(&order.address),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filter {
    #[default]
    All,
    Trouble,
    ToDo,
    Done,
    Cancelled,
}

impl Filter {
    pub const ALL: [Self; 5] = [Self::All, Self::Trouble, Self::ToDo, Self::Done, Self::Cancelled];

    pub fn words(self) -> &'static str {
        ["all", "in trouble", "still to do", "done", "cancelled"][self as usize]
    }

    fn admits(self, order: &Order) -> bool {
        match self {
            Self::All => true,
            Self::Trouble => order.state < State::Planned || order.is_unsure,
            Self::ToDo => order.state < State::Done,
            Self::Done => order.state == State::Done,
            Self::Cancelled => order.state == State::Cancelled,
        }
    }
}

/// Which orders to show, and in what order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    /// Every word of it must be in some cell.
    pub text: String,
    pub filter: Filter,
    pub sort: Column,
    pub is_reversed: bool,
}

impl Query {
    /// None for no text.
    pub fn hits(text: &str, orders: &[Order]) -> Vec<usize> {
        if text.trim().is_empty() {
            Vec::new()
        } else {
            Self { text: text.to_owned(), ..Self::default() }.run(orders)
        }
    }

    /// Positions among the orders. One whose id is the very text comes first.
    pub fn run(&self, orders: &[Order]) -> Vec<usize> {
        let wanted = folded(self.text.trim());
        let is_hit = |order: &Order| {
            self.filter.admits(order) && wanted.split_whitespace().all(|word| order.text.contains(word))
        };
        let mut hits = orders.iter().positions(is_hit).collect_vec();
        hits.sort_by_cached_key(|&index| self.sort.rank(&orders[index]));
        if self.is_reversed {
            hits.reverse();
        }
        if !wanted.is_empty() && self.sort == Column::Id {
            let remoteness =
                |order: &Order| (folded(&order.id) != wanted, !folded(&order.name).contains(&wanted));
            hits.sort_by_cached_key(|&index| remoteness(&orders[index]));
        }
        hits
    }
}
