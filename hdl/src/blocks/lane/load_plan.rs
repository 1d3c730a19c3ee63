//! The order in which every lane makes its tables of echoes.
//!
//! Each entry is an earlier one plus or minus a tap, so the canceller's own adders fill the tables
//! between packets. The last entry is written on the 63rd clock. One RAM can feed seven tables in
//! that time, so a core with more than 36 taps keeps a second copy.

use super::echo_table::TABLE_TAPS;
use crate::parts::Rom;
use crate::prelude::*;

/// The most tables that one tap store can serve in the time that a load has.
pub const TABLES_PER_STORE: u32 = 7;

/// Where each field lies in a word of the plan.
const TAP_INDEX: usize = 0;
const PARENT: usize = TAP_INDEX + CANCEL_INDEX_BITS as usize;
const ENTRY: usize = PARENT + TABLE_TAPS as usize;
const SHIFT_TAPS: usize = ENTRY + TABLE_TAPS as usize;
const SUBTRACT: usize = SHIFT_TAPS + 1;
const WRITE: usize = SUBTRACT + 1;

/// What the cancellers do on each step of a load. They all fill all their tables at once.
///
/// There is a round for each of a table's taps. It shifts that tap to each table's adder, and then
/// makes each entry that ends with it: the parent, which lacks that tap, is read on one step, the
/// tap is added or subtracted on the next, and the entry is written on the third.
#[derive(Block, Default)]
pub struct LoadPlan {
    pub loading: Flag<In>,
    pub load_step: Num<In>,
    /// The adders and the tables' addresses follow this plan, and not the STS.
    pub filling: Flag<OutReg>,
    /// The tap to read: the next to shift in, or else the last of all.
    pub tap_index: Num<Out>,
    pub shift_taps: Flag<Out>,
    pub parent: Num<Out>,
    pub subtract: Flag<Out>,
    pub write: Flag<Out>,
    pub entry: Num<Out>,

    steps: Rom,
}

impl LoadPlan {
    pub fn new(core: &CoreParams) -> Self {
        let words = words(core.cancel_taps.saturating_sub(1));
        // Merged with the logic around it, a table takes twice the LUTs.
        let title =
            Title::new("load_steps").purpose("The load plan, a word a step.").keep_hierarchy();
        Self {
            load_step: unsigned(LOAD_STEP_BITS),
            tap_index: unsigned(CANCEL_INDEX_BITS),
            parent: unsigned(TABLE_TAPS),
            entry: unsigned(TABLE_TAPS),
            steps: Rom::new(title, CANCEL_INDEX_BITS, |step| words[step as usize].into()),
            ..Self::default()
        }
    }
}

/// The count rests on words 0 and 2. Those only shift, which a packet does not notice.
fn words(last_tap: u32) -> Vec<u32> {
    let (mut words, mut step) = (vec![0; 1 << CANCEL_INDEX_BITS], 0);
    for tap in 0..TABLE_TAPS {
        for table in (0..TABLES_PER_STORE).rev() {
            words[step] |= 1 << SHIFT_TAPS | (TABLE_TAPS * table + tap) << TAP_INDEX;
            step += 1;
        }
        let (mark, parent_mark) = (1 << tap, 1 << tap >> 1);
        for signs in 0..mark {
            words[step - 1] |= (parent_mark | signs) << PARENT;
            words[step - 1] |= u32::from(signs & parent_mark != 0) << SUBTRACT;
            words[step + 1] |= 1 << WRITE | (mark | signs) << ENTRY;
            step += 1;
        }
        // A tap may be shifted out on the step of its last use.
        step -= 1;
    }
    let or_last_tap = |word: u32| match word >> SHIFT_TAPS & 1 {
        0 => word | last_tap << TAP_INDEX,
        _ => word,
    };
    words.into_iter().map(or_last_tap).collect()
}

#[logic]
impl Logic for LoadPlan {
    fn update(&mut self) {
        self.filling.next = self.loading.val();
        self.steps.address.next = wrap(self.load_step.val());
        self.tap_index.next = wrap(self.steps.data.val() >> TAP_INDEX);
        self.parent.next = wrap(self.steps.data.val() >> PARENT);
        self.entry.next = wrap(self.steps.data.val() >> ENTRY);
        self.shift_taps.next = self.steps.data.val().get_bit(SHIFT_TAPS);
        self.subtract.next = self.steps.data.val().get_bit(SUBTRACT);
        self.write.next = self.steps.data.val().get_bit(WRITE);
    }
}
