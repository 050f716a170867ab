//! The flags that state a setting.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::help;
use super::output::Failed;
use crate::certificate::{Allowance, MAX_ULPS, Tolerance};
use crate::io::{Overrides, is_field, is_name};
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
    /// The network model [a trace must state it; without a trace the default is sync].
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
    /// The faulty processes, such as 5,6 or 39-50 or node-a,node-b, or none; for run and hunt also random.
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
    Listed { numbers: BTreeSet<usize>, names: BTreeSet<String> },
    Random,
}

impl Faulty {
    /// For a command that does not draw them.
    fn listed(self) -> Result<(BTreeSet<usize>, BTreeSet<String>), Failed> {
        match self {
            Self::Listed { numbers, names } => Ok((numbers, names)),
            Self::Random => Err(Failed::usage(
                "--faulty random is for helly run and hunt; list them, as in 5,6 or 39-50",
            )),
        }
    }

    /// Where there is no trace to give the processes names.
    #[cfg(feature = "checker")]
    pub fn numbered(self) -> Result<BTreeSet<usize>, Failed> {
        let (numbers, names) = self.listed()?;
        match names.first() {
            Some(name) => Err(Failed::usage(format_args!("--faulty {name}: {EXPECTED_PROCESSES}"))),
            None => Ok(numbers),
        }
    }
}

const EXPECTED_PROCESSES: &str = "expected processes such as 5,6 or 39-50, or none";

impl FromStr for Faulty {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "random" {
            return Ok(Self::Random);
        }
        let (mut numbers, mut names) = (BTreeSet::new(), BTreeSet::new());
        // Only a name can hold a space.
        let is_numeric = |item: &str| item.bytes().all(|byte| b"0123456789- ".contains(&byte));
        let items = text.split(',').map(str::trim).filter(|_| text != "none");
        let words = items.flat_map(|item| item.split(move |c| c == ' ' && is_numeric(item)));
        for word in words.filter(|word| !word.is_empty()) {
            if is_name(word) && !(is_numeric(word) && word.contains('-')) {
                names.insert(word.to_owned());
                continue;
            }
            let (first, last) = word.split_once('-').unwrap_or((word, word));
            let ends = first.parse::<usize>().ok().zip(last.parse::<usize>().ok());
            let ends = ends.filter(|(first, last)| first <= last && last - first <= MAX_PROCESSES);
            let (first, last) = ends.ok_or(EXPECTED_PROCESSES)?;
            numbers.extend(first..=last);
        }
        Ok(Self::Listed { numbers, names })
    }
}

/// How to read a trace.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct TraceArgs {
    /// Skip this field or column, which is not helly's, whatever its name suggests.
    #[arg(long, value_name = "NAME")]
    ignore: Vec<String>,
    /// Read the column, field or array NAME as helly's FIELD, as in round=step or process=node.
    #[arg(long, value_name = "FIELD=NAME", value_parser = mapping)]
    column: Vec<(String, String)>,
    /// Read only plain JSON Lines, as `helly convert` writes them, and assume nothing.
    #[arg(long, conflicts_with_all = ["ignore", "column"])]
    strict: bool,
    #[command(flatten)]
    header: HeaderArgs,
}

fn mapping(text: &str) -> Result<(String, String), String> {
    let (field, name) = text
        .split_once('=')
        .filter(|(_, name)| !name.is_empty())
        .ok_or("expected FIELD=NAME, as in round=step")?;
    match is_field(field) {
        true => Ok((field.to_ascii_lowercase(), name.to_owned())),
        false => {
            Err(format!("helly has no field {field:?}; its own name comes first, as in round=step"))
        }
    }
}

/// Which columns of a point file are coordinates. One without a name goes by its position, from 1.
#[cfg(feature = "checker")]
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ColumnArgs {
    /// The columns of the point file that are coordinates, such as lat,lon or 2,3 [default: all but labels].
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    coordinates: Vec<String>,
    /// Leave this column of the point file out, given by its name or else by its position from 1.
    #[arg(long, value_name = "NAME")]
    ignore: Vec<String>,
    /// Of a .npz file with several arrays, read the array NAME.
    #[arg(long, value_name = "value=NAME", value_parser = array)]
    column: Option<String>,
}

#[cfg(feature = "checker")]
fn array(text: &str) -> Result<String, &'static str> {
    let name = text.strip_prefix("value=");
    name.map(str::to_owned).ok_or("expected value=NAME; columns are chosen with --coordinates")
}

#[cfg(feature = "checker")]
impl ColumnArgs {
    pub fn point_file(&self, numbers: NumberType) -> crate::io::PointFile {
        crate::io::PointFile {
            numbers,
            coordinates: self.coordinates.clone(),
            ignore: self.ignore.iter().cloned().collect(),
            array: self.column.clone(),
            is_settled: false,
        }
    }
}

/// How far an output may lie from an ideal one.
#[derive(clap::Args, Clone, Copy)]
#[command(about = None, long_about = None)]
pub(super) struct ToleranceArgs {
    /// Allow so many units in the last place, for rounding [default: 16, or n if that is more; 2 for f16 and bf16].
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
        let (faulty, faulty_names) = faulty.map(Faulty::listed).transpose()?.unzip();
        let columns = BTreeMap::from_iter(self.column.iter().cloned());
        if columns.len() < self.column.len() {
            return Err(Failed::usage("--column gives a field two names"));
        }
        Ok(Overrides {
            numbers,
            faulty,
            faulty_names: faulty_names.unwrap_or_default(),
            columns,
            strict: self.strict,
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

    /// The setting of one `view`. A server has as many clients as that has rows.
    #[cfg(feature = "checker")]
    pub fn of_view(&self, view: &[crate::trace::Point]) -> Result<crate::trace::Setting, Failed> {
        let n = self.n.or((self.model == Some(Model::Server)).then_some(view.len()));
        Self { n, ..self.clone() }.setting(view.first().map(crate::trace::Point::dimension))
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
