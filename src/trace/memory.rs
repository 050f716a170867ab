//! Floats in their own type, which a point owns or which something else lends to it.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// The coordinates of a point, as they are stored.
#[derive(Clone, Copy, Debug)]
pub enum Floats<'a> {
    /// In single precision.
    Single(&'a [f32]),
    /// In double precision.
    Double(&'a [f64]),
}

impl Floats<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Single(floats) => floats.len(),
            Self::Double(floats) => floats.len(),
        }
    }

    pub(crate) fn get(self, axis: usize) -> f64 {
        match self {
            Self::Single(floats) => floats[axis].into(),
            Self::Double(floats) => floats[axis],
        }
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

pub(super) struct Stored {
    memory: Box<dyn Memory>,
    /// A copy in doubles, for code that needs one. The paths for large points do not.
    widened: OnceLock<Box<[f64]>>,
}

impl Stored {
    pub fn new(memory: impl Memory + 'static) -> Self {
        Self { memory: Box::new(memory), widened: OnceLock::new() }
    }

    pub fn floats(&self) -> Floats<'_> {
        self.memory.floats()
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
