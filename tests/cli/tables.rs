//! Tables as people keep them: each form gives the same problem as the clean one, or a message that
//! names the cause.

use serde_json::{Value, json};

use crate::harness::*;

const VEHICLES: &str = "id,capacity\nvan,100\n";
const CLEAN: &str = "id,name,x,y,demand,service,windows\n007,Café Öl,1.5,2,2.5,5,08:00-12:00\nb,\"Smith, Jones\",-3,4.25,7,90,\n";

fn customers_read(table: impl AsRef<[u8]>) -> Value {
    Desk::grid("", VEHICLES).with("customers.csv", table).plan()["problem"]["customers"].clone()
}

fn refusal(table: &str) -> Ran {
    Desk::grid(table, VEHICLES).run("solve .").ends(2)
}

#[test]
fn every_way_of_saving_a_table_reads_the_same() {
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let semicolons = "id;name;x;y;demand;service;windows\n007;Café Öl;1,5;2;2,5;5;08:00-12:00\nb;Smith, Jones;-3;4,25;7;90;\n";
    let clean = customers_read(CLEAN);
    assert_eq!((&clean[0]["id"], &clean[1]["name"]), (&json!("007"), &json!("Smith, Jones")));
    for (form, bytes) in [
        ("byte-order mark", format!("\u{feff}{CLEAN}").into_bytes()),
        ("UTF-16", utf16(u16::to_le_bytes, "\u{feff}")),
        ("UTF-16, big-endian, unmarked", utf16(u16::to_be_bytes, "")),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("semicolons and decimal commas", semicolons.into()),
        ("a declared delimiter", format!("sep=;\n{semicolons}").into()),
        ("tabs", semicolons.replace(';', "\t").into()),
        (
            "a title and blank rows",
            format!("Monday's orders,,\n\n{}", CLEAN.replace('\n', "\n,,,\n\n")).into(),
        ),
        ("spaces after commas", CLEAN.replace(",\"", ", \"").replace(",1", ", 1").into()),
        (
            "other names",
            CLEAN
                .replace(
                    "id,name,x,y,demand,service,windows",
                    "Customer ID,NAME,X (km),Y,Qty,Service time (min),timeWindows",
                )
                .into(),
        ),
        (
            "a unit in the header",
            CLEAN.replace("service", "service (s)").replace(",5,", ",300,").replace(",90,", ",5400,").into(),
        ),
        (
            "a row of units",
            CLEAN
                .replace("windows\n", "windows\n,,km,km,,(s),hh:mm\n")
                .replace(",5,", ",300,")
                .replace(",90,", ",5400,")
                .into(),
        ),
        ("ruled lines", format!("```csv\n{CLEAN},,-,-,---\n```\n").into()),
        ("a row of totals", format!("{CLEAN}Total:,,,,9.5,95,\n").into()),
        ("totals of every column", format!("{CLEAN},Sum,-1.5,6.25,9.5,95,\n").into()),
    ] {
        assert_eq!(customers_read(bytes), clean, "{form}");
    }
}

#[test]
fn rows_of_units_and_totals_are_no_vehicles_but_a_customer_may_be_called_total() {
    let desk =
        Desk::grid("name,x,y,demand\nShell,1,1,2\nTotal,2,3,2\n", "id,capacity\n,kg\nL,10\nt,20\nTotal,30\n");
    let plan = desk.plan();
    let ids = |table: &str| {
        plan["problem"][table].as_array().unwrap().iter().map(|row| row["id"].clone()).collect::<Value>()
    };
    assert_eq!((ids("customers"), ids("vehicles")), (json!(["1", "2"]), json!(["L", "t"])));
    assert!(plan["warnings"].to_string().contains("row 5 holds totals"));
}

#[test]
fn a_stray_byte_does_not_garble_the_rest_of_a_utf_8_table() {
    let read = customers_read(["name,x,y\nPäärynä,1,1\nCaf".as_bytes(), b"\xe9,2,2\n"].concat());
    assert_eq!((&read[0]["name"], &read[1]["name"]), (&json!("Päärynä"), &json!("Café")));
}

