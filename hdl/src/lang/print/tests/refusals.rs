//! What has no exact Verilog is refused, with the reason.

use super::verilog;
use crate::parts::Ram;
use crate::prelude::*;

/// A block with one flaw in `$code`, and the words that its refusal must hold.
macro_rules! refused {
    ($test:ident, $words:literal, { $($member:ident: $type:ty = $value:expr),* }, $($code:tt)*) => {
        #[test]
        fn $test() {
            #[derive(Block)]
            struct Flawed {
                a: Num<In>,
                y: Num<Out>,
                $($member: $type),*
            }

            #[logic]
            impl Logic for Flawed {
                $($code)*
            }

            let block = Flawed { a: signed(40), y: signed(40), $($member: $value),* };
            let refusal = verilog(&block).unwrap_err().to_string();
            assert!(refusal.contains($words), "{refusal}");
        }
    };
}

refused!(
    a_latch,
    "`y` is not assigned on every path",
    {},
    fn update(&mut self) {
        if self.a.val() > 0 {
            self.y.next = 1;
        }
    }
);

refused!(a_combinational_loop, "loop with no register", { b: Num<Wire> = signed(40) }, fn update(&mut self) {
    self.b.next = self.y.val();
    self.y.next = wrap(self.b.val() + self.a.val());
});

refused!(
    a_product_past_64_bits,
    "may not fit in 64 bits",
    {},
    fn update(&mut self) {
        self.y.next = self.a.val() * self.a.val();
    }
);

refused!(
    a_shift_by_a_signed_count,
    "shift count",
    {},
    fn update(&mut self) {
        self.y.next = 1 >> self.a.val();
    }
);

refused!(a_keyword, "`time` is a Verilog keyword", { time: Num<Wire> = signed(40) }, fn update(&mut self) {
    self.time.next = self.a.val();
    self.y.next = self.time.val();
});

refused!(a_clash_of_names, "two things would be called `b_0`", { b: Vec<Num<Reg>> = signed(40).times(1), b_0: Num<Reg> = signed(40) }, fn update(&mut self) {
    self.b[0].next = self.a.val();
    self.b_0.next = self.b[0].val();
    self.y.next = self.b_0.val();
});

refused!(a_register_with_no_source, "`b` is read but never assigned", { b: Num<Reg> = signed(40) }, fn update(&mut self) {
    self.y.next = self.b.val();
});

refused!(
    a_write_to_an_input,
    "`a` cannot be assigned",
    {},
    fn update(&mut self) {
        self.a.next = 0;
        self.y.next = 0;
    }
);

refused!(an_open_input_of_a_child, "`ram_write` is not assigned", { ram: Ram = Ram::new(2, 8) }, fn update(&mut self) {
    self.y.next = self.ram.read_data.val();
});

refused!(an_index_past_the_row, "`row$3` is not a signal", { row: Bus<In> = signed(40).bus(3), i: Num<In> = unsigned(2) }, fn update(&mut self) {
    self.y.next = self.row[self.i.val().index()].val();
});

refused!(
    a_match,
    "only assignments, joins, `if` and `for`",
    {},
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
    fn update(&mut self) {
        self.y.next = i64::MAX;
    }
);

refused!(
    an_assignment_that_drops_bits,
    "widen it, or say `wrap`",
    {},
    fn update(&mut self) {
        self.y.next = self.a.val() + 1;
    }
);

refused!(an_assignment_that_drops_a_sign, "`b` holds 0 to", { b: Num<Out> = unsigned(40) }, fn update(&mut self) {
    self.b.next = self.a.val();
    self.y.next = 0;
});

refused!(
    a_wrap_inside_a_value,
    "around the whole value",
    {},
    fn update(&mut self) {
        self.y.next = wrap(self.a.val()) >> 1;
    }
);

refused!(a_join_of_unequal_widths, "differ in width or sign", { b: Num<In> = signed(39) }, fn update(&mut self) {
    join!(self => self: y = b);
});

refused!(a_join_of_unequal_buses, "differ in their fields", { b: Bus<In> = signed(40).bus(2) }, fn update(&mut self) {
    join!(self => self: y = b);
});

refused!(a_share_past_the_bus, "differ in their fields", { b: Bus<In> = signed(40).bus(2) }, fn update(&mut self) {
    join!(share(self, 2) => self: y = b);
});
