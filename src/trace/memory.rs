//! Floats in their own type, which a point owns or which something else lends to it.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// From so many coordinates on, a point is kept in its own type, and worked on in blocks.
pub const LONG: usize = 1 << 11;

/// The coordinates of a point, as they are stored.
#[derive(Clone, Copy, Debug)]
pub enum Floats<'a> {
    /// In single precision.
    Single(&'a [f32]),
    /// In double precision.
    Double(&'a [f64]),
}

impl Floats<'_> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Single(floats) => floats.len(),
            Self::Double(floats) => floats.len(),
        }
    }

    /// Whether both have the same numbers, where NaN equals NaN.
    pub(crate) fn equals(self, other: Self) -> bool {
        fn same<T: PartialEq>(a: &[T], b: &[T]) -> bool {
            #[expect(clippy::eq_op, reason = "only NaN differs from itself")]
            let equal = |all: bool, (x, y): (&T, &T)| all & ((x == y) | ((x != x) & (y != y)));
            a.chunks(256).zip(b.chunks(256)).all(|(a, b)| a.iter().zip(b).fold(true, equal))
        }
        self.len() == other.len()
            && match (self, other) {
                (Self::Single(a), Self::Single(b)) => same(a, b),
                (Self::Double(a), Self::Double(b)) => same(a, b),
                _ => (0..self.len()).all(|axis| same(&[self.get(axis)], &[other.get(axis)])),
            }
    }

    #[inline]
    pub(crate) fn get(self, axis: usize) -> f64 {
        match self {
            Self::Single(floats) => floats[axis].into(),
            Self::Double(floats) => floats[axis],
        }
    }
}

/// The least absolute value that is not 0, and the greatest, which is NaN if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub least: f64,
    pub most: f64,
}

impl Span {
    /// That of finite numbers that are all 0.
    #[cfg(feature = "checker")]
    pub const EMPTY: Self = Self { least: f64::INFINITY, most: 0.0 };

    pub fn of(floats: Floats) -> Self {
        // Absolute values are in the order of their bits, with NaN last. Less 1, zero is last too.
        macro_rules! of_bits {
            ($all:expr, $float:ty, $bits:ty) => {{
                let bits = $all.iter().map(|x| x.abs().to_bits() as $bits);
                let extend = |(least, most): ($bits, $bits), x: $bits| {
                    (least.min((x - 1) & <$bits>::MAX), most.max(x))
                };
                let (least, most) = bits.fold((<$float>::MAX.to_bits() as $bits, 0), extend);
                let [least, most] =
                    [least + 1, most].map(|bits| <$float>::from_bits(bits as _).into());
                Self { least, most }
            }};
        }
        match floats {
            Floats::Single(all) => of_bits!(all, f32, i32),
            Floats::Double(all) => of_bits!(all, f64, i64),
        }
    }

    /// That of the finite numbers of both.
    #[cfg(feature = "checker")]
    pub fn and(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

/// Something that holds the coordinates of a point, and never changes them.
pub trait Memory: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The coordinates.
    fn floats(&self) -> Floats<'_>;
}

impl Memory for Vec<f32> {
    fn floats(&self) -> Floats<'_> {
        Floats::Single(self)
    }
}

impl Memory for Vec<f64> {
    fn floats(&self) -> Floats<'_> {
        Floats::Double(self)
    }
}

pub(super) struct Stored {
    memory: Box<dyn Memory>,
    /// A copy in doubles, for code that needs one. The paths for large points do not.
    widened: OnceLock<Box<[f64]>>,
    span: OnceLock<Span>,
}

impl Stored {
    pub fn new(memory: impl Memory + 'static) -> Self {
        Self { memory: Box::new(memory), widened: OnceLock::new(), span: OnceLock::new() }
    }

    pub fn floats(&self) -> Floats<'_> {
        self.memory.floats()
    }

    pub fn span(&self) -> Span {
        *self.span.get_or_init(|| Span::of(self.floats()))
    }

    pub fn doubles(&self) -> &[f64] {
        match self.floats() {
            Floats::Double(floats) => floats,
            Floats::Single(floats) => {
                self.widened.get_or_init(|| floats.iter().map(|&x| x.into()).collect())
            }
        }
    }
}

impl fmt::Debug for Stored {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.floats().fmt(f)
    }
}
