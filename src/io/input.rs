//! Bytes from files, pipes and memory, with gzip and UTF-16 undone.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Take, Write};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;
use tempfile::SpooledTempFile;

use super::foreign::{self, Foreign};
use crate::trace::limits::{MAX_GZIP_RATIO, most_unpacked};

const NPY_MAGIC: &[u8] = b"\x93NUMPY";
const BUFFER_BYTES: usize = 1 << 16;
/// What has to be read again is kept in memory up to this size, and beyond it on disk.
pub(super) const SPOOL_BYTES: usize = 4 << 20;

/// The content of an input: UTF-8 text without a byte-order mark, or binary data.
pub(super) type Content<'a> = BufReader<Box<dyn Read + 'a>>;

pub(super) fn content_of<'a>(reader: impl Read + 'a) -> Content<'a> {
    BufReader::with_capacity(BUFFER_BYTES, Box::new(reader))
}

/// Opens `path`, or standard input for `-`, for reading once.
pub(crate) fn open_input(path: &Path) -> io::Result<impl BufRead + use<>> {
    decode(open_raw(path)?).map(|(_, content)| content)
}

fn open_raw(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// How an input's content is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Npy,
    Zip,
    Foreign(Foreign),
    /// Binary data of no format that helly reads.
    Unknown,
}

/// An input that can be read more than once.
pub(super) struct Input<'a> {
    pub(super) name: String,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Bytes(&'a [u8]),
    File(&'a Path),
    /// What has been read of a pipe is kept, on disk once it is large.
    Pipe(&'a Path, RefCell<Spool>),
}

struct Spool {
    pipe: Option<Box<dyn Read>>,
    kept: SpooledTempFile,
}

impl<'a> Input<'a> {
    pub(super) fn bytes(name: &str, bytes: &'a [u8]) -> Self {
        Self { name: name.to_owned(), origin: Origin::Bytes(bytes) }
    }

    pub(super) fn path(path: &'a Path) -> Self {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".to_owned() } else { path.display().to_string() };
        let origin = if !is_stdin && path.is_file() {
            Origin::File(path)
        } else {
            let kept = SpooledTempFile::new(SPOOL_BYTES);
            Origin::Pipe(path, RefCell::new(Spool { pipe: None, kept }))
        };
        Self { name, origin }
    }

    /// The file that it is, if that holds a `.npy` array as it stands.
    pub(super) fn array_file(&self) -> Option<&'a Path> {
        let Origin::File(path) = self.origin else { return None };
        let (start, _) = peek(open_raw(path).ok()?).ok()?;
        start.starts_with(NPY_MAGIC).then_some(path)
    }

    /// Reads the input from its start.
    pub(super) fn open(&self) -> io::Result<(Kind, Content<'_>)> {
        decode(match &self.origin {
            Origin::Bytes(bytes) => Box::new(*bytes),
            Origin::File(path) => open_raw(path)?,
            Origin::Pipe(path, spool) => {
                if spool.borrow().pipe.is_none() {
                    spool.borrow_mut().pipe = Some(open_raw(path)?);
                }
                Box::new(Replay { spool, position: 0 })
            }
        })
    }
}

/// Reads what a spool has kept, and then more of its pipe.
struct Replay<'a> {
    spool: &'a RefCell<Spool>,
    position: u64,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Spool { pipe, kept } = &mut *self.spool.borrow_mut();
        kept.seek(SeekFrom::Start(self.position))?;
        let mut count = kept.read(buffer)?;
        if let Some(source) = pipe.as_mut().filter(|_| count == 0 && !buffer.is_empty()) {
            count = source.read(buffer)?;
            kept.write_all(&buffer[..count])?;
            if count == 0 {
                // A terminal would go on after its end of file.
                *source = Box::new(io::empty());
            }
        }
        self.position += count as u64;
        Ok(count)
    }
}

fn decode<'a>(mut reader: Box<dyn Read + 'a>) -> io::Result<(Kind, Content<'a>)> {
    let mut start;
    (start, reader) = peek(reader)?;
    if start.starts_with(b"\x1f\x8b") {
        let compressed = BufReader::with_capacity(BUFFER_BYTES, reader).take(u64::MAX);
        let decoder = MultiGzDecoder::new(compressed);
        (start, reader) = peek(Box::new(Gunzip { decoder, produced: 0 }))?;
    }
    let utf16 = match start[..] {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut kind = Kind::Text;
    if let Some(format) = foreign::recognise(&start) {
        kind = Kind::Foreign(format);
    } else if utf16.is_some() {
        reader = Box::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(reader));
    } else if start.starts_with(b"\xef\xbb\xbf") {
        reader.read_exact(&mut [0; 3])?;
    } else if start.starts_with(NPY_MAGIC) {
        kind = Kind::Npy;
    } else if start.starts_with(b"PK\x03\x04") {
        kind = Kind::Zip;
    } else if start.contains(&0) {
        kind = Kind::Unknown;
    }
    Ok((kind, BufReader::with_capacity(BUFFER_BYTES, reader)))
}

/// The first bytes of `reader`, and a reader that still has them.
fn peek<'a>(mut reader: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    reader.by_ref().take(32).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

/// Decompresses, and stops at a bomb.
struct Gunzip<R> {
    /// The `Take` only counts the compressed bytes.
    decoder: MultiGzDecoder<Take<R>>,
    produced: u64,
}

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let invalid = |message| io::Error::new(io::ErrorKind::InvalidData, message);
        // Small steps, so that a large buffer cannot carry a bomb far past the test below.
        let step = buffer.len().min(BUFFER_BYTES);
        let count = (self.decoder.read(&mut buffer[..step]))
            .map_err(|error| invalid(format!("the gzip data is damaged or cut short ({error})")))?;
        self.produced += count as u64;
        let consumed = u64::MAX - self.decoder.get_ref().limit();
        if self.produced > most_unpacked(consumed) {
            return Err(invalid(format!(
                "the gzip data expands beyond the limit of {MAX_GZIP_RATIO} times its size; \
                 if it is genuine, decompress it first"
            )));
        }
        Ok(count)
    }
}
