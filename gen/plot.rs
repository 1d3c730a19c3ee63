//! Charts as SVG, in one style, with the legend beside the data.

use std::ops::Range;

use miette::IntoDiagnostic;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const SIZE: (u32, u32) = (860, 420);
const LEGEND_WIDTH: u32 = 230;
const FONT: (&str, u32) = ("sans-serif", 17);

/// Okabe and Ito's colours, which readers with colour blindness can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Line,
    /// With their radius.
    Dots(u32),
    /// A black dashed line.
    Reference,
}

pub struct Series {
    label: String,
    style: Style,
    points: Vec<(f64, f64)>,
    /// Each is an x and the ends of an interval.
    bars: Vec<(f64, [f64; 2])>,
}

impl Series {
    /// A series with no label takes the colour of the one before it, and stays out of the legend.
    pub fn line(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { label: printable(label), style: Style::Line, points, bars: Vec::new() }
    }

    pub fn dots(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { style: Style::Dots(4), ..Self::line(label, points) }
    }

    /// Small dots, for a cloud of them.
    pub fn specks(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { style: Style::Dots(2), ..Self::line(label, points) }
    }

    /// Dots, each with an interval.
    pub fn bars(label: &str, points: impl IntoIterator<Item = (f64, f64, [f64; 2])>) -> Self {
        let (points, bars): (Vec<_>, _) =
            points.into_iter().map(|(x, y, ends)| ((x, y), (x, ends))).unzip();
        Self { bars, ..Self::dots(label, points) }
    }

    /// A theory or a limit.
    pub fn reference(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { style: Style::Reference, ..Self::line(label, points) }
    }

    /// A reference right across the chart.
    pub fn level(label: &str, y: f64) -> Self {
        Self::reference(label, [(f64::NEG_INFINITY, y), (f64::INFINITY, y)])
    }
}

pub struct Chart {
    title: String,
    labels: [String; 2],
    floor: Option<f64>,
    names: Vec<&'static str>,
    series: Vec<Series>,
}

impl Chart {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let labels = [x_label, y_label].map(printable);
        Self { title: printable(title), labels, floor: None, names: Vec::new(), series: Vec::new() }
    }

    /// A logarithmic axis from 1 down to the power of ten at or below `floor`.
    pub fn log_y(self, floor: f64) -> Self {
        Self { floor: Some(floor.log10().floor()), ..self }
    }

    /// Names in place of the numbers 0, 1, 2 and so on along the x axis.
    pub fn categories(self, names: Vec<&'static str>) -> Self {
        Self { names, ..self }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    pub fn svg(&self) -> miette::Result<String> {
        let mut svg = String::new();
        self.draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area()).into_diagnostic()?;
        Ok(svg)
    }

    fn scaled(&self, y: f64) -> f64 {
        if self.floor.is_some() { y.max(1e-300).log10() } else { y }
    }

    fn ranges(&self) -> [Range<f64>; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let ends = self.series.iter().flat_map(|series| &series.bars).flat_map(|bar| bar.1);
        let x = match self.names.len() {
            0 => padded(points().map(|point| point.0), 0.02),
            count => -0.5..count as f64 - 0.5,
        };
        let y = padded(points().map(|point| point.1).chain(ends), 0.05);
        [x, self.floor.map_or(y, |floor| floor..0.05)]
    }

    fn draw(&self, root: Area) -> Drawn {
        root.fill(&WHITE)?;
        let title: String = self.title.chars().take(90).collect();
        let body = root.margin(10, 0, 0, 0).titled(&title, (FONT.0, 21))?;
        let (plot, legend) = body.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let [x, y] = self.ranges();
        let mut builder = ChartBuilder::on(&plot);
        builder.margin(10).x_label_area_size(48).y_label_area_size(70);
        let mut chart = builder.build_cartesian_2d(x.clone(), y.clone())?;

        let x_text = |x: &f64| match self.names.is_empty() {
            true => tick(*x),
            false => {
                self.names.get(*x as usize).filter(|_| x.fract() == 0.0).unwrap_or(&"").to_string()
            }
        };
        let y_text = |y: &f64| match self.floor {
            None => tick(*y),
            Some(_) if y.fract() != 0.0 => String::new(),
            Some(_) if *y == 0.0 => "1".into(),
            Some(_) => format!("1e{y}"),
        };
        (chart.configure_mesh())
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .x_labels(if self.names.is_empty() { 10 } else { self.names.len() + 1 })
            .y_labels(self.floor.map_or(9, |floor| 2 + floor.abs() as usize))
            .x_label_formatter(&x_text)
            .y_label_formatter(&y_text)
            .label_style(FONT)
            .x_label_style((FONT.0, if self.names.len() > 6 { FONT.1 - 3 } else { FONT.1 }))
            .axis_desc_style(FONT)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .draw()?;

        let (mut colours, mut colour, mut row) = (COLOURS.iter().cycle(), COLOURS[0], 24);
        for series in &self.series {
            if !series.label.is_empty() && series.style != Style::Reference {
                colour = *colours.next().unwrap_or(&colour);
            }
            let place = |&(px, py): &(f64, f64)| (px.clamp(x.start, x.end), self.scaled(py));
            let points = series.points.iter().map(place).filter(|point| point.1 >= y.start);
            match series.style {
                Style::Line => {
                    chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?
                }
                Style::Dots(radius) => {
                    chart.draw_series(points.map(|at| Circle::new(at, radius, colour.filled())))?
                }
                Style::Reference => {
                    chart.draw_series(DashedLineSeries::new(points, 6, 4, BLACK.into()))?
                }
            };
            chart.draw_series(series.bars.iter().map(|&(x, ends)| {
                PathElement::new(ends.map(|end| (x, self.scaled(end).max(y.start))), colour)
            }))?;
            if !series.label.is_empty() {
                legend_row(&legend, row, series, colour)?;
                row += 26;
            }
        }
        root.present()
    }
}

fn legend_row(legend: &Area, y: i32, series: &Series, colour: RGBColor) -> Drawn {
    let stroke = |from, to, style| legend.draw(&PathElement::new([(from, y), (to, y)], style));
    match series.style {
        Style::Line => stroke(0, 22, colour.stroke_width(2))?,
        Style::Dots(_) => legend.draw(&Circle::new((11, y), 4, colour.filled()))?,
        Style::Reference => stroke(0, 8, BLACK.into()).and(stroke(14, 22, BLACK.into()))?,
    }
    let style = TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center));
    legend.draw_text(&series.label, &style, (30, y))
}

/// The span of the finite `values`, widened at each end by `share` of it.
fn padded(values: impl Iterator<Item = f64>, share: f64) -> Range<f64> {
    let ends = values.filter(|value| value.is_finite()).map(|value| (value, value));
    let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0));
    let pad = if high - low > 1e-6 { (high - low) * share } else { 1.0 };
    low - pad..high + pad
}

fn tick(value: f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}

/// XML cannot hold these characters even when they are escaped.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
