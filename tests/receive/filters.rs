//! Recordings made behind a filter, whose ringing carries the STS ahead of the first path.

use std::f64::consts::PI;

use firstpath_model::phy::{Iq, Response};
use firstpath_model::receiver::Packet;
use firstpath_model::{Complex, SAMPLE_RATE_HZ};
use firstpath_sim::recordings::Scene;

use crate::support::*;

/// A symmetric low-pass filter, centred so that it has no delay.
#[derive(Clone, Copy, Debug)]
struct Filter {
    width_mhz: f64,
    half_taps: i32,
    /// The window at the ends: 1 is none, 0.08 is Hamming's and 0 is Hann's.
    pedestal: f64,
    centre_mhz: f64,
    /// Added to the first and the last tap, as in an equiripple design.
    end_taps: f64,
}

impl Filter {
    fn new(width_mhz: f64, half_taps: i32, pedestal: f64) -> Self {
        Self { width_mhz, half_taps, pedestal, centre_mhz: 0.0, end_taps: 0.0 }
    }

    fn tap(&self, n: i32) -> Iq {
        let [width, centre] = [self.width_mhz, self.centre_mhz].map(|f| f * 1e6 / SAMPLE_RATE_HZ);
        let time = f64::from(n) + 1e-9;
        let taper = (0.5 * PI * time / f64::from(self.half_taps)).cos().powi(2);
        let window = self.pedestal + (1.0 - self.pedestal) * taper;
        let end = if n.abs() == self.half_taps { self.end_taps } else { 0.0 };
        let size = (PI * width * time).sin() / (PI * time) * window + end;
        Iq::from_polar(size as f32, (2.0 * PI * centre * time) as f32)
    }

    fn receive(&self, scene: &Scene) -> Vec<Packet> {
        receive(&scene.config, SAMPLE_RATE_HZ, &self.apply(&render(scene)))
    }

    fn apply(&self, samples: &[Iq]) -> Vec<Iq> {
        let taps: Vec<_> = (-self.half_taps..=self.half_taps).rev().map(|n| self.tap(n)).collect();
        let samples = [&vec![Iq::ZERO; self.half_taps as usize], samples].concat();
        let dot = |window: &[Iq]| window.iter().zip(&taps).map(|(sample, tap)| sample * tap).sum();
        samples.windows(taps.len()).map(dot).collect()
    }
}

#[test]
fn ringing_is_not_a_first_path() {
    let shapes = [(4, 0.08), (10, 1.0), (15, 0.08), (31, 0.0), (64, 1.0)];
    let channels: [&[_]; 2] = [&[(0.0, 0.0)], &[(0.0, 0.0), (9.3, 2.0), (14.1, 5.0), (30.6, -3.0)]];
    for width_mhz in [400.0, 500.0, 600.0, 700.0, 900.0] {
        for (index, (half_taps, pedestal)) in shapes.into_iter().enumerate() {
            for (snr_db, channel) in [(5.0, 0), (40.0, 0), (25.0, 1)] {
                let mut filter = Filter::new(width_mhz, half_taps, pedestal);
                filter.centre_mhz = [0.0, 0.0, 60.0, -40.0, 0.0][index];
                let mut scene = short_scene(snr_db);
                scene.response = paths(channels[channel]);
                (scene.start_samples, scene.clock_ppm) = (5000.0 + 0.23 * index as f64, 11.0);
                let late = error(&scene, 0, &filter.receive(&scene)[0]).unwrap();
                assert!(late.abs() < 0.6, "{late} at {snr_db} dB behind {filter:?}");
            }
        }
    }
}

#[test]
fn nor_is_it_at_one_sample_a_chip_or_upsampled_from_there() {
    for step in 0..8 {
        let mut scene = short_scene(30.0);
        scene.start_samples += f64::from(step) / 4.0;
        let mut samples = Filter::new(499.2, 64, 0.08).apply(&render(&scene));
        let slow: Vec<_> = samples.iter().copied().step_by(2).collect();
        samples.iter_mut().skip(1).step_by(2).for_each(|sample| *sample = Iq::ZERO);
        let upsampled = Filter::new(499.2, 5, 0.08).apply(&samples);
        assert_stamped(&scene, &receive(&scene.config, SAMPLE_RATE_HZ, &upsampled), 0.7);

        scene.rate_hz = SAMPLE_RATE_HZ / 2.0;
        assert_stamped(&scene, &receive(&scene.config, scene.rate_hz, &slow), 0.7);
    }
}

