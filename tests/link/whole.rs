//! Scenarios through the whole receiver, from raw samples.

use firstpath_sim::montecarlo::Scenario;
use serde_json::Value;

use crate::common::Sandbox;
use crate::svg_text;

/// The shortest packet, with a sequential core.
const SHORT: &str = "[core]\nsequential = true\n[phy]\nsync_symbols = 16\n[sts]\nsegment_length = 16\n\
                     [receiver]\nkind = 'whole'\n";

fn point(sandbox: &Sandbox, trials: u32, rest: &str) -> Value {
    let report = sandbox.simulate(format!("trials = {trials}\n{SHORT}{rest}\n"), "--json");
    report.ok().json()["points"][0].take()
}

fn number(point: &Value, field: &str) -> f64 {
    point["stamps"][field].as_f64().unwrap_or_else(|| panic!("no {field} in {point:#}"))
}

#[test]
fn each_kind_of_channel_is_stamped_on_its_first_path() {
    let sandbox = Sandbox::new();
    sandbox.write("taps.csv", "i0,q0,i1,q1,i2,q2,i3,q3,i4,q4\n33,0,92,0,80,0,-3,0,-28,0\n");
    for channel in ["", "model = 'cm1'", "model = 'cm4'", "file = 'taps.csv'", "cfo_hz = 20e3"] {
        let rest = format!(
            "tolerance_ns = 2.5\n[channel]\nsnr_db = 5\nclock_ppm = {{ from = -30, to = 30 }}\n{channel}"
        );
        let point = point(&sandbox, 12, &rest);
        assert!(point["accepted"].as_u64() >= Some(10), "{channel}: {point:#}");
        assert_eq!(number(&point, "past_headroom"), 0.0, "{channel}");
    }
}

#[test]
fn a_miss_a_refusal_and_an_echo_s_stamp_are_told_apart() {
    let sandbox = Sandbox::new();
    for (channel, found, late, refused) in [
        ("paths = [{ delay = 9 }]\nsnr_db = -30", 0.0, 0.0, "{}"),
        ("snr_db = -30", 4.0, 4.0, "{}"),
        ("snr_db = 0\nclock_ppm = 60", 4.0, 0.0, "{\"clock_offset\":4}"),
    ] {
        let point = point(&sandbox, 4, &format!("[channel]\n{channel}"));
        assert_eq!([number(&point, "found"), number(&point, "late")], [found, late], "{channel}");
        assert_eq!(point["stamps"]["refused"].to_string(), refused);
        assert_eq!(point["accepted"], 0);
    }
}

/// rho is so large that every attacker wins now and then, which shows that each is on the air.
#[test]
fn each_attacker_reaches_the_receiver_and_stays_under_rho() {
    let sandbox = Sandbox::new();
    for kind in ["adaptive", "ghost_peak", "cicada", "forged_sync", "slow_clock", "silent"] {
        let sender_ppm = if kind == "slow_clock" { 45 } else { 0 };
        let rest = |rho| {
            format!(
                "[security]\nrho = {rho}\n[attack]\nkind = '{kind}'\nforge_sync = true\n[channel]\n\
                 paths = [{{ delay = 126 }}]\nsnr_db = 0\nclock_ppm = {sender_ppm}"
            )
        };
        let loose = point(&sandbox, 100, &rest("0.9"));
        assert!((1.0..90.0).contains(&number(&loose, "past_headroom")), "{kind}: {loose:#}");
        assert_eq!(point(&sandbox, 10, &rest("1e-9"))["accepted"], 0, "{kind}");
    }
}

#[test]
fn the_relay_comes_close_to_the_headroom_at_any_rate_and_a_faster_sender_lets_it_past() {
    let sandbox = Sandbox::new();
    let relay = |rate_hz, sender_ppm: i32| {
        let rest = format!(
            "rate_hz = {rate_hz}\n[channel]\npaths = [{{ delay = 126 }}]\nsnr_db = 0\nclock_ppm = {sender_ppm}\n\
             [attack]\nkind = 'relay'\nclock_ppm = {}\nadvance_ns = {{ from = 0, to = 7 }}",
            sender_ppm + 39
        );
        number(&point(&sandbox, 150, &rest), "least_margin_cm")
    };
    for rate_hz in [737.28e6, 998.4e6, 1e9, 2e9] {
        let margin_cm = relay(rate_hz, 40);
        assert!((0.0..20.0).contains(&margin_cm), "{margin_cm} cm at {rate_hz}");
    }
    assert!(relay(998.4e6, 200) < 0.0);
}

#[test]
fn shards_and_threads_give_the_stamps_of_one_run() {
    let sandbox = Sandbox::new();
    let scenario = format!(
        "trials = 41\n{SHORT}[channel]\nsnr_db = [-20, 0]\n[attack]\nkind = 'relay'\nadvance_ns = 2\n"
    );
    let whole = sandbox.simulate(&scenario, "--json --threads 1").ok().json();
    for part in 1..=3 {
        let shard =
            sandbox.simulate(&scenario, &format!("--json --threads 3 --shard {part}/3")).ok();
        sandbox.write(&part.to_string(), shard.stdout);
    }
    assert_eq!(sandbox.run("merge 3 1 2 --json").ok().json(), whole);
    assert!(sandbox.run("merge 1 2 3 --plot a.svg").ok().stdout.contains("Median headroom (cm)"));
    assert!(svg_text(&sandbox.read("a.svg")).contains("Past the headroom"));
    sandbox.write("edited", sandbox.read("2").replace("\"secure\": ", "\"secure\": 1"));
    sandbox.run("merge 1 edited 3").refused(&["edited", "add up"]);
}

#[test]
fn receive_gives_a_saved_trial_its_own_timestamp_and_headroom() {
    let sandbox = Sandbox::new();
    let scenario = format!(
        "{SHORT}rate_hz = 1e9\n[security]\nmax_headroom_cm = 200\n[channel]\nsnr_db = 0\nclock_ppm = 17\n"
    );
    let saved = sandbox.simulate(scenario, "--json --save-trial 2 --out t").ok().json();
    let json =
        sandbox.run("receive t/capture.sigmf-meta --profile t/profile.toml --json").ok().json();
    let [here, there] =
        [&saved, &json["packets"][0]].map(|json| json["headroom_ns"].as_f64().unwrap());
    assert!((here - there).abs() < 2e-3, "{saved:#}\n{json:#}");
    assert!(saved["advance_ns"].as_f64().unwrap().abs() < 0.3, "{saved:#}");
}

#[test]
fn a_relay_s_sender_is_by_default_the_fastest_that_the_limit_lets_in() {
    let sandbox = Sandbox::new();
    for (limit_ppm, sender_ppm) in [(10, 40.0), (100, 100.0)] {
        let rest = "[attack]\nkind = 'relay'\n[channel]\nsnr_db = 0";
        let text = format!("format = 1\n{SHORT}[security]\nmax_clock_ppm = {limit_ppm}\n{rest}");
        let scenario = Scenario::read(&sandbox.write("s.toml", text)).unwrap();
        assert_eq!(scenario.simulator().link().clock_ppm, sender_ppm);
    }
}
