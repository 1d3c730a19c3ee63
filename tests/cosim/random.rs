//! Seeded cores and stimuli: stalls, extremes, every fault, and writes in mid-packet.
//!
//! `FIRSTPATH_RANDOM_CORES=100` tries more cores than the default.

use std::ops::RangeInclusive;

use firstpath_hdl::Top;
use firstpath_model::cycle::{Fault, KeyInputs};
use firstpath_model::sts::Key;
use firstpath_model::{Complex, CoreParams, Prf, Sample, StsLayout};
use firstpath_sim::cosim::{self, Bench, Engine, Kind};
use firstpath_sim::vector::Vector;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::support::{self, corner_cores, lint, replay, short_layout};

/// A vector runs at line rate, so only stalls can show a clock enable that synthesis dropped.
#[test]
#[ignore = "slow"]
fn the_default_core_matches_the_model_on_every_engine() {
    exercise(&CoreParams::default(), 5, &[Engine::Verilator, Engine::Netlist]);
}

#[test]
#[ignore = "slow"]
fn corner_cores_match_the_model() {
    for (seed, core) in (0..).zip(corner_cores()) {
        exercise(&core, seed, &[]);
    }
}

#[test]
#[ignore = "slow"]
fn sequential_cores_match_the_model() {
    let cores = [([6, 2, 1, 4, 5, 2], true), ([4, 0, 0, 2, 1, 1], false)];
    for (seed, (sizes, energy_rule)) in (50..).zip(cores) {
        let mut core = support::core(sizes, energy_rule);
        (core.sequential, core.secure_bus) = (true, energy_rule);
        exercise(&core, seed, if energy_rule { &[Engine::Netlist] } else { &[] });
    }
}

#[test]
#[ignore = "slow"]
fn random_cores_match_the_model() {
    let count = std::env::var("FIRSTPATH_RANDOM_CORES").map_or(3, |text| text.parse().unwrap());
    for seed in 100..100 + count {
        let mut random = Random::seed_from_u64(seed);
        let lanes = random.random_range(1..=3);
        let ranges = [4..=16, 0..=64 / lanes, 0..=4, 2..=16, 1..=8, lanes..=lanes];
        let sizes = ranges.map(|range| random.random_range(range));
        let mut core = support::core(sizes, sizes[4] > 1 && random.random());
        core.sequential = random.random();
        exercise(&core, seed, &[]);
    }
}

/// Yosys 0.23 leaves out the wire between the halves of a shift register that is deeper than 32.
#[test]
#[ignore = "slow"]
fn a_canceller_past_32_taps_survives_synthesis() {
    let core = support::core([4, 34, 0, 2, 4, 1], false);
    let (bench, random) = (Bench::new(&core).unwrap(), Random::seed_from_u64(1));
    let mut stimulus = Stimulus { core, bench, random };
    let vector = stimulus.vector(short_layout(), Kind::FullScale);
    stimulus.load(&vector);
    stimulus.stream(&vector, 150);
    replay(&core, Top::Core, Engine::Netlist, stimulus.bench.trace());
}

fn exercise(core: &CoreParams, seed: u64, slow_engines: &[Engine]) {
    let (bench, random) = (Bench::new(core).unwrap(), Random::seed_from_u64(seed));
    let mut stimulus = Stimulus { core: *core, bench, random };
    stimulus.all();
    for &engine in [Engine::RustHdl, Engine::Icarus].iter().chain(slow_engines) {
        replay(core, Top::Core, engine, stimulus.bench.trace());
    }
    lint(core, Top::Axi);
}

struct Stimulus {
    core: CoreParams,
    bench: Bench,
    random: Random,
}

impl Stimulus {
    fn all(&mut self) {
        // Straight from power-up, with no reset.
        let first = self.vector(short_layout(), Kind::FullScale);
        self.load(&first);
        self.good_packet(&first);
        for &(fault, ..) in &Fault::ALL[1..] {
            let beats = self.random.random_range(1..120);
            self.failed_packet(fault, beats);
        }
        // After the last beat, while the verdict is being worked out.
        let late = [Fault::SamplesLost, Fault::Aborted, Fault::Reset, Fault::SecondStart];
        let fault = *late.choose(&mut self.random).unwrap();
        self.failed_packet(fault, usize::MAX);
        for _ in 0..200 {
            self.anything();
        }
        let prf = *[Prf::Hprf, Prf::Bprf].choose(&mut self.random).unwrap();
        let kind = *[Kind::EdgeAccept, Kind::EdgeReject].choose(&mut self.random).unwrap();
        let last = self.vector(StsLayout::new(prf, 16, 2).unwrap(), kind);
        self.load(&last);
        self.good_packet(&last);
        // Another starts as soon as it may, on the key and V that were written in mid-packet.
        self.bench.load_settings(&last);
        self.bench.wait(|outputs| outputs.ready).unwrap();
        self.stream(&last, 100);
        assert!(self.bench.outputs().busy);
    }

    fn vector(&mut self, layout: StsLayout, kind: Kind) -> Vector {
        cosim::seeded(&self.core, &layout, kind, self.random.random()).unwrap()
    }

