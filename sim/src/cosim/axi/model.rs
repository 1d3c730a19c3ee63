//! `NAME_axi`, clock for clock: the cycle model of the core, with the buses and registers put
//! around it. It shares the register map with the hardware's description, and no logic.

use std::collections::BTreeMap;

use firstpath_hdl::registers::{
    self, Access, LANE_BASE, LANE_STRIDE, TUSER_LOST, TUSER_PHASE, TUSER_START,
};
use firstpath_model::cycle::{self, Core, Fault, LaneOutputs};
use firstpath_model::sts::Key;
use firstpath_model::{Complex, CoreParams, Invalid, SAMPLES_PER_BEAT, Sample};

use super::map::{self, Word, address, field, signed};

pub(super) const OKAY: u32 = 0;
pub(super) const SLVERR: u32 = 2;
/// The bit of `AxPROT`.
pub(super) const NON_SECURE: u32 = 0b010;

/// Named as the ports are, without their prefixes.
#[derive(Clone, Copy, Default)]
pub(super) struct Inputs {
    pub aresetn: bool,
    pub awaddr: u32,
    pub awprot: u32,
    pub awvalid: bool,
    pub wdata: u32,
    pub wstrb: u32,
    pub wvalid: bool,
    pub bready: bool,
    pub araddr: u32,
    pub arprot: u32,
    pub arvalid: bool,
    pub rready: bool,
    pub tdata: [Sample; SAMPLES_PER_BEAT],
    pub tuser: u32,
    pub tvalid: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Outputs {
    pub awready: bool,
    pub wready: bool,
    pub bresp: u32,
    pub bvalid: bool,
    pub arready: bool,
    pub rdata: u32,
    pub rresp: u32,
    pub rvalid: bool,
    pub tready: bool,
    pub irq: bool,
}

/// The result that software reads.
#[derive(Clone, Copy, Default)]
struct Held {
    valid: bool,
    overrun: bool,
    fault: Fault,
    accept: u32,
    packet: u16,
    counter: u32,
    lanes: [LaneOutputs; 8],
}

pub(super) struct Axi {
    pub outputs: Outputs,
    params: CoreParams,
    version: u32,
    core: Core,
    /// The core's inputs. The settings and `armed` stay from clock to clock.
    ports: cycle::Inputs,
    /// Each mapped word, and what it reads if it is a read-write one.
    words: BTreeMap<u32, (Word, u32)>,
    /// A transfer uses the address and data of the clock before its handshake.
    last: Inputs,
    packets: u16,
    start_counter: u32,
    held: Held,
    interrupt_enabled: bool,
}

impl Axi {
    pub fn new(params: &CoreParams, version: u32) -> Result<Self, Invalid> {
        Ok(Self {
            outputs: Outputs::default(),
            params: *params,
            version,
            core: Core::new(*params)?,
            ports: cycle::Inputs::default(),
            words: Word::all(params).into_iter().map(|word| (word.address, (word, 0))).collect(),
            last: Inputs::default(),
            packets: 0,
            start_counter: 0,
            held: Held::default(),
            interrupt_enabled: false,
        })
    }

