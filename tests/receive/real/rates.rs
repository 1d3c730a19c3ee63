//! Rates, channels, clocks, offsets and echoes.

use serde_json::json;

use super::{Air, Truth};

/// Returns the packet's headroom.
#[track_caller]
fn assert_stamped(air: &Air, truth: &Truth) -> f64 {
    let scan = air.scan(truth).unwrap();
    let [packet] = scan.packets[..] else { panic!("{:?} in {}", scan.packets, truth.case) };
    let late_ns = packet.rmarker.map(|rmarker| truth.late_ns(rmarker));
    assert!(late_ns.is_ok_and(|ns| ns.abs() < 0.3), "{late_ns:?} ns in {}", truth.case);
    assert!((packet.clock_ppm - truth.case["ppm"].as_f64().unwrap()).abs() < 0.5);
    let wanted = usize::from(!truth.case["offsets_db"].is_null());
    let says_offsets = scan.notes.iter().all(|note| note.contains("converter's offsets"));
    assert!(scan.notes.len() == wanted && says_offsets, "{:?} in {}", scan.notes, truth.case);
    let headroom_ns = packet.headroom_ns.unwrap();
    assert!(headroom_ns <= scan.headroom.total_ns() + scan.look_ahead_ns);
    headroom_ns
}

#[test]
fn a_channel_is_found_wherever_it_clears_its_image() {
    let air = Air::new(16);
    let rates_msps = [
        (5, 1500.0),
        (5, 1996.8),
        (5, 2995.2),
        (9, 2995.2),
        (5, 3993.6),
        (3, 3993.6),
        (5, 4096.0),
        (5, 4992.0),
        (9, 4992.0),
        (9, 2500.0),
        (5, 7987.2),
        (9, 20_000.0),
    ];
    let cases = rates_msps.into_iter().enumerate().map(|(index, (channel, msps))| {
        json!({
            "channel": channel,
            "rate_hz": msps * 1e6,
            "ppm": ([38.0, 0.0, -38.0][index % 3]),
            "offsets_db": ([Some(30.0), None][index % 2]),
            "start_samples": 6000.0 + 0.37 * index as f64,
        })
    });
    for truth in air.record(cases) {
        let headroom_ns = assert_stamped(&air, &truth);
        assert!(headroom_ns < 4.0, "{headroom_ns} ns in {}", truth.case);
    }
}

#[test]
fn a_weak_first_path_is_found_25_db_under_an_echo() {
    let air = Air::new(64);
    let cases = [(5, 1996.8, 0.0), (9, 2995.2, -38.0), (5, 3993.6, 0.0), (9, 4992.0, 38.0)];
    let cases = cases.map(|(channel, msps, ppm)| {
        // The last pulse's echo falls on the first path, and so would its image.
        json!({
            "channel": channel, "rate_hz": msps * 1e6, "ppm": ppm,
            "snr_db": -10, "echoes": [[32.2, 25]], "offsets_db": 20,
        })
    });
    for truth in air.record(cases) {
        assert_stamped(&air, &truth);
    }
}

#[test]
fn a_tone_is_taken_out_and_noted_without_its_image() {
    let air = Air::new(16);
    let case = json!({ "channel": 5, "rate_hz": 2995.2e6, "tone_hz": 140e6 });
    let truth = air.record([case]).remove(0);
    let scan = air.scan(&truth).unwrap();
    assert!(truth.late_ns(scan.packets[0].rmarker.unwrap()).abs() < 0.3);
    let noted = "A steady tone was taken out: -359.2 MHz";
    assert!(scan.notes.len() == 1 && scan.notes[0].starts_with(noted), "{:?}", scan.notes);
}
