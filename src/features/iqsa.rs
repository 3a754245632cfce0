//! Quaternion-based signal analysis (Batres-Mendoza et al. 2017, doi 10.1155/2017/9817305).

/// |q r q*| = |q|² |r|, where r is the vector part of the `earlier` quaternion. Scalar parts come first.
///
/// The paper writes q r q⁻¹, whose modulus is |r| whatever q is; the conjugate keeps q in.
pub fn rotated_modulus(q: [f64; 4], earlier: [f64; 4]) -> f64 {
    let squared = |parts: &[f64]| parts.iter().map(|part| part * part).sum::<f64>();
    squared(&q) * squared(&earlier[1..]).sqrt()
}

/// The mean, the variance, the contrast Σm²/N and the homogeneity Σ1/(1 + m²) of N moduli m.
pub fn describe(moduli: impl ExactSizeIterator<Item = f64> + Clone) -> [f64; 4] {
    let count = moduli.len() as f64;
    let mean = moduli.clone().sum::<f64>() / count;
    let (mut scatter, mut energy, mut homogeneity) = (0.0, 0.0, 0.0);
    for modulus in moduli {
        scatter += (modulus - mean).powi(2);
        energy += modulus * modulus;
        homogeneity += 1.0 / (1.0 + modulus * modulus);
    }
    [mean, scatter / count, energy / count, homogeneity]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, seeded};
    use nalgebra::Quaternion;
    use proptest::array::uniform4;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn the_short_form_equals_full_quaternion_products(q in uniform4(-5e3..5e3), r in uniform4(-5e3..5e3)) {
            let rotor = Quaternion::<f64>::new(q[0], q[1], q[2], q[3]);
            let rotated = rotor * Quaternion::new(0.0, r[1], r[2], r[3]) * rotor.conjugate();
            assert_close(&[rotated_modulus(q, r)], &[rotated.norm()], 1e-12);
        }
    }

    #[test]
    fn the_four_statistics_of_a_worked_example() {
        assert_close(&describe([1.0, 2.0, 3.0].into_iter()), &[2.0, 2.0 / 3.0, 14.0 / 3.0, 0.8], 1e-12);
    }
}
