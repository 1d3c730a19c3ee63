//! What the AXI top does on a write to `CONTROL`, and its interrupt.

use crate::prelude::*;

/// Arms, aborts and wipes the core as the bus says, and raises the interrupt.
#[derive(Block, Default)]
pub struct Commands {
    pub rst: Flag<In>,
    /// 1 was written to this bit of CONTROL.
    pub control_arm: Flag<In>,
    pub control_abort: Flag<In>,
    pub control_wipe: Flag<In>,
    /// A setting, the key or V was written.
    pub setting_written: Flag<In>,
    pub interrupt_enable: Flag<In>,
    pub result_valid: Flag<In>,
    pub key_wipe: Flag<OutReg>,
    pub halt: Flag<OutReg>,
    pub armed: Flag<OutReg>,
    pub irq: Flag<OutReg>,
}

#[logic]
impl Logic for Commands {
    fn update(&mut self) {
        join!(self => self: halt = control_abort, key_wipe = control_wipe);
        /// Half-written settings could pair a large k with a threshold meant for a small one.
        if self.rst.val() || self.key_wipe.val() || self.setting_written.val() {
            self.armed.next = false;
        } else if self.control_arm.val() {
            self.armed.next = true;
        }
        self.irq.next = self.interrupt_enable.val() && self.result_valid.val() && !self.rst.val();
    }
}
