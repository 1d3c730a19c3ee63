//! From the stream to the estimate and its levels.

use firstpath_model::radio::rx::code::Code;
use firstpath_model::radio::rx::{Beat, estimate, fold, level};

use super::super::beat_delay::BeatDelay;
use super::super::estimate::Estimate;
use super::super::fold::Fold;
use super::super::level::Level;
use super::super::survey::Survey;
use super::*;

/// Two parts stay at the ends of the range, so that their sums reach the ends of theirs.
fn beat(random: &mut Random) -> Beat {
    std::array::from_fn(|i| [-128, 127].get(i).copied().unwrap_or(random.random_range(-128..128)))
}

/// Full-scale symbols on one path, and noise of up to `noise` on every sample.
fn folded(code: &Code, symbols: usize, noise: i32, random: &mut Random) -> fold::Fold {
    let (mut fold, length) = (fold::Fold::new(code.length()), code.length());
    let (lag, sample) = (random.random_range(0..36), random.random_range(0..8));
    for at in 0..symbols * length {
        let mut beat: Beat = std::array::from_fn(|_| random.random_range(-noise..=noise));
        let pulse = 128 * code.elements[(at + length - lag) % length];
        (beat[2 * sample], beat[2 * sample + 1]) = (pulse.min(127), (-pulse).min(127));
        fold.clock(&beat, (at % length == 0).then_some(at == 0));
    }
    fold
}

/// A code, the symbols that are folded, and the noise.
const FOLDS: [(u32, usize, i32); 4] = [(9, 64, 127), (25, 64, 0), (32, 1, 40), (24, 70, 3)];

#[test]
fn a_beat_and_its_mark_come_out_exactly_as_late_as_asked() {
    for clocks in [12, 17, 520] {
        let (mut bench, mut random) =
            (Bench::new(BeatDelay::new(clocks)), Random::seed_from_u64(1));
        let cases = [(); 60].map(|()| (wide(&beat(&mut random)), random.random_bool(0.5)));
        let drive = |delay: &mut BeatDelay, case: Option<&(Vec<i64>, bool)>| {
            case.inspect(|(samples, _)| delay.samples.set(samples));
            delay.mark.next = case.is_some_and(|case| case.1);
        };
        let read = |delay: &BeatDelay| (delay.late_samples.get(), delay.late_mark.val());
        assert_eq!(bench.pipeline(clocks, &cases, drive, read), cases);
        bench.check_verilog();
    }
}

#[test]
fn the_fold_sums_only_its_symbols_and_halves_after_64() {
    let (mut bench, mut random) = (Bench::new(Fold::new()), Random::seed_from_u64(2));
    for (length, symbols) in [(91, 66), (127, 3)] {
        let mut model = fold::Fold::new(length);
        bench.block.short_code.next = length == 91;
        // A symbol that a new lock cuts short, then symbols that touch, and some that do not.
        let mut starts = vec![None; 40];
        starts[0] = Some(false);
        for symbol in 0..symbols {
            starts.push(Some(symbol == 0));
            starts.extend(vec![None; length - 1 + usize::from(symbol % 5 == 1) * 7]);
        }
        starts.extend([None; 8]);
        for clock in 0..starts.len() {
            let samples = beat(&mut random);
            (bench.block.start.next, bench.block.first.next) =
                (starts[clock].is_some(), starts[clock] == Some(true));
            bench.block.samples.set(&wide(&samples));
            bench.clock();
            let led = clock.checked_sub(Fold::LEAD_CLOCKS as usize);
            model.clock(&samples, led.and_then(|led| starts[led]));
        }

        (bench.block.hold.next, bench.block.start.next) = (true, true);
        let drive = |fold: &mut Fold, row: Option<&i64>| fold.read_row.next = *row.unwrap_or(&0);
        let seen = bench.pipeline(2, &Vec::from_iter(0..length as i64), drive, |it| it.row.get());
        let rows = model.sums.iter().map(|row| wide(&row.map(|sum| sum >> DROPPED_BITS)));
        assert_eq!(seen, Vec::from_iter(rows));
        assert_eq!(bench.block.symbols.val(), i64::from(model.symbols));
        (bench.block.hold.next, bench.block.start.next) = (false, false);
    }
    bench.check_verilog();
}

