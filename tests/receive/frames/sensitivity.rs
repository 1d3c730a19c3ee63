//! The SNR at which each mode loses 1% of its frames.

use firstpath_model::phy::{Mode, PacketType};

use super::{fill, framed, is_decoded};
use crate::support::{packets, paths};

const ONE_PATH: &[(f64, f64)] = &[(0.0, 0.0)];
const ECHO: &[(f64, f64)] = &[(0.0, 0.0), (21.5, -3.0)];

/// Whether no more than `most` of `trials` SP0 frames are lost. Each has its own octets, noise and
/// start.
fn loses_at_most(
    [most, trials]: [usize; 2],
    mode: Mode,
    octets: usize,
    channel: &[(f64, f64)],
    snr_db: f64,
) -> bool {
    let is_lost = |&trial: &u64| {
        let mut scene = framed(mode, PacketType::Sp0, octets, snr_db);
        (scene.seed, scene.response) = (trial, paths(channel));
        scene.clock_ppm = if trial % 2 == 0 { 35.0 } else { -35.0 };
        scene.start_samples = 2100.0 + trial as f64 * 61.803 % 2000.0;
        fill(&mut scene, octets);
        !packets(&scene).iter().any(|packet| is_decoded(&scene, packet))
    };
    (0..trials as u64).filter(is_lost).nth(most).is_none()
}

/// As docs/performance.md gives it, for 20 octets over one path.
fn stated_db(mode: Mode) -> f64 {
    match mode {
        Mode::Bprf => -8.0,
        Mode::BprfFastPhr => -7.0,
        Mode::Hprf6m81 | Mode::Hprf7m80 => -11.0,
        _ => -8.5,
    }
}

#[test]
fn each_mode_is_as_sensitive_as_the_manual_says() {
    for &mode in Mode::ALL {
        assert!(loses_at_most([2, 40], mode, 20, ONE_PATH, stated_db(mode)), "{mode:?}");
        assert!(!loses_at_most([4, 10], mode, 20, ONE_PATH, stated_db(mode) - 4.0), "{mode:?}");
    }
}

#[test]
#[ignore = "slow"]
fn table() {
    for &mode in Mode::ALL {
        let cells = [(20, ONE_PATH), (127, ONE_PATH), (20, ECHO)].map(|(octets, channel)| {
            let passes = |&snr_db: &f64| loses_at_most([5, 500], mode, octets, channel, snr_db);
            let mut steps = (-8..20).map(|step| stated_db(mode) + 0.5 * f64::from(step));
            format!("{:.1}", steps.find(passes).expect("the mode decodes"))
        });
        println!("| `{}` | {} |", mode.name(), cells.join(" | "));
    }
}
