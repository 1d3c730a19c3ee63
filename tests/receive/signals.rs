//! What the receiver finds, over codes, rates, offsets and channels.

use firstpath_model::phy::{self, Arrival, Code, Iq, Preamble};
use firstpath_model::receiver::{Event, Receiver, Refusal};
use firstpath_model::{Prf, SAMPLE_RATE_HZ, StsLayout};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::*;

#[test]
fn every_code_is_received_at_random_settings() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let sfds = ["0", "1", "2", "3", "4", "legacy_long", "decawave8", "+-0-+-"];
    let rates_hz = [499.2e6, 737.28e6, SAMPLE_RATE_HZ, 1e9, 1.25e9, 2e9, SAMPLE_RATE_HZ];
    for (index, code) in Code::all().enumerate() {
        let mut scene = scene(rng.random_range(0.0..40.0));
        let sync_symbols = *[16, 24, 32, 64, 128].choose(rng).unwrap();
        let sfd = sfds[index % sfds.len()].parse().unwrap();
        let prf = *[Prf::Hprf, Prf::Bprf].choose(rng).unwrap();
        scene.config.preamble = Preamble::new(code, sync_symbols, sfd).unwrap();
        scene.config.layout = StsLayout::new(prf, 16, rng.random_range(1..=4)).unwrap();
        scene.config.carrier_hz = phy::carrier_hz(*[1, 5, 9, 14].choose(rng).unwrap()).unwrap();
        scene.config.max_clock_ppm = 82.0;
        scene.clock_ppm = rng.random_range(-80.0..80.0);
        scene.rate_hz = rates_hz[index % rates_hz.len()];
        scene.start_samples = rng.random_range(0.0..30_000.0);
        scene.response = paths(&[(0.0, 0.0), (rng.random_range(8.0..200.0), 6.0)]);
        scene.packets = 2;

        let found = packets(&scene);
        assert_stamped(&scene, &found, if scene.rate_hz < 700e6 { 0.7 } else { 0.25 });
        assert!((found[0].clock_ppm - scene.clock_ppm).abs() < 0.5, "{scene:?}");
    }
}

#[test]
fn a_first_path_25_db_under_an_echo_is_found() {
    for (delay, clock_ppm) in [(6.3, 0.0), (8.0, -39.0), (16.0, 7.0), (61.7, 39.0), (235.0, 20.0)] {
        let mut scene = scene(-15.0);
        (scene.response, scene.clock_ppm) = (paths(&[(0.0, 0.0), (delay, 25.0)]), clock_ppm);
        assert_stamped(&scene, &packets(&scene), 0.4);
    }
}

#[test]
fn a_lone_path_15_db_under_the_noise_is_found() {
    let mut scene = scene(-15.0);
    (scene.packets, scene.clock_ppm) = (8, -25.0);
    assert_stamped(&scene, &packets(&scene), 0.5);
}

#[test]
fn an_echo_5_samples_behind_does_not_make_the_timestamp_jump() {
    for gain_db in [0.0, 10.0, 25.0] {
        for step in 0..16 {
            let mut scene = short_scene(10.0);
            scene.start_samples += f64::from(step) * 0.31;
            scene.response = paths(&[(0.0, 0.0), (5.0 + f64::from(step) / 16.0, gain_db)]);
            assert_stamped(&scene, &packets(&scene), 0.2);
        }
    }
}

#[test]
fn an_echo_that_wraps_round_a_symbol_is_not_an_early_path() {
    for early in [4.0, 8.0, 30.5, 200.0] {
        let mut scene = scene(10.0);
        scene.response = paths(&[(0.0, 0.0), (728.0 - early, -3.0)]);
        let found = packets(&scene);
        assert_stamped(&scene, &found, 0.5);
        assert!(found[0].outcome.unwrap() > 0, "SYNC shows it {early} early, and the STS refuses");
    }
}

#[test]
fn noise_a_tone_and_other_codes_give_no_packet() {
    let mut quiet = scene(0.0);
    (quiet.packets, quiet.start_samples) = (0, 5e6);
    let mut samples = render(&quiet);
    let events = |samples: &[Iq]| {
        let mut receiver = Receiver::new(quiet.config.clone(), SAMPLE_RATE_HZ).unwrap();
        (receiver.push(samples).unwrap(), receiver.finish())
    };
    assert_eq!(events(&samples), (vec![], None));
    for (time, sample) in samples.iter_mut().enumerate() {
        *sample += 30.0 * Iq::cis((time % 728) as f32 * std::f32::consts::TAU * 9.0 / 728.0);
    }
    assert_eq!(events(&samples[..500_000]), (vec![], None));

    for (sent, expected) in (1..=32).map(|code| (code, [2, 10, 27, 1][code as usize % 4])) {
        let mut scene = short_scene(30.0);
        scene.config.preamble = preamble(sent, 32, "2");
        let samples = render(&scene);
        scene.config.preamble = preamble(expected, 32, "2");
        assert_eq!(receive(&scene.config, SAMPLE_RATE_HZ, &samples), [], "{sent} as {expected}");
    }
}

