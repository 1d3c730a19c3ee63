//! Follows the sender's chips.
//!
//! The position starts in the middle of the resampler's memory. A lock that has drifted 64 samples
//! is dropped and made again, which at 40 ppm takes 1,570 long symbols. A packet that has drifted
//! 96 fails with `samples_lost`.
//!
//! The clock offset is frozen when the SFD ends, and is the one that the result reports and the
//! headroom uses. If carrier and chips do not share a clock it is wrong, which costs accuracy and
//! detection but not security.

use firstpath_model::phy;

use super::search::CHIP_BITS;
use super::{CHANNEL_BITS, OFFSET_BITS};
use crate::parts::Rom;
use crate::prelude::*;

/// A clock offset of 2^-26 moves a beat's 8 samples by 2^-23 of one.
pub const FRACTION_BITS: u32 = 23;
pub const READ_POSITION_BITS: u32 = 8 + FRACTION_BITS;
/// Where reading starts for a lock on a beat's first chip, which puts that chip at sample 4 of a beat.
const START_SAMPLES: i64 = 126;
const RATIO_BITS: u32 = 16;

/// The sender's clock offset, and where the resampler must read to keep in step with it.
///
/// One crystal makes the sender's carrier and chips, so the carrier's offset gives theirs.
#[derive(Block, Default)]
pub struct Drift {
    pub channel: Num<In>,
    /// Otherwise the position goes back to the start for the chip.
    pub locked: Flag<In>,
    pub chip: Num<In>,
    /// Holds the clock offset, so that nothing after the SFD can move the timing.
    pub frozen: Flag<In>,
    /// In 2^-24 turns a clock.
    pub frequency: Num<In>,
    /// In 2^-26. Fast is positive.
    pub clock_offset: Num<OutReg>,
    /// In 2^-23 samples from the resampler's oldest.
    pub position: Num<OutReg>,
    /// Too little room is left for an STS.
    pub is_far: Flag<Out>,
    /// The resampler's memory is nearly used up.
    pub is_out: Flag<Out>,
    ratio: Num<Reg>,
    product: Num<Reg>,
    eighth: Num<Wire>,
    ratios: Rom,
}

impl Drift {
    pub fn new() -> Self {
        let title = Title::new("chips_per_cycle")
            .purpose("The chip rate over each channel's carrier, times 2^16.");
        let ratios = Rom::new(title, CHANNEL_BITS, |channel| {
            let carrier_hz = phy::carrier_hz(channel as u32).expect("there are 16 channels");
            ((499.2e6 * 65536.0 / carrier_hz).round() as i64).min((1 << RATIO_BITS) - 1)
        });
        Self {
            channel: unsigned(CHANNEL_BITS),
            chip: unsigned(CHIP_BITS),
            frequency: signed(OFFSET_BITS),
            clock_offset: signed(OFFSET_BITS),
            position: unsigned(READ_POSITION_BITS).initially(START_SAMPLES << FRACTION_BITS),
            ratio: signed(RATIO_BITS + 1),
            product: signed(OFFSET_BITS + RATIO_BITS + 1),
            eighth: unsigned(3),
            ratios,
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Drift {
    fn update(&mut self) {
        join!(self => self.ratios: address = channel);
        self.ratio.next = self.ratios.data.val();
        self.product.next = self.frequency.val() * self.ratio.val();
        if !self.frozen.val() {
            self.clock_offset.next = wrap(self.product.val() >> RATIO_BITS);
        }
        self.position.next = wrap(self.position.val() - self.clock_offset.val());
        if !self.locked.val() {
            self.position.next = (START_SAMPLES + (self.chip.val() << 1)) << FRACTION_BITS;
        }
        self.eighth.next = self.position.val() >> (READ_POSITION_BITS - 3);
        self.is_far.next = self.eighth.val().get_bit(2) == self.eighth.val().get_bit(1);
        self.is_out.next = self.eighth.val() == 0 || self.eighth.val() == 7;
    }
}
