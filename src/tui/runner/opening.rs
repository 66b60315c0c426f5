//! The way to the first plan: earlier plans, doubtful columns, and unsure places.

use super::Runner;
use super::keeping::{Memory, as_saved, hash_of, set_aside};
use crate::formats::{ColumnReading, add_known_place, declare_columns};
use crate::model::{Error, Point, Site};
use crate::planner::{Loaded, Options, Source, Typed};
use crate::tui::app::Work;
use crate::tui::dialog::{Columns, EarlierPlan, Overlay};
use crate::tui::scene::Scene;

/// The problem as it is being read.
pub(super) struct Opening {
    pub source: Source,
    pub columns: Vec<ColumnReading>,
    pub loaded: Result<Loaded, Error>,
    /// Meanings, and the titles that the planner has given them here.
    pub declared: Vec<(String, String)>,
}

impl Runner {
    pub(super) fn open(&mut self) {
        let Some(Opening { source, loaded, .. }) = &self.opening else { return };
        let tables = loaded.as_ref().ok().filter(|loaded| loaded.previous.is_none());
        let plans = self.keeper.earlier_plans(tables.map(|loaded| &loaded.inputs[..]));
        if plans.is_empty() {
            return self.ask_about_columns();
        }
        let given = match (source, &self.jobs.options.start_from) {
            (_, Some(path)) | (Source::Path(path), None) if loaded.is_ok() && tables.is_none() => {
                as_saved(path)
            }
            _ => None,
        };
        let chosen = plans.iter().take_while(|plan| plan.is_overtaken).count();
        let otherwise = given.unwrap_or("Plan afresh".to_owned());
        self.app.overlay = Some(Overlay::OfferPlans { plans, otherwise, chosen });
    }

    pub(super) fn begin(&mut self, mut offered: Vec<EarlierPlan>, chosen: usize) {
        let earlier = (chosen < offered.len()).then(|| offered.remove(chosen));
        offered
            .iter()
            .filter(|declined| declined.is_recovered)
            .for_each(|declined| set_aside(&declined.path));
        let Some(EarlierPlan { path, file, is_recovered, is_overtaken, is_stale, .. }) = earlier else {
            return self.ask_about_columns();
        };
        match Source::Path(path.clone())
            .load(&Options { map: self.jobs.options.map.clone(), ..Options::default() })
        {
            Ok(loaded) => {
                if is_recovered {
                    self.keeper.take_over(&path);
                }
                self.app.history.file = self.app.history.file.take().filter(|_| !is_overtaken).or(file);
                (self.is_pristine, self.opening) = (!is_recovered, None);
                self.prepare(loaded, false);
                if is_stale {
                    self.app.tell("The tables are newer than this plan. t reads them.");
                }
            }
            Err(error) => {
                self.ask_about_columns();
                self.app.complain(error);
            }
        }
    }

    fn ask_about_columns(&mut self) {
        let Some(Opening { columns, loaded, .. }) = &self.opening else { return };
        let doubtful = columns.iter().position(|own| own.is_doubtful);
        let is_settled = |loaded: &Loaded| {
            loaded.previous.is_some()
                || doubtful.is_none()
                || Memory::recall().confirmed.contains(&hash_of(columns))
        };
        if loaded.as_ref().is_ok_and(is_settled) {
            return self.prepare_tables(true);
        }
        self.show_columns(doubtful.unwrap_or(0));
    }

    fn show_columns(&mut self, chosen: usize) {
        let Some(Opening { columns, loaded, .. }) = &self.opening else { return };
        self.app.overlay = Some(Overlay::Columns(Columns {
            chosen: chosen.min(columns.len().saturating_sub(1)),
            readings: columns.clone(),
            picking: None,
            fault: loaded.as_ref().err().map(Error::to_string),
            warnings: loaded.iter().flat_map(|loaded| loaded.warnings.clone()).collect(),
        }));
    }