    fn load(&mut self, vector: &Vector) {
        self.bench.inputs.keys = KeyInputs::load(vector.key, vector.v);
        self.bench.inputs.halt = true;
        self.bench.clock();
        self.bench.load_settings(vector);
        self.bench.inputs.start_phase = self.random.random_range(0..8);
        self.bench.wait(|outputs| outputs.ready).unwrap();
    }

    /// Sends up to `beats` beats with stalls, while the next packet's settings keep changing.
    fn stream(&mut self, vector: &Vector, beats: usize) {
        let phase = self.bench.inputs.start_phase;
        for index in 0..beats {
            while index > 0 && self.random.random_ratio(1, 12) {
                self.idle_noise();
                self.bench.clock();
            }
            self.bench.inputs.start_phase = phase;
            if !self.bench.offer_beat(&vector.samples, index) {
                return;
            }
            if index > 0 && self.random.random_ratio(1, 40) {
                self.other_settings();
            }
            self.bench.clock();
        }
    }

    fn good_packet(&mut self, vector: &Vector) {
        self.stream(vector, usize::MAX);
        self.bench.wait(|outputs| outputs.done).unwrap();
        let outputs = self.bench.outputs();
        assert_eq!(outputs.fault, Fault::None);
        for (lane, seen) in vector.lanes.iter().zip(outputs.lanes) {
            assert_eq!(
                (Some(seen.metric), Some(seen.accept)),
                (lane.expect.metric, lane.expect.accept)
            );
        }
    }

    /// A packet that would be accepted, but for `fault`.
    fn failed_packet(&mut self, fault: Fault, beats: usize) {
        let vector = self.vector(short_layout(), Kind::Clean);
        self.load(&vector);
        let (either, lane) =
            (self.random.random(), self.random.random_range(0..vector.lanes.len()));
        match fault {
            Fault::NotReady if either => self.bench.inputs.armed = false,
            Fault::NotReady => {
                self.bench.inputs.lanes[lane].cancel_write = [true, false];
                self.bench.clock();
            }
            Fault::IllegalSetting if either => {
                self.bench.inputs.length_code = self.random.random_range(5..8);
            }
            Fault::IllegalSetting => {
                let illegal = [0, self.core.max_threshold() + 1, 1 << 31 | 1];
                self.bench.inputs.lanes[lane].threshold =
                    *illegal.choose(&mut self.random).unwrap();
            }
            _ => {}
        }
        let at_start = matches!(fault, Fault::NotReady | Fault::IllegalSetting);
        self.stream(&vector, if at_start { 1 } else { beats });
        if !at_start {
            (0..self.random.random_range(0..16)).for_each(|_| self.bench.clock());
            let inputs = &mut self.bench.inputs;
            match fault {
                Fault::SamplesLost => inputs.lost = true,
                Fault::Aborted => (inputs.halt, inputs.keys.key_wipe) = (either, !either),
                Fault::Reset => inputs.rst = true,
                _ => (inputs.valid, inputs.start) = (true, true),
            }
        }
        self.bench.wait(|outputs| outputs.done).unwrap();
        let outputs = self.bench.outputs();
        assert_eq!((outputs.fault, outputs.lanes.map(|lane| lane.accept)), (fault, [false; 8]));
    }

    /// What the stream's ports hold while `valid` is low must not matter.
    fn idle_noise(&mut self) {
        let range = self.core.sample_range();
        let samples = [(); 8].map(|()| self.pair(&range));
        self.bench.inputs.samples = samples.map(|it| Sample::new(it.re as i16, it.im as i16));
        self.bench.inputs.start = self.random.random();
        self.bench.inputs.start_phase = self.random.random_range(0..8);
    }

    fn other_settings(&mut self) {
        for lane in 0..self.core.lanes as usize {
            let (weight, cancel) =
                (self.pair(&self.core.weight_range()), self.pair(&self.core.cancel_range()));
            let (ports, random) = (&mut self.bench.inputs.lanes[lane], &mut self.random);
            (ports.weight, ports.cancel, ports.cancel_write) = (weight, cancel, random.random());
            [ports.tap, ports.shift, ports.energy_shift] =
                [256, 32, 16].map(|end| random.random_range(0..end));
            ports.threshold = random.random::<u32>() >> random.random_range(0..32);
        }
        let (inputs, random) = (&mut self.bench.inputs, &mut self.random);
        inputs.keys = KeyInputs::load(Key::new(random.random()), random.random());
        (inputs.keys.key_load, inputs.keys.v_load, inputs.bprf, inputs.armed) = random.random();
        [inputs.length_code, inputs.extra_segments, inputs.cancel_index] =
            [8, 4, 64].map(|end| random.random_range(0..end));
    }

    /// One clock with every input random.
    fn anything(&mut self) {
        self.idle_noise();
        self.other_settings();
        let inputs = &mut self.bench.inputs;
        [inputs.rst, inputs.halt, inputs.lost, inputs.valid, inputs.keys.key_wipe] =
            [(); 5].map(|()| self.random.random_ratio(1, 4));
        self.bench.clock();
    }

    /// Half of the values are at an end of the range.
    fn pair(&mut self, range: &RangeInclusive<i32>) -> Complex<i32> {
        let [re, im] = [(); 2].map(|()| match self.random.random_range(0..4) {
            0 => *range.start(),
            1 => *range.end(),
            _ => self.random.random_range(range.clone()),
        });
        Complex::new(re, im)
    }
}
