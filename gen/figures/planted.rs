//! Each experiment, in a quick run, against a link that makes its claims untrue.

use firstpath_model::link::{Channel, Estimator, Link, Path, ReceiverKind, Strategy};
use firstpath_model::phy::Preamble;

use super::*;

/// Every claim whose name holds one of `names` must fail, and each name must be found.
#[track_caller]
fn fails(experiment: Experiment, names: &[&str], tamper: fn(&mut Link)) {
    let mut study = Study::new(Effort::Quick);
    study.tamper = tamper;
    experiment(&mut study).unwrap();
    for name in names {
        let mut named =
            study.figures.claims.iter().filter(|claim| claim.name.contains(name)).peekable();
        assert!(
            named.peek().is_some() && named.all(|claim| !claim.holds),
            "{name}:\n{}",
            study.figures.table()
        );
    }
}

fn strategy(link: &mut Link) -> Option<&mut Strategy> {
    link.attack.as_mut().map(|attack| &mut attack.strategy)
}

#[test]
#[ignore = "slow"]
fn thresholds_set_for_three_times_rho() {
    let names = ["binomial", "Gaussian"];
    fails(false_acceptance::one_in_a_thousand, &names, |link| link.rho *= 3.0);
    fails(false_acceptance::one_in_a_hundred, &names, |link| link.rho *= 3.0);
}

#[test]
#[ignore = "slow"]
fn sequential_thresholds_that_are_too_low_and_a_headroom_that_is_too_small() {
    fails(false_acceptance::sequential, &["most wins"], |link| {
        if !link.is_whole() {
            link.rho *= 10.0;
        } else if let Some(Strategy::Relay(relay)) = strategy(link) {
            relay.clock_ppm += 200.0;
            link.clock_ppm += 200.0;
        }
    });
}

#[test]
#[ignore = "slow"]
fn an_attack_that_fools_thresholding_only_some_of_the_time() {
    let mut study = Study::new(Effort::Quick);
    study.tamper = |link| {
        if let Some(Strategy::Adaptive { history, .. }) = strategy(link) {
            *history = 3;
        }
    };
    cir::thresholding(&mut study).unwrap();
    let claim = &study.figures.claims[0];
    assert!(!claim.holds && claim.measured > 0.1, "{claim:?}");
}

#[test]
#[ignore = "slow"]
fn a_lane_that_takes_its_estimate_from_the_sts() {
    fails(cir::thresholding, &["Algorithm 2"], |link| link.estimator = Estimator::LeastSquares);
}

#[test]
#[ignore = "slow"]
fn an_attacker_who_is_not_heard_or_a_peak_where_none_is_claimed() {
    fails(cir::under_attack, &["over the pulse's sample"], |link| {
        link.attack.iter_mut().for_each(|attack| attack.gain_db = -100.0);
    });
    fails(cir::under_attack, &["plain correlation", "Ghost peak"], |link| {
        let mut steady = Path::new(110.0, 0.0);
        steady.phase_deg = Some(0.0);
        (link.estimator, link.channel) = (Estimator::LeastSquares, Channel::Paths(vec![steady]));
        link.attack
            .iter_mut()
            .for_each(|attack| (attack.overshadow, attack.gain_db) = (false, -60.0));
    });
}

#[test]
#[ignore = "slow"]
fn a_metric_that_is_not_early() {
    fails(metric::early_metric, &["No attack"], |link| link.taps[1] = 127);
}

#[test]
#[ignore = "slow"]
fn lanes_whose_thresholds_cost_most_of_a_decibel() {
    let names = ["Sign core", "Default core", "loss against floating point"];
    fails(detection::each_rule, &names, |link| {
        if link.receiver == ReceiverKind::Lane {
            link.rho *= link.rho.powf(0.25);
        }
    });
}

#[test]
#[ignore = "slow"]
fn interference_that_does_nothing() {
    fails(detection::residual_interference, &["20 dB over it"], |link| link.residual_db = None);
}

#[test]
#[ignore = "slow"]
fn a_whole_receiver_with_a_quarter_of_the_sync_to_search() {
    fails(whole::sensitivity, &["Whole receiver"], |link| {
        let preamble = &link.preamble;
        link.preamble = Preamble::new(preamble.code().clone(), 16, preamble.sfd().clone()).unwrap();
    });
}

#[test]
#[ignore = "slow"]
fn a_headroom_without_the_sequential_verdict() {
    fails(whole::headroom, &["median headroom"], |link| link.core.sequential = false);
}

#[test]
#[ignore = "slow"]
fn a_sender_faster_than_the_headroom_allows_for() {
    fails(whole::relay, &["passes its packet's own"], |link| {
        link.clock_ppm += 20.0;
        if let Some(Strategy::Relay(relay)) = strategy(link) {
            relay.clock_ppm += 20.0;
        }
    });
    fails(clocks::slow_clock, &["wins beyond"], |link| link.clock_ppm += 40.0);
}

#[test]
#[ignore = "slow"]
fn a_relay_that_leaves_time_unused_and_a_limit_that_is_ignored() {
    fails(whole::relay, &["fall short", "max_headroom_cm"], |link| {
        link.clock_ppm -= 40.0;
        if let Some(Strategy::Relay(relay)) = strategy(link) {
            relay.clock_ppm -= 40.0;
        }
        if let ReceiverKind::Whole(whole) = &mut link.receiver {
            whole.max_headroom_cm = None;
        }
    });
}

#[test]
#[ignore = "slow"]
fn gates_with_a_close_echo_clocks_past_the_limit_or_too_high_a_threshold() {
    fails(gates::lone_path, &["misses in", "rms error", "median headroom"], |link| {
        link.channel = Channel::Paths(vec![Path::new(126.0, 0.0), Path::new(127.5, 12.0)]);
        link.clock_spread_ppm *= 2.0;
        link.core.sequential = false;
        link.preamble =
            Preamble::new(link.preamble.code().clone(), 32, link.preamble.sfd().clone()).unwrap();
    });
    fails(gates::weak_first_path, &["95% stamped"], |link| link.rho = 1e-300);
}

#[test]
#[ignore = "slow"]
fn a_sender_faster_than_the_headroom_of_the_gates_allows_for() {
    fails(gates::attackers, &["Gates, relay", "six attackers"], |link| {
        link.clock_ppm += 300.0;
        match strategy(link) {
            Some(Strategy::Relay(relay)) => relay.clock_ppm += 300.0,
            Some(Strategy::SlowClock { clock_ppm }) => *clock_ppm += 300.0,
            _ => {}
        }
    });
}
