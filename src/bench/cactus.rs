//! The cactus plot: how many instances each contender solves within a given time.

use itertools::Itertools;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::Results;
use crate::error::{Error, Result};

const SIZE: (u32, u32) = (900, 480);
const LEGEND_WIDTH: u32 = 230;
/// The axis of time starts at this fraction of the limit. Faster runs differ only by noise.
const SHORTEST_SHOWN: f64 = 1e-3;
/// The lines are this far apart in all, in instances, so that those with equal counts can be told apart.
const SPREAD: f64 = 0.4;
/// The palette of Okabe and Ito, without its yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x56, 0xb4, 0xe9),
];

/// An SVG plot of how many instances each contender answers within a given time.
pub fn cactus_plot(results: &Results) -> Result<String> {
    let mut svg = String::new();
    draw(results, &mut svg).map_err(|error| Error::failure(format!("cannot draw the plot: {error}")))?;
    Ok(svg)
}

fn draw(results: &Results, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    // The best contender has the highest line and the first row of the legend.
    let scores =
        results.scores.iter().sorted_by(|a, b| b.solved.cmp(&a.solved).then(a.par2.total_cmp(&b.par2)));
    let scores = scores.collect_vec();
    let instances = scores.first().map_or(0, |score| score.instances);
    let limit = results.rules.limit.as_secs_f64().max(SHORTEST_SHOWN);
    let shortest = limit * SHORTEST_SHOWN;
    let page =
        SVGBackend::with_string(svg, (SIZE.0, SIZE.1.max(80 + 24 * scores.len() as u32))).into_drawing_area();
    page.fill(&WHITE)?;
    let (plot, legend) = page.split_horizontally(SIZE.0 - LEGEND_WIDTH);
    let mut chart = ChartBuilder::on(&plot)
        .caption(
            format!("{instances} instances, at most {} each", results.rules.limit_in_words()),
            ("sans-serif", 20),
        )
        .margin(14)
        .x_label_area_size(46)
        .y_label_area_size(56)
        .build_cartesian_2d((shortest..limit).log_scale(), -0.5..instances as f64 + 0.5)?;
    chart
        .configure_mesh()
        .label_style(("sans-serif", 16))
        .light_line_style(TRANSPARENT)
        .x_desc(format!("time for each instance ({})", results.rules.clock.unit()))
        .y_desc("instances solved and verified")
        .x_label_formatter(&|seconds| format!("{}", *seconds as f32))
        .y_labels((instances + 1).min(10))
        .y_label_formatter(&|count| format!("{count:.0}"))
        .draw()?;
    for ((score, colour), row) in scores.iter().zip(COLOURS.iter().cycle()).zip(0..) {
        let lift = SPREAD * (0.5 - f64::from(row) / scores.len() as f64);
        let points =
            staircase(&score.times, shortest, limit).map(|(seconds, count)| (seconds, count as f64 + lift));
        let (y, style) = (56 + 24 * row, colour.stroke_width(2));
        // Once the colours run out, they return on dashed lines.
        if (row as usize) < COLOURS.len() {
            chart.draw_series(LineSeries::new(points, style))?;
            legend.draw(&PathElement::new([(0, y), (26, y)], style))?;
        } else {
            chart.draw_series(DashedLineSeries::new(points, 6, 4, style))?;
            legend.draw(&DashedPathElement::new([(0, y), (26, y)], 6, 4, style))?;
        }
        legend.draw(&Text::new(
            format!("{} ({})", score.contender, score.solved),
            (34, y - 6),
            ("sans-serif", 16),
        ))?;
    }
    Ok(page.present()?)
}

/// The corners of the line that counts the rising `times`, from the time `first` to the time `last`.
fn staircase(times: &[f64], first: f64, last: f64) -> impl Iterator<Item = (f64, usize)> + Clone {
    let at_first = times.partition_point(|&seconds| seconds <= first);
    let steps = times
        .iter()
        .enumerate()
        .skip(at_first)
        .flat_map(|(count, &seconds)| [(seconds, count), (seconds, count + 1)]);
    [(first, at_first)].into_iter().chain(steps).chain([(last, times.len())])
}
