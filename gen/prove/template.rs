//! The harnesses' own preprocessor, which fits their text to one `[core]`.
//!
//! `` `include `` brings in a file, and `` `ifdef HAS_... `` asks for an option of the core. A line
//! that ends in `// each of N` is repeated with `#` from 0 to N - 1; for an included file, `@` counts.

use firstpath_hdl::latency;
use firstpath_hdl::registers::{self, Map, Register};
use firstpath_model::CoreParams;
use firstpath_model::cycle::Fault;
use firstpath_model::phy::Code;
use firstpath_model::radio::rx::Cause;

use super::radio;

macro_rules! files {
    ($folder:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!($folder, "/", $name)))),*]
    };
}

/// What the hardware must do. These files see the design only at its ports and links.
pub const REFERENCE: &[(&str, &str)] = files!("reference":
    "aes.vh" "blocks.vh" "bus.vh" "canceller.vh" "control.vh" "echoes.vh" "generator.vh"
    "generator_inputs.vh" "key_store.vh" "links.vh" "packet.vh" "product.vh" "registers.vh"
    "selector.vh" "sums.vh" "verdict.vh" "wiring.vh");

/// Each proof's choice from the reference, with its lemmas, covers and traffic.
const HARNESSES: &[(&str, &str)] = files!("harness":
    "accept.v" "alignment.v" "axi.vh" "axi_traffic.vh" "canceller.v" "causality.v" "cipher.v"
    "core_traffic.vh" "counter.v" "drain.vh" "forgetting.v" "handshake.v" "handshake.vh" "key.v" "lane.vh"
    "pairs.vh" "product.v" "range.v" "result.v" "schedule.vh" "secure_bus.v" "sequential.vh"
    "settings.v" "stream.v" "sts_traffic.vh" "wiring.v"
    "margin.vh" "paired_taps.vh" "same_table.vh" "table.vh" "table_sums.vh" "tables.vh");

/// The same two for a `[radio]`.
pub const RADIO_REFERENCE: &[(&str, &str)] = files!("radio/reference":
    "coast.vh" "commands.vh" "core_inputs.vh" "delay.vh" "duplex.vh" "headroom.vh" "host.vh"
    "operands.vh" "plan.vh" "read_back.vh" "receiver_inputs.vh" "receiver_outputs.vh"
    "results.vh" "sending.vh" "slip.vh" "stamp.vh" "tx_commands.vh" "tx_inputs.vh"
    "tx_results.vh" "window.vh"
    "departure.vh" "preamble.vh");
const RADIO_HARNESSES: &[(&str, &str)] = files!("radio/harness":
    "back_traffic.vh" "coast.v" "delay.v" "headroom.v" "host_traffic.vh" "plan.v"
    "receiver_traffic.vh" "sending.v" "slip.v" "stamp.v" "top_handshake.v" "top_result.v"
    "top_wiring.v" "turns.v"
    "departure.v" "packet_traffic.vh");

pub struct Template {
    options: Vec<&'static str>,
    parameters: Vec<(String, u32)>,
    /// The declarations of those that are wider than a word.
    tables: String,
}

impl Template {
    pub fn new(core: &CoreParams) -> Self {
        let options = [
            ("HAS_TAPS", core.cancel_taps > 0),
            ("HAS_PAIRS", core.cancel_taps > 1),
            ("HAS_ENERGY_RULE", core.energy_rule),
            ("HAS_SEQUENTIAL", core.sequential),
            ("HAS_SEPARATE_IQ", core.radio.is_some_and(|it| it.separate_iq)),
        ];
        let options = options.iter().filter(|it| it.1).map(|it| it.0).collect();
        let mut template = Self { options, parameters: Vec::new(), tables: String::new() };
        template.set_core(core);
        template.set_latencies(core);
        template
    }

    pub fn choose(&mut self, option: &'static str) {
        self.options.push(option);
    }

