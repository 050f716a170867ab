//! A header in part: what files state, and what flags supply or override.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::cell::{is_nothing, list_text, parse_count, parse_list, unescaped};
use super::error::{Cause, Found, in_field};
use super::{Note, json};
use crate::trace::limits::{Limit, MAX_PROCESSES};
use crate::trace::{
    Claim, Constant, Header, Hull, Measure, Middle, Model, Number, NumberType, Parameter, Rule,
    Setting, Tuning, sort_and_find_repeat,
};

/// The name and version of the trace format.
pub(super) const FORMAT: &str = "helly-trace/1";

/// The value of a header's field.
trait Field: Sized {
    fn read(text: &str) -> Result<Self, Cause>;
    fn text(&self) -> String;
    fn json(&self) -> serde_json::Value;
}

/// A field that is one word.
trait Word: Sized + Display + serde::Serialize {
    fn read(text: &str) -> Result<Self, Cause>;
}

impl<T: Word> Field for T {
    fn read(text: &str) -> Result<Self, Cause> {
        Word::read(text)
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn json(&self) -> serde_json::Value {
        serde_json::json!(self)
    }
}

macro_rules! parsed_words {
    ($($type:ty),+) => {$(
        impl Word for $type {
            fn read(text: &str) -> Result<Self, Cause> {
                Ok(text.parse()?)
            }
        }
    )+};
}

parsed_words!(Model, Rule, Measure, NumberType, Constant, Hull, Middle);

impl Word for usize {
    fn read(text: &str) -> Result<Self, Cause> {
        parse_count(text)
    }
}

impl Word for bool {
    fn read(text: &str) -> Result<Self, Cause> {
        let word = text.to_ascii_lowercase().parse();
        word.map_err(|_| Cause::Expected("true or false", text.into()))
    }
}

impl Field for BTreeSet<usize> {
    fn read(text: &str) -> Result<Self, Cause> {
        // A bare number is more likely a count of faulty processes than the name of one.
        if !text.starts_with('[') {
            return Err(Cause::Expected("a list of processes in brackets", text.into()));
        }
        let number = |word: &str| (!is_name(word)).then(|| parse_count(word)).transpose();
        let mut list = Vec::from_iter(parse_list(text, number)?.into_iter().flatten());
        match sort_and_find_repeat(&mut list) {
            Some(process) => Err(Cause::RepeatedProcess(process)),
            None => Ok(list.into_iter().collect()),
        }
    }

    fn text(&self) -> String {
        format!("[{}]", list_text(self, " "))
    }

    fn json(&self) -> serde_json::Value {
        serde_json::json!(self)
    }
}

impl Field for Vec<String> {
    fn read(text: &str) -> Result<Self, Cause> {
        let items = json::leading_items(text).map(|(items, _)| items).unwrap_or_default();
        let names = Vec::from_iter(items.into_iter().map(|item| unescaped(item).into_owned()));
        names.iter().try_for_each(|name| Limit::Name.check(name.len()))?;
        let distinct = BTreeSet::from_iter(names.iter().filter(|name| is_name(name)));
        match !names.is_empty() && distinct.len() == names.len() {
            true => Ok(names),
            false => Err(Cause::Expected("a list of different names", text.into())),
        }
    }

    fn text(&self) -> String {
        Found::of(self).to_string()
    }

