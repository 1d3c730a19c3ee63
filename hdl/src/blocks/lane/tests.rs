//! Each block of a lane, alone, against its own model: in rust-hdl and as Verilog.

use firstpath_model::lane::{self, LaneResult};
use firstpath_model::{Complex, LaneSettings, Sample, StsLayout};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::blocks::Control;
use crate::lang::Pins;
use crate::lang::bench::Bench;

/// Sample, fraction, weight and clamp bits, and cancel taps.
fn core([sample, fraction, weight, clamp, taps]: [u32; 5]) -> CoreParams {
    let mut core = CoreParams::default();
    (core.sample_bits, core.cancel_frac_bits, core.weight_bits) = (sample, fraction, weight);
    (core.clamp_bits, core.cancel_taps, core.energy_rule) = (clamp, taps, clamp > 1);
    core
}

/// The narrowest, small enough to try every input; the default; the widest; and a sign core.
fn cores() -> [CoreParams; 4] {
    [[4, 0, 2, 2, 1], [8, 2, 8, 6, 31], [16, 4, 16, 8, 64], [5, 1, 3, 1, 2]].map(core)
}

/// Every signed value of `bits` if there are 256 or fewer. Otherwise both ends, each side of every
/// power of two, and some from anywhere.
fn signed_values(bits: u32) -> Vec<i64> {
    let (range, mut random) = (-1 << (bits - 1)..1 << (bits - 1), Random::seed_from_u64(1));
    if bits <= 8 {
        return range.collect();
    }
    let edges = (0..bits).flat_map(|bit| [-1, 0, 1].map(|step| (1 << bit) + step));
    let anywhere = (0..64).map(|turn| random.random_range(range.clone()) >> (turn % bits));
    edges.flat_map(|edge| [edge, -edge]).chain(anywhere).filter(|it| range.contains(it)).collect()
}

/// Half of the values are at an end of the range.
fn pair(random: &mut Random, bits: u32) -> Complex<i64> {
    let (low, high) = (-1 << (bits - 1), (1 << (bits - 1)) - 1);
    let mut part =
        || [low, high, random.random_range(low..=high)][random.random_range(0..4).min(2)];
    Complex::new(part(), part())
}

fn narrow(value: Complex<i64>) -> Complex<i32> {
    Complex::new(value.re as i32, value.im as i32)
}

#[test]
fn the_canceller_takes_off_earlier_pulses_only() {
    // Each size of the last table, and each side of the second tap store.
    let counts = [3, 4, 5, 6, 7, 36, 37].map(|taps| core([4, 0, 2, 2, taps]));
    for core in cores().into_iter().chain(counts) {
        let (mut bench, mut random) = (Bench::new(Canceller::new(&core)), Random::seed_from_u64(2));
        let (ends, count) = (core.cancel_range(), core.cancel_taps as usize);
        for extreme in [Some(*ends.start()), Some(*ends.end()), None, None] {
            let mut any = || narrow(pair(&mut random, core.cancel_bits()));
            let taps: Vec<_> = (0..count)
                .map(|_| extreme.map_or_else(&mut any, |it| Complex::new(it, it)))
                .collect();
            load(&core, &mut bench, &taps);

            // Runs of one polarity reach both ends of the sum. Pulses come with and without pauses.
            let (mut earlier, mut cases) = (Vec::new(), Vec::new());
            for turn in 0..6 * count + 200 {
                let polarity = *[1, -1]
                    .get(turn / (2 * count + 8))
                    .unwrap_or(&[1, -1][random.random_range(0..2)]);
                let y = pair(&mut random, core.sample_bits);
                let d = lane::cancel(&core, &taps, Sample::new(y.re as i16, y.im as i16), &earlier);
                let is_pulse = random.random_ratio(3, 4);
                earlier.extend(is_pulse.then_some(polarity));
                cases.push((is_pulse, polarity < 0, y, vec![d.re, d.im]));
            }
            let drive = |block: &mut Canceller, case: Option<&(bool, bool, Complex<i64>, _)>| {
                let (pulse, negative, y) = case.map(|it| (it.0, it.1, it.2)).unwrap_or_default();
                (block.pulse.next, block.negative.next) = (pulse, negative);
                block.sample.set(&[y.re, y.im]);
            };
            let seen =
                bench.pipeline(Canceller::LATENCY_CLOCKS, &cases, drive, |it| it.residual.get());
            cases
                .iter()
                .zip(seen)
                .filter(|it| it.0.0)
                .for_each(|(case, d)| assert_eq!(d, case.3, "{core:?}"));
        }
        bench.check_verilog();
    }
}

