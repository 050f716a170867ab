//! NumPy arrays.
//!
//! The header is read here, not by a general parser of Python literals, so that its size, its
//! nesting and the shape that it claims cost nothing before they are checked.

use std::io::{self, BufRead, Read};

use num_rational::BigRational;

use crate::io::error::Cause;
use crate::io::input::Content;
use crate::trace::{Number, Point};

const MAX_HEADER_BYTES: u32 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scalar {
    F32,
    F64,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy)]
struct Element {
    scalar: Scalar,
    size: usize,
    big_endian: bool,
}

/// An array, read as a sequence of points.
pub(super) struct Array<'a> {
    content: Content<'a>,
    element: Element,
    fortran_order: bool,
    pub(super) shape: Vec<usize>,
    /// The next point in C order, or the whole array in Fortran order.
    bytes: Vec<u8>,
    points_read: usize,
}

impl<'a> Array<'a> {
    pub(super) fn new(mut content: Content<'a>) -> Result<Self, Cause> {
        let mut bytes = Vec::new();
        fill(&mut content, &mut bytes, 8)?;
        let length_bytes = match bytes[6] {
            1 => 2,
            2 | 3 => 4,
            _ => return Err(Cause::NpyHeader),
        };
        fill(&mut content, &mut bytes, length_bytes)?;
        let length = bytes.iter().rev().fold(0, |sum, &b| sum << 8 | u32::from(b));
        if length > MAX_HEADER_BYTES {
            return Err(Cause::NpyHeader);
        }
        fill(&mut content, &mut bytes, length as usize)?;
        let header = String::from_utf8_lossy(&bytes).replace('"', "'").replace(' ', "");
        let (descr, fortran_order, shape) = parse_header(&header).ok_or(Cause::NpyHeader)?;
        let element = Element::parse(descr).ok_or_else(|| Cause::NpyType(descr.into()))?;
        Ok(Self { content, element, fortran_order, shape, bytes, points_read: 0 })
    }

    pub(super) fn is_f32(&self) -> bool {
        self.element.scalar == Scalar::F32
    }

    /// The next point along the last axis, if the array is seen as of shape (`outer`, `inner`, `d`).
    pub(super) fn next_point(
        &mut self,
        [outer, inner, d]: [usize; 3],
    ) -> Result<Option<Point>, Cause> {
        let (k, size) = (self.points_read, self.element.size);
        let count = outer.checked_mul(inner).ok_or(Cause::NpyCut)?;
        if k == count {
            return if self.content.fill_buf()?.is_empty() {
                Ok(None)
            } else {
                Err(Cause::NpyExcess)
            };
        }
        let (first, stride) = if self.fortran_order {
            if k == 0 {
                let total = count.checked_mul(d * size).ok_or(Cause::NpyCut)?;
                fill(&mut self.content, &mut self.bytes, total)?;
            }
            (k / inner + k % inner * outer, count)
        } else {
            fill(&mut self.content, &mut self.bytes, d * size)?;
            (0, 1)
        };
        self.points_read += 1;
        let coordinate =
            |j| self.element.number(&self.bytes[(first + j * stride) * size..][..size]);
        Ok(Some((0..d).map(coordinate).collect()))
    }
}

/// Replaces `bytes` with the next `count`, taking memory only as they arrive.
fn fill(content: &mut Content, bytes: &mut Vec<u8>, count: usize) -> Result<(), Cause> {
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
    fn parse(descr: &str) -> Option<Self> {
        let &[order, kind, size @ (b'1' | b'2' | b'4' | b'8')] = descr.as_bytes() else {
            return None;
        };
        let size = usize::from(size - b'0');
        let scalar = match (kind, size) {
            (b'f', 4) => Scalar::F32,
            (b'f', 8) => Scalar::F64,
            (b'i', _) => Scalar::Signed,
            (b'u', _) => Scalar::Unsigned,
            _ => return None,
        };
        let known_order = matches!((order, size), (b'<' | b'>', _) | (b'|', 1));
        known_order.then_some(Self { scalar, size, big_endian: order == b'>' })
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
            Scalar::F32 => return f64::from(f32::from_bits(bits as u32)).into(),
            Scalar::F64 => return f64::from_bits(bits).into(),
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
