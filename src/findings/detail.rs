//! Why a check does not pass, as data. `report` puts it into words.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::claims::{Objection, Size};
use crate::exact::{Rational, approximate_root};
use crate::geometry::Combination;
use crate::trace::{Constant, Names};

/// The exact square of a length.
#[derive(Clone, Debug)]
pub(crate) struct Squared(pub Rational);

impl Squared {
    pub fn root(&self) -> f64 {
        approximate_root(&self.0)
    }
}

impl Serialize for Squared {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A `margin` is by how much the left side of the inequality exceeds the right, at δ = 0, rounded.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Detail {
    Premises {
        objections: Vec<Objection>,
    },
    ShortView {
        size: usize,
        needed: usize,
        missing_correct: Vec<usize>,
    },
    Equivocation {
        receivers: [usize; 2],
    },
    NoCommonCore {
        core: Vec<usize>,
        needed: usize,
    },
    FewWitnesses {
        processes: [usize; 2],
        shared: usize,
        needed: usize,
    },
    /// A view on which the rule is not defined.
    UnusableView {
        size: usize,
    },
    NearMisses {
        fields: Vec<String>,
    },
    SplitViews {
        processes: [usize; 2],
    },
    MissingRound,
    MissingRecord,
    MissingView,
    /// A server's round has no record with the output.
    MissingOutput,
    NoCorrectClient,
    /// A server's round does not come after the one before.
    Disorder,
    MissingValue {
        sender: usize,
    },
    LateViews,
    NoRounds,
    NoClaim,
    /// Everything passes, but only with a tolerance that is too near the radius of every round.
    NoiseFloor {
        radius: f64,
        delta: f64,
        /// The most ulps at which round 0 is above the floor, if there are such.
        ulps: Option<u64>,
        has_allowance: bool,
    },
    /// The claimed contraction gains less than the tolerance, and holds only by that.
    BluntClaim,
    Budget {
        units: u64,
    },
    ManyTies {
        limit: usize,
    },
    EmptySafeArea,
    OutsideSafeArea {
        distance_squared: Squared,
    },
    Contraction {
        measure: Size,
        before_squared: Squared,
        after_squared: Squared,
        bound: Constant,
        margin: f64,
    },
    /// Of one side of the bounding box.
    SideContraction {
        coordinate: usize,
        before: f64,
        after: f64,
        bound: Constant,
        margin: f64,
    },
    /// `of_inputs` says whether the box is that of the inputs, and not of the round.
    OutsideBox {
        coordinate: usize,
        found: f64,
        range: [f64; 2],
        margin: f64,
        of_inputs: bool,
    },
    Drift {
        moved_squared: Squared,
        before_squared: Squared,
        after_squared: Squared,
        gamma: Constant,
        margin: f64,
    },
    OutsideBall {
        distance_squared: Squared,
        radius_squared: Squared,
        gamma: Constant,
        margin: f64,
    },
    OutsideHull {
        distance_squared: Squared,
    },
    /// `senders` are the faulty ones that gave the process a value that is not finite.
    NotFinite {
        senders: Vec<usize>,
    },
    Disagreement {
        diameter_squared: Squared,
        epsilon: Constant,
        margin: f64,
        noise_floor: bool,
    },
    /// A failure that only one family of rules has.
    #[serde(untagged, serialize_with = "serialize_fault")]
    Rule(Arc<dyn AnyFault>),
}

/// A failure of one family of rules. It serialises with a field `kind`.
pub(crate) trait Fault: fmt::Debug + Send + Sync + RefUnwindSafe + 'static {
    /// Writes the explanation, a sentence to a line.
    fn explain(&self, names: &Names, f: &mut fmt::Formatter) -> fmt::Result;

    /// How far an output lies from what its view allows, if an output is at fault.
    fn miss(&self) -> Option<f64>;

    /// The ball that the explanation confines the output to, for a picture.
    fn region(&self) -> Option<&Region>;
}

/// A ball whose centre is weights on the round's values.
#[derive(Debug)]
pub(crate) struct Region {
    pub center: Combination,
    /// In the input's unit.
    pub radius_squared: Rational,
}

/// A [`Fault`] of any type. `Serialize` cannot be a trait object, so it goes by way of JSON.
pub(crate) trait AnyFault: Fault {
    fn json(&self) -> serde_json::Value;
}

impl<F: Fault + Serialize> AnyFault for F {
    fn json(&self) -> serde_json::Value {
        serde_json::json!(self)
    }
}

fn serialize_fault<S: Serializer>(
    fault: &Arc<dyn AnyFault>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    fault.json().serialize(serializer)
}

impl<F: Fault + Serialize> From<F> for Detail {
    fn from(fault: F) -> Self {
        Self::Rule(Arc::new(fault))
    }
}

impl Detail {
    /// Whether the views break a promise of the network, which the open model does not make.
    pub fn is_broken_promise(&self) -> bool {
        matches!(
            self,
            Self::ShortView { .. }
                | Self::Equivocation { .. }
                | Self::NoCommonCore { .. }
                | Self::FewWitnesses { .. }
                | Self::SplitViews { .. }
        )
    }
}
