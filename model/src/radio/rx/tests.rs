//! What the receiver must do with whole recordings. The gates are held equal to it elsewhere.

use std::f64::consts::{PI, TAU};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Cause, Event, RxModel, RxReport, Settings};
use crate::phy::{self, Arrival, Code, Iq, Preamble, Response};
use crate::receiver::Config;
use crate::{Complex, CoreParams, Prf, Sample, StsLayout, sts};

/// A recording in the making, whose noise has a power of 1.
struct Air {
    config: Config,
    waveform: Vec<Iq>,
    /// Where the first path of each packet that was sent whole peaks for RMARKER.
    rmarkers: Vec<f64>,
    sent: u32,
    lost_beats: std::ops::Range<usize>,
}

impl Air {
    fn new(code: u32, sync_symbols: u32, sfd: &str) -> Self {
        let preamble = Preamble::new(Code::new(code).unwrap(), sync_symbols, sfd.parse().unwrap());
        let carrier_hz = phy::carrier_hz(9).unwrap();
        let mut config = Config::new(preamble.unwrap(), carrier_hz, sts::Key::new(7), 0);
        let prf = if code < 25 { Prf::Bprf } else { Prf::Hprf };
        (config.core, config.layout) =
            (CoreParams::for_radio(), StsLayout::new(prf, 64, 1).unwrap());
        Self {
            config,
            waveform: vec![Iq::ZERO; 4000],
            rmarkers: Vec::new(),
            sent: 0,
            lost_beats: 0..0,
        }
    }

    fn wait(&mut self, samples: usize) -> &mut Self {
        self.waveform.resize(self.waveform.len() + samples, Iq::ZERO);
        self
    }

    /// The first `samples` of the next packet, through paths of (delay, SNR in dB).
    fn send_part(&mut self, ppm: f64, paths: &[(f64, f64)], samples: usize) -> f64 {
        let Config { preamble, layout, key, .. } = &self.config;
        let v = (self.sent * layout.blocks()).into();
        self.sent += u32::from(samples >= preamble.rmarker_samples());
        let arrival =
            Arrival::at(self.waveform.len() as f64 + 0.3).with_clock(ppm, self.config.carrier_hz);
        let path = |&(delay, db): &(f64, f64)| (delay, Complex::cis(delay) * 10f64.powf(db / 20.0));
        self.waveform.resize(self.waveform.len() + samples, Iq::ZERO);
        let polarities = sts::polarities(key, v, layout.pulses());
        let pulses = phy::sp3_pulses(preamble, layout, &polarities);
        arrival.add(pulses, &Response::from_paths(paths.iter().map(path)), &mut self.waveform);
        arrival.position(preamble.rmarker_samples() as f64) + phy::pulse::PEAK_SAMPLES
    }

    fn send(&mut self, ppm: f64, paths: &[(f64, f64)]) -> &mut Self {
        let Config { preamble, layout, .. } = &self.config;
        let samples = phy::Transmitter::packet_samples(preamble, layout) + 1024;
        let rmarker = self.send_part(ppm, paths, samples);
        self.rmarkers.push(rmarker);
        self
    }

    fn receiver(&self) -> RxModel {
        RxModel::new(self.config.core, Settings::of(&self.config).unwrap())
    }

    fn play(&self, receiver: &mut RxModel) -> Vec<RxReport> {
        let mut waveform = [&self.waveform[..], &[Iq::ZERO; 26_000]].concat();
        phy::add_noise(&mut waveform, 1.0, &mut Xoshiro256PlusPlus::seed_from_u64(3));
        let word =
            |sample: &Iq| Sample::new((128.0 * sample.re) as i16, (128.0 * sample.im) as i16);
        let words: Vec<_> = waveform.iter().map(word).collect();
        let beats = words.as_chunks().0.iter().enumerate();
        let events = beats
            .map(|(at, beat)| receiver.clock((!self.lost_beats.contains(&at)).then_some(beat)));
        events
            .filter_map(|event| if let Event::Packet(it) = event? { Some(*it) } else { None })
            .collect()
    }

