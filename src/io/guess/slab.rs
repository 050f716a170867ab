//! Rows of floats that a file stores just as memory does, read side by side into huge pages.
//!
//! In pages of the usual size, taking the memory would cost more than all the checks.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use memmap2::MmapMut;
use rayon::prelude::*;

use crate::trace::Point;
use crate::trace::memory::{Floats, Memory};

/// Where the rows are in the file.
pub(super) struct Slab {
    pub start: u64,
    pub rows: usize,
    pub row_bytes: usize,
    pub is_single: bool,
}

struct Row {
    pages: Arc<MmapMut>,
    bytes: std::ops::Range<usize>,
    is_single: bool,
}

impl Memory for Row {
    fn floats(&self) -> Floats<'_> {
        let bytes = &self.pages[self.bytes.clone()];
        match self.is_single {
            true => Floats::Single(bytemuck::cast_slice(bytes)),
            false => Floats::Double(bytemuck::cast_slice(bytes)),
        }
    }
}

impl Slab {
    pub fn read(&self, path: &Path) -> io::Result<Vec<Point>> {
        let Self { start, rows, row_bytes, is_single } = *self;
        let mut pages = MmapMut::map_anon(rows * row_bytes)?;
        // It is only advice, and the system may have no such pages.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        pages.par_chunks_mut(row_bytes).enumerate().try_for_each(|(row, bytes)| {
            let mut file = File::open(path)?;
            file.seek(SeekFrom::Start(start + (row * row_bytes) as u64))?;
            file.read_exact(bytes)
        })?;
        let pages = Arc::new(pages);
        let point = |row: usize| {
            let bytes = row * row_bytes..(row + 1) * row_bytes;
            let point = Point::of_memory(Row { pages: pages.clone(), bytes, is_single });
            // Every use needs it, and here all threads can help.
            point.span();
            point
        };
        Ok((0..rows).into_par_iter().map(point).collect())
    }
}
