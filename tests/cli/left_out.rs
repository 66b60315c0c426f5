//! Who is left out when not all fit, and what is said about it.

use serde_json::Value;

use crate::harness::*;

fn unserved(plan: &Value) -> Vec<&str> {
    list(&plan["unserved"]).iter().map(|entry| entry["id"].as_str().unwrap()).collect()
}

#[test]
fn one_large_order_and_many_small_ones_are_weighed_by_total_priority() {
    let parcels: String = (0..40).map(|i| format!("p{i},{},{},1,1,3\n", i % 6, i / 6)).collect();
    for (vehicle, place, size) in
        [("id,capacity\nvan,40\n", "-5,0", "40,3"), ("id,max_work\nvan,4h\n", "-115,0", "1,10")]
    {
        for (priority, left_out) in [(41, 40), (39, 1)] {
            let customers =
                format!("id,x,y,priority,demand,service\n{parcels}large,{place},{priority},{size}\n");
            assert_eq!(
                unserved(&Desk::grid(&customers, vehicle).plan()).len(),
                left_out,
                "{vehicle}{priority}"
            );
        }
    }
}
