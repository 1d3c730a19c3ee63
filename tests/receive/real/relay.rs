//! A relay that puts each polarity on the first real sample that can know it.

use std::f64::consts::{FRAC_PI_2, TAU};

use firstpath_model::phy::{self, Arrival, Iq, Response, pulse};
use firstpath_model::receiver::{self, Config, FloatReceiver};
use firstpath_model::{Complex, GAP_SAMPLES, SAMPLE_RATE_HZ, sts};
use firstpath_sim::formats::sigmf::{Datatype, Reader, Writer};
use firstpath_sim::recordings;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::Sandbox;
use crate::support::short_scene;

const FORGED_PPM: f64 = -39.0;

/// One forged preamble on a slow clock, `advance_ns` ahead of a true sender on a fast one. The
/// spikes have `size`, and a phase of `radians` to the forged carrier. Returns samples whose
/// real parts are the recording, and the true RMARKER.
fn forge(
    config: &Config,
    rate_hz: f64,
    (advance_ns, size, radians): (f64, f64, f64),
    rng: &mut Xoshiro256PlusPlus,
) -> (Vec<Iq>, f64) {
    let (Config { preamble, layout, .. }, per_ns) = (config, rate_hz * 1e-9);
    let forged = Arrival::at(rng.random_range(2000.0..2002.0)).recorded_at(rate_hz);
    let forged = forged.with_clock(FORGED_PPM, config.carrier_hz);
    let end = preamble.sts_start_samples() + layout.samples_needed(255) + GAP_SAMPLES;
    let mut samples = vec![Iq::ZERO; forged.position(end as f64) as usize];
    forged.add(preamble.pulses(), &Response::from_paths([(0.0, Complex::ONE)]), &mut samples);

    let rmarker = preamble.rmarker_samples() as f64 + pulse::PEAK_SAMPLES;
    let true_peak = forged.position(rmarker) + advance_ns * per_ns;
    let step = rate_hz / SAMPLE_RATE_HZ / (1.0 + config.max_clock_ppm * 1e-6);
    let turn = TAU * FORGED_PPM * 1e-6 * config.carrier_hz / rate_hz;
    for (pulse, polarity) in (0..).zip(sts::polarities(&config.key, config.v, layout.pulses())) {
        let elapsed = (GAP_SAMPLES + layout.pulse_offset_samples(pulse)) as f64;
        let first = (true_peak + elapsed * step - config.rise_ns * per_ns).ceil();
        let value = Complex::from_polar(size * f64::from(polarity), turn * first + radians);
        samples[first as usize] += Iq::new(value.re as f32, value.im as f32);
    }
    phy::add_noise(&mut samples, 0.01, rng);
    receiver::retune(&mut samples, 0, (config.carrier_hz / rate_hz).fract());
    (samples, true_peak)
}

/// For each secure packet, by how much its headroom is more than the relay's win. Then what the
/// filter for real samples adds to the worst case.
fn spares_ns(channel: u32, rate_hz: f64) -> (Vec<f64>, f64) {
    let mut config = short_scene(0.0).config;
    (config.core.sequential, config.carrier_hz) = (true, phy::carrier_hz(channel).unwrap());
    let (sandbox, rng) = (Sandbox::new(), &mut Xoshiro256PlusPlus::seed_from_u64(1));
    let path = sandbox.path("relay");
    let mut writer = Writer::create(&path, Datatype::Rf32Le, rate_hz, "").unwrap();
    let (mut sender, mut true_peaks, mut done) = (config.clone(), Vec::new(), 0.0);
    // In one recording, as each that has no secure packet would be searched for a cause.
    for nth in 0..48 {
        let size = [10.0, 100.0, 3000.0][nth % 3];
        let way = (0.5 + 0.15 * nth as f64, size, FRAC_PI_2 * (nth % 4) as f64);
        let (samples, true_peak) = forge(&sender, rate_hz, way, rng);
        writer.write(&samples).unwrap();
        true_peaks.push(done + true_peak);
        done += samples.len() as f64;
        sender.v = sts::advance(sender.v, config.layout.blocks());
    }
    writer.finish().unwrap();

    let reader = &mut Reader::open(&path, None, None).unwrap();
    let scan = recordings::scan(reader, &config, false, 0, |_| ()).unwrap();
    assert_eq!(scan.packets.len(), true_peaks.len());
    let spares = scan.packets.iter().zip(true_peaks).filter_map(|(packet, true_peak)| {
        assert!(packet.headroom_ns? <= scan.headroom.total_ns() + scan.look_ahead_ns);
        Some(packet.headroom_ns? - (true_peak - packet.rmarker.ok()?) / rate_hz * 1e9)
    });
    let fed_hz = rate_hz / (rate_hz / 5e9).ceil();
    let resampling_ns = FloatReceiver::new(config, fed_hz).unwrap().look_ahead_ns();
    (spares.collect(), scan.look_ahead_ns - resampling_ns)
}

#[test]
fn a_relay_wins_close_to_a_packet_s_headroom_and_never_past_it() {
    for (channel, rate_hz) in [(5, 1996.8e6), (9, 2995.2e6), (5, 7987.2e6)] {
        let (spares_ns, filter_ns) = spares_ns(channel, rate_hz);
        let least_ns = spares_ns.iter().copied().fold(f64::MAX, f64::min);
        // So a headroom that left the filter out would have been beaten.
        assert!((0.0..filter_ns).contains(&least_ns), "{least_ns} ns to spare at {rate_hz}");
        assert!(filter_ns < 1.01, "{filter_ns} ns at {rate_hz}");
    }
}
