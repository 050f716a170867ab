//! A program that uses every public item of helly 0.1.0, as released in commit c94d787.
//!
//! It is frozen. It stands for the programs that others wrote against that release, so a change
//! that needs an edit here breaks them too: mend the library instead. Test new items elsewhere.
//!
//! It pins names, types, traits and documented meaning. It leaves free the wording of messages,
//! and lets limits, `ALL` lists and `#[non_exhaustive]` types grow.

#![cfg(feature = "checker")]
// Signatures are spelt out in full, so that each can be read where it is pinned.
#![allow(clippy::type_complexity)]
// Deprecating an item breaks no program.
#![allow(deprecated)]

/// Compiles only if each of the types has the bounds.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn has<T: $($bounds)+>() {}
        $(has::<$type>();)+
    }};
}

/// Compiles only if the struct has public fields of these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {
        $(let _: fn($type) -> $field_type = |value| value.$field;)+
    };
}

/// Asserts that each variant is among the choices, and is printed and parsed by its name.
macro_rules! named {
    ($type:ident { $($variant:ident = $name:literal),+ $(,)? }) => {
        let (all, name): (&'static [$type], fn($type) -> &'static str) = ($type::ALL, $type::name);
        implements!($type => Copy + Eq + std::fmt::Debug + crate::Auto);
        $(
            assert!(all.contains(&$type::$variant));
            assert_eq!(name($type::$variant), $name);
            assert_eq!($type::$variant.to_string(), $name);
            assert_eq!($name.parse(), Ok($type::$variant));
        )+
        let _: helly::trace::UnknownName = "no such name".parse::<$type>().unwrap_err();
    };
}

mod certificate;
mod check;
mod engine;
mod hunt;
mod solve;
mod theory;
mod trace;
mod verify;

use std::collections::HashSet;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use helly::trace::{Ball, Header, Model, Point, Record, Rule, Setting, Trace};
use helly::{BigInt, BigRational, Budget, OutOfBudget};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The auto traits of a type that may hold an I/O error or a boxed one.
trait Threadsafe: Send + Sync + Unpin + 'static {}
impl<T: Send + Sync + Unpin + 'static> Threadsafe for T {}

/// All the auto traits.
trait Auto: Threadsafe + UnwindSafe + RefUnwindSafe {}
impl<T: Threadsafe + UnwindSafe + RefUnwindSafe> Auto for T {}

/// Asserts that each value has a message of its own, whatever its words.
fn assert_told_apart<T: Display>(values: &[T]) {
    let messages: HashSet<String> = values.iter().map(T::to_string).collect();
    assert_eq!(messages.len(), values.len(), "{messages:?}");
    assert!(!messages.contains(""));
}

/// Asserts that each value is stored in JSON as the string that it displays.
fn assert_stored_as_shown<T>(values: &[T])
where
    T: Serialize + DeserializeOwned + Display + Debug + PartialEq,
{
    for value in values {
        let json = serde_json::to_value(value).unwrap();
        assert_eq!(json, value.to_string());
        assert_eq!(&serde_json::from_value::<T>(json).unwrap(), value);
    }
}

fn ratio(text: &str) -> BigRational {
    text.parse().unwrap()
}

fn line(coordinates: &[f64]) -> Vec<Point> {
    coordinates.iter().map(|&x| Point::from([x])).collect()
}

/// Two balls on a line, 4 apart.
fn two_balls(radius_squared: &str) -> [Ball; 2] {
    [0.0, 4.0].map(|x| Ball { center: [x].into(), radius_squared: ratio(radius_squared) })
}

fn setting(rule: Rule) -> Setting {
    Setting::new(5, 1, 1, Model::Sync, rule)
}

/// One round of `mda` from the inputs 0, 1, 2 and 3, whose mean is 1.5. Process 0 outputs `first`.
fn one_round(first: f64) -> Trace {
    let inputs = (0..4).map(|p| Record::new(0, p, [p as f64]).with_view(0..4));
    let outputs = (0..4).map(|p| Record::new(1, p, [if p == 0 { first } else { 1.5 }]));
    Trace::new(Header::new(setting(Rule::Mda), [4]), inputs.chain(outputs)).unwrap()
}

#[test]
fn exact_numbers_are_those_of_num() {
    let two: num_bigint::BigInt = BigInt::from(2);
    let half: num_rational::BigRational = BigRational::new(1.into(), two);
    assert_eq!(half, ratio("1/2"));
}

#[test]
fn a_budget_keeps_its_units() {
    implements!(Budget => Copy + Debug + Default + Eq + Auto);
    implements!(OutOfBudget => Copy + Eq + Error + Auto);
    let _: fn(u64) -> Budget = Budget::new;
    let _: fn(Budget) -> u64 = Budget::units;

    assert_eq!(Budget::new(7).units(), 7);
    assert!(Budget::default().units() >= 2_000_000);
    assert_told_apart(&[OutOfBudget]);
}
