//! One exchange as SVG: its timeline, and under that each packet's channel.

use firstpath_model::link::exchange::{Leg, Outcome, Setup};
use firstpath_model::radio::host::TICKS_PER_NS;
use firstpath_model::radio::rx::{Cause, level::OCTAVE};
use firstpath_model::radio::{TICKS_PER_CLOCK, TICKS_PER_SAMPLE};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::report::Verdict;
use crate::{Error, Result};

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const BLUE: RGBColor = RGBColor(0, 114, 178);
const SKY: RGBColor = RGBColor(150, 205, 240);
const ORANGE: RGBColor = RGBColor(213, 94, 0);
const GREY: RGBColor = RGBColor(90, 100, 115);
const WINDOW: RGBColor = RGBColor(222, 224, 228);
const FONT: (&str, u32) = ("sans-serif", 16);
/// How much of the channel is shown on each side of the candidates.
const MARGIN_NS: f64 = 15.0;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The text of the file.
pub fn svg(setup: &Setup, outcome: &Outcome) -> Result<String> {
    let mut svg = String::new();
    draw(SVGBackend::with_string(&mut svg, (960, 620)).into_drawing_area(), setup, outcome)
        .map_err(|error| {
            Error::new(format!("cannot draw the plot: {error}"), "leave out `--plot`")
        })?;
    Ok(svg)
}

fn draw(root: Area, setup: &Setup, outcome: &Outcome) -> Drawn {
    root.fill(&WHITE)?;
    let body = root.margin(10, 0, 0, 0).titled(&Verdict::of(outcome).to_string(), (FONT.0, 22))?;
    let (top, rest) = body.split_vertically(230);
    let (channels, key) = rest.split_vertically(310);
    timeline(&top, setup, &outcome.legs)?;
    for (area, leg) in channels.split_evenly((1, 3)).iter().zip(&outcome.legs) {
        channel(area, leg)?;
    }
    legend(&key)?;
    root.present()
}

fn timeline(area: &Area, setup: &Setup, legs: &[Leg]) -> Drawn {
    let us = |clocks: u64| (clocks * TICKS_PER_CLOCK) as f64 / TICKS_PER_NS / 1e3;
    let (preamble_us, sts_us) = (us(setup.preamble_clocks()), us(setup.sts_clocks()));
    let start_us = legs[0].window_s[0] * 1e6;
    let end_us = legs[legs.len() - 1].window_s[1] * 1e6 + sts_us;
    let pad_us = 0.01 * (end_us - start_us);
    let mut builder = ChartBuilder::on(area);
    builder.margin(12).x_label_area_size(44).y_label_area_size(40);
    let mut chart = builder.build_cartesian_2d(start_us - pad_us..end_us + pad_us, -1.35..0.35)?;
    let end_at =
        |y: &f64| [(0.0, "A"), (-1.0, "B")].iter().find(|it| it.0 == *y).map_or("", |it| it.1);
    (chart.configure_mesh())
        .disable_mesh()
        .x_desc("Time (us)")
        .x_label_formatter(&|us| format!("{us:.0}"))
        .y_labels(2)
        .y_label_formatter(&|y| end_at(y).into())
        .label_style(FONT)
        .draw()?;

    for Leg { message, sent, sent_s, window_s, heard, .. } in legs {
        let from = -(message.sender() as f64);
        let (to, rmarker_us) = (-1.0 - from, sent_s * 1e6);
        let bar = |y: f64, [left, right]: [f64; 2], colour: RGBColor| {
            Rectangle::new([(left, y - 0.16), (right, y + 0.16)], colour.filled())
        };
        chart.draw_series([bar(to, window_s.map(|s| s * 1e6), WINDOW)])?;
        let (stamp_us, label) = match sent {
            Some(Ok(_)) => {
                let preamble = bar(from, [rmarker_us - preamble_us, rmarker_us], SKY);
                let sts = bar(from, [rmarker_us, rmarker_us + sts_us], BLUE);
                chart.draw_series([preamble, sts])?;
                chart.draw_series([PathElement::new(
                    [(rmarker_us, from), (rmarker_us, to)],
                    GREY,
                )])?;
                (rmarker_us, message.name().to_owned())
            }
            _ => (window_s[1] * 1e6, format!("no {}", message.name())),
        };
        let style = TextStyle::from(FONT).pos(Pos::new(HPos::Right, VPos::Center));
        let text = EmptyElement::at((stamp_us, -0.5)) + Text::new(label, (-6, 0), style);
        chart.draw_series([text])?;
        match heard.report.cause {
            Cause::Secure => chart.draw_series([Circle::new((stamp_us, to), 5, BLUE.filled())])?,
            _ => chart.draw_series([Cross::new((stamp_us, to), 6, ORANGE.stroke_width(2))])?,
        };
    }
    Ok(())
}