/// Writes the taps and lets them settle, in a gap, as the core's control does between packets.
fn load(core: &CoreParams, bench: &mut Bench<Canceller>, taps: &[Complex<i32>]) {
    bench.block.gap.next = true;
    for (index, tap) in (0..).zip(taps) {
        bench.block.cancel_write.set(&[1, 1]);
        bench.block.cancel_index.next = index;
        bench.block.cancel.set(&[tap.re.into(), tap.im.into()]);
        bench.clock();
    }
    bench.block.cancel_write.set(&[0, 0]);
    let (mut plan, steps) = (Bench::new(LoadPlan::new(core)), Control::TAP_SETTLE_CLOCKS - 1);
    for step in 0..steps + 3 {
        (plan.block.loading.next, plan.block.load_step.next) =
            (step < steps, step.min(steps).into());
        bench.block.filling.next = plan.block.filling.val();
        plan.clock();
        let (block, plan) = (&mut bench.block, &plan.block);
        (block.tap_index.next, block.shift_taps.next) =
            (plan.tap_index.val(), plan.shift_taps.val());
        (block.parent.next, block.subtract.next) = (plan.parent.val(), plan.subtract.val());
        (block.entry.next, block.write.next) = (plan.entry.val(), plan.write.val());
        bench.clock();
    }
    bench.block.gap.next = false;
}

#[test]
fn the_weight_is_exact() {
    for core in cores() {
        let (mut bench, mut random) = (Bench::new(Weight::new(&core)), Random::seed_from_u64(3));
        for _ in 0..80 {
            let weight = pair(&mut random, core.weight_bits);
            bench.block.weight.set(&[weight.re, weight.im]);
            let cases = [(); 40].map(|()| pair(&mut random, Widths::of(&core).residual));
            let drive = |block: &mut Weight, d: Option<&Complex<i64>>| {
                d.inspect(|d| block.residual.set(&[d.re, d.im]));
            };
            let seen = bench.pipeline(Weight::LATENCY_CLOCKS, &cases, drive, |it| it.product.val());
            assert_eq!(seen, cases.map(|d| lane::weigh(narrow(weight), d)), "{core:?}");
        }
        bench.check_verilog();
    }
}

fn clamp_bench(core: &CoreParams) -> Bench<Clamp> {
    let (mut bench, products) =
        (Bench::new(Clamp::new(core)), signed_values(Widths::of(core).product));
    for shift in 0..1 << SHIFT_BITS {
        bench.block.shift.next = shift.into();
        let drive = |block: &mut Clamp, p: Option<&i64>| block.product.next = *p.unwrap_or(&0);
        let seen =
            bench.pipeline(Clamp::LATENCY_CLOCKS, &products, drive, |it| it.clamped.val() as i32);
        assert_eq!(seen, Vec::from_iter(products.iter().map(|&p| lane::clamp(core, shift, p))));
    }
    bench
}

#[test]
fn the_clamp_holds_every_product_within_s_at_every_shift() {
    cores().iter().for_each(|core| clamp_bench(core).check_verilog());
}

#[test]
fn a_bench_catches_verilog_that_lets_one_value_through() {
    let fault = |text: &str| text.replace("MOST_NEGATIVE = -6'd32", "MOST_NEGATIVE = -6'd31");
    let bench = clamp_bench(&cores()[1]);
    assert_eq!(bench.mismatches(str::to_owned), "");
    assert!(bench.mismatches(fault).ends_with(": clamped\n"));
}

