//! A packet's channel, with what the STS made of each candidate.

use firstpath_sim::formats::input::Error;
use firstpath_sim::recordings::{ChannelView, CheckedPath, Summary};
use plotters::prelude::*;

const RESPONSE: RGBColor = RGBColor(90, 100, 115);
// Okabe and Ito's colours, which stay apart for colour-blind readers.
const ACCEPTED: RGBColor = RGBColor(0, 114, 178);
const REJECTED: RGBColor = RGBColor(213, 94, 0);
const FONT: &str = "sans-serif";

pub(super) fn channel(
    packet: &Summary,
    channel: &ChannelView,
    index: usize,
    rate_hz: f64,
) -> Result<String, Error> {
    let Some(strongest) = packet.strongest_path else {
        let cause = format!("packet {index} is cut off before its channel can be estimated");
        return Err(Error::new(cause, "choose another with `--packet`"));
    };
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (900, 440)).into_drawing_area();
    let title = match (packet.rmarker.ok(), packet.first_path) {
        (Some(rmarker), _) => format!("Packet {index}: secure, RMARKER at sample {rmarker:.2}"),
        (_, Some(path)) => format!("Packet {index}: not secure, first path at sample {path:.2}"),
        _ => format!("Packet {index}: refused, no timestamp"),
    };
    draw(&area, packet, channel, &title, |position| (position - strongest) / rate_hz * 1e9)
        .map_err(|error| {
            Error::new(format!("cannot draw the plot: {error}"), "leave out `--plot`")
        })?;
    drop(area);
    Ok(svg)
}

fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, plotters::coord::Shift>,
    packet: &Summary,
    channel: &ChannelView,
    title: &str,
    delay_ns: impl Fn(f64) -> f64,
) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
    let delays = || channel.candidates.iter().map(|candidate| delay_ns(candidate.position));
    let shown = delays().fold(0.0, f64::min) - 20.0..delays().fold(0.0, f64::max) + 30.0;
    let curve: Vec<_> = (channel.response.iter())
        .map(|&(position, power_db)| (delay_ns(position), power_db))
        .filter(|(delay, _)| shown.contains(delay))
        .collect();
    let peak_db = curve.iter().map(|point| point.1).fold(f64::MIN, f64::max);
    let (bottom, top) = ((peak_db - 70.0).max(-50.0), peak_db + 6.0);

    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 22))
        .margin(14)
        .x_label_area_size(48)
        .y_label_area_size(58)
        .build_cartesian_2d(shown, bottom..top)?;
    chart
        .configure_mesh()
        .x_desc("Delay after the strongest path (ns)")
        .y_desc("Power over the noise in one sample (dB)")
        .x_label_formatter(&|value| format!("{value:.0}"))
        .y_label_formatter(&|value| format!("{value:.0}"))
        .label_style((FONT, 16))
        .axis_desc_style((FONT, 17))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;

    let line =
        |(x, y), colour: RGBColor| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2));
    let curve = curve.into_iter().map(|(delay, power_db)| (delay, power_db.max(bottom)));
    (chart.draw_series(LineSeries::new(curve, RESPONSE.stroke_width(1)))?)
        .label("Channel from SYNC")
        .legend(move |at| line(at, RESPONSE));
    if let Some(delay) = packet.rmarker.ok().map(&delay_ns) {
        let mark = [(delay, bottom), (delay, top)];
        (chart.draw_series(LineSeries::new(mark, ACCEPTED.stroke_width(2)))?)
            .label("Timestamp")
            .legend(move |at| line(at, ACCEPTED));
    }

    for (verdict, label) in
        [(Some(true), "Accepted by the STS"), (Some(false), "Rejected"), (None, "Not checked")]
    {
        let of_kind = |candidate: &&CheckedPath| candidate.accept == verdict;
        let place =
            |candidate: &CheckedPath| (delay_ns(candidate.position), candidate.snr_db.max(bottom));
        let places: Vec<_> = channel.candidates.iter().filter(of_kind).map(place).collect();
        if places.is_empty() {
            continue;
        }
        let places = places.into_iter();
        if verdict == Some(false) {
            let style = REJECTED.stroke_width(2);
            (chart.draw_series(places.map(|at| Cross::new(at, 5, style)))?)
                .label(label)
                .legend(move |(x, y)| Cross::new((x + 9, y), 5, style));
        } else {
            let style = verdict.map_or(RESPONSE.stroke_width(2), |_| ACCEPTED.filled());
            (chart.draw_series(places.map(|at| Circle::new(at, 4, style)))?)
                .label(label)
                .legend(move |(x, y)| Circle::new((x + 9, y), 4, style));
        }
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font((FONT, 16))
        .background_style(WHITE.mix(0.9))
        .border_style(BLACK.mix(0.3))
        .draw()?;
    area.present()
}
