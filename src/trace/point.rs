//! Points and balls as they stand in files.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_rational::BigRational;

use super::memory::{Floats, Memory, Span, Stored};
use super::{Number, NumberType};

/// A value of a process, or a row of a point file.
///
/// Points are equal when their coordinates are: 0 equals −0, and NaN equals NaN.
#[derive(Clone, Debug)]
pub struct Point(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Floats(Box<[f64]>),
    Stored(Arc<Stored>),
    /// At least one coordinate is not a double.
    Mixed(Box<[Number]>),
}

impl Point {
    /// The point whose coordinates `memory` holds.
    pub(crate) fn of_memory(memory: impl Memory + 'static) -> Self {
        Self(Repr::Stored(Arc::new(Stored::new(memory))))
    }

    /// The coordinates as they are stored, if they are floats.
    pub(crate) fn floats(&self) -> Option<Floats<'_>> {
        match &self.0 {
            Repr::Floats(x) => Some(Floats::Double(x)),
            Repr::Stored(x) => Some(x.floats()),
            Repr::Mixed(_) => None,
        }
    }

    /// The span of its absolute values, if they are floats.
    pub(crate) fn span(&self) -> Option<Span> {
        match &self.0 {
            Repr::Stored(x) => Some(x.span()),
            _ => self.floats().map(Span::of),
        }
    }

    /// Whether it is kept in its own type, and so is long.
    #[cfg(feature = "checker")]
    pub(crate) fn is_stored(&self) -> bool {
        matches!(self.0, Repr::Stored(_))
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        match &self.0 {
            Repr::Floats(x) => x.len(),
            Repr::Stored(x) => x.floats().len(),
            Repr::Mixed(x) => x.len(),
        }
    }

    /// The coordinates, if every one is exactly a double.
    pub fn as_floats(&self) -> Option<&[f64]> {
        match &self.0 {
            Repr::Floats(x) => Some(x),
            Repr::Stored(x) => Some(x.doubles()),
            Repr::Mixed(_) => None,
        }
    }

    /// The coordinates, each rounded to the nearest double.
    pub fn to_floats(&self) -> Vec<f64> {
        self.coordinates().map(|x| x.to_f64()).collect()
    }

    /// The coordinates in order.
    pub fn coordinates(&self) -> impl ExactSizeIterator<Item = Number> + '_ {
        let floats = self.floats();
        (0..self.dimension()).map(move |axis| match floats {
            Some(floats) => floats.get(axis).into(),
            None => self.coordinate(axis),
        })
    }

    #[inline]
    pub(crate) fn coordinate(&self, axis: usize) -> Number {
        match &self.0 {
            Repr::Floats(x) => Number::from(x[axis]),
            Repr::Stored(x) => Number::from(x.floats().get(axis)),
            Repr::Mixed(x) => x[axis].clone(),
        }
    }

    /// Whether it does not belie the type: where that is narrow, every coordinate is of it.
    pub(crate) fn fits(&self, numbers: NumberType) -> bool {
        match self.floats() {
            _ if !numbers.is_narrow() => true,
            Some(Floats::Single(_)) if numbers == NumberType::F32 => true,
            Some(floats) => (0..floats.len()).all(|axis| numbers.holds(floats.get(axis))),
            None => false,
        }
    }

    /// The type that this output was computed in: the one it is `stored` in, or else that of its inputs.
    /// `None` stands for doubles.
    #[cfg(feature = "checker")]
    pub(crate) fn computed_in(
        &self,
        stored: Option<NumberType>,
        of_inputs: Option<NumberType>,
    ) -> NumberType {
        // `f32` stays the type of the scores even if a mean was promoted.
        let of_inputs =
            of_inputs.filter(|&numbers| numbers == NumberType::F32 || self.fits(numbers));
        stored.or(of_inputs).unwrap_or_default()
    }

    /// Whether no coordinate is NaN or infinite.
    pub fn is_finite(&self) -> bool {
        match self.span() {
            Some(span) => span.most.is_finite(),
            None => self.coordinates().all(|x| x.is_finite()),
        }
    }

    /// Each coordinate in a form that is the same for equal values.
    pub(crate) fn canonical(&self) -> impl Iterator<Item = Canonical> + '_ {
        self.coordinates().map(|x| match x.as_f64() {
            Some(f) => Canonical::Bits(Canonical::bits(f)),
            None => Canonical::Ratio(x.to_rational().unwrap_or_default().into_raw()),
        })
    }
}

/// A coordinate's identity.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Canonical {
    Bits(u64),
    /// Numerator and denominator, in lowest terms.
    Ratio((num_bigint::BigInt, num_bigint::BigInt)),
}

impl Canonical {
    /// Those of a double. Both zeros have the same, and so have all NaNs.
    #[inline]
    pub fn bits(x: f64) -> u64 {
        if x.is_nan() { f64::NAN.to_bits() } else { (x + 0.0).to_bits() }
    }
}

impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        match self.floats().zip(other.floats()) {
            Some((own, other)) => own.equals(other),
            None => self.canonical().eq(other.canonical()),
        }
    }
}

impl Eq for Point {}

impl Hash for Point {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical().for_each(|x| x.hash(state));
    }
}

impl Point {
    /// Reads `d` coordinates with one allocation, which collecting results cannot do.
    pub(crate) fn try_collect<E>(
        d: usize,
        numbers: impl Iterator<Item = Result<Number, E>>,
    ) -> Result<Self, E> {
        let mut error = None;
        let point = Self::collect(d, numbers.map_while(|x| x.map_err(|e| error = Some(e)).ok()));
        error.map_or(Ok(point), Err)
    }

    fn collect(d: usize, mut numbers: impl Iterator<Item = Number>) -> Self {
        let mut floats = Vec::with_capacity(d);
        while let Some(number) = numbers.next() {
            let Some(x) = number.as_f64() else {
                let before = floats.into_iter().map(Number::from);
                return Self(Repr::Mixed(before.chain([number]).chain(numbers).collect()));
            };
            floats.push(x);
        }
        floats.into()
    }
}

impl From<Vec<f64>> for Point {
    fn from(x: Vec<f64>) -> Self {
        Self(Repr::Floats(x.into()))
    }
}

impl<const D: usize> From<[f64; D]> for Point {
    fn from(x: [f64; D]) -> Self {
        Self(Repr::Floats(x.into()))
    }
}

impl FromIterator<Number> for Point {
    fn from_iter<I: IntoIterator<Item = Number>>(numbers: I) -> Self {
        let numbers = numbers.into_iter();
        Self::collect(numbers.size_hint().0, numbers)
    }
}

impl FromIterator<BigRational> for Point {
    fn from_iter<I: IntoIterator<Item = BigRational>>(numbers: I) -> Self {
        numbers.into_iter().map(Number::from).collect()
    }
}

/// A closed ball.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ball {
    /// The centre.
    pub center: Point,
    /// The square of the radius.
    pub radius_squared: BigRational,
}
