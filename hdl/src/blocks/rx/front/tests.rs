//! Each block of the front end against its model, in rust-hdl and then as Verilog.

use firstpath_model::phy::{self, Arrival, Iq, Preamble, Response};
use firstpath_model::radio::rx::units::{FineTurns, Position, Turns};
use firstpath_model::radio::rx::{self, Beat, Settings};
use firstpath_model::receiver::Config;
use firstpath_model::{Complex, Prf, StsLayout, sts};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::angle::Angle;
use super::sfd::Sfd;
use super::*;
use crate::lang::Pins;
use crate::lang::bench::Bench;

fn random() -> Random {
    Random::seed_from_u64(1)
}

/// Parts of up to `bits`, a few of them at the ends of that range.
fn beat(random: &mut Random, bits: u32) -> Beat {
    let most = (1 << (bits - 1)) - 1;
    [(); 16].map(|()| random.random_range(-most * 5 / 4 - 2..=most * 5 / 4).clamp(-most - 1, most))
}

fn wide(beat: &Beat) -> [i64; 16] {
    beat.map(i64::from)
}

fn values<R>(bus: &Bus<R>) -> Vec<i32> {
    bus.iter().map(|field| field.val() as i32).collect()
}

fn config(code: u32, sfd: &str) -> Config {
    let preamble = Preamble::new(phy::Code::new(code).unwrap(), 32, sfd.parse().unwrap()).unwrap();
    let mut config = Config::new(preamble, phy::carrier_hz(9).unwrap(), sts::Key::new(1), 0);
    (config.core, config.layout) =
        (CoreParams::for_radio(), StsLayout::new(Prf::Hprf, 16, 1).unwrap());
    config
}

fn set_code(code: &rx::code::Code, zero: &mut Bus<In, bool>, negative: &mut Bus<In, bool>) {
    for at in 0..zero.len() {
        let element = code.elements.get(at).copied().unwrap_or(0);
        (zero[at].next, negative[at].next) = (element == 0, element < 0);
    }
}

#[test]
fn the_dc_offset_goes() {
    for (adc_bits, is_interleaved, clocks) in [(8, false, 700), (16, false, 700), (17, true, 2000)]
    {
        let mut bench = Bench::new(DcRemoval::new(adc_bits, is_interleaved));
        let mut model = rx::input::Input::new(adc_bits, is_interleaved);
        let sign = |part: usize| if is_interleaved && part.is_multiple_of(3) { -1 } else { 1 };
        let (mut random, offset, mut sum) = (random(), 1 << (adc_bits - 2), 0);
        for clock in 0..clocks {
            let noise = beat(&mut random, adc_bits - 1);
            let beat = std::array::from_fn(|part| noise[part] + sign(part) * offset);
            let lost = random.random_ratio(1, 20);
            let expected = model.clock((!lost).then_some(beat));
            assert_eq!(values(&bench.block.centred), expected.unwrap_or_default());
            assert_eq!(bench.block.centred_lost.val(), expected.is_none());
            let left = expected
                .unwrap_or_default()
                .into_iter()
                .zip(0..)
                .map(|(left, part)| left * sign(part));
            sum += if clock >= clocks - 100 { left.sum() } else { 0 };
            bench.block.beat.set(&wide(&beat));
            bench.block.lost.next = lost;
            bench.clock();
        }
        assert!((sum / 1600).abs() < offset / 10, "{sum}");
        bench.check_verilog();
    }
}

#[test]
fn the_gain_follows_the_peak_and_then_holds() {
    for adc_bits in [8, 12, 16] {
        let (mut bench, mut model) =
            (Bench::new(Gain::new(adc_bits)), rx::gain::Gain::new(adc_bits));
        let mut random = random();
        for clock in 0..400 {
            let beat = beat(&mut random, 1 + clock / 10 * 7 % (adc_bits + 1));
            let measuring = clock % 10 > 3;
            assert_eq!(bench.block.halvings.val(), i64::from(model.clock(&beat, measuring)));
            bench.block.centred.set(&wide(&beat));
            bench.block.measuring.next = measuring;
            bench.clock();
        }
        bench.check_verilog();
    }
}