    fn json(&self) -> serde_json::Value {
        serde_json::json!(self)
    }
}

/// Whether `word` is the name of a process. A number is one only if it is too large to count them.
pub(crate) fn is_name(word: &str) -> bool {
    if word.bytes().all(|byte| byte.is_ascii_digit()) {
        return word.len() > 4 && !word.parse().is_ok_and(|number: usize| number <= MAX_PROCESSES);
    }
    !is_nothing(word)
        && Number::parse(word, NumberType::F64).is_err()
        && !word.starts_with(['[', '{'])
}

/// A field that two headers do not agree on, as each spells it.
pub(crate) struct Difference {
    pub name: &'static str,
    pub own: Option<String>,
    pub other: Option<String>,
}

/// Declares the fields once, with all that treats each of them alike.
macro_rules! header_fields {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)+) => {
        /// Header fields that supply what a trace does not state, and override what it does.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Overrides {
            $($(#[$doc])* pub $name: Option<$type>,)+
            /// Fields and columns of the input that are not helly's, whatever their names suggest.
            pub ignore: BTreeSet<String>,
            /// For some of helly's fields, what the input calls them.
            pub columns: BTreeMap<String, String>,
            /// Faulty processes that go by a name. With `faulty` they replace the header's.
            pub faulty_names: BTreeSet<String>,
            /// Whether to read only plain JSON Lines, and to assume nothing.
            pub strict: bool,
            /// The fields to go by if the input does not state its setting. They count from 0.
            pub(crate) fallback: Option<Box<Self>>,
            /// Whether a header's `f32` is believed against its decimals, and near misses only get
            /// a note, as the first formats of certificates and baselines have it.
            pub(crate) as_released: bool,
        }

        impl Overrides {
            pub(super) const NAMES: &[&str] = &["format", $(stringify!($name)),+];

            /// Reads the field `name`, one of [`Self::NAMES`].
            pub(super) fn set(&mut self, name: &'static str, text: &str) -> Result<(), Cause> {
                // A validity is a factor, or names a hull.
                let name = if name == "validity" && text.parse::<Hull>().is_ok() { "hull" } else { name };
                if name == "faulty" {
                    let words = in_field(name, parse_list(text, |word| Ok(word.to_owned())))?;
                    self.faulty_names = words.into_iter().filter(|word| is_name(word)).collect();
                }
                match name {
                    $(stringify!($name) => self.$name = Some(in_field(name, Field::read(text))?),)+
                    _ if text.eq_ignore_ascii_case(FORMAT) => {}
                    _ => return Err(Cause::Version(text.into())),
                }
                Ok(())
            }

            /// The name, text and JSON of each field that is present.
            pub(super) fn fields(&self) -> Vec<(&'static str, String, serde_json::Value)> {
                let all = [$(self.$name.as_ref().map(|x| (stringify!($name), x.text(), x.json()))),+];
                all.into_iter().flatten().collect()
            }

            /// The fields in which `other` differs, be it only by having or lacking them.
            pub(crate) fn differences(&self, other: &Self) -> Vec<Difference> {
                let all = [$((self.$name != other.$name).then(|| Difference {
                    name: stringify!($name),
                    own: self.$name.as_ref().map(Field::text),
                    other: other.$name.as_ref().map(Field::text),
                })),+];
                all.into_iter().flatten().collect()
            }

            /// Takes from `other` the fields that it lacks.
            pub(super) fn complete(&mut self, other: &Self) {
                $(self.$name = self.$name.take().or_else(|| other.$name.clone());)+
            }

            /// Takes the fields of `other`. Returns the name, old and new text of those it changed.
            fn overlay(&mut self, other: &Self) -> Vec<(&'static str, String, String)> {
                let mut changed = Vec::new();
                $(if let Some(new) = &other.$name
                    && let Some(old) = self.$name.replace(Clone::clone(new))
                    && old != *new
                {
                    changed.push((stringify!($name), old.text(), new.text()));
                })+
                changed
            }
        }
    };
}

