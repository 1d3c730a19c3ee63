use std::fs;

use firstpath_sim::formats::input::Document;
use firstpath_sim::montecarlo::Scenario;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::common::{Sandbox, repo};

const MEASURED: &str = "trials = 6\n[channel]\nfile = 'r\u{e9}ponses 1.csv'\nsnr_db = -23\n";
const CSV: &str =
    "room,leading_edge,i0,q0,i1,q1,i2,q2\na,0.5,10,-2.25,300,40,-900,1250\nb,1,1,2,30,-4\n";

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn with_csv(sandbox: &Sandbox, csv: impl AsRef<[u8]>) -> crate::common::Run {
    sandbox.write("r\u{e9}ponses 1.csv", csv);
    sandbox.simulate(MEASURED, "--json")
}

#[test]
fn a_scenario_reads_the_same_however_it_is_typed() {
    let sandbox = Sandbox::new();
    let clean = "trials = 10\n[security]\nrho = 1e-6\n[channel]\nmodel = \"cm1\"\nsnr_db = [-22.1, -22.0]\n\
                 [receiver]\nkind = \"float\"\nbeta = inf\ncir = \"least_squares\"\ntap = [128]\n";
    let expected = sandbox.simulate(clean, "--json").ok().stdout;
    for variant in [
        utf16(&clean.replace('\n', "\r\n")),
        [b"# caf\xe9\n", clean.as_bytes()].concat(),
        clean.replace("cm1", "CM1").replace("least_squares", "Least-Squares").into(),
        clean
            .replace("1e-6", "'10^-6'")
            .replace("inf", "'Infinity'")
            .replace("[128]", "128")
            .into(),
        clean
            .replace("[-22.1, -22.0]", "{ from = -22.1, to = -22, step = 0.1 }")
            .replace("= 10", "= 1e1")
            .into(),
    ] {
        assert_eq!(sandbox.simulate(variant, "--json").ok().stdout, expected);
    }
}

#[test]
fn a_bad_scenario_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    let many_paths = format!("paths = [{}]", "{ delay = 1 },".repeat(1025));
    for (tail, words) in [
        ("modle = 'cm1'", ["scenario.toml:3:1", "did you mean `model`"]),
        ("model = 'cm9'", [":3:9", "cm4"]),
        ("model = 'cm1'\npaths = [{ delay = 1 }]", [":3:9", "both"]),
        ("paths = [{ delay = 689 }]", [":3:20", "0 to 688"]),
        ("paths = [{ delay = 300 }]", ["after tap 255", "smaller `delay`"]),
        ("paths = []", [":3:9", "1 to 1024"]),
        (&many_paths, [":3:9", "1 to 1024"]),
        ("rows = [1]", [":3:8", "only with `file`"]),
        ("file = 'absent.csv'", ["absent.csv", "check the path"]),
        ("[receiver]\ntap = [1, 2]", [":4:7", "raise `lanes`"]),
        ("[receiver]\nbeta = 1", [":4:8", "only with `kind = \"float\"`"]),
        ("[receiver]\nkind = 'float'\nbeta = 0", [":5:8", "0.001"]),
        ("[receiver]\nkind = 'cir_threshold'\ncir = 'exact'", [":5:7", "least_squares"]),
        ("[attack]\ngain_db = 3", ["`kind` is missing", "[attack]"]),
        ("[attack]\nkind = 'cicada'\nhistory = 3", [":5:11", "adaptive"]),
        ("[attack]\nkind = 'relay'", [":4:8", "`kind = \"whole\"`"]),
        ("[attack]\nkind = 'relay'\ndelay = 3", [":5:9", "advance_ns"]),
        ("[attack]\nkind = 'silent'\nspike_db = 3", [":5:12", "relay"]),
        ("[attack]\nkind = 'relay'\nadvance_ns = { from = 3, to = 1 }", [":5:31", "3 to 1000"]),
        ("clock_ppm = { from = 1, to = 2 }", [":3:13", "whole receiver"]),
        ("paths = [{ delay = { from = 1, to = 2 } }]", [":3:9", "only to echoes"]),
        ("[security]\nmax_headroom_cm = 50", [":4:19", "`kind = \"whole\"`"]),
        ("[receiver]\nkind = 'whole'\ncir = 'sync'", [":5:7", "remove `cir`"]),
        ("[receiver]\nkind = 'whole'\ntap = 128", [":5:7", "picks its own"]),
        ("[receiver]\nkind = 'whole'\nengine = 'verilator'", [":5:10", "float"]),
        ("[receiver]\nkind = 'whole'\nrate_hz = 1e6", [":5:11", "out of range"]),
        ("[receiver]\nkind = 'whole'\ntolerance_ns = -1", [":5:16", "0 to 1000"]),
        (
            "[core]\nclamp_bits = 1\nsequential = true\n[security]\nbound = 'binomial'",
            [":7:9", "sequential"],
        ),
        (
            "[core]\nsequential = true\n[security]\nbound = 'binomial'\n[receiver]\nkind = 'float'",
            [":6:9", "sequential"],
        ),
        ("[security]\nbound = 'azuma'", [":4:9", "energy_rule = false"]),
        (
            "[security]\nrho = '2^-1000'\n[sts]\nprf = 'bprf'\nsegment_length = 16",
            [":4:7", "cannot reach"],
        ),
    ] {
        sandbox.simulate(format!("[channel]\nsnr_db = 0\n{tail}\n"), "").refused(&words);
    }
    sandbox.simulate("trials = 1e11\n[channel]\nsnr_db = 0", "").refused(&["1 to 10000000000"]);
    sandbox.simulate("format = 2\n", "").refused(&["newer"]);
    sandbox.simulate("format = 1\n", "").refused(&["`snr_db` is missing"]);
    for snrs in ["[]", "{ from = 1, to = 0 }", "{ from = -100, to = 200, step = 0.001 }"] {
        sandbox.simulate(format!("[channel]\nsnr_db = {snrs}"), "").refused(&["1 to 1000"]);
    }
}

