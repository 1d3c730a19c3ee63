//! Frames through `make-capture`, `receive` and Wireshark.

use std::process::Command;

use firstpath_model::phy::{Fcs, Mode, PacketType};
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::formats::profile::{Profile, Secrets};
use serde_json::{Value, json};

use crate::common::{Run, Sandbox};

const STS: &str =
    "key = \"14148674d1d336aaf86050a814eb220f\"\nv = \"362eeb34c44fa8fbd37ec3ca1f9a3de4\"";

fn with_profile(phy: &str, sts: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", format!("format = 1\n[phy]\nchannel = 9\n{phy}\n[sts]\n{sts}\n"));
    sandbox
}

fn run(sandbox: &Sandbox, line: &str) -> Run {
    sandbox.firstpath(line.split(' '))
}

fn fields(report: &Value, names: &[&str]) -> Value {
    let packets = report["packets"].as_array().unwrap().iter();
    packets.map(|packet| Value::from_iter(names.iter().map(|name| packet[name].clone()))).collect()
}

#[test]
fn each_packet_type_is_made_with_a_profile_that_reads_it() {
    let sandbox = Sandbox::new();
    for (sp, secure, fcs_ok) in
        [(0, false, Some(true)), (1, true, Some(true)), (2, true, Some(true)), (3, true, None)]
    {
        let make = format!("make-capture --out a --sp {sp} --packets 1 --forge 40 --json");
        let psdu = run(&sandbox, &make).ok().json()["packets"][0]["psdu"].clone();
        let report = run(&sandbox, "receive a --profile a.profile.toml --json").ok().json();
        assert_eq!(fields(&report, &["secure", "psdu", "fcs_ok"]), json!([[secure, psdu, fcs_ok]]));
        assert_eq!(psdu.is_null(), sp == 3);

        let profile = sandbox.read("a.profile.toml");
        sandbox.write("open.toml", profile.replace("psdu_octets", "# psdu_octets"));
        let report = run(&sandbox, "receive a --profile open.toml --json").ok().json();
        assert_eq!(report["packets"][0]["refusal"] == "length_not_agreed", sp == 2);
        assert_eq!(report["notes"].to_string().contains("psdu_octets"), sp == 2);
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let sandbox = Sandbox::new();
    run(&sandbox, "make-capture --out a --sp 1").ok();
    let [one, two] = ["1", "2"].map(|threads| {
        let line = "receive a --profile a.profile.toml --json".split(' ');
        Run::of(sandbox.command().env("RAYON_NUM_THREADS", threads).args(line)).ok().json()
    });
    assert_eq!(fields(&one, &["secure", "fcs_ok"]), json!(vec![[true, true]; 3]));
    assert_eq!(one, two);
}

/// tshark works each FCS out for itself.
#[test]
fn wireshark_reads_the_frames_with_either_fcs() {
    for fcs in ["crc16", "crc32"] {
        let sandbox = with_profile(&format!("code = 9\nset = \"bprf_1\"\nfcs = \"{fcs}\""), "");
        for (content, wanted) in [
            ("--frame 41:88:07:fe:ca:ff:ff:34:12:55", "7\t0x1234\t1"),
            ("--psdu 418807fecaffff34125500000000", "7\t0x1234\t0"),
        ] {
            run(&sandbox, &format!("make-capture --out a --profile p.toml --packets 2 {content}"))
                .ok();
            let report =
                run(&sandbox, "receive a --profile p.toml --pcap a.pcapng --json").ok().json();
            let names = [
                "wpan.seq_no",
                "wpan.src16",
                "wpan.fcs_ok",
                "wpan-tap.ch_num",
                "wpan-tap.ch_page",
                "frame.comment",
                "frame.time_epoch",
            ];
            let mut tshark = Command::new("tshark");
            tshark.args(["-n", "-T", "fields", "-r"]).arg(sandbox.path("a.pcapng"));
            let text = Run::of(tshark.args(names.map(|name| format!("-e{name}")))).ok().stdout;
            // Later versions print a word for a flag.
            let text = text.replace("True", "1").replace("False", "0");
            assert_eq!(text.lines().count(), 2, "{text}");
            for (index, line) in text.lines().enumerate() {
                let (rest, time_s) = line.rsplit_once('\t').unwrap();
                assert_eq!(rest, format!("{wanted}\t9\t4\tPacket {index}: no_sts"));
                let true_s = report["packets"][index]["strongest_path"].as_f64().unwrap() / 998.4e6;
                assert!((time_s.parse::<f64>().unwrap() - true_s).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn a_set_stands_for_its_fields_and_a_field_overrides_it() {
    let read = |phy: &str, sts: &str| {
        let sandbox = with_profile(&format!("code = 27\n{phy}"), &format!("{STS}\n{sts}"));
        Profile::read(&sandbox.path("p.toml"), &Secrets::default()).unwrap().config
    };
    let spelt = read(
        "sync_symbols = 32\nsfd = 1\nsp = 1\nmode = \"hprf_27m2\"",
        "segments = 2\nsegment_length = 32",
    );
    for name in ["hprf_19", "HPRF 19", "hprf-19"] {
        assert_eq!(read(&format!("set = \"{name}\""), ""), spelt);
    }
    let phy = "set = \"hprf_19\"\nsp = \"SP2\"\nmode = \"HPRF-31M2\"\nfcs = 32\nsts_gaps = 7";
    let changed = read(phy, "segments = 3");
    let format = changed.format;
    assert_eq!(changed.layout, StsLayout::new(Prf::Hprf, 32, 3).unwrap());
    assert_eq!(
        (format.sp, format.mode, format.fcs, format.sts_gaps),
        (PacketType::Sp2, Some(Mode::Hprf31m2), Fcs::Crc32, Some([7; 4]))
    );
    assert_eq!(read("set = \"bprf_6\"", "").layout.prf(), Prf::Bprf);
}

#[test]
fn a_bad_key_or_flag_is_refused_with_its_remedy() {
    for (phy, remedy) in [
        ("set = \"hprf_32\"", "hprf_31"),
        ("set = \"bprf_0\"", "bprf_6"),
        ("set = \"bprf_1\"\nsp = 4", "0, 1, 2 or 3"),
        ("set = \"bprf_1\"\nmode = \"fast\"", "bprf_fast_phr"),
        ("set = \"bprf_1\"\nfcs = 8", "crc32"),
        ("set = \"bprf_1\"\nsts_gaps = 1", "HPRF"),
        ("set = \"bprf_1\"\npsdu_octets = 128", "0 to 127"),
        ("set = \"hprf_1\"\nsts_gaps = [1, 2]", "four"),
        ("set = \"hprf_1\"\nsts_gaps = [1, 2, 3, 128]", "0 to 127"),
    ] {
        let sandbox = with_profile(&format!("code = 9\n{phy}"), STS);
        run(&sandbox, "make-capture --out a --profile p.toml").refused(&["p.toml", remedy]);
    }
    let sandbox = with_profile("code = 9\nset = \"bprf_3\"", STS);
    for (flags, remedy) in [
        ("--sp 3 --frame 00", "--sp 0"),
        ("--frame 123", "two hex digits"),
        ("--psdu é1", "two hex digits"),
        (&format!("--frame {}", "00".repeat(126)), "at most 127"),
        ("--octets 128", "0 to 127"),
        ("--gap-index 1", "sts_gaps"),
    ] {
        run(&sandbox, &format!("make-capture --out a --profile p.toml {flags}")).refused(&[remedy]);
    }
    assert!(!sandbox.path("a.sigmf-meta").exists());
}
