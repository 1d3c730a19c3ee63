//! Each packet's own headroom: how small it is, and that no relay gains more.

use std::f64::consts::TAU;

use firstpath::headroom::{Guarantee, Request};
use firstpath_model::phy::{Arrival, Iq, pulse};
use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::receiver::{Config, Packet, Receiver, Refusal};
use firstpath_model::{Complex, GAP_SAMPLES, Prf, SAMPLE_RATE_HZ, StsLayout, sts};
use firstpath_sim::recordings::Scene;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::*;

const CM_PER_NS: f64 = LIGHT_M_PER_S * 1e-7;

fn bprf_scene(snr_db: f64) -> Scene {
    let mut scene = scene(snr_db);
    scene.config.preamble = preamble(9, 64, "2");
    scene.config.layout = StsLayout::new(Prf::Bprf, 64, 1).unwrap();
    scene.config.core.sequential = true;
    scene
}

/// Over 41 honest packets with clocks within 20 ppm, each of which must keep its promise.
fn median_cm(snr_db: f64, echo_db: Option<f64>, rate_hz: f64) -> f64 {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut cm: [f64; 41] = std::array::from_fn(|seed| {
        let mut scene = bprf_scene(snr_db);
        (scene.seed, scene.rate_hz) = (seed as u64, rate_hz);
        scene.clock_ppm = rng.random_range(-20.0..20.0);
        scene.start_samples += rng.random::<f64>();
        if let Some(gain_db) = echo_db {
            scene.response = paths(&[(0.0, 0.0), (rng.random_range(20.0..60.0), gain_db)]);
        }
        let found = packets(&scene);
        assert_stamped(&scene, &found, 0.5);
        let headroom_ns = found[0].headroom_ns.unwrap();
        assert!(-error(&scene, 0, &found[0]).unwrap() / SAMPLE_RATE_HZ * 1e9 <= headroom_ns);
        headroom_ns * CM_PER_NS
    });
    cm.sort_by(f64::total_cmp);
    cm[20]
}

#[test]
fn honest_packets_have_little_headroom() {
    for rate_hz in [SAMPLE_RATE_HZ, 1e9] {
        for (snr_db, echo_db, most) in
            [(10.0, None, 45.0), (-10.0, None, 95.0), (-10.0, Some(25.0), 120.0)]
        {
            let cm = median_cm(snr_db, echo_db, rate_hz);
            assert!(cm <= most, "{cm} cm at {snr_db} dB, {echo_db:?} and {rate_hz}");
        }
    }
}

#[test]
fn the_predicted_headroom_is_what_packets_get() {
    let mut request = Request::default();
    (request.pulses, request.prf, request.candidates) = (4096, Prf::Bprf, 4096);
    let rows = Guarantee::new(&request).unwrap().sequential;
    assert!(rows.is_sorted_by(|weak, strong| weak.edge_headroom_cm > strong.edge_headroom_cm));
    for snr_db in [-10.0, 10.0] {
        let predicted = rows.iter().find(|row| row.snr_db == snr_db).unwrap().edge_headroom_cm;
        let measured = median_cm(snr_db, None, SAMPLE_RATE_HZ);
        assert!((measured - predicted).abs() < 8.0, "{measured} cm, not {predicted}");
    }
}

/// A forged preamble at -39 ppm, ahead of a true sender at +40 ppm. Each polarity is sent from the
/// first raw sample at which the true pulse has begun.
#[derive(Clone, Copy, Debug)]
struct Relay {
    rate_hz: f64,
    start_samples: f64,
    advance_ns: f64,
    size: f64,
    /// How long each polarity is held. 0 is a spike.
    hold_ns: f64,
}

impl Relay {
    const CLOCK_PPM: f64 = -39.0;

