//! From the estimate to each lane's settings.

use std::collections::VecDeque;

use firstpath_model::phy::{Code, Preamble, Sfd, carrier_hz};
use firstpath_model::radio::rx::estimate::{Estimate, TAPS};
use firstpath_model::radio::rx::level::{level, power};
use firstpath_model::radio::rx::{Settings, lanes, picker};
use firstpath_model::receiver::Config;
use firstpath_model::sts::Key;
use firstpath_model::{Prf, StsLayout};

use super::super::lanes::Lanes;
use super::super::picker::Picker;
use super::super::survey::Survey;
use super::super::tap_store::TapStore;
use super::*;

pub fn settings(layout: StsLayout) -> Settings {
    let preamble = Preamble::new(Code::new(9).unwrap(), 64, Sfd::standard(2).unwrap()).unwrap();
    let mut config = Config::new(preamble, carrier_hz(9).unwrap(), Key::new(1), 0);
    (config.core, config.layout) = (CoreParams::for_radio(), layout);
    Settings::of(&config).unwrap()
}

/// Noise, and `paths` pulses of any size up to full scale. Some lie at the ends of the walk.
fn channel(paths: usize, random: &mut Random) -> Estimate {
    let noise = 1 << random.random_range(0..8);
    let mut taps = vec![[0; 2]; TAPS];
    taps.as_flattened_mut().fill_with(|| random.random_range(-noise..=noise));
    for _ in 0..paths {
        let at = [3.8, 254.2, random.random_range(0.0..280.0)][random.random_range(0..9).min(2)];
        let size = f64::from(40_000 >> random.random_range(0..9));
        let parts = [(); 2].map(|()| size * random.random_range(-1.0..1.0));
        for (index, tap) in taps.iter_mut().enumerate() {
            let shape = (-(index as f64 - at).powi(2) / 2.5).exp();
            *tap = [0, 1].map(|i| (tap[i] + (shape * parts[i]) as i32).clamp(-16_400, 16_400));
        }
    }
    let peak_level = level(taps.iter().copied().map(power).max().unwrap());
    let tap_noise_level = level(power([noise, noise]));
    let noise_level = tap_noise_level + random.random_range(700..1600);
    Estimate { taps, peak_level, tap_noise_level, noise_level }
}

/// Stands for the store: gives the tap that was asked for 3 clocks ago.
#[derive(Default)]
struct Reads([usize; TapStore::LATENCY_CLOCKS as usize]);

impl Reads {
    fn clock(&mut self, estimate: &Estimate, index: i64) -> Vec<i64> {
        self.0.rotate_left(1);
        let asked = std::mem::replace(self.0.last_mut().unwrap(), index as usize);
        wide(estimate.taps.get(asked).unwrap_or(&[-999, 999]))
    }
}

#[test]
fn the_store_serves_the_picker_then_the_lanes_then_the_host() {
    let mut bench = Bench::new(TapStore::new());
    for index in 1..=3 {
        (bench.block.write.next, bench.block.write_index.next) = (true, index);
        bench.block.write_tap.set(&[-index, 10_000 * index]);
        bench.clock();
    }
    let drive = |it: &mut TapStore, readers: Option<&(bool, bool)>| {
        (it.write.next, it.picker_index.next, it.lanes_index.next) = (false, 1, 2);
        it.host_index.next = 3;
        (it.picker_reads.next, it.lanes_read.next) = readers.copied().unwrap_or_default();
    };
    let readers = [(true, true), (false, true), (false, false)];
    let seen = bench.pipeline(TapStore::LATENCY_CLOCKS, &readers, drive, |it| it.tap.get());
    assert_eq!(seen, [[-1, 10_000], [-2, 20_000], [-3, 30_000]]);
    bench.check_verilog();
}

