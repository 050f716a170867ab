//! The verifier's table of claims against the checker's, which is derived apart from it.

use crate::certificate::Format;
use crate::claims::{self, Size};
use crate::theory::Bounds;
use crate::trace::{Constant, Hull, Measure, Model, Rule, Setting};
use crate::verify::arithmetic::Fraction;
use crate::verify::obligations::{Basis, Contraction, Drift, Validity};
use crate::verify::rules::family;

fn valid_settings() -> Vec<Setting> {
    let mut settings = Vec::new();
    for (&rule, &model) in Rule::ALL.iter().flat_map(|r| Model::ALL.iter().map(move |m| (r, m))) {
        for (n, t, d) in
            (1..17).flat_map(|n| (0..4).flat_map(move |t| [1, 2, 3].map(|d| (n, t, d))))
        {
            for alpha in ["0", "1/2", "1", "sqrt(10)/3", "1.1", "sqrt(2)", "2"] {
                let mut plain = Setting::new(n, t, d, model, rule);
                plain.alpha = alpha.parse().unwrap();
                let mut claimed = plain.clone();
                claimed.claim.contraction = alpha.parse().ok().filter(|_| n % 3 > 0);
                claimed.claim.validity = alpha.parse().ok().filter(|_| n % 2 > 0);
                claimed.claim.measure = Measure::ALL[t % 2];
                let mut fixed = plain.clone().with_inflation();
                fixed.beta = Some(d + 1);
                let mut tuned = plain.clone();
                tuned.tuning.trim = Some(d);
                let mut boxed = plain.clone();
                boxed.claim.hull = Some(Hull::ALL[n % 2]);
                settings.extend([tuned, boxed]);
                settings.extend([plain.clone().with_inflation(), fixed, plain, claimed]);
            }
        }
    }
    settings.retain(|setting| setting.validate().is_ok());
    settings
}

#[test]
fn both_sides_claim_the_same_of_every_rule() {
    let squared = |constant: &Constant| Fraction::from(constant.squared());
    for setting in valid_settings() {
        let bounds = Bounds::of(&setting);
        let theirs = &bounds.claims;
        let ours = family(&setting).claims(&setting, Format::Second);
        let basis = match theirs.basis {
            claims::Basis::Theorem => Basis::Theorem { applies: bounds.applies() },
            claims::Basis::User => Basis::User,
        };
        assert_eq!((ours.basis, ours.is_empty()), (basis, theirs.is_empty()), "{setting:?}");
        assert_eq!(
            format!("{:?} {:?}", ours.promise, ours.subsets),
            format!("{:?} {:?}", theirs.promise, theirs.subsets),
            "{setting:?}"
        );
        let sides = theirs.side_contraction.map(|[above, below]| Fraction::new(above, below));
        assert_eq!(format!("{:?}", ours.guard), format!("{:?}", theirs.guard), "{setting:?}");
        assert_eq!(
            sides.is_some(),
            matches!(ours.contraction, Contraction::Box { .. } | Contraction::RadiusAndBox { .. })
        );
        let contraction = match ours.contraction {
            Contraction::Box { q } => Some((Size::Box, q.squared())).filter(|_| sides == Some(q)),
            Contraction::RadiusAndBox { q_squared, box_q } => {
                Some((Size::Radius, q_squared)).filter(|_| sides == Some(box_q))
            }
            Contraction::Radius { q_squared } => Some((Size::Radius, q_squared)),
            Contraction::Diameter { q_squared } => Some((Size::Diameter, q_squared)),
            Contraction::CoordinateRange { q_squared } => Some((Size::Range, q_squared)),
            Contraction::NotClaimed => None,
        };
        assert_eq!(
            contraction,
            bounds.contraction().map(|q| (theirs.size, squared(q))),
            "{setting:?}"
        );
        let same_drift = match (ours.drift, &theirs.drift) {
            (Drift::Nested { gamma_squared }, claims::Drift::Nested(gamma)) => {
                gamma_squared == squared(gamma)
            }
            (Drift::NotClaimed, claims::Drift::Undefined) => !bounds.applies(),
            (Drift::NotClaimed, claims::Drift::NotClaimed) => true,
            _ => false,
        };
        let same_validity = match (ours.validity, &theirs.validity) {
            (Validity::Ball { gamma_squared }, claims::Validity::Ball(gamma)) => {
                gamma_squared == squared(gamma)
            }
            (Validity::Convex, claims::Validity::Convex)
            | (Validity::Box, claims::Validity::Box) => true,
            (Validity::NotClaimed, claims::Validity::Undefined) => !bounds.applies(),
            // A theorem claims validity, unless the rule has a guard.
            (Validity::NotClaimed, claims::Validity::NotClaimed) => {
                basis == Basis::User || theirs.guard.is_some()
            }
            _ => false,
        };
        assert!(same_drift && same_validity, "{setting:?}");
    }
}

/// The verifier skips a view that is too short for its rule. That must never go with a pass.
#[test]
fn where_a_theorem_applies_every_promised_view_is_usable() {
    let in_both_formats = |s: Setting| [(s.clone(), Format::First), (s, Format::Second)];
    for (setting, format) in valid_settings().into_iter().flat_map(in_both_formats) {
        let claims = family(&setting).claims(&setting, format);
        let shortest = match setting.model {
            Model::NonSplit => 1,
            Model::Server => setting.n,
            _ => setting.n - setting.t,
        };
        let usable = claims.subsets.view(&setting, vec![shortest]).is_some();
        assert!(usable || claims.basis != Basis::Theorem { applies: true }, "{setting:?}");
    }
}

/// So that a claim of the user's is neither refused without need, nor silently replaced.
#[test]
fn the_user_may_claim_just_what_the_rule_does_not() {
    for setting in
        valid_settings().into_iter().filter(|setting| setting.claim == Default::default())
    {
        let (claims, unclaimed) = (Bounds::of(&setting).claims, setting.unclaimed());
        let lacks_contraction = matches!(claims.contraction, claims::Contraction::NotClaimed);
        let lacks_validity = matches!(claims.validity, claims::Validity::NotClaimed);
        let is_defined =
            !matches!(claims.validity, claims::Validity::Undefined) || setting.model != Model::Open;
        if is_defined {
            assert_eq!(
                unclaimed.contraction,
                lacks_contraction && setting.model != Model::Server,
                "{setting:?}"
            );
            assert_eq!(unclaimed.validity, lacks_validity, "{setting:?}");
        }
    }
}
