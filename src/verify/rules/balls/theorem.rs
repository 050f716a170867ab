//! The paper's four theorems, as printed. Every constant is squared.

use crate::trace::{Model, Setting};
use crate::verify::arithmetic::Fraction;
use crate::verify::obligations::{Basis, Claims, Contraction, Drift, Promise, Subsets, Validity};

/// The parameters of a rule in a setting where it is defined.
pub struct Parameters {
    pub lambda_squared: Fraction,
    /// It is positive.
    pub alpha_squared: Fraction,
}

/// Whether rounds are synchronous. The open model takes its λ as the asynchronous one does.
fn is_sync(setting: &Setting) -> bool {
    match setting.model {
        Model::Sync => true,
        Model::Async | Model::Open => false,
        Model::NonSplit | Model::Server => {
            unreachable!("a valid setting has no such rule in this model")
        }
    }
}

/// Every so many candidates share a value (Lemmas 5.4 and 6.4). `None` without faults, where a view
/// has one candidate, and there is nothing to inflate.
fn largest_beta(setting: &Setting) -> Option<usize> {
    let Setting { n, t, .. } = *setting;
    if is_sync(setting) { (n - 1).checked_div(t) } else { (n - t - 1).checked_div(t) }
}

/// `None` if α = 0, or if there are so many faults that β < 2. No theorem applies then.
pub fn parameters(setting: &Setting) -> Option<Parameters> {
    let alpha_squared = Fraction::from(setting.alpha.squared());
    // If every β candidates share a value, all their balls meet once they are inflated by
    // √(β/(β−1)) (Theorem 5.3).
    let lambda_squared = match setting.beta.or(largest_beta(setting)).filter(|_| setting.inflated) {
        Some(beta) => (beta >= 2).then(|| Fraction::new(beta, beta - 1))?,
        None => Fraction::one(),
    };
    alpha_squared.sign().is_gt().then_some(Parameters { lambda_squared, alpha_squared })
}

fn tolerates_faults(setting: &Setting) -> bool {
    let Setting { n, t, d, inflated, .. } = *setting;
    // A declared β may be smaller than n allows, since the proofs use only that the balls meet.
    if setting.beta.zip(largest_beta(setting)).is_some_and(|(beta, largest)| beta > largest) {
        return false;
    }
    match (is_sync(setting), inflated) {
        // Theorem 5.1. The consistent broadcast that it uses needs n > 3t.
        (true, false) => n > (d + 1) * t && n > 3 * t,
        // Theorem 5.6.
        (true, true) => n > 3 * t,
        // Theorem 6.2.
        (false, false) => n > (d + 2) * t,
        // Theorem 6.6.
        (false, true) => n > 4 * t,
    }
}

/// q², and γ² if α is small enough for it to exist, which is exactly if q < 1.
fn factors(setting: &Setting, parameters: &Parameters) -> (Fraction, Option<Fraction>) {
    let Parameters { lambda_squared, alpha_squared } = parameters;
    let one = Fraction::one();
    let quotient = |above: Fraction, below: Fraction| below.sign().is_gt().then(|| above / below);
    if is_sync(setting) {
        // Lemma 5.5 and Theorem 5.6. At λ = 1 they are Lemma 4.1 and Theorem 5.1.
        //     q² = λ²α² / (1 + α²)        γ² = λ²(1 + α²) / (1 + α² − λ²α²)
        let sum = &one + alpha_squared;
        let q_squared = lambda_squared * alpha_squared / &sum;
        (q_squared, quotient(lambda_squared * &sum, &sum - lambda_squared * alpha_squared))
    } else {
        // Lemma 6.5 and Theorem 6.6. At λ = 1 they are Lemma 6.1 and Theorem 6.2.
        //     q² = λ²α²(1 + λ²) / (1 + λ² + α²λ²)
        //     γ² = (1 + λ²)(1 + λ² + α²λ²) / (1 + λ² − α²λ⁴)
        let short_sum = &one + lambda_squared;
        let long_sum = &short_sum + alpha_squared * lambda_squared;
        let q_squared = lambda_squared * alpha_squared * &short_sum / &long_sum;
        let below = &short_sum - alpha_squared * lambda_squared.squared();
        (q_squared, quotient(short_sum * long_sum, below))
    }
}

pub fn claims(setting: &Setting) -> Claims {
    let mut claims = Claims {
        basis: Basis::Theorem { applies: false },
        promise: Promise::of(setting.model),
        subsets: Subsets::of(setting.model),
        contraction: Contraction::NotClaimed,
        drift: Drift::NotClaimed,
        validity: Validity::NotClaimed,
        guard: None,
    };
    let Some(parameters) = parameters(setting) else { return claims };
    if setting.model == Model::Open {
        return Claims::of_user(setting, Promise::Usable);
    }
    let (q_squared, gamma_squared) = factors(setting, &parameters);
    claims.contraction = Contraction::Radius { q_squared };
    let Some(gamma_squared) = gamma_squared else { return claims };
    // Each theorem proves validity by way of drift.
    claims.drift = Drift::Nested { gamma_squared: gamma_squared.clone() };
    claims.validity = Validity::Ball { gamma_squared };
    let applies = tolerates_faults(setting) && parameters.alpha_squared >= Fraction::one();
    claims.basis = Basis::Theorem { applies };
    claims
}
