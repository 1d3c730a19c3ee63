//! What follows the SFD: the STS, the header and the payload, in the order of the packet type.
//!
//! Anyone can send a header, so its length is never waited out blind. The search runs beside all that
//! a header announces, and the next packet cuts this one short.

use super::channel::Channel;
use super::frame::Reader;
use super::plan::Plan;
use super::resample::{Grid, Interpolator, Span};
use super::schedule::Try;
use super::{Config, FloatPacket, Refusal};
use crate::phy::{Frame, FrameFault, PacketType};
use crate::{GAP_SAMPLES, Invalid};

/// A payload is noise to the search, but not Gaussian noise. So a path must stand this far above it,
/// twice the usual margin, to be taken for the next packet's.
const NEXT_PACKET_MARGIN: f64 = 48.0;
/// The longest header, with all that is read past it.
const HEADER_SAMPLES: usize = 24 * GAP_SAMPLES;

enum Stage {
    /// Among packets whose STS comes first, this may be an SP0 frame.
    Probe(Reader),
    /// With the reader of what came before it, and the delay that this caused.
    Sts(Option<(Reader, usize)>),
    Frame(Reader),
    Done,
}

pub(super) struct Body {
    stage: Stage,
    plan: Plan,
    /// None, if samples of the preamble were lost.
    tries: Vec<Try>,
    /// The packet, once its STS has been checked or is known not to come.
    checked: Option<FloatPacket>,
    frame: Option<Frame>,
    grid: Grid,
    channel: Channel,
}

impl Body {
    /// Time 0 of `grid` is RMARKER on the strongest path.
    pub fn new(plan: Plan, tries: Vec<Try>, grid: Grid, channel: Channel, config: &Config) -> Self {
        let reader = || Reader::new(grid, &channel, config, 0);
        let stage = match config.format.sp {
            PacketType::Sp0 | PacketType::Sp2 => Stage::Frame(reader()),
            _ if config.mixed() => Stage::Probe(reader()),
            _ => Stage::Sts(None),
        };
        let checked = (!config.format.sp.has_sts()).then(|| plan.refused(Refusal::NoSts));
        Self { stage, plan, tries, checked, frame: None, grid, channel }
    }

    /// How much more history it needs than the preamble does. An SP3 or SP1 packet needs none, as the
    /// horizon waits before its STS.
    pub fn history_samples(config: &Config) -> usize {
        let sts = config.packet_samples() - config.preamble.rmarker_samples();
        if config.mixed() || config.format.sp == PacketType::Sp2 { sts + HEADER_SAMPLES } else { 0 }
    }

    /// Whether the search must wait. The profile alone sets for how long.
    pub fn holds_up_search(&self) -> bool {
        matches!(self.stage, Stage::Probe(_) | Stage::Sts(None))
    }

    /// Whether a preamble that has just ended is the next packet's, rather than chance in this one.
    pub fn yields_to(&self, grid: &Grid, channel: &Channel, config: &Config) -> bool {
        let symbols = config.estimate_symbols() + config.preamble.sfd().symbols().len();
        let measured = symbols * config.preamble.code().symbol_samples();
        self.grid.time(grid.origin) >= measured as f64 && channel.has_a_path_by(NEXT_PACKET_MARGIN)
    }

