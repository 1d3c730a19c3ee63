//! The radio's proofs hold, leave no wire between them, and refute faults all along the chain.

use std::collections::BTreeSet;
use std::f64::consts::PI;
use std::sync::LazyLock;

use firstpath_sim::formats::config::Config;
use firstpath_sim::tools::Scratch;
use rayon::prelude::*;

use super::proofs::*;
use super::suite::{self, REFERENCE};
use crate::prove::engine::fault::{PlantedFault, fault};
use crate::prove::engine::job::Job;
use crate::prove::engine::proof::{Method, Proof};
use crate::prove::engine::rtl::Rtl;
use crate::prove::engine::structure;
use crate::prove::engine::subject::Subject;
use crate::prove::engine::template::call;
use crate::prove::engine::verdict::{Status, Verdict};

/// The core is a black box to these proofs, so a small one only saves the time to read it.
const SMALL: &str = "sample_bits = 6\ncancel_taps = 3\nlanes = 3\n[radio]";

fn read(tables: &str) -> (Config, Subject) {
    let scratch = Scratch::new().unwrap();
    scratch.write("radio.toml", format!("format = 1\nname = \"fp\"\n[core]\n{tables}\n")).unwrap();
    let config = Config::read(&scratch.path().join("radio.toml")).unwrap();
    let subject = Subject::read(&config, suite::RADIO, None).unwrap();
    assert_eq!(subject.obstacle, None);
    (config, subject)
}

static RADIO: LazyLock<(Config, Subject)> = LazyLock::new(|| read(SMALL));
static REAL: LazyLock<(Config, Subject)> =
    LazyLock::new(|| read(&format!("{SMALL}\nadc_rate_msps = 2995.2\ndac_rate_msps = 1996.8")));

fn run(proof: &'static Proof, rtl: &Rtl, config: &Config, plant: bool) -> Verdict {
    Job { proof, lane: 0, plant }.run(rtl, config.core()).unwrap().0
}

