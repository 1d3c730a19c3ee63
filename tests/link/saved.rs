use crate::common::Sandbox;

/// Honest trials on both sides of the threshold, and every attack on both sides of a loose one.
#[test]
#[ignore = "slow"]
fn saved_trials_give_the_same_integers_in_the_verilog() {
    let sandbox = Sandbox::new();
    let honest = ["", "model = 'cm2'\n"]
        .map(|channel| format!("[channel]\n{channel}snr_db = -23.5\n[receiver]\ncir = 'sync'\n"));
    let attacks =
        ["adaptive", "ghost_peak", "cicada", "forged_sync", "slow_clock", "silent"].map(|kind| {
            format!(
                "[security]\nrho = 0.5\n[channel]\nsnr_db = 0\n[receiver]\ntap = 112\n\
             [attack]\nkind = '{kind}'\nforge_sync = true\n"
            )
        });
    let (mut command, mut expected) = ("cosim --engine verilator --json".to_owned(), Vec::new());
    for scenario in honest.iter().chain(&attacks) {
        let counted = sandbox.simulate(scenario, "--json --trials 60").ok().json();
        for (first, accept) in [("first_accepted", true), ("first_refused", false)] {
            let (trial, out) = (counted["points"][0][first].as_u64().unwrap(), expected.len());
            let saved =
                sandbox.simulate(scenario, &format!("--json --save-trial {trial} --out {out}"));
            let statistic = saved.ok().json()["taps"][0]["statistic"].as_f64().unwrap();
            expected.push(((statistic * 31.0 * 8192f64.sqrt()).round() as i64, accept));
            command += &format!(" {out}/vector.toml");
        }
    }
    let json = sandbox.run(&command).ok().json();
    let lanes = json["results"].as_array().unwrap().iter().map(|result| &result["lanes"][0]);
    let found: Vec<_> =
        lanes.map(|lane| (lane["metric"].as_i64().unwrap(), lane["accept"] == true)).collect();
    assert_eq!(found, expected);
}

#[test]
fn receive_finds_the_true_first_path_in_a_saved_capture() {
    let sandbox = Sandbox::new();
    for attack in ["", "[attack]\nkind = 'forged_sync'\ngain_db = 6\ndelay = 102\n"] {
        let scenario = format!("[channel]\nsnr_db = [-30, -12]\n{attack}");
        sandbox.simulate(scenario, "--save-trial 5 --snr-db -12 --out t").ok();
        let json =
            sandbox.run("receive t/capture.sigmf-meta --profile t/profile.toml --json").ok().json();
        // Noise alone, SYNC and SFD, the first path's delay, and the pulse's peak.
        let expected = 4096.0 + 72.0 * 728.0 + 126.0 + 2.4;
        assert!(
            (json["packets"][0]["rmarker"].as_f64().unwrap() - expected).abs() < 1.5,
            "{json:#}"
        );
    }
}

#[test]
fn spare_lanes_are_filled_and_a_float_receiver_has_no_vector() {
    let sandbox = Sandbox::new();
    sandbox.simulate("[core]\nlanes = 3\n[channel]\nsnr_db = 0\n", "--save-trial 0 --out t").ok();
    sandbox.run("cosim t/vector.toml --engine cycle").ok();
    sandbox
        .simulate("[channel]\nsnr_db = 0\n[receiver]\nkind = 'float'\n", "--save-trial 0 --out t")
        .ok();
    assert!(
        sandbox.path("t/capture.sigmf-data").exists() && !sandbox.path("t/vector.toml").exists()
    );
}