    /// One rising edge.
    pub fn clock(&mut self, inputs: &Inputs) {
        let (now, core, rst) = (self.outputs, self.core.outputs(), !inputs.aresetn);
        let mut next =
            Outputs { tready: !rst, irq: self.interrupt_enabled && self.held.valid && !rst, ..now };
        if now.arready {
            let data = self.read(&core);
            (next.rdata, next.rresp) = data.map_or((0, SLVERR), |data| (data, OKAY));
        }
        let write = now.wready.then(|| self.written()).flatten();
        if now.wready {
            next.bresp = if write.is_some() { OKAY } else { SLVERR };
        }
        let offered = inputs.awvalid && inputs.wvalid;
        next.wready = !rst && offered && !now.wready && (!now.bvalid || inputs.bready);
        next.awready = next.wready;
        next.bvalid = !rst && (now.wready || (now.bvalid && !inputs.bready));
        next.arready = !rst && inputs.arvalid && !now.arready && (!now.rvalid || inputs.rready);
        next.rvalid = !rst && (now.arready || (now.rvalid && !inputs.rready));

        let beat = inputs.tvalid && now.tready && !rst;
        self.clock_core(inputs, beat, write);
        self.hold_result(&core, rst, write);
        if beat && inputs.tuser >> TUSER_START & 1 == 1 {
            (self.packets, self.start_counter) = (self.packets.wrapping_add(1), core.counter);
        }
        self.command(rst, now.wready, write);
        if let Some(word) = write.filter(|word| word.register.access == Access::ReadWrite) {
            self.store(word);
        }
        if rst {
            self.words.entry(address("INTERRUPT")).and_modify(|(_, value)| *value = 0);
            self.interrupt_enabled = false;
        }
        (self.outputs, self.last) = (next, *inputs);
    }

    fn admits(&self, protection: u32) -> bool {
        !self.params.secure_bus || protection & NON_SECURE == 0
    }

    /// The word that this clock's write goes to. None if it is refused.
    fn written(&self) -> Option<Word> {
        let (word, _) = *self.words.get(&(self.last.awaddr & !3))?;
        let whole = self.last.wstrb == 0b1111 || !word.needs_every_strobe();
        let writable = word.register.access != Access::ReadOnly;
        (whole && writable && self.admits(self.last.awprot)).then_some(word)
    }

    /// None if the read is refused.
    fn read(&self, core: &cycle::Outputs) -> Option<u32> {
        let (word, stored) = *self.words.get(&(self.last.araddr & !3))?;
        let (held, lane) = (&self.held, &self.held.lanes[word.lane]);
        let value = match word.register.name {
            "ID" => registers::ID_VALUE,
            "VERSION" => self.version,
            "CORE" => registers::core_value(&self.params),
            "STATUS" => map::word(&[
                ("STATUS_READY", core.ready.into()),
                ("STATUS_ARMED", self.ports.armed.into()),
                ("STATUS_BUSY", core.busy.into()),
                ("STATUS_KEYED", core.keyed.into()),
                ("STATUS_PACKET", self.packets.into()),
            ]),
            "COUNTER" => core.counter,
            "RESULT" => map::word(&[
                ("RESULT_VALID", held.valid.into()),
                ("RESULT_OVERRUN", held.overrun.into()),
                ("RESULT_FAULT", held.fault as u32),
                ("RESULT_ACCEPT", held.accept),
                ("RESULT_PACKET", held.packet.into()),
            ]),
            "RESULT_COUNTER" => held.counter,
            "METRIC" => lane.metric as u32,
            "ENERGY" => lane.energy as u32,
            "ACCEPT_PULSES" => lane.accept_pulses,
            _ => stored,
        };
        self.admits(self.last.arprot).then_some(value)
    }

    /// The key, V and the cancel taps go straight to the core.
    fn clock_core(&mut self, inputs: &Inputs, beat: bool, write: Option<Word>) {
        let (mut ports, Inputs { wdata, wstrb, .. }) = (self.ports, self.last);
        (ports.rst, ports.valid, ports.samples) = (!inputs.aresetn, beat, inputs.tdata);
        ports.start = inputs.tuser >> TUSER_START & 1 == 1;
        ports.lost = beat && inputs.tuser >> TUSER_LOST & 1 == 1;
        ports.start_phase = inputs.tuser >> TUSER_PHASE;
        if let Some(Word { register, lane, index, .. }) = write {
            let placed = || (u128::from(wdata) << (32 * index), (wstrb as u16) << (4 * index));
            match register.name {
                "KEY" => (ports.keys.key, ports.keys.key_load) = (Key::new(placed().0), placed().1),
                "V" => (ports.keys.v, ports.keys.v_load) = placed(),
                name @ ("CANCEL_RE" | "CANCEL_IM") => {
                    let part = signed(wdata, self.params.cancel_bits());
                    ports.cancel_index = index;
                    ports.lanes[lane].cancel = Complex::new(part, part);
                    ports.lanes[lane].cancel_write = [name == "CANCEL_RE", name == "CANCEL_IM"];
                }
                _ => {}
            }
        }
        self.core.clock(&ports);
    }

