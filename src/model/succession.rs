//! Follows customers and vehicles from one version of a table to the next, when their ids do not.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use xxhash_rust::xxh3::xxh3_64;

use super::{Amendment, Customer, Livery, Problem, Vehicle, VehicleId};

/// A customer as its table has it, whatever has been typed over that.
struct Listed {
    id: String,
    name: String,
    whereabouts: String,
    contents: String,
}

/// What shows two rows to be one customer, the surest first. An empty key shows nothing.
const KEYS: [fn(&Listed) -> String; 6] = [
    |row| [&*row.id, &row.name, &row.whereabouts, &row.contents].join("\0"),
    |row| [&*row.name, &row.whereabouts, &row.contents].join("\0"),
    |row| [&*row.id, &row.name, &row.whereabouts].join("\0"),
    |row| [&*row.name, &row.whereabouts].join("\0"),
    |row| row.name.clone(),
    |row| row.whereabouts.clone(),
];

const VEHICLE_KEYS: [fn(&Vehicle) -> String; 3] = [
    |vehicle| format!("{:?}", (vehicle.anonymous(), &vehicle.extra)),
    |vehicle| vehicle.notes().collect(),
    |vehicle| vehicle.id.clone(),
];

/// The eye tells this many apart.
const LIVERIES: u32 = 10;

const FORMER: &str = "former row ";

/// `gaps` are those of rows that have been left out.
fn are_row_numbers<'a>(ids: impl Iterator<Item = &'a String>, gaps: &HashSet<&str>) -> bool {
    let numbers = (1usize..).map(|row| row.to_string()).filter(|number| !gaps.contains(&**number));
    ids.filter(|id| !id.starts_with(FORMER)).zip(numbers).all(|(id, number)| *id == number)
}

/// `van` is `van-1` once there are several, and the other way round.
fn recounted(id: &str) -> impl Iterator<Item = String> {
    [Some(format!("{id}-1")), id.strip_suffix("-1").map(str::to_owned)].into_iter().flatten()
}

/// For each earlier row, the later one that it has become.
fn successors<Row>(earlier: &[Row], later: &[Row], keys: &[fn(&Row) -> String]) -> Vec<Option<usize>> {
    let (mut successors, mut is_taken) = (vec![None; earlier.len()], vec![false; later.len()]);
    for key in keys {
        let mut free: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, row) in later.iter().enumerate().rev().filter(|&(index, _)| !is_taken[index]) {
            free.entry(key(row)).or_default().push(index);
        }
        free.remove("");
        for (row, successor) in earlier.iter().zip(&mut successors).filter(|(_, found)| found.is_none()) {
            *successor = free.get_mut(&key(row)).and_then(Vec::pop).inspect(|&index| is_taken[index] = true);
        }
    }
    successors
}

/// For each earlier row, its id among the later ones. One that has gone gets an id that no other has.
fn later_ids<Row>(rows: [&[Row]; 2], keys: &[fn(&Row) -> String], id: fn(&Row) -> &String) -> Vec<String> {
    let former = |own: &String| {
        let again = std::iter::successors(Some(format!("{FORMER}{own}")), |name| Some(format!("{name}+")));
        let mut free = again.filter(|name| rows[0].iter().all(|row| id(row) != name));
        if own.starts_with(FORMER) { own.clone() } else { free.next().unwrap_or_default() }
    };
    let found = rows[0].iter().zip(successors(rows[0], rows[1], keys));
    found.map(|(row, at)| at.map_or_else(|| former(id(row)), |at| id(&rows[1][at]).clone())).collect()
}

fn rename<'a>(ids: impl Iterator<Item = &'a mut String>, later: &HashMap<String, String>) {
    ids.for_each(|id| *id = later.get(id).unwrap_or(id).clone());
}

impl Problem {
    pub fn is_numbered_by_row(&self) -> bool {
        let amended = &self.amendments.orders;
        let added: HashSet<&str> = amended.iter().filter(|own| own.is_added).map(|own| &*own.id).collect();
        let rows = self.customers.iter().filter(|row| !row.is_cancelled && !added.contains(&*row.id));
        let mut gaps: HashSet<&str> = amended.iter().map(|own| &*own.id).collect();
        if !gaps.is_empty() {
            rows.clone().for_each(|row| _ = gaps.remove(&*row.id));
        }
        are_row_numbers(rows.map(|row| &row.id), &gaps)
    }

    /// Its customers, and then the orders that have been cancelled.
    fn listed(&self) -> Vec<Listed> {
        let mut amended: HashMap<&str, &Amendment> =
            self.amendments.orders.iter().map(|own| (&*own.id, own)).collect();
        let as_listed = |own: &Amendment| Listed {
            id: own.id.clone(),
            name: if own.is_added { own.id.clone() } else { own.name.clone() },
            whereabouts: own.whereabouts.clone(),
            contents: own.contents.clone(),
        };
        let row = |row: &Customer| match amended.remove(&*row.id) {
            Some(own) => as_listed(own),
            None => Listed {
                id: row.id.clone(),
                name: row.name.clone(),
                whereabouts: row.whereabouts(),
                contents: row.contents(),
            },
        };
        let mut all = self.customers.iter().map(row).collect_vec();
        all.extend(self.amendments.orders.iter().filter(|own| amended.contains_key(&*own.id)).map(as_listed));
        all
    }

