//! The flags that state a setting.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::help;
use crate::certificate::{Allowance, MAX_ULPS, Tolerance};
use crate::io::Overrides;
use crate::trace::{Constant, Measure, Model, NumberType, Rule};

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
    /// For --rule custom or --model open: the claimed contraction of each round, such as 2/3 or sqrt(3)/2.
    #[arg(long, value_name = "Q")]
    pub contraction: Option<Constant>,
    /// With --contraction: what contracts [default: radius].
    #[arg(long, value_parser = named(Measure::ALL, Measure::name))]
    pub measure: Option<Measure>,
    /// For --rule custom or --model open: outputs stay within GAMMA times the radius of the correct inputs.
    #[arg(long, value_name = "GAMMA")]
    pub validity: Option<Constant>,
}

/// What a trace's header states beside the setting.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Setting", about = None, long_about = None)]
pub(super) struct HeaderArgs {
    #[command(flatten)]
    pub setting: SettingArgs,
    /// The faulty processes, such as 5,6, or none.
    #[arg(long, value_name = "LIST")]
    pub faulty: Option<Processes>,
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
pub(super) struct Processes(pub std::collections::BTreeSet<usize>);

impl FromStr for Processes {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let words = text.split([',', ' ']).filter(|word| !word.is_empty() && text != "none");
        words.map(str::parse).collect::<Result<_, _>>().map(Self)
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
    /// Allow F times the radius of the round's correct values more, for iterative solvers.
    #[arg(long, value_name = "F", help_heading = "Tolerance")]
    rtol: Option<Allowance>,
}

impl ToleranceArgs {
    pub fn tolerance(self) -> Tolerance {
        let Self { ulps, atol, rtol } = self;
        Tolerance { ulps, atol: atol.unwrap_or_default(), rtol: rtol.unwrap_or_default() }
    }
}

impl TraceArgs {
    pub fn overrides(&self) -> Overrides {
        let HeaderArgs { setting, faulty, numbers, epsilon, r_max } = self.header.clone();
        Overrides {
            numbers,
            faulty: faulty.map(|faulty| faulty.0),
            epsilon,
            r_max,
            ignore: self.ignore.iter().cloned().collect(),
            ..setting.overrides()
        }
    }
}

impl SettingArgs {
    fn overrides(&self) -> Overrides {
        let Self {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            beta,
            rounds_per_axis,
            alpha,
            contraction,
            measure,
            validity,
        } = self.clone();
        // To choose the inflation is to ask for it.
        let inflated = inflated.or(beta.map(|_| true));
        Overrides {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            beta,
            rounds_per_axis,
            alpha,
            contraction,
            measure,
            validity,
            ..Overrides::default()
        }
    }

    /// The setting, where there is no trace to take it from; `d` is that of the input, if there is one.
    #[cfg(feature = "checker")]
    pub fn setting(
        &self,
        d: Option<usize>,
    ) -> Result<crate::trace::Setting, super::output::Failed> {
        let mut fields = self.overrides();
        fields.d = fields.d.or(d).or(Some(2));
        fields.model = fields.model.or(Some(Model::Sync));
        let setting = fields.setting().map_err(|_| {
            super::output::Failed::usage(
                "give the number of processes with --n, and the most that may be faulty with --t",
            )
        })?;
        setting.validate()?;
        Ok(setting)
    }
}
