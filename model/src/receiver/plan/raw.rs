//! Lanes on the recording's own samples. With no interpolator, they look no further ahead than
//! the sample that they read, and on a pulse's leading edge that comes before its peak.

use crate::lane::{Stages, Tally};
use crate::phy::{Adc, Iq, pulse};
use crate::receiver::Config;
use crate::receiver::numeric::{C64, narrow};
use crate::receiver::paths::Response;
use crate::receiver::resample::{Grid, Span};
use crate::settings::Tuning;
use crate::{GAP_SAMPLES, LaneSettings, StsLayout};

pub(super) const LANES_PER_PATH: usize = 8;
/// The latest cut, in samples after a path's peak.
const LAST_CUT: f64 = 1.0;
/// A lane's taps are their mean over this many of its pulses, as its samples slide along them.
const PHASES: usize = 32;
/// A lane is set for its first this many pulses, divided by its SNR: about as many as it needs.
const PULSES_AT_0_DB: f64 = 64.0;

/// The cuts for the path that peaks at time `peak`, latest first. They cover the model pulse's rise
/// evenly: two lanes start on each sample, and drift soon takes only one of them off it.
pub(super) fn cuts(peak: f64) -> impl Iterator<Item = f64> {
    let step = (LAST_CUT + pulse::PEAK_SAMPLES) / LANES_PER_PATH as f64;
    (0..LANES_PER_PATH).map(move |lane| peak + LAST_CUT - lane as f64 * step)
}

/// How long after RMARKER an STS pulse is sent.
pub(super) fn elapsed_samples(layout: &StsLayout, pulse: usize) -> usize {
    GAP_SAMPLES + layout.pulse_offset_samples(pulse)
}

/// Each pulse's place in its segment, and its [`elapsed_samples`], without a division for each.
pub(super) fn every_pulse(layout: &StsLayout) -> impl Iterator<Item = (usize, usize)> {
    let (pulses, spacing) = (layout.pulses_per_segment(), layout.prf().spacing_samples());
    (0..layout.segments() as usize).flat_map(move |segment| {
        let first = elapsed_samples(layout, segment * pulses);
        (0..pulses).map(move |place| (place, first + place * spacing))
    })
}

impl Grid {
    /// One of the recording's own samples, with the carrier offset removed as [`Self::read`] does.
    pub(in crate::receiver) fn raw(&self, span: Span, index: u64) -> Iq {
        self.less_dc(span, index) * narrow(self.phasor(index as f64))
    }

    fn less_dc(&self, span: Span, index: u64) -> Iq {
        let sample = index.checked_sub(span.start).and_then(|at| span.samples.get(at as usize));
        sample.map_or(Iq::ZERO, |sample| sample - self.dc)
    }

    /// The last raw sample that comes no later than time `cut` of an STS pulse's response.
    pub(super) fn last_before(&self, cut: f64, layout: &StsLayout, pulse: usize) -> u64 {
        self.position(cut + elapsed_samples(layout, pulse) as f64) as u64
    }
}

/// [`Grid::phasor`] at samples that are mostly the same stride apart, without a sine for each.
struct Carrier<'a> {
    grid: &'a Grid,
    index: u64,
    phasor: C64,
    stride: u64,
    turn: C64,
}

impl<'a> Carrier<'a> {
    fn new(grid: &'a Grid, index: u64) -> Self {
        Self { grid, index, phasor: grid.phasor(index as f64), stride: 0, turn: C64::ONE }
    }

    fn advance_to(&mut self, index: u64) -> Iq {
        if index - self.index == self.stride {
            self.phasor *= self.turn;
        } else {
            self.stride = index - self.index;
            self.turn = self.grid.turn(self.stride as f64);
            self.phasor = self.grid.phasor(index as f64);
        }
        self.index = index;
        narrow(self.phasor)
    }
}

