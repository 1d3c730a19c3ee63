//! Relays that gain far more than a headroom, in settings that must then give no secure packet.

use firstpath_model::phy::{Iq, pulse};
use firstpath_model::receiver::{Packet, Refusal};
use firstpath_model::{GAP_SAMPLES, SAMPLE_RATE_HZ, sts};

use crate::support::{receive, render, short_scene};

/// 128 pulses of HPRF.
const BLOCK_SAMPLES: usize = 1024;

/// The sender is `ahead` blocks on. A relay sends the preamble one block early, and then passes the
/// live STS on. Returns what the receiver makes of that, and by how many samples its path is early.
fn copied_along(ahead: u32, [resync, resync_packets]: [u32; 2]) -> (Packet, Option<f64>) {
    let mut scene = short_scene(10.0);
    let mut config = scene.config.clone();
    (config.resync, config.resync_packets) = (resync, resync_packets);
    scene.config.v = sts::advance(config.v, ahead);
    let (mut samples, sts) = (render(&scene), scene.rmarker(0, GAP_SAMPLES as f64) as usize - 8);
    samples.copy_within(BLOCK_SAMPLES..sts, 0);
    samples[sts - BLOCK_SAMPLES..sts].fill(Iq::ZERO);
    let packet = receive(&config, SAMPLE_RATE_HZ, &samples).remove(0);
    let early = packet.first_path().map(|it| scene.rmarker(0, pulse::PEAK_SAMPLES) - it.position);
    (packet, early)
}

#[test]
fn a_counter_that_may_be_blocks_behind_gives_only_a_first_path() {
    // A packet has 16 blocks. The last sender is one block ahead, and its first packet was hidden.
    for (ahead, resync, skipped) in [(1, 1, 0), (2, 2, 1), (16, 15, 15), (17, 1, 16)] {
        let (packet, early) = copied_along(ahead, [resync, 0]);
        assert!((early.unwrap() - BLOCK_SAMPLES as f64).abs() < 0.5, "{early:?}");
        assert_eq!((packet.outcome, packet.headroom_ns), (Err(Refusal::OverlappingSts), None));
        assert_eq!(packet.skipped_blocks, skipped);
    }
}

#[test]
fn whole_packets_leave_nothing_to_copy_along() {
    for ahead in [0, 16, 32] {
        let (packet, early) = copied_along(ahead, [0, 2]);
        assert_eq!((packet.outcome, early), (Err(Refusal::NoPathValidated), None));
    }
}
