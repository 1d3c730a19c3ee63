//! `receive` passes over the quiet between packets. That must hide nothing, on any number of threads.

use firstpath_model::phy::Iq;
use serde_json::Value;

use crate::command::{rmarkers, run};
use crate::common::Run;
use crate::recorder::{Recorder, assert_notes};
use crate::support::receive;
use crate::tones::add_tone;

const RECEIVE: &str = "receive r --profile p.toml --json";

/// Long enough to be given helper threads. The packets fall all across the search's windows.
fn sparse(packets: u32, snr_db: f64) -> Recorder {
    Recorder::of(packets, |scene| {
        (scene.start_samples, scene.pause_samples) = (100_000.0, 123_457.0);
        scene.noise_power = 10f64.powf(-snr_db / 10.0);
    })
}

fn on_threads(recorder: &Recorder, threads: u32) -> Run {
    let mut command = recorder.sandbox.command();
    command.env_remove("FIRSTPATH_KEY").env("RAYON_NUM_THREADS", threads.to_string());
    Run::of(command.args(RECEIVE.split(' ')))
}

fn on_any_threads(recorder: &Recorder) -> Value {
    let json = recorder.receive("");
    for threads in [1, 2, 5] {
        assert_eq!(on_threads(recorder, threads).ok().json(), json, "on {threads} threads");
    }
    json
}

#[test]
fn it_stamps_what_a_receiver_that_is_shown_every_sample_does() {
    for (snr_db, dc) in [(-11.0, 0.0), (25.0, 0.0), (-5.0, 40.0)] {
        let mut recorder = sparse(16, snr_db);
        recorder.samples.iter_mut().for_each(|sample| *sample += Iq::new(dc, -dc));
        let json = on_any_threads(&recorder);
        recorder.assert_gives(&json, &Vec::from_iter(0..16), &[]);
        let whole = receive(&recorder.scene.config, recorder.scene.rate_hz, &recorder.samples);
        assert_eq!(whole.len(), 16);
        for (ours, packet) in rmarkers(&json).into_iter().zip(whole) {
            assert!((ours - packet.rmarker().unwrap()).abs() < 0.01, "{ours} at {snr_db} dB");
        }
    }
}

#[test]
fn a_tone_that_starts_in_the_quiet_hides_no_packet() {
    for snr_db in [0.0, 20.0, 50.0] {
        let mut recorder = sparse(14, -8.0);
        let [start, end] = [3, 9].map(|packet| recorder.rmarker(packet) as usize + 70_000);
        add_tone(&mut recorder.samples[start..end], &recorder.scene, (61e6, snr_db));
        let json = on_any_threads(&recorder);
        recorder.assert_gives(&json, &Vec::from_iter(0..14), &[]);
        assert_notes(&json, 1, &["+61 MHz"]);
    }
}

#[test]
fn gaps_in_the_quiet_and_in_sync_are_seen() {
    let mut recorder = sparse(14, 10.0);
    recorder.lose(recorder.rmarker(1) + 60_000.0, 3333);
    recorder.lose(recorder.rmarker(4) - 12_000.0, 728);
    recorder.lose(recorder.rmarker(7) - 31_000.0, 500);
    recorder.lose(recorder.rmarker(9) + 50_000.0, 1);
    recorder.lose(recorder.rmarker(9) + 50_100.0, 1);
    let secure = Vec::from_iter((0..14).filter(|&packet| packet != 4));
    recorder.assert_gives(&on_any_threads(&recorder), &secure, &["samples_lost"]);
}

#[test]
fn a_recording_that_ends_in_sync_has_a_packet_cut_off() {
    let mut recorder = sparse(3, 10.0);
    recorder.samples.truncate(recorder.rmarker(2) as usize - 14_000);
    recorder.assert_gives(&recorder.receive(""), &[0, 1], &["cut_off"]);
}

#[test]
fn the_first_sample_that_is_not_finite_is_refused_wherever_it_is() {
    let mut recorder = sparse(14, 10.0);
    recorder.receive("");
    let (quiet, last) = (recorder.rmarker(12) as usize + 50_000, recorder.samples.len() - 1);
    // Each comes before the last, and between them they cover a hop.
    for place in [last].into_iter().chain((0..8).map(|step| quiet - 2001 * step)) {
        recorder.samples[place].im = f32::NAN;
        recorder.sandbox.write("r.sigmf-data", recorder.bytes());
        let words = format!("sample {place} is NaN");
        run(&recorder.sandbox, RECEIVE).refused(&[&words]);
        on_threads(&recorder, 1).refused(&[&words]);
    }
}
