//! Tables as web shops and other route planners write them.

use serde_json::{Value, json};

use crate::harness::*;

fn in_helsinki(table: &str) -> Value {
    let options = format!("--map {} --depot Hakaniemenranta_3", fixture("../maps/helsinki.osm.pbf"));
    Desk::new().with("orders.csv", table).plan_of(&format!("solve orders.csv {options}"))
}

fn streets(plan: &Value) -> Vec<Value> {
    each(plan, "place").iter().map(|place| place["address"]["street"].clone()).collect()
}

#[test]
fn the_templates_of_other_planners_are_read_as_they_come() {
    for table in [
        "Order ID,Order type,Date,Priority,Location name,Address,Time window from,Time window to,Duration,Load #1,Notes\n\
         A1,D,02/03/2027,M,Cafe,Bulevardi 7,900,1130,15,4,\n",
        "Name,Address,Start,End,Duration,Load,Phone\nCafe,Bulevardi 7,9:00,11:30,15,4,555\n",
        "Address Line 1,City,Earliest Time,Latest Time,Time at stop,Recipient Name,Package Count\nBulevardi 7,Helsinki,09:00,11:30,15,Cafe,4\n",
        "Recipient_Name,Address_Line1,City/Town,Pickup,completeAfter,completeBefore,Quantity,ServiceTime\n\
         Cafe,Bulevardi 7,Helsinki,FALSE,03/02/2027 09:00,03/02/2027 11:30,4,15\n",
        "Alias,Address,Depot,Time Window Start,Time Window End,Time Window Start 2,Time Window End 2,Service Time,Pieces,Revenue\n\
         Yard,Hakaniemenranta 3,1,,,,,,,\nCafe,Bulevardi 7,,09:00,11:30,,,15,4,80\n",
    ] {
        let plan = in_helsinki(table);
        assert_eq!(
            (each(&plan, "name"), streets(&plan), hours(&plan)),
            (vec![json!("Cafe")], vec![json!("Bulevardi 7")], vec![vec![(9.0, 11.5)]]),
            "{table}"
        );
        assert_eq!(
            (each(&plan, "service"), each(&plan, "demand"), warnings(&plan)),
            (vec![json!(900)], vec![json!([4.0])], String::new()),
            "{table}"
        );
    }
}

#[test]
fn a_depot_among_the_customers_is_the_depot_and_is_not_served() {
    for table in [
        "id,Type,x,y,demand\na,shop,1,0,4\nw,depot,0,0,\n",
        "id,x,y,demand\n0,0,0,0\na,1,0,4\n",
        "id,x,y\nDepot,0,0\na,1,0\n",
    ] {
        assert_eq!(each(&Desk::grid(table, "id\nvan\n").plan(), "id"), ["a"], "{table}");
        let alone = Desk::new().with("stops.csv", table).plan_of("solve stops.csv");
        assert_eq!(
            (each(&alone, "id"), &alone["summary"]["distance"]),
            (vec![json!("a")], &json!(2000)),
            "{table}"
        );
    }
    assert_eq!(each(&Desk::grid("id,x,y,demand\n0,5,0,0\na,1,0,4\n", "id\nvan\n").plan(), "id"), ["0", "a"]);
}
