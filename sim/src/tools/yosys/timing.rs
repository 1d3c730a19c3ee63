//! The critical path that Yosys's `sta` prints.

use serde::Serialize;

use super::netlist::Netlist;

/// One cell on the critical path.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// When the cell's output settles. The last step includes its setup time.
    pub arrival_ns: f64,
    /// The cell's type and the pins used, such as `CARRY4.CI->CO`, or `input`.
    pub cell: String,
    /// The instance path of its block. The top's is empty.
    pub block: String,
    /// What it drives, if that has a name in the source.
    pub signal: Option<String>,
}

/// The delay and the path, start first. `sta` prints the end first, with a net between cells:
///
/// ```text
/// Latest arrival time in 'demo' is 2888:
///     2888 _67_ (FDRE.D)
///            \_32_ [13]
///     2888 _53_ (CARRY4.CI->O)
/// ```
pub(super) fn parse(text: &str, netlist: &Netlist) -> Option<(f64, Vec<Step>)> {
    let mut lines = text.lines().skip_while(|line| !line.starts_with("Latest arrival time"));
    let delay_ps: f64 = lines.next()?.rsplit(' ').next()?.trim_end_matches(':').parse().ok()?;
    let (mut steps, mut net_below) = (Vec::new(), None);
    for line in lines.map(str::trim).take_while(|line| !line.is_empty()) {
        let words: Vec<&str> =
            line.split_whitespace().map(|word| word.trim_start_matches('\\')).collect();
        let Ok(arrival_ps) = words[0].parse::<f64>() else {
            let index = words.get(1).and_then(|index| index.trim_matches(['[', ']']).parse().ok());
            net_below = Some(netlist.name_of_net(words[0], index.unwrap_or(0)));
            continue;
        };
        let name = words.get(1)?;
        let (cell, signal) = match line.rsplit_once('(')?.1.trim_end_matches(')') {
            "<primary input>" => ("input", netlist.name_of_net(name, 0)),
            "<primary output>" => ("output", None),
            cell => (cell, net_below.take().unwrap_or_else(|| netlist.name_of_cell(name))),
        };
        let block = netlist.block_of(name).into();
        steps.push(Step { arrival_ns: arrival_ps / 1000.0, cell: cell.into(), block, signal });
    }
    steps.reverse();
    Some((delay_ps / 1000.0, steps))
}