    /// How early the packet is stamped and the headroom that it claims, in ns, if it is secure.
    fn run(&self, config: &Config) -> Option<(f64, f64)> {
        let Config { preamble, layout, .. } = config;
        let per_ns = self.rate_hz * 1e-9;
        let forged = Arrival::at(self.start_samples).recorded_at(self.rate_hz);
        let forged = forged.with_clock(Self::CLOCK_PPM, config.carrier_hz);
        let end = preamble.sts_start_samples() + layout.samples_needed(255) + GAP_SAMPLES;
        let mut samples = vec![Iq::ZERO; forged.position(end as f64) as usize];
        let path = firstpath_model::phy::Response::from_paths([(0.0, Complex::ONE)]);
        forged.add(preamble.pulses(), &path, &mut samples);

        let rmarker = preamble.rmarker_samples() as f64 + pulse::PEAK_SAMPLES;
        let true_peak = forged.position(rmarker) + self.advance_ns * per_ns;
        let step = self.rate_hz / SAMPLE_RATE_HZ / (1.0 + config.max_clock_ppm * 1e-6);
        let radians = TAU * Self::CLOCK_PPM * 1e-6 * config.carrier_hz / self.rate_hz;
        for (pulse, polarity) in (0..).zip(sts::polarities(&config.key, config.v, layout.pulses()))
        {
            let elapsed = (GAP_SAMPLES + layout.pulse_offset_samples(pulse)) as f64;
            let first = (true_peak + elapsed * step - 2.4 * per_ns).ceil() as usize;
            let held = samples.iter_mut().enumerate().skip(first);
            for (index, sample) in held.take(1 + (self.hold_ns * per_ns) as usize) {
                let value = Complex::cis(radians * index as f64) * self.size * f64::from(polarity);
                *sample += Iq::new(value.re as f32, value.im as f32);
            }
        }
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        firstpath_model::phy::add_noise(&mut samples, 0.01, rng);
        let packet = receive(config, self.rate_hz, &samples).remove(0);
        Some(((true_peak - packet.rmarker()?) / per_ns, packet.headroom_ns?))
    }
}

/// Every win of the relay, over a sweep of advances and of ways to send the polarities.
fn wins(config: &Config, rate_hz: f64) -> Vec<(f64, f64)> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let ways =
        [(0.3, 4.0), (1.0, 0.0), (1.0, 4.0), (8.0, 0.0), (-8.0, 0.0), (60.0, 0.0), (-60.0, 0.0)];
    let relays = (0..30).flat_map(|step| ways.map(|way| (f64::from(step) * 0.3, way)));
    let relays = relays.map(|(advance_ns, (size, hold_ns))| {
        let start_samples = 3000.0 + rng.random_range(0.0..2.0);
        Relay { rate_hz, start_samples, advance_ns, size, hold_ns }
    });
    relays.filter_map(|relay| relay.run(config)).collect()
}

fn relay_config() -> Config {
    let mut config = short_scene(0.0).config;
    config.core.sequential = true;
    config
}

fn worst_case_ns(config: &Config, rate_hz: f64) -> f64 {
    let receiver = Receiver::new(config.clone(), rate_hz).unwrap();
    config.headroom().unwrap().total_ns() + receiver.look_ahead_ns()
}

#[test]
fn a_relay_wins_close_to_a_packet_s_headroom_and_never_past_it() {
    let rates_hz = [491.52e6, 737.28e6, SAMPLE_RATE_HZ, 1e9, 2.048e9, 5e9];
    let cases =
        rates_hz.map(|rate_hz| (rate_hz, true)).into_iter().chain([(SAMPLE_RATE_HZ, false)]);
    for (rate_hz, sequential) in cases {
        let mut config = relay_config();
        config.core.sequential = sequential;
        let wins = wins(&config, rate_hz);
        let spare = wins.iter().map(|(early, headroom)| headroom - early).fold(f64::MAX, f64::min);
        let most = if sequential { 0.6 } else { 1.2 };
        assert!((0.0..most).contains(&spare), "{spare} ns to spare at {rate_hz}");
        let worst_ns = worst_case_ns(&config, rate_hz);
        assert!(wins.iter().all(|win| win.1 <= worst_ns), "at {rate_hz}");
    }
}

