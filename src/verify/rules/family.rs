//! What the verifier must know of a family of rules.

use crate::certificate::Ratio;
use crate::certificate::answers::Answer;
use crate::trace::limits::MAX_DIGITS;
use crate::trace::{Point, Setting, distinct};
use crate::verify::arithmetic::{Space, Value};
use crate::verify::geometry::View;
use crate::verify::obligations::{Claims, Group, Ledger, Transition};
use crate::verify::rejection::{Flaw, Rejection, require};

/// No method has a default, so a family that lacks something does not compile.
pub trait Family {
    /// What the rule needs and guarantees in `setting`, which is valid.
    fn claims(&self, setting: &Setting) -> Claims;

    /// Closes the obligations about one round's views: `intersection`, `step` and `replay`, as far
    /// as the rule has them.
    fn prove_views(
        &self,
        transition: &Transition,
        groups: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection>;

    /// Proves that `answer` is what the rule makes of a single view.
    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection>;
}

/// A stated output sets the unit of all distances, so it may be no longer than a number of an
/// input. A decimal digit has under four bits.
const MAX_OUTPUT_BITS: u64 = 4 * MAX_DIGITS as u64;

/// A single view in a setting.
pub struct Question<'a> {
    pub setting: &'a Setting,
    /// The distinct finite points, numbered as the certificate numbers them.
    pub values: Vec<&'a Point>,
    pub view: View,
}

impl<'a> Question<'a> {
    /// `points` has a row for each sender. Those that are not finite are no messages.
    pub fn new(
        family: &dyn Family,
        setting: &'a Setting,
        points: &'a [Point],
    ) -> Result<Self, Rejection> {
        setting.validate().map_err(|error| Rejection::new(Flaw::Input, "a setting", error))?;
        let Setting { n, t, d, .. } = *setting;
        let rows = points.len();
        require!(rows <= n, Flaw::Input, at = "n", "{n}", "the view has {rows} rows");
        for found in points.iter().map(Point::dimension) {
            require!(found == d, Flaw::Input, at = "d", "{d}", "{found}");
        }
        let (values, numbers) = distinct(points.iter().filter(|point| point.is_finite()));
        let mut counts = vec![0; values.len()];
        numbers.iter().for_each(|&value| counts[value] += 1);
        let Some(view) = family.claims(setting).subsets.view(setting, counts) else {
            let truth = format!("{} finite values are too few for that", numbers.len());
            return Err(Rejection::new(Flaw::Input, format_args!("n = {n} and t = {t}"), truth));
        };
        Ok(Self { setting, values, view })
    }

    /// The space of the view's values.
    pub fn space(&self) -> Result<Space<'a>, Rejection> {
        Space::new(self.setting.d, self.values.clone())
    }

    /// The point with these stated coordinates.
    pub fn output(&self, stated: &[Ratio]) -> Result<Point, Rejection> {
        let length = stated.len();
        let d = self.setting.d;
        require!(
            length == d,
            Flaw::Figure,
            at = "value",
            "{length} coordinates",
            "{d} coordinates"
        );
        for (axis, Ratio(x)) in stated.iter().enumerate() {
            let bits = x.numer().bits().max(x.denom().bits());
            let modest = bits <= MAX_OUTPUT_BITS;
            require!(
                modest,
                Flaw::Figure,
                at = "value[{axis}]",
                "{bits} bits",
                "at most {MAX_OUTPUT_BITS}"
            );
        }
        Ok(stated.iter().map(|x| x.0.clone()).collect())
    }

    /// The space of the view's values and `output`, with the number that the output has there.
    pub fn space_with<'b>(&'b self, output: &'b Point) -> Result<(Space<'b>, Value), Rejection> {
        let points = self.values.iter().copied().chain([output]).collect();
        Ok((Space::new(self.setting.d, points)?, Value(self.values.len())))
    }

    /// The rejection of an answer of another kind than this rule gives.
    pub fn other_answer(&self) -> Rejection {
        let rule = self.setting.rule;
        Rejection::new(
            Flaw::Evidence,
            "this kind of answer",
            format_args!("{rule} gives none such"),
        )
    }
}
