//! Randomness that is the same on every platform.

use rand::{RngExt, SeedableRng};

/// The engine's generator.
pub(crate) type Rng = rand_chacha::ChaCha8Rng;

/// The uses of one seed. Each has its own stream, so that changing one leaves the others alone.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Inputs,
    Adversary,
    Scheduler,
    Faulty,
}

impl Stream {
    pub(super) fn seeded(self, seed: u64) -> Rng {
        let mut rng = Rng::seed_from_u64(seed);
        rng.set_stream(self as u64);
        rng
    }
}

/// A vector of `d` independent standard normal numbers, by Marsaglia's polar method.
///
/// rand_distr would call the platform's `ln` and `exp` as soon as any crate turns on the `std`
/// feature of num-traits, and their last bits differ between platforms.
pub(crate) fn gaussian(rng: &mut Rng, d: usize) -> Vec<f64> {
    let mut x = Vec::with_capacity(d + 1);
    while x.len() < d {
        let [u, v] = [(); 2].map(|()| 2.0 * rng.random::<f64>() - 1.0);
        let s = u * u + v * v;
        if 0.0 < s && s < 1.0 {
            let factor = (-2.0 * ln(s) / s).sqrt();
            x.extend([u * factor, v * factor]);
        }
    }
    x.truncate(d);
    x
}

/// A standard exponential number.
pub(crate) fn exponential(rng: &mut Rng) -> f64 {
    -ln(1.0 - rng.random::<f64>())
}

/// The logarithm of a number in (0, 1], from correctly rounded operations alone.
fn ln(mut x: f64) -> f64 {
    let mut doublings = 0.0;
    while x < std::f64::consts::FRAC_1_SQRT_2 {
        x *= 2.0;
        doublings += 1.0;
    }
    // ln x = 2 artanh z, and |z| < 0.18 makes eleven terms enough.
    let z = (x - 1.0) / (x + 1.0);
    let terms = (0..11).rev();
    let series = terms.fold(0.0, |sum, k| sum * z * z + 1.0 / f64::from(2 * k + 1));
    2.0 * z * series - doublings * std::f64::consts::LN_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ln_agrees_with_the_platform() {
        for x in (1..=1000).map(|k| f64::from(k) / 1000.0).chain([1e-30]) {
            assert!((ln(x) - x.ln()).abs() <= 1e-15 * x.ln().abs(), "{x}");
        }
    }

    #[test]
    fn gaussian_has_the_normal_moments() {
        let x = gaussian(&mut Stream::Inputs.seeded(1), 100_001);
        assert_eq!(x.len(), 100_001);
        for (power, expected) in [(1, 0.0), (2, 1.0), (3, 0.0), (4, 3.0)] {
            let moment = x.iter().map(|x| x.powi(power)).sum::<f64>() / x.len() as f64;
            assert!((moment - expected).abs() < 0.025 * f64::from(power));
        }
    }
}
