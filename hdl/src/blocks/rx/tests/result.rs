//! From the lanes' verdicts to the result.

use firstpath_model::radio::rx::stamp::Evidence;
use firstpath_model::radio::rx::units::ClockOffset;
use firstpath_model::radio::rx::{Cause, stamp};
use firstpath_model::{Prf, StsLayout};

use super::super::stamp::Stamp;
use super::paths::settings;
use super::*;

#[test]
fn the_stamp_has_the_earliest_lanes_time_and_the_least_headroom_and_no_time_without_a_lane() {
    let (mut random, mut causes) = (Random::seed_from_u64(6), Vec::new());
    for core in cores() {
        let (mut bench, lanes) = (Bench::new(Stamp::new(&core)), core.lanes as usize);
        for _ in 0..120 {
            let mut any = |range| -> i64 { random.random_range::<i64, std::ops::Range<_>>(range) };
            let (bprf, code, extra) = (any(0..2) == 1, any(0..5), any(0..4));
            let prf = if bprf { Prf::Bprf } else { Prf::Hprf };
            let mut settings = settings(StsLayout::new(prf, 16 << code, extra as u32 + 1).unwrap());
            settings.rise_ticks = any(0..4096) as u32;
            settings.clock_limit = any(0..8192) as u32;
            let (limit, offset) = (any(0..2) * any(1..6000), any(-8191..8192));
            let (origin, noise) = ((1 << 40) - any(1..20_000), any(0..5500));
            let end = [Cause::SamplesLost, Cause::NoPathValidated][any(0..6).min(1) as usize];
            // Few places, so that lanes often share one.
            let taps = [(); 8].map(|()| 4 + 50 * any(0..6));
            let positions = taps.map(|tap| 64 * tap + 70 * any(0..2));
            let (levels, used) = (taps.map(|_| any(0..3968)), taps.map(|_| any(0..4).min(1)));
            let accept = taps.map(|_| any(0..2));
            let (most, segment) =
                (settings.layout.pulses() as i64, settings.layout.pulses_per_segment());
            let pulses = taps.map(|_| {
                [most, segment as i64, 32 * any(1..most / 32)]
                    [any(0..4).min(2) as usize * usize::from(core.sequential)]
            });
            let edge = (any(0..2) == 1, positions[0] - any(0..140), 32 * any(1..most / 32));

            let it = &mut bench.block;
            (it.edge_accept.next, it.edge_read_ticks.next, it.edge_pulses.next) = edge;
            (
                it.settings["bprf"].next,
                it.settings["length_code"].next,
                it.settings["extra_segments"].next,
            ) = (bprf.into(), code, extra);
            (it.settings["rise_ticks"].next, it.settings["max_headroom_ticks"].next) =
                (settings.rise_ticks.into(), limit);
            it.settings["clock_limit"].next = settings.clock_limit.into();
            (it.origin_ticks.next, it.packet_clock_offset.next) = (origin, offset);
            (it.noise_level.next, it.end_cause.next, it.has_packet.next) =
                (noise, end as i64, true);
            it.used.set(&used);
            it.positions.set(&positions);
            it.levels.set(&levels);
            it.taps.set(&taps);
            it.core_accept.set(&accept);
            it.pulses.set(&pulses);
            it.busy.next = false;
            bench.clock();
            // The settings of the packet's start are the ones that count.
            let it = &mut bench.block;
            (
                it.busy.next,
                it.settings["rise_ticks"].next,
                it.settings["max_headroom_ticks"].next,
            ) = (true, 0, 0);
            it.settings["clock_limit"].next = 0;
            // No headroom counts less than the 2.4 ns that was built.
            settings.rise_ticks = settings.rise_ticks.max(154);
            for clock in 0..Stamp::latency_clocks(&core) {
                assert!(!bench.block.result.done.val());
                bench.block.ended.next = clock == 0;
                bench.clock();
            }

            let counts = |&k: &usize| end == Cause::NoPathValidated && used[k] * accept[k] == 1;
            let lane = (0..lanes).filter(counts).min_by_key(|&k| positions[k]);
            let headroom = lane.map_or(0, |k| {
                let offset = ClockOffset::from_bits(offset as i32);
                let of_lane =
                    |k: usize| Evidence::of_lane(taps[k] as u32, offset, pulses[k] as u32);
                let of_edge = (edge.0 && counts(&0)).then_some(Evidence {
                    read_ticks: edge.1 as i32,
                    clock_offset: ClockOffset::ZERO,
                    accept_pulses: if core.sequential { edge.2 } else { most } as u32,
                });
                let headroom = |it| {
                    stamp::headroom_ticks(&Default::default(), &settings, positions[k] as i32, it)
                };
                (0..lanes)
                    .filter(counts)
                    .map(of_lane)
                    .chain(of_edge)
                    .map(headroom)
                    .min()
                    .unwrap()
                    .into()
            });
            let validated =
                if (1..headroom).contains(&limit) { Cause::Headroom } else { Cause::Secure };
            let (cause, strongest) = (lane.map_or(end, |_| validated), paths(&core) as usize - 1);
            let time = |k: usize| (origin + positions[k]) % (1 << TICKS_BITS);
            let it = &bench.block;
            assert_eq!((it.result.done.val(), it.result.cause.val()), (true, cause as i64));
            assert_eq!(
                it.result.rmarker_ticks.val(),
                lane.filter(|_| cause == Cause::Secure).map_or(0, time)
            );
            assert_eq!(
                (it.result.headroom_ticks.val(), it.result.lane.val()),
                (headroom, lane.unwrap_or(0) as i64)
            );
            assert_eq!(it.result.strongest_ticks.val(), time(strongest));
            assert_eq!(it.result.snr.val(), levels[lane.unwrap_or(strongest)] - noise);
            assert_eq!(
                it.result.accept.get(),
                Vec::from_iter((0..lanes).map(|k| i64::from(counts(&k))))
            );
            causes.push(cause);
        }
        bench.block.rst.next = true;
        bench.clock();
        assert_eq!(bench.block.result.cause.val(), Cause::Aborted as i64);
        assert!(bench.block.result.rmarker_ticks.val() == 0 && !bench.block.result.accept.any());
        bench.check_verilog();
    }
    let met = [Cause::Secure, Cause::NoPathValidated, Cause::Headroom, Cause::SamplesLost];
    assert!(met.iter().all(|cause| causes.contains(cause)));
}
