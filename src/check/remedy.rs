//! The flags that would let a violated trace pass.

use super::{Hint, Report};
use crate::certificate::{Allowance, Check, Verdict};
use crate::claims::Subsets;
use crate::exact::{approximate_root, rational};
use crate::findings::NOISE_FLOOR;
use crate::findings::tolerance::Needs;
use crate::trace::{NumberType, Parameter};

/// So many ulps are still rounding.
const SMALL_ULPS: u64 = 4096;
/// So large a share of the radius is still a solver's or a printer's error.
const SMALL_SHARE: f64 = 1e-3;
/// The same where the inputs are all equal, and have no radius to compare with.
const SMALL_ERROR: f64 = 1e-9;
/// The same for a rule that only iterative solvers compute.
const SMALL_SOLVER_ERROR: f64 = 1e-4;
/// An error above this share of its own coordinate is a fault, however small beside the radius.
const COORDINATE_SHARE: f64 = 1e-2;

/// The least power of ten that is safely above `need`, which is rounded.
fn power_of_ten_above(need: f64) -> Option<Allowance> {
    let exponent = Some((need * (1.0 + 1e-9)).log10().ceil()).filter(|x| x.is_finite())?;
    format!("1e{exponent}").parse().ok()
}

/// A small tolerance that is enough, if there is one.
///
/// `needs` is enough for every failure, and `whole` says whether all outputs at fault are integers.
pub(super) fn for_tolerance(report: &Report, needs: Option<Needs>, whole: bool) -> Option<Hint> {
    let first = report.rounds.first().filter(|_| report.verdict() == Verdict::Violated)?;
    // There, `--numbers f32` is the remedy.
    if report.hints.contains(&Hint::SinglePrecision) {
        return None;
    }
    let radius = approximate_root(first.radius_squared.as_ref()?);
    // A tolerance that drowns every round would leave the verdict undecided.
    let keeps_round_0 =
        |added: f64| radius == 0.0 || 1.01 * NOISE_FLOOR as f64 * (first.delta + added) < radius;

    let ulps = report.ulps_sufficient().map(u64::next_power_of_two).filter(|&ulps| {
        ulps <= SMALL_ULPS
            && keeps_round_0(ulps as f64 * first.ulp)
            && report.header.numbers != NumberType::Exact
    });
    let rtol = needs.and_then(|needs| power_of_ten_above(needs.rtol));
    let rtol =
        rtol.filter(|rtol| rtol.to_f64() <= SMALL_SHARE && keeps_round_0(rtol.to_f64() * radius));
    let atol = needs.and_then(|needs| power_of_ten_above(needs.atol));
    let length = |atol: &Allowance| atol.to_f64() * (report.header.setting.d as f64).sqrt();
    let unit = atol
        .filter(|atol| whole && atol.to_f64() <= 1.0)
        .and_then(|_| Allowance::try_from(1.0).ok());
    let limit = match report.header.setting.rule.takes(Parameter::Iteration) {
        _ if radius > 0.0 => SMALL_SHARE * radius,
        true => SMALL_SOLVER_ERROR,
        false => SMALL_ERROR,
    };
    let atol = atol.filter(|atol| length(atol) <= limit);
    let [unit, atol] = [unit, atol].map(|atol| atol.filter(|atol| keeps_round_0(length(atol))));

    let printed = atol.filter(|_| report.hints.contains(&Hint::FewDigits));
    let is_slight = needs.is_some_and(|needs| needs.share <= COORDINATE_SHARE);
    let unexplained = rtol.map(Hint::Rtol).or(atol.map(Hint::Atol)).filter(|_| is_slight);
    ulps.map(Hint::Ulps).or(unit.or(printed).map(Hint::Atol)).or(unexplained)
}

/// The flags that would state the setting better.
pub(super) fn for_setting(report: &Report) -> Vec<Hint> {
    let header = &report.header;
    let setting = &header.setting;
    let start = report.rounds.first().and_then(|first| first.radius_squared.as_ref());
    let above_limit = (header.r_max.as_ref().zip(start))
        .is_some_and(|(limit, radius_squared)| *radius_squared > rational(limit.squared()));
    let unnamed_faults = report.verdict() == Verdict::Violated
        && !report.has_views
        && header.faulty.is_empty()
        && setting.t > 0;
    let broken_promise = report.failures.iter().any(|failure| failure.detail.is_broken_promise());
    // In the open model a subset lacks t values, however short the view is.
    let counts_quorum =
        matches!(report.bounds.claims.subsets, Subsets::Quorum | Subsets::QuorumOrWhole);
    let keeps_rule =
        setting.rule.takes(Parameter::Open) && !(counts_quorum && report.bounds.is_builtin());
    let other_order = setting.rule.takes(Parameter::RoundsPerAxis)
        && setting.rounds_per_axis == 1
        && setting.d > 1
        && report.failures.iter().all(|failure| failure.check == Check::Contraction)
        && report.verdict() == Verdict::Violated;
    let hints = [
        (unnamed_faults, Hint::NoFaulty),
        (above_limit, Hint::RadiusAboveLimit),
        (broken_promise && keeps_rule, Hint::OpenModel),
        (broken_promise && !keeps_rule, Hint::OpenModelAsCustom),
        (other_order, Hint::RoundsPerAxis),
    ];
    hints.into_iter().filter(|(applies, _)| *applies).map(|(_, hint)| hint).collect()
}
