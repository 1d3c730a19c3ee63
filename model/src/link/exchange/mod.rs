//! Double-sided two-way ranging between two radios, each on a clock of its own.
//!
//! A sends the poll and the final message, and B the response. Exchange n takes the three values of
//! V from 3 n packets after the first, whatever became of the exchanges before it.

mod air;
mod dac;
mod radio;
mod setup;

pub use air::Air;
pub use radio::{ModelRadio, Radio, Window};
pub use setup::{End, Setup, Threat};

use crate::radio::host::{self, unwrap_ticks};
use crate::radio::rx::Cause;
use crate::radio::tx::Refusal;
use crate::radio::{TICKS_PER_CLOCK, TIME_BITS};
use crate::ranging::{TICKS_PER_S, Timestamps};
use crate::{Invalid, sts};

const TIME_MASK: u64 = (1 << TIME_BITS) - 1;
/// The poll and the final message may be stamped on paths this far apart, which is 19 m, before
/// that counts against the clocks. The C driver allows the same.
const PATH_SPREAD_TICKS: f64 = 4096.0;

/// One of an exchange's three packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    /// From A.
    Poll,
    /// From B.
    Response,
    /// From A.
    Final,
}

impl Message {
    /// In the order that they are sent.
    pub const ALL: [Self; 3] = [Self::Poll, Self::Response, Self::Final];

    /// The name in JSON and on the command line.
    pub fn name(self) -> &'static str {
        ["poll", "response", "final"][self as usize]
    }

    /// 0 for A, and 1 for B.
    pub fn sender(self) -> usize {
        self as usize % 2
    }
}

/// What became of one message. Times in seconds are true ones, from the start of the run.
#[derive(Clone, Debug, PartialEq)]
pub struct Leg {
    /// Which it is.
    pub message: Message,
    /// Its RMARKER on the sender's counter. None if the sender had given up.
    pub sent: Option<Result<u64, Refusal>>,
    /// When that was, or would have been.
    pub sent_s: f64,
    /// When the receiver's window opened, and when it would close with no SFD.
    pub window_s: [f64; 2],
    /// The low 32 bits of the V that it should have.
    pub counter: u32,
    /// The receiver's result, with times on its own counter.
    pub heard: host::Outcome,
}

/// What a secure exchange gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// From the six timestamps alone.
    pub distance_m: f64,
    /// If each received timestamp were early by its whole headroom.
    pub at_most_m: f64,
    /// B's clock against A's, from the timestamps too.
    pub clock_offset_ppm: f64,
}

/// One exchange.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// Each message that was listened for.
    pub legs: Vec<Leg>,
    /// The distance, or why there is none.
    pub range: Result<Range, String>,
}

/// Two radios, their hosts and the air between them.
pub struct Session<'a, R> {
    setup: &'a Setup,
    radios: [R; 2],
    air: Air<'a>,
    exchanges: u32,
}

impl<'a, R: Radio> Session<'a, R> {
    /// `make` gives A and then B, each loaded with the setup's settings and the end's own.
    pub fn new(
        setup: &'a Setup,
        mut make: impl FnMut(End) -> Result<R, R::Error>,
    ) -> Result<Self, R::Error> {
        let air = Air::new(setup)?;
        let [a, b] = setup.ends();
        Ok(Self { setup, radios: [make(a)?, make(b)?], air, exchanges: 0 })
    }

