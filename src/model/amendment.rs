//! What has been typed in the dashboard over the tables. It lives in the plan, and the tables stay as they are.

use serde::{Deserialize, Serialize};

use super::{Customer, CustomerId, IndexVec, Problem, Table, is_default};

/// Something that a form can change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Field {
    Name,
    Address,
    /// Latitude and longitude, or x and y.
    Point,
    /// In the measure of this name.
    Demand(String),
    Pickup(String),
    Windows,
    Service,
    Priority,
    /// One of the planner's own columns.
    Own(String),
    Depart,
    ReturnBy,
    MaxWork,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TypedCell {
    pub field: Field,
    pub text: String,
    /// What the table had when it was last read.
    #[serde(default, skip_serializing_if = "is_default")]
    pub listed: String,
}

/// All that has been typed about one order or vehicle.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Amendment {
    pub id: String,
    /// As its table has them, so that an order is still known when its row has another number.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub whereabouts: String,
    #[serde(skip_serializing_if = "is_default")]
    pub contents: String,
    #[serde(skip_serializing_if = "is_default")]
    pub is_added: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub is_cancelled: bool,
    /// What is restored with a cancelled order: where its goods come from, and whoever it supplies.
    #[serde(skip_serializing_if = "is_default")]
    pub goes_with: Vec<String>,
    pub cells: Vec<TypedCell>,
}

impl Amendment {
    pub fn typed(&self) -> Vec<(Field, String)> {
        self.cells.iter().map(|cell| (cell.field.clone(), cell.text.clone())).collect()
    }

    pub fn text(&self, field: &Field) -> Option<&String> {
        self.cells.iter().find(|cell| cell.field == *field).map(|cell| &cell.text)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Amendments {
    pub orders: Vec<Amendment>,
    pub vehicles: Vec<Amendment>,
}

impl Amendments {
    pub fn of_order(&self, id: &str) -> Option<&Amendment> {
        self.orders.iter().find(|own| own.id == id)
    }
}

impl Problem {
    /// Whoever was to come after one of them is then free of that.
    pub fn remove_customers(&mut self, gone: &[CustomerId]) {
        let kept: Vec<CustomerId> = self.customers.indices().filter(|id| !gone.contains(id)).collect();
        let renumbered = |id: CustomerId| kept.binary_search(&id).ok().map(CustomerId::new);
        let sites = (0..self.depots.len()).chain(kept.iter().map(|&id| self.site_of(id).index()));
        let sites: Vec<usize> = sites.collect();
        for table in self.ground.tables_mut() {
            *table = Table::from_fn(sites.len(), |from, to| table.edge(sites[from], sites[to]));
        }
        let relinked = |row: &Customer| Customer {
            from: row.from.and_then(renumbered),
            visit_after: row.visit_after.iter().copied().filter_map(renumbered).collect(),
            ..row.clone()
        };
        self.customers = kept.iter().map(|&id| relinked(&self.customers[id])).collect::<IndexVec<_, _>>();
    }
}
