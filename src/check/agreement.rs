//! The last round's diameter is at most ε. That is the user's own promise, so it has no tolerance.

use crate::certificate::Check;
use crate::exact::rational;
use crate::findings::tolerance::margin;
use crate::findings::{Detail, Extent, Finding, Squared};
use crate::trace::Header;

pub(super) fn check(header: &Header, last: &Extent, noise_floor: bool) -> Option<Finding> {
    let epsilon = header.epsilon.as_ref()?;
    let diameter_squared = last.diameter_squared.as_ref()?;
    let allowed_squared = rational(epsilon.squared());
    let objection = (*diameter_squared > allowed_squared).then(|| Detail::Disagreement {
        diameter_squared: Squared(diameter_squared.clone()),
        epsilon: epsilon.clone(),
        margin: margin(&[diameter_squared], &[&allowed_squared]),
        noise_floor,
    });
    Some(Finding::fact(Check::Agreement, objection))
}
