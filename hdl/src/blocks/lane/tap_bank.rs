//! The store of a lane's cancel taps.
//!
//! Taps are 0 at power-up and keep their values through a reset. The LUT RAM has no byte enables,
//! which is why the bus refuses a write that lacks a strobe.

use super::echo_table::{TABLE_TAPS, table_count};
use super::load_plan::TABLES_PER_STORE;
use crate::parts::Ram;
use crate::prelude::*;

const STORE_TABLES: usize = TABLES_PER_STORE as usize;
const STORE_TAPS: i64 = (TABLES_PER_STORE * TABLE_TAPS) as i64;

/// One part, real or imaginary, of the cancel taps as written.
///
/// Writes go to a RAM at any time. Between packets it is read out, to fill the tables.
#[derive(Block, Default)]
pub struct TapBank {
    pub write: Flag<In>,
    pub index: Num<In>,
    pub value: Num<In>,
    pub tap_index: Num<In>,
    pub shift_taps: Flag<In>,
    /// For each table, the tap that its next entries end with.
    pub next_taps: Bus<OutReg>,
    /// Tap Z, frozen for the packet.
    pub last_tap: Num<OutReg>,

    /// Z.
    taps: Num<Const>,
    /// A copy of the taps for every seven tables.
    stores: Vec<Ram>,
}

impl TapBank {
    pub fn new(core: &CoreParams) -> Self {
        let (taps, bits, tables) = (core.cancel_taps, core.cancel_bits(), table_count(core));
        let store = |_| Ram::new(bits_for(u64::from(taps - 1)), bits);
        Self {
            index: unsigned(CANCEL_INDEX_BITS),
            value: signed(bits),
            tap_index: unsigned(CANCEL_INDEX_BITS),
            next_taps: signed(bits).bus(tables),
            last_tap: signed(bits),
            taps: constant(taps),
            stores: (0..tables.div_ceil(TABLES_PER_STORE)).map(store).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for TapBank {
    fn update(&mut self) {
        for i in 0..self.stores.len() {
            self.stores[i].write.next = self.write.val() && self.index.val() < self.taps.val();
            self.stores[i].write_address.next = wrap(self.index.val());
            self.stores[i].write_data.next = wrap(self.value.val());
            self.stores[i].read_address.next =
                wrap(self.tap_index.val() + STORE_TAPS * unsigned_cast(i));
        }
        if self.shift_taps.val() {
            for table in 1..self.next_taps.len() {
                self.next_taps[table].next = self.next_taps[table - 1].val();
            }
            for i in 0..self.stores.len() {
                self.next_taps[STORE_TABLES * i].next = wrap(self.stores[i].read_data.val());
            }
        } else {
            self.last_tap.next = wrap(self.stores[0].read_data.val());
        }
    }
}
