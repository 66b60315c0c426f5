//! A dispatcher's news, one piece after another.

use super::amendments::{Folder, typed};
use super::*;
use crate::formats::{Format, Output, read_plan};
use crate::model::random::Dice;
use crate::model::{Error, Field, Rule, Status, Stop, Violation};

pub(crate) fn heed(planner: &Planner, plan: &Plan, news: News) -> Result<Heeded, Error> {
    let run = Run {
        options: &effort(200, 1),
        began: Instant::now(),
        previous: None,
        cancelled: Default::default(),
        watch: None,
    };
    planner.heed(plan, &news, &run, &Silent)
}

/// Four stops in a line, ten minutes apart, each of ten minutes.
fn morning() -> (Folder, Heeded) {
    let rows = "id,x,y,demand,service,windows\na,10,0,1,10,08:00-08:20\nb,20,0,1,10,08:00-09:00\nc,30,0,1,10,08:00-09:20\nd,40,0,1,10,\n";
    let folder = Folder::new(rows, "id,depart\nvan,08:00\nspare,09:00-12:00\n");
    let day = planned(&folder);
    (folder, day)
}

fn planned(folder: &Folder) -> Heeded {
    let planner = prepared(folder.load(None).problem);
    let plan = plan_with(&planner, &effort(200, 1), None);
    Heeded { planner, plan, step: Default::default(), remarks: Vec::new() }
}

impl Heeded {
    #[track_caller]
    fn then(&self, news: News) -> Self {
        heed(&self.planner, &self.plan, news).unwrap()
    }

    fn refuses(&self, news: News) -> String {
        heed(&self.planner, &self.plan, news).err().unwrap().to_string()
    }

    fn visit(&self, id: &str) -> Option<(&str, String, Status)> {
        let problem = self.planner.problem();
        self.plan.routes.iter().find_map(|route| {
            let stop: &Stop =
                route.stops.iter().find(|stop| stop.customer(problem).is_some_and(|own| own.id == id))?;
            Some((&*problem.vehicles[route.vehicle].id, problem.scale.clock(stop.start), stop.status))
        })
    }
}

fn text(text: &str) -> String {
    text.to_owned()
}

#[test]
fn the_time_moves_nobody_and_a_delay_moves_only_what_is_ahead() {
    let (_folder, day) = morning();
    assert!(day.refuses(News::Late { vehicle: text("van"), by: text("5") }).contains("has not begun"));
    let day = day.then(News::Now(text("08:25")));
    assert_eq!(
        [day.visit("a"), day.visit("b")],
        [("08:10", Status::Done), ("08:30", Status::Ahead)].map(|(at, status)| Some((
            "van",
            text(at),
            status
        )))
    );
    assert_eq!(day.step, Default::default());
    assert!(day.refuses(News::Now(text("08:00"))).contains("cannot be undone"));
    let late = day.then(News::Late { vehicle: text("van"), by: text("20") });
    assert_eq!((late.visit("a").unwrap().1, late.visit("b").unwrap().1), (text("08:10"), text("08:50")));
    assert_eq!((late.step.changes.len(), &late.remarks[..]), (3, &[][..]));
    let failed = late.then(News::Left { id: text("b"), time: text("08:55"), status: Status::Failed });
    assert_eq!(failed.plan.unserved[0].reason, Rule::Failed);
    assert_eq!(failed.planner.problem().now, Some(Duration::MINUTE * (8 * 60 + 55)));
    // Since the sheets went out, it has been twenty minutes lost and five gained.
    let all = failed.plan.revision.unwrap().changes;
    assert_eq!(all.iter().find(|own| own.id == "d").unwrap().shift, Duration::MINUTE * 15);
}

#[test]
fn orders_come_and_go_and_drivers_too_and_the_tables_undo_none_of_it() {
    let (_folder, day) = morning();
    let demand = Field::Demand(String::new());
    let day = day
        .then(News::Now(text("08:25")))
        .then(News::Added { id: text("e"), typed: typed(&[(Field::Point, "0, 5"), (demand.clone(), "1")]) })
        .then(News::Cancelled(vec![text("b"), text("d")]));
    assert!(
        day.refuses(News::Changed { id: text("c"), typed: typed(&[(demand, "2")]) })
            .contains("has left with it")
    );
    for day in [&day, &day.then(News::Tables)] {
        assert_eq!(
            ["b", "c", "d", "e"].map(|id| day.visit(id).map(|own| own.0)),
            [None, Some("van"), None, Some("spare")]
        );
        assert!(day.plan.is_complete());
    }
    let day =
        day.then(News::Restored(text("d"))).then(News::Available { vehicle: text("van"), is_on_road: false });
    assert_eq!((day.visit("d").unwrap().0, day.visit("b")), ("spare", None));
    let day = day.then(News::Hours { vehicle: text("spare"), typed: typed(&[(Field::Depart, "11:00")]) });
    assert_eq!(day.plan.routes.last().unwrap().leaves(), Duration::HOUR * 11);
}

