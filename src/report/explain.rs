//! Failures in words.

use std::fmt::{self, Display, Formatter};

use crate::certificate::Verdict;
use crate::check::Failure;
use crate::claims::Size;
use crate::figures::{constant, figure, listed, root};
use crate::findings::{Detail, NOISE_FLOOR};
use crate::text::joined;
use crate::trace::Names;

impl Failure {
    /// Such as `contraction, round 3`.
    pub(crate) fn place(&self) -> String {
        let round = self.round.map(|round| format!("round {round}"));
        let process = self.process.map(|process| self.names.actor(process));
        joined([Some(self.check.to_string()), round, process].into_iter().flatten())
    }

    /// The explanation, a sentence to a line.
    pub(crate) fn explanation(&self) -> String {
        let words = self.detail.words(&self.names);
        if self.detail.is_broken_promise() {
            return format!("{words}\n--model open makes no such promise");
        }
        match self.bracket.needed().filter(|_| self.verdict == Verdict::Violated) {
            Some(needed) if needed < 1_000_000 => {
                format!("{words}\nit is off by {needed} ulps")
            }
            Some(needed) => format!("{words}\nit is off by {} ulps", figure(needed as f64)),
            None => words,
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.verdict, self.place())?;
        self.explanation().lines().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

impl Detail {
    /// How far an output lies from what its view allows.
    pub(crate) fn miss(&self) -> Option<f64> {
        match self {
            Self::Rule(fault) => fault.miss(),
            Self::OutsideSafeArea { distance_squared } => Some(distance_squared.root()),
            _ => None,
        }
    }

    fn words(&self, names: &Names) -> String {
        let pair = |[a, b]: &[usize; 2]| format!("{} and {}", names.of(*a), names.of(*b));
        let some = |processes: &[usize]| listed(&names.all(processes));
        let miss = figure(self.miss().unwrap_or_default());
        let text = match self {
            Self::Premises { objections } => objections.iter().map(|objection| format!("{objection}\n")).collect(),
            Self::ShortView { size, needed, missing_correct } => {
                let short = (size < needed).then(|| format!("its view has {size} values, and needs at least {needed} (a faulty NaN or infinity is no message)\n"));
                let missing = (!missing_correct.is_empty()).then(|| {
                    format!("its view lacks the correct senders {}; in synchronous rounds every correct value arrives", some(missing_correct))
                });
                short.into_iter().chain(missing).collect()
            }
            Self::Equivocation { receivers } => {
                format!("it equivocated: the correct processes {} used different values of it, which the broadcast must prevent", pair(receivers))
            }
            Self::NoCommonCore { core, needed } => {
                format!("Gather promises {needed} senders that are in every view, but there are {}: [{}]", core.len(), some(core))
            }
            Self::SplitViews { processes } => format!("the views of processes {} have no sender in common, so the round is split", pair(processes)),
            Self::FewWitnesses { processes, shared, needed } => {
                format!("the rule needs every two views to share {needed} senders, but those of processes {} share {shared}", pair(processes))
            }
            Self::UnusableView { size } => format!("its view has {size} usable values, too few for the rule at this t, so no output is right"),
            Self::NearMisses { fields } => format!(
                "nothing is checked, since a field that decides a check may be misspelt as {}\ncorrect the name, or pass {} if it is not helly's",
                listed(&Vec::from_iter(fields.iter().map(|field| format!("{field:?}")))),
                Vec::from_iter(fields.iter().map(|field| format!("--ignore {}", shlex::try_quote(field).unwrap_or_default()))).join(" "),
            ),
            Self::NoiseFloor { radius, delta, ulps, has_allowance } => format!(
                "every round is at the noise floor, so a rule that never moves could pass as well\n\
                 the inputs have the radius {}, which is at most {NOISE_FLOOR} times the tolerance of {}\n\
                 {}record inputs that lie farther apart, nearer to the origin or in a finer number type",
                figure(*radius),
                figure(*delta),
                match ulps {
                    Some(ulps) => format!("check with --ulps {ulps}, or "),
                    None if *has_allowance => "lower --atol or --rtol, or ".to_owned(),
                    None => String::new(),
                },
            ),
            Self::MissingRound => "the trace is incomplete: this round has no records. Was the file cut? A trace's last round has no views".into(),
            Self::MissingRecord => "the trace is incomplete: this correct process has no record in this round. If it crashed, list it as faulty".into(),
            Self::MissingView => "the trace is incomplete: other records have views, and this one has none".into(),
            Self::MissingValue { sender } => format!("the trace is incomplete: its view names sender {}, but no record says what that sent to it", names.of(*sender)),
            Self::MissingOutput => "the trace is incomplete: this round has no record with the server's `output`".into(),
            Self::NoCorrectClient => "no correct client sent a finite value in this round".into(),
            Self::Disorder => "the rounds are not in order".into(),
            Self::BluntClaim => "the claimed contraction gains less than the tolerance, so a rule that never moves could pass as well\n\
                 claim a smaller factor, lower the tolerance, or record views so that steps are replayed".into(),
            Self::SideContraction { coordinate, before, after, bound, margin } => format!(
                "the range of coordinate {coordinate} went from {} to {}; the bound is {} times as much\nit is {} too large",
                figure(*before),
                figure(*after),
                constant(bound),
                figure(*margin),
            ),
            Self::OutsideBox { coordinate, found, range: [low, high], margin, of_inputs } => format!(
                "the output's coordinate {coordinate} is {found:?}, and {} range from {low:?} to {high:?} there\nit is {} outside their box",
                if *of_inputs { "the correct inputs" } else { "this round's correct values" },
                figure(*margin),
            ),
            Self::LateViews => "the trace is incomplete: this round has views, and round 0 has none".into(),
            Self::NoRounds => "there is nothing to check: the trace needs the values of at least two rounds, or one round of a server".into(),
            Self::NoClaim => "there is nothing to check: no output was replayed, and no theorem speaks of this setting, so it needs a claim, from --contraction or --validity".into(),
            Self::Budget { units } => format!("the search needs more than the work budget of {units} units; --budget of helly check raises it"),
            Self::ManyTies { limit } => format!("so many scores tie that there are more than {limit} ways to go on, and none of those tried gives the output\nuse values whose distances differ"),
            Self::Rule(fault) => fmt::from_fn(|f| fault.explain(names, f)).to_string(),
            Self::EmptySafeArea => "the safe area of its view is empty, so the rule allows no output".into(),
            Self::OutsideSafeArea { .. } => format!("the output lies {miss} outside the convex safe area of its view"),
            Self::Contraction { measure, before_squared, after_squared, bound, margin } => {
                let name = if *measure == Size::Range { "range of this round's coordinate".into() } else { measure.to_string() };
                let ratio = (before_squared.0 > 0).then(|| format!(", a ratio of {}", root(&(&after_squared.0 / &before_squared.0))));
                format!(
                    "the {name} went from {} to {}{}; the bound is {}\nit is {} too large",
                    figure(before_squared.root()),
                    figure(after_squared.root()),
                    ratio.unwrap_or_default(),
                    constant(bound),
                    figure(*margin),
                )
            }
            Self::Drift { moved_squared, before_squared, after_squared, gamma, margin } => format!(
                "the centre moved by {} while the radius went from {} to {}\n|C' - C| + gamma R' exceeds gamma R by {}, with gamma = {}",
                figure(moved_squared.root()),
                figure(before_squared.root()),
                figure(after_squared.root()),
                figure(*margin),
                constant(gamma),
            ),
            Self::OutsideBall { distance_squared, radius_squared, gamma, margin } => format!(
                "the output lies {} from the centre of the correct inputs, whose radius is {}\nthat is {} more than gamma times that radius, with gamma = {}",
                figure(distance_squared.root()),
                figure(radius_squared.root()),
                figure(*margin),
                constant(gamma),
            ),
            Self::OutsideHull { distance_squared } => {
                format!("the output lies {} outside the convex hull of the correct inputs", figure(distance_squared.root()))
            }
            Self::NotFinite { senders } if senders.is_empty() => "the value holds NaN or an infinity, and no faulty sender gave it one\nlook for an overflow, a division by zero or an empty mean, in the rule or in its input".into(),
            Self::NotFinite { senders } => format!(
                "the value holds NaN or an infinity, after the faulty senders {} sent it such a value\nthat must not reach the output",
                some(senders),
            ),
            Self::Disagreement { diameter_squared, epsilon, margin, noise_floor } => format!(
                "the last round's diameter is {}, which is {} more than epsilon = {}{}",
                figure(diameter_squared.root()),
                figure(*margin),
                figure(epsilon.to_f64()),
                if *noise_floor { "\nthe values are at the noise floor: their number type may not resolve this epsilon" } else { "" },
            ),
        };
        text.trim_end().to_owned()
    }
}
