//! What can reach what in the receiver and the transmitter. Each exception is a link, for which an induction speaks.

use firstpath_model::CoreParams;

use super::clocks::{
    HORIZON_CLOCKS, INTERPOLATOR_CLOCKS, PRODUCT_CLOCKS, ROTATED_CLOCKS, intake_clocks,
};
use crate::prove::engine::flow::{Flow, Limit};

/// Everything that the core is told about a packet, and each lane's path.
macro_rules! plan {
    () => {
        "core.inputs -core.samples -core.start -core.armed -core.halt -core.rst used position_ticks
         planner.fold.read_row"
    };
}

/// `claims`, and for an edge lane `of_edge` too.
fn with_edge<const N: usize>(
    core: &CoreParams,
    mut claims: Vec<Flow>,
    of_edge: [Flow; N],
) -> Vec<Flow> {
    claims.extend(of_edge.into_iter().filter(|_| core.has_edge_lane()));
    claims
}

/// Until just after `found`, `coast` and `delay` show that none of these has a later sample.
macro_rules! delayed {
    () => {
        "front.state front.found front.fold front.fold_first front.origin_ticks front.clock_offset
         planner.samples core.samples attempt.spoiled"
    };
}

/// `plan` shows that these stand still from just after `found` until the core starts.
macro_rules! gates {
    () => {
        "front.found planner.stop planner.fold.symbols planner.fold.rams_#.write
         planner.fold.rams_#.write_address planner.fold.rams_#.word planner.fold.rams_#.read_address"
    };
}

/// A beat is 8 equal parts. Of real samples, part p is the word that sample p is centred on and those
/// up to the next such word, which is the look-ahead that the headroom counts.
pub fn sample_order(core: &CoreParams) -> Vec<Flow> {
    let claims = vec![
        Flow {
            name: "dc_gain_and_phase_come_from_earlier_samples",
            from: "beat",
            to: "front.resampler.rotated front.rotated",
            except_by: "",
            limit: Limit::InOrder(intake_clocks(core) + ROTATED_CLOCKS),
        },
        Flow {
            name: "the_stream_comes_from_the_window",
            from: "beat",
            to: "front.samples",
            except_by: "front.resampler.slip.window front.resampler.position",
            limit: Limit::Never,
        },
        Flow {
            name: "the_interpolator_reads_no_later_sample",
            from: "front.resampler.slip.window",
            to: "front.samples",
            except_by: "front.resampler.position",
            limit: Limit::InOrder(INTERPOLATOR_CLOCKS),
        },
    ];
    with_edge(
        core,
        claims,
        [
            Flow {
                name: "the_edge_lanes_sign_comes_from_its_sample",
                from: "beat",
                to: "edge_0.product.sum",
                except_by: "edge_0.product.a edge_0.product.b",
                limit: Limit::Never,
            },
            Flow {
                name: "the_edge_lanes_sign_shows_no_later_sample",
                from: "edge_0.product.a",
                to: "edge_0.product.sum",
                except_by: "",
                limit: Limit::Clocks(PRODUCT_CLOCKS),
            },
        ],
    )
}

pub fn sample_paths(core: &CoreParams) -> Vec<Flow> {
    let claims = vec![
        Flow {
            name: "the_coast_begins_on_old_samples",
            from: "beat",
            to: "front.state front.resampler.position front.fold front.fold_first
            front.origin_ticks front.clock_offset",
            except_by: "",
            limit: Limit::Clocks(intake_clocks(core) + HORIZON_CLOCKS),
        },
        // It has its last value 2 clocks into the coast.
        Flow {
            name: "the_offset_comes_from_old_samples",
            from: "beat",
            to: "front.drift.clock_offset",
            except_by: "",
            limit: Limit::Clocks(intake_clocks(core) + HORIZON_CLOCKS + 2),
        },
        Flow {
            name: "the_plan_sees_only_the_delayed_stream",
            from: "beat lost",
            to: plan!(),
            except_by: delayed!(),
            limit: Limit::Never,
        },
        Flow {
            name: "the_plan_sees_only_the_fold",
            from: "beat lost",
            to: plan!(),
            except_by: gates!(),
            limit: Limit::Never,
        },
        Flow {
            name: "the_plan_is_a_clock_behind_the_fold",
            from: gates!(),
            to: plan!(),
            except_by: "",
            limit: Limit::Clocks(1),
        },
    ];
    // The aim also has the clock offset, which the claims above show to come from old samples.
    let of_edge = |name, except_by| Flow {
        name,
        from: "beat lost",
        to: "edge_0.aim_ticks edge_0.weight",
        except_by,
        limit: Limit::Never,
    };
    with_edge(
        core,
        claims,
        [
            of_edge("the_aim_sees_only_the_delayed_stream", delayed!()),
            of_edge(
                "the_aim_sees_only_the_fold_and_the_offset",
                concat!(gates!(), " front.clock_offset"),
            ),
        ],
    )
}

pub fn key_paths(core: &CoreParams) -> Vec<Flow> {
    let claims = vec![
    Flow {
        name: "the_key_reaches_only_the_sts",
        from: "key",
        to: "outputs core.inputs -core.key",
        except_by: "core.sts.negative",
        limit: Limit::Never,
    },
    // The bus puts every word that is written on `v`, the key's too.
    Flow {
        name: "v_reaches_only_the_core",
        from: "v",
        to: "outputs core.inputs -core.v",
        except_by: "core.v",
        limit: Limit::Never,
    },
    Flow {
        name: "the_sts_reaches_only_verdicts",
        from: "core.sts.negative",
        to: "core.inputs front.outputs planner.outputs outputs -cause -rmarker_ticks -headroom_ticks -snr
            -accept -lane -accept_pulses",
        except_by: "",
        limit: Limit::Never,
    },
    Flow {
        name: "no_running_sum_is_shown",
        from: "core.metric core.energy",
        to: "outputs",
        except_by: "",
        limit: Limit::Never,
    },
];
    with_edge(
        core,
        claims,
        [Flow {
            name: "the_sts_does_not_reach_the_edge_lanes_sign",
            from: "core.sts.negative",
            to: "edge_0.product.sum edge_0.read_ticks",
            except_by: "",
            limit: Limit::Never,
        }],
    )
}

pub fn tx_paths(_: &CoreParams) -> Vec<Flow> {
    vec![
        Flow {
            name: "the_key_reaches_only_the_sts",
            from: "key",
            to: "outputs generator.inputs -generator.key",
            except_by: "generator.negative",
            limit: Limit::Never,
        },
        Flow {
            name: "v_reaches_only_the_generator",
            from: "v",
            to: "outputs generator.inputs -generator.v",
            except_by: "generator.v",
            limit: Limit::Never,
        },
        Flow {
            name: "the_sts_reaches_only_the_shaper",
            from: "generator.negative",
            to: "outputs generator.inputs framer.outputs shaper.pulse",
            except_by: "shaper.negative",
            limit: Limit::Never,
        },
        Flow {
            name: "the_shaper_reaches_only_the_air",
            from: "shaper.negative",
            to: "outputs -samples -chips_plus -chips_minus generator.inputs framer.outputs",
            except_by: "",
            limit: Limit::Never,
        },
    ]
}
