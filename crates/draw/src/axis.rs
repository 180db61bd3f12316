//! The range and ticks of a plot's axis.

const TICKS: f64 = 7.0;

pub(crate) struct Axis {
    log: bool,
    /// The ends, as exponents of ten on a log scale.
    low: f64,
    high: f64,
    /// Each tick's share of the way along, and its label.
    pub(crate) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis a little longer than `values`, which are finite, and positive if `log`.
    pub(crate) fn covering(values: impl Iterator<Item = f64> + Clone, log: bool) -> Self {
        let scaled = values.clone().map(|value| if log { value.log10() } else { value });
        let low = scaled.clone().reduce(f64::min).unwrap_or(0.0);
        let high = scaled.reduce(f64::max).unwrap_or(1.0);
        let size = if log { 1.0 } else { low.abs().max(high.abs()) };
        // Values that differ only by rounding are drawn as equal.
        let margin = if high - low > 1e-10 * size + 1e-300 {
            0.04 * (high - low)
        } else if size > 1e-290 {
            0.1 * size
        } else {
            1.0
        };
        let mut axis = Self { log, low: low - margin, high: high + margin, ticks: Vec::new() };
        let ticks = if log {
            log_ticks(axis.low, axis.high)
        } else {
            even_ticks(axis.low, axis.high, values.into_iter().all(|value| value.fract() == 0.0))
        };
        let placed = ticks.into_iter().map(|(value, label)| (axis.share(value), label));
        axis.ticks = placed.filter(|(share, _)| (0.0..=1.0).contains(share)).collect();
        axis
    }

    /// How far along the axis `value` is, from 0 to 1.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let scaled = if self.log { value.log10() } else { value };
        (scaled - self.low) / (self.high - self.low)
    }
}

/// Multiples of 1, 2 or 5 times a power of ten; of at least 1 if `whole`.
fn even_ticks(low: f64, high: f64, whole: bool) -> Vec<(f64, String)> {
    let rough = ((high - low) / TICKS).max(if whole { 1.0 } else { 1e-305 });
    let (digit, exponent) = match (rough.log10().floor() as i32, rough.log10().rem_euclid(1.0)) {
        (exponent, ..0.15) => (1, exponent),
        (exponent, ..0.5) => (2, exponent),
        (exponent, ..0.85) => (5, exponent),
        (exponent, _) => (1, exponent + 1),
    };
    let step = f64::from(digit) * 10f64.powi(exponent);
    let multiples =
        ((low / step).ceil() as i64..=(high / step).floor() as i64).take(3 * TICKS as usize);
    let plain = (1e-4..1e7).contains(&low.abs().max(high.abs()));
    multiples.map(|multiple| tick(multiple * i64::from(digit), exponent, plain)).collect()
}

/// Ticks between 10^`low` and 10^`high`.
fn log_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let digits: &[i64] = match high - low {
        ..1.0 => return even_ticks(10f64.powf(low), 10f64.powf(high), false),
        ..3.0 => &[1, 2, 5],
        _ => &[1],
    };
    let stride = ((high - low) / (TICKS + 2.0)).ceil() as i32;
    let exponents =
        (low.floor() as i32..=high.ceil() as i32).filter(|exponent| exponent % stride == 0);
    let plain = low > -5.0 && high < 7.0;
    exponents
        .flat_map(|exponent| digits.iter().map(move |&digit| tick(digit, exponent, plain)))
        .collect()
}

/// `digits`·10^`exponent` and its label. Parsing rounds once, so the label is exact.
fn tick(digits: i64, exponent: i32, plain: bool) -> (f64, String) {
    let value: f64 = format!("{digits}e{exponent}").parse().expect("a float literal");
    let label = if plain || digits == 0 { format!("{value}") } else { format!("{value:e}") };
    (value, label.replace('-', "−"))
}
