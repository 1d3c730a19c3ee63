//! `NAME_radio_selftest`: the transmitter feeds the receiver through an echo, alone and then with a
//! forger ahead of it, for a board's LEDs.

use super::{Description, header};
use crate::blocks::rx::widths::{NOW_BITS, TICKS_BITS};
use crate::blocks::rx::{DownConverter, Receiver};
use crate::blocks::tx::{Echo, Transmitter};
use crate::prelude::*;

pub(super) const TOP: Description = Description {
    name: "radio_selftest",
    about: "The transmitter, an echo, a forger, the receiver and four LEDs, for a board",
    clock: "clk",
    build: |core| Box::new(RadioSelfTest::new(core)),
    header: |core, ports| vec![header::configuration(core), header::radio(core), ports],
    attributes: |_| Default::default(),
};

/// The example key and V of IEEE 802.15.4. They are public: never range with them.
const KEY: u128 = 0x14148674_d1d336aa_f86050a8_14eb220f;
const V: u128 = 0x362eeb34_c44fa8fb_d37ec3ca_1f9a3de4;

/// Code 25, SFD 2, and one HPRF segment of length 16.
const CODE: i64 = 25;
const SYNC_SYMBOLS: i64 = 64;
const SFD_LENGTH: i64 = 8;
const SFD_NONZERO: i64 = 0xff;
const SFD_NEGATIVE: i64 = 0xb7;
const PULSES: u32 = 2048;
/// No less than ln(lanes / rho), for rho = 2^-48.
const LOG_ODDS: u32 = 36;
/// 40 ppm, and 2.4 ns.
const CLOCK_LIMIT: i64 = 2684;
const RISE_TICKS: i64 = 154;

/// From the send to RMARKER, and to the end of the window.
const RMARKER_CLOCKS: i64 = 7000;
const TIMEOUT_CLOCKS: i64 = 8192;
/// A time is right if it is within 2 to this power ticks, which is 15 cm.
const TOLERANCE_BITS: u32 = 5;
const NO_PATH_VALIDATED: i64 = 1;

const LOAD: i64 = 0;
const WAIT: i64 = 1;
const RUN: i64 = 2;
const MEASURE: i64 = 3;
const JUDGE: i64 = 4;
const FINISHED: i64 = 5;
const STATE_BITS: u32 = 3;

/// Ranges through an echo with and without a forged early path, and shows the verdicts.
#[derive(Block, Default)]
#[block(name = "radio_selftest")]
pub struct RadioSelfTest {
    /// Runs the test again. It also runs once at power-up.
    pub rst: Flag<In>,
    /// 0: finished. 1: the first path was stamped. 2: the forged one was seen, and rejected. 3: failed.
    pub led: Bus<Out, bool>,

    /// The button is not synchronous.
    reset_sync: Vec<Flag<Reg>>,
    reset: Flag<Wire>,
    now: Num<Reg>,
    state: Num<Reg>,
    /// It is full once a load has reached every ready signal.
    settling: Num<Reg>,
    forgers_turn: Flag<Reg>,
    starting: Flag<Reg>,
    at_ticks: Num<Reg>,
    /// The receiver's two times, less the first path's and the forger's.
    stamp_error: Num<Reg>,
    forged_ticks: Num<Reg>,
    forged_error: Num<Reg>,
    on_time: Flag<Reg>,
    forgery_seen: Flag<Reg>,
    first_stamped: Flag<Reg>,
    forgery_rejected: Flag<Reg>,
    /// The standard's example key and V, least significant byte first. Never range with them.
    key: Vec<Num<Const>>,
    v: Vec<Num<Const>>,
    threshold: Num<Const>,
    /// 9, or 5 at a rate that cannot take 9.
    channel: Num<Const>,
    /// From the forger's path to the first, and from the transmitter's port.
    advance_ticks: Num<Const>,
    path_ticks: Num<Const>,
    /// The forger's path, as the earliest and the strongest, takes every lane, and leaves no timestamp.
    few_lanes: Flag<Const>,

