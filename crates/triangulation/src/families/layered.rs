//! 3-manifolds built by layering tetrahedra one on another.

use crate::error::{Error, Result, bail};
use crate::{Perm, Triangulation, max_size};

/// A torus made of two facets, each a (tetrahedron, roles). Its edges are
/// numbered 0 to 2; `roles` sends i to the vertex opposite edge i, and 3 to the
/// vertex opposite the facet.
#[derive(Clone, Copy)]
struct Torus([(usize, Perm); 2]);

impl Torus {
    /// The tori below and above a tetrahedron that is layered on `edge`. Above,
    /// the new edge takes that number.
    fn around(tetrahedron: usize, edge: usize) -> (Torus, Torus) {
        // The lists give the vertex opposite `edge` first, then the others in order.
        let [j, k] = [[1, 2], [0, 2], [0, 1]][edge];
        let facet = |vertices: [usize; 4]| {
            (tetrahedron, Perm::of(vertices) * Perm::of([edge, j, k, 3]).inverse())
        };
        (
            Torus([facet([2, 0, 1, 3]), facet([3, 1, 0, 2])]),
            Torus([facet([1, 3, 2, 0]), facet([0, 2, 3, 1])]),
        )
    }

    fn glue_to(self, other: Torus, triangulation: &mut Triangulation) {
        for ((simplex, here), (neighbour, there)) in self.0.into_iter().zip(other.0) {
            triangulation.join(simplex, here.apply(3), neighbour, there * here.inverse());
        }
    }

    fn with_edges_swapped(self, a: usize, b: usize) -> Torus {
        Torus(self.0.map(|(simplex, roles)| (simplex, roles * Perm::transposition(4, a, b))))
    }
}

/// A layered solid torus, with the number of times that its meridian disc cuts
/// each boundary edge.
struct SolidTorus {
    triangulation: Triangulation,
    boundary: Torus,
    cuts: [u64; 3],
}

impl SolidTorus {
    /// `a` and `b` are coprime.
    fn new(a: u64, b: u64) -> Result<Self> {
        let layers = layers(a, b)?;
        let mut triangulation = Triangulation::unglued(3, layers.len() + 1)?;
        triangulation.join(0, 3, 0, Perm::of([1, 2, 3, 0]));
        let boundary = Torus([(0, Perm::of([3, 0, 1, 2])), (0, Perm::of([0, 3, 2, 1]))]);
        let mut torus = SolidTorus { triangulation, boundary, cuts: [1, 2, 3] };
        for (tetrahedron, (covered, new)) in (1..).zip(layers.into_iter().rev()) {
            let edge = torus.edge_cut(covered);
            let (below, above) = Torus::around(tetrahedron, edge);
            torus.boundary.glue_to(below, &mut torus.triangulation);
            torus.boundary = above;
            torus.cuts[edge] = new;
        }
        Ok(torus)
    }

    fn edge_cut(&self, times: u64) -> usize {
        self.cuts.iter().position(|&cuts| cuts == times).expect("some edge is cut that often")
    }

    /// Closes the boundary like a book whose spine is the edge cut so often.
    fn fold(mut self, times: u64) -> Triangulation {
        let edge = self.edge_cut(times);
        let (simplex, here) = self.boundary.0[0];
        let (neighbour, there) =
            self.boundary.with_edges_swapped((edge + 1) % 3, (edge + 2) % 3).0[1];
        self.triangulation.join(simplex, here.apply(3), neighbour, there * here.inverse());
        self.triangulation
    }
}

/// For each layering, outermost first, the cuts of the edge covered and of the
/// new edge: Euclid's algorithm by subtraction, down to (1, 2).
fn layers(mut a: u64, mut b: u64) -> Result<Vec<(u64, u64)>> {
    let too_large = || {
        Error::limit(format!(
            "the layered solid torus is beyond the limit of {} tetrahedra",
            max_size(3)
        ))
    };
    a.checked_add(b)
        .ok_or_else(|| Error::limit("the parameters add up to more than 64 bits".into()))?;
    if quotients(a, b).fold(0u64, u64::saturating_add) > max_size(3) as u64 + 1 {
        return Err(too_large());
    }
    let mut layers = Vec::new();
    loop {
        (a, b) = (a.min(b), a.max(b));
        match (a, b) {
            (1, 2) => return Ok(layers),
            (0, 1) => return Ok(vec![(2, 0), (3, 1)]),
            (1, 1) => return Ok(vec![(3, 1)]),
            _ => layers.push((b - a, a + b)),
        }
        b -= a;
    }
}

