//! A dispatcher's news, one piece after another.

use super::amendments::{Folder, typed};
use super::*;
use crate::model::{Error, Field, Rule, Status, Stop};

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
    let planner = prepared(folder.load(None).problem);
    let plan = plan_with(&planner, &effort(200, 1), None);
    (folder, Heeded { planner, plan, step: Default::default(), remarks: Vec::new() })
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