/// The value of one field for each of some cells.
fn cells_read(column: &str, field: &str, cells: &[&str]) -> Vec<Value> {
    let rows: String = cells.iter().map(|cell| format!("0,0,\"{cell}\"\n")).collect();
    list(&customers_read(format!("x,y,{column}\n{rows}")))
        .iter()
        .map(|customer| customer[field].clone())
        .collect()
}

#[test]
fn a_no_break_space_parts_a_time_from_its_day_and_a_break_from_its_window() {
    let read = |space: &str| {
        let customers = "x,y,windows\n1,1,Mon 08:00-12:00\n".replace(' ', space);
        let vehicles = "id,break\nvan,30min 11:30-13:30\n".replace(' ', space);
        let problem = &Desk::grid(&customers, &vehicles).plan()["problem"];
        (problem["customers"].clone(), problem["vehicles"].clone())
    };
    assert_eq!([read("\u{a0}"), read("\u{202f}")], [read(" "), read(" ")]);
}

#[test]
fn windows_are_read_as_people_write_them() {
    let hours = |periods: &[(f64, f64)]| {
        periods
            .iter()
            .map(|(open, close)| json!({"open": (open * 3600.0) as i64, "close": (close * 3600.0) as i64}))
            .collect::<Value>()
    };
    for (cells, periods) in [
        (
            &[
                "08:00-12:00",
                "8-12",
                "8:00 - 12:00:00",
                "0800-1200",
                "8h-12h",
                "8am to noon",
                "Mon 8-12",
                "day 1 8-12",
                "10-12; 8-10:30",
            ][..],
            &[(8.0, 12.0)][..],
        ),
        (&["8.30–10.00", "8h30-10h00"], &[(8.5, 10.0)]),
        (&["9am to 1pm", "9-1pm", "9:00 AM - 1:00 p.m."], &[(9.0, 13.0)]),
        (&["1-5pm"], &[(13.0, 17.0)]),
        (&["14-16; 8-10", "8-10, 14-16"], &[(8.0, 10.0), (14.0, 16.0)]),
        (&["22:00-02:00", "22:00-26:00"], &[(0.0, 2.0), (22.0, 26.0)]),
        (&["before 11:00"], &[(0.0, 11.0)]),
    ] {
        assert_eq!(cells_read("windows", "windows", cells), vec![hours(periods); cells.len()], "{cells:?}");
    }
    assert_eq!(
        customers_read("x,y,window_start,window_end\n0,0,8:00,2:30 pm\n")[0]["windows"],
        hours(&[(8.0, 14.5)])
    );
}

#[test]
fn durations_are_read_as_people_write_them() {
    let cells =
        ["90", "1h30", "1:30", "1:30:00", "1h 30min", "1.5h", "1,5 hours", "5400s", "90 min", "PT1H30M"];
    assert_eq!(cells_read("service", "service", &cells), vec![json!(5400); cells.len()]);
}

#[test]
fn what_is_truly_ambiguous_is_refused_with_its_cause() {
    refusal("x,y,demand\n0,0,\"1,234\"\n").says(&["row 2, column demand", "1234"]);
    refusal("x;y;demand\n0,5;0;1.234\n").says(&["row 2, column demand", "thousands"]);
    refusal("x,y,windows\n0,0,9-5\n").says(&["24-hour clock"]);
    refusal("x,y,demand\n0,0,1,5\n").says(&["row 2", "beyond the last column"]);
    refusal("x,y,name\n0,0,\"Joe\n1,1,Ann\n").says(&["row 2", "never closes"]);
    refusal("x,y,demand,Demand\n0,0,1,2\n").says(&["both mean demand"]);
}

