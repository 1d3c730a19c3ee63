//! One page of a register map as hardware: its storage, strobes and read-back, from its table.
//!
//! Each field becomes a port, of its own name in lower case unless the table gives another:
//!
//! | Register | Ports |
//! |---|---|
//! | Read-write | The stored value, out |
//! | Read-only | The value, in, unless it is a constant. A latched one is taken while `latch` is high |
//! | Read-only array | The word that `read_offset` picks, in |
//! | Write-only, one bit | A pulse, out, when 1 is written |
//! | Write-only, wider | The value and `NAME_written`, out |
//! | Write-only array that takes single bytes | `NAME_bytes`, out: a strobe for each byte |

use crate::lang::circuit::Statement::{Assign, Remark, When};
use crate::lang::circuit::{Circuit, Statement, Term};
use crate::prelude::*;
use crate::registers::{Access, Field, Map, Register};

struct Builder<'a> {
    core: &'a CoreParams,
    circuit: Circuit,
    rst: Term,
    latch: Term,
    write: Term,
    write_offset: Term,
    write_data: Term,
    write_strobes: Term,
    offset_bits: u32,
}

/// The registers of `table` that `core` has, in a page of `offset_bits` address bits.
pub fn register_file(
    title: Title,
    table: &[Register],
    offset_bits: u32,
    core: &CoreParams,
) -> Circuit {
    build(title, table, offset_bits, core, false)
}

/// A table of one of the radio's maps, which is too long to read in one clock: `read_data` and
/// `read_allowed` are registers, two clocks behind `read_offset`. All three answers are 0 at an
/// address outside the table, so several files' can be ORed.
pub fn radio_register_file(title: Title, table: &[Register], core: &CoreParams) -> Circuit {
    build(title, table, Map::ADDRESS_BITS, core, true)
}

fn build(
    title: Title,
    table: &[Register],
    offset_bits: u32,
    core: &CoreParams,
    staged: bool,
) -> Circuit {
    let mut circuit = Circuit::new(title);
    let mut input = |name, bits, doc| circuit.declare::<In>(name, doc, unsigned(bits));
    let rst = input("rst", 1, "").bit(0);
    let latch = input("latch", 1, "Takes a copy of each latched field.").bit(0);
    let write = input("write", 1, "A write to this page happens on this clock.").bit(0);
    let write_offset = input("write_offset", offset_bits, "In bytes, and a multiple of 4.");
    let write_data = input("write_data", WORD_BITS, "");
    let write_strobes = input("write_strobes", WORD_BYTES, "");
    let read_offset = input("read_offset", offset_bits, "");
    let mut output = |name, bits, registered, doc| match registered {
        true => circuit.declare::<OutReg>(name, doc, unsigned(bits)),
        false => circuit.declare::<Out>(name, doc, unsigned(bits)),
    };
    let write_allowed = output("write_allowed", 1, false, "A register here takes this write.");
    let read_allowed = output("read_allowed", 1, staged, "There is a register at read_offset.");
    let read_data = output("read_data", WORD_BITS, staged, "");
    let setting_written = output("setting_written", 1, false, "The write is to a setting.");
    let mut file = Builder {
        core,
        circuit,
        rst,
        latch,
        write,
        write_offset,
        write_data,
        write_strobes,
        offset_bits,
    };

    let (mut writable, mut readable, mut settings) = (vec![], vec![], vec![]);
    let (mut read_back, mut chosen_words) = (Vec::new(), Term::from(0));
    for register in table.iter().filter(|register| register.exists_in(core)) {
        let offset = constant(register.offset).address();
        let offset = file.circuit.declare(register.name, register.doc, offset);
        let addressed = file.addresses(register, &offset, &file.write_offset);
        let written = file.write.and(&addressed);
        let shown = register.fields.iter().filter_map(|it| file.field(register, it, &written));
        let word = shown.reduce(|word, field| word.merged(field));

        let read = file.addresses(register, &offset, &read_offset);
        let read = read.and(file.has_word(register, &read_offset));
        let read = if staged { file.chosen(register, read) } else { read };
        match word {
            Some(word) if staged => {
                chosen_words = chosen_words.merged(file.word_if(register, &read, word));
            }
            Some(word) => read_back
                .push(When(read_offset.equals(&offset), vec![Assign(read_data.clone(), word)])),
            None => {}
        }
        readable.push(read);
        if register.access != Access::ReadOnly {
            let needed_bits = if register.rules.whole_words { WORD_BITS } else { 0 };
            let has_word = file.has_word(register, &file.write_offset);
            writable.push(addressed.and(has_word).and(file.strobed(0, needed_bits)));
        }
        settings.extend(register.rules.is_setting.then_some(addressed));
    }

    let any = |terms: Vec<Term>| terms.iter().fold(Term::Flag(false), |any, term| any.or(term));
    file.circuit.statements.extend([
        Assign(write_allowed, any(writable)),
        Assign(read_allowed, any(readable)),
        Assign(setting_written, file.write.and(any(settings))),
        Remark("Write-only registers, and bits in no field, read as 0.".into()),
        Assign(read_data, chosen_words),
    ]);
    file.circuit.statements.extend(read_back);
    file.circuit
}

