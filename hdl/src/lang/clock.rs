//! Steps a block in rust-hdl's simulator. There is one clock, and it is implicit.

use std::cell::Cell;

use super::Block;

/// Each pass carries a change through one more wire. The deepest logic here is far shorter.
const MAX_PASSES: usize = 200;

thread_local! {
    static RISING_EDGE: Cell<bool> = const { Cell::new(false) };
}

/// Whether this pass over the design is the clock edge.
pub fn rising_edge() -> bool {
    RISING_EDGE.get()
}

/// One rising edge. A block updates before its members do, so every register samples values from
/// before the edge.
pub fn clock(block: &mut dyn Block) {
    settle(block);
    RISING_EDGE.set(true);
    block.update_all();
    RISING_EDGE.set(false);
    settle(block);
}

/// Carries new inputs through every wire.
pub fn settle(block: &mut dyn Block) {
    let settled = (0..MAX_PASSES).any(|_| {
        block.update_all();
        !block.has_changed()
    });
    assert!(settled, "the design has a loop with no register");
}
