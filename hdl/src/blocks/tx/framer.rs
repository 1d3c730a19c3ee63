//! SYNC, the SFD and the gap, one code element a clock.

use super::code::CodeReader;
use crate::blocks::rx::widths::*;
use crate::parts::Delay;
use crate::prelude::*;

const IDLE: i64 = 0;
const SYNC: i64 = 1;
const SFD: i64 = 2;
const GAP: i64 = 3;
const STS: i64 = 4;
const FIELD_BITS: u32 = 3;

const GAP_ELEMENTS: i64 = GAP_BEATS as i64;

/// Steps through the preamble and the gap after it. Its settings must hold while `run` is high.
#[derive(Block, Default)]
#[block(name = "tx_framer", latency = 3)]
pub struct Framer {
    /// SYNC begins when this rises. When it falls, the packet ends wherever it is.
    pub run: Flag<In>,
    pub code: Num<In>,
    pub sync_symbols: Num<In>,
    pub sfd_length: Num<In>,
    pub sfd_nonzero: Num<In>,
    pub sfd_negative: Num<In>,
    /// The preamble's pulses.
    pub pulse: Flag<Out>,
    pub negative: Flag<Out>,
    /// This is the first beat after the SFD. It and `in_sts` come two clocks ahead of `pulse`.
    pub rmarker: Flag<OutReg>,
    pub in_sts: Flag<Out>,

    field: Num<Reg>,
    symbol: Num<Reg>,
    element: Num<Reg>,
    last_element: Flag<Reg>,
    /// It lags `symbol` by a clock, which is long before the symbol ends.
    last_symbol: Flag<Reg>,
    last_index: Num<Reg>,
    sfd_place: Num<Wire>,
    reader: CodeReader,
    symbol_nonzero: Delay<bool>,
    symbol_negative: Delay<bool>,
}

impl Framer {
    pub fn new() -> Self {
        Self {
            code: unsigned(CODE_BITS),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sfd_negative: unsigned(SFD_BITS),
            field: unsigned(FIELD_BITS),
            symbol: unsigned(SYNC_SYMBOLS_BITS),
            element: unsigned(ELEMENT_BITS),
            last_index: unsigned(SYNC_SYMBOLS_BITS),
            sfd_place: unsigned(SFD_BITS.ilog2()),
            reader: CodeReader::new(),
            symbol_nonzero: Delay::new(flag(), CodeReader::LATENCY_CLOCKS),
            symbol_negative: Delay::new(flag(), CodeReader::LATENCY_CLOCKS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Framer {
    fn update(&mut self) {
        if self.field.val() == GAP {
            self.last_element.next = self.element.val() == GAP_ELEMENTS - 2;
        } else if self.code.val() >= FIRST_SHORT_CODE {
            self.last_element.next = self.element.val() == SHORT_ELEMENTS - 2;
        } else {
            self.last_element.next = self.element.val() == LONG_ELEMENTS - 2;
        }
        if self.field.val() == SYNC {
            self.last_index.next = wrap(self.sync_symbols.val() - 1);
        } else {
            self.last_index.next = wrap(self.sfd_length.val() - 1);
        }
        self.last_symbol.next =
            self.field.val() == GAP || self.symbol.val() == self.last_index.val();

        self.rmarker.next = false;
        if !self.run.val() || self.field.val() == IDLE {
            self.field.next = IDLE;
            if self.run.val() {
                self.field.next = SYNC;
            }
            self.symbol.next = 0;
            self.element.next = 0;
            self.last_element.next = false;
        } else if self.last_element.val() {
            self.element.next = 0;
            self.symbol.next = wrap(self.symbol.val() + 1);
            if self.last_symbol.val() {
                self.symbol.next = 0;
                self.field.next = wrap(self.field.val() + 1);
                self.rmarker.next = self.field.val() == SFD;
            }
        } else if self.field.val() != STS {
            self.element.next = wrap(self.element.val() + 1);
        }
        self.in_sts.next = self.field.val() == STS;

        self.sfd_place.next = wrap(self.symbol.val());
        self.symbol_nonzero.now.next = self.field.val() == SYNC
            || (self.field.val() == SFD
                && (self.sfd_nonzero.val() >> self.sfd_place.val()) & 1 == 1);
        self.symbol_negative.now.next =
            self.field.val() == SFD && (self.sfd_negative.val() >> self.sfd_place.val()) & 1 == 1;
        join!(self => self.reader: code, element);
        self.pulse.next = self.reader.nonzero.val() && self.symbol_nonzero.late.val();
        self.negative.next = self.reader.negative.val() != self.symbol_negative.late.val();
    }
}
