//! The registers that `NAME_radio` has beyond the receiver's. The transmitter takes the key, V, the
//! preamble and the layout from those.

use firstpath_model::radio::tx::Refusal;

use super::table::{Access, Field, FieldRules, Register, RegisterRules, register_table};

fn causes() -> Vec<(u32, &'static str, &'static str)> {
    let meaning = |refusal| match refusal {
        Refusal::Late => {
            "TX_AT had passed, was too near for the preamble, or was over 8.6 s ahead."
        }
        Refusal::NotReady => "There is no whole key, or the STS was not yet in place.",
        Refusal::IllegalSetting => "The code, SYNC, the SFD or the segment length is out of range.",
        Refusal::Aborted => "HALT, WIPE, SET_TIME or a reset ended it.",
        Refusal::SecondSend => "Another send came before it had ended. Both are lost.",
        _ => "The receiver was listening, or had a packet. This alone uses up no V.",
    };
    let refusals = Refusal::ALL.iter().map(|&it| (it as u32, it.name(), meaning(it)));
    [(0, "sent", "The whole packet was sent.")].into_iter().chain(refusals).collect()
}

pub(crate) const TRANSMITTER_TABLE: &[Register] = register_table! {
    TX_CONTROL[1] @ 0x200 WriteOnly "Writing 1 to a bit acts once. A send takes the settings as they are, and uses up one V even if it is refused, unless as `inhibited`. Wait for TX_STATUS.READY first: a send within 132 clocks of a write to the key or V is refused, and can use up the new V." {
        TX_CONTROL_SEND_AT[0, 1] "Sends a packet whose RMARKER leaves the antenna at TX_AT, or up to 511 ticks later."
        TX_CONTROL_SEND_NOW[1, 1] "Sends a packet at once."
        TX_CONTROL_HALT[2, 1] "Aborts a packet that is scheduled or on the air. It wins over a send."
        TX_CONTROL_ACKNOWLEDGE[3, 1] "Clears DONE."
    }
    TX_STATUS[1] @ 0x204 ReadOnly "The transmitter's state now." {
        TX_STATUS_READY[0, 1] "The STS is in place and the receiver is idle, so a send would be taken."
        TX_STATUS_BUSY[1, 1] "A packet is scheduled or on the air."
        TX_STATUS_DONE[2, 1] "The last send has ended. Its cause, time and counter hold until the next."
        TX_STATUS_LISTEN_WAITS[3, 1] "LISTEN or LISTEN_ONCE was written, and will act when the packet has ended. A stop before then cancels it, and no V is used."
        TX_STATUS_CAUSE[4, 3] "Why the last send failed, or 0.".named(causes)
    }
    TX_INTERRUPT[1] @ 0x208 ReadWrite "Interrupt control." {
        TX_INTERRUPT_ENABLE[0, 1] "irq is high while this and DONE are set.".cleared_by_reset()
    }
    TX_DELAY[1] @ 0x20c ReadWrite "From the sample port to the antenna." {
        TX_DELAY_TICKS[0, 20] "TX_AT and TX_RMARKER are times at the antenna. Too large a value shortens every distance."
    }
    TX_AT_LOW[1] @ 0x210 ReadWrite "When RMARKER is to leave the antenna, for SEND_AT." {
        TX_AT_LOW_TICKS[0, 32] "Bits 31 to 0."
    }
    TX_AT_HIGH[1] @ 0x214 ReadWrite "The rest of that time." {
        TX_AT_HIGH_TICKS[0, 8] "Bits 39 to 32."
    }
    TX_RMARKER_LOW[1] @ 0x218 ReadOnly "When the last packet's RMARKER did leave. Range with this, and not with TX_AT. 0 unless it was sent whole." {
        TX_RMARKER_LOW_TICKS[0, 32] "Bits 31 to 0."
    }
    TX_RMARKER_HIGH[1] @ 0x21c ReadOnly "The rest of that time." {
        TX_RMARKER_HIGH_TICKS[0, 8] "Bits 39 to 32."
    }
    TX_COUNTER[1] @ 0x220 ReadOnly "Which STS the last send had." {
        TX_COUNTER_FIRST[0, 32] "The counter when it was asked for.".latched()
    }
    V_AGE[1] @ 0x224 ReadOnly "A stopwatch that does not wrap, so that software can tell that all of an exchange lay within one turn of the time base." {
        V_AGE_CLOCKS[0, 31] "Clocks since any of V was written. It stops at all ones, and SET_TIME or a reset puts it there."
    }
    SET_TIME[1] @ 0x228 WriteOnly "Moves the time base, and stops both directions. A write that lacks a byte strobe gets SLVERR, and does neither.".whole_words() {
        SET_TIME_CLOCKS[0, 31] "What TIME counts on from."
    }
    STOPS[1] @ 0x22c ReadOnly "Tells software whether anything else has set the radio up since it last looked." {
        STOPS_COUNT[0, 32] "One more for each STOP, WIPE and SET_TIME, and each write to a setting or to TX_DELAY. It wraps, and a reset leaves it as it is."
    }
};