    /// How much of the recording the next step needs.
    pub fn samples_needed(&self, config: &Config, interpolator: &Interpolator) -> u64 {
        match &self.stage {
            Stage::Probe(reader) | Stage::Frame(reader) => reader.samples_needed(interpolator),
            Stage::Sts(_) | Stage::Done => self.plan.samples_needed(config, interpolator),
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    pub fn step(&mut self, span: Span, config: &Config) -> Result<(), Invalid> {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Probe(mut reader) => {
                let frame = reader.step(span);
                if !reader.is_past_header() {
                    Stage::Probe(reader)
                } else if reader.is_plainly_a_header() {
                    self.checked = Some(self.plan.refused(Refusal::NoSts));
                    self.go_on(reader, frame, span, config)
                } else {
                    Stage::Sts(None)
                }
            }
            Stage::Frame(mut reader) => {
                let frame = reader.step(span);
                self.go_on(reader, frame, span, config)
            }
            Stage::Sts(before) => self.check_sts(before, span, config)?,
            Stage::Done => Stage::Done,
        };
        Ok(())
    }

    /// What follows a step of `reader`, which gave `frame` if it was the last.
    fn go_on(
        &mut self,
        reader: Reader,
        frame: Option<Frame>,
        span: Span,
        config: &Config,
    ) -> Stage {
        if frame.is_none() {
            return Stage::Frame(reader);
        }
        self.frame = frame;
        if self.checked.is_some() {
            return Stage::Done;
        }
        let format = &config.format;
        match reader.header() {
            Some(header) if format.psdu_octets.is_none_or(|octets| octets == header.octets) => {
                let delay = format.sts_delay_samples(config.preamble.code(), &header);
                self.plan.postpone(reader.grid_from(delay), delay);
                assert!(self.plan.sts_position() >= span.end() as f64, "the STS has been seen");
                if !format.is_soonest(&header) {
                    for it in &mut self.tries {
                        it.refusal.get_or_insert(Refusal::LengthNotAgreed);
                    }
                }
                Stage::Sts(Some((reader, delay)))
            }
            header => {
                let other_frame = header.is_some() && config.mixed();
                let reason = if other_frame { Refusal::NoSts } else { Refusal::Header };
                self.checked = Some(self.plan.refused(reason));
                Stage::Done
            }
        }
    }

    fn check_sts(
        &mut self,
        before: Option<(Reader, usize)>,
        span: Span,
        config: &Config,
    ) -> Result<Stage, Invalid> {
        let Config { format, layout, .. } = config;
        let packet = self.checked.insert(match self.tries.is_empty() {
            true => self.plan.refused(Refusal::SamplesLost),
            false => self.plan.validate(span, &self.tries, config)?,
        });
        // Only the lack of an STS tells an SP0 frame from an SP2 packet.
        if let Some((mut reader, delay)) = before
            && config.mixed()
            && packet.outcome == Err(Refusal::NoPathValidated)
            && !reader.follow_sts(span, layout, delay)
        {
            packet.outcome = Err(Refusal::NoSts);
        }
        if format.sp != PacketType::Sp1 {
            return Ok(Stage::Done);
        }
        let start = format.header_start_samples(layout);
        let mut reader = Reader::new(self.grid, &self.channel, config, start);
        reader.follow_sts(span, layout, 0);
        Ok(Stage::Frame(reader))
    }

    /// The packet, when nothing after `span` belongs to it. An STS that is still to come is refused
    /// for `reason`.
    pub fn end(mut self, span: Span, reason: Refusal, config: &Config) -> FloatPacket {
        loop {
            let has_enough = match &self.stage {
                Stage::Probe(reader) if !reader.can_step_before(span.end()) => {
                    self.stage = Stage::Sts(None);
                    continue;
                }
                Stage::Probe(reader) | Stage::Frame(reader) => reader.can_step_before(span.end()),
                Stage::Sts(_) => self.samples_needed(config, span.interpolator) <= span.end(),
                Stage::Done => false,
            };
            if !has_enough || self.step(span, config).is_err() {
                break;
            }
        }
        let unread = match &self.stage {
            Stage::Frame(reader) => Some(reader.cut_off()),
            _ => config.format.sp.has_payload().then(|| Frame::lost(None, FrameFault::CutOff)),
        };
        let packet = self.checked.unwrap_or_else(|| self.plan.refused(reason));
        FloatPacket { frame: self.frame.or(unread), ..packet }
    }
}

impl Config {
    /// From a packet's first pulse to its end, if its header gives the most that it can.
    pub fn longest_packet_samples(&self) -> usize {
        let (code, format) = (self.preamble.code(), &self.format);
        let frame = GAP_SAMPLES + format.mode_for(code).samples(format.max_octets(code));
        match format.sp {
            PacketType::Sp0 => self.preamble.rmarker_samples() + frame,
            PacketType::Sp1 => self.packet_samples() + frame,
            _ => self.packet_samples() + format.longest_sts_delay_samples(code),
        }
    }
}
