//! The weights of the state sum, in any number system that has the quantum integers.

use mso_engine::semiring::Semiring;

use super::symmetry::Tetrahedron;

/// The quantum integers \[n\] and their factorials, for n from 0 to r − 1.
pub(super) struct Weights<S: Semiring> {
    pub(super) semiring: S,
    pub(super) integers: Vec<S::Value>,
    pub(super) factorials: Vec<S::Value>,
    pub(super) inverse_factorials: Vec<S::Value>,
    pub(super) minus_one: S::Value,
    /// The weight of a vertex that is not ideal, −(q − 1/q)²/2r.
    pub(super) vertex: S::Value,
    /// For m up to 2r, \[m − 1\] + \[m − 3\] + … and its negative. Empty without the recurrence.
    pub(super) partial_sums: Vec<[S::Value; 2]>,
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
        Weights {
            semiring,
            integers,
            factorials,
            inverse_factorials,
            minus_one,
            vertex,
            partial_sums: Vec::new(),
        }
    }

    /// Takes the weights of tetrahedra by a recurrence, with four products for each term and not
    /// seven. Its differences lose some bits, which doubles cannot spare. `integers` go up to 2r − 1.
    pub(super) fn with_recurrence(mut self, integers: &[S::Value]) -> Self {
        self.partial_sums = vec![[self.semiring.zero(), self.semiring.zero()]; 2];
        for (before, integer) in integers[1..].iter().enumerate() {
            let mut sum = self.partial_sums[before][0].clone();
            self.semiring.add(&mut sum, integer);
            self.partial_sums.push([sum.clone(), self.signed(1, sum)]);
        }
        self
    }

    /// ±\[a\]\[b\], which is \[a + b − 1\] + \[a + b − 3\] + … + \[|a − b| + 1\].
    fn product(&self, a: u32, b: u32, is_negated: bool) -> S::Value {
        let sum =
            |m: u32, is_negated: bool| &self.partial_sums[m as usize][usize::from(is_negated)];
        let mut product = sum(a + b, is_negated).clone();
        self.semiring.add(&mut product, sum(a.abs_diff(b), !is_negated));
        product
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

    /// The first and the last z of a tetrahedron's sum.
    pub(super) fn terms(&self, Tetrahedron { triangles, quadrilaterals }: Tetrahedron) -> [u32; 2] {
        [triangles[3], quadrilaterals[0].min(self.integers.len() as u32 - 2)]
    }

    pub(super) fn tetrahedron(&self, shape: Tetrahedron) -> S::Value {
        let ([first, last], semiring) = (self.terms(shape), &self.semiring);
        let Tetrahedron { triangles: t, quadrilaterals: q } = shape;
        // The term at z, with the triangles' factorials taken at `top` instead.
        let term = |z: u32, top: u32| {
            let gaps = t.map(|t| top - t).into_iter().chain(q.map(|q| q - z));
            let term = gaps
                .filter(|&gap| gap > 1)
                .fold(self.factorials[z as usize + 1].clone(), |term, gap| {
                    semiring.mul(&term, &self.inverse_factorials[gap as usize])
                });
            self.signed(z, term)
        };
        if self.partial_sums.is_empty() || last <= first {
            let mut sum = semiring.zero();
            (first..=last).for_each(|z| semiring.add(&mut sum, &term(z, z)));
            return sum;
        }
        // Horner's rule on the ratios of successive terms, as one fraction. Its denominator ends as
        // the triangles' factorials at the last z over those at the first, so nothing is divided.
        let (mut numerator, mut denominator) = (semiring.one(), semiring.one());
        for z in (first..last).rev() {
            let [a, b, c, d] = t.map(|t| z + 1 - t);
            let below = semiring.mul(&self.product(a, b, false), &self.product(c, d, false));
            let [a, b, c] = q.map(|q| q - z);
            let above = semiring.mul(&self.product(z + 2, a, true), &self.product(b, c, false));
            denominator = semiring.mul(&denominator, &below);
            numerator = semiring.mul(&numerator, &above);
            semiring.add(&mut numerator, &denominator);
        }
        semiring.mul(&term(first, last), &numerator)
    }
}