    /// The next exchange, in which no receiver hears the sender of the `lost` message.
    pub fn exchange(&mut self, lost: Option<Message>) -> Result<Outcome, R::Error> {
        let (setup, number) = (self.setup, self.exchanges);
        Invalid::check_range("exchanges", number + 1, 1..=Setup::MAX_EXCHANGES)?;
        self.exchanges += 1;
        self.air.draw_channel(number);
        let blocks = setup.config.layout.blocks();
        let counter = |packet| sts::advance(setup.config.v, (3 * number + packet) * blocks) as u32;
        self.radios.iter_mut().try_for_each(|radio| radio.set_counter(counter(0)))?;

        // Each end's last timestamp, in ticks that do not wrap. B has only the timetable at first.
        let poll_ticks = setup.poll_clocks(number) * TICKS_PER_CLOCK;
        let a_ticks = setup.ends()[0].start_clock * TICKS_PER_CLOCK + poll_ticks;
        let mut latest = [a_ticks, self.air.ticks_at(1, self.air.seconds_at(0, a_ticks))];
        let (mut legs, mut going) = (Vec::new(), [true; 2]);
        for message in Message::ALL {
            let (from, to) = (message.sender(), 1 - message.sender());
            if !going[to] {
                break;
            }
            // Each end counts a reply on its own clock, and never corrects it by the carrier's offset.
            let reply_ticks = setup.reply_clocks(message) * TICKS_PER_CLOCK;
            let [at_ticks, due_ticks] = [from, to].map(|end| latest[end] + reply_ticks);
            let nearest = |ticks, around| unwrap_ticks(ticks, around) as u64;
            let mut sent = None;
            if going[from] {
                let packet = self.radios[from].send(at_ticks & TIME_MASK)?;
                packet
                    .iter()
                    .for_each(|packet| self.air.carry(from, packet, lost == Some(message)));
                sent = Some(packet.map(|packet| packet.rmarker_ticks));
            }
            going[from] = matches!(sent, Some(Ok(_)));
            latest[from] = sent.and_then(Result::ok).map_or(at_ticks, |it| nearest(it, at_ticks));

            let (window, window_s) = self.window(to, due_ticks, setup.reply_clocks(message));
            let heard = self.radios[to].receive(&window)?;
            let report = &heard.report;
            let counter = counter(message as u32);
            going[to] = report.cause == Cause::Secure && report.counter == counter;
            latest[to] =
                if going[to] { nearest(report.rmarker_ticks, due_ticks) } else { due_ticks };
            let sent_s = self.air.seconds_at(from, latest[from]);
            legs.push(Leg { message, sent, sent_s, window_s, counter, heard });
        }
        let range = range(&legs, setup.config.max_clock_ppm);
        Ok(Outcome { legs, range })
    }

    /// What `end` hears around an RMARKER that is due at its antenna at `due_ticks`.
    fn window(&mut self, end: usize, due_ticks: u64, reply_clocks: u64) -> (Window, [f64; 2]) {
        let setup = self.setup;
        let due_clock = (due_ticks + u64::from(setup.ends()[end].rx_delay_ticks)) / TICKS_PER_CLOCK;
        let (early_clocks, late_clocks) = Setup::guard_clocks(reply_clocks);
        let first_clock = due_clock - setup.preamble_clocks() - early_clocks;
        let closing_clock = due_clock + late_clocks;
        let words = self.air.words(end, first_clock..closing_clock + setup.sts_clocks());
        let seconds = |clock| self.air.seconds_at(end, clock * TICKS_PER_CLOCK);
        (Window { first_clock, closing_clock, words }, [first_clock, closing_clock].map(seconds))
    }
}

fn range(legs: &[Leg], max_clock_ppm: f64) -> Result<Range, String> {
    let (mut ticks, mut headroom_ns) = ([0; 6], [0.0; 3]);
    for (index, Leg { message, sent, counter, heard, .. }) in legs.iter().enumerate() {
        let (name, report) = (message.name(), &heard.report);
        ticks[2 * index] = match (sent, report.cause) {
            (Some(Err(refusal)), _) => Err(format!("the {name} was not sent: {}", refusal.name())),
            (Some(Ok(ticks)), Cause::Secure) => Ok(*ticks),
            (None, Cause::Secure) => Err(format!("a {name} was validated that was never sent")),
            (_, cause) => Err(format!("the {name} has no secure timestamp: {}", cause.name())),
        }?;
        ticks[2 * index + 1] = report.rmarker_ticks;
        headroom_ns[index] = f64::from(report.headroom_ticks) / TICKS_PER_S * 1e9;
        if report.counter != *counter {
            return Err(format!("the {name} was validated against another V than its own"));
        }
    }
    let timestamps = Timestamps::new(ticks, TIME_BITS).map_err(|invalid| invalid.cause)?;
    let exchange = timestamps.exchange();
    let slack_ppm = PATH_SPREAD_TICKS / (exchange.round_a + exchange.reply_a) as f64 * 1e6;
    if timestamps.doubt(max_clock_ppm + slack_ppm) != Ok(None) {
        return Err("the timestamps fit no distance, or put the clocks too far apart".into());
    }
    Ok(Range {
        distance_m: exchange.distance_m(),
        at_most_m: exchange.at_most_m(headroom_ns).map_err(|invalid| invalid.cause)?,
        clock_offset_ppm: exchange.clock_offset_ppm(),
    })
}
