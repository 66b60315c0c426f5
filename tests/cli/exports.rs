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
fn a_shop_export_has_a_stop_for_each_order_at_its_shipping_address() {
    let shopify = in_helsinki(
        "Name,Total,Lineitem quantity,Lineitem name,Billing Name,Billing Address1,Shipping Name,Shipping Street,Shipping Address1,Id\n\
         #1001,31.00,2,Rye,Office,Annankatu 12,Cafe,Bulevardi 7,Bulevardi 7,5001\n\
         #1001,,1,Cake,,,,,,\n\
         #1002,16.00,4,Rye,Office,Annankatu 12,,,,5002\n",
    );
    assert_eq!(
        (each(&shopify, "id"), each(&shopify, "name")),
        (vec![json!("#1001"), json!("#1002")], vec![json!("Cafe"), json!("Office")])
    );
    assert_eq!(
        (streets(&shopify), each(&shopify, "demand")),
        (vec![json!("Bulevardi 7"), json!("Annankatu 12")], vec![json!([3.0]), json!([4.0])])
    );
    assert!(warnings(&shopify).contains("billing address is used for row 4"));
    assert!(each(&shopify, "extra")[0].to_string().contains("Rye; Cake"));

    let woo = in_helsinki(
        "Order Number,First Name (Billing),Address 1&2 (Billing),First Name (Shipping),Last Name (Shipping),Address 1&2 (Shipping),Item Name,Quantity (- Refund)\n\
         71,Head,Annankatu 12,Front,Desk,Bulevardi 7,Rye,2\n\
         71,Head,Annankatu 12,Front,Desk,Bulevardi 7,Cake,5\n",
    );
    assert_eq!(
        (streets(&woo), each(&woo, "name"), each(&woo, "demand")),
        (vec![json!("Bulevardi 7")], vec![json!("Front Desk")], vec![json!([7.0])])
    );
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
fn a_second_window_a_pickup_and_a_priority_in_words_are_read() {
    let table = "Order ID,Type,x,y,Load,TW from,TW to,TW from 2,TW to 2,Priority\n\
                 7,Delivery,1,0,4,8:00,9:00,14:00,16:00,LOW\n7,Pickup,2,0,7,,,,,\n8,Exchange,3,0,2,,,,,HIGH\n";
    let plan = Desk::grid(table, "id\nvan\n").plan();
    assert_eq!(hours(&plan)[0], [(8.0, 9.0), (14.0, 16.0)]);
    assert_eq!(
        json!([each(&plan, "id"), each(&plan, "demand"), each(&plan, "pickup")]),
        json!([["7", "7-2", "8"], [[4.0], [0.0], [2.0]], [[0.0], [7.0], [2.0]]])
    );
    assert_eq!(each(&plan, "priority")[1..], [10, 50]);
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

#[test]
fn a_postcode_and_a_town_beside_coordinates_reach_the_exports() {
    let desk = Desk::grid("id,x,y,zip,city\na,1,0,01234,Aachen\nb,2,0,,Vaals\n", "id\nvan\n");
    desk.run(&format!("solve . {QUICKLY} --format csv")).ends(0).says(&["01234 Aachen", "Vaals"]);
}