#[test]
fn the_table_has_every_code() {
    let mut bench = Bench::new(CodeTable::new());
    for index in 9..33 {
        bench.block.code.next = index.into();
        let mut given = [0; 128];
        for _ in 0..CodeTable::LATENCY_CLOCKS {
            let table = &bench.block;
            if table.code_write.val() {
                given[table.code_index.val() as usize] =
                    [1, 0, -1][table.code_element.val() as usize];
            }
            bench.clock();
        }
        let CodeTable { zero, negative, short_code, .. } = &bench.block;
        let element = |at: usize| i32::from(!zero[at].val()) - 2 * i32::from(negative[at].val());
        let mut expected = rx::code::Code::new(index).elements;
        assert_eq!(short_code.val(), expected.len() == 91);
        expected.resize(128, 0);
        assert_eq!(Vec::from_iter((0..128).map(element)), expected);
        assert_eq!(given[..], expected);
    }
    bench.check_verilog();
}

#[test]
fn the_search_finds_a_code_in_noise() {
    let code = rx::code::Code::new(9);
    let (mut bench, mut model) = (Bench::new(Search::new(8)), rx::search::Search::new(&code));
    set_code(&code, &mut bench.block.code_zero, &mut bench.block.code_negative);
    let (mut random, mut highest) = (random(), (0, 0));
    for clock in 0..420 {
        let mut beat = beat(&mut random, 6);
        beat[8] += 100 * code.elements[clock % 127];
        let clear = clock < 16 || clock % 100 == 0;
        let (peak, search) = (model.clock(&beat, clear), &mut bench.block);
        assert_eq!(
            (search.level.val(), search.chip.val()),
            (i64::from(peak.level), i64::from(peak.chip))
        );
        assert_eq!(search.locks.val(), peak.level >= 160);
        highest = highest.max((peak.level, peak.chip));
        search.centred.set(&wide(&beat));
        search.clear.next = clear;
        bench.clock();
    }
    assert!(matches!(highest, (300.., 2)), "{highest:?}");
    bench.check_verilog();
}

#[test]
fn the_oscillator_and_the_drift_follow_their_nudges() {
    let (mut carrier, mut model) =
        (Bench::new(Oscillator::new()), rx::carrier::Oscillator::default());
    let mut random = random();
    (0..3).for_each(|_| carrier.clock());
    for clock in 0..2000 {
        let (phase, frequency) = (random.random::<i32>() >> 8, random.random::<i32>() >> 12);
        let (locked, gain_step) = (clock % 300 != 0, random.random_range(0..10));
        let block = &mut carrier.block;
        assert_eq!(block.frequency.val(), i64::from(model.frequency().to_bits()));
        let nudge = rx::carrier::Nudge {
            phase: Turns::from_bits(phase),
            frequency: FineTurns::from_bits(frequency),
        };
        let [cosine, sine] = model.clock(locked, nudge, gain_step);
        assert_eq!(values(&block.phasor), [cosine, sine, -sine]);
        (block.phase_nudge.next, block.frequency_nudge.next) = (phase.into(), frequency.into());
        (block.locked.next, block.gain_step.next) = (locked, gain_step.into());
        carrier.clock();
    }
    carrier.check_verilog();

    for channel in 0..16 {
        let (mut bench, mut model) = (Bench::new(Drift::new()), rx::drift::Drift::new(channel));
        bench.block.channel.next = channel.into();
        bench.clock();
        // Channel 0's carrier is so low that its position leaves the memory.
        for clock in 0..if channel == 0 { 9000 } else { 40 } {
            let (locked, chip) = (clock > 4, random.random_range(0..4));
            let frequency =
                random.random_range(if channel == 0 { 100_000 } else { -131_072 }..131_072);
            let (timing, drift) =
                (model.clock(locked, chip, Turns::from_bits(frequency)), &mut bench.block);
            assert_eq!(drift.clock_offset.val(), i64::from(timing.clock_offset.to_bits()));
            assert_eq!(drift.position.val(), i64::from(timing.position.to_bits()));
            assert_eq!(
                (drift.is_far.val(), drift.is_out.val()),
                (timing.is_far(), timing.is_out())
            );
            (drift.locked.next, drift.chip.next) = (locked, chip.into());
            drift.frequency.next = frequency.into();
            bench.clock();
        }
        if channel % 9 == 0 {
            bench.check_verilog();
        }
    }
}

#[test]
fn the_rotator_rounds_and_saturates() {
    for adc_bits in [8, 16] {
        let (mut bench, mut random) = (Bench::new(Rotator::new(adc_bits)), random());
        let cases = Vec::from_iter((0..100).map(|case| {
            let phasor = [(); 2].map(|()| random.random_range(-65_408..=65_408) >> (case % 10));
            (beat(&mut random, adc_bits + 1), phasor)
        }));
        let drive = |rotator: &mut Rotator, case: Option<&(Beat, [i32; 2])>| {
            let (beat, [cosine, sine]) = case.copied().unwrap_or_default();
            rotator.centred.set(&wide(&beat));
            rotator.phasor.set(&[cosine, sine, -sine].map(i64::from));
        };
        let seen = bench.pipeline(Rotator::LATENCY_CLOCKS, &cases, drive, |it| values(&it.rotated));
        let expected =
            cases.iter().map(|(beat, phasor)| rx::carrier::rotate(adc_bits, beat, *phasor));
        assert_eq!(seen, Vec::from_iter(expected));
        bench.check_verilog();
    }
}

