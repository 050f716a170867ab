//! Whether a certificate speaks of the setting and the tolerance that the user means.
//!
//! A true statement about another t, another rule or a huge tolerance would be of no use.

use super::rejection::{Flaw, Locate, Rejection, require};
use crate::certificate::answers::Answer;
use crate::certificate::execution::Execution;
use crate::certificate::{Certificate, DEFAULT_ULPS, MAX_ULPS, Proof, Subject};
use crate::io::{Difference, Overrides};
use crate::trace::{Header, NumberType};

/// Rejects `certificate` unless it states every field that `wanted` has, with the same value.
///
/// It proves nothing else. A certificate of points or balls that were read as `f32` is rejected
/// unless `wanted` asks for that, since it changes the input so much.
pub fn require_setting(certificate: &Certificate, wanted: &Overrides) -> Result<(), Rejection> {
    let mut wanted = wanted.clone();
    if let Subject::Points(NumberType::F32) | Subject::Balls(NumberType::F32) =
        certificate.subject()
    {
        wanted.numbers.get_or_insert(NumberType::F64);
    }
    let differences = certificate.stated_fields().differences(&wanted);
    let Some(asked) = differences.into_iter().find(|field| field.other.is_some()) else {
        return Ok(());
    };
    let field = certificate.proof.field_of_setting(asked.name);
    Err(other_setting(asked).at(field)).at(certificate.proof.field())
}

/// The certificate of an execution states its whole header, which is not in the digest.
pub fn require_header(proof: &Execution, header: &Header) -> Result<(), Rejection> {
    let stated = proof.header();
    if stated == *header {
        return Ok(());
    }
    let differences = Overrides::from(&stated).differences(&header.into());
    Err(match differences.into_iter().next() {
        Some(difference) => {
            let field = Execution::field_of_header(difference.name);
            other_setting(difference).at(field)
        }
        None => Rejection::new(Flaw::Setting, "a field that the rule does not have", "none")
            .at("setting"),
    })
}

fn other_setting(Difference { own, other, .. }: Difference) -> Rejection {
    let or_none = |text: Option<String>| text.unwrap_or_else(|| "none".to_owned());
    Rejection::new(Flaw::Setting, or_none(own), or_none(other))
}

/// A tolerance above the default must be asked for, and one that is asked for must be the one.
pub fn require_tolerance(stated: u64, asked: Option<u64>) -> Result<(), Rejection> {
    let flaw = Flaw::Tolerance(stated);
    require!(stated <= MAX_ULPS, flaw, at = "ulps", "{stated}", "at most {MAX_ULPS}");
    match asked {
        Some(asked) => require!(stated == asked, flaw, at = "ulps", "{stated}", "{asked}"),
        None => {
            require!(
                stated <= DEFAULT_ULPS,
                flaw,
                at = "ulps",
                "{stated}",
                "at most {DEFAULT_ULPS}"
            )
        }
    }
    Ok(())
}

/// Of single answers only a rounded output has a tolerance, which is always the default.
pub fn require_step_tolerance(
    certificate: &Certificate,
    asked: Option<u64>,
) -> Result<(), Rejection> {
    if let Proof::Step(step) = &certificate.proof
        && let Answer::Rounded { .. } = step.answer
        && let Some(asked) = asked
    {
        let flaw = Flaw::Tolerance(DEFAULT_ULPS);
        require!(
            asked == DEFAULT_ULPS,
            flaw,
            at = "proof.step.answer",
            "{DEFAULT_ULPS}",
            "{asked}"
        );
    }
    Ok(())
}
