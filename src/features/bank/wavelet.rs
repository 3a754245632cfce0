//! The discrete wavelet transform (Mallat 1989) with Daubechies' wavelet of four vanishing moments.

pub const LEVELS: usize = 5;

const LOW_PASS: [f64; 8] = [
    -0.010597401785069032,
    0.0328830116668852,
    0.030841381835560764,
    -0.18703481171909309,
    -0.027983769416859854,
    0.6308807679298589,
    0.7148465705529157,
    0.2303778133088965,
];

/// The details from finest to coarsest, then the approximation. The signal is mirrored at its ends.
pub fn decompose(signal: &[f64]) -> Vec<Vec<f64>> {
    let high_pass: [f64; 8] = std::array::from_fn(|tap| LOW_PASS[7 - tap] * if tap % 2 == 0 { -1.0 } else { 1.0 });
    let (mut levels, mut coarse) = (Vec::new(), signal.to_vec());
    for _ in 0..LEVELS {
        let (head, tail) = (coarse[..6].iter().rev(), coarse.iter().rev().take(7));
        let padded: Vec<f64> = head.chain(&coarse).chain(tail).copied().collect();
        levels.push(halve(&padded, &high_pass));
        coarse = halve(&padded, &LOW_PASS);
    }
    levels.push(coarse);
    levels
}

/// Every second value of the convolution.
fn halve(padded: &[f64], filter: &[f64; 8]) -> Vec<f64> {
    let convolve = |span: &[f64; 8]| span.iter().zip(filter.iter().rev()).map(|(value, tap)| value * tap).sum();
    padded.array_windows().step_by(2).map(convolve).collect()
}
