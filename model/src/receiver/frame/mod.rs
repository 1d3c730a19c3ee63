//! Reads a PHY header and a payload, a stretch at a time, with the channel that SYNC gave.

mod equaliser;
mod phase;
mod trellis;

use std::f64::consts::TAU;
use std::ops::Range;

use bitvec::field::BitField;

use super::Config;
use super::channel::Channel;
use super::resample::{Grid, Interpolator, Span};
use crate::phy::frame::{Bits, Header, Scrambler, header};
use crate::phy::{Format, Frame, FrameFault, Iq, Mode};
use crate::{GAP_SAMPLES, SAMPLE_RATE_HZ, StsLayout};
use equaliser::Equaliser;
use phase::Phase;
use trellis::Trellis;

const STRETCH_SAMPLES: usize = 4096;
/// How far past the header or the payload anything is read. An SP2 packet's STS may come a gap after
/// either, on a path up to 245 samples early, and must not have been seen.
const OVERRUN_SAMPLES: usize = GAP_SAMPLES - 320;
/// Pulses with less than this share of the preamble's amplitude are taken to be absent. Silence
/// decodes to zeros, which pass every check.
const PRESENT: f64 = 0.25;
/// An STS matches its nearest header by less than this.
const MORE_THAN_AN_STS: f64 = 0.33;
/// Standard deviations. Noise matches its nearest header by more than this once in 10^5 packets.
const MORE_THAN_NOISE: f64 = 6.5;

pub(super) struct Reader {
    grid: Grid,
    format: Format,
    mode: Mode,
    /// The time of the header's first chip, and that at which the channel's phase was measured.
    start: usize,
    measured_at: f64,
    equaliser: Equaliser,
    phase: Phase,
    scrambler: Scrambler,
    trellis: Trellis,
    /// The matched filter's output over the header's pulses so far, each times its polarity.
    header_sum: f64,
    header: Option<Header>,
}

impl Reader {
    /// For a header that starts at time `start`. Time 0 of `grid` is RMARKER on the strongest path.
    pub fn new(grid: Grid, channel: &Channel, config: &Config, start: usize) -> Self {
        let (code, sfd) = (config.preamble.code(), config.preamble.sfd().symbols());
        let (mode, equaliser) = (config.format.mode_for(code), Equaliser::new(channel));
        let before = code.pulses().map(|(time, polarity)| {
            ((start + code.symbol_samples() - time) / 2, f32::from(polarity * sfd[sfd.len() - 1]))
        });
        Self {
            grid,
            format: config.format,
            mode,
            start,
            measured_at: -(((sfd.len() + config.estimate_symbols() / 2) * code.symbol_samples())
                as f64),
            phase: Phase::default(),
            scrambler: Scrambler::new(code),
            trellis: Trellis::new(mode, &equaliser.response, before),
            equaliser,
            header_sum: 0.0,
            header: None,
        }
    }

    pub fn header(&self) -> Option<Header> {
        self.header
    }

    pub fn is_past_header(&self) -> bool {
        self.trellis.symbols() >= self.mode.header_symbols()
    }

    fn time(&self, symbol: usize) -> usize {
        self.start + 2 * self.mode.start_chips(symbol)
    }

    /// The end of the header, until that has told where the payload ends.
    fn known_symbols(&self) -> usize {
        let payload = self.header.map_or(0, |header| self.mode.payload_symbols(header.octets));
        self.mode.header_symbols() + payload
    }

    /// The next symbols to read. A short remainder joins the stretch before it.
    fn stretch(&self) -> Range<usize> {
        let (first, end) = (self.trellis.symbols(), self.known_symbols());
        let count = STRETCH_SAMPLES / (2 * self.mode.shape(first).chips());
        first..if end - first < count * 3 / 2 { end } else { first + count }
    }

    /// The next step reads nothing from this time on.
    fn read_until(&self) -> usize {
        let wanted = self.time(self.stretch().end) + self.equaliser.look_ahead_samples();
        wanted.min(self.time(self.known_symbols()) + OVERRUN_SAMPLES)
    }

    /// How much of the recording the next step needs.
    pub fn samples_needed(&self, interpolator: &Interpolator) -> u64 {
        self.grid.samples_needed(self.read_until() as f64, interpolator)
    }

    /// Whether a recording that stops at `place` has enough for the next step. It can do without the
    /// last echoes, and without a tail.
    pub fn can_step_before(&self, place: u64) -> bool {
        let tail = if self.header.is_some() { self.mode.tail_bits() } else { 0 };
        let last = self.stretch().end.min(self.known_symbols() - tail);
        self.grid.position(self.time(last) as f64) <= place as f64
    }

    /// Reads a stretch, and gives the frame if that was the last.
    pub fn step(&mut self, span: Span) -> Option<Frame> {
        let stretch = self.stretch();
        let (sum, pulses) = self.decode(span, stretch.clone());
        if self.header.is_none() {
            self.header_sum += sum;
            if self.is_past_header() {
                match self.read_header() {
                    Ok(header) => self.header = Some(header),
                    Err(fault) => return Some(Frame::lost(None, fault)),
                }
            }
        }
        let header = self.header.filter(|_| stretch.end == self.known_symbols())?;
        let frame = Frame::from_bits(&self.bits(), header, self.mode, self.format.fcs);
        Some(if sum >= PRESENT * pulses { frame } else { self.cut_off() })
    }

