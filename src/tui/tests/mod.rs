//! Whole screens, driven by keys.

mod day;
mod looking;
mod moving;
mod screens;

use std::sync::{Arc, LazyLock};

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::Action;
use super::app::{App, Attempt, Request};
use super::dialog::Overlay;
use super::scene::Scene;
use super::scenery::Backdrop;
use super::theme::{Palette, Theme};
use super::update::Outcome;
use super::{keys, panels};
use crate::diagnose::Effort;
use crate::model::random::{Dice, Features, draw};
use crate::model::{Call, CustomerId, Day, Plan, Tour, Trial, VehicleId};
use crate::planner::tests::{Folder, effort, heed, many, plan_with, prepared};
use crate::planner::{Heeded, Options, Source};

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
        '⌫' => KeyCode::Backspace,
        letter => KeyCode::Char(letter),
    })
}

/// News is taken in at once. Other requests are left for the test to see.
fn press(mut app: App, keys: &str) -> App {
    for symbol in keys.chars() {
        keys::action_for(&app, key(symbol)).into_iter().for_each(|action| app.act(action));
        if let Some(Request::Heed(news)) = app.requests.pop_if(|request| matches!(request, Request::Heed(_)))
        {
            let (scene, planner) = app.planner().unwrap();
            let outcome = |Heeded { planner, plan, step, remarks }| Outcome {
                scene: Scene::of(planner, plan),
                step,
                remarks,
            };
            app.heeded(
                &news,
                heed(&planner, &scene.plan, news.clone()).map(outcome).map_err(|error| error.to_string()),
            );
        }
    }
    app
}

fn morning(keys: &str) -> App {
    press(showing(&MORNING, 160, 48), keys)
}

/// Two vans, one to the east and one to the north, and a third that is idle. A kilometre takes a minute.
fn village(keys: &str) -> (Folder, App) {
    let folder = Folder::new(
        "id,name,x,y,demand,service,windows,phone,notes\n\
         a,Abbey,10,0,4,10,08:00-08:15,,\nb,Bäckerei Müller,20,0,4,10,08:00-09:00,0241 55 01,Ring twice at the back door and wait for the porter\n\
         c,Chapel,0,10,4,10,08:00-08:15,,\nd,Dairy,0,20,2,10,08:00-12:00,,\n",
        "id,capacity,depart,driver\neast,10,08:00,early\nnorth,10,08:00,late\nspare,10,09:00-12:00,\n",
    );
    let planner = prepared(folder.load(None).problem);
    let tour = |vehicle: u32| Tour {
        vehicle: VehicleId(vehicle),
        day: Day(0),
        calls: [0, 1].map(|stop| Call::visit(CustomerId(2 * vehicle + stop))).into(),
    };
    let plan = planner.complete(&[tour(0), tour(1)], &Default::default(), Effort::Full { until: None });
    (folder, press(showing(&Scene::of(planner, plan), 120, 35), keys))
}

#[track_caller]
fn shows(app: App, texts: &[&str]) -> App {
    let screen = screen(&app);
    texts.iter().for_each(|text| assert!(screen.contains(text), "no {text:?} in\n{screen}"));
    app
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
