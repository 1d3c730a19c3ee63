//! A recorder's spurs and DC offset.

use std::f64::consts::TAU;

use firstpath_model::phy::Iq;
use firstpath_model::receiver::{Event, Packet, Receiver, Tone};
use firstpath_model::{Complex, SAMPLE_RATE_HZ};
use firstpath_sim::recordings::Scene;

use crate::support::*;

/// From one line of SYNC's spectrum to the next.
const LINE_HZ: f64 = SAMPLE_RATE_HZ / 728.0;

/// A first path 10 dB under the noise, and 30 dB under an echo.
fn hard_scene() -> Scene {
    let mut scene = scene(-10.0);
    (scene.response, scene.clock_ppm) = (paths(&[(0.0, 0.0), (20.0, 30.0)]), 9.0);
    scene
}

/// Adds a tone of `snr_db` over the noise.
pub fn add_tone(samples: &mut [Iq], scene: &Scene, (offset_hz, snr_db): (f64, f64)) {
    let size = (scene.noise_power * 10f64.powf(snr_db / 10.0)).sqrt();
    for (time, sample) in samples.iter_mut().enumerate() {
        let value = Complex::from_polar(size, 1.0 + TAU * offset_hz / scene.rate_hz * time as f64);
        *sample += Iq::new(value.re as f32, value.im as f32);
    }
}

fn hear(scene: &Scene, samples: &[Iq], push: usize) -> (Vec<Packet>, Vec<Tone>) {
    let mut receiver = Receiver::new(scene.config.clone(), scene.rate_hz).unwrap();
    let events = samples.chunks(push).flat_map(|block| receiver.push(block).unwrap());
    let packets = events.filter_map(|event| match event {
        Event::Packet(packet) => Some(*packet),
        _ => None,
    });
    (packets.collect(), receiver.tones().into())
}

/// Every packet is stamped, and just these tones are reported.
#[track_caller]
fn assert_unharmed(scene: &Scene, tones: &[(f64, f64)]) {
    let mut samples = render(scene);
    tones.iter().for_each(|&tone| add_tone(&mut samples, scene, tone));
    let (packets, seen) = hear(scene, &samples, usize::MAX);
    assert_stamped(scene, &packets, 0.5);
    let is_seen = |&(offset_hz, snr_db): &(f64, f64)| {
        let same = |tone: &Tone| (tone.offset_hz - offset_hz).abs() < 5e3 && !tone.blended;
        seen.iter().any(|tone| same(tone) && (tone.snr_db - snr_db).abs() < 2.0)
    };
    assert!(seen.len() == tones.len() && tones.iter().all(is_seen), "{tones:?} gave {seen:?}");
}

#[test]
fn a_tone_of_any_strength_hides_no_first_path() {
    let mut scene = hard_scene();
    let on_a_line = 31.0 * LINE_HZ + 9e-6 * scene.config.carrier_hz;
    // Also with a recording that starts with the packet.
    for start_samples in [0.0, 20_000.0] {
        scene.start_samples = start_samples;
        for offset_hz in [0.0, 40e3, on_a_line, -123.456e6, 420e6] {
            for snr_db in [-5.0, 10.0, 25.0, 55.0] {
                assert_unharmed(&scene, &[(offset_hz, snr_db)]);
            }
        }
    }
}

#[test]
fn a_tone_hides_no_weak_packet() {
    let mut scene = scene(-12.0);
    scene.packets = 3;
    for tone in [(10.0 * LINE_HZ, -3.0), (-77.7e6, 20.0), (200e6, 50.0)] {
        assert_unharmed(&scene, &[tone]);
    }
}

#[test]
fn several_tones_go_at_any_rate() {
    let tones = [(0.0, 30.0), (10e6, 40.0), (10.3e6, 25.0), (-61e6, 3.0), (124.8e6, 18.0)];
    for rate_hz in [737.28e6, SAMPLE_RATE_HZ, 2.048e9, 5e9] {
        let mut scene = hard_scene();
        (scene.rate_hz, scene.packets) = (rate_hz, 2);
        assert_unharmed(&scene, &tones);
    }
}

#[test]
fn no_line_of_sync_is_taken_for_a_tone() {
    for (index, snr_db) in [0.0, 20.0, 40.0, 60.0, 200.0].into_iter().enumerate() {
        for rate_hz in [499.2e6, SAMPLE_RATE_HZ, 2e9] {
            let mut scene = short_scene(snr_db);
            let echoes = (1..40).map(|n| (f64::from(n * n % 157) + 9.3, -f64::from(n) / 4.0));
            scene.response = paths(&echoes.take(index * 9).chain([(0.0, 3.0)]).collect::<Vec<_>>());
            (scene.rate_hz, scene.clock_ppm) = (rate_hz, index as f64 * 7.0);
            let (packets, tones) = hear(&scene, &render(&scene), usize::MAX);
            assert_eq!((packets.len(), tones), (1, vec![]), "{snr_db} dB at {rate_hz}");
        }
    }
}

#[test]
fn the_sts_has_no_say_in_what_is_taken_out() {
    let scene = hard_scene();
    let mut samples = render(&scene);
    add_tone(&mut samples, &scene, (50e6, 30.0));
    let (before, tones) = hear(&scene, &samples, usize::MAX);

    // From some way into the STS on, the tone changes and another joins it.
    let (sts, kept) = (scene.rmarker(0, 1024.0) as usize, 20_000);
    samples.truncate(sts + 64 * 1024 + 300);
    add_tone(&mut samples[sts + kept..], &scene, (50e6, 35.0));
    add_tone(&mut samples[sts + kept..], &scene, (-9e6, 35.0));
    let (after, later_tones) = hear(&scene, &samples, usize::MAX);
    assert_eq!(tones, later_tones);
    let (before, after) = (&before[0].samples, &after[0].samples);
    assert!(before[..kept - 64] == after[..kept - 64] && before != after);
}

#[test]
fn results_with_tones_depend_on_neither_pushes_nor_an_earlier_recording() {
    let mut scene = short_scene(5.0);
    scene.packets = 6;
    let mut samples = render(&scene);
    add_tone(&mut samples, &scene, (33e6, 20.0));
    assert!(hear(&scene, &samples, usize::MAX) == hear(&scene, &samples, 777));

    let mut receiver = Receiver::new(scene.config.clone(), scene.rate_hz).unwrap();
    let first = receiver.push(&samples).unwrap();
    receiver.push(&samples[..20_000]).unwrap();
    receiver.restart(scene.config.key, scene.config.v);
    assert!(first.len() == 6 && receiver.push(&samples).unwrap() == first);
}

#[test]
fn close_tones_hide_no_first_path_and_are_marked() {
    let mut scene = scene(-5.0);
    (scene.response, scene.packets) = (paths(&[(0.0, 0.0), (30.3, 20.0)]), 2);
    let clean = render(&scene);
    for offset_hz in [0.0, 10e6] {
        for apart_hz in [5e3, 10e3, 20e3, 50e3, 90e3] {
            let mut samples = clean.clone();
            add_tone(&mut samples, &scene, (offset_hz, 20.0));
            add_tone(&mut samples, &scene, (offset_hz + apart_hz, 20.0));
            let (packets, tones) = hear(&scene, &samples, usize::MAX);
            assert_stamped(&scene, &packets, 0.5);
            assert!(apart_hz < 20e3 || tones[0].blended, "{apart_hz} gave {tones:?}");
        }
    }
}
