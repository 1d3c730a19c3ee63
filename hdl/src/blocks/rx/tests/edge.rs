//! The edge lane, its aim and its share of rho.

use firstpath_model::radio::rx::edge as model;
use firstpath_model::radio::rx::front::Lock;
use firstpath_model::radio::rx::units::ClockOffset;
use firstpath_model::{Complex, Prf, StsLayout};

use super::super::aim::Aim;
use super::super::edge::EdgeLane;
use super::super::shared_threshold::SharedThreshold;
use super::*;

#[test]
fn the_aim_follows_the_strength_and_the_clock_and_stays_inside_the_rise() {
    for (rise_ns, oversampling) in [(2.4, 1), (2.4, 3), (1.0, 1)] {
        let mut core = CoreParams::for_radio();
        let mut radio = core.radio.unwrap().with_rise_ns(rise_ns);
        radio.adc_oversampling = oversampling;
        core.radio = Some(radio);
        let (mut bench, mut random) = (Bench::new(Aim::new(&core)), Random::seed_from_u64(1));
        for (level, interference) in
            (0..4096).step_by(61).flat_map(|it| [(it, 2000), (it, 8191), (it, 0)])
        {
            let it = &mut bench.block;
            (it.position_ticks.next, it.level.next, it.interference_level.next) =
                (level, level, interference);
            let (prf, offset) =
                ([Prf::Hprf, Prf::Bprf][level as usize % 2], random.random_range(-131_072..20_000));
            (it.bprf.next, it.clock_offset.next) = (prf == Prf::Bprf, offset);
            (0..Aim::LATENCY_CLOCKS).for_each(|_| bench.clock());
            let expected = model::aim_ticks(
                &radio,
                prf,
                ClockOffset::from_bits(offset as i32),
                level as i32,
                (level - interference) as i32,
            );
            assert_eq!(bench.block.aim_ticks.val(), i64::from(expected));
            assert!(level - i64::from(expected) < i64::from(radio.rise_ticks()));
        }
        bench.check_verilog();
    }
}

#[test]
fn all_of_the_lanes_together_keep_the_hosts_rho() {
    for core in cores().into_iter().filter(CoreParams::has_edge_lane) {
        let mut bench = Bench::new(SharedThreshold::new(&core));
        for threshold in [1, 2219, core.max_threshold(), u32::MAX - 3, u32::MAX] {
            bench.block.threshold.next = threshold.into();
            bench.clock();
            let raised = bench.block.raised.val() as u32;
            assert_eq!(raised.min(1 << 31), model::shared_threshold(&core, threshold).min(1 << 31));
            let log_rho = |lanes: u32, threshold: u32| {
                f64::from(lanes).ln() - f64::from(threshold) / f64::from(1 << core.clamp_bits)
            };
            assert!(
                raised > core.max_threshold()
                    || log_rho(core.lanes + 1, raised) <= log_rho(core.lanes, threshold)
            );
        }
        bench.check_verilog();
    }
}

#[test]
fn the_edge_lane_accepts_only_the_sts_on_its_own_sample() {
    let (mut random, core) = (Random::seed_from_u64(2), CoreParams::for_radio());
    let (mut bench, mut now, mut verdicts) =
        (Bench::new(EdgeLane::new(&core)), (1 << 31) - 900, Vec::new());
    for case in 0..16 {
        let layout = StsLayout::new([Prf::Hprf, Prf::Bprf][case % 2], 16, 1).unwrap();
        let polarities = Vec::from_iter((0..192).map(|_| [1_i8, -1][random.random_range(0..2)]));
        let pulse_at = |beat: usize| {
            let beats = layout.prf().spacing_samples() / 8;
            polarities.get(beat / beats).filter(|_| beat.is_multiple_of(beats))
        };
        let lock = Lock { origin_ticks: random.random_range(0..1 << 40), ..Lock::default() };
        let (aim, threshold) = (random.random_range(-128..16384), random.random_range(300..900));
        let weight = Complex::new(random.random_range(40..128), random.random_range(-128..128));
        let mut lane = model::EdgeLane::new(&core.radio.unwrap(), lock, now, aim, weight);
        // From the lane's sample 0, which is 2,989 clocks before the start if the gap is counted.
        let grid = (lock.origin_ticks as i64 - 512 * (now as i64 - 2989)) & 0x3fff;
        // Every fourth STS comes a sample late.
        let first_sample =
            16 + ((i64::from(lane.read_ticks) + grid) / 64) as usize + usize::from(case % 4 == 3);

        for clock in 0..470_usize {
            let mut beat = [(); 16].map(|()| random.random_range(-60..=60_i8));
            if let Some(polarity) = clock.checked_sub(first_sample / 8).and_then(pulse_at) {
                let sample = &mut beat[2 * (first_sample % 8)..];
                sample[0] += polarity * (weight.re / 2) as i8;
                sample[1] += polarity * (weight.im / 2) as i8;
            }
            lane.clock(&beat);
            let (it, polarity) = (&mut bench.block, clock.checked_sub(3).and_then(pulse_at));
            // All but the threshold is taken with the start, and an earlier STS must not count.
            let other = i64::from(clock > 0);
            (it.start.next, it.now.next) = (clock == 0, now as i64 & ((1 << 31) - 1));
            (it.origin_ticks.next, it.aim_ticks.next) =
                (lock.origin_ticks as i64 ^ other << 7, i64::from(aim) ^ other << 7);
            it.weight.set(&[weight.re, weight.im].map(|part| i64::from(part) ^ -other));
            it.threshold.next = threshold.into();
            it.samples.set(&beat.map(i64::from));
            it.sts_valid.next = polarity.is_some() || clock == 0 || clock > 466;
            it.sts_negative.next = polarity.is_some_and(|&polarity| polarity < 0);
            bench.clock();
            now += 1;
        }
        let (it, expected) =
            (&bench.block, lane.accept_pulses(&core, &layout, &polarities, threshold));
        assert_eq!(
            it.accept.val().then_some(it.accept_pulses.val() as u32),
            expected,
            "case {case}"
        );
        assert_eq!(it.read_ticks.val(), i64::from(lane.read_ticks));
        verdicts.push(expected.is_some());
    }
    assert_eq!(verdicts, [true, true, true, false].repeat(4));
    bench.check_verilog();
}
