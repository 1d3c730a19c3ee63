//! What each 7-series cell costs.

use std::ops::AddAssign;

use serde::Serialize;

use crate::error::{Error, Result};

/// Cells, counted as a part's data sheet counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Resources {
    /// LUT1 to LUT6, INV, and every LUT used as RAM or as a shift register. None is paired.
    pub lut: u32,
    /// The part of `lut` that is RAM or shift registers.
    pub lut_memory: u32,
    /// Flip-flops.
    pub ff: u32,
    /// CARRY4 cells.
    pub carry: u32,
    /// DSP48E1 slices.
    pub dsp: u32,
    /// Block RAM in units of 18 Kb, so a RAMB36E1 is 2.
    pub bram: u32,
}

impl Resources {
    /// An unknown cell is an error, so that nothing is ever left out of a total.
    pub(super) fn of_cells(kind: &str, count: u32) -> Result<Self> {
        let none = Self::default();
        let memory = |luts: u32| Self { lut: luts * count, lut_memory: luts * count, ..none };
        Ok(match kind.trim_end_matches("_1") {
            "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" | "LUT6_2" | "INV" => {
                Self { lut: count, ..none }
            }
            "SRL16E" | "SRLC16E" | "SRLC32E" | "RAM32X1S" | "RAM64X1S" => memory(1),
            "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => memory(2),
            "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" => memory(4),
            "FDRE" | "FDSE" | "FDCE" | "FDPE" | "LDCE" | "LDPE" => Self { ff: count, ..none },
            "CARRY4" => Self { carry: count, ..none },
            "DSP48E1" => Self { dsp: count, ..none },
            "RAMB18E1" => Self { bram: count, ..none },
            "RAMB36E1" => Self { bram: 2 * count, ..none },
            "MUXF7" | "MUXF8" | "GND" | "VCC" => none,
            _ => {
                let cause =
                    format!("Yosys made a `{kind}` cell, whose cost firstpath does not know");
                return Err(Error::new(cause, "use Yosys 0.23 or 0.70"));
            }
        })
    }
}

impl AddAssign for Resources {
    fn add_assign(&mut self, other: Self) {
        self.lut += other.lut;
        self.lut_memory += other.lut_memory;
        self.ff += other.ff;
        self.carry += other.carry;
        self.dsp += other.dsp;
        self.bram += other.bram;
    }
}