    /// Checks the results' causes, and that the secure ones are the packets that were sent whole.
    #[track_caller]
    fn expect(&self, causes: &[Cause]) -> Vec<RxReport> {
        let mut receiver = self.receiver();
        receiver.listen();
        let reports = self.play(&mut receiver);
        assert_eq!(Vec::from_iter(reports.iter().map(|report| report.cause)), causes);
        let (secure, refused): (Vec<_>, Vec<_>) =
            reports.iter().partition(|it| it.cause == Cause::Secure);
        for (report, rmarker) in secure.iter().rev().zip(self.rmarkers.iter().rev()) {
            let error_samples = report.rmarker_ticks as f64 / 64.0 - rmarker;
            assert!(error_samples.abs() < 0.25, "{error_samples}");
        }
        assert!(refused.iter().all(|report| report.rmarker_ticks == 0));
        reports
    }
}

const LONE: &[(f64, f64)] = &[(0.0, 0.0)];
const LOUD: &[(f64, f64)] = &[(0.0, 35.0)];

#[test]
fn packets_back_to_back_each_get_their_own_gain_clock_and_v() {
    for code in [9, 25] {
        let mut air = Air::new(code, 64, "2");
        air.send(38.0, &[(0.0, 40.0)]).send(-38.0, &[(0.0, -10.0)]);
        air.send(5.0, &[(0.0, -10.0), (23.4, 15.0)]).send(-20.0, LOUD);
        let reports = air.expect(&[Cause::Secure; 4]);
        for (index, (report, ppm)) in (0..).zip(reports.iter().zip([38.0, -38.0, 5.0, -20.0])) {
            assert_eq!(report.counter, index * air.config.layout.blocks());
            assert!((report.clock_ppm() - ppm).abs() < 0.3, "{}", report.clock_ppm());
        }
    }
}

#[test]
fn the_shortest_and_the_longest_packets_are_received() {
    let mut air = Air::new(32, 32, "1");
    air.config.layout = StsLayout::new(Prf::Hprf, 16, 1).unwrap();
    air.send(39.0, LONE).send(-39.0, LOUD).send(0.0, LONE).expect(&[Cause::Secure; 3]);

    let mut air = Air::new(12, 1024, "4");
    air.config.layout = StsLayout::new(Prf::Bprf, 256, 4).unwrap();
    air.send(-39.0, LONE).expect(&[Cause::Secure]);
}

#[test]
fn a_missing_sfd_costs_neither_v_nor_the_next_packet() {
    for (code, paths) in [(10, LONE), (26, LOUD)] {
        let mut air = Air::new(code, 64, "2");
        air.send_part(10.0, paths, air.config.preamble.sync_samples());
        air.wait(1300).send(-30.0, LONE).expect(&[Cause::Secure]);
    }
}

#[test]
fn a_packet_that_is_cut_off_gives_way_to_the_next() {
    for (sts_samples, paths) in [(0, LOUD), (3000, LONE), (40_000, LOUD)] {
        let mut air = Air::new(9, 64, "2");
        air.send_part(10.0, paths, air.config.preamble.sts_start_samples() + sts_samples);
        air.wait(2000).send(-30.0, LONE).expect(&[Cause::SamplesLost, Cause::Secure]);
    }
}

#[test]
fn a_jammer_is_no_packet_and_the_one_after_it_is_received() {
    let tone =
        |hz: f64| move |at: usize| Complex::cis(TAU * hz * at as f64 / crate::SAMPLE_RATE_HZ);
    for hz in [1.3e6, 7.4e6, 62.4e6, 201.0e6] {
        let mut air = Air::new(9, 64, "2");
        let jam = (0..150_000).map(tone(hz)).map(|z| Iq::new(z.re as f32, z.im as f32) * 50.0);
        air.waveform.extend(jam);
        air.send(20.0, LONE).expect(&[Cause::Secure]);
    }

    let (mut air, mut other) = (Air::new(9, 64, "2"), Air::new(10, 64, "2"));
    air.waveform = other.send(20.0, LOUD).waveform.clone();
    air.send(20.0, LONE).expect(&[Cause::Secure]);
}