#[test]
fn all_faults_are_reported_together_each_with_its_place_value_and_remedy() {
    let desk = Desk::grid(
        "id,x,y,demand,windows,vehicles\na,0,0,-1,,\n\na,1,,2,soon,vna\n",
        "id,depot,max_work\nvan,hom,long\n",
    );
    let ran = desk.adding("milkrun.toml", "dayz = 3\n").run("solve .").ends(2).says(&[
        "customers.csv, row 2, column demand: \"-1\" cannot be used. Write a number from 0",
        "row 4, column id: the id \"a\" is also that of row 2",
        "row 4, column y",
        "row 4, column windows: \"soon\"",
        "row 4, column vehicles: there is no vehicle \"vna\". Write van",
        "vehicles.csv, row 2, column depot: there is no depot \"hom\". Write home",
        "column max_work: \"long\"",
        "milkrun.toml, line 3, dayz: there is no such setting. Write days",
    ]);
    assert_eq!(ran.stderr.lines().count(), 8);
}

#[test]
fn a_size_out_of_range_is_told_its_unit() {
    let desk = Desk::grid("x,y\n1,1\n", "id,weight,height\nvan,7500,380\n");
    desk.run("solve .").ends(2).says(&["from 0.01 to 200 tonnes", "from 0.1 to 10 metres"]);
}

#[test]
fn other_columns_travel_through_and_a_misspelt_one_gets_a_warning() {
    let desk = Desk::grid("x,y,phone,demnad\n1,1,0123,4\n", VEHICLES);
    desk.run(&format!("solve . {QUICKLY} --format geojson"))
        .ends(0)
        .says(&["\"phone\":\"0123\"", "add demand = \"demnad\""]);
}

#[test]
fn a_misspelt_title_is_not_taken_for_the_name_because_it_comes_early() {
    for (title, cell, meant) in [("porfile", "truck", "profile"), ("aviod", "tolls", "avoid")] {
        let desk = Desk::grid("x,y\n1,1\n", &format!("id,{title}\nv,{cell}\n"));
        desk.run(&format!("solve . {QUICKLY}")).ends(0).says(&[&format!("add {meant} = \"{title}\"")]);
    }
}

#[test]
fn a_misspelt_title_of_two_words_gets_a_warning_even_if_each_could_be_a_word() {
    for (title, cell, meant) in
        [("route_positon", "first", "route_position"), ("stop_sde", "any", "stop_side")]
    {
        let desk = Desk::grid(&format!("x,y,{title}\n1,1,{cell}\n"), VEHICLES);
        desk.run(&format!("solve . {QUICKLY}")).ends(0).says(&[&format!("add {meant} = \"{title}\"")]);
    }
}

#[test]
fn one_table_and_options_are_enough_for_a_first_plan() {
    let desk = Desk::new().with("stops.csv", "Address,Qty\nBulevardi 7,6\n12 Annankatu,6\n");
    let options = format!(
        "--map {} --depot Hakaniemenranta_3 --vehicles 3 --capacity 10",
        fixture("../maps/helsinki.osm.pbf")
    );
    assert_eq!(desk.plan_of(&format!("solve stops.csv {options}"))["summary"]["vehicles"], 2);
    desk.run("solve stops.csv").ends(2).says(&["--depot"]);
    desk.run("solve stops.csv --depot 60.17,24.94").ends(2).says(&["--map"]);
}

#[test]
fn speeds_and_zones_in_the_settings_change_the_travel() {
    let desk = Desk::from_fixture("helsinki")
        .with("customers.csv", "address\nBulevardi 7\n")
        .with("vehicles.csv", "id\nvan\n");
    let ring = json!({"type": "Polygon", "coordinates": [[[24.9, 60.1], [25.0, 60.1], [25.0, 60.2], [24.9, 60.2], [24.9, 60.1]]]});
    let (settings, usual) = (desk.read("milkrun.toml"), desk.plan()["summary"]["cost"].as_f64().unwrap());
    ["[speeds]\nprimary = 5\nsecondary = 5", "[[zones]]\nfile = 'all.geojson'\nspeed_factor = 0.5"]
        .into_iter()
        .fold(desk.with("all.geojson", ring.to_string()), |desk, extra| {
            let desk = desk.with("milkrun.toml", format!("{settings}{extra}"));
            assert!(desk.plan()["summary"]["cost"].as_f64().unwrap() > 1.2 * usual, "{extra}");
            desk
        });
}

