//! The first page of the register map. The key passes through to the core, and has no read path.

use super::decoder::Decoder;
use super::results::Results;
use crate::prelude::*;
use crate::registers::*;

#[derive(LogicBlock, Default)]
pub struct GlobalRegisters {
    title: Title,
    constants: Constants,
    pub rst: Flag<In>,
    pub write: Flag<In>,
    pub write_address: Num<In>,
    pub write_data: Num<In>,
    pub write_strobes: Num<In>,
    pub write_allowed: Flag<Out>,
    pub read_address: Num<In>,
    pub read_data: Num<Out>,
    pub read_allowed: Flag<Out>,
    /// The write is to a lane's page.
    pub to_lane: Flag<In>,

    pub key_load: Bus<Out, bool>,
    pub v_load: Bus<Out, bool>,
    pub key_wipe: Flag<OutReg>,
    pub halt: Flag<OutReg>,
    pub armed: Flag<OutReg>,
    pub bprf: Flag<OutReg>,
    pub length_code: Num<OutReg>,
    pub extra_segments: Num<OutReg>,
    pub irq: Flag<OutReg>,
    pub starting: Flag<In>,
    pub keyed: Flag<In>,
    pub ready: Flag<In>,
    pub busy: Flag<In>,
    pub counter: Num<In>,
    pub done: Flag<In>,
    pub fault: Num<In>,
    pub accept: Num<In>,

    control: Num<Wire>,
    to_setting: Flag<Wire>,
    interrupt_enable: Flag<Reg>,
    id: Num<Const>,
    version: Num<Const>,
    configuration: Num<Const>,
    word_offsets: Vec<Num<Const>>,
    decoder: Decoder,
    results: Results,
}

impl GlobalRegisters {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new(
                "global_registers",
                "Identity, control, key, layout and result, on the bus.",
            ),
            constants: global_constants(),
            write_address: unsigned(ADDRESS_BITS),
            write_data: unsigned(32),
            write_strobes: unsigned(4),
            read_address: unsigned(ADDRESS_BITS),
            read_data: unsigned(32),
            key_load: flag().bus(16),
            v_load: flag().bus(16),
            length_code: unsigned(3),
            extra_segments: unsigned(2),
            counter: unsigned(32),
            fault: unsigned(3),
            accept: unsigned(core.lanes),
            control: unsigned(8),
            id: constant(ID_VALUE),
            version: constant(version_value()),
            configuration: constant(core_value(core)),
            word_offsets: [0, 4, 8, 12].map(constant).into(),
            decoder: Decoder::new("global_decoder", GLOBAL, u32::MAX),
            results: Results::new(core),
            ..Self::default()
        }
    }
}

