//! The flags that state a setting.

use std::collections::BTreeSet;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::help;
use super::output::Failed;
use crate::certificate::{Allowance, MAX_ULPS, Tolerance};
use crate::io::Overrides;
use crate::trace::limits::MAX_PROCESSES;
use crate::trace::{Constant, Hull, Measure, Middle, Model, NumberType, Rule};

/// A parser of names that help and shell completion can list.
pub(super) fn named<T>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + FromStr<Err: std::error::Error + Send + Sync> + 'static,
{
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice)))
        .try_map(|text| text.parse::<T>())
}

/// The algorithm and its parameters. A constant is a decimal, a fraction, or a form such as sqrt(3)/2.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Setting", about = None, long_about = None)]
pub(super) struct SettingArgs {
    /// The number of processes.
    #[arg(long)]
    pub n: Option<usize>,
    /// The most processes that may be faulty.
    #[arg(long)]
    pub t: Option<usize>,
    /// The dimension of the values [default: that of the input, else 2].
    #[arg(long)]
    pub d: Option<usize>,
    /// The network model [default: a trace's own, else sync].
    #[arg(long, value_parser = named(Model::ALL, Model::name))]
    pub model: Option<Model>,
    #[arg(help = format!("The update rule [default: a trace's own, else {}]", Rule::default()))]
    #[arg(long, value_parser = named(Rule::ALL, Rule::name))]
    pub rule: Option<Rule>,
    /// Inflate the candidate balls, which needs only n > 3t (sync) or n > 4t (async) in any dimension.
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL", hide_possible_values = true)]
    pub inflated: Option<bool>,
    /// Inflate by sqrt(B/(B-1)), for a B below the largest that n allows; 3 is the paper's sqrt(3/2).
    #[arg(long, value_name = "B")]
    pub beta: Option<usize>,
    #[arg(long, value_name = "K", help = help::ROUNDS_PER_AXIS)]
    pub rounds_per_axis: Option<usize>,
    /// The stopping factor of the paper's algorithms, such as 1.2 or sqrt(3) [default: 1].
    #[arg(long, value_name = "A")]
    pub alpha: Option<Constant>,
    /// For a rule that has none of its own: the claimed contraction of each round, such as 2/3 or sqrt(3)/2.
    #[arg(long, value_name = "Q")]
    pub contraction: Option<Constant>,
    /// With --contraction: what contracts [default: radius].
    #[arg(long, value_parser = named(Measure::ALL, Measure::name))]
    pub measure: Option<Measure>,
    /// For a rule that has none of its own: outputs stay within GAMMA times the radius of the correct
    /// inputs, or in their `box` or `convex` hull.
    #[arg(long, value_name = "GAMMA")]
    validity: Option<Validity>,
    /// For a rule that trims: the values dropped from each end [default: t].
    #[arg(long, value_name = "K")]
    trim: Option<usize>,
    /// The middle of an even number of values; PyTorch's is low [default: mean].
    #[arg(long, value_parser = named(Middle::ALL, Middle::name))]
    middle: Option<Middle>,
    /// For a rule that scores: the nearest others that count [default: N-t-2, in a view of N].
    #[arg(long, value_name = "K", alias = "neighbours")]
    neighbors: Option<usize>,
    /// For a rule that averages the best by score: how many [default: N-t].
    #[arg(long, value_name = "K")]
    keep: Option<usize>,
}

#[derive(Clone)]
enum Validity {
    Factor(Constant),
    Hull(Hull),
}

impl FromStr for Validity {
    type Err = <Constant as FromStr>::Err;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self::Hull).or_else(|_| text.parse().map(Self::Factor))
    }
}

/// What a trace's header states beside the setting.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Setting", about = None, long_about = None)]
pub(super) struct HeaderArgs {
    #[command(flatten)]
    pub setting: SettingArgs,
    /// The faulty processes, such as 5,6 or 39-50, or none; for run also random.
    #[arg(long, value_name = "LIST")]
    pub faulty: Option<Faulty>,
    /// The type that values are computed in, and that decimals are read as [default: f64].
    #[arg(long, value_parser = named(NumberType::ALL, NumberType::name))]
    pub numbers: Option<NumberType>,
    /// The diameter that the last round must reach.
    #[arg(long, value_name = "E")]
    pub epsilon: Option<Constant>,
    /// The known bound on the radius of the correct inputs.
    #[arg(long, value_name = "R")]
    pub r_max: Option<Constant>,
}