#[test]
fn the_estimate_gives_every_tap_once_even_after_a_restart() {
    let (mut bench, mut random) = (Bench::new(Estimate::new()), Random::seed_from_u64(3));
    for (turn, (code, symbols, noise)) in FOLDS.into_iter().enumerate() {
        let code = Code::new(code);
        let fold = folded(&code, symbols, noise, &mut random);
        for (index, &element) in (0..).zip(&code.elements) {
            let it = &mut bench.block;
            (it.code_write.next, it.code_index.next) = (true, index);
            it.code_element.next = i64::from(1 - element);
            bench.clock();
        }
        bench.block.short_code.next = code.length() == 91;
        bench.block.symbols.next = fold.symbols.into();

        let restart = [0, 128, 129, 141][turn];
        let (mut asked, mut taps) = ([0; 2], Vec::new());
        for clock in 0..restart + Estimate::LATENCY_CLOCKS + 20 {
            let block = &mut bench.block;
            block.start.next = clock == 0 || clock == restart;
            let row = fold.sums.get(asked[1]).unwrap_or(&[0; 16]);
            block.row.set(&wide(&row.map(|sum| sum >> DROPPED_BITS)));
            asked = [block.read_row.val() as usize, asked[0]];
            if block.valid.val() && clock > restart + 20 {
                taps.push((block.index.val(), block.tap.get()));
                assert_eq!(taps.len() == 288, clock == restart + Estimate::LATENCY_CLOCKS);
            }
            bench.clock();
        }
        taps.sort();
        let expected = estimate::Estimate::new(&fold, &code).taps;
        assert_eq!(taps, Vec::from_iter((0..).zip(expected.iter().map(|tap| wide(tap)))));
    }
    bench.check_verilog();
}

#[test]
fn the_level_is_exact_for_every_leading_byte_at_every_place() {
    let mut bench = Bench::new(Level::new());
    let shifted = |place| (128..256).map(move |byte: i64| ((byte << 24) + 0xab_cdef) >> place);
    let powers = Vec::from_iter((1..=32).flat_map(shifted));
    let drive = |block: &mut Level, power: Option<&i64>| block.power.next = *power.unwrap_or(&0);
    let seen = bench.pipeline(Level::LATENCY_CLOCKS, &powers, drive, |it| it.level.val() as i32);
    assert_eq!(seen, Vec::from_iter(powers.into_iter().map(level::level)));
    bench.check_verilog();
}

#[test]
fn the_survey_finds_the_peak_and_the_quietest_block() {
    let (mut bench, mut random) = (Bench::new(Survey::new()), Random::seed_from_u64(4));
    let mut verdicts = Vec::new();
    for (code, symbols, noise, heard) in
        FOLDS.map(|it| (it.0, it.1, it.2, it.0)).into_iter().chain([(9, 8, 127, 17)])
    {
        let fold = folded(&Code::new(heard), symbols, noise, &mut random);
        let model = estimate::Estimate::new(&fold, &Code::new(code));
        bench.block.pulse_count.next = i64::from(code > 24) * 64 + i64::from(fold.symbols % 64);
        for (run, clock) in (0..36).flat_map(|run| (0..12).map(move |clock| (run, clock))) {
            let index = 8 * (run / 3 + run % 3 * 12) + clock % 8;
            (bench.block.valid.next, bench.block.index.next) = (clock < 8, index as i64);
            bench.block.tap.set(&wide(if clock < 8 { &model.taps[index] } else { &[20_000; 2] }));
            bench.clock();
        }
        for _ in 5..Survey::LATENCY_CLOCKS {
            assert!(!bench.block.done.val());
            bench.clock();
        }
        let it = &bench.block;
        let levels = [&it.peak_level, &it.tap_noise_level, &it.noise_level, &it.interference_level];
        let expected = [
            model.peak_level,
            model.tap_noise_level,
            model.noise_level,
            model.interference_level(),
        ];
        assert_eq!(levels.map(|level| level.val() as i32), expected);
        assert_eq!((it.done.val(), it.is_packet.val()), (true, model.is_packet()));
        verdicts.push(model.is_packet());

        let drive = |it: &mut Survey, point: Option<&[i32; 2]>| {
            it.point.set(&wide(point.unwrap_or(&[0; 2])))
        };
        let seen = bench
            .pipeline(Survey::LEVEL_CLOCKS, &model.taps, drive, |it| it.point_level.val() as i32);
        assert_eq!(
            seen,
            Vec::from_iter(model.taps.iter().map(|&tap| level::level(level::power(tap))))
        );
        assert_eq!(bench.block.peak_level.val(), i64::from(model.peak_level));
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
    bench.check_verilog();
}
