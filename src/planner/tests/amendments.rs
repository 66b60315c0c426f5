//! What is typed in the dashboard outlives every reading of the tables.

use tempfile::TempDir;

use super::*;
use crate::formats::{order_cell, order_fields, set_order_cell};
use crate::model::{CustomerId, Field, Origin, VehicleId};

pub(crate) struct Folder(TempDir);

impl Folder {
    pub fn new(customers: &str, vehicles: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("depots.csv", "id,x,y\nhome,0,0\n");
        folder.write("milkrun.toml", "metric = 'rectangular'\nspeed = 60\n");
        folder.write("vehicles.csv", vehicles);
        folder.write("customers.csv", customers);
        folder
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn load(&self, earlier: Option<&Problem>) -> Loaded {
        let earlier = earlier.map(|problem| (problem.clone(), Plan::default()));
        Source::Path(self.0.path().into()).load_onto(earlier, &Options::default()).unwrap()
    }
}

pub(crate) fn typed(cells: &[(Field, &str)]) -> Typed {
    cells.iter().map(|(field, text)| (field.clone(), text.to_string())).collect()
}

fn demand() -> Field {
    Field::Demand(String::new())
}

fn rows(problem: &Problem) -> Vec<String> {
    problem.customers.iter().map(|row| format!("{} {} {}", row.id, row.name, row.demand[0])).collect()
}

#[test]
fn edits_follow_their_rows_when_a_table_without_ids_is_sorted_and_grows() {
    let folder = Folder::new("name,x,y,demand\nAbbey,1,0,1\nBakery,2,0,2\nChapel,3,0,3\n", "id\nvan\n");
    let mut problem = folder.load(None).problem;
    problem.cancel_order("1").unwrap();
    problem
        .change_order("2", &typed(&[(Field::Name, "Baker"), (Field::Point, "9, 9"), (demand(), "7")]))
        .unwrap();
    problem
        .add_order("new-1", &typed(&[(Field::Name, "Dairy"), (Field::Point, "4 0"), (demand(), "4")]))
        .unwrap();
    problem.change_vehicle("van", &typed(&[(Field::ReturnBy, "16:00")])).unwrap();
    assert_eq!(folder.load(Some(&problem)).problem, problem);

    folder.write("customers.csv", "name,x,y,demand\nElm,5,0,5\nChapel,3,0,3\nAbbey,1,0,1\nBakery,2,0,2\n");
    folder.write("vehicles.csv", "id,count\nvan,2\n");
    let Loaded { problem, previous, warnings, account, .. } = folder.load(Some(&problem));
    assert_eq!(rows(&problem), ["1 Elm 5", "2 Chapel 3", "4 Baker 7", "new-1 Dairy 4"]);
    assert_eq!(rows(&previous.unwrap().0), ["4 Baker 7", "2 Chapel 3", "new-1 Dairy 4"]);
    assert_eq!(
        problem.vehicles.iter().map(|own| own.return_by).collect::<Vec<_>>(),
        [Some(Duration::HOUR * 16), None]
    );
    assert_eq!(warnings, [""; 0]);
    assert!(
        account
            .last()
            .unwrap()
            .ends_with("1 added order, 1 cancelled order, 1 changed order, 1 changed vehicle")
    );
    assert_eq!(folder.load(Some(&problem)).problem, problem);
}

#[test]
fn a_table_that_catches_up_with_an_edit_takes_over_and_one_that_differs_is_warned_of() {
    let folder = Folder::new("id,name,x,y,demand\na,Abbey,1,0,1\nb,Bakery,2,0,2\n", "id\nvan\n");
    let mut problem = folder.load(None).problem;
    ["a", "b"].iter().for_each(|id| problem.change_order(id, &typed(&[(demand(), "5")])).unwrap());
    problem.add_order("new-1", &typed(&[(Field::Name, "Dairy"), (Field::Point, "4, 0")])).unwrap();
    folder.write("customers.csv", "id,name,x,y,demand\na,Abbey,1,0,5\nb,Bakery,2,0,6\nd,Dairy,4,0,\n");
    let Loaded { problem, warnings, .. } = folder.load(Some(&problem));
    assert_eq!(rows(&problem), ["a Abbey 5", "b Bakery 5", "new-1 Dairy 0"]);
    assert!(problem.amendments.of_order("a").is_none());
    assert!(
        warnings[0].contains("now has \"6\", but \"5\"")
            && warnings[1].contains("row d is taken to be new-1")
    );
    assert_eq!(folder.load(Some(&problem)).warnings, [""; 0]);
}

#[test]
fn a_cancelled_shipment_leaves_the_other_links_and_legs_as_they_were() {
    for seed in 0..many(60) {
        let mut problem = draw(seed, 8, Features::All).problem;
        let (before, id) = (prepared(problem.clone()), problem.customers[seed as usize % 8].id.clone());
        let (old, mut gone) = (before.problem(), vec![CustomerId(seed as u32 % 8)]);
        let follows = |row: CustomerId, gone: &[CustomerId]| {
            let supplied: Vec<_> =
                old.customers.indices().filter(|&other| old.customers[other].from == Some(row)).collect();
            let is_idle = !supplied.is_empty() && supplied.iter().all(|other| gone.contains(other));
            old.customers[row].from.is_some_and(|source| gone.contains(&source))
                || (is_idle && !old.customers[row].has_goods())
        };
        while let Some(row) = old.customers.indices().find(|&row| !gone.contains(&row) && follows(row, &gone))
        {
            gone.push(row);
        }
        problem.cancel_order(&id).unwrap();
        problem.validate().unwrap();
        let left = old.customers.iter_enumerated().filter(|(row, _)| !gone.contains(row));
        itertools::assert_equal(problem.customers.iter().map(|row| &row.id), left.map(|(_, row)| &row.id));
        let (after, known) = (prepared(problem.clone()), old.customers_by_id());
        let old_site = |site| problem.customer_at(site).map_or(site, |row| old.site_of(known[&*row.id]));
        for row in &problem.customers {
            let was = &old.customers[known[&*row.id]];
            assert_eq!(
                row.from.map(|id| &problem.customers[id].id),
                was.from.map(|id| &old.customers[id].id)
            );
        }
        for (from, to) in itertools::iproduct!(problem.sites(), problem.sites()) {
            let legs = [(&after, from, to), (&before, old_site(from), old_site(to))]
                .map(|(planner, from, to)| planner.evaluator.instance.travel.of(VehicleId(0)).leg(from, to));
            assert_eq!(legs[0], legs[1], "seed {seed}");
        }
    }
}

#[test]
fn every_field_reads_back_what_it_shows_and_refuses_nonsense_by_name() {
    let mut problem = Source::Demo.load(&Options::default()).unwrap().problem;
    assert_eq!(problem.origin, Some(Origin::default()));
    for (order, field) in itertools::iproduct!(&problem.customers, order_fields(&problem)) {
        let mut again = order.clone();
        set_order_cell(&problem, &mut again, &field, &order_cell(&problem, order, &field)).unwrap();
        assert_eq!(&again, order);
    }
    for (field, text, said) in [
        (Field::Windows, "soon", "Windows: \"soon\" cannot be used"),
        (demand(), "-1", "Deliver: \"-1\""),
        (Field::Priority, "101", "from 0 to 100"),
        (Field::Address, "", "does not say where"),
    ] {
        assert!(
            problem.change_order("c01", &typed(&[(field, text)])).unwrap_err().to_string().contains(said)
        );
    }
    assert!(problem.add_order("c01", &typed(&[])).unwrap_err().to_string().contains("taken"));
}

#[test]
fn a_typed_value_replaces_the_guessed_cell_that_a_driver_would_be_shown() {
    let mut problem =
        Folder::new("id,x,y,Kisten,Telefon\na,1,0,3,555 0100\nb,2,0,4,555 0101\n", "id,capacity\nvan,20\n")
            .load(None)
            .problem;
    assert_eq!(order_fields(&problem).iter().filter(|field| matches!(field, Field::Own(_))).count(), 2);
    problem.change_order("a", &typed(&[(demand(), "5")])).unwrap();
    let notes: Vec<Vec<String>> = problem.customers.iter().map(|row| row.notes().collect()).collect();
    assert_eq!(notes, [&["Telefon: 555 0100"][..], &["Kisten: 4", "Telefon: 555 0101"]]);
}