#[test]
fn the_accumulator_sums_exactly_n_pulses_and_the_longest_packet_fits() {
    for (index, core) in cores().into_iter().enumerate() {
        let (mut bench, limit) =
            (Bench::new(Accumulator::new(&core)), i64::from(core.clamp_limit()));
        let every_x =
            (-limit..=limit).flat_map(|x| [(x, 1), (x, -1), (x, x.signum() | 1)]).collect();
        // Only the default core runs both ends at full length, which takes Icarus a few seconds.
        let longest = if index == 1 { StsLayout::MAX_PULSES } else { 2048 };
        for (pulses, pattern) in
            [(1024, every_x), (longest, vec![(limit, 1)]), (longest, vec![(limit, -1)])]
        {
            (bench.block.clear.next, bench.block.kilopulses.next) = (true, pulses as i64 / 1024);
            bench.clock();
            (bench.block.clear.next, bench.block.busy.next) = (false, true);
            let cases: Vec<(i64, i64)> = pattern.into_iter().cycle().take(pulses + 5).collect();
            let drive = |block: &mut Accumulator, case: Option<&(i64, i64)>| {
                let &(x, s) = case.unwrap_or(&(0, 0));
                (block.pulse.next, block.clamped.next, block.negative.next) = (s != 0, x, s < 0);
            };
            let read =
                |block: &Accumulator| (block.metric.val(), block.energy.val(), block.full.val());
            let seen = bench.pipeline(Accumulator::LATENCY_CLOCKS, &cases, drive, read);
            let (mut metric, mut energy) = (0, 0);
            for (count, (&(x, s), seen)) in (1..).zip(cases.iter().zip(seen)) {
                if count <= pulses {
                    (metric, energy) =
                        (metric + x * s, energy + x * x * i64::from(core.energy_rule));
                }
                assert_eq!(seen, (metric, energy, count >= pulses), "{core:?}");
            }
        }
        bench.check_verilog();
    }
}

#[test]
fn the_comparator_is_exact_on_both_sides_of_its_threshold() {
    for core in cores() {
        let (mut bench, mut random) =
            (Bench::new(Comparator::new(&core)), Random::seed_from_u64(4));
        let Widths { metric: metric_bits, energy: energy_bits, .. } = Widths::of(&core);
        let mut verdicts = [0; 2];
        for turn in 0..960 {
            let most = core.max_threshold();
            let threshold = [1, most, random.random_range(1..=most)][random.random_range(0..3)];
            let mut settings = LaneSettings::new(0, Complex::default(), threshold);
            settings.energy_shift = turn % (1 << ENERGY_SHIFT_BITS);
            let energy = pair(&mut random, energy_bits).re + (1 << (energy_bits - 1));
            let energy = energy >> (random.random_range(0..energy_bits) * (turn / 16 % 2));
            let edge = i64::from(threshold)
                + i64::from(core.energy_rule) * (energy >> settings.energy_shift);
            let near = (edge + random.random_range(-1..=1)).min(most.into());
            let metric = if turn % 5 == 0 { pair(&mut random, metric_bits).re } else { near };

            let block = &mut bench.block;
            (block.threshold.next, block.energy_shift.next) =
                (threshold.into(), settings.energy_shift.into());
            (block.metric.next, block.energy.next) = (metric, energy);
            // A packet starts, and some clocks later its test is due.
            for clock in -3 - i64::from(turn % 3)..Comparator::latency_clocks(&core).into() {
                let block = &mut bench.block;
                (block.busy.next, block.due.next) = (clock > -3 - i64::from(turn % 3), clock == 0);
                block.verdict_clock.next = clock.max(0);
                bench.clock();
            }
            let expected = LaneResult::decide(&core, &settings, metric, energy as u64).accept;
            assert_eq!(
                bench.block.passes.val(),
                expected,
                "{core:?} {settings:?} {metric} {energy}"
            );
            verdicts[usize::from(expected)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
        bench.check_verilog();
    }
}

#[test]
fn the_first_test_that_passes_is_kept_until_a_clear() {
    let core = CoreParams::default();
    let mut bench = Bench::new(Crossing::new(&core));
    for (passing, expected) in
        [(&[3, 5][..], Some(96)), (&[], None), (&[1], Some(32)), (&[8], Some(256))]
    {
        bench.block.clear.next = true;
        bench.clock();
        bench.block.clear.next = false;
        for clock in 0..256 + i64::from(Comparator::latency_clocks(&core)) {
            bench.block.pulses.next = clock.min(256);
            // On any step but the last, the comparator's output is not yet its answer.
            let is_answer =
                clock % 32 == i64::from(Comparator::latency_clocks(&core)) && clock > 32;
            bench.block.passes.next = !is_answer || passing.contains(&(clock / 32));
            bench.clock();
        }
        bench.block.passes.next = passing.contains(&8);
        bench.clock();
        assert_eq!(bench.block.crossed.val().then(|| bench.block.crossing_pulses.val()), expected);
    }
    bench.check_verilog();
}