#[test]
fn the_paired_echo_of_passband_ripple_is_not_a_first_path() {
    for (width_mhz, end_taps) in [(500.0, 0.025), (850.0, 0.015)] {
        let filter = Filter { end_taps, ..Filter::new(width_mhz, 40, 0.08) };
        let mut scene = short_scene(30.0);
        assert_stamped(&scene, &filter.receive(&scene), 0.5);
        scene.response = paths(&[(0.0, 0.0), (11.4, 4.0)]);
        assert_stamped(&scene, &filter.receive(&scene), 0.5);
    }
}

#[test]
fn a_first_path_with_a_mirror_image_is_still_a_path() {
    for turn in 0..24 {
        let mirror = Complex::cis(f64::from(turn) * PI / 12.0);
        let mut scene = short_scene(5.0);
        scene.response =
            Response::from_paths([(0.0, 1.0.into()), (8.0, 31.6.into()), (16.0, mirror)]);
        assert_stamped(&scene, &packets(&scene), 0.5);
    }
}

#[test]
fn a_weak_first_path_is_found_behind_a_filter() {
    for (delay, gain_db) in [(9.0, 12.0), (20.0, 20.0), (33.3, 25.0), (50.0, 35.0)] {
        let mut scene = short_scene(0.0);
        scene.response = paths(&[(0.0, 0.0), (delay, gain_db)]);
        assert_stamped(&scene, &Filter::new(500.0, 20, 0.08).receive(&scene), 0.7);
    }
}

#[test]
fn a_wideband_first_path_40_db_under_an_echo_is_found() {
    for step in 0..16 {
        let mut scene = scene(-12.0);
        scene.response = paths(&[(0.0, 0.0), (18.0 + 2.8 * f64::from(step), 40.0)]);
        scene.clock_ppm = 2.0 * f64::from(step) - 15.0;
        assert_stamped(&scene, &packets(&scene), 0.5);
    }
}

#[test]
fn evenly_spaced_echoes_are_not_taken_for_a_narrow_band() {
    let echoes = (0..50).map(f64::from).map(|n| (8.0 + 3.7 * n, Complex::from(0.97f64.powf(n))));
    let mut scene = scene(15.0);
    scene.response = Response::from_paths(echoes.chain([(0.0, Complex::new(0.0, 0.056))]));
    assert_stamped(&scene, &packets(&scene), 0.5);
}

#[test]
fn a_longer_rise_than_was_declared_is_reported() {
    let mut scene = short_scene(20.0);
    let filter = Filter::new(500.0, 15, 0.08);
    let doubted = filter.receive(&scene).remove(0);
    let observed_ns = doubted.observed_rise_ns.unwrap();
    assert!(doubted.headroom_ns.unwrap() > 2.4 + 2.0, "no lane ran on the ringing");
    assert!((5.0..12.0).contains(&observed_ns), "{observed_ns}");

    scene.config.rise_ns = 17.5;
    let declared = filter.receive(&scene).remove(0);
    assert_eq!(declared.observed_rise_ns, None);
    assert!(declared.headroom_ns.unwrap() > 17.5 - 3.0);

    // A root raised cosine that was not made minimum-phase.
    let mut scene = short_scene(20.0);
    let taps = [0.037, -0.066, -0.093, 0.509, 1.0, 0.509, -0.093, -0.066, 0.037];
    scene.response = Response::measured(0.0, taps.map(Into::into));
    assert!(packets(&scene)[0].observed_rise_ns.is_some());
}

#[test]
fn a_filter_too_short_to_be_plain_does_not_take_the_headroom_to_nothing() {
    for step in 0..8 {
        let mut scene = short_scene(25.0);
        scene.start_samples += 0.125 * f64::from(step);
        let headroom_ns = Filter::new(500.0, 3, 0.08).receive(&scene)[0].headroom_ns.unwrap();
        assert!(headroom_ns > 0.0, "{scene:?}");
    }
}

#[test]
fn the_usual_pulse_is_not_reported_for_its_rise() {
    for step in 0..60 {
        let mut scene = short_scene([0.0, 20.0, 60.0][step % 3]);
        scene.start_samples += 0.17 * step as f64;
        scene.rate_hz = [SAMPLE_RATE_HZ, 1e9, 1.25e9, 2e9, 550e6][step % 5];
        if step >= 12 {
            scene.response = paths(&[(0.0, 0.0), (0.21 * step as f64, 6.0)]);
        }
        assert_eq!(packets(&scene)[0].observed_rise_ns, None, "{scene:?}");
    }
}