fn assert_proved(proofs: &[&'static Proof], (config, subject): &(Config, Subject)) {
    proofs.iter().rev().filter(|proof| (proof.applies_to)(config.core())).par_bridge().for_each(
        |proof| {
            let verdict = run(proof, &subject.rtl, config, false);
            assert_eq!(verdict.status, Status::Proved, "{verdict:?}");
        },
    );
}

fn assert_planted_faults_are_refuted(proofs: &[&'static Proof]) {
    let (config, subject) = &*RADIO;
    proofs.par_iter().for_each(|proof| {
        let verdict = run(proof, &subject.rtl, config, true);
        assert_eq!(verdict.status, Status::Refuted, "{verdict:?}");
        assert!(verdict.waveform.is_some() != verdict.path.is_some());
    });
}

#[test]
#[ignore = "ci"]
fn every_proof_holds() {
    assert_proved(ALL, &RADIO);
}

#[test]
#[ignore = "ci"]
fn the_proofs_that_real_samples_touch_hold_for_them() {
    assert_proved(
        &[&SAMPLE_ORDER, &SAMPLE_PATHS, &COAST, &EDGE, &HEADROOM, &SENDING, &RADIO_WIRING],
        &REAL,
    );
}

#[test]
#[ignore = "slow"]
fn no_fault_in_the_timing_of_real_samples_is_proved() {
    assert_not_proved(REAL_FAULTS, &REAL);
}

#[test]
#[ignore = "ci"]
fn each_kind_of_proof_refutes_its_planted_fault() {
    assert_planted_faults_are_refuted(&[&SAMPLE_ORDER, &COAST, &EDGE, &PLAN, &RX_WIRING, &SENDING]);
}

#[test]
#[ignore = "slow"]
fn a_late_stamp_for_one_sync_and_three_segments_without_gaps_are_not_proved() {
    let (config, subject) = &*RADIO;
    [&LATE_STAMP, &DEPARTURE.fault].par_iter().for_each(|fault| {
        let job = Job { proof: &DEPARTURE, lane: 0, plant: false };
        let rtl = fault.plant(&subject.rtl).unwrap();
        assert!(!job.holds(&rtl, config.core()).unwrap(), "{}", fault.what);
    });
}

/// One reference has the pulse's samples, and the other the ticks to its peak.
#[test]
fn the_references_pulse_peaks_at_the_tick_that_its_stamp_counts() {
    let between = |file, start, end| {
        let text = REFERENCE.iter().find(|it| it.0 == file).unwrap().1;
        text.split_once(start).unwrap().1.split_once(end).unwrap().0
    };
    let level = |word: &str| word.trim().replace("16'd", "").parse::<f64>().unwrap();
    let shape = Vec::from_iter(between("sending.vh", "SHAPE = {", "}").rsplit(',').map(level));
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    let at = |tick: u32| -> f64 {
        (0..).zip(&shape).map(|(n, it)| it * sinc(f64::from(tick) / 64.0 - f64::from(n))).sum()
    };
    let peak = (0..1024).max_by(|&a, &b| at(a).total_cmp(&at(b))).unwrap();
    assert_eq!(peak.to_string(), between("departure.vh", "PEAK_TICKS = ", ","));
}

#[test]
#[ignore = "slow"]
fn every_proof_refutes_its_planted_fault() {
    assert_planted_faults_are_refuted(ALL);
}

#[test]
#[ignore = "slow"]
fn every_proof_holds_with_other_options() {
    assert_proved(
        ALL,
        &read(
            "sample_bits = 12\ncancel_taps = 0\nlanes = 1\nsequential = false\nenergy_rule = false\n\
         secure_bus = true\n[radio]\nadc_bits = 16\nseparate_iq = true",
        ),
    );
}

/// The path of each wire that one of `proofs` defines.
fn defined(proofs: &[&Proof]) -> BTreeSet<String> {
    let (core, mut defined) = (RADIO.0.core(), BTreeSet::new());
    for proof in proofs {
        let template = (proof.suite.template)(&RADIO.1.rtl, core, proof.module, 0);
        let statements = template.statements(&format!("{}.v", proof.harness));
        let uses = |wanted| {
            statements
                .iter()
                .filter_map(|it| call(it))
                .filter(move |it| it.0 == wanted)
                .map(|it| it.1)
        };
        for arguments in uses("DEFINE") {
            let link = uses("LINK").find(|link| link[0] == arguments[0]);
            defined.insert(link.map_or(arguments[0], |link| link[1]).to_owned());
        }
    }
    defined
}

#[test]
fn every_output_of_a_top_and_every_input_of_what_it_holds_is_defined() {
    // Paths speak for the lanes' settings, and `plan` for the start. The rest can only fail a packet.
    let planned = "clk tap weight shift cancel_write cancel_index cancel start armed halt lost";
    for (proofs, module, instance, left_out) in [
        (&[&RX_RESULT][..], "rx", "", ""),
        (&[&RADIO_RESULT], "radio", "", ""),
        (&[&SENDING, &DEPARTURE], "tx", "", "ready"),
        (&[&RX_WIRING], "receiver", "dut.receiver.", "clk"),
        (&[&RADIO_WIRING], "receiver", "dut.receiver.", "clk"),
        (&[&RADIO_WIRING], "tx", "dut.transmitter.", "clk"),
        (&[&PLAN, &DELAY], "core", "dut.core.", planned),
        (&[&SENDING], "sts", "dut.generator.", "clk advance"),
    ] {
        let (defined, ports) = (defined(proofs), RADIO.1.rtl.ports(module));
        for port in ports.iter().filter(|it| it.is_input != instance.is_empty()) {
            let is_defined = defined.contains(&format!("{instance}{}", port.name));
            let is_left_out = left_out.split(' ').any(|it| it == port.name);
            assert!(is_defined != is_left_out, "{} and {module}'s {}", proofs[0].name, port.name);
        }
    }
}

#[test]
fn the_reference_sees_the_design_only_at_its_links() {
    for (file, text) in REFERENCE {
        for line in text.lines().map(str::trim) {
            let is_naming = line.starts_with("`LINK(") || line.starts_with("`DEFINE(dut.");
            assert_eq!(line.matches("dut.").count(), usize::from(is_naming), "{file}: {line}");
            assert!(!line.contains("`LEMMA"), "{file}: {line}");
        }
    }
}

#[test]
fn a_ram_that_is_not_the_plain_one_and_another_core_are_obstacles() {
    let Subject { rtl, tops, .. } = &RADIO.1;
    let twice = format!("{}\nmodule fp_origin (input clk);\nendmodule\n", rtl.text);
    for (text, words) in [
        (rtl.text.replace("read_data = held;", "read_data = fetched;"), "not the plain RAM"),
        (twice, "fp_origin is declared twice"),
    ] {
        let found = structure::obstacle(suite::RADIO, &Rtl { text, ..rtl.clone() }, tops)
            .unwrap_or_default();
        assert!(found.contains(words), "{words}: {found}");
    }
    let mut other = rtl.clone();
    std::sync::Arc::make_mut(&mut other.modules)["fp_receiver"]["cells"]["core"]["type"] =
        "fp_sts".into();
    assert!(
        structure::obstacle(suite::RADIO, &other, tops)
            .unwrap()
            .contains("`receiver.core` of fp_core")
    );
}

#[test]
fn a_receivers_core_that_differs_from_the_proved_one_is_an_obstacle() {
    let Subject { rtl, tops, .. } = &RADIO.1;
    let stuck = fault("it is always armed", "receivers_core", &[" control (", ".armed("], "1'b1");
    let found = structure::obstacle(suite::RADIO, &stuck.plant(rtl).unwrap(), tops);
    assert!(found.unwrap().contains("`receiver.core` of fp_core"));
}

#[test]
fn an_earlier_releases_radio_is_to_be_generated_again() {
    let Subject { rtl, tops, .. } = &RADIO.1;
    let mut earlier = rtl.clone();
    std::sync::Arc::make_mut(&mut earlier.modules)["fp_sfd_check"].take();
    assert!(
        structure::obstacle(suite::RADIO, &earlier, tops).unwrap().contains("generate it again")
    );
}

const LATE_STAMP: PlantedFault = fault(
    "the transmit stamp is 8 ns late for one SYNC length",
    "tx_schedule",
    &[" stamp_offset <= "],
    "{} + (sync_symbols == 13'd1024 ? 21'd512 : 21'd0)",
);

/// Faults along the whole chain, some behind a rare value, each with the proof that it must fail.
#[rustfmt::skip]
const FAULTS: &[(&Proof, PlantedFault)] = &[
    (&RX_WIRING, fault("an overflow is ignored", "rx", &[" converter (", ".overflow("], "1'b0")),
    (&RX_WIRING, fault("one clock limit is doubled", "rx", &[" receiver (", ".clock_limit("], "{} << ({} == 13'd2684)")),
    (&RX_RESULT, fault("the timestamp is a tick early", "rx", &[" registers (", ".rmarker_ticks("], "{} - 40'd1")),
    (&SAMPLE_ORDER, fault("a beat's samples are turned round", "front", &[" resampler (", ".rotated("], "{} >> 16 | {} << 112")),
    (&SAMPLE_ORDER, fault("the fraction follows the newest sample", "resampler", &[" fraction <= "], "{} ^ rotated[112]")),
    (&SAMPLE_PATHS, fault("a sample picks the lock's chip late", "front", &[" drift (", ".locked("], "{} && !dc_centred[3]")),
    (&SAMPLE_PATHS, fault("the STS picks a lane's tap", "receiver", &[" core (", ".shift("], "{} ^ long_delay_late_samples[0]")),
    (&KEY_PATHS, fault("a running sum steers the front end", "receiver", &[" front (", ".lost("], "{} || core_metric[4]")),
    (&SLIP, fault("one offset reads a beat ahead", "resampler", &[" slip (", ".offset("], "{} == 8'd201 ? 8'd209 : {}")),
    (&COAST, fault("the offset that is reported is not the one applied", "front", &[" origin (", ".applied_offset("], "{} + 18'd1")),
    (&COAST, fault("the origin is a clock early", "front", &[" origin (", ".now("], "{} - 31'd1")),
    (&COAST, fault("the position may wrap", "front", &[" acquisition (", ".is_out("], "1'b0")),
    (&COAST, fault("four segments coast as three", "receiver", &[" span (", ".extra_segments("], "&{} ? 2'd2 : {}")),
    (&DELAY, fault("the core's delay is cut short", "receiver", &[" core_delay (", ".samples("], "fold_delay_late_samples")),
    (&PLAN, fault("the fold runs on into the STS", "planner", &[" fold (", ".hold("], "1'b0")),
    (&PLAN, fault("a window stays open", "receiver", &[" window (", ".listen_once("], "{} || window_start")),
    (&PLAN, fault("a failed packet's V is written back", "receiver", &[" core (", ".v_load("], "{} | {15'd0, attempt_ended}")),
    (&STAMP, fault("a spoiled beat is ignored", "attempt", &[" ending = "], "{} == 4'd4 ? 4'd0 : {}")),
    (&STAMP, fault("the next packet's paths are stamped", "receiver", &[" attempt (", ".replanning("], "1'b0")),
    (&STAMP, fault("the headroom is another lane's", "receiver", &[" stamp (", ".taps("], "{} >> 8")),
    (&STAMP, fault("one limit on the headroom is ignored", "stamp", &[" too_much <= "], "{} && frozen_max_headroom_ticks != 16'd777")),
    (&PLAN, fault("a stopped window keeps its V", "receiver", &[" core (", ".start("], "window_start")),
    (&PLAN, fault("a stop keeps a heard packet's V", "receiver", &[" window (", ".expecting("], "planner_planning")),
    (&PLAN, fault("a new layout moves the counter", "receiver", &[" core (", ".bprf("], "bprf")),
    (&STAMP, fault("a late stop is ignored", "attempt", &["has_packet && ("], "replanning")),
    (&RX_RESULT, fault("the antenna's delay is live", "rx_registers", &[" rmarker_at_antenna <= "], "rmarker_ticks - antenna_delay_ticks")),
    (&HEADROOM, fault("a raised limit is not counted", "headroom", &[" fastest <= "], "14'd2685")),
    (&HEADROOM, fault("the built rise is not counted", "headroom", &["BUILT_RISE_TICKS) counted_rise_ticks <= "], "rise_ticks")),
    (&HEADROOM, fault("a gap is not counted", "headroom", &[" gaps <= "], "3'd1")),
    (&DELAY, fault("the edge lane gets the interpolated stream", "receiver", &[" edge_delay_0 (", ".rotated("], "front_samples")),
    (&PLAN, fault("the edge lane has no share of rho", "shared_threshold", &[" raised <= "], "threshold")),
    (&EDGE, fault("the last packet's polarities count", "edge_lane", &[" is_open <= 1'b1;", " is_open <= "], "1'b1")),
    (&EDGE, fault("the edge lane's time is a clock early", "receiver", &[" edge_0 (", ".now("], "{} - 31'd1")),
    (&EDGE, fault("a loss costs the edge lane no more than a win", "edge_lane", &[" stake = "], "-5'sd7")),
    (&KEY_PATHS, fault("the STS turns the edge lane's weight", "receiver", &[" edge_0 (", ".weight("], "{} ^ core_shown_negative")),
    (&STAMP, fault("an edge lane that failed shortens the headroom", "stamp", &[" least (", ".edge_accept("], "1'b1")),
    (&STAMP, fault("the edge lane's headroom takes a fast clock's credit", "stamp", &[" margin (", ".clock_offset("], "packet_clock_offset")),
    (&TURNS, fault("a send takes the turn from a listening receiver", "radio", &[" duplex (", ".rx_listening("], "1'b0")),
    (&SENDING, fault("an inhibited send goes out", "tx", &[" control (", ".inhibit("], "1'b0")),
    (&SENDING, fault("the pulse peaks a sample sooner", "tx", &["assign samples = "], "{} >> 32")),
    (&SENDING, fault("a polarity shows on the chips 2 clocks before its pulse", "tx", &["assign chips_minus = "], "{} | {generator_negative, 3'd0}")),
    (&RADIO_WIRING, fault("a jump in the time does not halt a packet", "tx_registers", &[" halt <= "], "file_tx_control_halt")),
    (&RADIO_WIRING, fault("the transmitter's time is a clock ahead for one delay", "radio", &[" transmitter (", ".now("], "{} + (tx_registers_delay_ticks == 20'd77777)")),
    (&RADIO_RESULT, fault("one transmit stamp is read a beat late", "radio", &[" tx_registers (", ".rmarker_ticks("], "{} + ({} == 40'h123456789a ? 40'd512 : 40'd0)")),
    (&DEPARTURE, LATE_STAMP),
    (&DEPARTURE, fault("the stamp is late at one value of the time", "tx", &[" schedule (", ".now("], "{} + (framer_rmarker && now == 31'd123456789)")),
    (&DEPARTURE, fault("one delay counts twice", "tx", &[" frozen_delay_ticks <= "], "{} << ({} == 20'd4321)")),
    (&DEPARTURE, fault("the STS begins a gap early for one code", "tx_framer", &["assign in_sts = "], "{} || field == GAP && code == 6'd27")),
    (&DEPARTURE, fault("the longest layout's later gaps are a beat short", "sequencer", &[" position <= position + "], "{} + (kilopulses == 8'd128 && position == 16'd32800)")),
    (&DEPARTURE, fault("BPRF's longest segments are sent at HPRF's rate", "sequencer", &[" frozen_bprf <= "], "{} && length_code != 3'd4")),
    (&DEPARTURE, fault("a write during the packet changes its delay", "tx", &[" schedule (", ".delay_ticks("], "delay_ticks")),
    (&DEPARTURE, fault("a packet that is sent at once keeps the last one's stamp", "tx", &[" schedule (", ".rmarker("], "{} && frozen_at_ticks != 40'd0")),
    (&DEPARTURE, fault("a halt in the STS counts as sent", "tx_control", &[" cause <= "], "sending && abort ? 3'd0 : {}")),
    (&DEPARTURE, fault("a send on the clock of a wipe counts as sent", "tx", &[" control (", ".sts_remains("], "{} || !control_sending && !generator_keyed")),
    (&DEPARTURE, fault("the preamble's pulses go on into the STS", "tx_framer", &[" symbol_nonzero (", ".now("], "{} || field == STS")),
    (&DEPARTURE, fault("one scheduled time is a beat early", "tx", &[" frozen_at_ticks <= "], "{} - ({} == 40'hfedcba9876 ? 40'd512 : 40'd0)")),
];

#[test]
#[ignore = "slow"]
fn no_fault_along_the_chain_is_proved() {
    assert_not_proved(FAULTS, &RADIO);
}

/// The same, for a radio of real samples.
#[rustfmt::skip]
const REAL_FAULTS: &[(&Proof, PlantedFault)] = &[
    (&SAMPLE_ORDER, fault("one sample reads a word further ahead", "down_converter", &[" filters_2 (", ".words("], "words[119:84]")),
    (&HEADROOM, fault("the down-converter's look-ahead is not counted", "headroom", &[" declared_ticks <= "], "counted_rise_ticks + 13'd5")),
    (&COAST, fault("the down-converter's delay is taken out twice", "front", &[" origin (", ".now("], "{} - 31'd4")),
    (&SENDING, fault("a word of the pulse leaves a clock early", "modulator_2", &["assign samples = "], "{} | {255'd0, negative}")),
];

fn assert_not_proved(
    faults: &'static [(&Proof, PlantedFault)],
    (config, subject): &(Config, Subject),
) {
    faults.par_iter().for_each(|(proof, fault)| {
        let mut rtl = fault.plant(&subject.rtl).unwrap();
        if let Method::Paths(_) = proof.method {
            rtl = rtl.with_text(rtl.text.clone()).unwrap();
        }
        let Verdict { status, failed_claim, obstacle, .. } = run(proof, &rtl, config, false);
        let reason = failed_claim.or(obstacle).unwrap_or_default();
        println!("{:14} {status:?}: {}: {reason}", proof.name, fault.what);
        let is_caught = status == Status::Refuted || reason.contains("the induction fails");
        assert!(is_caught, "{}: {status:?}", fault.what);
    });
}
