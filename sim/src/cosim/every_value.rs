//! 256 short packets, in which each tap, and each value of each byte of the key, V and the weights,
//! comes once. A fault that needs one such value cannot hide, though one that needs two can.

use std::ops::RangeInclusive;

use firstpath_model::lane::Stages;
use firstpath_model::sts::{self, Key};
use firstpath_model::{Complex, CoreParams, Invalid, LaneSettings, Prf, Sample, StsLayout};
use rand::Rng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::plan::Plan;
use crate::formats::vector::{Expect, Lane, Vector};

const PACKETS: usize = 256;
const SHORT_PULSES: usize = 24;
/// Past the last cancel tap, and into the second block of the STS.
const LONG_PULSES: usize = 144;
/// Only one packet in this many is long and has cancel taps of its own, as both take clocks.
const LONG_EVERY: usize = 16;
/// Samples tried for each pulse that is aimed at a step of the clamp.
const TRIES: usize = 24;

pub(super) fn add(plan: &mut Plan, random: &mut Random) -> Result<(), Invalid> {
    let core = plan.core;
    let [keys, vs] = [(); 2].map(|()| every_byte(random));
    let words: Vec<_> = (0..core.lanes).map(|_| every_byte(random)).collect();
    let mut cancel = vec![Vec::new(); core.lanes as usize];
    for index in 0..PACKETS {
        let is_long = index % LONG_EVERY == 0;
        if is_long {
            cancel.fill_with(|| cancel_taps(&core, random));
        }
        let lanes = words.iter().zip(&cancel).map(|(words, cancel)| Lane {
            settings: settings(&core, words[index], cancel, random),
            expect: Expect::default(),
        });
        let lanes = lanes.collect();
        let prf = if random.random_ratio(1, 4) { Prf::Bprf } else { Prf::Hprf };
        let mut packet = Vector {
            description: String::new(),
            core,
            layout: StsLayout::new(prf, 16 << (index % 5), 1 + index as u32 % 4)?,
            key: Key::new(keys[index]),
            v: vs[index],
            samples: Vec::new(),
            lanes,
            cases: Vec::new(),
        };
        let beats = fill(&mut packet, if is_long { LONG_PULSES } else { SHORT_PULSES }, random);
        plan.write(&packet, is_long).arm().sample(&packet, beats);
    }
    Ok(())
}

/// A word for each packet, such that each of its bytes takes every value.
fn every_byte(random: &mut Random) -> Vec<u128> {
    let mut words = vec![0; PACKETS];
    for _ in 0..16 {
        words.shuffle(random);
        words.iter_mut().zip(0..).for_each(|(word, byte)| *word = *word << 8 | byte);
    }
    words.shuffle(random);
    words
}

/// Of any size from one step to full scale, since large echoes leave the clamp nothing to show.
fn cancel_taps(core: &CoreParams, random: &mut Random) -> Vec<Complex<i32>> {
    let smaller = random.random_range(0..core.cancel_bits());
    let mut part = || random.random_range(core.cancel_range()) >> smaller;
    (0..core.cancel_taps).map(|_| Complex::new(part(), part())).collect()
}

fn settings(
    core: &CoreParams,
    word: u128,
    cancel: &[Complex<i32>],
    random: &mut Random,
) -> LaneSettings {
    let part = |bits: u128| (bits as i32) << (32 - core.weight_bits) >> (32 - core.weight_bits);
    let weight = Complex::new(part(word >> 8), part(word >> 24));
    let threshold = random.random_range(1..=core.max_threshold());
    let mut settings = LaneSettings::new(u32::from(word as u8), weight, threshold);
    settings.cancel = cancel.into();
    settings.energy_shift = random.random_range(0..16);
    // Mostly one that leaves some of the product's bits.
    let useful = (core.cancel_bits() + core.weight_bits).saturating_sub(core.clamp_bits).min(31);
    let highest = if random.random_ratio(1, 8) { 31 } else { useful };
    settings.shift = random.random_range(0..=highest);
    settings
}

/// Gives `packet` samples for `pulses` at its latest tap, and returns the beats that they take.
fn fill(packet: &mut Vector, pulses: usize, random: &mut Random) -> usize {
    let Vector { core, layout, key, v, samples, lanes, .. } = packet;
    let latest_tap = lanes.iter().map(|lane| lane.settings.tap as usize).max().unwrap_or(0);
    // Whole beats, whichever sample of the first the STS starts at.
    let beats = (layout.pulse_offset_samples(pulses) + latest_tap) / 8 + 1;
    *samples = (0..8 * beats).map(|_| any_sample(core, random)).collect();
    let polarities = sts::polarities(key, *v, pulses.next_multiple_of(128));
    for Lane { settings, .. } in lanes {
        for pulse in (0..pulses).filter(|pulse| pulse % 4 != 3) {
            let product = |y| Stages::of_pulse(core, settings, y, &polarities[..pulse], 1).product;
            let at = layout.pulse_offset_samples(pulse) + settings.tap as usize;
            samples[at] = on_a_step(core, settings, product, random);
        }
    }
    beats
}

/// A sample whose product lies near a step of x, where an error in its lowest bits shows.
fn on_a_step(
    core: &CoreParams,
    settings: &LaneSettings,
    product: impl Fn(Sample) -> i64,
    random: &mut Random,
) -> Sample {
    let limit = i64::from(core.clamp_limit());
    let (steps, shift) =
        if core.is_sign() { (0..=0, 0) } else { (1 - limit..=limit, settings.shift) };
    let offset = product(Sample::ZERO);
    let [per_re, per_im] = [(1, 0), (0, 1)].map(|(re, im)| product(Sample::new(re, im)) - offset);
    let tries = (0..TRIES).map(|_| {
        let (mut y, step) = (any_sample(core, random), random.random_range(steps.clone()) << shift);
        // The part with the larger weight can make up for any value of the other.
        match per_re.abs() > per_im.abs() {
            true => {
                y.re =
                    nearest(step - offset - per_im * i64::from(y.im), per_re, core.sample_range())
            }
            false => {
                y.im =
                    nearest(step - offset - per_re * i64::from(y.re), per_im, core.sample_range())
            }
        }
        // The step lies between this product and the one below it.
        let above = offset + per_re * i64::from(y.re) + per_im * i64::from(y.im) - step;
        ((2 * above + 1).abs(), y)
    });
    tries.min_by_key(|tried| tried.0).map_or(Sample::ZERO, |tried| tried.1)
}

fn nearest(wanted: i64, per_step: i64, range: RangeInclusive<i32>) -> i16 {
    let steps = (wanted as f64 / per_step as f64).round() as i32;
    steps.clamp(*range.start(), *range.end()) as i16
}

fn any_sample(core: &CoreParams, random: &mut Random) -> Sample {
    let [re, im] = [(); 2].map(|()| random.random_range(core.sample_range()) as i16);
    Sample::new(re, im)
}
