//! Whole screens, driven by keys.

use std::sync::{Arc, LazyLock};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::Action;
use super::app::{App, Attempt, Request};
use super::scene::{Backdrop, Scene};
use super::theme::{Palette, Theme};
use super::{keys, panels};
use crate::diagnose::Effort;
use crate::model::random::{Dice, Features, draw};
use crate::model::{Call, CustomerId, Day, Plan, Tour, Trial, VehicleId};
use crate::planner::tests::{effort, plan_with, prepared};
use crate::planner::{Options, Source, follow};

/// The overbooked morning, planned by a fixed rule so that the screens do not change with the search.
static MORNING: LazyLock<Scene> = LazyLock::new(|| {
    let planner =
        prepared(Source::Path("fixtures/overbooked".into()).load(&Options::default()).unwrap().problem);
    let mut tours: Vec<Tour> =
        (0..3).map(VehicleId).map(|vehicle| Tour { vehicle, day: Day(0), calls: Vec::new() }).collect();
    for customer in planner.problem().customers.indices() {
        let work = |tour: &Tour| {
            planner.evaluator.judge(tour).map(|verdict| verdict.span.duration + verdict.totals.driving)
        };
        let with_it = tours
            .iter()
            .flat_map(|tour| (0..=tour.calls.len()).map(move |at| (tour, at)))
            .filter_map(|(tour, at)| {
                let longer = Tour {
                    calls: [&tour.calls[..at], &[Call::visit(customer)], &tour.calls[at..]].concat(),
                    ..*tour
                };
                Some((work(&longer)? - work(tour).unwrap_or_default(), longer))
            });
        let can_be_driven = |(_, tour): &(_, Tour)| {
            let mut course = planner.evaluator.course(tour);
            course.choose(|_| None);
            course.is_sound()
        };
        if let Some((_, tour)) = with_it.filter(can_be_driven).min_by_key(|&(added, _)| added) {
            let vehicle = tour.vehicle;
            tours[vehicle.index()] = tour;
        }
    }
    let plan = planner.complete(&tours, &Default::default(), Effort::Full { until: None });
    Scene::of(planner, plan)
});

fn showing(scene: &Scene, width: u16, height: u16) -> App {
    let mut app =
        App::new(Theme { palette: Palette::Indexed, is_ascii: false }, Rect::new(0, 0, width, height));
    app.map.backdrop = scene.planner.as_ref().unwrap().atlas.as_ref().map(Arc::clone).map(Backdrop::new);
    app.show(scene.clone());
    app.mark_safe();
    let trial = Trial { method: "search".to_owned(), seconds: 1.0, outcome: Ok((*scene.plan).clone()) };
    let cost = f64::from(scene.plan.cost());
    app.attempts.push(Attempt {
        trial,
        scene: Some(scene.clone()),
        costs: vec![(0.1, 1.08 * cost), (0.4, 1.02 * cost), (1.0, cost)],
    });
    app
}

fn key(symbol: char) -> KeyEvent {
    KeyEvent::from(match symbol {
        '↑' => KeyCode::Up,
        '↓' => KeyCode::Down,
        '→' => KeyCode::Right,
        '←' => KeyCode::Left,
        '⏎' => KeyCode::Enter,
        '⎋' => KeyCode::Esc,
        '⇥' => KeyCode::Tab,
        '⇲' => KeyCode::End,
        letter => KeyCode::Char(letter),
    })
}

fn press(mut app: App, keys: &str) -> App {
    for symbol in keys.chars() {
        keys::action_for(&app, key(symbol)).into_iter().for_each(|action| app.act(action));
    }
    app
}

fn morning(keys: &str) -> App {
    press(showing(&MORNING, 160, 48), keys)
}

fn plan(app: &App) -> &Plan {
    &app.scene.as_ref().unwrap().plan
}

fn screen(app: &App) -> String {
    let mut buffer = Buffer::empty(app.screen);
    panels::draw(app, &mut buffer);
    let row = |row: Rect| {
        row.positions().map(|cell| buffer[cell].symbol()).collect::<String>().trim_end().to_owned() + "\n"
    };
    app.screen.rows().map(row).collect()
}

#[test]
fn each_tab_looks_as_it_did_at_both_sizes() {
    for (name, keys) in [("map", ""), ("timeline", "2⏎↓"), ("diagnostics", "3↓"), ("methods", "4")] {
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
    ] {
        insta::assert_snapshot!(name, screen(&press(showing(&MORNING, 80, 24), keys)));
    }
}

#[test]
fn each_rule_of_a_real_day_shows_in_the_stop_list_the_timeline_or_the_diagnostics() {
    for (folder, keys, shown) in [
        ("late", "⏎↓", &["Late", "10m late"][..]),
        ("late", "2", &["! late"]),
        ("late", "3", &["bakery on van-1 is 10m late", "lateness 20"]),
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
        assert!(!screen(&app).contains('?') || screen(&app).matches('?').count() == 1, "{}", screen(&app));
    }
}

