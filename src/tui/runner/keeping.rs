//! What outlasts the dashboard: the plan after every edit, and a few of the planner's choices. Both are in the cache folder.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::formats::{ColumnReading, Format, Output, folder_of, origin_of_plan, save};
use crate::model::{Error, Plan};
use crate::planner::Source;
use crate::roads::Cache;
use crate::tui::clock::age;
use crate::tui::dialog::EarlierPlan;
use crate::tui::scene::Scene;

const MOST_OFFERED: usize = 4;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Memory {
    /// What was last exported to.
    pub export: Option<String>,
    /// A hash of each way of reading columns that has been confirmed.
    pub confirmed: Vec<u64>,
    /// By the name of its source, where a plan was last saved.
    pub saved: BTreeMap<String, PathBuf>,
    /// By the same name, the plan file that unsaved work goes on from.
    edited: BTreeMap<String, PathBuf>,
}

impl Memory {
    fn file() -> Option<PathBuf> {
        Some(Cache::of_user().folder()?.join("dashboard.json"))
    }

    pub fn recall() -> Self {
        Self::file()
            .and_then(|file| serde_json::from_slice(&std::fs::read(file).ok()?).ok())
            .unwrap_or_default()
    }

    /// If it cannot be written, all that is lost is that a question is asked again.
    pub fn note(change: impl FnOnce(&mut Self)) {
        let mut memory = Self::recall();
        change(&mut memory);
        if let Some(file) = Self::file().filter(|file| std::fs::create_dir_all(folder_of(file)).is_ok()) {
            let _ = save(&file, |to| Ok(serde_json::to_writer(to, &memory)?));
        }
    }
}

pub(super) fn hash_of(columns: &[ColumnReading]) -> u64 {
    xxh3_64(columns.iter().flat_map(|own| [own.table, &own.title, &own.meaning]).join("\0").as_bytes())
}

/// Keeps the plan of one source.
pub(super) struct Keeper {
    /// The file or folder. `None` is the demo.
    source: Option<PathBuf>,
    pub name: String,
    /// What the recovery file has, if this dashboard wrote or opened it.
    pub kept: Option<Arc<Plan>>,
}

fn recovery_file(name: &str) -> PathBuf {
    Cache::of_user().folder().unwrap_or(Path::new(".")).join("recovery").join(format!("{name}.json"))
}

/// A plan that has been saved or declined is not offered again, but is not lost either.
pub(super) fn set_aside(recovery_file: &Path) {
    // There may well be no such file.
    let _ = std::fs::rename(recovery_file, recovery_file.with_extension("old.json"));
}

fn name_of(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// Such as `plan.json, saved 3 hours ago`.
pub(super) fn as_saved(path: &Path) -> Option<String> {
    Some(format!("{}, saved {}", name_of(path), age(modified(path)?)))
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|about| about.modified()).ok()
}

impl Keeper {
    pub fn new(source: &Source) -> Self {
        let source = match source {
            Source::Demo | Source::Piped(_) | Source::Built(_) => None,
            Source::Path(path) => Some(path.canonicalize().unwrap_or_else(|_| path.clone())),
        };
        let hash = |path: &PathBuf| format!("{:016x}", xxh3_64(path.as_os_str().as_encoded_bytes()));
        Self { name: source.as_ref().map_or("demo".to_owned(), hash), source, kept: None }
    }

    fn file(&self) -> PathBuf {
        recovery_file(&self.name)
    }

    /// `plan_file` is where it would be saved.
    pub fn keep(&mut self, scene: &Scene, plan_file: Option<&Path>) -> Result<(), Error> {
        match self.kept.replace(scene.plan.clone()) {
            Some(kept) if Arc::ptr_eq(&kept, &scene.plan) => return Ok(()),
            Some(_) => {}
            None => Memory::note(|memory| {
                memory.edited.retain(|name, _| *name != self.name && recovery_file(name).exists());
                memory
                    .edited
                    .extend(plan_file.and_then(|own| Some((self.name.clone(), own.canonicalize().ok()?))))
            }),
        }
        std::fs::create_dir_all(folder_of(&self.file())).map_err(Error::system("keep the plan"))?;
        Output::unchecked(self.file(), Format::Json).write(&scene.problem, &scene.plan, &[]).map(drop)
    }

    pub fn set_aside(&mut self) {
        self.kept = None;
        set_aside(&self.file());
    }

    /// Work that was kept under another name is from now on this source's.
    pub fn take_over(&mut self, recovery_file: &Path) {
        if recovery_file != self.file() && std::fs::copy(recovery_file, self.file()).is_ok() {
            set_aside(recovery_file);
        }
    }

    /// Unsaved work on the source or on its plans, and then the plans that were saved from the same `tables`. Of each,
    /// the newest comes first.
    pub fn earlier_plans(&self, tables: Option<&[PathBuf]>) -> Vec<EarlierPlan> {
        let changed = tables.into_iter().flatten().filter_map(|table| modified(table)).max();
        let describe = |(path, file): (PathBuf, Option<PathBuf>)| {
            let (written, is_recovered) = (modified(&path)?, file.as_ref() != Some(&path));
            let (is_stale, is_overtaken) =
                (changed > Some(written), file.as_deref().and_then(modified) > Some(written));
            let mut words =
                if is_recovered { format!("Unsaved work, from {}", age(written)) } else { as_saved(&path)? };
            words.extend(
                file.iter().filter(|_| is_overtaken).map(|own| format!("; {} is newer", name_of(own))),
            );
            words.extend(is_stale.then_some("; the tables are newer"));
            let file = file.filter(|_| !is_overtaken);
            Some((Reverse(written), EarlierPlan { words, path, file, is_recovered, is_overtaken, is_stale }))
        };
        let newest = |plans: Vec<_>| {
            let plans = plans.into_iter().filter_map(describe).sorted_by_key(|&(written, _)| written);
            plans.take(MOST_OFFERED).map(|(_, plan)| plan)
        };
        let (saved, mut edited) =
            (tables.map(|_| self.saved_plans()).unwrap_or_default(), Memory::recall().edited);
        let own = (self.file(), edited.remove(&self.name));
        let others = edited.into_iter().filter(|(_, file)| saved.iter().chain(&self.source).contains(file));
        let unsaved = others.map(|(name, file)| (recovery_file(&name), Some(file))).chain([own]).collect();
        newest(unsaved)
            .chain(newest(saved.into_iter().map(|path| (path.clone(), Some(path))).collect()))
            .collect()
    }

    /// A plan in a problem's own folder is taken to be its own, unless it names other tables that are still there.
    fn saved_plans(&self) -> Vec<PathBuf> {
        let Some(source) = &self.source else { return Vec::new() };
        let folders = [if source.is_dir() { source } else { folder_of(source) }, Path::new(".")];
        let files = folders.into_iter().flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        let files =
            files.map(|entry| entry.path()).filter(|path| path.extension().is_some_and(|own| own == "json"));
        let is_its = |path: &PathBuf| match origin_of_plan(path).map(|origin| origin.map(|own| own.path)) {
            None | Some(Some(None)) => false,
            Some(Some(Some(tables))) if tables.exists() => tables == *source,
            Some(_) => folder_of(path) == source,
        };
        let all = files.chain(Memory::recall().saved.remove(&self.name));
        all.filter_map(|path| path.canonicalize().ok()).unique().filter(is_its).collect()
    }
}
