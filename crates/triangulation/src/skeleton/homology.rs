//! Betti numbers of the cell complex over a prime field.

use super::Skeleton;
use super::rank::{Row, pivots};
use crate::Faces;
use crate::error::{Result, bail};

impl Skeleton {
    /// The Betti numbers b₀, …, b_d over Z/`prime` of the complex whose cells
    /// are the faces. An ideal vertex is a point of it, not truncated.
    ///
    /// Sparse elimination takes near-linear time on long, thin triangulations,
    /// and up to cubic time on those of large treewidth.
    ///
    /// # Errors
    /// If `prime` is not prime, or a face is self-identified and so not a cell.
    pub fn betti_numbers(&self, prime: u32) -> Result<Vec<usize>> {
        if prime < 2 || (2..=prime.isqrt()).any(|divisor| prime.is_multiple_of(divisor)) {
            bail!("{prime} is not a prime");
        }
        self.check_no_self_identification()?;
        let mut betti = self.face_counts();
        let mut redundant = vec![false; betti[self.dimension()]];
        for j in (1..=self.dimension()).rev() {
            // A pivot of the map above has a boundary that the other faces span.
            let faces = (0..self.face_count(j)).filter(|&face| !redundant[face]);
            let rows: Vec<Row> = faces.map(|face| self.boundary(j, face, prime)).collect();
            let columns = self.face_count(j - 1);
            let independent: Vec<usize> = if j == self.dimension() {
                // A facet has two sides, so the transpose keeps its rows short.
                pivots(transpose(&rows, columns), rows.len(), prime)
                    .iter()
                    .map(|pivot| pivot.0)
                    .collect()
            } else {
                pivots(rows, columns, prime).iter().map(|pivot| pivot.1).collect()
            };
            betti[j] -= independent.len();
            betti[j - 1] -= independent.len();
            redundant = vec![false; columns];
            independent.into_iter().for_each(|face| redundant[face] = true);
        }
        Ok(betti)
    }

    fn boundary(&self, j: usize, face: usize, prime: u32) -> Row {
        let mut terms: Vec<(u32, i64)> = (Faces::Glued(self).facets(j, face))
            .map(|(side, is_positive)| (side as u32, if is_positive { 1 } else { -1 }))
            .collect();
        terms.sort_unstable();
        let sum = |equal: &[(u32, i64)]| {
            equal.iter().map(|term| term.1).sum::<i64>().rem_euclid(prime.into()) as u32
        };
        terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|equal| (equal[0].0, sum(equal)))
            .filter(|term| term.1 != 0)
            .collect()
    }
}

fn transpose(rows: &[Row], columns: usize) -> Vec<Row> {
    let mut transposed = vec![Row::new(); columns];
    for (index, row) in rows.iter().enumerate() {
        for &(column, value) in row {
            transposed[column as usize].push((index as u32, value));
        }
    }
    transposed
}