    /// The honest one, and the forger, whose key is one bit off.
    senders: Vec<Transmitter>,
    echo: Echo,
    receiver: Receiver,
}

impl RadioSelfTest {
    pub fn new(core: &CoreParams) -> Self {
        let threshold = match core.energy_rule {
            true => LOG_ODDS << core.clamp_bits,
            false => core.clamp_limit() as u32 * (2 * PULSES * LOG_ODDS).isqrt(),
        };
        let radio = core.radio.unwrap_or_default();
        // The echo has no converters, so the senders make the ADC's samples.
        let sender = || match Transmitter::new(radio.adc_oversampling) {
            same if radio.adc_oversampling == radio.dac_oversampling => same,
            other => other.titled("selftest_tx"),
        };
        Self {
            led: flag().bus(4),
            reset_sync: flag().times(2),
            now: unsigned(NOW_BITS),
            state: unsigned(STATE_BITS),
            settling: unsigned(BYTE_BITS),
            at_ticks: unsigned(TICKS_BITS),
            stamp_error: signed(TICKS_BITS),
            forged_ticks: unsigned(TICKS_BITS),
            forged_error: signed(TICKS_BITS),
            key: KEY.to_le_bytes().map(|byte| constant(byte).address()).into(),
            v: V.to_le_bytes().map(|byte| constant(byte).address()).into(),
            threshold: constant(threshold),
            channel: constant(if DownConverter::channels(core) >> 9 & 1 == 1 { 9 } else { 5 }),
            advance_ticks: constant(Echo::advance_ticks(core)),
            path_ticks: constant(Echo::advance_ticks(core) + 512 * Echo::LATENCY_CLOCKS),
            few_lanes: option(core.lanes < 3),
            senders: vec![sender(), sender()],
            echo: Echo::new(core),
            receiver: Receiver::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for RadioSelfTest {
    fn update(&mut self) {
        self.reset_sync[0].next = self.rst.val();
        self.reset_sync[1].next = self.reset_sync[0].val();
        self.reset.next = self.reset_sync[1].val();
        self.now.next = wrap(self.now.val() + 1);
        self.at_ticks.next = wrap((self.now.val() + RMARKER_CLOCKS) << 9);

        self.stamp_error.next =
            wrap(self.receiver.result.rmarker_ticks.val() - self.senders[0].rmarker_ticks.val());
        self.forged_ticks.next =
            wrap(self.senders[0].rmarker_ticks.val() - self.advance_ticks.val());
        self.forged_error.next =
            wrap(self.receiver.result.strongest_ticks.val() - self.forged_ticks.val());
        self.on_time.next = self.receiver.result.cause.val() == 0
            && (self.stamp_error.val() >> TOLERANCE_BITS == 0
                || self.stamp_error.val() >> TOLERANCE_BITS == -1);
        self.forgery_seen.next = self.forged_error.val() >> TOLERANCE_BITS == 0
            || self.forged_error.val() >> TOLERANCE_BITS == -1;

        self.starting.next = false;
        self.settling.next = 0;
        if self.reset.val() {
            self.state.next = LOAD;
            self.forgers_turn.next = false;
            self.first_stamped.next = false;
            self.forgery_rejected.next = false;
        } else if self.state.val() == LOAD {
            self.state.next = WAIT;
        } else if self.state.val() == WAIT {
            self.settling.next = wrap(self.settling.val() + 1);
            if self.settling.val() == 255 {
                self.starting.next = true;
                self.state.next = RUN;
            }
        } else if self.state.val() == RUN && self.receiver.result.done.val() {
            self.state.next = MEASURE;
        } else if self.state.val() == MEASURE {
            self.state.next = JUDGE;
        } else if self.state.val() == JUDGE && !self.forgers_turn.val() {
            self.first_stamped.next = self.on_time.val();
            self.forgers_turn.next = true;
            self.state.next = WAIT;
        } else if self.state.val() == JUDGE {
            self.forgery_rejected.next = self.forgery_seen.val() && self.on_time.val();
            if self.few_lanes.val() {
                self.forgery_rejected.next = self.forgery_seen.val()
                    && self.receiver.result.cause.val() == NO_PATH_VALIDATED;
            }
            self.state.next = FINISHED;
        }
        self.led[0].next = self.state.val() == FINISHED;
        self.led[1].next = self.first_stamped.val();
        self.led[2].next = self.forgery_rejected.val();
        self.led[3].next = self.state.val() == FINISHED
            && !(self.first_stamped.val() && self.forgery_rejected.val());

        for k in 0..2 {
            join!(self => self.senders[k]: rst = reset, now, at_ticks, send = starting);
            for i in 0..self.key.len() {
                self.senders[k].key[i].next = self.key[i].val();
                self.senders[k].key_load[i].next = self.state.val() == LOAD;
                self.senders[k].v[i].next = self.v[i].val();
                self.senders[k].v_load[i].next = self.state.val() == LOAD;
            }
            self.senders[k].key_wipe.next = false;
            self.senders[k].code.next = CODE;
            for i in 0..self.senders[0].channel.len() {
                self.senders[k].channel[i].next = self.channel.val();
            }
            self.senders[k].sync_symbols.next = SYNC_SYMBOLS;
            self.senders[k].sfd_length.next = SFD_LENGTH;
            self.senders[k].sfd_nonzero.next = SFD_NONZERO;
            self.senders[k].sfd_negative.next = SFD_NEGATIVE;
            self.senders[k].bprf.next = false;
            self.senders[k].length_code.next = 0;
            self.senders[k].extra_segments.next = 0;
            self.senders[k].delay_ticks.next = self.path_ticks.val();
            self.senders[k].scheduled.next = true;
            self.senders[k].halt.next = false;
            self.senders[k].inhibit.next = false;
        }
        self.senders[1].key[0].next = self.key[0].val() ^ 1;
        self.senders[1].inhibit.next = !self.forgers_turn.val();
        join!(self.senders[0] => self.echo: honest = samples);
        join!(self.senders[1] => self.echo: forged = samples);
        join!(self.echo => self.receiver: beat);

        join!(self => self.receiver: rst = reset, now, listen_once = starting);
        for i in 0..self.key.len() {
            self.receiver.key[i].next = self.key[i].val();
            self.receiver.key_load[i].next = self.state.val() == LOAD;
            self.receiver.v[i].next = self.v[i].val();
            self.receiver.v_load[i].next = self.state.val() == LOAD;
        }
        self.receiver.lost.next = false;
        self.receiver.listen.next = false;
        self.receiver.stop.next = false;
        self.receiver.wipe.next = false;
        self.receiver.settings["code"].next = CODE;
        self.receiver.settings["channel"].next = self.channel.val();
        self.receiver.settings["sync_symbols"].next = SYNC_SYMBOLS;
        self.receiver.settings["sfd_length"].next = SFD_LENGTH;
        self.receiver.settings["sfd_nonzero"].next = SFD_NONZERO;
        self.receiver.settings["sfd_negative"].next = SFD_NEGATIVE;
        self.receiver.settings["bprf"].next = 0;
        self.receiver.settings["length_code"].next = 0;
        self.receiver.settings["extra_segments"].next = 0;
        self.receiver.settings["threshold"].next = self.threshold.val();
        self.receiver.settings["clock_limit"].next = CLOCK_LIMIT;
        self.receiver.settings["rise_ticks"].next = RISE_TICKS;
        self.receiver.settings["max_headroom_ticks"].next = 0;
        self.receiver.settings["timeout_clocks"].next = TIMEOUT_CLOCKS;
        self.receiver.status.tap_index.next = 0;
    }
}
