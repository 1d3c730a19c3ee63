use super::*;
use crate::Prf;

fn threshold(rho: f64, bound: Bound, pulses: usize, limit: u32, k: u32) -> Result<u32, Invalid> {
    Security::new(rho, bound, 1)?.threshold(pulses, limit, k)
}

#[test]
fn reference_thresholds() {
    for (rho, azuma, binomial) in
        [(1e-6, 476, 432), (2f64.powi(-30), 584, 546), (2f64.powi(-48), 739, 706)]
    {
        assert_eq!(threshold(rho, Bound::Azuma, 8192, 1, 0), Ok(azuma));
        assert_eq!(threshold(rho, Bound::Binomial, 8192, 1, 0), Ok(binomial));
    }
    assert_eq!(threshold(Security::DEFAULT_RHO, Bound::Gaussian, 8192, 1, 0), Ok(705));
}

#[test]
fn binomial_matches_integer_arithmetic_ties_included() {
    let mut row = vec![1u128];
    for coins in 1..=120u32 {
        row = (row.iter().chain([&0]).zip([&0].into_iter().chain(&row)))
            .map(|(a, b)| a + b)
            .collect();
        for (bits, candidates) in [(1, 1), (4, 2), (10, 1), (20, 3), (48, 1), (48, 8), (100, 1)] {
            let fits = |losses: &u32| {
                let ways: u128 = row[..=*losses as usize].iter().sum();
                bits <= coins && ways * u128::from(candidates) <= 1 << (coins - bits)
            };
            let exact = (0..coins.div_ceil(2)).take_while(fits).last().map(|l| coins - 2 * l);
            let security = Security::new(0.5f64.powi(bits as i32), Bound::Binomial, candidates);
            let found = security.unwrap().threshold(coins as usize, 1, 0).ok();
            // A tie that does not fit a double is settled on the safe side.
            let unsettled = bits == 1 && coins > 50 && found == exact.map(|t| t + 2);
            assert!(found == exact || unsettled, "{coins} coins at 2^-{bits}: {found:?}");
        }
    }
}

#[test]
fn a_threshold_meets_rho_and_the_next_lower_does_not() {
    for (bound, limit, step) in
        [(Bound::Azuma, 31, 1), (Bound::Binomial, 1, 2), (Bound::Energy, 31, 1)]
    {
        for (rho, pulses, candidates) in [(1e-2, 1024, 1), (1e-6, 4096, 3), (1e-30, 131_072, 8)] {
            let security = Security::new(rho, bound, candidates).unwrap();
            let threshold = security.threshold(pulses, limit, 7).unwrap();
            assert!(security.achieved(threshold, pulses, limit, 7) <= rho);
            assert!(security.achieved(threshold - step, pulses, limit, 7) > rho);
        }
    }
}

#[test]
fn a_rho_out_of_reach_is_refused() {
    let rho = Security::DEFAULT_RHO;
    assert_eq!(threshold(rho, Bound::Azuma, 67, 1, 0), Ok(67));
    assert_eq!(threshold(rho, Bound::Azuma, 66, 1, 0).unwrap_err().key, "rho");
    assert!(threshold(rho, Bound::Energy, 8192, 31, 0).is_err(), "x - x^2 is never positive");
    assert!(threshold(rho, Bound::Energy, 8192, 31, 15).is_err());
}

#[test]
fn rho_must_be_a_probability() {
    for rho in [0.0, 1.0, -0.1, f64::NAN, f64::INFINITY, 1e-320] {
        assert!(Security::new(rho, Bound::Azuma, 1).is_err(), "{rho}");
    }
}

#[test]
fn a_core_takes_only_a_bound_that_holds_for_it() {
    let energy = CoreParams::default();
    let clamp = CoreParams { energy_rule: false, ..energy };
    let sign = CoreParams { clamp_bits: 1, ..clamp };
    let taken = |core| {
        let fits = |bound: &&Bound| Security::for_core(&core, 1e-6, Some(**bound)).is_ok();
        Bound::ALL.iter().filter(fits).map(|bound| bound.name()).collect::<Vec<_>>()
    };
    assert_eq!(taken(energy), ["energy"]);
    assert_eq!(taken(clamp), ["azuma"]);
    assert_eq!(taken(sign), ["azuma", "binomial"]);
}

#[test]
fn headroom_counts_the_gaps_between_segments() {
    let slow = |segments| {
        Headroom::new(&StsLayout::new(Prf::Bprf, 32, segments).unwrap(), 40.0)
            .unwrap()
            .slow_clock_ns
    };
    assert!((slow(4) / slow(1) - (4.0 * 32.0 + 3.0) / 32.0).abs() < 1e-12);
}
