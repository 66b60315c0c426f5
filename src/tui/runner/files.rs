//! Saving, exporting, and handing a table to an editor.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::keeping::Memory;
use super::{Ending, Runner};
use crate::formats::{Format, Output, TABLE_ENDINGS, counted, folder_of, is_workbook};
use crate::model::{Error, Plan, Revision};
use crate::planner::{News, Source, scenery};
use crate::tui::dialog::Overlay;

impl Runner {
    /// The prompt stays open if something is wrong.
    pub(super) fn write(
        &mut self,
        path: &Path,
        route: Option<usize>,
        replaces: bool,
        then_quit: bool,
    ) -> Result<(), Error> {
        let Some(scene) = self.app.scene.clone() else { return Ok(()) };
        let is_save = !matches!(&self.app.overlay, Some(Overlay::Write(writing)) if !writing.is_save);
        let output = Output::new(path, is_save.then_some(Format::Json), &self.inputs)?;
        let is_new_to_us =
            output.exists(&scene.problem) && !replaces && !self.written.iter().any(|own| own == path);
        if let Some(Overlay::Write(writing)) = self.app.overlay.as_mut().filter(|_| is_new_to_us) {
            writing.replaces = true;
            self.app.complain(format!(
                "{} exists. Enter again replaces it.",
                std::path::absolute(path).as_deref().unwrap_or(path).display()
            ));
            return Ok(());
        }
        let alone = route.and_then(|route| scene.plan.routes.get(route)).map(|route| Plan {
            routes: vec![route.clone()],
            method: scene.plan.method.clone(),
            violations: scene.plan.violations.clone(),
            ..Plan::default()
        });
        let plan = alone.as_ref().unwrap_or(&scene.plan);
        let output = output.only_for(alone.as_ref().map(|own| own.routes[0].vehicle));
        let files = output.write(&scene.problem, plan, &scenery(&scene.problem, plan, output.format))?;
        self.written.push(path.to_owned());
        match (output.format, &alone) {
            (Format::Json, None) => self.note_saved(path),
            (Format::Html, None) => self.note_handed_out(),
            _ => {}
        }
        if !is_save {
            self.app.history.export = path.to_str().map(str::to_owned);
            Memory::note(|memory| memory.export.clone_from(&self.app.history.export));
        }
        self.app.overlay = None;
        let caveat = output.format.caveat(&scene.problem).or(output.advice(&scene.problem, plan));
        let caveat = caveat.map_or(String::new(), |caveat| format!(". {caveat}"));
        self.app.tell(match &files[..] {
            [only] => format!("Wrote {}{caveat}", only.display()),
            _ => format!("Wrote {} in {}{caveat}", counted(files.len(), "file"), folder_of(path).display()),
        });
        self.ending = self.ending.or(then_quit.then_some(Ending::Quit));
        Ok(())
    }

    fn note_saved(&mut self, path: &Path) {
        self.app.history.file = Some(path.to_owned());
        self.app.mark_safe();
        self.keeper.set_aside();
        self.is_handed_out = false;
        Memory::note(|memory| {
            memory.saved.extend(path.canonicalize().ok().map(|path| (self.keeper.name.clone(), path)))
        });
    }

    /// Changes count from these sheets on.
    fn note_handed_out(&mut self) {
        let (Some(scene), is_safe) = (&self.app.scene, !self.app.has_unsaved_work()) else { return };
        let mut plan = Plan { revision: Some(Revision::default()), ..(*scene.plan).clone() };
        plan.routes.iter_mut().flat_map(|route| &mut route.stops).for_each(|stop| stop.told = None);
        self.app.show(scene.with_plan(plan));
        self.is_handed_out = !is_safe || self.app.history.file.is_none();
        if is_safe {
            self.app.mark_safe();
        }
    }

    /// The tables are read again once the editor has ended well.
    pub(super) fn edit_table(&mut self, table: &str) -> Result<(), String> {
        let (scene, _) = self.app.planner()?;
        let (source, _) =
            Source::behind(&scene.problem, &self.jobs.options).map_err(|fault| fault.to_string())?;
        let Source::Path(path) = source else {
            return Err("The demo's tables are built in. milkrun init DIR writes them out.".to_owned());
        };
        let file = if path.is_dir() {
            table_in(&path, table).ok_or(format!("The folder has no {table}.csv."))?
        } else {
            path
        };
        if is_workbook(&file) {
            return Err(format!(
                "{} is a workbook. Change it in a spreadsheet program, and press t.",
                file.display()
            ));
        }
        let chosen = ["VISUAL", "EDITOR"]
            .into_iter()
            .filter_map(|name| std::env::var(name).ok())
            .find(|own| !own.trim().is_empty());
        let editor = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
        let mut command = Command::new(if cfg!(windows) { &editor } else { "sh" });
        if !cfg!(windows) {
            // The variable may hold options too.
            command.args(["-c", &format!("{editor} \"$1\""), "sh"]);
        }
        match self.screen.lend(|| command.arg(&file).status()).and_then(|status| status) {
            Ok(status) if status.success() => self.waiting.push_back(News::Tables),
            Ok(status) => {
                return Err(format!(
                    "{editor} ended with {status}. Set EDITOR to another, or press t to read the tables."
                ));
            }
            Err(cause) => return Err(format!("Cannot run {editor}: {cause}. Set EDITOR to another.")),
        }
        Ok(())
    }
}

fn table_in(folder: &Path, table: &str) -> Option<PathBuf> {
    let mut files = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    files.find(|file| {
        let is_table = file
            .extension()
            .is_some_and(|own| TABLE_ENDINGS.iter().any(|ending| own.eq_ignore_ascii_case(ending)));
        is_table && file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(table))
    })
}