header_fields! {
    /// The number of processes.
    n: usize,
    /// The most that may be faulty.
    t: usize,
    /// The dimension of the values.
    d: usize,
    /// The network model.
    model: Model,
    /// The update rule.
    rule: Rule,
    /// Whether candidate balls are inflated.
    inflated: bool,
    /// The stopping factor α.
    alpha: Constant,
    /// The contraction factor of a custom claim.
    contraction: Constant,
    /// What a custom claim says shrinks.
    measure: Measure,
    /// The validity factor of a custom claim.
    validity: Constant,
    /// In place of that factor, the region of a custom claim.
    hull: Hull,
    /// The β of the inflation.
    beta: usize,
    /// The rounds spent on each coordinate.
    rounds_per_axis: usize,
    /// See [`Tuning::trim`].
    trim: usize,
    /// See [`Tuning::middle`].
    middle: Middle,
    /// See [`Tuning::neighbors`].
    neighbors: usize,
    /// See [`Tuning::keep`].
    keep: usize,
    /// What a decimal means.
    numbers: NumberType,
    /// The faulty processes, numbered as the input numbers them.
    faulty: BTreeSet<usize>,
    /// The diameter that the last round must reach.
    epsilon: Constant,
    /// The known bound on the radius of the inputs.
    r_max: Constant,
    /// The names of the processes, in order.
    process_names: Vec<String>,
}

impl Overrides {
    pub(super) fn states_faulty(&self) -> bool {
        self.faulty.is_some() || !self.faulty_names.is_empty()
    }

    /// The faulty processes that are names, which a very large number is too.
    pub(super) fn named_faulty(&self) -> BTreeSet<String> {
        let numbers =
            self.faulty.iter().flatten().map(usize::to_string).filter(|word| is_name(word));
        numbers.chain(self.faulty_names.iter().cloned()).collect()
    }

    /// Whether it lists the process that the input calls `word` as faulty.
    pub(super) fn calls_faulty(&self, word: &str) -> bool {
        let has = |process| self.faulty.as_ref().is_some_and(|faulty| faulty.contains(&process));
        self.faulty_names.contains(word) || parse_count(word).is_ok_and(has)
    }

    /// Adds the fields of another header of the same trace.
    pub(super) fn merge(&mut self, other: &Self) -> Result<(), Cause> {
        if other.faulty.is_some() {
            if self.faulty.is_some() && self.faulty_names != other.faulty_names {
                let [here, earlier] =
                    [other, self].map(|header| Found::of(&header.faulty_names).to_string());
                return Err(Cause::HeadersDiffer { field: "faulty", here, earlier });
            }
            self.faulty_names.clone_from(&other.faulty_names);
        }
        match self.overlay(other).into_iter().next() {
            Some((field, earlier, here)) => Err(Cause::HeadersDiffer { field, here, earlier }),
            None => Ok(()),
        }
    }

    /// Lets `flags` supply and override the fields of this header.
    pub(super) fn apply(&mut self, flags: &Self, notes: &mut Vec<Note>) {
        let rule = flags.rule.or(self.rule).unwrap_or_default();
        let model = flags.model.or(self.model);
        let t = flags.t.or(self.t);
        let trim = flags.trim.or(self.trim).filter(|_| rule.takes(Parameter::Trim));
        let unclaimed = rule.unclaimed(model.unwrap_or(Model::Sync), trim.is_some() && trim != t);
        // A flag that chooses another rule or model need not undo the fields that go with the old.
        let other_rule = flags.rule.is_some_and(|rule| Some(rule) != self.rule);
        let moved = other_rule || (self.model.is_some() && model != self.model);
        let has_contraction = moved && !unclaimed.contraction;
        let has_validity = moved && !unclaimed.validity;
        let uninflated = other_rule && !rule.takes(Parameter::Inflation);
        let lacks = |parameter: Parameter| !rule.takes(parameter);
        let dropped = [
            ("inflated", uninflated && self.inflated.take() == Some(true)),
            ("contraction", has_contraction && self.contraction.take().is_some()),
            ("measure", has_contraction && self.measure.take().is_some()),
            ("validity", has_validity && self.validity.take().is_some()),
            // A logger may mean something else by the rest, so they count only where they fit.
            ("hull", !unclaimed.validity && self.hull.take().is_some()),
            ("beta", flags.inflated.or(self.inflated) != Some(true) && self.beta.take().is_some()),
            (
                "rounds_per_axis",
                lacks(Parameter::RoundsPerAxis) && self.rounds_per_axis.take().is_some(),
            ),
            ("trim", lacks(Parameter::Trim) && self.trim.take().is_some()),
            ("middle", lacks(Parameter::Middle) && self.middle.take().is_some()),
            ("neighbors", lacks(Parameter::Neighbors) && self.neighbors.take().is_some()),
            ("keep", lacks(Parameter::Keep) && self.keep.take().is_some()),
        ];
        let fields = dropped.into_iter().filter(|&(_, dropped)| dropped);
        notes.extend(fields.map(|(field, _)| Note::Dropped { field, rule }));
        let replaced = [
            flags.hull.and_then(|new| Some((self.validity.take()?.text(), new.text()))),
            flags.validity.as_ref().and_then(|new| Some((self.hull.take()?.text(), new.text()))),
        ];
        let replaced = replaced.into_iter().flatten().map(|(old, new)| ("validity", old, new));
        for (field, header, flag) in replaced.chain(self.overlay(flags)) {
            notes.push(Note::Overridden { field, header, flag });
        }
    }

