//! NumPy arrays.
//!
//! The header is read here, not by a general parser of Python literals, so that its size, its
//! nesting and the shape that it claims cost nothing before they are checked.

use std::io::{self, BufRead, Read};
use std::path::Path;

use num_rational::BigRational;

use crate::io::error::Cause;
use crate::io::input::{Content, content_of};
use crate::io::room::require_memory;
use crate::trace::limits::Limit;
use crate::trace::memory::{LONG, Memory};
use crate::trace::{Number, NumberType, Point};

const MAX_HEADER_BYTES: u32 = 1 << 16;
/// A long point is read so many bytes at a time, which stay in the cache.
const CHUNK_BYTES: usize = 1 << 17;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scalar {
    Float(NumberType),
    Signed,
    Unsigned,
}

#[derive(Clone, Copy)]
struct Element {
    scalar: Scalar,
    size: usize,
    big_endian: bool,
}

/// An array, read as a sequence of points in C order.
pub(in crate::io) struct Array<'a> {
    content: Content<'a>,
    element: Element,
    pub shape: Vec<usize>,
    /// Whether `content` is still in Fortran order.
    is_transposed: bool,
    /// The number of elements that are still to be read.
    left: usize,
    /// The length of its header in bytes.
    #[cfg_attr(not(feature = "checker"), expect(dead_code))]
    start: u64,
}

impl<'a> Array<'a> {
    /// `numbers` is the type that the user states, which an array of `bfloat16` cannot do itself.
    pub fn new(mut content: Content<'a>, numbers: Option<NumberType>) -> Result<Self, Cause> {
        let mut bytes = Vec::new();
        fill(&mut content, &mut bytes, 8)?;
        let length_bytes = match bytes[..] {
            [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _] => 2,
            [0x93, b'N', b'U', b'M', b'P', b'Y', 2 | 3, _] => 4,
            _ => return Err(Cause::NpyHeader),
        };
        fill(&mut content, &mut bytes, length_bytes)?;
        let length = bytes.iter().rev().fold(0, |sum, &b| sum << 8 | u32::from(b));
        if length > MAX_HEADER_BYTES {
            return Err(Cause::NpyHeader);
        }
        fill(&mut content, &mut bytes, length as usize)?;
        let header = String::from_utf8_lossy(&bytes).replace('"', "'").replace(' ', "");
        let (descr, is_transposed, shape) = parse_header(&header).ok_or(Cause::NpyHeader)?;
        Limit::Nesting.check(shape.len())?;
        let element = Element::parse(descr, numbers)?;
        let left = product(&shape);
        Ok(Self {
            content,
            element,
            shape,
            is_transposed,
            left,
            start: (8 + length_bytes) as u64 + u64::from(length),
        })
    }

    /// The type of its floats, if that is narrower than a double.
    pub fn narrow_type(&self) -> Option<NumberType> {
        match self.element.scalar {
            Scalar::Float(numbers) if numbers != NumberType::F64 => Some(numbers),
            _ => None,
        }
    }

    /// The number of coordinates, if the axes from `first` on are those of one point.
    pub fn dimension(&self, first: usize) -> Result<usize, Limit> {
        let d = product(&self.shape[first..]);
        Limit::Dimension.check(d).map(|()| d)
    }

    /// The point of the next `d` elements, unless all have been read.
    pub fn next_point(&mut self, d: usize) -> Result<Option<Point>, Cause> {
        if std::mem::take(&mut self.is_transposed) {
            self.transpose()?;
        }
        if self.left == 0 {
            let has_ended = self.content.fill_buf()?.is_empty();
            return if has_ended { Ok(None) } else { Err(Cause::NpyExcess) };
        }
        self.left = self.left.saturating_sub(d);
        self.element.point(&mut self.content, d).map(Some)
    }

    /// All its points of `d` elements. `file` is the file that holds it and nothing else, if one does.
    pub fn into_points(mut self, d: usize, file: Option<&Path>) -> Result<Vec<Point>, Cause> {
        match file.and_then(|path| self.read_at_once(d, path)) {
            Some(points) => points,
            None => std::iter::from_fn(|| self.next_point(d).transpose()).collect(),
        }
    }

    /// `None` unless the file has long rows of native floats, and just the length that they need.
    #[cfg(feature = "checker")]
    fn read_at_once(&self, d: usize, path: &Path) -> Option<Result<Vec<Point>, Cause>> {
        let Self { element: Element { scalar, size, big_endian }, left, start, .. } = *self;
        let is_native = matches!(scalar, Scalar::Float(NumberType::F32 | NumberType::F64))
            && big_endian == cfg!(target_endian = "big");
        let bytes = left.checked_mul(size).filter(|&bytes| bytes > 0)?;
        let is_whole = path.metadata().ok()?.len().checked_sub(start) == Some(bytes as u64);
        (is_native && is_whole && d >= LONG && !self.is_transposed).then(|| {
            require_memory(bytes)?;
            let slab = super::slab::Slab {
                start,
                rows: left / d,
                row_bytes: d * size,
                is_single: size == 4,
            };
            Ok(slab.read(path)?)
        })
    }

    #[cfg(not(feature = "checker"))]
    fn read_at_once(&self, _: usize, _: &Path) -> Option<Result<Vec<Point>, Cause>> {
        None
    }

