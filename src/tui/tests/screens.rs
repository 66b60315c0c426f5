//! How the screens look, and that no key, click or size can break them.

use super::*;

#[test]
fn each_tab_looks_as_it_did_at_both_sizes() {
    for (name, keys) in
        [("map", ""), ("timeline", "2⏎↓"), ("diagnostics", "3↓"), ("methods", "4"), ("orders", "5↓")]
    {
        for (width, height) in [(80, 24), (160, 48)] {
            insta::assert_snapshot!(
                format!("{name}_{width}x{height}"),
                screen(&press(showing(&MORNING, width, height), keys))
            );
        }
    }
}

#[test]
fn each_overlay_looks_as_it_did() {
    for (name, keys) in [
        ("zoomed", "⏎↓↓+++"),
        ("unserved", "⇲⏎"),
        ("move", "⏎m→"),
        ("vehicle", "v↓"),
        ("find", "/bule"),
        ("help", "?"),
        ("export", "e⇥"),
        ("quit", "lq"),
        ("form", "⏎c↓"),
        ("card", "⏎i"),
        ("live", "n08:00⏎⏎"),
    ] {
        insta::assert_snapshot!(name, screen(&press(showing(&MORNING, 80, 24), keys)));
    }
}

#[test]
fn each_rule_of_a_real_day_shows_in_the_stop_list_the_timeline_or_the_diagnostics() {
    for (folder, keys, shown) in [
        ("late", "⏎↓", &["Late", "10m late"][..]),
        ("late", "2", &["! late"]),
        ("late", "3", &["bakery on van-1 is 10m late", "lateness 20.00"]),
        ("overtime", "2", &["» overtime", "30m overtime"]),
        ("traffic", "2", &["═══", "in traffic"]),
        ("setup", "⏎", &["Setup"]),
        ("parts", "/brewery⏎", &["Part", "of 2"]),
        ("optional", "⇲", &["∅ skipped", "∅ lighthouse"]),
        ("order", "/flat⏎", &["after key"]),
        ("rides", "⏎", &["goods ride 25m of at most 30m"]),
    ] {
        let source = Source::Path(format!("fixtures/{folder}").into());
        let planner = prepared(source.load(&Options::default()).unwrap().problem);
        let plan = plan_with(&planner, &effort(500, 1), None);
        let mut app = press(showing(&Scene::of(planner, plan), 160, 48), keys);
        assert!(shown.iter().all(|text| screen(&app).contains(text)), "no {shown:?} in\n{}", screen(&app));
        app.theme.is_ascii = true;
        assert!(screen(&app).matches('?').count() <= 1, "{}", screen(&app));
    }
}

#[test]
fn with_ascii_nothing_else_is_drawn() {
    for keys in ["", "2", "3", "4", "5", "⏎m", "?", "a", "n08:00⏎2"] {
        let mut app = morning(keys);
        app.theme.is_ascii = true;
        assert!(screen(&app).is_ascii(), "{keys}");
    }
}

#[test]
fn the_pieces_of_a_broken_arrow_key_neither_quit_nor_change_the_plan() {
    for before in ["", "⏎", "⏎m", "v", "lq", "3↓↓", "4", "5", "⏎d", "⏎c", "n"] {
        let app = morning(before);
        let plan_before = plan(&app).clone();
        let app = press(app, "⎋[A⎋[B⎋[C⎋[D⎋OP⎋[H⎋[F⎋[1;2A⎋[5~⎋[Z⎋OQ⎋OR⎋OS");
        assert!(app.requests.is_empty() && plan(&app) == &plan_before, "after {before}");
    }
}

#[test]
fn random_keys_clicks_and_sizes_never_panic() {
    let symbols: Vec<char> = "↑↓↓↓→←⏎⏎⏎⎋⎋⇥⇲12345+-HJKLf0,./mmxvluyaes?qn漢 cddonwhipt⌫".chars().collect();
    for seed in 0..many(24) {
        let dice = &mut Dice::new(seed);
        let mut problem = draw(seed, 12, if seed % 2 == 0 { Features::All } else { Features::Parts }).problem;
        problem.customers[0].name = "漢字 wide\u{1b}[31m\n".to_owned();
        let planner = prepared(problem);
        let plan = plan_with(&planner, &effort(50, 1), None);
        let mut app = showing(&if seed % 10 == 0 { MORNING.clone() } else { Scene::of(planner, plan) }, 0, 0);
        for _ in 0..120 {
            let at = Position::new(dice.between(0, 130) as u16, dice.between(0, 40) as u16);
            match dice.index(12) {
                0 => app.screen = Rect::new(0, 0, at.x * u16::from(dice.chance(0.9)), at.y),
                1 => app.screen = Rect::new(0, 0, at.x % 7, at.y % 7),
                2 => app.act(
                    [Action::Press(at), Action::Drag(at), Action::Wheel(at, 1), Action::Wheel(at, -1)]
                        [dice.index(4)],
                ),
                3 if dice.chance(0.1) => app = press(app, &format!("⎋⎋n{}:30⏎", dice.between(7, 12))),
                _ => app = press(app, &symbols[dice.index(symbols.len())].to_string()),
            }
            assert!(!screen(&app).contains('\u{1b}'), "seed {seed}");
        }
    }
}

#[test]
fn the_demo_on_the_smallest_usual_screen_has_a_map_and_shows_fifteen_stops_on_one_key() {
    let planner = prepared(Source::Demo.load(&Options::default()).unwrap().problem);
    let plan = plan_with(&planner, &effort(2000, 1), None);
    let scene = Scene::of(planner, plan);
    let dots = screen(&showing(&scene, 80, 24))
        .chars()
        .filter(|cell| ('\u{2801}'..='\u{28ff}').contains(cell))
        .count();
    assert!(dots > 100, "{dots}");
    let listed = screen(&press(showing(&scene, 80, 24), "5"));
    assert!(
        scene.problem.customers.iter().filter(|row| listed.contains(&row.name)).count() >= 15,
        "{listed}"
    );
}

#[test]
fn each_panel_in_turn_fills_the_screen_and_the_two_time_axes_agree() {
    let titles =
        |keys| ["┌ Routes", "may leave 0", "┌ Map"].map(|title| screen(&morning(keys)).contains(title));
    assert_eq!(
        ["w", "ww", "www"].map(titles),
        [[false, true, false], [false, false, true], [true, false, false]]
    );
    assert_eq!([titles("wwww"), titles("w⎋")], [[true; 3]; 2]);
    for width in [80, 120, 200] {
        let shown = screen(&press(showing(&MORNING, width, 40), "2"));
        let rulers: Vec<String> = shown
            .lines()
            .filter(|line| line.contains(" Stop"))
            .map(|line| line.chars().skip(usize::from(width) / 2).collect())
            .collect();
        assert!(rulers.len() == 2 && rulers[0] == rulers[1] && rulers[0].contains(":00"), "{shown}");
    }
}