#[test]
fn a_louder_forgery_on_the_first_path_s_samples_does_not_hide_it() {
    let (mut air, mut forger) = (Air::new(25, 64, "2"), Air::new(25, 64, "2"));
    forger.config.key = sts::Key::new(8);
    air.wait(40);
    for turn in 0..6 {
        air.send(12.0, &[(0.0, -8.0), (21.5, 12.0)]).wait(turn);
        forger.send(12.0, &[(0.0, 6.0)]).wait(turn);
    }
    air.waveform.iter_mut().zip(&forger.waveform).for_each(|(sample, forged)| *sample += forged);
    air.expect(&[Cause::Secure; 6]);
}

#[test]
fn a_dc_offset_far_over_the_noise_does_no_harm() {
    let mut air = Air::new(25, 64, "2");
    air.wait(4000).send(30.0, &[(0.0, -8.0)]);
    air.waveform.iter_mut().for_each(|sample| *sample += Iq::new(30.0, -20.0));
    air.expect(&[Cause::Secure]);
}

#[test]
fn a_decimator_s_ringing_is_not_taken_for_a_path() {
    for (half_band, half_length) in [(0.4, 30), (0.3, 60), (0.25, 40)] {
        let mut air = Air::new(9, 64, "2");
        air.send(20.0, LOUD).wait(100);
        let tap = |at: i32| {
            let (time, reach) = (f64::from(at) + 1e-9, f64::from(half_length + 1));
            ((TAU * half_band * time).sin() / (PI * time) * (0.5 * PI * time / reach).cos().powi(2))
                as f32
        };
        let taps: Vec<f32> = (-half_length..=half_length).map(tap).collect();
        let filter =
            |samples: &[Iq]| samples.iter().zip(&taps).map(|(sample, tap)| sample * tap).sum();
        air.waveform = air.waveform.windows(taps.len()).map(filter).collect();
        air.rmarkers[0] -= f64::from(half_length);
        air.expect(&[Cause::Secure]);
    }
}

#[test]
fn each_refusal_has_its_cause_and_uses_up_its_v() {
    let mut air = Air::new(25, 64, "2");
    air.send(-41.0, LONE).send(41.0, LONE).send(0.0, LONE).send(0.0, LONE);
    let third_rmarker_beat = air.rmarkers[2] as usize / 8;
    air.lost_beats = third_rmarker_beat + 5000..third_rmarker_beat + 5001;
    air.expect(&[Cause::ClockOffset, Cause::ClockOffset, Cause::SamplesLost, Cause::Secure]);

    let mut air = Air::new(25, 64, "2");
    air.config.max_headroom_cm = Some(55.0);
    air.send(0.0, &[(0.0, -10.0)]).send(0.0, LOUD);
    air.sent -= 1;
    air.send_part(0.0, LOUD, 130_000);
    air.expect(&[Cause::Headroom, Cause::Secure, Cause::NoPathValidated]);
}

#[test]
fn a_window_takes_one_packet_or_times_out_and_either_way_uses_one_v() {
    let mut air = Air::new(25, 64, "2");
    air.send(0.0, LONE).send(0.0, LONE);
    let sfd_clocks = air.rmarkers[0] as u32 / 8;
    for (timeout_clocks, cause) in
        [(0, Cause::Secure), (sfd_clocks + 200, Cause::Secure), (sfd_clocks - 200, Cause::Timeout)]
    {
        let mut receiver = air.receiver();
        receiver.listen_once(timeout_clocks);
        let reports = air.play(&mut receiver);
        assert_eq!(Vec::from_iter(reports.iter().map(|report| report.cause)), [cause]);
        assert_eq!(receiver.v(), u128::from(air.config.layout.blocks()));
    }
}

#[test]
fn every_kind_of_core_can_be_used() {
    let changes: [fn(&mut CoreParams); 5] = [
        |core| (core.lanes, core.sequential) = (1, false),
        |core| (core.clamp_bits, core.energy_rule, core.cancel_taps) = (1, false, 0),
        |core| (core.sample_bits, core.cancel_frac_bits, core.weight_bits) = (16, 4, 16),
        |core| (core.sample_bits, core.cancel_frac_bits, core.weight_bits) = (4, 0, 2),
        |core| (core.clamp_bits, core.lanes, core.cancel_taps) = (2, 8, 64),
    ];
    for change in changes {
        let mut air = Air::new(25, 64, "2");
        change(&mut air.config.core);
        air.send(20.0, &[(0.0, -3.0), (30.0, 3.0)]).expect(&[Cause::Secure]);
    }
}