    /// The setting, with the defaults filled in. It is not validated.
    pub(crate) fn setting(&self) -> Result<Setting, Cause> {
        Ok(Setting {
            t: self.t.ok_or(Cause::Unstated("t"))?,
            model: self.model.ok_or(Cause::Unstated("model"))?,
            n: self.n.ok_or(Cause::Unstated("n"))?,
            d: self.d.ok_or(Cause::Unstated("d"))?,
            rule: self.rule.unwrap_or_default(),
            inflated: self.inflated.unwrap_or_default(),
            alpha: self.alpha.clone().unwrap_or_else(Constant::one),
            claim: Claim {
                contraction: self.contraction.clone(),
                measure: self.measure.unwrap_or_default(),
                validity: self.validity.clone(),
                hull: self.hull,
            },
            beta: self.beta,
            rounds_per_axis: self.rounds_per_axis.unwrap_or(1),
            tuning: Tuning {
                trim: self.trim,
                middle: self.middle,
                neighbors: self.neighbors,
                keep: self.keep,
            },
        })
    }

    /// Fills in the defaults.
    pub(crate) fn into_header(self) -> Result<Header, Cause> {
        let header = Header {
            setting: self.setting()?,
            numbers: self.numbers.unwrap_or_default(),
            faulty: self.faulty.unwrap_or_default(),
            epsilon: self.epsilon,
            r_max: self.r_max,
            near_misses: BTreeSet::new(),
            names: self.process_names.unwrap_or_default().into(),
        };
        header.validate()?;
        if header.names.iter().len() > header.setting.n {
            return Err(Cause::ExcessNames);
        }
        Ok(header)
    }
}

/// The fields that state `header`.
impl From<&Header> for Overrides {
    fn from(header: &Header) -> Self {
        let Header { setting, numbers, faulty, epsilon, r_max, names, .. } = header.clone();
        // A rule that helly knows has a `measure` to state only where the user claims something.
        let measured = setting.unclaimed().contraction
            && (setting.rule.takes(Parameter::Claim) || setting.claim != Claim::default());
        let Setting { n, t, d, model, rule, inflated, alpha, claim, beta, rounds_per_axis, tuning } =
            setting;
        Self {
            n: Some(n),
            t: Some(t),
            d: Some(d),
            model: Some(model),
            rule: Some(rule),
            inflated: Some(inflated),
            alpha: Some(alpha),
            contraction: claim.contraction,
            measure: measured.then_some(claim.measure),
            validity: claim.validity,
            hull: claim.hull,
            trim: tuning.trim,
            middle: tuning.middle,
            neighbors: tuning.neighbors,
            keep: tuning.keep,
            beta,
            rounds_per_axis: Some(rounds_per_axis).filter(|rounds| *rounds != 1),
            numbers: Some(numbers),
            faulty: Some(faulty),
            epsilon,
            r_max,
            process_names: Some(Vec::from_iter(names.iter().cloned()))
                .filter(|names| !names.is_empty()),
            ..Self::default()
        }
    }
}