    fn hold_result(&mut self, core: &cycle::Outputs, rst: bool, write: Option<Word>) {
        let (held, Inputs { wdata, wstrb, .. }) = (&mut self.held, self.last);
        let retiring = write.is_some_and(|word| word.register.name == "ACKNOWLEDGE")
            && wstrb >> 2 == 0b11
            && field(wdata, "ACKNOWLEDGE_PACKET") == u32::from(held.packet);
        if core.done {
            *held = Held {
                valid: true,
                overrun: held.valid && !retiring,
                fault: core.fault,
                accept: core.lanes.iter().rfold(0, |bits, lane| bits << 1 | u32::from(lane.accept)),
                packet: self.packets,
                counter: self.start_counter,
                lanes: core.lanes,
            };
        } else if retiring {
            (held.valid, held.overrun, held.accept) = (false, false, 0);
        }
        if rst {
            let (packet, counter, lanes) = (self.packets, self.start_counter, held.lanes);
            *held = Held { fault: Fault::Reset, packet, counter, lanes, ..Held::default() };
            held.lanes.iter_mut().for_each(|lane| lane.accept_pulses = 0);
        }
    }

    /// `CONTROL` acts a clock after its write. Even a write that gets SLVERR for its place in a
    /// lane's page disarms.
    fn command(&mut self, rst: bool, handshake: bool, write: Option<Word>) {
        let Inputs { awaddr, awprot, wdata, wstrb, .. } = self.last;
        let name = write.map_or("", |word| word.register.name);
        let asks = |bit| name == "CONTROL" && wstrb & 1 == 1 && field(wdata, bit) == 1;
        let lanes = LANE_BASE..LANE_BASE + self.params.lanes * LANE_STRIDE;
        let to_lane = handshake && self.admits(awprot) && lanes.contains(&awaddr);
        let ports = &mut self.ports;
        let disarms =
            rst || ports.keys.key_wipe || to_lane || ["LAYOUT", "KEY", "V"].contains(&name);
        ports.armed = !disarms && (ports.armed || asks("CONTROL_ARM"));
        (ports.halt, ports.keys.key_wipe) = (asks("CONTROL_ABORT"), asks("CONTROL_WIPE"));
    }

    fn store(&mut self, word: Word) {
        let stored = &mut self.words.get_mut(&word.address).expect("it was found there").1;
        *stored = word.after_write(&self.params, *stored, self.last.wdata, self.last.wstrb);
        let (get, ports) = (|name| field(*stored, name), &mut self.ports);
        let lane = &mut ports.lanes[word.lane];
        match word.register.name {
            "INTERRUPT" => self.interrupt_enabled = get("INTERRUPT_ENABLE") == 1,
            "LAYOUT" => {
                ports.bprf = get("LAYOUT_BPRF") == 1;
                ports.length_code = get("LAYOUT_LENGTH_CODE");
                ports.extra_segments = get("LAYOUT_EXTRA_SEGMENTS");
            }
            "TAP" => {
                [lane.tap, lane.shift, lane.energy_shift] =
                    ["TAP_POSITION", "TAP_SHIFT", "TAP_ENERGY_SHIFT"].map(get);
            }
            "WEIGHT" => {
                lane.weight =
                    Complex::new(signed(get("WEIGHT_RE"), 16), signed(get("WEIGHT_IM"), 16));
            }
            "THRESHOLD" => lane.threshold = get("THRESHOLD_VALUE"),
            _ => {}
        }
    }
}