#[derive(Clone)]
pub(super) enum Faulty {
    Listed(BTreeSet<usize>),
    Random,
}

impl Faulty {
    /// For a command that does not draw them.
    pub fn listed(self) -> Result<BTreeSet<usize>, Failed> {
        match self {
            Self::Listed(processes) => Ok(processes),
            Self::Random => Err(Failed::usage(
                "--faulty random is for helly run; list them, as in 5,6 or 39-50",
            )),
        }
    }
}

impl FromStr for Faulty {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "random" {
            return Ok(Self::Random);
        }
        let mut processes = BTreeSet::new();
        for word in text.split([',', ' ']).filter(|word| !word.is_empty() && text != "none") {
            let (first, last) = word.split_once('-').unwrap_or((word, word));
            let ends = first.parse::<usize>().ok().zip(last.parse::<usize>().ok());
            let ends = ends.filter(|(first, last)| first <= last && last - first <= MAX_PROCESSES);
            let (first, last) = ends.ok_or("expected processes such as 5,6 or 39-50, or none")?;
            processes.extend(first..=last);
        }
        Ok(Self::Listed(processes))
    }
}

/// How to read a trace.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct TraceArgs {
    /// Skip this field or column, which is not helly's, whatever its name suggests.
    #[arg(long, value_name = "NAME")]
    ignore: Vec<String>,
    #[command(flatten)]
    header: HeaderArgs,
}

/// How far an output may lie from an ideal one.
#[derive(clap::Args, Clone, Copy)]
#[command(about = None, long_about = None)]
pub(super) struct ToleranceArgs {
    /// Allow so many units in the last place, for rounding [default: 16, or n if that is more].
    #[arg(long, value_name = "N", help_heading = "Tolerance", value_parser = clap::value_parser!(u64).range(..=MAX_ULPS))]
    ulps: Option<u64>,
    /// Allow so much more in each coordinate, for integers, fixed point and printed digits.
    #[arg(long, value_name = "A", help_heading = "Tolerance")]
    atol: Option<Allowance>,
    /// Allow F times the radius of the round's correct values more, for iterative solvers
    /// [default: 0, or 1e-6 for a rule that only such solvers compute].
    #[arg(long, value_name = "F", help_heading = "Tolerance")]
    rtol: Option<Allowance>,
}

impl ToleranceArgs {
    pub fn tolerance(self) -> Tolerance {
        let Self { ulps, atol, rtol } = self;
        Tolerance { ulps, atol: atol.unwrap_or_default(), rtol }
    }
}

impl TraceArgs {
    pub fn overrides(&self) -> Result<Overrides, Failed> {
        let HeaderArgs { setting, faulty, numbers, epsilon, r_max } = self.header.clone();
        Ok(Overrides {
            numbers,
            faulty: faulty.map(Faulty::listed).transpose()?,
            epsilon,
            r_max,
            ignore: self.ignore.iter().cloned().collect(),
            ..setting.overrides()
        })
    }
}

impl SettingArgs {
    fn overrides(&self) -> Overrides {
        let Self { n, t, d, model, rule, beta, rounds_per_axis, measure, .. } = *self;
        let Self { trim, middle, neighbors, keep, .. } = *self;
        let (validity, hull) = match self.validity.clone() {
            Some(Validity::Factor(gamma)) => (Some(gamma), None),
            Some(Validity::Hull(hull)) => (None, Some(hull)),
            None => (None, None),
        };
        Overrides {
            n,
            t,
            d,
            model,
            rule,
            // To choose the inflation is to ask for it.
            inflated: self.inflated.or(beta.map(|_| true)),
            beta,
            rounds_per_axis,
            alpha: self.alpha.clone(),
            contraction: self.contraction.clone(),
            measure,
            validity,
            hull,
            trim,
            middle,
            neighbors,
            keep,
            ..Overrides::default()
        }
    }

    /// The setting, where there is no trace to take it from; `d` is that of the input, if there is one.
    #[cfg(feature = "checker")]
    pub fn setting(&self, d: Option<usize>) -> Result<crate::trace::Setting, Failed> {
        let mut fields = self.overrides();
        fields.d = fields.d.or(d).or(Some(2));
        fields.model = fields.model.or(Some(Model::Sync));
        let setting = fields.setting().map_err(|_| {
            Failed::usage(
                "give the number of processes with --n, and the most that may be faulty with --t",
            )
        })?;
        setting.validate()?;
        Ok(setting)
    }
}
