//! One lane's page of the register map: the next packet's settings, and the last result's sums.

use super::decoder::Decoder;
use crate::prelude::*;
use crate::registers::*;

#[derive(LogicBlock, Default)]
pub struct LaneRegisters {
    title: Title,
    constants: Constants,
    /// A write to this page.
    pub write: Flag<In>,
    pub write_offset: Num<In>,
    pub write_data: Num<In>,
    pub write_strobes: Num<In>,
    pub write_allowed: Flag<Out>,
    pub read_offset: Num<In>,
    pub read_data: Num<Out>,
    pub read_allowed: Flag<Out>,

    pub tap: Num<OutReg>,
    pub shift: Num<OutReg>,
    pub energy_shift: Num<OutReg>,
    pub weight: Bus<Out>,
    pub threshold: Num<Out>,
    pub cancel_write: Bus<Out, bool>,
    pub done: Flag<In>,
    pub metric: Num<In>,
    pub energy: Num<In>,

    weight_bytes: Bus<Reg>,
    threshold_bytes: Bus<Reg>,
    result_metric: Num<Reg>,
    result_energy: Num<Reg>,
    whole_word: Flag<Wire>,
    to_cancel: Vec<Flag<Wire>>,
    decoder: Decoder,
}

impl LaneRegisters {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new("lane_registers", "One lane's settings and sums, on the bus."),
            constants: lane_constants(),
            write_offset: unsigned(LANE_STRIDE.ilog2()),
            write_data: unsigned(32),
            write_strobes: unsigned(4),
            read_offset: unsigned(LANE_STRIDE.ilog2()),
            read_data: unsigned(32),
            tap: unsigned(8),
            shift: unsigned(5),
            energy_shift: unsigned(4),
            weight: signed(core.weight_bits).bus(2),
            threshold: unsigned(32),
            cancel_write: flag().bus(2),
            metric: unsigned(32),
            energy: unsigned(32),
            weight_bytes: unsigned(8).bus(4),
            threshold_bytes: unsigned(8).bus(4),
            result_metric: unsigned(32),
            result_energy: unsigned(32),
            to_cancel: flag().times(2),
            decoder: Decoder::new("lane_decoder", LANE, core.cancel_taps),
            ..Self::default()
        }
    }
}

impl Logic for LaneRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        self.decoder.write_offset.next = self.write_offset.val();
        self.decoder.read_offset.next = self.read_offset.val();
        self.read_allowed.next = self.decoder.readable.val();

        // The taps are in RAM, which has no byte enables. The core drops a write past its last tap.
        self.whole_word.next = self.write_strobes.val() == 15;
        self.to_cancel[0].next = self.write_offset.val() & !0xff == CANCEL_RE;
        self.to_cancel[1].next = self.write_offset.val() & !0xff == CANCEL_IM;
        for part in 0..2 {
            self.cancel_write[part].next =
                self.write.val() && self.to_cancel[part].val() && self.whole_word.val();
        }
        self.write_allowed.next = self.decoder.writable.val()
            && (self.whole_word.val() || !(self.to_cancel[0].val() || self.to_cancel[1].val()));

        if self.write.val() && self.write_offset.val() == TAP {
            if self.write_strobes.val().get_bit(TAP_POSITION >> 3) {
                self.tap.next = self.write_data.val() >> TAP_POSITION;
            }
            if self.write_strobes.val().get_bit(TAP_SHIFT >> 3) {
                self.shift.next = self.write_data.val() >> TAP_SHIFT;
            }
            if self.write_strobes.val().get_bit(TAP_ENERGY_SHIFT >> 3) {
                self.energy_shift.next = self.write_data.val() >> TAP_ENERGY_SHIFT;
            }
        }
        for i in 0..4 {
            if self.write.val() && self.write_strobes.val().get_bit(i) {
                if self.write_offset.val() == WEIGHT {
                    self.weight_bytes[i].next = self.write_data.val() >> (8 * i);
                }
                if self.write_offset.val() == THRESHOLD {
                    self.threshold_bytes[i].next = self.write_data.val() >> (8 * i);
                }
            }
        }
        self.weight[0].next = self.weight_bytes.to_bits() >> WEIGHT_RE;
        self.weight[1].next = self.weight_bytes.to_bits() >> WEIGHT_IM;
        self.threshold.next = self.threshold_bytes.to_bits();

        if self.done.val() {
            self.result_metric.next = self.metric.val();
            self.result_energy.next = self.energy.val();
        }

        if self.read_offset.val() == TAP {
            self.read_data.next = (self.energy_shift.val() << TAP_ENERGY_SHIFT)
                | (self.shift.val() << TAP_SHIFT)
                | (self.tap.val() << TAP_POSITION);
        } else if self.read_offset.val() == WEIGHT {
            self.read_data.next = (self.weight[1].val() << WEIGHT_IM)
                | ((self.weight[0].val() & 0xffff) << WEIGHT_RE);
        } else if self.read_offset.val() == THRESHOLD {
            self.read_data.next = self.threshold.val();
        } else if self.read_offset.val() == METRIC {
            self.read_data.next = self.result_metric.val();
        } else if self.read_offset.val() == ENERGY {
            self.read_data.next = self.result_energy.val();
        } else {
            self.read_data.next = 0;
        }
    }
}