    /// This problem, with each customer and vehicle under the id that it has in a later one.
    pub fn with_ids_of(&self, later: &Self) -> Cow<'_, Self> {
        let mut renamed = Cow::Borrowed(self);
        if let Some(ids) = self.later_customer_ids(later) {
            let Self { customers, amendments, .. } = renamed.to_mut();
            let amended = amendments.orders.iter_mut().map(|own| &mut own.id);
            rename(customers.iter_mut().map(|row| &mut row.id).chain(amended), &ids);
        }
        let ids = self.vehicles.iter().map(|vehicle| vehicle.id.clone()).zip(self.later_vehicle_ids(later));
        let ids: HashMap<String, String> = ids.filter(|(before, after)| before != after).collect();
        if !ids.is_empty() {
            let Self { vehicles, amendments, .. } = renamed.to_mut();
            let amended = amendments.vehicles.iter_mut().map(|own| &mut own.id);
            rename(vehicles.iter_mut().map(|row| &mut row.id).chain(amended), &ids);
        }
        renamed
    }

    /// Row numbers change when a table is sorted or gains a row, so those are followed by name and place. An order that was
    /// added by hand has an id of its own.
    fn later_customer_ids(&self, later: &Self) -> Option<HashMap<String, String>> {
        let is_added = |id: &str| self.amendments.of_order(id).is_some_and(|own| own.is_added);
        let has_gained_ids = || {
            let ids = later.customers_by_id();
            self.customers.iter().all(|customer| !ids.contains_key(&*customer.id) || is_added(&customer.id))
        };
        (self.is_numbered_by_row() && (later.is_numbered_by_row() || has_gained_ids())).then(|| {
            let earlier = self.listed();
            let ids = later_ids([&earlier, &later.listed()], &KEYS, |row| &row.id);
            earlier.into_iter().map(|row| row.id).zip(ids).filter(|(id, _)| !is_added(id)).collect()
        })
    }

    /// The vehicle that an id on an earlier sheet stands for.
    pub fn vehicle_once_called(&self, id: &str) -> Option<VehicleId> {
        let mut names = std::iter::once(id.to_owned()).chain(recounted(id));
        names.find_map(|name| self.vehicles.position(|vehicle| vehicle.id == name))
    }

    /// No change of name is guessed at, but for that which a `count` brings.
    fn later_vehicle_ids(&self, later: &Self) -> Vec<String> {
        let is_numbered =
            |problem: &Self| are_row_numbers(problem.vehicles.iter().map(|row| &row.id), &HashSet::new());
        if is_numbered(self) && is_numbered(later) && later.vehicles.len() != self.vehicles.len() {
            return later_ids([&self.vehicles.raw, &later.vehicles.raw], &VEHICLE_KEYS, |row| &row.id);
        }
        let (before, after) = (self.vehicles_by_id(), later.vehicles_by_id());
        let is_new = |id: &String| after.contains_key(&**id) && !before.contains_key(&**id);
        let later_id = |Vehicle { id, .. }: &Vehicle| {
            recounted(id).find(is_new).filter(|_| !after.contains_key(&**id)).unwrap_or(id.clone())
        };
        self.vehicles.iter().map(later_id).collect()
    }

    /// Each vehicle keeps the livery that it has in an earlier problem with the same ids. A new one gets the rarest.
    pub fn keep_liveries_of(&mut self, earlier: &Self) {
        let (known, mut wearers) = (earlier.vehicles_by_id(), [0; LIVERIES as usize]);
        earlier.vehicles.indices().for_each(|id| wearers[(earlier.livery(id).0 % LIVERIES) as usize] += 1);
        for (index, vehicle) in self.vehicles.iter_mut_enumerated() {
            let livery = known.get(&*vehicle.id).map(|&id| earlier.livery(id)).unwrap_or_else(|| {
                let rarest = wearers.iter().position_min().unwrap_or(0);
                wearers[rarest] += 1;
                Livery::new(rarest)
            });
            vehicle.livery = Some(livery).filter(|livery| livery.0 != index.0);
        }
    }
}

impl Customer {
    /// Its address, or else its point.
    pub fn whereabouts(&self) -> String {
        match (&self.place.address, self.place.point) {
            (Some(address), _) => address.to_string(),
            (None, Some(point)) => format!("{:?}", point.xy()),
            (None, None) => String::new(),
        }
    }

    /// A hash that tells two orders of one customer apart.
    pub fn contents(&self) -> String {
        let contents = format!("{:?}", (&self.demand, &self.pickup, &self.windows, &self.extra));
        format!("{:08x}", xxh3_64(contents.as_bytes()) as u32)
    }

    /// What tells it on an earlier sheet, when its row has had another number since: its name, and its place.
    pub fn fingerprint(&self) -> [String; 2] {
        [&self.name, &self.whereabouts()].map(|text| format!("{:08x}", xxh3_64(text.as_bytes()) as u32))
    }
}