#[test]
fn one_of_a_mills_deliveries_is_cancelled_alone_and_the_mill_goes_with_the_last() {
    let folder =
        Folder::new("id,x,y,demand,from\nmill,20,0,,\na,10,0,4,mill\nb,5,0,5,mill\nz,1,1,1,\n", "id\nvan\n");
    let served = |day: &Heeded| -> Vec<&str> {
        ["mill", "a", "b"].into_iter().filter(|id| day.visit(id).is_some()).collect()
    };
    let cancel = |id: &str| News::Cancelled(vec![text(id)]);
    let (day, restore) = (planned(&folder), |id: &str| News::Restored(text(id)));
    let one = day.then(cancel("b"));
    assert_eq!([served(&one), served(&one.then(News::Tables))], [["mill", "a"]; 2]);
    let [both, all] = [one.then(cancel("a")), day.then(cancel("mill"))];
    for none in [both.then(News::Tables), all.then(News::Tables), both, all] {
        assert!(served(&none).is_empty());
        assert_eq!(served(&none.then(restore("a"))), ["mill", "a"]);
        assert_eq!(served(&none.then(restore("b"))), ["mill", "b"]);
        assert_eq!(served(&none.then(restore("mill"))), ["mill", "a", "b"]);
    }
}

#[test]
fn a_delay_is_not_swallowed_by_a_wait_that_is_nearly_over() {
    let folder =
        Folder::new("id,x,y,windows\na,10,0,08:10-08:15\nb,20,0,10:15-11:00\n", "id,depart\nvan,08:00\n");
    let day = planned(&folder)
        .then(News::Now(text("10:00")))
        .then(News::Late { vehicle: text("van"), by: text("20") });
    assert_eq!(day.visit("b").unwrap().1, "10:35");
}

#[test]
fn a_delay_on_the_first_day_leaves_tomorrows_visit_to_tomorrow() {
    let rows = "id,x,y,demand,service,visits,windows\na,10,0,1,10,1,08:00-09:00\ninn,200,0,1,10,2,\n";
    let folder = Folder::new(rows, "id,depart,max_work,nights\nvan,08:00,5h,1\nspare,08:00,10h,0\n");
    folder.write("milkrun.toml", "metric = 'rectangular'\nspeed = 60\ndays = 2\n");
    let days = |day: &Heeded| -> Vec<u8> {
        let stops = day.plan.routes.iter().flat_map(|route| route.stops_by_day());
        let is_inn = |stop: &Stop| stop.customer(day.planner.problem()).is_some_and(|own| own.id == "inn");
        stops.filter(|(_, stop)| is_inn(stop)).map(|(day, _)| day.0).collect()
    };
    let day = planned(&folder);
    assert_eq!((days(&day), day.plan.routes.len()), (vec![0, 1], 1));
    let late = day.then(News::Left { id: text("a"), time: text("day 1 08:30"), status: Status::Done });
    assert_eq!((days(&late), &late.plan.violations[..]), (vec![0, 1], &[][..]));
}

#[test]
fn a_vehicle_goes_on_from_the_stop_that_it_passed_by_however_soon_it_got_there() {
    let rows = "id,x,y,service,windows\na,10,0,10,08:00-08:15\nb,20,0,10,08:00-10:00\nc,20,5,10,10:30-12:00\nd,20,5,10,12:30-13:00\n";
    let day = planned(&Folder::new(rows, "id,depart\nvan,08:00\n"))
        .then(News::Left { id: text("a"), time: text("08:20"), status: Status::Done })
        .then(News::Left { id: text("d"), time: text("08:40"), status: Status::Ahead });
    assert_eq!((day.visit("b").unwrap().1, &day.plan.violations[..]), (text("08:45"), &[][..]));
}