    pub fn cut_off(&self) -> Frame {
        Frame::lost(self.header, FrameFault::CutOff)
    }

    /// Runs the trellis over `symbols`. Gives the matched filter's sum over the best path's pulses,
    /// and their number, which that sum equals if they are as strong as the preamble's.
    fn decode(&mut self, span: Span, symbols: Range<usize>) -> (f64, f64) {
        let (mode, shape) = (self.mode, self.mode.shape(symbols.start));
        let times = [symbols.start, symbols.end].map(|symbol| self.time(symbol));
        let chips = symbols.len() * shape.chips();
        let matched = self.equaliser.matched(
            (span, &self.grid),
            [times[0], self.read_until()],
            chips + self.equaliser.lead_chips(),
            self.phase.turn(times),
        );
        let white = self.equaliser.whiten(&matched, chips);
        // With K = 3 the header has no tail of its own.
        let has_tail = self.header.is_some() || !mode.is_k3();
        let tail = self.known_symbols() - if has_tail { mode.tail_bits() } else { 0 };
        let mut scrambler = self.scrambler;
        for (symbol, chips) in symbols.clone().zip(white.chunks(shape.chips())) {
            let scrambling = self.scrambler.take(shape.pulse_count());
            self.trellis.step(chips, |output| shape.pulses(output, scrambling), symbol >= tail);
        }

        let mut sum = Iq::ZERO;
        let path = self.trellis.best_path(symbols.start);
        for (inputs, chips) in path.into_iter().zip(matched.chunks(shape.chips())) {
            let pulses = shape.pulses(mode.symbol(inputs), scrambler.take(shape.pulse_count()));
            sum += pulses.map(|(chip, polarity)| chips[chip] * polarity).sum::<Iq>();
        }
        let pulses = (symbols.len() * shape.pulse_count()) as f64;
        if f64::from(sum.re) >= PRESENT * pulses {
            self.follow(times, sum.arg());
        }
        (sum.re.into(), pulses)
    }

    /// If the payload is too weak to read, the loop would wander, and the preamble's phase is better.
    fn follow(&mut self, times: [usize; 2], error_radians: f32) {
        let pulses = self.mode.shape(self.mode.header_symbols()).pulse_count();
        if self.equaliser.pulse_snr * pulses as f64 >= 1.0 {
            self.phase.correct(times, error_radians);
        }
    }

    fn bits(&self) -> Bits {
        self.trellis.best_path(0).iter().map(|inputs| inputs & 1 == 1).collect()
    }

    fn header_pulses(&self) -> f64 {
        (self.mode.header_symbols() * self.mode.shape(0).pulse_count()) as f64
    }

    fn read_header(&self) -> Result<Header, FrameFault> {
        if self.header_sum < PRESENT * self.header_pulses() {
            return Err(FrameFault::BadHeader);
        }
        Header::decode(self.bits()[..header::BITS].load_le(), self.mode, &self.format)
    }

    /// Whether neither an STS nor noise could have passed for what was read of the header.
    pub fn is_plainly_a_header(&self) -> bool {
        let pulses = self.header_pulses();
        let noise = (0.5 * pulses / self.equaliser.pulse_snr).sqrt();
        self.header_sum > MORE_THAN_AN_STS * pulses + MORE_THAN_NOISE * noise
    }

    /// Follows the phase through an STS that starts `delay` later than in SP3, and tells whether one
    /// is there. Squaring takes the polarities off, so it needs no key.
    pub fn follow_sts(&mut self, span: Span, layout: &StsLayout, delay: usize) -> bool {
        let (spacing, mut total) = (layout.prf().spacing_samples(), 0.0);
        for pulse in (0..layout.pulses()).step_by(STRETCH_SAMPLES / spacing) {
            let first = delay + GAP_SAMPLES + layout.pulse_offset_samples(pulse);
            let times = [first, first + STRETCH_SAMPLES];
            let (read, turn) = ([first, times[1]], self.phase.turn(times));
            let matched =
                self.equaliser.matched((span, &self.grid), read, STRETCH_SAMPLES / 2, turn);
            let sum: Iq = matched.iter().step_by(spacing / 2).map(|value| value * value).sum();
            if f64::from(sum.norm()) >= PRESENT.powi(2) * (STRETCH_SAMPLES / spacing) as f64 {
                self.follow(times, sum.arg() / 2.0);
            }
            total += f64::from(sum.re);
        }
        total >= PRESENT.powi(2) * layout.pulses() as f64
    }

    /// The grid with time 0 moved to `time`, and the carrier as the frame has shown it. The timing
    /// stays that of the preamble, as the headroom assumes.
    pub fn grid_from(&self, time: usize) -> Grid {
        let (radians, origin) = (self.phase.at(time), self.grid.position(time as f64));
        let turned = TAU * self.grid.cfo_hz * (origin - self.grid.origin) / self.grid.rate_hz;
        let more_hz = radians / TAU / (time as f64 - self.measured_at) * SAMPLE_RATE_HZ;
        Grid { origin, radians: turned + radians, cfo_hz: self.grid.cfo_hz + more_hz, ..self.grid }
    }
}