    pub fn set<'a>(&mut self, values: impl IntoIterator<Item = (&'a str, u32)>) {
        self.parameters.extend(values.into_iter().map(|(name, value)| (name.into(), value)));
    }

    fn set_core(&mut self, core: &CoreParams) {
        self.set([
            ("LANES", core.lanes),
            ("SAMPLE_BITS", core.sample_bits),
            ("WEIGHT_BITS", core.weight_bits),
            ("CANCEL_BITS", core.cancel_bits()),
            ("CANCEL_FRAC_BITS", core.cancel_frac_bits),
            ("WORD_BITS", core.cancel_bits() + 1),
            ("CLAMP_BITS", core.clamp_bits),
            ("TAPS", core.cancel_taps),
            ("ODD_TAPS", core.cancel_taps.div_ceil(2)),
            ("PAIRS", core.cancel_taps / 2),
            ("TABLED_TAPS", core.cancel_taps.saturating_sub(1)),
            ("TABLES", core.cancel_taps.saturating_sub(1).div_ceil(5).max(1)),
            ("LIMIT", core.clamp_limit() as u32),
            ("ENERGY_RULE", core.energy_rule.into()),
            ("SEQUENTIAL", core.sequential.into()),
            ("SECURE_BUS", core.secure_bus.into()),
            ("FAULT_SAMPLES_LOST", Fault::SamplesLost as u32),
            ("FAULT_ABORTED", Fault::Aborted as u32),
            ("FAULT_RESET", Fault::Reset as u32),
            ("FAULT_SECOND_START", Fault::SecondStart as u32),
            ("FAULT_NOT_READY", Fault::NotReady as u32),
            ("FAULT_ILLEGAL_SETTING", Fault::IllegalSetting as u32),
        ]);
    }

    fn set_latencies(&mut self, core: &CoreParams) {
        self.set([
            ("GENERATOR_CLOCKS", latency::STS_CLOCKS),
            ("READY_CLOCKS", latency::STS_SETTLE_CLOCKS),
            ("TAP_LOAD_CLOCKS", latency::TAP_SETTLE_CLOCKS - 1),
            ("SELECTOR_CLOCKS", latency::INPUT_CLOCKS + latency::SELECTOR_CLOCKS),
            ("CANCELLER_CLOCKS", latency::CANCELLER_CLOCKS),
            ("WEIGHT_CLOCKS", latency::WEIGHT_CLOCKS),
            ("CLAMP_CLOCKS", latency::CLAMP_CLOCKS),
            ("ACCUMULATOR_CLOCKS", latency::ACCUMULATOR_CLOCKS),
            ("PIPELINE_CLOCKS", latency::POLARITY_DELAY_CLOCKS + latency::ACCUMULATOR_CLOCKS - 1),
            ("VERDICT_CLOCKS", latency::comparator_clocks(core)),
        ]);
    }

    /// The AXI top's.
    pub fn set_register_map(&mut self, core: &CoreParams) {
        self.set([
            ("LANE_BASE", registers::LANE_BASE),
            ("LANE_STRIDE", registers::LANE_STRIDE),
            ("TUSER_START", registers::TUSER_START as u32),
            ("TUSER_LOST", registers::TUSER_LOST as u32),
            ("TUSER_PHASE", registers::TUSER_PHASE as u32),
            ("ID_WORD", registers::ID_VALUE),
            ("CORE_WORD", registers::core_value(core)),
        ]);
        let lane = registers::lane(core);
        let optional =
            lane.iter().filter(|it| registers::LANE.iter().all(|all| all.name != it.name));
        self.set_registers(registers::GLOBAL.iter().chain(registers::LANE).chain(optional));
    }

    /// What a proof of `module` in a `[radio]` needs.
    pub fn set_radio(&mut self, core: &CoreParams, module: &str) {
        let radio = core.radio.unwrap_or_default();
        self.set([("ADC_BITS", radio.adc_bits), ("SEPARATE_IQ", radio.separate_iq.into())]);
        self.set([("BUILT_RISE_TICKS", radio.rise_ticks())]);
        self.set(radio::clocks::ALL.iter().copied());
        for &cause in Cause::ALL {
            self.set([(&*format!("CAUSE_{}", cause.name().to_uppercase()), cause as u32)]);
        }
        self.options.extend((module == "radio").then_some("HAS_TRANSMITTER"));
        self.set([("TRANSMITTER", (module == "radio").into())]);
        if module == "tx" {
            self.tables = (0..24).map(preamble_code).collect();
        }
        if let Some(map) = Map::ALL.iter().find(|map| map.top() == module) {
            self.set([("CORE_WORD", registers::core_value(core))]);
            self.set_registers(&map.registers(core));
        }
    }

    /// Each register's offset, `_MASK` and `_WORDS`, and each field's lowest bit and `_WIDTH`.
    fn set_registers<'a>(&mut self, registers: impl IntoIterator<Item = &'a Register>) {
        for register in registers {
            let mut mask = 0;
            for field in register.fields {
                let width = format!("{}_WIDTH", field.name);
                self.set([(field.name, field.lowest_bit), (&*width, field.bits)]);
                mask |= u32::MAX >> (32 - field.bits) << field.lowest_bit;
            }
            let name = format!("{}_MASK", register.name);
            let words = format!("{}_WORDS", register.name);
            self.set([(register.name, register.offset), (&*name, mask), (&*words, register.words)]);
        }
    }

    pub fn localparams(&self) -> String {
        let line = |(name, value): &(String, u32)| match i32::try_from(*value) {
            Ok(value) => format!("localparam {name} = {value};\n"),
            Err(_) => format!("localparam {name} = 32'h{value:x};\n"),
        };
        self.parameters.iter().map(line).collect::<String>() + &self.tables
    }

    /// A file's lines. A macro that runs over several comes as one.
    pub fn statements(&self, file: &str) -> Vec<String> {
        let mut statements: Vec<String> = Vec::new();
        for line in self.expand(file) {
            match statements.last_mut() {
                Some(open) if is_open(open) => *open += &format!("\n{line}"),
                _ => statements.push(line),
            }
        }
        statements
    }

    fn expand(&self, file: &str) -> Vec<String> {
        let mut files =
            [REFERENCE, HARNESSES, RADIO_REFERENCE, RADIO_HARNESSES].into_iter().flatten();
        let found = files.find(|it| it.0 == file).map(|it| it.1);
        let text = found.expect("a harness names only the files listed here");
        let (mut lines, mut conditions) = (Vec::new(), Vec::new());
        for line in text.lines() {
            if let Some(option) = line.trim().strip_prefix("`ifdef ") {
                conditions.push(self.options.contains(&option));
            } else if line.trim() == "`else" {
                let met = conditions.pop() == Some(true);
                conditions.push(!met);
            } else if line.trim() == "`endif" {
                conditions.pop();
            } else if !conditions.contains(&false) {
                lines.extend(self.repeat(line));
            }
        }
        lines
    }

    fn repeat(&self, line: &str) -> Vec<String> {
        let (line, count) = match line.split_once(" // each of ") {
            Some((line, count)) => (line, Some(self.count(count))),
            None => (line, None),
        };
        let (lines, counter) = match line.trim().strip_prefix("`include ") {
            Some(file) => (self.expand(file.trim_matches('"')), "@"),
            None => (vec![line.to_owned()], "#"),
        };
        let Some(count) = count else { return lines };
        // The `@` of an event is not a counter.
        let numbered = |line: &String, index: u32| {
            line.replace(counter, &index.to_string())
                .replace(&format!("always {index}"), "always @")
        };
        (0..count).flat_map(|index| lines.iter().map(move |line| numbered(line, index))).collect()
    }

    pub fn count(&self, name: &str) -> u32 {
        let parameter = self.parameters.iter().find(|it| it.0 == name).map(|it| it.1);
        parameter.or(name.parse().ok()).expect("a line repeats by a number or a parameter")
    }
}

