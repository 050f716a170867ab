//! What the coordinate-wise rules guarantee. `docs/design/mathematics.md` has the proofs.

use crate::claims::{Basis, Claims, Contraction, Guard, Resilience, Size, Validity};
use crate::trace::{Constant, Model, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum CoordinateRule {
    Midmeans,
    Median,
    TrimmedMean,
    TrimmedMidpoint,
    WMsr,
}

impl CoordinateRule {
    /// The fewest senders of a view on which the rule is defined.
    pub fn least_view(self, setting: &Setting) -> usize {
        match self {
            Self::WMsr => 0,
            Self::Median => 1,
            Self::TrimmedMean | Self::TrimmedMidpoint => 2 * setting.trim() + 1,
            Self::Midmeans if shared(setting) == 0 => setting.n + 1,
            Self::Midmeans => setting.n - setting.t,
        }
    }
}

/// m: how many senders two trimmed views surely share, or 0 outside the theorem.
pub(super) fn shared(&Setting { n, t, model, .. }: &Setting) -> usize {
    n.saturating_sub(if model == Model::Async { 3 * t } else { 2 * t })
}

/// The factor of every coordinate's range as a fraction, and the same for the square of the radius.
fn factors(rule: CoordinateRule, setting: &Setting) -> Option<([usize; 2], Option<[usize; 2]>)> {
    let Setting { n, t, .. } = *setting;
    let (m, quorum) = (shared(setting), n - t);
    let others = quorum - m;
    Some(match rule {
        CoordinateRule::TrimmedMean => ([t, n - 2 * t], None),
        CoordinateRule::TrimmedMidpoint => ([1, 2], None),
        CoordinateRule::Midmeans if m >= others => {
            ([others, 2 * m], Some([others * quorum, 8 * m * m]))
        }
        CoordinateRule::Midmeans => ([1, 2], Some([quorum, 8 * m])),
        CoordinateRule::Median | CoordinateRule::WMsr => return None,
    })
}

pub(super) fn claims(rule: CoordinateRule, setting: &Setting) -> Claims {
    let Setting { n, t, model, .. } = *setting;
    let mut claims = Claims::of_aggregator(setting, rule.least_view(setting));
    let least_view =
        if (rule, model) == (CoordinateRule::Median, Model::Open) { 2 * t + 1 } else { 0 };
    claims.guard = Some(Guard { faults: setting.trim(), least_view });
    if model == Model::Open || rule == CoordinateRule::WMsr || setting.trim() != t {
        return claims;
    }

    let factor = if model == Model::Server { 2 } else { 3 };
    let applies = n > factor * t;
    let unclaimed = setting.unclaimed();
    claims.basis = Basis::Theorem;
    claims.resilience = Resilience::Fixed { factor };
    if !unclaimed.validity {
        let shares = if rule == CoordinateRule::Median { 2 } else { 1 };
        claims.validity = match applies {
            true => Validity::Ball(Constant::root_of(shares * (n - t), shared(setting))),
            false => Validity::Undefined,
        };
    }
    if unclaimed.contraction || model == Model::Server {
        return claims;
    }
    (claims.size, claims.contraction) = (Size::Box, Contraction::Undefined);
    if let Some(([above, below], of_radius)) = applies.then(|| factors(rule, setting)).flatten() {
        claims.side_contraction = Some([above, below]);
        claims.contraction = Contraction::By(Constant::root_of(above * above, below * below));
        if let Some([above, below]) = of_radius.filter(|[above, below]| above < below) {
            (claims.size, claims.contraction) =
                (Size::Radius, Contraction::By(Constant::root_of(above, below)));
        }
    }
    claims
}
