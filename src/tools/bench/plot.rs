//! A cactus plot: how many problems each prover decides within a time for each.

use super::Series;
use quick_xml::escape::escape;

const LEFT: f64 = 80.0;
const RIGHT: f64 = 700.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 370.0;
/// Each prover's colour and dashes, so that the lines also differ in grey.
const LINES: [(&str, &str); 5] = [
    ("#0072b2", "none"),
    ("#d55e00", "7 3"),
    ("#009e73", "2 3"),
    ("#cc79a7", "9 3 2 3"),
    ("#555555", "12 5"),
];

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{}</text>\n", escape(text))
}

/// The plot as SVG, with a logarithmic time axis.
pub fn cactus(problems: usize, all: &[Series]) -> String {
    let times: Vec<_> = all.iter().map(Series::times).collect();
    let powers = || times.iter().flatten().map(|seconds| seconds.max(1e-6).log10());
    let low = powers().fold(-3.0, f64::min).floor();
    let high = powers().fold(0.0, f64::max).ceil();
    let x = |count: usize| LEFT + (RIGHT - LEFT) * count as f64 / problems.max(1) as f64;
    let y = |power: f64| BOTTOM - (BOTTOM - TOP) * (power.max(low) - low) / (high - low);

    let mut out = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 720 420' width='720' height='420' \
         font-family='sans-serif' font-size='13'>\n<title>Problems decided within a time for \
         each</title>\n<rect width='720' height='420' fill='white'/>\n",
    );
    for power in low as i32..=high as i32 {
        let at = y(power.into());
        let scale = |by: i32| 10f64.powi(power + by);
        let text = if power < 0 { format!("{} ms", scale(3)) } else { format!("{} s", scale(0)) };
        out += &format!("<path d='M{LEFT} {at:.1}H{RIGHT}' stroke='#ddd'/>\n");
        out += &label(LEFT - 8.0, at + 4.0, "end", &text);
    }
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    for count in (0..=problems).step_by(steps.find(|step| step * 8 >= problems).unwrap_or(1)) {
        out += &format!("<path d='M{:.1} {TOP}V{BOTTOM}' stroke='#ddd'/>\n", x(count));
        out += &label(x(count), BOTTOM + 18.0, "middle", &count.to_string());
    }
    let caption = format!("problems decided, of {problems}");
    out += &label((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", &caption);
    let side = label(-(TOP + BOTTOM) / 2.0, 18.0, "middle", "time for a problem");
    out += &format!("<g transform='rotate(-90)'>{side}</g>\n");
    for (index, (series, times)) in all.iter().zip(&times).enumerate() {
        let (colour, dashes) = LINES[index % LINES.len()];
        let pen =
            format!("fill='none' stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'");
        let point =
            |(seconds, count): (&f64, _)| format!("{:.1},{:.1} ", x(count), y(seconds.log10()));
        let points: String = times.iter().zip(1..).map(point).collect();
        let row = TOP + 20.0 * (index + 1) as f64;
        out += &format!("<polyline points='{points}' {pen}/>\n");
        out += &format!("<path d='M{} {row}h30' {pen}/>\n", LEFT + 14.0);
        out +=
            &label(LEFT + 52.0, row + 4.0, "start", &format!("{} ({})", series.name, times.len()));
    }
    out + "</svg>\n"
}