#[test]
fn a_window_that_could_be_by_day_or_by_night_is_refused_and_everyday_words_are_read() {
    for window in ["2-5", "11-2", "by 3"] {
        refusal(&format!("x,y,windows\n1,1,{window}\n")).says(&["by day or by night"]);
    }
    let windows = |cells: [&str; 6]| customers_read(format!("x,y,windows\n1,1,{}\n", cells.join("\n1,1,")));
    assert_eq!(
        windows(["any time", "AM", "pm", "10am - 12 noon", "22-2", "2-5pm"]),
        windows(["", "00:00-12:00", "12:00-24:00", "10:00-12:00", "22:00-02:00", "14:00-17:00"])
    );
}

#[test]
fn a_saved_plan_follows_customers_without_ids_when_their_rows_move() {
    let desk =
        Desk::grid("name,x,y,demand\nWest,-9,0,6\nEast,9,0,6\nGone,9,1,1\n", "id,count,capacity\nvan,2,10\n");
    desk.run("solve . -o plan.json").ends(0);
    let names = |plan: &Value, route: usize| -> Vec<Value> {
        let name = |stop: &Value| {
            list(&plan["problem"]["customers"]).iter().find(|known| known["id"] == stop["id"]).unwrap()["name"].clone()
        };
        stops(&plan["routes"][route], "customer").map(name).filter(|name| name != "Gone").collect()
    };
    let (before, desk) =
        (desk.json("plan.json"), desk.with("customers.csv", "name,x,y,demand\nEast,9,0,6\nWest,-8,0,6\n"));
    desk.run("solve . --start-from plan.json --lock van-1 --lock van-2 -o new.json").ends(0);
    let after = desk.json("new.json");
    assert_eq!([names(&after, 0), names(&after, 1)], [names(&before, 0), names(&before, 1)]);
    desk.with("routes.csv", "vehicle,name\nvan-1,West\nvan-2,East\n").run("check . routes.csv").ends(0);
}

#[test]
fn a_column_that_hints_at_a_rule_is_pointed_out() {
    let desk = Desk::grid("id,x,y,Max Lateness,parking,same_driver,buffer\na,1,0,5,5,k,5\n", "id\nvan\n");
    let advice = ["max_late", "add setup_time = \"parking\"", "same_vehicle", "set buffer in milkrun.toml"];
    desk.run("solve .").ends(0).says(&advice);
}

#[test]
fn a_vehicle_that_is_named_where_there_is_none_has_a_remedy() {
    let desk = Desk::grid("id,x,y,vehicles\na,1,0,van\n", "id\n");
    desk.run("solve .").ends(2).says(&["Add that vehicle, or empty this cell"]);
}

#[test]
fn a_no_break_space_in_the_settings_is_a_space() {
    let plan = Desk::grid(CLEAN, VEHICLES).adding("milkrun.toml", "name\u{a0}=\u{a0}'a\u{a0}b'\n").plan();
    assert_eq!(plan["problem"]["name"], "a\u{a0}b");
}

#[test]
fn a_few_western_accents_are_not_taken_for_another_alphabet() {
    for (bytes, name) in [(&b"v\xf3\xf3r \x80 5"[..], "vóór € 5"), (b"\xa39.90", "£9.90")] {
        assert_eq!(customers_read([b"x,y,name\n1,1,", bytes, b"\n"].concat())[0]["name"], name);
    }
}

#[test]
fn with_no_table_of_vehicles_no_made_up_one_is_offered() {
    let desk = Desk::new().with("a.csv", "id,x,y,vehicles\na,1,0,bike\n");
    desk.run("solve a.csv --depot 0,0").ends(2).says(&["Add that vehicle, or empty this cell"]);
}

#[test]
fn a_blank_name_is_as_good_as_none() {
    let desk = Desk::grid("x,y\n1,1\n", "id\nvan\n");
    let name = |desk: &Desk| {
        desk.run(&format!("solve . -o plan.json {QUICKLY}")).ends(0);
        desk.json("plan.json")["problem"]["name"].clone()
    };
    let unnamed = name(&desk);
    assert_ne!(unnamed, "");
    assert_eq!(name(&desk.with("milkrun.toml", "name = ' '")), unnamed);
}