impl Builder<'_> {
    /// Whether `at` is in the register. An array fills an aligned block of addresses.
    fn addresses(&self, register: &Register, offset: &Term, at: &Term) -> Term {
        match register.words {
            1 => at.equals(offset),
            words => at.masked((1 << self.offset_bits) - WORD_BYTES * words).equals(offset),
        }
    }

    /// Whether this core has the word of an array that `at` picks.
    fn has_word(&self, register: &Register, at: &Term) -> Term {
        at.masked(WORD_BYTES * register.words - 1).below(WORD_BYTES * register.words_in(self.core))
    }

    /// `read`, a clock later.
    fn chosen(&mut self, register: &Register, read: Term) -> Term {
        let name = format!("{}_chosen", register.name.to_lowercase());
        let chosen = self.circuit.declare::<Reg>(&name, "", unsigned(1));
        self.circuit.statements.push(Assign(chosen.clone(), read));
        chosen.bit(0)
    }

    /// `word` while `chosen`, and otherwise 0.
    fn word_if(&mut self, register: &Register, chosen: &Term, word: Term) -> Term {
        let name = format!("{}_read", register.name.to_lowercase());
        let read = self.circuit.declare::<Wire>(&name, "", unsigned(WORD_BITS));
        let shown = When(chosen.clone(), vec![Assign(read.clone(), word)]);
        self.circuit.statements.extend([Assign(read.clone(), 0.into()), shown]);
        read
    }

    /// Whether the write covers every byte that holds these bits.
    fn strobed(&self, lowest_bit: u32, bits: u32) -> Term {
        let bytes = lowest_bit / BYTE_BITS..(lowest_bit + bits).div_ceil(BYTE_BITS);
        bytes.fold(Term::Flag(true), |all, byte| all.and(self.write_strobes.bit(byte)))
    }

    /// Builds a field, and returns what it adds to a read.
    fn field(&mut self, register: &Register, field: &Field, written: &Term) -> Option<Term> {
        let value = match (register.access, field.rules.constant) {
            (Access::WriteOnly, _) => {
                self.command(register, field, written);
                return None;
            }
            (Access::ReadWrite, _) => self.stored(field, written),
            (_, Some(value)) => {
                self.circuit.declare(field.name, field.doc, constant(value(self.core)))
            }
            (_, None) => self.status(field),
        };
        let value = if field.rules.signed { value.bits(0, field.bits) } else { value };
        Some(value.up(field.lowest_bit))
    }

    fn port<R: Role>(&mut self, field: &Field) -> Term {
        self.circuit.declare::<R>(&field.port(), field.doc, self.shape(field))
    }

    fn beside<R: Role>(&mut self, field: &Field, suffix: &str, shape: Num<R>) -> Term {
        self.circuit.declare(&format!("{}_{suffix}", field.port()), "", shape)
    }

    fn shape<R: Role>(&self, field: &Field) -> Num<R> {
        let bits = field.kept_bits(self.core);
        if field.rules.signed { signed(bits) } else { unsigned(bits) }
    }

    /// A register that takes `value` on `enable`.
    fn store(&mut self, field: &Field, register: &Term, enable: Term, value: Term) {
        let load =
            |enable, value| -> Statement { When(enable, vec![Assign(register.clone(), value)]) };
        self.circuit.statements.push(load(enable, value));
        if field.rules.cleared_by_reset {
            self.circuit.statements.push(load(self.rst.clone(), 0.into()));
        }
    }

    fn status(&mut self, field: &Field) -> Term {
        let live = self.port::<In>(field);
        if !field.rules.latched {
            return live;
        }
        let held = self.beside::<Reg>(field, "held", self.shape(field));
        self.store(field, &held, self.latch.clone(), live);
        held
    }

    /// One register for each byte that the field touches, so that a strobe is a clock enable.
    fn stored(&mut self, field: &Field, written: &Term) -> Term {
        let bits: Vec<u32> =
            (field.lowest_bit..field.lowest_bit + field.kept_bits(self.core)).collect();
        let bytes: Vec<_> =
            bits.chunk_by(|low, high| low / BYTE_BITS == high / BYTE_BITS).collect();
        let mut whole = Term::from(0);
        for (index, byte) in bytes.iter().enumerate() {
            let (lowest, bits) = (byte[0], byte.len() as u32);
            let first =
                field.power_up(self.core) >> (lowest - field.lowest_bit) & ((1 << bits) - 1);
            let register = match bytes.len() {
                1 => {
                    let shape = self.shape::<OutReg>(field).initially(first.into());
                    self.circuit.declare(&field.port(), field.doc, shape)
                }
                _ => {
                    let shape = unsigned(bits).initially(first.into());
                    self.beside::<Reg>(field, &format!("byte_{index}"), shape)
                }
            };
            let enable = written.and(self.strobed(lowest, bits));
            self.store(field, &register, enable, self.write_data.down(lowest));
            whole = whole.merged(register.up(lowest - field.lowest_bit));
            if bytes.len() == 1 {
                return register;
            }
        }
        let port = self.port::<Out>(field);
        self.circuit.statements.push(Assign(port.clone(), whole));
        port
    }

    fn command(&mut self, register: &Register, field: &Field, written: &Term) {
        let (lowest, whole) =
            (field.lowest_bit, written.and(self.strobed(field.lowest_bit, field.bits)));
        let statements = if field.bits == 1 {
            vec![Assign(self.port::<Out>(field), whole.and(self.write_data.bit(lowest)))]
        } else if register.words == 1 || register.rules.whole_words {
            let value = Assign(self.port::<Out>(field), self.write_data.down(lowest));
            vec![value, Assign(self.beside::<Out>(field, "written", unsigned(1)), whole)]
        } else {
            let word = |index: u32| {
                let strobes =
                    self.beside::<Wire>(field, &format!("{index}_bytes"), unsigned(WORD_BYTES));
                (strobes, WORD_BYTES * index)
            };
            let words: Vec<_> = (0..register.words).map(word).collect();
            let all = self.beside::<Out>(field, "bytes", unsigned(WORD_BYTES * register.words));
            let placed =
                words.iter().fold(Term::from(0), |all, word| all.merged(word.0.up(word.1)));
            let each = words.into_iter().flat_map(|(strobes, byte)| {
                let chosen = self.write_offset.masked(WORD_BYTES * register.words - 1).equals(byte);
                let taken = Assign(strobes.clone(), self.write_strobes.clone());
                [Assign(strobes, 0.into()), When(written.and(chosen), vec![taken])]
            });
            each.chain([Assign(all, placed)]).collect()
        };
        self.circuit.statements.extend(statements);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;
    use crate::registers::{self, ADDRESS_BITS, GLOBAL_TABLE, LANE_TABLE};

    /// Every address of a page, written with some strobes and read back, as the table foretells.
    #[test]
    fn a_page_does_what_its_table_says() {
        let mut core = CoreParams::default();
        (core.sequential, core.weight_bits, core.cancel_taps) = (true, 12, 5);
        for (table, page) in
            [(GLOBAL_TABLE, registers::global(&core)), (LANE_TABLE, registers::lane(&core))]
        {
            let mut bench =
                Bench::new(register_file(Title::new("page"), table, ADDRESS_BITS, &core));
            for (offset, strobes) in
                (0..0x440).step_by(4).flat_map(|at| [(at, 0b0110), (at, 0b1111)])
            {
                let inputs = [("write", 1), ("write_data", u32::MAX), ("write_strobes", strobes)];
                for (port, value) in
                    inputs.into_iter().chain([("write_offset", offset), ("read_offset", offset)])
                {
                    bench.block[port].next = value.into();
                }
                bench.clock();

                let register =
                    page.iter().find(|it| (it.offset..it.offset + 4 * it.words).contains(&offset));
                let takes = |it: &Register| {
                    it.access != Access::ReadOnly && (strobes == 15 || !it.rules.whole_words)
                };
                let ones = |field: &Field| match field.rules.constant {
                    Some(value) => value(&core) << field.lowest_bit,
                    None if register.is_some_and(|it| it.access != Access::ReadWrite) => 0,
                    None => u32::MAX >> (32 - field.bits) << field.lowest_bit,
                };
                let word: u32 = register.iter().flat_map(|it| it.fields).map(ones).sum();
                let is_stored = register.is_some_and(|it| it.access == Access::ReadWrite);
                let word = if is_stored && strobes != 15 { word & 0x00ff_ff00 } else { word };
                let seen =
                    ["read_allowed", "write_allowed", "read_data"].map(|it| bench.block[it].val());
                let expected =
                    [register.is_some().into(), register.is_some_and(takes).into(), word];
                assert_eq!(seen, expected.map(i64::from), "{offset:#x} {strobes:#b}");
            }
            bench.check_verilog();
        }
    }

    #[test]
    fn the_common_tables_hold_no_register_that_a_core_may_lack() {
        assert_eq!(registers::global(&CoreParams::default()), registers::GLOBAL);
        let names = |page: &[Register]| Vec::from_iter(page.iter().map(|it| it.name));
        assert_eq!(names(&registers::lane(&CoreParams::default())), names(registers::LANE));
    }
}