#[test]
fn with_ascii_nothing_else_is_drawn() {
    for keys in ["", "2", "3", "4", "⏎m", "?"] {
        let mut app = morning(keys);
        app.theme.is_ascii = true;
        assert!(screen(&app).is_ascii(), "{keys}");
    }
}

#[test]
fn a_move_costs_and_breaks_what_its_preview_said_and_can_be_undone_and_redone() {
    let previewing = morning("⏎m→↓");
    let Some(super::overlay::Overlay::Choose(choice)) = previewing.overlay.clone() else {
        panic!("no preview")
    };
    let moved = press(previewing, "⏎");
    assert_eq!(
        (plan(&moved).cost() - MORNING.plan.cost(), &plan(&moved).violations),
        (choice.preview.added_cost, &choice.preview.violations)
    );
    assert_eq!(plan(&moved).routes[1].visits(), MORNING.plan.routes[1].visits() + 1);
    let (after, undone) = (plan(&moved).clone(), press(moved, "u"));
    assert!(plan(&undone) == &*MORNING.plan && !undone.has_unsaved_work());
    assert!(plan(&press(undone, "y")) == &after);
}

#[test]
fn a_stop_can_be_taken_out_and_a_route_given_to_another_vehicle_but_not_while_locked() {
    assert_eq!(plan(&morning("⏎x")).unserved.len(), MORNING.plan.unserved.len() + 1);
    assert_eq!(plan(&morning("v↓⏎")).routes[1].visits(), MORNING.plan.routes[0].visits());
    let refused = morning("l⏎x");
    assert!(
        plan(&refused).unserved.len() == MORNING.plan.unserved.len()
            && refused.notice.unwrap().text.contains("locked")
    );
}

#[test]
fn a_fix_is_tried_on_a_copy_of_the_problem_and_then_replanned() {
    let app = morning("3↓↓⏎");
    let customer = MORNING.plan.unserved[0].customer;
    assert!(
        plan(&app).unserved.iter().all(|unserved| unserved.customer != customer)
            && plan(&app).violations.is_empty()
    );
    assert_eq!((app.chosen_customer(), &app.requests[..]), (Some(customer), &[Request::Replan][..]));
    assert!(screen(&app).contains("what-if") && !screen(&press(app, "u")).contains("what-if"));
}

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
fn the_pieces_of_a_broken_arrow_key_neither_quit_nor_change_the_plan() {
    for before in ["", "⏎", "⏎m", "v", "lq", "3↓↓", "4"] {
        let app = morning(before);
        let plan_before = plan(&app).clone();
        let app = press(app, "⎋[A⎋[B⎋[C⎋[D⎋OP⎋[H⎋[F⎋[1;2A⎋[5~⎋[Z⎋OQ⎋OR⎋OS");
        assert!(app.requests.is_empty() && plan(&app) == &plan_before, "after {before}");
    }
}

#[test]
fn random_keys_clicks_and_sizes_never_panic() {
    let symbols: Vec<char> = "↑↓↓↓→←⏎⏎⏎⎋⎋⇥⇲1234+-HJKLf0,./mmxvluyaes?qn漢".chars().collect();
    for seed in 0..40 {
        let dice = &mut Dice::new(seed);
        let mut problem = draw(seed, 12, if seed < 20 { Features::All } else { Features::Parts }).problem;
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
                _ => keys::action_for(
                    &app,
                    KeyEvent { modifiers: KeyModifiers::NONE, ..key(symbols[dice.index(symbols.len())]) },
                )
                .into_iter()
                .for_each(|action| app.act(action)),
            }
            assert!(!screen(&app).contains('\u{1b}'), "seed {seed}");
        }
    }
}

#[test]
fn a_day_under_way_keeps_its_past_through_every_edit() {
    let options = Options { now: Some("08:00".to_owned()), ..effort(50, 1) };
    let (mut problem, saved) =
        ((*MORNING.problem).clone(), ((*MORNING.problem).clone(), (*MORNING.plan).clone()));
    let (old, earlier) = follow(&mut problem, saved, &options, &mut Vec::new()).unwrap();
    let planner = prepared(problem);
    let live = plan_with(&planner, &options, Some((&old, &earlier)));
    let past = |plan: &Plan| plan.routes.iter().map(|route| route.past().to_vec()).collect::<Vec<_>>();
    let (before, scene) = (past(&live), Scene::of(planner, live));
    assert!(screen(&press(showing(&scene, 160, 48), "⏎")).contains('✓'));
    for keys in ["⏎↓x", "⏎↓m⏎", "v↓⏎"] {
        assert_eq!(plan(&press(showing(&scene, 160, 48), keys)), &*scene.plan, "{keys}");
    }
    let taken_out = press(showing(&scene, 160, 48), "⏎⇲↑x");
    assert_eq!(
        (past(plan(&taken_out)), plan(&taken_out).unserved.len()),
        (before, scene.plan.unserved.len() + 1)
    );
    assert_eq!(plan(&taken_out).violations, []);
}