#[test]
fn the_resampler_reads_at_any_position() {
    let (mut bench, mut model) =
        (Bench::new(Resampler::new()), rx::resampler::Resampler::default());
    let mut random = random();
    for _ in 0..400 {
        let (beat, position) = (beat(&mut random, 8), random.random_range(0..i32::MAX));
        assert_eq!(values(&bench.block.samples), model.clock(&beat, Position::from_bits(position)));
        bench.block.rotated.set(&wide(&beat));
        bench.block.position.next = position.into();
        bench.clock();
    }
    bench.check_verilog();
}

#[test]
fn the_rake_sums_each_symbol() {
    let (code, mut random) = (rx::code::Code::new(25), random());
    let (mut bench, mut model) = (Bench::new(Rake::new()), rx::rake::Rake::default());
    for (index, &element) in (0..).zip(&code.elements) {
        let rake = &mut bench.block;
        (rake.code_write.next, rake.code_index.next) = (true, index);
        rake.code_element.next = i64::from(1 - element);
        bench.clock();
    }
    for symbol in 0..3 {
        for (element, &sign) in code.elements.iter().enumerate() {
            let beat = if symbol == 1 {
                [(200 * sign).clamp(-128, 127); 16]
            } else {
                beat(&mut random, 8)
            };
            model.add(&beat, sign);
            let rake = &mut bench.block;
            rake.samples.set(&wide(&beat));
            (rake.tracking.next, rake.element.next, rake.last.next) =
                (true, element as i64, element == 90);
            bench.clock();
        }
        bench.block.tracking.next = false;
        (1..Rake::LATENCY_CLOCKS).for_each(|_| bench.clock());
        assert_eq!(values(&bench.block.taps), model.take());
    }
    bench.check_verilog();
}

#[test]
fn the_angle_is_within_half_a_degree() {
    let (mut bench, mut random) = (Bench::new(Angle::new()), random());
    for case in 0..100 {
        let [along, across] = [(); 2].map(|()| random.random::<i32>() >> (3 + case % 14));
        (bench.block.along.next, bench.block.across.next) = (along.into(), across.into());
        for clock in 0..Angle::LATENCY_CLOCKS {
            bench.block.start.next = clock == 0;
            bench.clock();
        }
        let angle = bench.block.turn.val();
        assert_eq!(angle, i64::from(rx::tracker::angle(along, across)));
        let degrees = f64::from(across).atan2(along.into()).to_degrees();
        assert!((angle as f64 * 360.0 / 1024.0 - degrees).abs() < 0.6, "{angle}, {degrees}");
    }
    bench.check_verilog();
}

#[test]
fn each_sfd_is_found_at_its_last_symbol_and_no_sooner() {
    let (mut bench, mut random) = (Bench::new(Sfd::new()), random());
    for pattern in ["0", "1", "2", "3", "4", "decawave8", "+++-", "-000", "--++"] {
        let config = config(9, pattern);
        let settings = Settings::of(&config).unwrap();
        let mut model = rx::sfd::Sfd::new(&settings);
        bench.block.sfd_length.next = settings.sfd_length.into();
        bench.block.sfd_nonzero.next = settings.sfd_nonzero.into();
        bench.block.sfd_negative.next = settings.sfd_negative.into();
        let symbols = [&[1; 6], config.preamble.sfd().symbols()].concat();
        for (index, &symbol) in symbols.iter().enumerate() {
            let value = 8 * i32::from(symbol) + random.random_range(-2..=2);
            (bench.block.value.next, bench.block.settled.next) = (value.into(), index > 0);
            for clock in 0..Sfd::LATENCY_CLOCKS {
                bench.block.start.next = clock == 0;
                bench.clock();
            }
            assert_eq!(bench.block.found.val(), model.symbol(value, index > 0));
            assert_eq!(bench.block.found.val(), index + 1 == symbols.len(), "{pattern}");
        }
    }
    bench.check_verilog();
}

