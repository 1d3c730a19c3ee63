//! The model of the receiver in gates, in scenarios and in noise.

use firstpath_model::CoreParams;
use firstpath_model::phy::{self, Iq};
use firstpath_model::radio::host::Converter;
use firstpath_model::radio::rx::{Event, Receiver, Settings};
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::recordings::Scene;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::Sandbox;

const SHORT: &str = "[phy]\nsync_symbols = 32\n[sts]\nsegment_length = 16\n\
                     [receiver]\nkind = 'whole'\nengine = 'model'\n";

#[test]
fn a_scenario_stamps_at_any_rate_and_width_with_one_gain() {
    let sandbox = Sandbox::new();
    for more in [
        "",
        "rate_hz = 1228.8e6",
        "[radio]\nadc_bits = 16",
        "[core]\nlanes = 1",
        "[radio]\nadc_rate_msps = 4992",
        "[radio]\nedge_lane = false",
    ] {
        let channel = "[channel]\npaths = [{ delay = 9 }]\nsnr_db = [-40, 0, 40]\nclock_ppm = -30";
        let json = sandbox.simulate(format!("trials = 4\n{SHORT}{more}\n{channel}"), "--json");
        let json = json.ok().json();
        assert_eq!(json["engine"], "model");
        let accepted = [0, 1, 2].map(|point| json["points"][point]["accepted"].as_u64().unwrap());
        assert_eq!(accepted, [0, 4, 4], "{more}: {json:#}");
    }
}

#[test]
fn what_the_gates_cannot_do_is_refused_in_its_place() {
    let sandbox = Sandbox::new();
    let scenario = SHORT.replace("32", "16") + "[channel]\nsnr_db = 0";
    sandbox.simulate(scenario, "").refused(&["scenario.toml:2", "32 symbols or more"]);
    sandbox.simulate("[radio]\n[channel]\nsnr_db = 0", "").refused(&["`radio`", "engine"]);
}

#[test]
fn a_scenario_counts_its_radio_s_rise() {
    let [usual, long] = ["", "[radio]\nrise_ns = 12.4"].map(|more| {
        let scenario = format!("{SHORT}{more}\n[channel]\nsnr_db = 10\n");
        let saved = Sandbox::new().simulate(scenario, "--json --save-trial 0 --out t").ok().json();
        saved["headroom_ns"].as_f64().unwrap()
    });
    assert!((long - usual - 10.0).abs() < 0.02, "{usual} and {long}");
}

#[test]
fn an_edge_lane_shortens_the_headroom_and_leaves_the_timestamp() {
    let [with, without] = ["", "[radio]\nedge_lane = false"].map(|more| {
        let scenario = format!("{SHORT}{more}\n[channel]\nsnr_db = 10\n");
        Sandbox::new().simulate(scenario, "--json --save-trial 0 --out t").ok().json()
    });
    assert_eq!(with["advance_ns"], without["advance_ns"]);
    let [with, without] = [with, without].map(|json| json["headroom_ns"].as_f64().unwrap());
    assert!(with < 2.0 && without > 3.0, "{with} and {without}");
}

#[test]
fn receive_gives_a_saved_trial_the_same_headroom() {
    ["rate_hz = 1e9", "[radio]\nadc_rate_msps = 2995.2"].into_iter().for_each(saved_and_received);
}

fn saved_and_received(more: &str) {
    let sandbox = Sandbox::new();
    let scenario = format!("{SHORT}{more}\n[channel]\nsnr_db = 0\nclock_ppm = 17\n");
    let saved = sandbox.simulate(scenario, "--json --save-trial 2 --out t").ok().json();
    let line = "receive t/capture.sigmf-meta --profile t/profile.toml --engine model --json";
    let json = sandbox.run(line).ok().json();
    let [here, there] =
        [&saved, &json["packets"][0]].map(|json| json["headroom_ns"].as_f64().unwrap());
    assert!((here - there).abs() < 2e-3, "{saved:#}\n{json:#}");
}

/// One receiver listens throughout, and must then still stamp a faint packet with its first V.
#[test]
fn a_tenth_of_a_second_of_noise_gives_no_packet() {
    const BLOCKS_OF_100_US: usize = 1000;
    let mut scene = Scene::new(Profile::example().config);
    (scene.config.core, scene.noise_power) = (CoreParams::for_radio(), 5.0);
    let mut receiver = Receiver::new(scene.config.core, Settings::of(&scene.config).unwrap());
    receiver.listen();
    let converter = Converter::for_noise(&Default::default(), scene.noise_power);
    let mut play = |samples: &[Iq]| -> Vec<_> {
        let beats = samples.as_chunks().0.iter().map(|beat| beat.map(|it| converter.convert(it)));
        let events = beats.filter_map(|beat| receiver.clock(Some(&beat)));
        events
            .filter_map(|it| if let Event::Packet(it) = it { Some(it.cause) } else { None })
            .collect()
    };

    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for block in 0..BLOCKS_OF_100_US {
        let mut noise = vec![Iq::ZERO; 99_840];
        phy::add_noise(&mut noise, scene.noise_power, &mut rng);
        assert_eq!(play(&noise), [], "after {block} blocks");
    }
    let mut samples = Vec::new();
    scene.pause_samples = 30_000.0;
    let keep = |block: &[Iq]| {
        samples.extend_from_slice(block);
        Ok::<_, firstpath_model::Invalid>(())
    };
    scene.render(keep).unwrap();
    assert_eq!(play(&samples).iter().map(|cause| cause.name()).collect::<Vec<_>>(), ["secure"]);
}
