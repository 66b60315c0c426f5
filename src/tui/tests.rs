//! Whole screens, driven by keys.

use std::sync::{Arc, LazyLock};

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::jobs::Ready;
use super::scene::{Backdrop, Scene};
use super::theme::{Palette, Theme};
use super::{keys, panels};
use crate::diagnose::Effort;
use crate::model::{Call, Day, Tour};
use crate::planner::tests::prepared;
use crate::planner::{Options, Source};
use crate::schedule::Scheduler;

/// The demo, with a plan made by a fixed rule so that the screens do not change with the search.
static DEMO: LazyLock<(Ready, Scene)> = LazyLock::new(|| {
    let ready = Ready::new(prepared(Source::Demo.load(&Options::default()).unwrap().problem));
    let (instance, cargo) = (&ready.planner.instance, &ready.planner.cargo);
    let mut tours: Vec<Tour> =
        (0..4).map(|vehicle| Tour { vehicle, day: Day(0), calls: Vec::new() }).collect();
    for customer in 0..instance.problem.customers.len() - 2 {
        let work = |tour: &Tour| {
            Scheduler::default().judge(instance, cargo, tour).map(|totals| totals.work + totals.driving)
        };
        let with_it = tours
            .iter()
            .flat_map(|tour| (0..=tour.calls.len()).map(move |at| (tour, at)))
            .filter_map(|(tour, at)| {
                let longer = Tour {
                    calls: [&tour.calls[..at], &[Call::visit(customer)], &tour.calls[at..]].concat(),
                    ..*tour
                };
                Some((work(&longer)? - work(tour)?, longer))
            });
        if let Some((_, tour)) = with_it.min_by_key(|&(added, _)| added) {
            let vehicle = tour.vehicle;
            tours[vehicle] = tour;
        }
    }
    let scene =
        ready.scene(ready.planner.complete(&tours, &Default::default(), Effort::Full { until: None }));
    (ready, scene)
});

fn demo(width: u16, height: u16) -> App {
    let mut app =
        App::new(Theme { palette: Palette::Indexed, is_ascii: false }, Rect::new(0, 0, width, height));
    app.backdrop = DEMO.0.planner.atlas.as_ref().map(Arc::clone).map(Backdrop::new);
    app.show(DEMO.1.clone());
    app
}

fn press(mut app: App, keys: &str) -> App {
    for key in keys.chars() {
        let code = match key {
            '↑' => KeyCode::Up,
            '↓' => KeyCode::Down,
            '⏎' => KeyCode::Enter,
            '⎋' => KeyCode::Esc,
            letter => KeyCode::Char(letter),
        };
        keys::action_for(&app, KeyEvent::from(code)).into_iter().for_each(|action| app.act(action));
    }
    app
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
fn each_screen_looks_as_it_did() {
    for (name, keys) in
        [("map", ""), ("stop", "↓⏎↓↓+++"), ("unserved", "↓↓↓↓⏎"), ("help", "?"), ("export", "e")]
    {
        insta::assert_snapshot!(format!("{name}_80x24"), screen(&press(demo(80, 24), keys)));
    }
    insta::assert_snapshot!("map_160x48", screen(&demo(160, 48)));
}

#[test]
fn with_ascii_nothing_else_is_drawn() {
    let mut app = demo(100, 30);
    app.theme.is_ascii = true;
    assert!(screen(&app).is_ascii() && screen(&app).contains("OpenStreetMap"));
}
