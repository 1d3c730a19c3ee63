//! Interfaces join whole, both ways, and a setting reaches only the blocks that use it.

use super::verilog;
use crate::lang::bench::Bench;
use crate::prelude::*;

interface! {
    Request() as "request" {
        /// What is asked.
        value: Num<Fore> = unsigned(4),
        answer: Num<Back> = unsigned(5),
    }
}

fn settings<R: Role>() -> Settings<R> {
    ["offset", "spare"].into_iter().map(|name| (name.into(), "", unsigned(4))).collect()
}

#[derive(Block, Default)]
struct Adder {
    pub request: Request<In>,
    pub offset: Num<In>,
}

#[logic]
impl Logic for Adder {
    fn update(&mut self) {
        self.request.answer.next = self.request.value.val() + self.offset.val();
    }
}

#[derive(Block, Default)]
struct Holder {
    pub bus: Request<In>,
    pub settings: Settings<In>,
    held: Settings<Reg>,
    adder: Adder,
}

#[logic]
impl Logic for Holder {
    fn update(&mut self) {
        join!(self.bus => self.adder.request);
        join!(self.settings => self.held);
        join!(self.held => self.adder);
    }
}

fn holder(offset_bits: u32) -> Holder {
    let adder = Adder { request: Request::new(), offset: unsigned(offset_bits) };
    Holder { bus: Request::new(), settings: settings(), held: settings(), adder }
}

#[test]
fn both_ways_are_joined_and_what_nothing_reads_is_left_out() {
    let text = verilog(&holder(4)).unwrap();
    for expected in ["// What is asked.\n  input wire [3:0] bus_value,", "held_offset <= offset;"] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
    assert!(!text.contains("spare"), "{text}");

    let mut bench = Bench::new(holder(4));
    (bench.block.bus.value.next, bench.block.settings["offset"].next) = (9, 13);
    bench.clock();
    assert_eq!(bench.block.bus.answer.val(), 22);
    bench.check_verilog();
}

#[test]
fn an_input_of_another_width_than_its_setting_is_refused() {
    assert!(verilog(&holder(3)).unwrap_err().to_string().contains("differ in width"));
}
