use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Sample, StsLayout, lane, sts};

fn tuning(clamp_bits: u32, bound: Bound, rho: f64) -> Tuning {
    let core = CoreParams { clamp_bits, energy_rule: bound == Bound::Energy, ..Default::default() };
    Tuning::new(&core, 8192, &Security::new(rho, bound, 1).unwrap()).unwrap()
}

#[test]
fn predictions_match_the_closed_forms() {
    let rhos = [1e-6, 0.5f64.powi(30), 0.5f64.powi(48)];
    for (clamp_bits, bound, expected) in [
        (1, Bound::Azuma, [-22.59, -21.31, -19.75]),
        (1, Bound::Binomial, [-23.17, -21.74, -20.07]),
        (8, Bound::Energy, [-24.55, -23.28, -21.73]),
    ] {
        for (rho, expected) in rhos.into_iter().zip(expected) {
            let tuning = tuning(clamp_bits, bound, rho);
            let found = tuning.sensitivity_db(0.01).unwrap();
            assert!((found - expected).abs() < 0.05, "{bound:?} at {rho}: {found}");
            assert!((0.01..1.0).contains(&tuning.miss_bound(found)));
        }
    }
}

#[test]
fn an_unusable_estimate_is_refused() {
    let tuning = tuning(6, Bound::Energy, 1e-6);
    assert!(tuning.settings(0, Prf::Hprf, &[Complex::new(f64::NAN, 0.0)], 1.0).is_err());
    assert!(tuning.settings(0, Prf::Hprf, &[Complex::ONE], -1.0).is_err());
    assert!(tuning.settings(256, Prf::Hprf, &[], 1.0).is_err());
    assert!(tuning.settings(9, Prf::Hprf, &[], 0.0).unwrap().validate(&tuning.core).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_core_accepts_a_clean_path(
        (sample_bits, cancel_frac_bits, weight_bits) in (4..=16u32, 0..=4u32, 2..=16u32),
        (clamp_bits, energy_rule) in (1..=8u32, any::<bool>()),
        (size, phase) in (0.4..1.0, 0.0..6.3),
    ) {
        let energy_rule = energy_rule && clamp_bits > 1;
        let core = CoreParams {
            sample_bits, cancel_frac_bits, weight_bits, clamp_bits, energy_rule, ..Default::default()
        };
        let layout = StsLayout::new(Prf::Bprf, 16, 1).unwrap();
        let security = Security::for_core(&core, Security::DEFAULT_RHO, None).unwrap();
        let path = Complex::from_polar(size * f64::from(*core.sample_range().end()), phase);
        let tuning = Tuning::new(&core, layout.pulses(), &security).unwrap();
        let settings = tuning.settings(0, Prf::Bprf, &[path], 0.0).unwrap();

        let polarities = sts::polarities(&sts::Key::new(1), 0, layout.pulses());
        let sample = Sample::new(path.re.round() as i16, path.im.round() as i16);
        let samples: Vec<_> = polarities.iter().flat_map(|&s| [sample * i16::from(s); 16]).collect();
        prop_assert!(lane::run(&core, &layout, &settings, &polarities, &samples).unwrap().accept);
    }
}
