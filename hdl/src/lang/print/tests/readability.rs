//! What a reader of the Verilog is given: comments, named constants and true widths.

use super::verilog;
use crate::prelude::*;

const SIGN: usize = 7;

/// Scales a value.
#[derive(Block, Default)]
#[block(latency = 1)]
struct Scaler {
    /// What is scaled.
    pub value: Num<In>,
    pub gain: Num<In>,
    pub scaled: Num<OutReg>,
    /// Stands in for any negative value.
    floor: Num<Const>,
}

#[logic]
impl Logic for Scaler {
    fn update(&mut self) {
        self.scaled.next = self.value.val() * self.gain.val();
        /// No gain applies to these.
        if self.value.val().get_bit(SIGN) {
            self.scaled.next = self.floor.val();
        }
        if self.gain.val() == self.floor.val() + 90 {
            self.scaled.next = 0;
        }
    }
}

#[test]
fn docs_constants_and_operand_widths_reach_the_verilog() {
    let (value, gain, scaled) = (signed(8), signed(5), signed(13));
    let text = verilog(&Scaler { value, gain, scaled, floor: constant(-100) }).unwrap();
    for expected in [
        "// Scales a value.\n//\n// Latency: 1 clock.",
        "  // What is scaled.\n  input wire [7:0] value,",
        "localparam integer SIGN = 7;",
        "  // Stands in for any negative value.\n  localparam [12:0] FLOOR = -13'd100;",
        "    // No gain applies to these.\n    if (value[SIGN]) scaled <= FLOOR;",
        "if (gain == (FLOOR[4:0] + 5'h1a))",
        "= $signed(value) * $signed(gain);",
    ] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
}