#[test]
fn a_channel_file_reads_the_same_however_it_is_saved() {
    let sandbox = Sandbox::new();
    let expected = with_csv(&sandbox, CSV).ok().stdout;
    let european = CSV.replace(',', ";").replace('.', ",");
    for variant in [
        utf16(&CSV.replace(',', "\t").replace('\n', "\r\n")),
        format!("sep=;\nMesures; \"salon\n;;;\n\n{}", european.replace("\nb", "\n;;;;;;;\n\nb"))
            .into(),
        [b"K\xfcche\n", CSV.to_uppercase().replace('_', " ").replace(',', " , ").as_bytes()]
            .concat(),
        CSV.replace("0.5", "\"0,5\"")
            .replace("-2.25", "\"\u{2212}2,25\"")
            .replace("-4", "-4,,,")
            .into(),
        "im0,re0,im1,re1,im2,re2,leading_edge\n-2.25,1e1,+40,300,1250,-900,0.5\n2,1,-4,30,,,1"
            .into(),
    ] {
        assert_eq!(with_csv(&sandbox, variant).ok().stdout, expected);
    }
    assert_ne!(with_csv(&sandbox, CSV.replace("2.25", "2.5")).ok().stdout, expected);
}

#[test]
fn a_bad_channel_file_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    for (csv, words) in [
        (CSV.replace("300", "3o0"), ["1.csv:2:16", "`i1` is not a number"]),
        (CSV.replace("300", ""), [":2:16", "`i1` is empty"]),
        (CSV.replace("300", "NaN"), [":2:16", "not a number"]),
        (CSV.replace(",-4", ""), [":3:", "`q1` is empty"]),
        (CSV.replace('.', ","), [":2:", "longer than the header"]),
        (CSV.replace("1250", "\"1,250\""), [":2:28", "thousands separator"]),
        ("i0;q0\n1.250;17\n".into(), [":2:1", "thousands separator"]),
        (CSV.replace("q1", "note"), [":1:1", "`q1` is missing"]),
        (CSV.replace("q2", "q1"), [":1:34", "twice"]),
        (CSV.replace("q2", "q99999999"), [":1:34", "4096"]),
        (CSV.replace("leading_edge", "leading_egde"), [":1:6", "did you mean"]),
        (CSV.replace("0.5", "7"), [":2:3", "0 to 2"]),
        ("i0,q0\n0,0\n".into(), [":2:1", "no path"]),
        (format!("{CSV}Total,1,11,0,330,36\n"), [":4:1", "summary"]),
        ("i0,q0\n".into(), ["1.csv", "no responses"]),
        ("1,2,3,4\n".into(), ["1.csv", "no header"]),
        (format!("i0,q0\n{}", "1,1\n".repeat(10_001)), [":10002:1", "more than 10000"]),
    ] {
        with_csv(&sandbox, csv).refused(&words);
    }
}

/// Replaces a few words of `text`, or inserts before them.
fn mutated(text: &str, edits: &[(Index, &str, bool)]) -> String {
    let mut words: Vec<_> = text.split_inclusive([' ', ',', '\n']).map(String::from).collect();
    for (place, new, insert) in edits {
        let word = place.get_mut(&mut words);
        let kept =
            if *insert { word.as_str() } else { word.trim_start_matches(|c| !" ,\n".contains(c)) };
        *word = format!("{new}{kept}");
    }
    words.concat()
}

fn edits() -> impl Strategy<Value = Vec<(Index, &'static str, bool)>> {
    let words = [
        "0",
        "1",
        "-1",
        "255",
        "688",
        "0.001",
        "100",
        "-100",
        "200",
        "1e308",
        "1e-308",
        "nan",
        "",
        "\"",
        "\n",
        ",",
        ";",
        "\u{e9}",
        "[]",
        "true",
        "16",
        "\"silent\"",
        "\"float\"",
        "\"correlation\"",
    ];
    prop::collection::vec((any::<Index>(), select(words.to_vec()), prop::bool::weighted(0.2)), 1..3)
}

/// Whatever is accepted must also run.
fn try_out(path: std::path::PathBuf, text: String) {
    if let Ok(scenario) = Document::parse(path, text).and_then(|doc| Scenario::from_document(&doc))
    {
        let trial = scenario.simulator().clone().trial(scenario.snrs_db()[0], 1);
        assert!(trial.verdicts.iter().all(|verdict| verdict.statistic.is_finite()));
        let stamp = trial.reception.and_then(|reception| reception.stamp());
        assert!(stamp.is_none_or(|stamp| (stamp.advance_ns + stamp.headroom_ns).is_finite()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_mutated_scenario_panics(which: Index, edits in edits()) {
        let mut paths: Vec<_> = fs::read_dir(repo("examples/scenarios")).unwrap().flatten().map(|file| file.path()).collect();
        paths.sort();
        let path = which.get(&paths);
        let text = fs::read_to_string(path).unwrap();
        try_out(path.clone(), mutated(text.split_once('\n').unwrap().1, &edits));
    }

    #[test]
    fn no_mutated_channel_file_panics(edits in edits()) {
        let sandbox = Sandbox::new();
        sandbox.write("r\u{e9}ponses 1.csv", mutated(CSV, &edits));
        try_out(sandbox.path("scenario.toml"), MEASURED.into());
    }
}