/// The sender is as fast as the limit allows.
#[test]
fn a_raised_clock_limit_counts_the_faster_senders_that_it_lets_in() {
    let mut config = relay_config();
    config.max_clock_ppm = 200.0;
    let wins = wins(&config, SAMPLE_RATE_HZ);
    let spare = wins.iter().map(|(early, headroom)| headroom - early).fold(f64::MAX, f64::min);
    assert!((0.0..0.6).contains(&spare), "{spare} ns to spare");
    assert!(wins.iter().all(|win| win.1 <= worst_case_ns(&config, SAMPLE_RATE_HZ)));
}

#[test]
fn a_relay_beats_a_headroom_whose_rise_is_understated() {
    let mut config = relay_config();
    config.rise_ns = 1.9;
    assert!(wins(&config, SAMPLE_RATE_HZ).iter().any(|(early, headroom)| early > headroom));
}

fn one_packet(change: impl Fn(&mut Scene)) -> Packet {
    let mut scene = bprf_scene(10.0);
    change(&mut scene);
    packets(&scene).remove(0)
}

#[test]
fn a_longer_declared_rise_adds_to_the_headroom() {
    let [usual, long] = [2.4, 9.0].map(|ns| one_packet(|scene| scene.config.rise_ns = ns));
    assert!((long.headroom_ns.unwrap() - usual.headroom_ns.unwrap() - 6.6).abs() < 1e-9);
}

#[test]
fn a_packet_with_too_much_headroom_is_refused() {
    let free = one_packet(|_| ());
    let cm = free.headroom_ns.unwrap() * CM_PER_NS;
    assert_eq!(one_packet(|scene| scene.config.max_headroom_cm = Some(cm + 0.01)), free);
    let refused = one_packet(|scene| scene.config.max_headroom_cm = Some(cm - 0.01));
    assert_eq!((refused.outcome, refused.rmarker()), (Err(Refusal::Headroom), None));
    assert_eq!(refused.headroom_ns, free.headroom_ns);
}

#[test]
fn without_the_sequential_verdict_a_slow_clock_has_the_whole_sts() {
    for (clock_ppm, limit_ppm) in [(39.0, 40.0), (0.0, 40.0), (-39.9, 40.0), (-199.0, 200.0)] {
        let mut scene = bprf_scene(10.0);
        (scene.clock_ppm, scene.config.max_clock_ppm) = (clock_ppm, limit_ppm);
        scene.config.core.sequential = false;
        let ns = packets(&scene)[0].headroom_ns.unwrap();
        let expected = 2.4 + 3.0 + 66_650.0 * (limit_ppm - clock_ppm) * 1e-6;
        // The last raw sample is up to one short of the interpolator's whole look-ahead.
        assert!((expected - 1.0..expected + 0.02).contains(&ns), "{ns} ns at {clock_ppm} ppm");
        assert!(ns <= worst_case_ns(&scene.config, SAMPLE_RATE_HZ));
    }
}

#[test]
fn jamming_that_starts_with_the_sts_costs_headroom_and_not_the_timestamp() {
    let scene = bprf_scene(20.0);
    let mut samples = render(&scene);
    let quiet = receive(&scene.config, SAMPLE_RATE_HZ, &samples).remove(0);
    let sts = &mut samples[scene.rmarker(0, 1000.0) as usize..];
    firstpath_model::phy::add_noise(sts, 4.0, &mut Xoshiro256PlusPlus::seed_from_u64(1));
    let jammed = receive(&scene.config, SAMPLE_RATE_HZ, &samples).remove(0);
    assert_eq!(jammed.rmarker(), quiet.rmarker());
    assert!(jammed.headroom_ns.unwrap() > quiet.headroom_ns.unwrap() + 1.0);
}
