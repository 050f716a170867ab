//! Whether a certificate speaks of the setting and the tolerance that the user means.
//!
//! A true statement about another t, another rule or a huge tolerance would be of no use.

use super::rejection::{Flaw, Locate, Rejection, require};
use crate::certificate::answers::Answer;
use crate::certificate::execution::Execution;
use crate::certificate::{Certificate, DEFAULT_ULPS, Format, Proof, Subject, Tolerance};
use crate::io::{Difference, Overrides};
use crate::text::joined;
use crate::trace::{Header, Model, NumberType, Rule};

/// Rejects `certificate` unless it states every field that `wanted` has, with the same value.
///
/// It proves nothing else. A certificate of points or balls that were read as `f32` or narrower is rejected
/// unless `wanted` asks for that, since it changes the input so much.
pub fn require_setting(certificate: &Certificate, wanted: &Overrides) -> Result<(), Rejection> {
    let mut wanted = wanted.clone();
    if let Subject::Points(numbers) | Subject::Balls(numbers) = certificate.subject()
        && numbers.is_narrow()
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
pub fn require_header(proof: &Execution, format: Format, header: &Header) -> Result<(), Rejection> {
    let stated = proof.header();
    // The first format does not speak of ignored fields.
    if format == Format::Second && stated.near_misses != header.near_misses {
        let [stated, truth] = [&stated, header].map(|header| match joined(&header.near_misses) {
            none if none.is_empty() => "none".to_owned(),
            names => names,
        });
        return Err(Rejection::new(Flaw::Setting, stated, truth).at("near_misses"));
    }
    // Names are only for reports: the certificate speaks of processes by their numbers.
    let stated =
        Header { near_misses: header.near_misses.clone(), names: header.names.clone(), ..stated };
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
pub fn require_tolerance(
    proof: &Execution,
    header: &Header,
    asked: &Tolerance,
) -> Result<(), Rejection> {
    let stated = proof.ulps;
    let flaw = Flaw::Tolerance(stated);
    let most = asked.ulps_for(header.setting.n, header.numbers);
    if let Some(asked) = asked.ulps {
        require!(stated == asked, flaw, at = "ulps", "{stated}", "{asked}");
    }
    require!(stated <= most, flaw, at = "ulps", "{stated}", "at most {most}");
    let rtol = asked.rtol_for(header.setting.rule);
    // Without being asked for, any `rtol` up to the default will do.
    let rtol = if asked.rtol.is_none() && proof.rtol <= rtol { proof.rtol } else { rtol };
    for (name, stated, asked) in [("atol", proof.atol, asked.atol), ("rtol", proof.rtol, rtol)] {
        require!(stated == asked, Flaw::Allowance(name), at = "{name}", "{stated}", "{asked}");
    }
    Ok(())
}

/// The first format has so many rules, which are the first of [`Rule::ALL`].
const FIRST_RULES: usize = 8;

/// The first format has none of the fields and choices that came with the second.
pub fn require_format(certificate: &Certificate) -> Result<(), Rejection> {
    if certificate.format == Format::Second {
        return Ok(());
    }
    let stated = certificate.stated_fields();
    let mut later = vec![
        ("beta", stated.beta.is_some()),
        ("rounds_per_axis", stated.rounds_per_axis.is_some()),
        ("model", matches!(stated.model, Some(Model::Open | Model::Server))),
        ("rule", stated.rule.is_some_and(|rule| !Rule::ALL[..FIRST_RULES].contains(&rule))),
        ("hull", stated.hull.is_some()),
        ("numbers", stated.numbers.is_some_and(NumberType::is_half)),
    ];
    if let Proof::Execution(proof) = &certificate.proof {
        later.push(("near_misses", !proof.near_misses.is_empty()));
        later.push(("atol", !proof.atol.is_zero()));
        later.push(("rtol", !proof.rtol.is_zero()));
    }
    for (name, is_used) in later {
        let field = certificate.proof.field_of_setting(name);
        require!(!is_used, Flaw::Evidence, at = "{field}", "this", "format 1 does not have it");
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
