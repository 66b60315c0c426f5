//! Adds, changes and cancels orders in a problem, and does it all again when the tables have been read anew.

use itertools::Itertools;

use crate::formats::{counted, order_cell, set_order_cell, set_vehicle_cell, vehicle_cell};
use crate::model::{Amendment, Customer, CustomerId, Fault, Field, Load, Problem, TypedCell, Vehicle};

/// Some fields of a form, with what was typed in them.
pub(crate) type Typed = Vec<(Field, String)>;

/// How one kind of row is shown in a form, and changed by it.
struct Cells<Row> {
    get: fn(&Problem, &Row, &Field) -> String,
    set: fn(&Problem, &mut Row, &Field, &str) -> Result<(), &'static str>,
}

const ORDER: Cells<Customer> = Cells { get: order_cell, set: set_order_cell };
const VEHICLE: Cells<Vehicle> = Cells { get: vehicle_cell, set: set_vehicle_cell };

impl<Row: Clone> Cells<Row> {
    /// A cell that has the table's own text again is no longer amended.
    fn amend(
        &self,
        problem: &Problem,
        row: &Row,
        typed: &Typed,
        amendment: &mut Amendment,
    ) -> Result<Row, Fault> {
        let mut changed = row.clone();
        for (field, text) in typed {
            let known = amendment.cells.iter().position(|cell| cell.field == *field);
            let listed = match known {
                Some(at) => amendment.cells.remove(at).listed,
                None if amendment.is_added => String::new(),
                None => (self.get)(problem, row, field),
            };
            (self.set)(problem, &mut changed, field, text).map_err(|remedy| {
                Fault::new(format!("\"{}\" cannot be used", text.trim()), remedy).at(field.title(problem))
            })?;
            // A new address takes the old one's point away.
            amendment.cells.retain(|cell| (field, &cell.field) != (&Field::Address, &Field::Point));
            let is_pinned_anew = *field == Field::Point && amendment.text(&Field::Address).is_some();
            if (self.get)(problem, &changed, field) != listed || (is_pinned_anew && !text.trim().is_empty()) {
                amendment.cells.push(TypedCell {
                    field: field.clone(),
                    text: text.trim().to_owned(),
                    listed,
                });
            }
        }
        Ok(changed)
    }

    /// Says where the table has changed a cell that was typed over.
    fn warn_of_rivals(
        &self,
        problem: &Problem,
        row: &Row,
        amendment: &Amendment,
        warnings: &mut Vec<String>,
    ) {
        for TypedCell { field, text, listed } in &amendment.cells {
            let (now, mut typed) = ((self.get)(problem, row, field), row.clone());
            let agrees = (self.set)(problem, &mut typed, field, text).is_ok()
                && (self.get)(problem, &typed, field) == now;
            // A point may have come from known-places.csv, and never have been in the table.
            if now != *listed && !agrees && !(*field == Field::Point && now.is_empty()) {
                let (id, title) = (&amendment.id, field.title(problem));
                warnings.push(format!(
                    "{id}, {title}: the table now has \"{now}\", but \"{text}\" was typed in the dashboard, and holds"
                ));
            }
        }
    }
}

fn keep(all: &mut Vec<Amendment>, amendment: Amendment) {
    all.retain(|own| own.id != amendment.id);
    if amendment.is_added || amendment.is_cancelled || !amendment.cells.is_empty() {
        all.insert(all.partition_point(|own| own.id < amendment.id), amendment);
    }
}

fn check_real(problem: &Problem) -> Result<(), Fault> {
    let fault = || Fault::new("a benchmark's problem stays as it is", "Change its file, and read it again");
    problem.scale.is_real().then_some(()).ok_or_else(fault)
}

impl Problem {
    fn order_called(&self, id: &str) -> Result<(CustomerId, Amendment), Fault> {
        check_real(self)?;
        let row = self.customers.position(|row| row.id == id && !row.is_cancelled);
        let row = row.ok_or_else(|| Fault::new(format!("there is no order \"{id}\""), "Choose another"))?;
        let (own, id) = (&self.customers[row], id.to_owned());
        let untouched = || Amendment {
            id: id.clone(),
            name: own.name.clone(),
            whereabouts: own.whereabouts(),
            contents: own.contents(),
            ..Amendment::default()
        };
        Ok((row, self.amendments.of_order(&id).cloned().unwrap_or_else(untouched)))
    }