/// The continued fraction of a / b.
fn quotients(mut a: u64, mut b: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let quotient = a.checked_div(b)?;
        (a, b) = (b, a % b);
        Some(quotient)
    })
}

fn check_coprime(a: u64, b: u64) -> Result<()> {
    if num_integer::gcd(a, b) != 1 {
        bail!("{a} and {b} are not coprime");
    }
    Ok(())
}

/// The layered solid torus whose meridian disc cuts the three boundary edges
/// `a`, `b` and `a + b` times. LST(1, n + 1) has n tetrahedra.
///
/// # Errors
/// Unless `a` and `b` are coprime and the result is within the size limit.
pub fn layered_solid_torus(a: u64, b: u64) -> Result<Triangulation> {
    check_coprime(a, b)?;
    Ok(SolidTorus::new(a, b)?.triangulation)
}

/// The layered lens space L(p, q). L(0, 1) is S² × S¹, and L(n + 3, 1) has n
/// tetrahedra.
///
/// # Errors
/// Unless `p` and `q` are coprime and the result is within the size limit.
pub fn lens_space(p: u64, q: u64) -> Result<Triangulation> {
    check_coprime(p, q)?;
    let (a, b, spine) = match p {
        0 => (1, 1, 2),
        1 => (1, 2, 3),
        2 => (1, 3, 4),
        _ => {
            let q = (q % p).min(p - q % p);
            (q, p - 2 * q, p - 2 * q)
        }
    };
    Ok(SolidTorus::new(a, b)?.fold(spine))
}

/// The layered loop of `length` tetrahedra: the lens space L(length, 1) with two
/// vertices, or if `twisted` the quotient of the 3-sphere by the quaternion group
/// of order 4·length, with one.
///
/// # Errors
/// If the length is 0 or beyond the size limit.
pub fn layered_loop(length: usize, twisted: bool) -> Result<Triangulation> {
    if length == 0 {
        bail!("a layered loop has at least one tetrahedron");
    }
    let mut chain = Triangulation::unglued(3, length)?;
    // Edges 01 and 23 are the hinges, which a twist exchanges.
    let straight = Perm::identity(4);
    for simplex in 0..length {
        let turn = if twisted && simplex + 1 == length { Perm::of([3, 2, 1, 0]) } else { straight };
        chain.join(simplex, 0, (simplex + 1) % length, turn * Perm::transposition(4, 0, 1));
        chain.join(simplex, 3, (simplex + 1) % length, turn * Perm::transposition(4, 2, 3));
    }
    Ok(chain)
}

/// The ideal triangulation of the once-punctured torus bundle whose monodromy
/// is a word in `L` and `R`, negated if it starts with `-`. It has a tetrahedron
/// a letter. `LR` is the figure-eight knot complement, and `-LR` its sister;
/// SnapPy's names for them, `b++LR` and `b+-LR`, are accepted too.
///
/// # Errors
/// Unless the word has both letters and no others, in either case.
pub fn punctured_torus_bundle(word: &str) -> Result<Triangulation> {
    let signed = word.strip_prefix("b+").unwrap_or(word);
    let letters = signed.strip_prefix(['+', '-']).unwrap_or(signed).to_ascii_uppercase();
    if let Some(other) = letters.chars().find(|letter| !"LR".contains(*letter)) {
        bail!("a monodromy is a word in L and R with an optional sign, but this has {other:?}");
    }
    if !letters.contains('L') || !letters.contains('R') {
        bail!("a monodromy needs both L and R");
    }
    let mut bundle = Triangulation::unglued(3, letters.len())?;
    // Edge 2 is always the newest: L covers edge 0, and R edge 1.
    let layer = |tetrahedron: usize| {
        let edge = usize::from(letters.as_bytes()[tetrahedron] == b'R');
        let (below, above) = Torus::around(tetrahedron, edge);
        (below, above.with_edges_swapped(edge, 2))
    };
    for tetrahedron in 0..letters.len() {
        let next = (tetrahedron + 1) % letters.len();
        let mut above = layer(tetrahedron).1;
        if next == 0 && signed.starts_with('-') {
            above.0.reverse();
        }
        above.glue_to(layer(next).0, &mut bundle);
    }
    Ok(bundle)
}
