//! A map file's blocks, and what to say when it is not the kind of file we read.

use std::fs::File;
use std::io::{BufReader, Read, Take};
use std::path::{Path, PathBuf};

use osmpbf::{Blob, BlobDecode, BlobError, BlobReader, ErrorKind, PrimitiveBlock};
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::model::{Error, Fault, without_panic};

const UNDERSTOOD_FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

#[derive(Clone, Debug)]
pub(crate) struct MapFile {
    path: PathBuf,
    /// The contents, for a map that is not on disk.
    built_in: Option<&'static [u8]>,
}

impl MapFile {
    pub fn on_disk(path: &Path) -> Self {
        Self { path: path.to_owned(), built_in: None }
    }

    pub fn built_in(name: &Path, contents: &'static [u8]) -> Self {
        Self { path: name.to_owned(), built_in: Some(contents) }
    }

    pub fn fault(&self, problem: impl Into<String>, remedy: impl Into<String>) -> Error {
        Fault::new(problem, remedy).in_file(&self.path).into()
    }

    fn reader(&self) -> Result<Box<dyn Read + Send>, Error> {
        Ok(match self.built_in {
            Some(contents) => Box::new(contents),
            None => {
                Box::new(BufReader::new(File::open(&self.path).map_err(|cause| self.unreadable(&cause))?))
            }
        })
    }

    fn unreadable(&self, cause: &std::io::Error) -> Error {
        Fault::unreadable(&self.path, cause).into()
    }

    /// A hash of the contents. Refuses a file that is plainly not a PBF map.
    pub fn fingerprint(&self) -> Result<u64, Error> {
        let (mut reader, mut hash) = (self.reader()?, Xxh3::new());
        let mut buffer = Vec::new();
        for chunk in 0.. {
            buffer.clear();
            (&mut reader).take(1 << 20).read_to_end(&mut buffer).map_err(|cause| self.unreadable(&cause))?;
            if chunk == 0 {
                self.recognise(&buffer)?;
            }
            if buffer.is_empty() {
                break;
            }
            hash.update(&buffer);
        }
        Ok(hash.digest())
    }

    fn recognise(&self, start: &[u8]) -> Result<(), Error> {
        let convert = format!("Convert it with: osmium cat {} -o map.osm.pbf", self.path.display());
        let download = "Download the .osm.pbf extract again";
        let head = String::from_utf8_lossy(&start[..start.len().min(400)]).to_lowercase();
        Err(match start {
            [] => self.fault("the map file is empty", download),
            [0, 0, ..] if head.contains("osmheader") => return Ok(()),
            [0x1f, 0x8b, ..] | [b'B', b'Z', b'h', ..] => {
                self.fault("this is a compressed file, likely of XML, not PBF", convert)
            }
            [0xff, 0xe0, ..] => self.fault("this is an o5m file, not PBF", convert),
            _ if head.contains("<html") => self.fault("this is a web page, not a map", download),
            _ if head.contains("<?xml") || head.contains("<osm") => {
                self.fault("this is OSM XML, not PBF", convert)
            }
            [0, 0, ..] if start.len() < 20 => self.fault("the map file is cut off", download),
            _ => self.fault("this is not an OpenStreetMap PBF file", "Give an extract that ends in .osm.pbf"),
        })
    }

    fn damaged(&self, error: &osmpbf::Error) -> Error {
        match error.kind() {
            ErrorKind::Blob(BlobError::Empty) => self.fault(
                "the map's blocks are compressed with something other than zlib",
                format!("Convert it with: osmium cat {} -o map.osm.pbf", self.path.display()),
            ),
            _ => self
                .fault(format!("the map file is cut off or damaged ({error})"), "Download the extract again"),
        }
    }

    /// The PBF reader takes a few stray bytes at the end for a clean end, so they are counted here.
    fn next_blob(&self, reader: &mut Take<impl Read + Send>) -> Option<Result<Blob, Error>> {
        let before = reader.limit();
        let blob =
            BlobReader::new(&mut *reader).next().map(|blob| blob.map_err(|error| self.damaged(&error)));
        let cut_off = || Err(self.fault("the map file is cut off", "Download the extract again"));
        blob.or_else(|| (reader.limit() != before).then(cut_off))
    }

    fn decode(&self, blob: &Blob) -> Result<Option<PrimitiveBlock>, Error> {
        let header = match blob.decode().map_err(|error| self.damaged(&error))? {
            BlobDecode::OsmData(block) => return Ok(Some(block)),
            BlobDecode::OsmHeader(header) => header,
            BlobDecode::Unknown(_) => return Ok(None),
        };
        let path = self.path.display();
        match header.required_features().iter().find(|needed| !UNDERSTOOD_FEATURES.contains(&needed.as_str()))
        {
            None => Ok(None),
            Some(feature) if feature == "HistoricalInformation" => Err(self.fault(
                "this is a history file, which holds every past version of the map",
                format!("Take the current state with: osmium time-filter {path} -o map.osm.pbf"),
            )),
            Some(feature) => Err(self.fault(
                format!("the map needs the PBF feature {feature}, which milkrun lacks"),
                format!("Convert it with: osmium cat {path} -o map.osm.pbf"),
            )),
        }
    }

    /// Digests the wanted blocks on all cores, and merges the results in file order along with each
    /// block's number. `advance` is told the share of the file that has been read.
    pub fn each_block<T: Send>(
        &self,
        is_wanted: impl Fn(usize) -> bool,
        digest: impl Fn(&PrimitiveBlock) -> T + Sync,
        mut merge: impl FnMut(usize, T),
        advance: impl Fn(f64),
    ) -> Result<(), Error> {
        let on_disk = || self.path.metadata().map_or(1, |about| about.len());
        let size = self.built_in.map_or_else(on_disk, |contents| contents.len() as u64);
        let mut reader = self.reader()?.take(u64::MAX);
        let mut count = 0;
        loop {
            let batch =
                std::iter::from_fn(|| self.next_blob(&mut reader)).take(4 * rayon::current_num_threads());
            let blobs: Vec<Blob> = batch.collect::<Result<_, _>>()?;
            if blobs.is_empty() {
                return Ok(());
            }
            let wanted: Vec<(usize, &Blob)> =
                (count..).zip(&blobs).filter(|&(number, _)| is_wanted(number)).collect();
            let digests: Result<Vec<_>, Error> = wanted
                .par_iter()
                .map(|&(number, blob)| {
                    without_panic(|| Ok(self.decode(blob)?.map(|block| (number, digest(&block)))))
                        .unwrap_or_else(|| {
                            Err(self.fault("the map file is damaged", "Download the extract again"))
                        })
                })
                .collect();
            digests?.into_iter().flatten().for_each(|(number, digested)| merge(number, digested));
            count += blobs.len();
            advance((u64::MAX - reader.limit()) as f64 / size as f64);
        }
    }
}