    fn amend_order(&mut self, row: CustomerId, typed: &Typed, mut amendment: Amendment) -> Result<(), Fault> {
        let changed = ORDER.amend(self, &self.customers[row], typed, &mut amendment)?;
        let is_moved = typed.iter().any(|(field, _)| matches!(field, Field::Address | Field::Point));
        if (is_moved || amendment.is_added)
            && changed.place.point.is_none()
            && changed.place.address.is_none()
        {
            return Err(Fault::new("this does not say where the order goes", "Give it a place"));
        }
        self.customers[row] = changed;
        keep(&mut self.amendments.orders, amendment);
        Ok(())
    }

    pub fn change_order(&mut self, id: &str, typed: &Typed) -> Result<(), Fault> {
        let (row, amendment) = self.order_called(id)?;
        self.amend_order(row, typed, amendment)
    }

    /// An order as most are, with no place and no goods.
    pub fn blank_order(&self) -> Customer {
        fn commonest<T: Ord + Default>(values: impl Iterator<Item = T>) -> T {
            values.sorted().dedup_with_count().max().map(|(_, value)| value).unwrap_or_default()
        }
        let is_free = |id: &String| {
            self.customers.iter().all(|row| row.id != *id) && self.amendments.of_order(id).is_none()
        };
        let (max_late, late_cost) = commonest(self.customers.iter().map(|row| (row.max_late, row.late_cost)));
        Customer {
            id: (1..).map(|number| format!("new-{number}")).find(is_free).unwrap_or_default(),
            demand: vec![Load::ZERO; self.measures.len()],
            pickup: vec![Load::ZERO; self.measures.len()],
            service: commonest(self.customers.iter().map(|row| row.service)),
            setup: commonest(self.customers.iter().map(|row| row.setup)),
            priority: commonest(self.customers.iter().map(|row| row.priority)),
            max_late,
            late_cost,
            ..Customer::default()
        }
    }

    /// Whether its legs to a new place could be found.
    pub fn check_open_to_orders(&self) -> Result<(), Fault> {
        check_real(self)?;
        let remedy = "Add the order to the table and the matrix, and read them again";
        self.ground
            .tables()
            .is_empty()
            .then_some(())
            .ok_or_else(|| Fault::new("the matrix has no legs to a new place", remedy))
    }

    pub fn add_order(&mut self, id: &str, typed: &Typed) -> Result<(), Fault> {
        self.check_open_to_orders()?;
        if id.is_empty()
            || self.customers.iter().any(|row| row.id == id)
            || self.amendments.of_order(id).is_some()
        {
            return Err(
                Fault::new(format!("\"{id}\" is empty or taken"), "Give the order an id of its own").at("Id")
            );
        }
        let order =
            Customer { id: id.to_owned(), service: Default::default(), priority: 0, ..self.blank_order() };
        let row = self.customers.push(order);
        self.amend_order(row, typed, Amendment { id: id.to_owned(), is_added: true, ..Amendment::default() })
    }

    /// Whatever it supplies goes with it, and so does a collection that was only for these.
    pub fn cancel_order(&mut self, id: &str) -> Result<(), Fault> {
        if self.amendments.of_order(id).is_some_and(|own| own.is_cancelled) {
            return Ok(());
        }
        let row = self.order_called(id)?.0;
        let mut gone = self.with_supplied(row).collect_vec();
        for source in self.sources_of(row) {
            let is_needless = !self.customers[source].has_goods()
                && self.with_supplied(source).skip(1).all(|other| gone.contains(&other));
            gone.extend(is_needless.then_some(source));
        }
        let amendment_of = |&member: &CustomerId| {
            let (_, amendment) = self.order_called(&self.customers[member].id)?;
            let cancelled = self.amendments.orders.iter().filter(|own| own.goes_with.contains(&amendment.id));
            let linked = self.sources_of(member).chain(self.with_supplied(member).skip(1));
            let present = linked.map(|other| &self.customers[other].id);
            let goes_with = present.chain(cancelled.map(|own| &own.id)).sorted().cloned().collect();
            Ok(Amendment { is_cancelled: true, goes_with, ..amendment })
        };
        let amendments: Vec<_> = gone.iter().map(amendment_of).collect::<Result<_, Fault>>()?;
        amendments.into_iter().for_each(|amendment| keep(&mut self.amendments.orders, amendment));
        self.remove_customers(&gone);
        Ok(())
    }

