//! A report for people to read.

use firstpath_sim::tools::yosys::{Resources, Routed};

use super::SynthesisReport;
use crate::parts;
use crate::table::table;

impl SynthesisReport {
    /// The whole report, with blocks down to `depth`.
    pub fn text(&self, depth: usize) -> String {
        self.document(depth, false)
    }

    /// The same as a Markdown document.
    pub fn markdown(&self, depth: usize) -> String {
        self.document(depth, true)
    }

    fn document(&self, depth: usize, markdown: bool) -> String {
        let heading = |level: &str, title: &str| match markdown {
            true => format!("{level} {title}"),
            false => title.into(),
        };
        let mut sections = vec![
            heading("#", &format!("{} on {}, by {}", self.top, self.part, self.yosys)),
            self.resource_table(depth),
            heading("##", &format!("Logic delay: {}", self.delay_line())),
            self.path_table(),
        ];
        if let Some(routed) = &self.routed {
            let title =
                format!("Routed on another vendor's fabric: Lattice ECP5 {}", routed.device);
            sections.extend([heading("##", &title), self.routed_lines(routed)]);
        }
        sections.push(heading("##", "What these figures are"));
        sections.push(self.notes.iter().map(|note| format!("- {note}\n")).collect());
        sections.join("\n\n")
    }

    /// The totals on one line.
    pub(crate) fn resource_line(&self) -> String {
        let Resources { lut, ff, carry, dsp, bram, .. } = self.total;
        let share = (self.share_percent.as_ref())
            .map_or(format!(" (the size of {} is not known)", self.part), |share| {
                format!(" ({:.1}% of {})", share.lut, self.part)
            });
        let family = if parts::is_7_series(&self.part) { "" } else { " for the 7 series" };
        let yosys = &self.yosys;
        format!(
            "{lut} LUT{share}, {ff} FF, {carry} carry, {dsp} DSP, {bram} BRAM, by {yosys}{family}"
        )
    }

    pub(crate) fn delay_line(&self) -> String {
        let period_ns = 1000.0 / self.clock_mhz;
        format!(
            "{:.2} ns of the {period_ns:.2} ns clock period, before routing",
            self.logic_delay_ns
        )
    }

    fn resource_table(&self, depth: usize) -> String {
        let row = |name: &str, it: &Resources| {
            let counts = [it.lut, it.lut_memory, it.ff, it.carry, it.dsp, it.bram];
            [name.into()].into_iter().chain(counts.map(|count| count.to_string())).collect()
        };
        let shown = self.blocks.iter().filter(|block| block.path.split('.').count() <= depth);
        let mut rows: Vec<Vec<String>> = shown.map(|it| row(&it.path, &it.resources)).collect();
        rows.push(row("Total", &self.total));
        if let Some(share) = &self.share_percent {
            let [lut, ff, carry, dsp, bram] =
                [share.lut, share.ff, share.carry, share.dsp, share.bram]
                    .map(|it| format!("{it:.1}%"));
            rows.push(vec!["Share of the part".into(), lut, String::new(), ff, carry, dsp, bram]);
        }
        let header =
            ["Block, with those inside it", "LUT", "as memory", "FF", "Carry", "DSP", "BRAM"];
        table(&header, rows)
    }

    fn path_table(&self) -> String {
        let rows = self.critical_path.iter().map(|step| {
            let (signal, arrival) = (step.signal.clone(), format!("{:.3}", step.arrival_ns));
            vec![arrival, step.cell.clone(), step.block.clone(), signal.unwrap_or_default()]
        });
        table(&["Arrival (ns)", "Cell", "Block", "Drives"], rows)
    }

    fn routed_lines(&self, routed: &Routed) -> String {
        let Routed { fmax_mhz, logic_ns, routing_ns, lut4, ff, multipliers, from, to, .. } = routed;
        let verdict = if routed.meets_clock { "meets" } else { "MISSES" };
        format!(
            "- {fmax_mhz:.1} MHz, which {verdict} the {} MHz clock\n\
             - {logic_ns:.2} ns of logic and {routing_ns:.2} ns of routing, from `{from}` to `{to}`\n\
             - {lut4} LUT4, {ff} FF, {multipliers} multipliers, {} block RAMs, mapped by {}",
            self.clock_mhz, routed.block_rams, routed.yosys
        )
    }
}
