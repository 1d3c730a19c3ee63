use std::fs;

use serde_json::Value;

use crate::common::{Sandbox, firstpath, repo};
use crate::svg_text;

const SMALL: &str = "format = 1\ntrials = 301\n[core]\nlanes = 2\n\
                     [channel]\nsnr_db = [-23.5, -23]\n[receiver]\ntap = [128, 129]\n";

fn example(name: &str, trials: u32) -> Value {
    let path = format!("examples/scenarios/{name}.toml");
    firstpath(["simulate", &path, "--json", "--trials", &trials.to_string()]).ok().json()
}

fn last_rate(report: &Value) -> f64 {
    report["points"].as_array().unwrap().last().unwrap()["rate"].as_f64().unwrap()
}

#[test]
fn each_example_shows_what_it_says() {
    let expected = [
        ("adaptive-attack", 1000, 0.0..=0.003, false),
        ("default-core", 200, 0.98..=1.0, false),
        ("floating-point", 200, 0.98..=1.0, false),
        ("gates", 3, 1.0..=1.0, false),
        ("headroom", 3, 1.0..=1.0, false),
        ("headroom-under-echo", 10, 0.9..=1.0, false),
        ("measured", 200, 0.98..=1.0, false),
        ("office", 100, 0.97..=1.0, false),
        ("paper", 200, 0.98..=1.0, false),
        ("real-samples", 3, 1.0..=1.0, false),
        ("relay", 40, 0.05..=0.95, false),
        ("sequential-attack", 10_000, 0.003..=0.012, false),
        ("silent-attack", 20_000, 0.015..=0.023, true),
        ("slow-clock", 20, 1.0..=1.0, false),
        ("unsafe-receiver", 100, 0.9..=1.0, true),
        ("whole-receiver", 10, 0.9..=1.0, false),
    ];
    let files = fs::read_dir(repo("examples/scenarios")).unwrap().map(|file| file.unwrap().path());
    assert_eq!(files.filter(|path| path.extension().unwrap() == "toml").count(), expected.len());
    for (name, trials, rates, is_unsafe) in expected {
        let report = example(name, trials);
        assert!(rates.contains(&last_rate(&report)), "{report:#}");
        assert_eq!(report["unsafe"].is_string(), is_unsafe, "{name}");
    }
}

#[test]
fn an_estimate_from_the_sts_lets_the_adaptive_attack_through_the_lane() {
    let rate = |cir| {
        let scenario = format!(
            "trials = 200\n[core]\nclamp_bits = 1\n[security]\nrho = 1e-3\n[channel]\nsnr_db = 0\n\
             [attack]\nkind = 'adaptive'\ngain_db = -20\novershadow = true\n\
             [receiver]\ntap = 112\ncir = '{cir}'\n"
        );
        last_rate(&Sandbox::new().simulate(scenario, "--json").ok().json())
    };
    assert!(rate("least_squares") > 0.4);
    assert_eq!(rate("sync"), 0.0);
}

#[test]
fn counts_depend_on_the_seed_and_not_on_threads() {
    let sandbox = Sandbox::new();
    let one = sandbox.simulate(SMALL, "--json --threads 1").ok();
    assert_eq!(one.stdout, sandbox.simulate(SMALL, "--json --threads 5").ok().stdout);
    let other = sandbox.simulate(format!("seed = 2\n{SMALL}"), "--json").ok();
    assert_ne!(one.json()["points"], other.json()["points"]);
}

#[test]
fn shards_merge_to_the_counts_of_one_run() {
    let sandbox = Sandbox::new();
    let whole = sandbox.simulate(SMALL, "--json --csv whole.csv").ok().json();
    let shard = |scenario: &str, name, part| {
        sandbox
            .write(name, sandbox.simulate(scenario, &format!("--json --shard {part}")).ok().stdout);
    };
    shard(SMALL, "a", "0/3");
    shard(&SMALL.replace('\n', " # again\r\n"), "b", "1/3");
    shard(SMALL, "c", "2/3");
    let merged = sandbox.run("merge c a b --json --csv merged.csv").ok().json();
    assert_eq!(merged["points"], whole["points"]);
    assert_eq!(sandbox.read("merged.csv"), sandbox.read("whole.csv"));

    sandbox.run("merge a b").refused(&["1 of 3 shards are missing: 2"]);
    shard(SMALL, "twin", "3/3");
    sandbox.run("merge a b c twin").refused(&["also in a"]);
    shard(&format!("seed = 2\n{SMALL}"), "other", "2/3");
    sandbox.run("merge a b other").refused(&["other", "same run"]);
    let text = sandbox.read("c");
    sandbox.write("cut", &text[..text.len() / 2]);
    sandbox.write("edited", text.replace("\"trials\": 100", "\"trials\": 99"));
    sandbox.write("newer", text.replace("\"format\": 1", "\"format\": 2"));
    for (name, words) in
        [("cut", "run that shard again"), ("edited", "add up"), ("newer", "upgrade")]
    {
        sandbox.run(&format!("merge a b {name}")).refused(&[name, words]);
    }
    sandbox.run("simulate scenario.toml --shard 4/3").refused(&["3/8"]);
}

