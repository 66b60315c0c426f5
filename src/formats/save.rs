//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::guard::{Writing, check_expendable};
use crate::model::{Error, Fault};

/// Follows a link, so that it still points at the new file afterwards.
pub(super) fn destination(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Excel reads a CSV file as UTF-8 only if it begins with a byte order mark, which a script would take for a part of the
/// first title. So the name has to ask for it.
pub(super) fn is_for_excel(path: &Path) -> bool {
    path.to_string_lossy().to_lowercase().ends_with(".excel.csv")
}

/// A pipe or a device is written to, never replaced.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir())
}

/// Renaming a draft over a file needs no leave to write it, so that has to be asked for.
fn is_read_only(path: &Path) -> bool {
    let is_refused = |cause: io::Error| cause.kind() == io::ErrorKind::PermissionDenied;
    path.metadata().is_ok_and(|about| {
        about.permissions().readonly() || File::options().write(true).open(path).is_err_and(is_refused)
    })
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    if is_read_only(path) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
    let draft = tempfile::Builder::new().prefix(".milkrun-").make_in(folder_of(path), create)?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

/// Finds out before any work is done that its result could not be written, or must not be.
pub(crate) fn check_writable(path: &Path, inputs: &[PathBuf], writing: Writing) -> Result<(), Fault> {
    let outcome = match destination(path) {
        target if target.is_dir() => Err(Fault::new("this is a folder", "Name a file to write")),
        _ if is_stream(path) => Ok(()),
        target if inputs.iter().any(|input| destination(input) == target) => {
            Err(Fault::new("this is one of the input files", "Choose another name, so that it is not lost"))
        }
        target if is_read_only(&target) => {
            Err(Fault::new("this file is read-only", "Choose another name, or make it writable"))
        }
        target => check_expendable(path, writing).and_then(|()| {
            draft_beside(&target).map(drop).map_err(|cause| match cause.kind() {
                io::ErrorKind::NotFound => {
                    Fault::new("its folder does not exist", "Create the folder, or choose another")
                }
                kind => Fault::new(format!("cannot be written: {kind}"), "Choose another place"),
            })
        }),
    };
    outcome.map_err(|fault| fault.in_file(path))
}

pub(crate) fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let write = |to: &mut dyn Write| {
        if is_for_excel(path) {
            to.write_all("\u{feff}".as_bytes())?;
        }
        write(to)
    };
    let attempt = || {
        if is_stream(path) {
            let mut stream = BufWriter::new(File::options().write(true).open(path)?);
            return write(&mut stream).and_then(|()| stream.flush());
        }
        let target = destination(path);
        let mut draft = BufWriter::new(draft_beside(&target)?);
        write(&mut draft)?;
        let draft = draft.into_inner()?;
        draft.as_file().sync_data()?;
        draft.persist(target)?;
        Ok(())
    };
    attempt().map_err(Error::system(format!("write {}", path.display())))
}
