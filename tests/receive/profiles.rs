//! What a profile declares of its rise and its key.

use firstpath_model::CoreParams;
use firstpath_model::radio::RadioParams;
use firstpath_sim::formats::profile::{EXAMPLE_PROFILE, Profile, Secrets};

use crate::command::run;
use crate::common::Sandbox;
use crate::input::parse;

const IEEE_KEY: &str = "14148674d1d336aaf86050a814eb220f";

fn with(phy: &str, tables: &str) -> String {
    format!("{}\n{tables}\n", EXAMPLE_PROFILE.replace("[phy]", &format!("[phy]\n{phy}")))
}

#[test]
fn no_rise_is_less_than_the_radio_s() {
    let sandbox = Sandbox::new();
    let (mut base, mut radio) = (CoreParams::for_radio(), RadioParams::default());
    (radio.adc_bits, radio.rise_ps) = (14, 9000);
    base.radio = Some(radio);
    for (phy, tables, wanted_ns) in [
        ("", "", [2.4, 9.0]),
        ("rise_ns = 1.5", "[radio]", [1.5, 9.0]),
        ("rise_ns = 0", "[radio]\nrise_ns = 6", [6.0, 9.0]),
        ("", "[radio]\nrise_ns = 20", [20.0, 20.0]),
        ("rise_ns = 30", "[radio]\nrise_ns = 20", [30.0, 30.0]),
    ] {
        let (path, secrets) = (sandbox.write("p.toml", with(phy, tables)), Secrets::default());
        let float = Profile::read(&path, &secrets).unwrap().config;
        let gates = Profile::read_for_gates(&path, &secrets, base).unwrap().config;
        assert_eq!([float.rise_ns, gates.rise_ns], wanted_ns, "{phy} {tables}");
        assert_eq!(gates.core.radio == base.radio, !tables.contains("rise_ns"));
    }
    assert!(parse(&with("rise_ns = -1", "[radio]\nrise_ns = 6")).is_err());
}

#[test]
fn each_engine_counts_the_radio_s_rise_and_none_counts_a_rise_of_0() {
    let sandbox = Sandbox::new();
    run(&sandbox, "make-capture --out c --packets 1 --path 0:0").ok();
    let packet = |engine: &str, phy, tables| {
        sandbox.write("p.toml", with(phy, tables));
        let line = format!("receive c --profile p.toml --json --engine {engine}");
        run(&sandbox, &line).ok().json()["packets"][0].clone()
    };
    for engine in ["float", "model"] {
        let [usual, long] = ["", "[radio]\nrise_ns = 12.4"]
            .map(|tables| packet(engine, "", tables)["headroom_ns"].as_f64().unwrap());
        assert!((long - usual - 10.0).abs() < 0.02, "{usual} and {long} on {engine}");
    }
    let short = packet("float", "rise_ns = 0", "");
    assert!(short["secure"] == false && short["first_path"].is_f64(), "{short:#}");
    assert!(short["refusal"] == "rise_too_short" && short["headroom_ns"].is_null(), "{short:#}");
    assert_eq!(packet("model", "rise_ns = 0", ""), packet("model", "", ""));
}

#[test]
fn a_published_key_is_noted_in_any_order_and_never_shown() {
    let notes = |text: &str| parse(text).unwrap().notes;
    for key in [
        IEEE_KEY,
        "14eb220ff86050a8d1d336aa14148674",
        "0f22eb14a85060f8aa36d3d174861414",
        "4a5572bc90798c8e518d2449092f1b55",
        "53746174696354535374617469635453",
        "00000000000000000000000000000000",
    ] {
        let notes = notes(&EXAMPLE_PROFILE.replace(IEEE_KEY, key));
        assert!(notes.len() == 1 && notes[0].contains("secret") && !notes[0].contains(&key[..8]));
    }
    assert_eq!(notes(&EXAMPLE_PROFILE.replace("1414", "1415")), [""; 0]);
    assert_eq!(notes(&EXAMPLE_PROFILE.replace("[sts]", "[sts]\npublic = true")), [""; 0]);
    assert!(notes(include_str!("../../examples/profiles/fira-dynamic.toml"))[0].contains("FiRa"));

    let sandbox = Sandbox::new();
    run(&sandbox, "make-capture --out c --packets 1 --path 0:0").ok();
    sandbox.write("k.csv", format!("{:032x},{:032x}\n{IEEE_KEY},{0:032x}\n", 7, 9));
    let phy = EXAMPLE_PROFILE.split("[sts]").next().unwrap();
    sandbox.write("list.toml", format!("{phy}[sts]\nkey_list = 'k.csv'"));
    for (flags, is_secure) in
        [("c.profile.toml", true), ("c.profile.toml --engine model", true), ("list.toml", false)]
    {
        let json = run(&sandbox, &format!("receive c --json --profile {flags}")).ok().json();
        assert!(json["notes"].to_string().contains("IEEE's example key"), "{json:#}");
        assert_eq!(json["packets"][0]["secure"], is_secure);
    }
}
