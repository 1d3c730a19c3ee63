//! Published AES and STS vectors, in the model and in the generator's hardware.

use firstpath_hdl::Top;
use firstpath_model::CoreParams;
use firstpath_model::cycle::KeyInputs;
use firstpath_model::sts::{self, Key};
use firstpath_sim::cosim::{Engine, StsBench, Trace};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{lint, replay};

/// A key, V, and some blocks by their index.
type Known = (u128, u128, &'static [(usize, u128)]);

const KNOWN: [Known; 6] = [
    // FIPS-197, appendices B and C.1.
    (
        0x2b7e1516_28aed2a6_abf71588_09cf4f3c,
        0x3243f6a8_885a308d_313198a2_e0370734,
        &[(0, 0x3925841d_02dc09fb_dc118597_196a0b32)],
    ),
    (
        0x00010203_04050607_08090a0b_0c0d0e0f,
        0x00112233_44556677_8899aabb_ccddeeff,
        &[(0, 0x69c4e0d8_6a7b0430_d8cdb780_70b4c55a)],
    ),
    // IEEE 802.15.4-2024 annex G, as quoted by the tests of Blubster/uwb-hrp.
    (
        0x14148674_d1d336aa_f86050a8_14eb220f,
        0x362eeb34_c44fa8fb_d37ec3ca_1f9a3de4,
        &[(0, 0x7aa6f63e_f917ae47_115eb6fe_3b5a5791), (1, 0x41da0c75_03566357_ebf38b2c_12bb3e92)],
    ),
    // Rows of MATLAB's allDRBG_STS.mat.
    (
        0x4a5572bc_90798c8e_518d2449_092f1b55,
        0x68debd3a_599939dd_57fdbb0e_2a10fac0,
        &[
            (0, 0xf6822006_540ac10e_de3c22ef_4a08c938),
            (1, 0x6c39abbc_e88d3ee8_c1e6fd79_76ac68af),
            (2, 0x7a9a8570_cdba6bc8_c5376196_e78d1f32),
            (15, 0x63632aff_0e0c0e21_f03b0072_fa27ba66),
            (31, 0x8f54e7a4_17e8db4c_a213a3ef_a42dfd11),
        ],
    ),
    // The counter wraps without a carry. Blocks from OpenSSL.
    (
        0x14148674_d1d336aa_f86050a8_14eb220f,
        0x362eeb34_c44fa8fb_d37ec3ca_ffffffff,
        &[(0, 0x80e2dfab_2d5a152f_4bafc96b_39d5b77a), (1, 0x5cd907ad_0b861ec2_26d91612_61c422b7)],
    ),
    // FiRa's static STS, with the key and V of fira_crypto.c's self-test. Blocks from OpenSSL.
    (
        0xdd9897f2_b85c9dc8_a7dec01c_ca5b61db,
        0x00010203_04050607_00000000_17274119,
        &[(0, 0xf26e3940_a825db92_f9082f06_5a49e9ce), (1, 0xf6cd6841_9787e8c6_0744768c_843c891f)],
    ),
];

/// Each unbroken run of valid bits, in blocks.
fn runs_of_blocks(trace: &Trace) -> Vec<Vec<u128>> {
    let bit = |clock| {
        (trace.value("valid", 0, clock)? == 1).then(|| trace.value("negative", 0, clock))?
    };
    let bits: Vec<Option<u64>> = (0..trace.clocks()).map(bit).collect();
    let block =
        |bits: &[Option<u64>]| bits.iter().fold(0, |sum, bit| sum << 1 | u128::from(bit.unwrap()));
    let runs = bits.split(Option::is_none).filter(|run| !run.is_empty());
    runs.map(|run| run.chunks(128).map(block).collect()).collect()
}

#[test]
fn known_blocks_come_out_at_a_bit_a_clock() {
    let mut bench = StsBench::new().unwrap();
    for (key, v, blocks) in KNOWN {
        bench.inputs.keys = KeyInputs::load(Key::new(key), v);
        bench.clock();
        while !bench.outputs().ready {
            bench.clock();
        }
        bench.inputs.blocks = blocks.last().unwrap().0 as u32 + 1;
        bench.inputs.start = true;
        for _ in 0..128 * bench.inputs.blocks + 4 {
            bench.inputs.advance = true;
            bench.clock();
        }
    }
    for engine in [Engine::RustHdl, Engine::Icarus] {
        let runs = runs_of_blocks(&replay(&CoreParams::default(), Top::Sts, engine, bench.trace()));
        assert_eq!(runs.len(), KNOWN.len(), "a gap splits a run");
        for ((key, v, blocks), run) in KNOWN.into_iter().zip(runs) {
            for &(index, block) in blocks {
                assert_eq!(run[index], block, "{engine:?}");
                assert_eq!(sts::blocks(&Key::new(key), v).nth(index), Some(block));
            }
        }
    }
}

#[test]
fn the_generator_matches_its_model_under_random_inputs() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut bench, mut bits) = (StsBench::new().unwrap(), 0);
    for _ in 0..15_000 {
        let (outputs, inputs) = (bench.outputs(), &mut bench.inputs);
        let rarely = |random: &mut Xoshiro256PlusPlus| random.random_ratio(1, 1500);
        (inputs.keys.key, inputs.keys.v) = (Key::new(random.random()), random.random());
        if rarely(&mut random) || !outputs.keyed {
            inputs.keys.key_load = random.random();
        }
        inputs.keys.v_load = if rarely(&mut random) { random.random() } else { 0 };
        inputs.start = rarely(&mut random) || (outputs.ready && random.random());
        [inputs.rst, inputs.halt, inputs.keys.key_wipe] = [(); 3].map(|()| rarely(&mut random));
        inputs.blocks = random.random_range(0..4);
        inputs.advance = random.random_ratio(7, 8);
        bits += u32::from(outputs.valid);
        bench.clock();
    }
    assert!(bits > 3000, "only {bits} bits were made");
    for engine in [Engine::RustHdl, Engine::Icarus] {
        replay(&CoreParams::default(), Top::Sts, engine, bench.trace());
    }
    lint(&CoreParams::default(), Top::Sts);
}
