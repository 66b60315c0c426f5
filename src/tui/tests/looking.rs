//! Finding an order, and reading about it.

use super::*;

#[test]
fn find_and_the_mouse_select_the_same_stop_everywhere() {
    let mut app = morning("/pilvenhattara⏎");
    assert_eq!(app.chosen_customer(), Some(CustomerId(0)));
    let (area, spot) = (app.map_area(), MORNING.spot(MORNING.problem.site_of(CustomerId(0))).unwrap());
    let [x, y] = app.viewport().cell(spot, area).unwrap();
    app = press(app, "⎋⇲");
    app.act(Action::Press(Position::new(area.x + x, area.y + y)));
    assert_eq!(app.chosen_customer(), Some(CustomerId(0)));
    app.act(Action::Drag(Position::new(area.x + x - 5, area.y + y)));
    assert_eq!(app.viewport().cell(spot, area), Some([x - 5, y]));
}

#[test]
fn a_search_looks_in_every_column_without_accents_and_shows_the_vehicle_and_time() {
    for text in ["backerei", "MUELLER", "02415501", "porter back", "east 08:30"] {
        shows(village(&format!("/{text}")).1, &["Found 1 order", "Bäckerei Müller east    08:30"]);
    }
    shows(village("/butcher").1, &["Nothing matches"]);
    shows(village("5/butcher").1, &["0 of 4 orders", "Nothing matches"]);
    shows(village("/muller⏎").1, &["0241 55 01", "08:00-09:00", "deliver 4", "Ring twice", "porter"]);
}

#[test]
fn orders_are_sorted_and_filtered_and_the_other_tabs_follow() {
    let listed = |keys| {
        let (_folder, app) = village(keys);
        app.orders
            .shown
            .iter()
            .map(|&index| &*app.scene.as_ref().unwrap().orders()[index].id)
            .collect::<String>()
    };
    assert_eq!(
        ["5", "5-", "5→→→", "5/north⏎", "5/north⏎⎋"].map(listed),
        ["abcd", "dcba", "acbd", "cd", "abcd"]
    );
    assert_eq!(["5↓xf", "5↓o⏎ffff", "n08:25⏎5ff", "n08:25⏎5fff"].map(listed), ["b", "b", "bd", "ac"]);
    assert_eq!(village("5⇲⏎").1.chosen_customer(), Some(CustomerId(3)));
}

#[test]
fn a_key_that_does_not_apply_says_so() {
    shows(village("m").1, &["Not here. m: Move stops"]);
}
