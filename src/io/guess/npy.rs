//! NumPy arrays.
//!
//! The header is read here, not by a general parser of Python literals, so that its size, its
//! nesting and the shape that it claims cost nothing before they are checked.

use std::io::{self, BufRead, Read};

use num_rational::BigRational;

use crate::io::error::Cause;
use crate::io::input::{Content, content_of};
use crate::trace::limits::Limit;
use crate::trace::{Number, NumberType, Point};

const MAX_HEADER_BYTES: u32 = 1 << 16;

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
    bytes: Vec<u8>,
}

/// Some elements of an array.
pub(in crate::io) struct Elements<'a> {
    element: Element,
    bytes: &'a [u8],
}

impl Elements<'_> {
    pub fn point(&self) -> Point {
        self.bytes.chunks_exact(self.element.size).map(|bytes| self.element.number(bytes)).collect()
    }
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
        Ok(Self { content, element, shape, is_transposed, left, bytes })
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

    /// The next `d` elements, unless all have been read.
    pub fn next_elements(&mut self, d: usize) -> Result<Option<Elements<'_>>, Cause> {
        if std::mem::take(&mut self.is_transposed) {
            self.transpose()?;
        }
        if self.left == 0 {
            let has_ended = self.content.fill_buf()?.is_empty();
            return if has_ended { Ok(None) } else { Err(Cause::NpyExcess) };
        }
        self.left = self.left.saturating_sub(d);
        fill(&mut self.content, &mut self.bytes, d * self.element.size)?;
        Ok(Some(Elements { element: self.element, bytes: &self.bytes }))
    }

    /// Loads the array, and puts it in C order. In Fortran's, the first axis varies fastest.
    fn transpose(&mut self) -> Result<(), Cause> {
        let size = self.element.size;
        fill(&mut self.content, &mut self.bytes, self.left.saturating_mul(size))?;
        let mut ordered = Vec::with_capacity(self.bytes.len());
        for index in 0..self.left {
            let (mut rest, mut stored) = (index, 0);
            for length in self.shape.iter().rev() {
                (rest, stored) = (rest / length, stored * length + rest % length);
            }
            ordered.extend_from_slice(&self.bytes[stored * size..][..size]);
        }
        let excess = self.content.fill_buf()?.to_vec();
        self.content = content_of(io::Cursor::new(ordered).chain(io::Cursor::new(excess)));
        Ok(())
    }
}

fn product(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |product, &length| product.saturating_mul(length))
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
