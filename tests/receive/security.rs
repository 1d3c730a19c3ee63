//! What the bound needs from the receiver.

use firstpath_model::phy::Iq;
use firstpath_model::receiver::{Packet, Refusal};
use firstpath_model::threshold::{Bound, Security};
use firstpath_model::{SAMPLE_RATE_HZ, sts};

use crate::support::*;

/// All that was decided about a packet, without what its STS gave.
fn plan(mut packet: Packet) -> Packet {
    packet.candidates.iter_mut().for_each(|candidate| candidate.result = None);
    packet.samples.clear();
    packet.headroom_ns = None;
    packet.outcome = Err(Refusal::CutOff);
    packet
}

#[test]
fn nothing_that_the_lanes_are_told_depends_on_the_sts() {
    for (index, rate_hz) in [499.2e6, SAMPLE_RATE_HZ, 1e9, 2e9].repeat(4).into_iter().enumerate() {
        let mut scene = short_scene(0.0);
        scene.config.preamble = preamble([3, 9, 25][index % 3], 16 << (index / 4), "1");
        (scene.rate_hz, scene.clock_ppm) = (rate_hz, 35.0 - 4.5 * index as f64);
        scene.start_samples += 2345.0 * index as f64;
        scene.response = paths(&[(0.0, 0.0), (230.0, 12.0)]);
        let honest = render(&scene);
        let run = |samples: &[Iq]| receive(&scene.config, rate_hz, samples).remove(0);
        let packet = run(&honest);

        // From a little before the first STS pulse, a far louder preamble, with its SFD.
        let sts = scene.rmarker(0, 1000.0) as usize;
        let preamble = honest[scene.rmarker(0, -9000.0) as usize..sts].iter().cycle();
        let mut attacked = honest.clone();
        attacked[sts..].iter_mut().zip(preamble).for_each(|(sample, new)| *sample = new * 100.0);
        assert!(packet.outcome.is_ok() && run(&attacked).outcome.is_err());
        assert!(plan(run(&attacked)) == plan(packet.clone()), "{scene:?}");

        // The gain and the resampling are not in the plan, but they show in the lanes' samples.
        let middle = scene.rmarker(0, 1024.0 + 8000.0) as usize;
        attacked[sts..middle].copy_from_slice(&honest[sts..middle]);
        assert_eq!(run(&attacked).samples[..7990], packet.samples[..7990]);

        // The comparison can fail: one sample of SYNC does change the plan.
        let mut nudged = honest.clone();
        nudged[scene.rmarker(0, -7000.0) as usize] += 1.0;
        assert!(plan(run(&nudged)) != plan(packet));
    }
}

#[test]
fn rho_is_shared_among_every_candidate_and_counter_value() {
    for (resync, counter_values, sequential) in [(0, 1, false), (6, 7, false), (6, 7, true)] {
        let mut scene = short_scene(10.0);
        scene.response = paths(&[(0.0, 0.0), (20.0, 0.0), (40.0, 0.0)]);
        (scene.config.resync_packets, scene.config.core.sequential) = (resync, sequential);
        let packet = packets(&scene).remove(0);
        assert!(packet.candidates.len() >= 3);
        let tries = packet.candidates.len() as u32 * counter_values;
        // The rest is for the raw lanes.
        let share = if sequential { 15.0 / 16.0 } else { 1.0 };
        let shared = Security::new(scene.config.rho * share, Bound::Energy, tries).unwrap();
        for settings in packet.candidates.iter().map(|candidate| &candidate.settings) {
            assert_eq!(Ok(settings.threshold), shared.threshold(2048, 31, settings.energy_shift));
        }
    }
}

#[test]
fn a_forger_wins_no_more_often_than_rho() {
    let mut scene = short_scene(10.0);
    scene.forger = Some(paths(&[(-150.0, 6.0), (-110.0, 0.0), (-70.0, 0.0), (-30.0, 0.0)]));
    (scene.config.core.clamp_bits, scene.config.core.energy_rule) = (1, false);
    (scene.config.rho, scene.config.bound) = (0.1, Some(Bound::Binomial));
    (scene.config.core.sequential, scene.packets) = (false, 400);
    let found = packets(&scene);
    assert_eq!(found.len(), 400);
    let early =
        found.iter().enumerate().filter(|(n, packet)| error(&scene, *n, packet).unwrap() < -6.0);
    // This bound is tight, so some get through. Without sharing, over 300 would.
    let early = early.count();
    assert!((10..=50).contains(&early), "{early}");
}

#[test]
fn a_clock_past_the_limit_is_refused_though_its_sts_is_right() {
    for (clock_ppm, refused) in [(39.0, false), (-39.0, false), (41.0, true), (-79.0, true)] {
        let mut scene = short_scene(10.0);
        scene.clock_ppm = clock_ppm;
        assert_eq!(packets(&scene)[0].outcome.err(), refused.then_some(Refusal::ClockOffset));
    }
}

#[test]
fn slow_chips_behind_an_honest_carrier_are_refused() {
    let mut scene = scene(10.0);
    let config = scene.config.clone();
    (scene.clock_ppm, scene.config.carrier_hz) = (-70.0, 0.0);
    let packet = receive(&config, SAMPLE_RATE_HZ, &render(&scene)).remove(0);
    assert!(packet.carrier_ppm.abs() < 1.0 && (packet.clock_ppm + 70.0).abs() < 3.0);
    assert_eq!(packet.outcome, Err(Refusal::ClockOffset));
}

/// Whether each packet is secure when the sender starts them at these blocks.
fn secure(first_blocks: &[u32], resync: u32) -> Vec<bool> {
    let mut scene = short_scene(10.0);
    let mut config = scene.config.clone();
    config.resync_packets = resync;
    let samples = first_blocks.iter().flat_map(|&block| {
        scene.config.v = sts::advance(config.v, block);
        render(&scene)
    });
    let found = receive(&config, SAMPLE_RATE_HZ, &samples.collect::<Vec<_>>());
    found.iter().map(|packet| packet.outcome.is_ok()).collect()
}

#[test]
fn the_counter_moves_on_after_every_packet_and_never_back() {
    assert_eq!(secure(&[0, 999, 32], 0), [true, false, true]);
    assert_eq!(secure(&[0, 32, 48], 0), [true, false, false]);
    assert_eq!(secure(&[0, 48, 64, 96], 2), [true; 4]);
    assert_eq!(secure(&[0, 18], 2), [true, false]);
    assert_eq!(secure(&[0, 64], 2), [true, false]);
    // A replay, and then one of the values that were skipped.
    assert_eq!(secure(&[32, 32, 16, 80], 2), [true, false, false, true]);
}
