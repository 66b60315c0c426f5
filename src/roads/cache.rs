//! Prepared maps on disk, so that a map is imported once.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use memmap2::Mmap;

use super::store::{Reader, Stored, Writer, checksum};
use crate::model::{Error, Progress};

/// Raise this when the stored layout, or any rule that shapes a prepared map, changes.
const FORMAT_VERSION: u32 = 5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cache {
    /// `None` keeps nothing.
    folder: Option<PathBuf>,
}

impl Cache {
    pub fn in_folder(folder: PathBuf) -> Self {
        Self { folder: Some(folder) }
    }

    /// `$MILKRUN_CACHE`, or the user's cache folder.
    pub fn of_user() -> Self {
        let chosen = std::env::var_os("MILKRUN_CACHE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let usual =
            || directories::ProjectDirs::from("", "", "milkrun").map(|dirs| dirs.cache_dir().to_owned());
        Self::in_folder(chosen.or_else(usual).unwrap_or_else(|| std::env::temp_dir().join("milkrun")))
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// What was stored under `key`, or else what `build` makes, which is stored for next time.
    /// The key must name everything that the result depends on.
    pub(super) fn get_or_build<T: Stored>(
        &self,
        key: &str,
        progress: &dyn Progress,
        build: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(folder) = &self.folder else { return build() };
        let key = format!("{} {FORMAT_VERSION} {key}", env!("CARGO_PKG_VERSION"));
        let path = folder.join(format!("{:016x}.map", checksum(key.as_bytes())));
        if let Some(stored) = read(&path, &key) {
            return Ok(stored);
        }
        let built = build()?;
        if let Err(cause) = write(folder, &path, &key, &built) {
            progress.warn(&format!(
                "the prepared map cannot be kept in {} ({cause}), so it will be prepared again next time. \
                 Set MILKRUN_CACHE to a folder that you can write to",
                folder.display()
            ));
        }
        Ok(built)
    }
}

fn read<T: Stored>(path: &Path, key: &str) -> Option<T> {
    let file = File::open(path).ok()?;
    // SAFETY: a cache file is never changed in place. A new one is renamed over it, and that leaves
    // the mapped contents as they were.
    let mut reader = Reader::new(unsafe { Mmap::map(&file) }.ok()?);
    (reader.record::<String>()? == key).then(|| T::load(&mut reader))?
}

/// Two processes may both write: each has its own temporary file, and either result will do.
fn write(folder: &Path, path: &Path, key: &str, value: &impl Stored) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut file = BufWriter::new(tempfile::NamedTempFile::new_in(folder)?);
    Writer(&mut file).record(&key)?;
    value.save(&mut Writer(&mut file))?;
    file.flush()?;
    file.into_inner()?.persist(path)?;
    Ok(())
}