#[test]
fn a_loud_sts_with_no_preamble_gives_no_packet() {
    for (code, sync_symbols, prf) in [(25, 16, Prf::Hprf), (9, 64, Prf::Bprf), (3, 16, Prf::Bprf)] {
        let mut scene = scene(20.0);
        scene.config.layout = StsLayout::new(prf, 256, 4).unwrap();
        let samples = render(&scene);
        let mut config = scene.config.clone();
        config.preamble = preamble(code, sync_symbols, "1");
        let sts = &samples[scene.rmarker(0, 0.0) as usize..];
        assert_eq!(receive(&config, SAMPLE_RATE_HZ, sts).len(), 0, "code {code}");
    }
}

#[test]
fn a_payload_after_the_sts_changes_nothing() {
    let mut scene = scene(20.0);
    (scene.packets, scene.pause_samples) = (2, 60_000.0);
    let mut samples = render(&scene);
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for packet in 0..2 {
        let bursts = (0..58_000).step_by(2).filter(|time| time % 128 < 16);
        let pulses = bursts.map(|time| (time, if rng.random() { 1.0 } else { -1.0 }));
        Arrival::at(scene.rmarker(packet, 67_584.0)).add(pulses, &scene.response, &mut samples);
    }
    assert_stamped(&scene, &receive(&scene.config, SAMPLE_RATE_HZ, &samples), 0.2);
}

#[test]
fn the_recorder_s_level_and_dc_offset_do_not_matter() {
    let mut scene = scene(-10.0);
    scene.response = paths(&[(0.0, 0.0), (20.0, 25.0)]);
    let samples = render(&scene);
    for (gain, dc) in [(1e-15, 0.0), (1e12, 0.0), (1.0, 40.0)] {
        let changed: Vec<_> = samples.iter().map(|sample| sample * gain + dc).collect();
        assert_stamped(&scene, &receive(&scene.config, SAMPLE_RATE_HZ, &changed), 0.3);
    }
}

#[test]
fn a_vast_spike_costs_at_most_its_own_packet() {
    let mut scene = scene(10.0);
    scene.packets = 2;
    let clean = render(&scene);
    for start in (0..70_000).step_by(4000) {
        for size in [1e6, 3e38] {
            let mut samples = clean.clone();
            samples[start..start + 20].fill(Iq::new(size, size));
            let found = receive(&scene.config, SAMPLE_RATE_HZ, &samples);
            let last = found.last().and_then(|packet| packet.strongest_path).unwrap();
            assert!((last - scene.rmarker(1, 2.4)).abs() < 0.2, "{size} at {start}");
        }
    }
}

#[test]
fn sync_may_be_shorter_or_longer_than_the_profile_says() {
    for (sent, expected) in [(48, 64), (1024, 64), (64, 16)] {
        let mut scene = scene(-10.0);
        scene.response = paths(&[(0.0, 0.0), (16.0, 25.0)]);
        (scene.config.preamble, scene.start_samples) = (preamble(25, sent, "2"), 40_000.0);
        let mut config = scene.config.clone();
        config.preamble = preamble(25, expected, "2");
        assert_stamped(&scene, &receive(&config, SAMPLE_RATE_HZ, &render(&scene)), 0.4);
    }
}

#[test]
fn a_recording_may_start_or_end_inside_a_packet() {
    let scene = scene(10.0);
    let (samples, rmarker) = (render(&scene), scene.rmarker(0, 2.4));
    let late = receive(&scene.config, SAMPLE_RATE_HZ, &samples[30_000..]);
    assert!((late[0].rmarker().unwrap() + 30_000.0 - rmarker).abs() < 0.2);

    for end in [20_000, 40_000, 55_000, 57_500, 58_000, 122_000] {
        let found = receive(&scene.config, SAMPLE_RATE_HZ, &samples[..end]);
        let outcomes: Vec<_> =
            found.iter().map(|p| (p.outcome, p.strongest_path.is_some())).collect();
        assert_eq!(outcomes, [(Err(Refusal::CutOff), end >= 58_000)], "cut at {end}");
    }
}

#[test]
fn results_do_not_depend_on_the_size_of_a_push() {
    let mut scene = short_scene(5.0);
    (scene.packets, scene.rate_hz, scene.clock_ppm) = (8, 1e9, 30.0);
    let samples = render(&scene);
    let events = |size| -> Vec<Event> {
        let mut receiver = Receiver::new(scene.config.clone(), scene.rate_hz).unwrap();
        samples.chunks(size).flat_map(|block| receiver.push(block).unwrap()).collect()
    };
    assert_eq!(events(usize::MAX).len(), 8);
    assert!(events(usize::MAX) == events(777) && events(777) == events(1));
}
