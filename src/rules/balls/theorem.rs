//! The paper's four theorems, as one formula in λ², α² and a weight A.
//! `docs/design/mathematics.md` derives it.

use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::certificate::Check;
use crate::claims::{
    BallConstants, Basis, Claims, Contraction, Drift, Objection, Promise, Resilience, Size,
    Subsets, Validity,
};
use crate::exact::{Rational, rational};
use crate::trace::{Constant, Model, Setting};

fn resilience(setting: &Setting) -> Resilience {
    let d = setting.d;
    let least_beta = setting.beta.unwrap_or(3).max(3);
    match (setting.model == Model::Sync, setting.inflated) {
        (true, true) => Resilience::Fixed { factor: least_beta },
        (false, true) => Resilience::Fixed { factor: least_beta + 1 },
        (true, false) => Resilience::synchronous(d),
        (false, false) => Resilience::asynchronous(d),
    }
}

/// Every β candidates share a value. `None` without faults, unless the setting declares one.
fn beta(&Setting { n, t, model, beta, .. }: &Setting) -> Option<usize> {
    let core = if model == Model::Sync { n } else { n.saturating_sub(t) };
    beta.or(core.saturating_sub(1).checked_div(t))
}

/// `None` if α = 0, or if the balls are to be inflated and β < 2.
fn defined_lambda_squared(setting: &Setting) -> Option<BigRational> {
    let lambda_squared = match beta(setting).filter(|_| setting.inflated) {
        None => BigRational::one(),
        Some(beta) => (beta >= 2).then(|| BigRational::new(beta.into(), (beta - 1).into()))?,
    };
    setting.alpha.squared().is_positive().then_some(lambda_squared)
}

/// λ², where the rule is defined.
pub(super) fn lambda_squared(setting: &Setting) -> Option<Rational> {
    defined_lambda_squared(setting).as_ref().map(rational)
}

struct Factors {
    q: Option<Constant>,
    /// It exists while q < 1.
    gamma: Option<Constant>,
    /// The α at which q = 1, if there is one.
    alpha_limit: Option<Constant>,
}

/// `q² = λ²/(A + 1/α²)` and `γ² = λ²/(A(1 − q²))`.
fn factors(setting: &Setting, lambda_squared: &BigRational) -> Factors {
    let one = BigRational::one();
    let sync = setting.model == Model::Sync;
    let weight = if sync { one.clone() } else { lambda_squared / (&one + lambda_squared) };
    let q_squared = lambda_squared / (&weight + setting.alpha.squared().recip());
    let gamma_squared = (q_squared < one).then(|| lambda_squared / (&weight * (&one - &q_squared)));
    let limit_squared = (*lambda_squared > weight).then(|| (lambda_squared - &weight).recip());
    Factors {
        q: Constant::sqrt(q_squared),
        gamma: gamma_squared.and_then(Constant::sqrt),
        alpha_limit: limit_squared.and_then(Constant::sqrt),
    }
}

fn alpha_objections(setting: &Setting, limit: Option<&Constant>) -> Vec<Objection> {
    let alpha = &setting.alpha;
    let small = (*alpha < Constant::one()).then(|| Objection::SmallAlpha { alpha: alpha.clone() });
    // With too few processes the limit can drop under 1, which says nothing new.
    let enough_processes = resilience(setting).objection(setting).is_none();
    let large = limit
        .filter(|limit| alpha >= *limit && (enough_processes || **limit > Constant::one()))
        .map(|limit| match setting.beta.filter(|_| *limit <= Constant::one()) {
            Some(beta) => Objection::SmallBeta { beta },
            None => Objection::LargeAlpha { alpha: alpha.clone(), limit: limit.clone() },
        });
    small.into_iter().chain(large).collect()
}

/// The open model promises no common point, which the first two need.
pub(super) fn view_checks(setting: &Setting) -> &'static [Check] {
    match setting.model {
        Model::Open | Model::Server => &[Check::Replay],
        Model::Sync | Model::Async | Model::NonSplit => {
            &[Check::Intersection, Check::Step, Check::Replay]
        }
    }
}

pub(super) fn claims(setting: &Setting) -> Claims {
    let lambda_squared = defined_lambda_squared(setting);
    if setting.model == Model::Open
        && let Some(lambda_squared) = &lambda_squared
    {
        let lambda = Constant::sqrt(lambda_squared.clone());
        let balls = Some(BallConstants { beta: beta(setting), lambda, alpha_limit: None });
        return Claims {
            balls,
            resilience: resilience(setting),
            ..Claims::in_open_model(setting, view_checks(setting))
        };
    }
    let Factors { q, gamma, alpha_limit } = match &lambda_squared {
        Some(lambda_squared) => factors(setting, lambda_squared),
        None => Factors { q: None, gamma: None, alpha_limit: None },
    };
    Claims {
        basis: Basis::Theorem,
        resilience: resilience(setting),
        parameter_objections: alpha_objections(setting, alpha_limit.as_ref()),
        promise: Promise::of(setting.model),
        subsets: Subsets::of(setting.model),
        view_checks: view_checks(setting),
        replays_coordinates: false,
        size: Size::Radius,
        contraction: q.map_or(Contraction::Undefined, Contraction::By),
        side_contraction: None,
        drift: gamma.clone().map_or(Drift::Undefined, Drift::Nested),
        guard: None,
        validity: gamma.map_or(Validity::Undefined, Validity::Ball),
        balls: Some(BallConstants {
            beta: beta(setting),
            lambda: lambda_squared.and_then(Constant::sqrt),
            alpha_limit,
        }),
    }
}