/// What the raw lanes' settings follow from. All of it is known before the STS.
pub(super) struct RawPlan {
    pub response: Response,
    /// The time of the first tap that is not an echo of the symbol before.
    pub first_tap: f64,
    pub adc: Adc,
    pub tuning: Tuning,
}

impl RawPlan {
    /// The lane that reads each pulse's last sample before `cut`. None if it has too little signal.
    pub fn lane(&self, cut: f64, grid: &Grid, config: &Config) -> Option<RawLane> {
        let (layout, channel) = (&config.layout, &self.response.channel);
        // Where in the response the samples of the first `pulses` fall.
        let times = |pulses: usize| -> [f64; PHASES] {
            std::array::from_fn(|phase| {
                let pulse = phase * pulses / PHASES;
                let index = grid.last_before(cut, layout, pulse);
                grid.time(index as f64) - elapsed_samples(layout, pulse) as f64
            })
        };
        let snr = self.tap(&times(PHASES), 0.0).0.norm_sqr() / channel.raw_noise;
        let pulses = PULSES_AT_0_DB * (1.0 + snr.recip());
        if pulses.is_nan() || pulses > (4 * layout.pulses()) as f64 {
            return None;
        }
        let times = times(layout.pulses().min(pulses as usize));

        let (gain, spacing) = (self.adc.gain(), layout.prf().spacing_samples() as i64);
        let earlier = (cut - self.first_tap).max(0.0) as i64 / spacing;
        let (mut path, mut later, mut unwanted) = (C64::ZERO, Vec::new(), channel.raw_noise);
        for z in (-earlier..).take(channel.len() / spacing as usize) {
            let (tap, spread) = self.tap(&times, (z * spacing) as f64);
            let real = if channel.is_worth_cancelling(tap) { tap } else { C64::ZERO };
            match z {
                ..0 => unwanted += real.norm_sqr() + spread,
                0 => path = tap * gain,
                1.. => {
                    later.push(real * gain);
                    unwanted += spread;
                }
            }
        }
        let settings =
            self.tuning.settings_at_tap_0(path, later.into_iter(), unwanted * gain * gain);
        Some(RawLane { cut, adc: self.adc, settings: settings.ok()? })
    }

    /// The response's mean `delay` after `times`, and its variance, which no cancel tap removes.
    fn tap(&self, times: &[f64; PHASES], delay: f64) -> (C64, f64) {
        let values = times.map(|time| self.response.between(time + delay));
        let mean = values.iter().sum::<C64>() / PHASES as f64;
        (mean, values.iter().map(|value| (value - mean).norm_sqr()).sum::<f64>() / PHASES as f64)
    }
}

/// The core's lane, fed one raw sample for each pulse.
pub(super) struct RawLane {
    cut: f64,
    adc: Adc,
    settings: LaneSettings,
}

impl RawLane {
    /// For each pulse in turn, the sample that it reads and whether the lane has accepted by then.
    pub fn run(
        &self,
        span: Span,
        grid: &Grid,
        polarities: &[i8],
        config: &Config,
    ) -> impl Iterator<Item = (u64, bool)> {
        let (Config { core, layout, .. }, settings) = (config, &self.settings);
        let mut tally = Tally::default();
        let mut carrier = Carrier::new(grid, grid.last_before(self.cut, layout, 0));
        let (pulses, grid) = (polarities.iter().enumerate().zip(every_pulse(layout)), *grid);
        pulses.map(move |((pulse, &polarity), (place, elapsed))| {
            let index = grid.position(self.cut + elapsed as f64) as u64;
            let sample = self.adc.convert(grid.less_dc(span, index) * carrier.advance_to(index));
            let earlier = &polarities[pulse - place..pulse];
            let x = Stages::of_pulse(core, settings, sample, earlier, polarity).clamped;
            tally.add_pulse(core, settings, x, polarity);
            (index, tally.result(core, settings).accept)
        })
    }
}