#[test]
fn the_tracker_reads_sync_then_noise_at_full_scale() {
    let settings = Settings::of(&config(25, "1")).unwrap();
    let mut model = rx::tracker::Tracker::new(&rx::code::Code::new(25), &settings);
    let (mut bench, mut random) = (Bench::new(Tracker::new()), random());
    let tracker = &mut bench.block;
    (tracker.sfd_length.next, tracker.short_code.next) = (settings.sfd_length.into(), true);
    tracker.sfd_nonzero.next = settings.sfd_nonzero.into();
    tracker.sfd_negative.next = settings.sfd_negative.into();
    let mut readings = Vec::new();
    for (symbols, size) in [(70, 10_000), (20, 0)] {
        model.restart();
        bench.block.tracking.next = false;
        bench.clock();
        bench.block.tracking.next = true;
        for symbol in 0..symbols {
            let sign = if [66, 67, 69].contains(&symbol) { -1 } else { 1 };
            let taps = beat(&mut random, 9).map(|noise| sign * size + noise);
            bench.block.taps.set(&wide(&taps));
            for clock in 0..tracker::READING_CLOCKS - 2 {
                bench.block.ending.next = clock == 0;
                bench.clock();
            }
            let (it, reading) = (&bench.block, model.symbol(&taps));
            let rx::tracker::Reading { nudge, keep, miss, incoherent, sfd } = reading;
            let flags = [&it.read, &it.keep, &it.miss, &it.incoherent, &it.sfd].map(Flag::val);
            assert_eq!(flags, [true, keep, miss, incoherent, sfd], "symbol {symbol}");
            assert_eq!(it.phase_nudge.val(), i64::from(nudge.phase.to_bits()), "symbol {symbol}");
            assert_eq!(
                it.frequency_nudge.val(),
                i64::from(nudge.frequency.to_bits()),
                "symbol {symbol}"
            );
            readings.push(reading);
        }
    }
    assert!(readings[69].sfd && readings[70 + 16].incoherent);
    bench.check_verilog();
}

/// The state machine and the origin have their test here, among the blocks that they steer.
#[test]
fn the_front_end_follows_a_packet() {
    let config = config(25, "1");
    let settings = Settings::of(&config).unwrap();
    let polarities = sts::polarities(&config.key, 0, config.layout.pulses());
    let mut waveform = vec![Iq::ZERO; 46_400];
    Arrival::at(700.3).with_clock(-33.0, config.carrier_hz).add(
        phy::sp3_pulses(&config.preamble, &config.layout, &polarities),
        &Response::from_paths([(0.0, Complex::new(120.0, 50.0))]),
        &mut waveform,
    );
    phy::add_noise(&mut waveform, 2000.0, &mut random());

    let (mut front, mut model) =
        (Front::new(&config.core), rx::front::Front::new(&Default::default(), &settings, 2048));
    front.span_units.next = 16;
    (
        front.settings["code"].next,
        front.settings["channel"].next,
        front.settings["sync_symbols"].next,
    ) = (25, 9, 32);
    (
        front.settings["sfd_length"].next,
        front.settings["sfd_nonzero"].next,
        front.settings["sfd_negative"].next,
    ) = (4, 15, 11);
    (front.listen.next, front.lost.next) = (true, true);
    let (mut found, mut folds) = (0, 0);
    let beats = std::iter::repeat_n(None, 160).chain(waveform.as_chunks::<8>().0.iter().map(Some));
    for (now, beat) in (0..).zip(beats) {
        let beat = beat
            .map(|beat| std::array::from_fn(|i| [beat[i / 2].re, beat[i / 2].im][i % 2] as i32));
        front.beat.set(&wide(&beat.unwrap_or_default()));
        (front.now.next, front.lost.next) = (now, beat.is_none());
        crate::lang::settle(&mut front);
        let (samples, strobes) = model.clock(now as u64, beat, (true, false), &mut |_| ());
        assert_eq!(values(&front.samples), samples, "clock {now}");
        assert_eq!(values(&front.rotated), model.uninterpolated, "clock {now}");
        assert_eq!(front.fold.val().then_some(front.fold_first.val()), strobes.fold, "clock {now}");
        assert_eq!((front.found.val(), front.spoiled.val()), (strobes.found, strobes.spoiled));
        (found, folds) = (found + u32::from(strobes.found), folds + u32::from(front.fold.val()));
        crate::lang::clock(&mut front);
    }
    assert!(found == 1 && folds > 12 && front.state.val() == 0, "{found}, {folds}");
    assert_eq!(front.origin_ticks.val(), model.lock.origin_ticks as i64);
    assert_eq!(front.clock_offset.val(), i64::from(model.lock.clock_offset.to_bits()));
    assert_eq!(front.carrier_offset.val(), i64::from(model.lock.carrier_offset.to_bits()));
    assert_eq!(front.gain_step.val(), i64::from(model.lock.gain_step));
}