fn pick(bench: &mut Bench<Picker>, estimate: &Estimate) {
    bench.block.peak_level.next = estimate.peak_level.into();
    bench.block.tap_noise_level.next = estimate.tap_noise_level.into();
    let mut reads = Reads::default();
    let mut levels = VecDeque::from([0; Survey::LEVEL_CLOCKS as usize]);
    for clock in 0..Picker::LATENCY_CLOCKS + 2 {
        assert_eq!(bench.block.done.val(), clock == Picker::LATENCY_CLOCKS);
        bench.block.start.next = clock == 0;
        let tap = reads.clock(estimate, bench.block.index.val());
        bench.block.tap.set(&tap);
        levels.push_back(level(power([0, 1].map(|part| bench.block.value[part].val() as i32))));
        bench.block.level.next = levels.pop_front().map_or(0, |level| i64::from(level) % 4096);
        bench.clock();
    }
}

/// Each lane's cancel taps, as the core would hold them.
fn set_up(bench: &mut Bench<Lanes>, estimate: &Estimate, core: &CoreParams) -> Vec<Vec<i64>> {
    let (mut reads, mut cancel) = (Reads::default(), vec![vec![0; 128]; core.lanes as usize]);
    bench.block.interference_level.next = estimate.interference_level().into();
    for clock in 0..Lanes::latency_clocks(paths(core)) {
        let it = &mut bench.block;
        it.start.next = clock == 0;
        it.estimate.set(&reads.clock(estimate, it.index.val()));
        for field in (0..it.cancel.len()).filter(|&field| it.cancel_write[field].val()) {
            let place = 2 * it.cancel_index.val() as usize + field % 2;
            cancel[field / 2][place] = it.cancel[field].val();
        }
        bench.clock();
    }
    assert!(bench.block.done.val() && !bench.block.running.val());
    assert!(!bench.block.cancel_write.any());
    cancel
}

#[test]
fn the_picker_and_the_lanes_give_the_models_paths_and_settings() {
    let mut random = Random::seed_from_u64(5);
    for core in cores() {
        let (mut picking, mut setting) =
            (Bench::new(Picker::new(&core)), Bench::new(Lanes::new(&core)));
        for turn in 0..12 {
            let estimate = channel(turn * turn / 2, &mut random);
            let prf = [Prf::Hprf, Prf::Bprf][turn % 2];
            pick(&mut picking, &estimate);
            setting.block.bprf.next = prf == Prf::Bprf;
            setting.block.used.set(&picking.block.used.get());
            setting.block.peaks.set(&picking.block.peaks.get());
            setting.block.levels.set(&picking.block.levels.get());
            let cancel = set_up(&mut setting, &estimate, &core);

            let (it, choice) = (&setting.block, picker::pick(&estimate, core.lanes as usize));
            let strongest = (paths(&core) as usize - 1, &choice.strongest);
            for (k, path) in choice.lanes.iter().enumerate().chain([strongest]) {
                let seen = (it.position_ticks[k].val() as i32, it.level[k].val() as i32);
                assert_eq!(it.chosen[k].val(), path.is_some());
                assert_eq!(seen, path.map_or((0, 0), |path| (path.position_ticks, path.level)));
            }
            let settings = settings(StsLayout::new(prf, 16, 1).unwrap());
            for (k, path) in choice.lanes.iter().enumerate() {
                let Some(path) = path else { continue };
                let lane = lanes::settings(&core, &settings, &estimate, path, &choice.lanes[..k]);
                assert_eq!(
                    [it.tap[k].val(), it.shift[k].val()],
                    [lane.tap, lane.shift].map(i64::from)
                );
                assert_eq!(it.weight.get()[2 * k..][..2], wide(&[lane.weight.re, lane.weight.im]));
                let mut taps = Vec::from_iter(lane.cancel.iter().flat_map(|tap| [tap.re, tap.im]));
                taps.resize(2 * core.cancel_taps as usize, 0);
                assert_eq!(cancel[k][..taps.len()], wide(&taps), "{core:?}");
            }
        }
        picking.check_verilog();
        setting.check_verilog();
    }
}
