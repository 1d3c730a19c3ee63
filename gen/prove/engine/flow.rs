//! Claims about the netlist's shape: that no path leads from some signals to others, or none that
//! is quicker than a limit. What has no path has no effect, whatever the values and at any depth.

use std::fmt::Write;

use super::graph::{Ages, Graph, Node};
use super::verdict::Cover;

/// Ages count samples, of which a register adds one beat's.
const BEAT_SAMPLES: i32 = 8;

/// Each bit of some signals, with its age.
type Bits = Vec<(Node, i32)>;

/// Each list has paths between spaces, as [`Graph::signals`] takes them. `-` leaves one out.
pub struct Flow {
    pub name: &'static str,
    pub from: &'static str,
    pub to: &'static str,
    /// Paths through these do not count. Another claim or proof speaks for them.
    pub except_by: &'static str,
    pub limit: Limit,
}

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    /// There is no path. Its cover is that there is one by way of the exceptions.
    Never,
    /// Every path has this many registers or more. Its cover is that there is one.
    Clocks(u32),
    /// Both ends are beats, and sample p shows nothing later than sample p of this many clocks
    /// before. Its cover is that each does show that one.
    InOrder(u32),
}

/// What the claims of one proof came to.
#[derive(Default)]
pub struct Flows {
    pub covers: Vec<Cover>,
    /// The first claim that fails, the registers on its path, and the path.
    pub failure: Option<(&'static str, u32, String)>,
    /// The claims, with every list written out.
    pub text: String,
}

/// Fails with a pattern that names no signal.
pub fn check(graph: &Graph, claims: &[Flow]) -> Result<Flows, String> {
    let mut flows = Flows::default();
    for claim in claims {
        let _ = writeln!(flows.text, "{}: {:?}", claim.name, claim.limit);
        let in_order = matches!(claim.limit, Limit::InOrder(_));
        let mut list = |heading, patterns| -> Result<Bits, String> {
            let (names, bits) = bits(graph, patterns, in_order)?;
            let _ = writeln!(flows.text, "  {heading}: {}", names.join(" "));
            Ok(bits)
        };
        let (from, to) = (list("from", claim.from)?, list("to", claim.to)?);
        let walls: Vec<_> = list("except by", claim.except_by)?.iter().map(|it| it.0).collect();

        let ages = graph.ages(&from, &walls, BEAT_SAMPLES);
        let delays = delays(&ages, &to);
        let least = match claim.limit {
            Limit::Never => i32::MAX,
            Limit::Clocks(clocks) | Limit::InOrder(clocks) => BEAT_SAMPLES * clocks as i32,
        };
        let clocks = |samples: i32| (samples.max(0) / BEAT_SAMPLES) as u32;
        let quickest = delays.iter().min().copied();
        if let Some((delay, node, _)) = quickest.filter(|it| it.0 < least) {
            let path = graph.path(&ages, node).join("\n") + "\n";
            flows.failure.get_or_insert((claim.name, clocks(delay), path));
        }
        let reached = match claim.limit {
            Limit::Never => {
                self::delays(&graph.ages(&from, &[], BEAT_SAMPLES), &to).into_iter().min()
            }
            Limit::Clocks(_) => quickest,
            Limit::InOrder(_) => quickest.filter(|_| {
                (0..BEAT_SAMPLES).all(|slot| delays.iter().any(|it| (it.0, it.2) == (least, -slot)))
            }),
        };
        if !walls.is_empty() || least != i32::MAX {
            let name = format!("the_path_of_{}", claim.name);
            flows.covers.push(Cover { name, clock: reached.map(|it| clocks(it.0)) });
        }
    }
    Ok(flows)
}

/// For each of `bits` that is reached: by how many samples what it shows is older than its own.
fn delays(ages: &Ages, bits: &[(Node, i32)]) -> Vec<(i32, Node, i32)> {
    let delay = |&(node, own): &(Node, i32)| Some((ages.get(&node)?.0 - own, node, own));
    bits.iter().filter_map(delay).collect()
}

/// The signals of a list, and each bit with its age, which is less for a later sample of a beat.
fn bits(graph: &Graph, patterns: &str, in_order: bool) -> Result<(Vec<String>, Bits), String> {
    let (mut names, mut bits) = (Vec::new(), Vec::new());
    let (left_out, patterns): (Vec<_>, Vec<_>) =
        patterns.split_whitespace().partition(|it| it.starts_with('-'));
    for pattern in patterns {
        let signals = graph.signals(pattern);
        if signals.is_empty() {
            return Err(pattern.into());
        }
        for (name, nodes) in signals {
            if left_out.iter().all(|it| it[1..] != name) {
                let slot = |bit| if in_order { BEAT_SAMPLES * bit / nodes.len() as i32 } else { 0 };
                bits.extend(
                    nodes.iter().zip(0..).filter_map(|(node, bit)| Some(((*node)?, -slot(bit)))),
                );
                names.push(name);
            }
        }
    }
    Ok((names, bits))
}
