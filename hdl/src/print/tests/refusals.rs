//! What has no exact Verilog is refused, with the reason.

use super::verilog;
use crate::memory::Ram;
use crate::prelude::*;

/// A block with one flaw in `$code`, and the words that its refusal must hold.
macro_rules! refused {
    ($test:ident, $words:literal, { $($member:ident: $type:ty = $value:expr),* }, $($code:tt)*) => {
        #[test]
        fn $test() {
            #[derive(LogicBlock)]
            struct Flawed {
                title: Title,
                a: Num<In>,
                y: Num<Out>,
                $($member: $type),*
            }

            impl Logic for Flawed {
                $($code)*
            }

            let title = Title::new("flawed", "A block with one flaw.");
            let block = Flawed { title, a: signed(40), y: signed(8), $($member: $value),* };
            let refusal = verilog(&block).unwrap_err().to_string();
            assert!(refusal.contains($words), "{refusal}");
        }
    };
}

refused!(
    a_latch,
    "`y` is not assigned on every path",
    {},
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val() > 0 {
            self.y.next = 1;
        }
    }
);

refused!(a_combinational_loop, "loop with no register", { b: Num<Wire> = signed(8) }, #[hdl_gen] fn update(&mut self) {
    self.b.next = self.y.val();
    self.y.next = self.b.val() + self.a.val();
});

refused!(
    a_product_past_64_bits,
    "may not fit in 64 bits",
    {},
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val() * self.a.val();
    }
);

refused!(
    a_shift_by_a_signed_count,
    "shift count",
    {},
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = 1 >> self.a.val();
    }
);

refused!(a_keyword, "`time` is a Verilog keyword", { time: Num<Wire> = signed(8) }, #[hdl_gen] fn update(&mut self) {
    self.time.next = self.a.val();
    self.y.next = self.time.val();
});

refused!(a_clash_of_names, "two things would be called `b_0`", { b: Vec<Num<Reg>> = signed(8).times(1), b_0: Num<Reg> = signed(8) }, #[hdl_gen] fn update(&mut self) {
    self.b[0].next = self.a.val();
    self.b_0.next = self.b[0].val();
    self.y.next = self.b_0.val();
});

refused!(a_register_with_no_source, "`b` is read but never assigned", { b: Num<Reg> = signed(8) }, #[hdl_gen] fn update(&mut self) {
    self.y.next = self.b.val();
});

refused!(
    a_write_to_an_input,
    "`a` cannot be assigned",
    {},
    #[hdl_gen]
    fn update(&mut self) {
        self.a.next = 0;
        self.y.next = 0;
    }
);

refused!(an_open_input_of_a_child, "`ram_write` is not assigned", { ram: Ram = Ram::new(2, 8) }, #[hdl_gen] fn update(&mut self) {
    self.y.next = self.ram.read_data.val();
});

refused!(an_index_past_the_row, "`row$3` is not a signal", { row: Bus<In> = signed(8).bus(3), i: Num<In> = unsigned(2) }, #[hdl_gen] fn update(&mut self) {
    self.y.next = self.row[self.i.val().index()].val();
});

refused!(
    a_match,
    "only assignments, `if` and `for`",
    {},
    #[hdl_gen]
    fn update(&mut self) {
        match self.a.val() {
            0 => self.y.next = 1,
            1 => self.y.next = 2,
            _ => self.y.next = 3,
        }
    }
);

refused!(
    a_rust_constant_with_no_value,
    "`i64$MAX` is not a signal",
    {},
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = i64::MAX;
    }
);
