//! The weights of the state sum, in any number system that has the quantum integers.

use mso_engine::semiring::Semiring;

use super::formula::TRIANGLES;

/// The quantum integers \[n\] and their factorials, for n from 0 to r − 1.
pub(super) struct Weights<S: Semiring> {
    pub(super) semiring: S,
    pub(super) integers: Vec<S::Value>,
    pub(super) factorials: Vec<S::Value>,
    pub(super) inverse_factorials: Vec<S::Value>,
    pub(super) minus_one: S::Value,
    /// The weight of a vertex that is not ideal, −(q − 1/q)²/2r.
    pub(super) vertex: S::Value,
}

impl<S: Semiring> Weights<S> {
    /// `invert` is asked for one inverse only.
    pub(super) fn new(
        semiring: S,
        integers: Vec<S::Value>,
        minus_one: S::Value,
        vertex: S::Value,
        invert: impl FnOnce(&S::Value) -> S::Value,
    ) -> Self {
        let mut factorials = vec![semiring.one()];
        for (previous, integer) in integers[1..].iter().enumerate() {
            factorials.push(semiring.mul(&factorials[previous], integer));
        }
        let mut inverse_factorials = vec![invert(&factorials[integers.len() - 1])];
        for (previous, integer) in integers[1..].iter().rev().enumerate() {
            inverse_factorials.push(semiring.mul(&inverse_factorials[previous], integer));
        }
        inverse_factorials.reverse();
        Weights { semiring, integers, factorials, inverse_factorials, minus_one, vertex }
    }

    fn signed(&self, exponent: u32, value: S::Value) -> S::Value {
        if exponent % 2 == 1 { self.semiring.mul(&value, &self.minus_one) } else { value }
    }

    pub(super) fn edge(&self, colour: u32) -> S::Value {
        self.signed(colour, self.integers[colour as usize + 1].clone())
    }

    /// Zero unless the colours are admissible.
    pub(super) fn triangle(&self, colours: [u32; 3]) -> S::Value {
        let half = colours.iter().sum::<u32>() / 2;
        let Some(inverse) = self
            .inverse_factorials
            .get(half as usize + 1)
            .filter(|_| colours.iter().all(|&colour| colour <= half))
        else {
            return self.semiring.zero();
        };
        let factors = colours.iter().map(|colour| &self.factorials[(half - colour) as usize]);
        self.signed(
            half,
            factors.fold(inverse.clone(), |product, factor| self.semiring.mul(&product, factor)),
        )
    }

    /// Edge `i` is opposite edge `i + 3`.
    pub(super) fn tetrahedron(&self, colours: [u32; 6]) -> S::Value {
        let triangles =
            TRIANGLES.map(|sides| sides.iter().map(|&side| colours[side]).sum::<u32>() / 2);
        let quadrilaterals = [0, 1, 2]
            .map(|pair| (colours.iter().sum::<u32>() - colours[pair] - colours[pair + 3]) / 2);
        let first = triangles.into_iter().fold(0, u32::max);
        let last = quadrilaterals.into_iter().fold(self.integers.len() as u32 - 2, u32::min);
        let mut sum = self.semiring.zero();
        for z in first..=last {
            let gaps = triangles
                .iter()
                .map(|triangle| z - triangle)
                .chain(quadrilaterals.iter().map(|quadrilateral| quadrilateral - z));
            let term = gaps.fold(self.factorials[z as usize + 1].clone(), |term, gap| {
                self.semiring.mul(&term, &self.inverse_factorials[gap as usize])
            });
            self.semiring.add(&mut sum, &self.signed(z, term));
        }
        sum
    }
}