/// The files are the first release's own output for `SMALL`.
#[test]
fn released_shards_merge_with_each_other_and_with_no_others() {
    let sandbox = Sandbox::new();
    let released = |name: &str| fs::read_to_string(repo("tests/link/released").join(name)).unwrap();
    sandbox.write("old1", released("shard-1.json"));
    sandbox.write("old2", released("shard-2.json"));
    let merged = sandbox.run("merge old2 old1 --json --plot a.svg").ok().json();
    // These trials draw what they drew then.
    assert_eq!(merged["points"], sandbox.simulate(SMALL, "--json").ok().json()["points"]);

    let [first, second] =
        ["1/2", "2/2"].map(|part| sandbox.simulate(SMALL, &format!("--json --shard {part}")).ok());
    sandbox.write("new1", &first.stdout);
    sandbox.write("rebuilt2", second.stdout.replace(second.json()["draws"].as_str().unwrap(), "0"));
    for shards in ["old2 new1", "new1 old2", "new1 rebuilt2"] {
        sandbox.run(&format!("merge {shards}")).refused(&["other numbers", "the same firstpath"]);
    }
    let reseeded = sandbox.simulate(format!("seed = 2\n{SMALL}"), "--json").ok().json();
    assert_ne!(reseeded["draws"], first.json()["draws"]);
}

#[test]
fn a_sequential_lane_accepts_a_stronger_path_sooner_and_loses_no_weak_one() {
    let sandbox = Sandbox::new();
    for kind in ["lane", "float"] {
        let run = |sequential| {
            let scenario = format!(
                "trials = 300\n[core]\nsequential = {sequential}\n[receiver]\nkind = '{kind}'\n\
                 [channel]\npaths = [{{ delay = 126 }}]\nsnr_db = [-23, -10, 10]\n"
            );
            sandbox.simulate(scenario, "--json").ok().json()["points"].take()
        };
        let (last, first) = (run(false), run(true));
        assert!(first[0]["accepted"].as_u64() >= last[0]["accepted"].as_u64(), "{kind}");
        assert!(last[2]["median_accept_pulses"].is_null());
        let [weak, middle, strong] =
            [0, 1, 2].map(|n| first[n]["median_accept_pulses"].as_u64().unwrap());
        assert!(weak > 4000 && (256..1500).contains(&middle) && strong < middle, "{first:#}");
    }
}

#[test]
fn the_table_the_csv_and_the_plot_agree_and_a_name_stays_text() {
    let (sandbox, name) = (Sandbox::new(), "caf\u{e9} <b>&\u{1}.toml");
    sandbox.write(name, SMALL);
    let table =
        sandbox.firstpath(["simulate", name, "--csv", "a.csv", "--plot", "a.svg"]).ok().stdout;
    let csv = sandbox.read("a.csv");
    assert_eq!(csv.lines().next(), Some("snr_db,trials,accepted,rate,low,high"));
    for row in csv.lines().skip(1) {
        let cells: Vec<_> = row.split(',').collect();
        assert!(table.replace(' ', "").contains(&cells[..3].join("|")), "{table}");
        let [rate, low, high] = [3, 4, 5].map(|column| cells[column].parse::<f64>().unwrap());
        assert!(low < rate && rate < high);
    }
    assert!(svg_text(&sandbox.read("a.svg")).contains("caf\u{e9} <b>& .toml"));
}

#[test]
fn output_never_replaces_input_and_a_bad_path_is_found_first() {
    let (sandbox, endless) = (Sandbox::new(), SMALL.replace("301", "1e10"));
    sandbox.simulate(&endless, "--csv ./scenario.toml").refused(&["would replace"]);
    sandbox.simulate(&endless, "--csv same --plot same").refused(&["would replace"]);
    sandbox.simulate(&endless, "--plot scenario.toml/plot.svg").refused(&["scenario.toml"]);
    assert_eq!(sandbox.read("scenario.toml"), endless);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}