impl Logic for GlobalRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        self.decoder.write_offset.next = self.write_address.val();
        self.decoder.read_offset.next = self.read_address.val();
        self.write_allowed.next = self.decoder.writable.val();
        self.read_allowed.next = self.decoder.readable.val();

        for word in 0..4 {
            for i in 0..4 {
                self.key_load[4 * word + i].next = self.write.val()
                    && self.write_address.val() == KEY + self.word_offsets[word].val()
                    && self.write_strobes.val().get_bit(i);
                self.v_load[4 * word + i].next = self.write.val()
                    && self.write_address.val() == V + self.word_offsets[word].val()
                    && self.write_strobes.val().get_bit(i);
            }
        }
        if self.write.val() && self.write_address.val() == LAYOUT {
            if self.write_strobes.val().get_bit(LAYOUT_BPRF >> 3) {
                self.bprf.next = self.write_data.val().get_bit(LAYOUT_BPRF);
            }
            if self.write_strobes.val().get_bit(LAYOUT_LENGTH_CODE >> 3) {
                self.length_code.next = self.write_data.val() >> LAYOUT_LENGTH_CODE;
            }
            if self.write_strobes.val().get_bit(LAYOUT_EXTRA_SEGMENTS >> 3) {
                self.extra_segments.next = self.write_data.val() >> LAYOUT_EXTRA_SEGMENTS;
            }
        }

        self.control.next = 0;
        if self.write.val()
            && self.write_address.val() == CONTROL
            && self.write_strobes.val().get_bit(0)
        {
            self.control.next = self.write_data.val();
        }
        self.halt.next = self.control.val().get_bit(CONTROL_ABORT);
        self.key_wipe.next = self.control.val().get_bit(CONTROL_WIPE);
        // Half-written settings could pair a large k with a threshold meant for a small one.
        self.to_setting.next = self.to_lane.val()
            || self.write_address.val() == LAYOUT
            || self.write_address.val() & !15 == KEY
            || self.write_address.val() & !15 == V;
        if self.rst.val() || self.key_wipe.val() || (self.write.val() && self.to_setting.val()) {
            self.armed.next = false;
        } else if self.control.val().get_bit(CONTROL_ARM) {
            self.armed.next = true;
        }

        if self.rst.val() {
            self.interrupt_enable.next = false;
        } else if self.write.val()
            && self.write_address.val() == INTERRUPT
            && self.write_strobes.val().get_bit(0)
        {
            self.interrupt_enable.next = self.write_data.val().get_bit(INTERRUPT_ENABLE);
        }
        self.irq.next = self.interrupt_enable.val() && self.results.valid.val() && !self.rst.val();

        self.results.rst.next = self.rst.val();
        self.results.starting.next = self.starting.val();
        self.results.core_counter.next = self.counter.val();
        self.results.core_done.next = self.done.val();
        self.results.core_fault.next = self.fault.val();
        self.results.core_accept.next = self.accept.val();
        self.results.acknowledge.next = self.write.val()
            && self.write_address.val() == ACKNOWLEDGE
            && self.write_strobes.val() >> (ACKNOWLEDGE_PACKET >> 3) == 3;
        self.results.acknowledged_packet.next = self.write_data.val() >> ACKNOWLEDGE_PACKET;

        if self.read_address.val() == ID {
            self.read_data.next = self.id.val();
        } else if self.read_address.val() == VERSION {
            self.read_data.next = self.version.val();
        } else if self.read_address.val() == CORE {
            self.read_data.next = self.configuration.val();
        } else if self.read_address.val() == STATUS {
            self.read_data.next = (unsigned_cast(self.ready.val()) << STATUS_READY)
                | (unsigned_cast(self.armed.val()) << STATUS_ARMED)
                | (unsigned_cast(self.busy.val()) << STATUS_BUSY)
                | (unsigned_cast(self.keyed.val()) << STATUS_KEYED)
                | (self.results.packets_started.val() << STATUS_PACKET);
        } else if self.read_address.val() == INTERRUPT {
            self.read_data.next = unsigned_cast(self.interrupt_enable.val()) << INTERRUPT_ENABLE;
        } else if self.read_address.val() == LAYOUT {
            self.read_data.next = (unsigned_cast(self.bprf.val()) << LAYOUT_BPRF)
                | (self.length_code.val() << LAYOUT_LENGTH_CODE)
                | (self.extra_segments.val() << LAYOUT_EXTRA_SEGMENTS);
        } else if self.read_address.val() == COUNTER {
            self.read_data.next = self.counter.val();
        } else if self.read_address.val() == RESULT {
            self.read_data.next = (unsigned_cast(self.results.valid.val()) << RESULT_VALID)
                | (unsigned_cast(self.results.overrun.val()) << RESULT_OVERRUN)
                | (self.results.fault.val() << RESULT_FAULT)
                | (self.results.accept.val() << RESULT_ACCEPT)
                | (self.results.packet.val() << RESULT_PACKET);
        } else if self.read_address.val() == RESULT_COUNTER {
            self.read_data.next = self.results.counter.val();
        } else {
            self.read_data.next = 0;
        }
    }
}
