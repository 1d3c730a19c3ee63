//! The indoor channel models of IEEE 802.15.4a (Molisch et al., IEEE 15-04-0662).
//!
//! The report itself was not at hand: the numbers are those of MathWorks' `uwbChannelConfig`.
//! Path loss, shadowing and frequency dependence are left out, since a scenario sets the SNR.

use rand::Rng;
use rand_distr::{Exp1, Gamma, Poisson, StandardNormal};

use crate::SAMPLE_RATE_HZ;

/// A statistical channel. Each trial draws its own rays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Indoor {
    /// Residential, line of sight.
    Cm1,
    /// Residential, no line of sight.
    Cm2,
    /// Office, line of sight.
    Cm3,
    /// Office, no line of sight.
    Cm4,
}

/// Rays are drawn for this many decay times.
const DECAYS: f64 = 10.0;

/// Saleh-Valenzuela clusters. Times are in ns, and rates in 1/ns.
struct Clusters {
    mean_count: f64,
    rate: f64,
    decay: f64,
    shadow_db: f64,
    ray_rates: [f64; 2],
    /// The chance that a gap is drawn at the first ray rate.
    mixture: f64,
    ray_decay: f64,
}

const CM1: Clusters = Clusters {
    mean_count: 3.0,
    rate: 0.047,
    decay: 22.61,
    shadow_db: 2.75,
    ray_rates: [1.54, 0.15],
    mixture: 0.095,
    ray_decay: 12.53,
};

const CM2: Clusters = Clusters {
    mean_count: 3.5,
    rate: 0.12,
    decay: 26.27,
    shadow_db: 2.93,
    ray_rates: [1.77, 0.15],
    mixture: 0.045,
    ray_decay: 17.5,
};

/// The source gives no cluster shadowing for CM3, so 3 dB is assumed.
const CM3: Clusters = Clusters {
    mean_count: 5.4,
    rate: 0.016,
    decay: 14.6,
    shadow_db: 3.0,
    ray_rates: [0.19, 2.97],
    mixture: 0.0184,
    ray_decay: 6.4,
};

impl Clusters {
    fn profile(&self, rng: &mut impl Rng) -> Vec<(f64, f64)> {
        let count: f64 = rng.sample(Poisson::new(self.mean_count).expect("the mean is positive"));
        let (mut rays, mut start) = (Vec::new(), 0.0);
        for _ in 0..(count as usize).max(1) {
            let shadow = libm::exp10(self.shadow_db * rng.sample::<f64, _>(StandardNormal) / 10.0);
            let mut time = 0.0;
            while time < DECAYS * self.ray_decay {
                let fading = libm::exp(-start / self.decay - time / self.ray_decay);
                rays.push((start + time, shadow * fading));
                let rate = self.ray_rates[usize::from(!rng.random_bool(self.mixture))];
                time += rng.sample::<f64, _>(Exp1) / rate;
            }
            start += rng.sample::<f64, _>(Exp1) / self.rate;
        }
        rays
    }
}

/// CM4 has a ray in every sample, and its power rises before it decays.
fn soft_onset() -> Vec<(f64, f64)> {
    let (depth, rise_ns, decay_ns) = (0.86, 15.21, 11.84);
    let power = |ns: f64| (1.0 - depth * libm::exp(-ns / rise_ns)) * libm::exp(-ns / decay_ns);
    let times = (0..).map(|sample| f64::from(sample) * 1e9 / SAMPLE_RATE_HZ);
    times.take_while(|&ns| ns < DECAYS * decay_ns).map(|ns| (ns, power(ns))).collect()
}

impl Indoor {
    /// Each ray's delay in ns and its power. The first is at 0.
    pub(super) fn draw(self, rng: &mut impl Rng) -> Vec<(f64, f64)> {
        let (mut rays, log_m, log_m_deviation) = match self {
            Self::Cm1 => (CM1.profile(rng), 0.67, 0.28),
            Self::Cm2 => (CM2.profile(rng), 0.69, 0.32),
            Self::Cm3 => (CM3.profile(rng), 0.42, 0.31),
            Self::Cm4 => (soft_onset(), 0.5, 0.25),
        };
        // A Nakagami amplitude has a gamma-distributed power.
        for (_, power) in &mut rays {
            let m = libm::exp(log_m + log_m_deviation * rng.sample::<f64, _>(StandardNormal));
            let m = m.max(0.5);
            *power *= rng.sample::<f64, _>(Gamma::new(m, 1.0 / m).expect("m is positive"));
        }
        rays
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// The expected figures come from another implementation of the same tables.
    #[test]
    fn rms_delay_spreads() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for (model, expected_ns) in
            [(Indoor::Cm1, 16.7), (Indoor::Cm2, 18.9), (Indoor::Cm3, 10.1), (Indoor::Cm4, 13.4)]
        {
            let spread = |rays: Vec<(f64, f64)>| {
                let moment = |n| rays.iter().map(|(ns, power)| ns.powi(n) * power).sum::<f64>();
                (moment(2) / moment(0) - (moment(1) / moment(0)).powi(2)).sqrt()
            };
            let mean = (0..1000).map(|_| spread(model.draw(&mut rng))).sum::<f64>() / 1000.0;
            assert!((mean - expected_ns).abs() < 0.6, "{model:?}: {mean}");
        }
    }
}
