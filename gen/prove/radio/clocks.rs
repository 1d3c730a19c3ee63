//! The counts that the reference and the claims about paths share. They are stated here, and not
//! taken from the blocks, because the proofs are to show that the blocks have them.

use firstpath_model::CoreParams;

/// From the converter's port to the front end. The counts below begin there.
pub fn intake_clocks(core: &CoreParams) -> u32 {
    [0, 3, 4, 4, 5][core.radio.unwrap_or_default().adc_oversampling as usize - 1]
}

/// From the edge lane's sample to its sign.
pub const PRODUCT_CLOCKS: u32 = 3;
/// From the stream to the rotator's output.
pub const ROTATED_CLOCKS: u32 = 6;
/// From the resampler's window to its output.
pub const INTERPOLATOR_CLOCKS: u32 = 5;
/// The last sample that can affect a packet's timing came this long before its coast began.
pub const HORIZON_CLOCKS: u32 = 16;

/// As the reference names them.
pub const ALL: &[(&str, u32)] = &[
    ("ROTATED_CLOCKS", ROTATED_CLOCKS),
    ("INTERPOLATOR_CLOCKS", INTERPOLATOR_CLOCKS),
    ("HORIZON_CLOCKS", HORIZON_CLOCKS),
    // From the position to the window. Position 0 is this many beats before the newest.
    ("SLIP_CLOCKS", 4),
    ("OLDEST_BEATS", 30),
    ("LOOK_AHEAD_SAMPLES", 2),
    // From tap 0 of the STS on the front end's stream to `found`. The origin then holds this long.
    ("FOUND_CLOCKS", 40),
    ("HOLD_CLOCKS", 2000),
    // From that stream to the fold, and to the core.
    ("FOLD_DELAY_CLOCKS", 259),
    ("CORE_DELAY_CLOCKS", 2816),
    // From the rotator to the edge lane.
    ("EDGE_DELAY_CLOCKS", 2857),
    ("PRODUCT_CLOCKS", PRODUCT_CLOCKS),
    ("HEADROOM_CLOCKS", 7),
    // From ARVALID to ARREADY.
    ("READ_WAIT_CLOCKS", 6),
];