/// Code 9 + `index`: its elements that are -1, over those that are not 0.
fn preamble_code(index: u32) -> String {
    let code = Code::new(9 + index).expect("the standard has codes 9 to 32");
    let mask = |test: fn(i8) -> bool| {
        code.elements().iter().rfold(0, |mask, &it| mask << 1 | u128::from(test(it)))
    };
    let (negative, nonzero) = (mask(|it| it < 0), mask(|it| it != 0));
    format!("localparam PREAMBLE_CODE_{index} = 256'h{negative:032x}{nonzero:032x};\n")
}

fn is_open(statement: &str) -> bool {
    let count = |bracket| statement.matches(bracket).count();
    let is_macro = statement.trim_start().strip_prefix('`');
    is_macro.is_some_and(|it| it.starts_with(char::is_uppercase)) && count('(') > count(')')
}

/// The name and the arguments of the macro that is the whole of `statement`.
pub fn call(statement: &str) -> Option<(&str, Vec<&str>)> {
    let (name, list) = statement.trim().strip_prefix('`')?.strip_suffix(')')?.split_once('(')?;
    let (mut arguments, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, symbol) in list.char_indices() {
        match symbol {
            '(' | '{' => depth += 1,
            ')' | '}' => depth -= 1,
            ',' if depth == 0 => {
                arguments.push(list[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    arguments.push(list[start..].trim());
    Some((name, arguments))
}