    /// What is declared here comes before `--column`.
    pub(super) fn declare(&mut self, new: Vec<(String, String)>) {
        let (Some(opening), Some(Overlay::Columns(Columns { chosen, .. }))) =
            (&mut self.opening, &self.app.overlay)
        else {
            return;
        };
        opening.declared.retain(|(_, title)| new.iter().all(|own| own.1 != *title));
        opening.declared.extend(new);
        let is_replaced = |option: &String| {
            let title = option.split_once('=').map_or("", |(_, title)| title.trim());
            opening.declared.iter().any(|own| own.1 == title)
        };
        self.jobs.options.column.retain(|option| !is_replaced(option));
        let mut options = self.jobs.options.clone();
        options.column.extend(opening.declared.iter().map(|(meaning, title)| format!("{meaning}={title}")));
        let (columns, loaded) = opening.source.inspect(&options);
        opening.loaded = loaded;
        if !columns.is_empty() {
            opening.columns = columns;
        }
        self.show_columns(*chosen);
    }

    /// A change goes into `milkrun.toml`, so that every command reads the tables alike. Failing that, it stays in the plan.
    pub(super) fn confirm_columns(&mut self) {
        let Some(opening) = &mut self.opening else { return };
        Memory::note(|memory| memory.confirmed.push(hash_of(&opening.columns)));
        let folder = opening.source.folder().filter(|_| !opening.declared.is_empty());
        match folder.map(|folder| declare_columns(folder, &opening.declared)) {
            Some(Ok(())) => {
                let origins = opening.loaded.iter_mut().filter_map(|loaded| loaded.problem.origin.as_mut());
                origins.for_each(|origin| origin.column.clone_from(&self.jobs.options.column));
            }
            Some(Err(error)) => {
                self.jobs.options.column.clear();
                self.app.complain(format!("The columns hold for this plan only: {error}"))
            }
            None => {}
        }
        self.app.overlay = None;
        self.prepare_tables(true);
    }

    fn prepare_tables(&mut self, asks: bool) {
        let Some(Ok(loaded)) = self.opening.as_ref().map(|opening| &opening.loaded) else { return };
        self.inputs.clone_from(&loaded.inputs);
        let loaded = loaded.clone();
        let asks = asks && loaded.previous.is_none();
        self.opening.take_if(|_| !asks);
        self.prepare(loaded, asks);
    }

    fn prepare(&mut self, loaded: Loaded, asks: bool) {
        if let Some((problem, plan)) = loaded.previous.clone().filter(|_| loaded.saved.is_some()) {
            self.show(Scene::unbound(problem, plan));
        }
        self.app.work = Some(Work { stage: "Reading".to_owned(), ..Work::default() });
        self.jobs.begin(loaded, asks);
    }

    pub(super) fn pin(&mut self, site: Site, point: Point) {
        let Some(scene) = &self.app.scene else { return };
        let (place, source) =
            (scene.problem.place(site), Source::behind(&scene.problem, &Options::default()));
        let address = place.address.as_ref().filter(|_| place.point.is_none() || place.matched.is_some());
        let folder = source.as_ref().ok().and_then(|(source, _)| source.folder());
        let written = folder
            .zip(address)
            .zip(point.on_earth())
            .map(|((folder, address), at)| add_known_place(folder, address, at));
        self.app.pinned(site, point, matches!(written, Some(Ok(()))));
        if let Some(Err(error)) = written {
            self.app.complain(format!("This holds for this plan only: {error}"));
        }
    }

    /// After the places have been looked at. If none was settled, the problem is ready as it is.
    pub(super) fn make_first_plan(&mut self, changes: Option<Vec<(String, Typed)>>) -> Result<(), Error> {
        let ready = self.app.scene.take().and_then(|scene| Some((scene.planner.clone()?, scene)));
        if let Some((planner, scene)) = ready.filter(|_| changes.is_none()) {
            self.app.work = Some(Work { stage: "searching".to_owned(), ..Work::default() });
            self.jobs.plan(scene, planner);
        } else if let Some(Opening { loaded: Ok(loaded), .. }) = &mut self.opening {
            loaded.problem.settle_places(&changes.unwrap_or_default(), &mut loaded.warnings)?;
            self.prepare_tables(false);
        }
        Ok(())
    }
}
