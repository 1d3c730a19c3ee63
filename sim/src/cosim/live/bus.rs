//! A device's AXI4-Lite port, one access at a time.

use super::Device;
use crate::formats::input::{Error, Result};

/// Far more than any access takes.
const PATIENCE_CLOCKS: u32 = 64;
const RESET_CLOCKS: u64 = 4;

impl Device {
    /// Holds `aresetn` low for a few clocks, and leaves it high.
    pub fn reset(&mut self) -> Result<()> {
        self.set("aresetn", &[0]);
        self.run(RESET_CLOCKS)?;
        self.set("aresetn", &[1]);
        self.run(RESET_CLOCKS)
    }

    /// Writes a register. A refusal is an error.
    pub fn write(&mut self, address: u32, word: u32) -> Result<()> {
        self.set("s_axi_awaddr", &[address.into()]);
        self.set("s_axi_wdata", &[word.into()]);
        self.set("s_axi_wstrb", &[0xf]);
        self.access("write", address, &["aw", "w"], "b")
    }

    /// Reads a register. A refusal is an error.
    pub fn read(&mut self, address: u32) -> Result<u32> {
        self.set("s_axi_araddr", &[address.into()]);
        self.access("read", address, &["ar"], "r")?;
        Ok(self.get("s_axi_rdata")?[0] as u32)
    }

    /// Offers `requests`, and returns while the response is showing. The next edge takes it.
    fn access(&mut self, what: &str, address: u32, requests: &[&str], answer: &str) -> Result<()> {
        let pin = |channel: &str, name: &str| format!("s_axi_{channel}{name}");
        let failed = |how: &str| {
            let cause = format!("the {what} of the register at {address:#x} {how}");
            Error::new(cause, "check that the Verilog is this version's, for this configuration")
        };
        self.set(&pin(answer, "ready"), &[1]);
        let mut waiting = requests.to_vec();
        waiting.iter().for_each(|channel| self.set(&pin(channel, "valid"), &[1]));
        for _ in 0..PATIENCE_CLOCKS {
            let mut taken = Vec::new();
            for &channel in &waiting {
                taken.extend(self.is_high(&pin(channel, "ready"))?.then_some(channel));
            }
            self.run(1)?;
            taken.iter().for_each(|channel| self.set(&pin(channel, "valid"), &[0]));
            waiting.retain(|channel| !taken.contains(channel));
            if waiting.is_empty() && self.is_high(&pin(answer, "valid"))? {
                let is_okay = self.get(&pin(answer, "resp"))? == [0];
                return if is_okay { Ok(()) } else { Err(failed("was refused")) };
            }
        }
        Err(failed("got no answer"))
    }
}