    /// It comes back when the tables are next read.
    pub(super) fn restore_order(&mut self, id: &String) {
        let company = self.amendments.of_order(id).map(|own| own.goes_with.clone()).unwrap_or_default();
        let group =
            self.amendments.orders.iter_mut().filter(|own| own.id == *id || company.contains(&own.id));
        group.for_each(|own| own.is_cancelled = false);
    }

    pub fn change_vehicle(&mut self, id: &str, typed: &Typed) -> Result<(), Fault> {
        check_real(self)?;
        let vehicle = self.vehicles.position(|vehicle| vehicle.id == id);
        let vehicle =
            vehicle.ok_or_else(|| Fault::new(format!("there is no vehicle \"{id}\""), "Choose another"))?;
        let known = self.amendments.vehicles.iter().find(|own| own.id == id).cloned();
        let mut amendment = known.unwrap_or(Amendment { id: id.to_owned(), ..Amendment::default() });
        self.vehicles[vehicle] = VEHICLE.amend(self, &self.vehicles[vehicle], typed, &mut amendment)?;
        keep(&mut self.amendments.vehicles, amendment);
        Ok(())
    }

    /// For a problem that has just been read: what was typed over an earlier state of its tables. Says what that is, if
    /// there is any.
    pub(super) fn amend_like(
        &mut self,
        earlier: &Self,
        warnings: &mut Vec<String>,
    ) -> Result<Option<String>, Fault> {
        if earlier.amendments == Default::default() {
            return Ok(None);
        }
        let earlier = &*earlier.with_ids_of(self);
        let mut gone = Vec::new();
        for amendment in &earlier.amendments.orders {
            self.amend_order_again(earlier, amendment, &mut gone, warnings).map_err(|fault| {
                let remedy = "Change the table back, or plan afresh";
                Fault::new(
                    format!(
                        "what the dashboard has for order {} no longer fits: {}",
                        amendment.id,
                        fault.to_string().trim_end_matches('.')
                    ),
                    remedy,
                )
            })?;
        }
        gone.iter().try_for_each(|id| self.cancel_order(id))?;
        for amendment in &earlier.amendments.vehicles {
            if let Some(vehicle) = self.vehicles.iter().find(|vehicle| vehicle.id == amendment.id) {
                VEHICLE.warn_of_rivals(self, vehicle, amendment, warnings);
                self.change_vehicle(&amendment.id, &amendment.typed())?;
            }
        }
        let kind = |own: &Amendment| match (own.is_cancelled, own.is_added) {
            (true, _) => "cancelled order",
            (_, true) => "added order",
            _ => "changed order",
        };
        let kinds = self.amendments.orders.iter().map(kind).sorted();
        let kinds =
            kinds.chain(self.amendments.vehicles.iter().map(|_| "changed vehicle")).dedup_with_count();
        let kept = kinds.map(|(count, kind)| counted(count, kind)).join(", ");
        Ok((!kept.is_empty()).then(|| format!("Kept from the dashboard: {kept}")))
    }

    /// Those that are to be cancelled go into `gone`, since one may take another with it.
    fn amend_order_again(
        &mut self,
        earlier: &Self,
        amendment: &Amendment,
        gone: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let (id, typed) = (&amendment.id, amendment.typed());
        match self.customers.iter().find(|row| row.id == *id) {
            Some(row) => {
                ORDER.warn_of_rivals(self, row, amendment, warnings);
                self.change_order(id, &typed)?;
            }
            None if amendment.is_added => {
                self.add_order(id, &typed)?;
                let added = &self.customers[self.customers.last_idx()];
                let is_twin = |row: &&Customer| {
                    (&row.name, row.whereabouts()) == (&added.name, added.whereabouts())
                        && self.amendments.of_order(&row.id).is_none()
                        && earlier.amendments.of_order(&row.id).is_none()
                        && earlier.customers.iter().all(|known| known.id != row.id)
                };
                if let Some(twin) = self.customers.iter().find(is_twin).filter(|_| !amendment.is_cancelled) {
                    warnings.push(format!(
                        "the new row {} is taken to be {id}, which was added in the dashboard, and counts as cancelled; restore it there if it is another order",
                        twin.id
                    ));
                    gone.push(twin.id.clone());
                }
            }
            None => return Ok(()),
        }
        gone.extend(amendment.is_cancelled.then(|| id.clone()));
        Ok(())
    }
}
