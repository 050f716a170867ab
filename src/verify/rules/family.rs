//! What the verifier must know of a family of rules.

use crate::certificate::answers::Answer;
use crate::certificate::{Format, Ratio};
use crate::trace::limits::check_denominator;
use crate::trace::{Intake, Parameter, Point, Setting, distinct};
use crate::verify::arithmetic::{Space, Value};
use crate::verify::geometry::View;
use crate::verify::obligations::{Claims, Group, Ledger, Transition};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// No method has a default, so a family that lacks something does not compile.
pub trait Family {
    /// What the rule needs and guarantees in `setting`, which is valid. A certificate of the
    /// first format is held to the claims as they were then.
    fn claims(&self, setting: &Setting, format: Format) -> Claims;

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

/// A stated output may have so many bits whatever the view.
const OUTPUT_BITS: u64 = 80_000;

/// A single view in a setting.
pub struct Question<'a> {
    /// For a server, that of this view.
    pub setting: Setting,
    /// The distinct finite points, numbered as the certificate numbers them.
    pub values: Vec<&'a Point>,
    pub view: View,
}

impl<'a> Question<'a> {
    /// `points` has a row for each sender. Those that are not finite are no messages.
    pub fn new(
        family: &dyn Family,
        format: Format,
        setting: &Setting,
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
        let lacks_own = setting.rule.takes(Parameter::OwnValue)
            && !points.first().is_some_and(Point::is_finite);
        require!(
            !lacks_own,
            Flaw::Input,
            at = "rule",
            "one's own value in row 0",
            "it is not finite"
        );
        let setting = setting.of_view(rows, numbers.len());
        let subsets = setting.validate().map(|()| family.claims(&setting, format).subsets);
        let Some(view) = subsets.ok().and_then(|subsets| subsets.view(&setting, counts)) else {
            let truth = format!("{} finite values are too few for that", numbers.len());
            return Err(Rejection::new(Flaw::Input, format_args!("n = {n} and t = {t}"), truth));
        };
        Ok(Self { setting, values, view })
    }

    /// The view, for a rule that takes its senders as they are.
    pub fn intake(&self) -> Intake {
        Intake::of_counts(self.setting.rule, self.view.counts())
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
        let output: Point = stated.iter().map(|x| x.0.clone()).collect();
        self.require_modest_size(stated, &output).at("value")?;
        Ok(output)
    }

    /// An output helps to set the unit of all distances, so this bounds the work. No proof rests on
    /// it. The limit grows with the view's own numbers, as determinants of them do.
    fn require_modest_size(&self, stated: &[Ratio], output: &Point) -> Result<(), Rejection> {
        let rows = self.values.len().min(self.setting.d) as u64 + 2;
        let limit = OUTPUT_BITS + 2 * rows.pow(2) * (self.space()?.longest_bits() + 64);
        for bits in stated.iter().flat_map(|x| [x.0.numer().bits(), x.0.denom().bits()]) {
            require!(bits <= limit, Flaw::Figure, "a number of {bits} bits", "at most {limit}");
        }
        // This gives up early on a huge common denominator.
        check_denominator([output].into_iter())
            .map_err(|limit| Rejection::new(Flaw::Figure, "an output", limit))?;
        let bits = Space::new(self.setting.d, vec![output])?.scale_bits();
        require!(bits <= limit, Flaw::Figure, "a denominator of {bits} bits", "at most {limit}");
        Ok(())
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
