//! Problems settled against time, as SVG.

use std::fmt::{Error, Write};

const LEFT: f64 = 60.0;
const RIGHT: f64 = 540.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 340.0;
/// The time axis is logarithmic, and starts here.
const SHORTEST: f64 = 0.001;
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

pub struct Curve {
    pub name: &'static str,
    /// How many problems the solver was given.
    pub given: usize,
    /// The seconds for each that it settled.
    pub times: Vec<f64>,
}

pub fn settled_against_time(title: &str, limit: f64, curves: Vec<Curve>) -> Result<String, Error> {
    let most = curves.iter().map(|curve| curve.times.len()).max().unwrap_or(0);
    let step = (0..)
        .flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)))
        .find(|step| step * 8 > most)
        .unwrap_or(1);
    let top = (most + 1).next_multiple_of(step);
    let x = |seconds: f64| LEFT + (RIGHT - LEFT) * (seconds.max(SHORTEST) / SHORTEST).ln() / (limit / SHORTEST).ln();
    let y = |count: usize| BOTTOM - (BOTTOM - TOP) * count as f64 / top as f64;
    let title = title.replace('&', "&amp;").replace('<', "&lt;");
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 390" font-family="sans-serif" font-size="13">"#
    )?;
    writeln!(svg, r#"<rect width="720" height="390" fill="white"/>"#)?;
    writeln!(svg, r#"<text x="{LEFT}" y="22" font-weight="bold">Problems settled: {title}</text>"#)?;
    writeln!(svg, r#"<text x="{}" y="380" text-anchor="middle">seconds for one problem</text>"#, (LEFT + RIGHT) / 2.0)?;
    for count in (0..=top).step_by(step) {
        writeln!(svg, r#"<path d="M{LEFT} {:.1}H{RIGHT}" stroke="gainsboro"/>"#, y(count))?;
        writeln!(svg, r#"<text x="{}" y="{:.1}" text-anchor="end">{count}</text>"#, LEFT - 8.0, y(count) + 4.0)?;
    }
    for seconds in
        [0.001, 0.01, 0.1, 1.0, 10.0, 100.0].into_iter().filter(|seconds| 2.0 * seconds <= limit).chain([limit])
    {
        writeln!(svg, r#"<path d="M{:.1} {TOP}V{BOTTOM}" stroke="gainsboro"/>"#, x(seconds))?;
        writeln!(svg, r#"<text x="{:.1}" y="{}" text-anchor="middle">{seconds}</text>"#, x(seconds), BOTTOM + 18.0)?;
    }
    for (place, (Curve { name, given, mut times }, colour)) in curves.into_iter().zip(COLOURS).enumerate() {
        times.sort_by(f64::total_cmp);
        let steps: String =
            times.iter().zip(1..).map(|(&seconds, count)| format!("H{:.1}V{:.1}", x(seconds), y(count))).collect();
        writeln!(svg, r#"<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>"#)?;
        let (left, line) = (RIGHT + 12.0, TOP + 14.0 + 20.0 * place as f64);
        writeln!(svg, r#"<text x="{left}" y="{line}" fill="{colour}">{name}: {} of {given}</text>"#, times.len())?;
    }
    Ok(svg + "</svg>\n")
}
