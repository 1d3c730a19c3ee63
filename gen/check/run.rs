//! One vector on one engine.

use firstpath_sim::cosim::{LaneReport, Mismatch};

/// One vector on one engine. The counts of clocks are `None` for the bit-true model.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The vector's path, or the kind and seed of the receiver's recording.
    pub vector: String,
    /// The engine's name.
    pub engine: &'static str,
    /// The name of the top that ran.
    pub top: &'static str,
    /// Whether there is no failure.
    pub ok: bool,
    /// The fault cases that ran before the vector's packet.
    pub cases: Vec<&'static str>,
    /// The packet's results, as the engine showed them.
    pub lanes: Vec<LaneReport>,
    /// For the receiver, the cause of each of its results.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub causes: Option<Vec<&'static str>>,
    /// For the receiver, the block at which it departed from the model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<&'static str>,
    /// Clocks simulated.
    pub clocks: Option<usize>,
    /// From the first write of a lane's settings to `ready`.
    pub settings_clocks: Option<usize>,
    /// From the last beat that a lane needs to `done`, or to `irq`.
    pub latency_clocks: Option<usize>,
    /// The first output that departed from the reference.
    pub mismatch: Option<Mismatch>,
    /// All that went wrong, the mismatch first.
    pub failures: Vec<String>,
    /// The waveform's path.
    pub vcd: Option<String>,
    #[serde(skip)]
    pub(super) seconds: f64,
}
