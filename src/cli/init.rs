//! `milkrun init`.

use std::path::Path;

use super::Outcome;
use super::console::print;
use crate::formats::{demo, save};
use crate::model::{Error, Fault};

pub(super) fn run(folder: &Path) -> Result<Outcome, Error> {
    let files = demo::files().map(|(name, contents)| (folder.join(name), contents));
    let taken = files.iter().filter(|(path, _)| path.symlink_metadata().is_ok());
    let faults: Vec<Fault> = taken
        .map(|(path, _)| {
            Fault::new("the file exists, so nothing was written", "Choose a new folder").in_file(path)
        })
        .collect();
    if !faults.is_empty() {
        return Err(Error::Input(faults));
    }
    std::fs::create_dir_all(folder).map_err(|cause| {
        Fault::new(format!("the folder cannot be made: {cause}"), "Choose another place").in_file(folder)
    })?;
    for (path, contents) in &files {
        save(path, |file| file.write_all(contents))?;
    }
    print(|stdout| {
        writeln!(stdout, "Wrote the demo to {0}. Edit its tables, then: milkrun open {0}", folder.display())
    })?;
    Ok(Outcome::Complete)
}
