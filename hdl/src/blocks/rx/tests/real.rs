//! From real samples to complex ones.

use std::f64::consts::PI;

use firstpath_model::phy;
use firstpath_model::radio::rx::intake::{self, Intake};

use super::super::DownConverter;
use super::*;

fn real(oversampling: u32, adc_bits: u32) -> CoreParams {
    let mut core = CoreParams::for_radio();
    let radio = core.radio.as_mut().unwrap();
    (radio.adc_oversampling, radio.adc_bits) = (oversampling, adc_bits);
    core
}

#[test]
fn every_rate_and_channel_is_mixed_down_as_in_the_model() {
    let mut random = Random::seed_from_u64(1);
    for (oversampling, adc_bits) in [(2, 8), (3, 14), (4, 12), (5, 16)] {
        let core = real(oversampling, adc_bits);
        let (radio, mut bench) = (core.radio.unwrap(), Bench::new(DownConverter::new(&core)));
        assert_eq!(DownConverter::latency_clocks(&core), intake::latency_clocks(&radio));
        assert_eq!(DownConverter::look_ahead_ticks(&core), intake::look_ahead_ticks(&radio));
        for channel in 1..16 {
            let is_taken = DownConverter::channels(&core) >> channel & 1 == 1;
            assert_eq!(is_taken, radio.check_channel(channel).is_ok());
            let mut model = Intake::new(&radio, channel);
            bench.block.channel.next = channel.into();
            for clock in 0..40 {
                // The last channel's beats drain first. Half of the words are at full scale.
                let lost = !(6..34).contains(&clock) || random.random_ratio(1, 10);
                let word = |_| random.random_range(-65536..65536).clamp(-32768, 32767) as i16;
                let words = Vec::from_iter((0..radio.adc_words()).map(word));
                let it = &mut bench.block;
                let seen = (!it.lost.val()).then(|| it.beat.get());
                assert_eq!(seen, model.clock((!lost).then_some(&words)).map(|beat| wide(&beat)));
                it.words.set(&Vec::from_iter(
                    words.iter().map(|&word| i64::from(word) >> (16 - adc_bits)),
                ));
                it.words_lost.next = lost;
                bench.clock();
            }
        }
        bench.check_verilog();
    }
}

/// The tone is made here from its frequency alone, so a mirrored band or a late filter would show.
#[test]
fn a_tone_beside_the_carrier_keeps_its_side_and_its_time() {
    const OFFSET: f64 = 0.05;
    for (oversampling, channel) in [(2, 5), (3, 5), (3, 9), (4, 5), (5, 5), (5, 9), (5, 12)] {
        let core = real(oversampling, 12);
        let (mut bench, words) = (Bench::new(DownConverter::new(&core)), 8 * oversampling);
        let cycles = phy::carrier_hz(channel).unwrap() / 998.4e6 + OFFSET;
        let tone = |word: u32| {
            2000.0 * (2.0 * PI * cycles * f64::from(word) / f64::from(oversampling)).cos()
        };
        let drive = |it: &mut DownConverter, beat: Option<&u32>| {
            let first = words * beat.unwrap_or(&0);
            it.words.set(&Vec::from_iter((first..first + words).map(|word| tone(word) as i64)));
            it.channel.next = channel.into();
        };
        let beats = bench
            .pipeline(DownConverter::latency_clocks(&core), &[0, 1, 2], drive, |it| it.beat.get());
        for (parts, sample) in beats[1..].concat().chunks(2).zip(8..) {
            let (sine, cosine) = (2.0 * PI * OFFSET * f64::from(sample)).sin_cos();
            let error = (parts[0] as f64 - 2000.0 * cosine).hypot(parts[1] as f64 - 2000.0 * sine);
            assert!(error < 40.0, "{oversampling} times, channel {channel}: {error}");
        }
    }
}