/// Any news that a dispatcher could give.
fn any_news(dice: &mut Dice, Heeded { planner, plan, .. }: &Heeded) -> News {
    let problem = planner.problem();
    let moment =
        |time: Duration| format!("day {} {}", problem.scale.day_of(time).number(), problem.scale.clock(time));
    let now = problem.now.or(plan.routes.iter().map(|route| route.leaves()).min()).unwrap_or_default();
    let later =
        moment((now + Duration::MINUTE * dice.between(1, 40)).min(problem.horizon() - Duration::MINUTE));
    let id = problem
        .customers
        .raw
        .get(dice.index(problem.customers.len().max(1)))
        .map(|row| row.id.clone())
        .unwrap_or_default();
    let vehicle = problem.vehicles.raw[dice.index(problem.vehicles.len())].id.clone();
    let point = (Field::Point, format!("{}, {}", dice.between(0, 20), dice.between(0, 20)));
    let demand = (Field::Demand(problem.measures[0].clone()), dice.between(0, 3).to_string());
    match dice.index(10) {
        0 | 1 => News::Now(later),
        2 => News::Added { id: problem.blank_order().id, typed: vec![point, demand] },
        3 => News::Changed { id, typed: vec![if dice.chance(0.5) { point } else { demand }] },
        4 => News::Cancelled(vec![id]),
        5 => News::Available { vehicle, is_on_road: dice.chance(0.4) },
        6 => News::Hours { vehicle, typed: typed(&[(Field::MaxWork, ["2h", "9h"][dice.index(2)])]) },
        7 => News::Late { vehicle, by: dice.between(1, 60).to_string() },
        _ => News::Left {
            id,
            time: later,
            status: [Status::Done, Status::Failed, Status::Ahead][dice.index(3)],
        },
    }
}

#[test]
fn after_any_news_each_order_is_accounted_for_and_the_plan_can_be_kept_and_opened() {
    for_seeds(0..many(40), |seed| {
        let (dice, folder) = (&mut Dice::new(seed), tempfile::tempdir().unwrap());
        let planner = prepared(
            draw(
                seed,
                8,
                [Features::Basic, Features::All, Features::RealDay, Features::Parts][seed as usize % 4],
            )
            .problem,
        );
        let plan = plan_with(&planner, &effort(100, 1), None);
        let (mut day, mut told) =
            (Heeded { planner, plan, step: Default::default(), remarks: Vec::new() }, Vec::new());
        for _ in 0..8 {
            let news = any_news(dice, &day);
            let Ok(next) = heed(&day.planner, &day.plan, news.clone()) else { continue };
            told.push(news);
            day = next;
            let (problem, file) = (day.planner.problem(), folder.path().join("plan.json"));
            let is_lost = |own: &&Violation| {
                matches!(own.rule, Rule::Missing | Rule::Unknown | Rule::Doubled | Rule::Arithmetic)
            };
            let ahead = day
                .plan
                .routes
                .iter()
                .flat_map(|route| &route.stops[route.ahead()])
                .filter_map(|stop| stop.customer(problem));
            let mut wanted =
                ahead.chain(day.plan.unserved.iter().map(|own| &problem.customers[own.customer]));
            let is_back =
                wanted.any(|row| problem.amendments.of_order(&row.id).is_some_and(|own| own.is_cancelled));
            Output::unchecked(file.clone(), Format::Json).write(problem, &day.plan, &[]).unwrap();
            let reopened = read_plan(&file).map(|(again, _)| again.amendments == problem.amendments);
            if is_back || reopened != Ok(true) || day.plan.violations.iter().any(|own| is_lost(&own)) {
                return Err(format!(
                    "{told:?} gave {is_back} {reopened:?} {:?}",
                    day.plan.violations.iter().find(is_lost)
                ));
            }
        }
        Ok(())
    });
}

#[test]
fn without_ids_an_edit_and_its_change_follow_the_right_one_of_a_customers_two_orders() {
    let folder =
        Folder::new("name,x,y,demand\nDeli,10,0,4\nDeli,10,0,9\nInn,5,0,1\n", "id,depart\nvan,08:00\n");
    let windows = typed(&[(Field::Windows, "14:00-15:00")]);
    let day =
        planned(&folder).then(News::Now(text("07:00"))).then(News::Changed { id: text("2"), typed: windows });
    folder.write("customers.csv", "name,x,y,demand\nDeli,10,0,9\nInn,5,0,1\nDeli,10,0,4\n");
    let day = day.then(News::Tables);
    assert_eq!((day.visit("1").unwrap().1, &day.step), (text("14:00"), &Default::default()));
    let changes = day.plan.revision.unwrap().changes;
    assert_eq!(changes.iter().max_by_key(|own| own.shift).unwrap().id, "1");
}
