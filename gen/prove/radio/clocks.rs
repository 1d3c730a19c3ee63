//! The counts that the reference and the claims about paths share. They are stated here, and not
//! taken from the blocks, because the proofs are to show that the blocks have them.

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
    ("HEADROOM_CLOCKS", 7),
    // From ARVALID to ARREADY.
    ("READ_WAIT_CLOCKS", 6),
];