fn channel(area: &Area, Leg { message, heard, .. }: &Leg) -> Drawn {
    let report = &heard.report;
    let area = area.titled(&format!("{}: {}", message.name(), report.cause.name()), FONT)?;
    let lanes = || heard.lanes.iter().filter_map(|it| Some((it.position_ticks?, it.accept)));
    // From the earliest path that was accepted, or else from the earliest of all.
    let Some((zero_ticks, _)) = lanes().min_by_key(|&(ticks, accept)| (!accept, ticks)) else {
        return Ok(());
    };
    let ns = |ticks: i32| f64::from(ticks - zero_ticks) / TICKS_PER_NS;
    let noise_db = 10.0 * 2f64.log10() * f64::from(report.noise_level) / f64::from(OCTAVE);
    let db = |tap: usize| {
        let power = |it: &firstpath_model::Complex<i32>| f64::from(it.re).hypot(it.im.into());
        20.0 * report.taps.get(tap).map_or(0.0, power).max(1e-3).log10() - noise_db
    };
    let delays = || lanes().map(|(ticks, _)| ns(ticks));
    let shown =
        delays().fold(0.0, f64::min) - MARGIN_NS..delays().fold(0.0, f64::max) + 2.0 * MARGIN_NS;
    let taps =
        (0..report.taps.len()).map(|tap| (ns((tap as u64 * TICKS_PER_SAMPLE) as i32), db(tap)));
    let curve: Vec<_> = taps.filter(|tap| shown.contains(&tap.0)).collect();
    let top = curve.iter().map(|tap| tap.1).fold(0.0, f64::max) + 5.0;
    let bottom = (top - 70.0).max(-40.0);

    let mut builder = ChartBuilder::on(&area);
    builder.margin(8).x_label_area_size(44).y_label_area_size(54);
    let mut chart = builder.build_cartesian_2d(shown, bottom..top)?;
    (chart.configure_mesh())
        .x_desc("Delay (ns)")
        .y_desc("Power over the noise (dB)")
        .x_labels(6)
        .y_labels(7)
        .x_label_formatter(&|value| format!("{value:.0}"))
        .y_label_formatter(&|value| format!("{value:.0}"))
        .label_style(FONT)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;
    chart.draw_series(LineSeries::new(curve.iter().map(|&(x, y)| (x, y.max(bottom))), GREY))?;
    for (ticks, accept) in lanes() {
        let tap = ticks as usize / TICKS_PER_SAMPLE as usize;
        let at = (ns(ticks), db(tap).max(db(tap + 1)).max(bottom));
        match accept {
            true => chart.draw_series([Circle::new(at, 5, BLUE.filled())])?,
            false => chart.draw_series([Cross::new(at, 6, ORANGE.stroke_width(2))])?,
        };
    }
    Ok(())
}

fn legend(area: &Area) -> Drawn {
    const Y: i32 = 16;
    for (x, colour) in [(70, SKY), (230, BLUE), (320, WINDOW)] {
        area.draw(&Rectangle::new([(x - 9, Y - 7), (x + 9, Y + 7)], colour.filled()))?;
    }
    area.draw(&Circle::new((560, Y), 5, BLUE.filled()))?;
    area.draw(&Cross::new((760, Y), 6, ORANGE.stroke_width(2)))?;
    let style = TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center));
    let labels = [
        (70, "SYNC and SFD"),
        (230, "STS"),
        (320, "Listening for an SFD"),
        (560, "Accepted by the STS"),
        (760, "Not accepted"),
    ];
    labels.iter().try_for_each(|(x, label)| area.draw_text(label, &style, (x + 16, Y)))
}
