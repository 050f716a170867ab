//! The proof of a recorded execution.

mod meaning;
mod model;
mod progress;
mod server;
mod validity;
mod walk;

use std::borrow::Borrow;

use self::meaning::Informative;
use crate::certificate::execution::Execution;
use crate::certificate::{Check, Format, Verdict};
use crate::trace::{Header, Round};
use crate::verify::obligations::{Ledger, Obligation};
use crate::verify::rejection::{Flaw, Rejection, require};
use crate::verify::rules::family;

/// Proves `proof` of the trace with this header and these rounds, and returns its verdict.
pub fn verify(
    proof: &Execution,
    format: Format,
    header: &Header,
    rounds: impl Iterator<Item = impl Borrow<Round>>,
) -> Result<Verdict, Rejection> {
    header
        .validate()
        .map_err(|error| Rejection::new(Flaw::Input, "a header", error).at("setting"))?;
    let claims = family(&header.setting).claims(&header.setting, format);
    let mut ledger = Ledger::new(proof)?;
    let mut taken = 0;
    if proof.near_misses.is_empty() {
        model::premises(header, &claims, &mut ledger)?;
        let mut informative = Informative::default();
        taken = match header.is_server() {
            true => server::rounds(proof, header, rounds, &mut ledger, &mut informative)?,
            false => {
                walk::rounds(proof, format, header, &claims, rounds, &mut ledger, &mut informative)?
            }
        };
        informative.require(proof, format, header, &claims, &mut ledger)?;
    } else {
        // What the trace claims is in doubt, so neither a pass nor a violation would be safe.
        ledger.undecided(Obligation::new(Check::Model, None))?;
    }
    let stated = proof.rounds.len();
    require!(stated == taken, Flaw::Evidence, at = "rounds", "{stated} rounds", "{taken} rounds");
    ledger.close()?;
    meaning::conclusion(proof)
}
