//! Flat arrays that are written to a file as they lie in memory, and used from it without copying.

use std::io::{self, Write};
use std::ops::{Deref, Range};
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::Mmap;
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

/// An array that was just built, or that lies in a mapped file.
pub(super) enum Column<T> {
    Built(Vec<T>),
    Mapped(Arc<Mmap>, Range<usize>),
}

impl<T> From<Vec<T>> for Column<T> {
    fn from(items: Vec<T>) -> Self {
        Self::Built(items)
    }
}

impl<T: Pod> Deref for Column<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Built(items) => items,
            Self::Mapped(file, bytes) => bytemuck::cast_slice(&file[bytes.clone()]),
        }
    }
}

/// Something that can be kept in the cache.
pub(super) trait Stored: Sized {
    fn save(&self, to: &mut Writer) -> io::Result<()>;

    /// `None` if the file is damaged.
    fn load(from: &mut Reader) -> Option<Self>;
}

const ALIGNMENT: usize = 8;

/// A hash of any size of data, made on all cores.
pub(super) fn checksum(bytes: &[u8]) -> u64 {
    let parts: Vec<u64> = bytes.par_chunks(1 << 22).map(xxh3_64).collect();
    xxh3_64(bytemuck::cast_slice(&parts))
}

/// Writes each column as its length, its checksum and its padded bytes.
pub(super) struct Writer<'a>(pub &'a mut dyn Write);

impl Writer<'_> {
    pub fn column<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        self.0.write_all(bytemuck::cast_slice(&[bytes.len() as u64, checksum(bytes)]))?;
        self.0.write_all(bytes)?;
        self.0.write_all(&[0; ALIGNMENT][..bytes.len().next_multiple_of(ALIGNMENT) - bytes.len()])
    }

    pub fn record(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.column(&serde_json::to_vec(value)?)
    }
}

pub(super) struct Reader {
    file: Arc<Mmap>,
    offset: usize,
}

impl Reader {
    pub fn new(file: Mmap) -> Self {
        Self { file: Arc::new(file), offset: 0 }
    }

    pub fn column<T: Pod>(&mut self) -> Option<Column<T>> {
        let start = self.offset + size_of::<[u64; 2]>();
        let [length, expected]: [u64; 2] = bytemuck::pod_read_unaligned(self.file.get(self.offset..start)?);
        let range = start..start.checked_add(usize::try_from(length).ok()?)?;
        let bytes = self.file.get(range.clone())?;
        bytemuck::try_cast_slice::<u8, T>(bytes).ok()?;
        self.offset = range.end.next_multiple_of(ALIGNMENT);
        (checksum(bytes) == expected).then(|| Column::Mapped(self.file.clone(), range))
    }

    pub fn record<T: DeserializeOwned>(&mut self) -> Option<T> {
        serde_json::from_slice(&self.column::<u8>()?).ok()
    }
}

/// A list of lists in two flat arrays.
pub(super) struct Lists<T> {
    starts: Column<u32>,
    items: Column<T>,
}

impl<T: Pod> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0u32; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let (mut items, mut next) = (vec![T::zeroed(); starts[count] as usize], starts.clone());
        for (list, item) in pairs {
            items[next[list as usize] as usize] = item;
            next[list as usize] += 1;
        }
        Self { starts: starts.into(), items: items.into() }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn span(&self, list: u32) -> Range<usize> {
        let ends = &self.starts[list as usize..list as usize + 2];
        ends[0] as usize..ends[1] as usize
    }

    #[inline]
    pub fn of(&self, list: u32) -> &[T] {
        &self.items[self.span(list)]
    }
}

impl<T: Pod> Stored for Lists<T> {
    fn save(&self, to: &mut Writer) -> io::Result<()> {
        to.column(&self.starts)?;
        to.column(&self.items)
    }

    fn load(from: &mut Reader) -> Option<Self> {
        Some(Self { starts: from.column()?, items: from.column()? })
    }
}

/// Builds [`Lists`] one list at a time.
pub(super) struct ListsBuilder<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for ListsBuilder<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> ListsBuilder<T> {
    /// Returns the new list's index.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> u32 {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
        self.starts.len() as u32 - 2
    }

    pub fn finish(mut self) -> Lists<T> {
        self.items.shrink_to_fit();
        Lists { starts: self.starts.into(), items: self.items.into() }
    }
}