    /// Loads the array, and puts it in C order. In Fortran's, the first axis varies fastest.
    fn transpose(&mut self) -> Result<(), Cause> {
        let size = self.element.size;
        let mut bytes = Vec::new();
        fill(&mut self.content, &mut bytes, self.left.saturating_mul(size))?;
        require_memory(2 * bytes.len())?;
        let mut ordered = Vec::with_capacity(bytes.len());
        for index in 0..self.left {
            let (mut rest, mut stored) = (index, 0);
            for length in self.shape.iter().rev() {
                (rest, stored) = (rest / length, stored * length + rest % length);
            }
            ordered.extend_from_slice(&bytes[stored * size..][..size]);
        }
        let excess = self.content.fill_buf()?.to_vec();
        self.content = content_of(io::Cursor::new(ordered).chain(io::Cursor::new(excess)));
        Ok(())
    }
}

fn product(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |product, &length| product.saturating_mul(length))
}

/// The next `d` floats, each of `SIZE` bytes, kept in their own type.
fn long_point<T, const SIZE: usize>(
    content: &mut impl Read,
    d: usize,
    decode: impl Fn([u8; SIZE]) -> T,
) -> Result<Point, Cause>
where
    Vec<T>: Memory + 'static,
{
    require_memory(d * size_of::<T>())?;
    let (mut floats, mut bytes) = (Vec::with_capacity(d), vec![0; CHUNK_BYTES.min(d * SIZE)]);
    while floats.len() < d {
        let chunk = &mut bytes[..CHUNK_BYTES.min((d - floats.len()) * SIZE)];
        content.read_exact(chunk).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Cause::NpyCut,
            _ => error.into(),
        })?;
        floats.extend(chunk.as_chunks().0.iter().map(|&bytes| decode(bytes)));
    }
    let point = Point::of_memory(floats);
    // Found now, on this thread and from its cache.
    point.span();
    Ok(point)
}

/// Replaces `bytes` with the next `count`, taking memory only as they arrive.
fn fill(content: &mut impl Read, bytes: &mut Vec<u8>, count: usize) -> Result<(), Cause> {
    bytes.clear();
    let read: io::Result<usize> = content.take(count as u64).read_to_end(bytes);
    if read? < count { Err(Cause::NpyCut) } else { Ok(()) }
}

/// The type, whether the order is Fortran's, and the shape, from a header without spaces.
fn parse_header(header: &str) -> Option<(&str, bool, Vec<usize>)> {
    let after = |key: &str| {
        let (_, rest) = header.split_once(key)?;
        (!rest.contains(key)).then_some(rest)
    };
    let descr = after("'descr':")?;
    let descr = descr.strip_prefix('\'').map_or(Some(descr), |rest| rest.split('\'').next())?;
    let fortran_order = match after("'fortran_order':")?.split([',', '}']).next()? {
        "True" => true,
        "False" => false,
        _ => return None,
    };
    let (shape, _) = after("'shape':(")?.split_once(')')?;
    let shape = shape.split_terminator(',').map(|size| size.trim_end_matches('L').parse().ok());
    Some((descr, fortran_order, shape.collect::<Option<_>>()?))
}

impl Element {
    fn parse(descr: &str, stated: Option<NumberType>) -> Result<Self, Cause> {
        let unknown = || Cause::NpyType(descr.into());
        let (order, kind, size) = match *descr.as_bytes() {
            [order @ (b'<' | b'>' | b'|'), kind, size @ (b'1' | b'2' | b'4' | b'8')] => {
                (order, kind, usize::from(size - b'0'))
            }
            [b'|', b'O'] => return Err(Cause::NpyObjects),
            _ => return Err(unknown()),
        };
        let scalar = match (kind, size) {
            // NumPy does not know `bfloat16`, and saves it as two bytes of no type.
            (b'V', 2) if stated == Some(NumberType::Bf16) => Scalar::Float(NumberType::Bf16),
            (b'V', 2) => return Err(Cause::NpyVoid),
            (_, 2..) if order == b'|' => return Err(unknown()),
            (b'f', 2) => Scalar::Float(NumberType::F16),
            (b'f', 4) => Scalar::Float(NumberType::F32),
            (b'f', 8) => Scalar::Float(NumberType::F64),
            (b'i', _) => Scalar::Signed,
            (b'u', _) => Scalar::Unsigned,
            _ => return Err(unknown()),
        };
        Ok(Self { scalar, size, big_endian: order == b'>' })
    }

    fn point(self, content: &mut impl Read, d: usize) -> Result<Point, Cause> {
        let decode = |bytes: &[u8]| self.number(bytes).to_f64();
        match (self.scalar, self.big_endian) {
            (Scalar::Float(NumberType::F32), false) if d >= LONG => {
                long_point(content, d, f32::from_le_bytes)
            }
            (Scalar::Float(NumberType::F64), false) if d >= LONG => {
                long_point(content, d, f64::from_le_bytes)
            }
            (Scalar::Float(numbers), _) if d >= LONG && numbers.is_half() => {
                long_point(content, d, |bytes: [u8; 2]| decode(&bytes) as f32)
            }
            _ => {
                let mut bytes = Vec::new();
                fill(content, &mut bytes, d * self.size)?;
                require_memory(d * size_of::<f64>())?;
                Ok(bytes.chunks_exact(self.size).map(|bytes| self.number(bytes)).collect())
            }
        }
    }

    fn number(self, bytes: &[u8]) -> Number {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        };
        let unused = 64 - 8 * self.size;
        let integer = match self.scalar {
            Scalar::Float(numbers) => return numbers.decode(bits).into(),
            Scalar::Signed => i128::from((bits << unused) as i64 >> unused),
            Scalar::Unsigned => i128::from(bits),
        };
        if integer.abs() <= 1 << 53 {
            Number::from(integer as f64)
        } else {
            BigRational::from_integer(integer.into()).into()
        }
    }
}
