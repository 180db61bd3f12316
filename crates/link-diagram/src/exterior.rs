//! The exterior of a link, by the construction of Thurston and Weeks.
//!
//! Each corner of a crossing has a tetrahedron. Two of its vertices are the link where it passes over and
//! under, and the other two are the poles above and below the diagram. Simplifying then merges the poles
//! into the ideal vertices.

use itertools::Itertools;
use triangulation::{Gluing, Perm, Simplifier, Triangulation};

use crate::error::{Result, bail};
use crate::{End, Link};

const NORTH: usize = 0;
const SOUTH: usize = 1;
const OVER: usize = 2;
const UNDER: usize = 3;

/// The rounds of random moves that may go to removing a pole. The first nearly always does.
const MAX_ROUNDS: usize = 200;

impl Link {
    /// A simplified ideal triangulation of the link's complement in the 3-sphere, with one vertex for each
    /// component. It takes near-linear time, is the same on every run, and need not be minimal. The mirror image has the
    /// opposite orientation.
    ///
    /// # Errors
    /// If it has too many tetrahedra.
    pub fn exterior(&self) -> Result<Triangulation> {
        let with_poles = self.reduced().connected().with_poles()?;
        let mut simplifier = Simplifier::new(&with_poles, &with_poles.skeleton(), 0)?;
        let cusps = self.components().len();
        for round in 0..MAX_ROUNDS {
            (0..round).for_each(|_| simplifier.kick());
            simplifier.simplify(&|| false);
            let triangulation = simplifier.triangulation();
            if triangulation.skeleton().face_count(0) == cusps {
                return Ok(triangulation);
            }
        }
        bail!("no triangulation of the exterior was found whose vertices are all ideal")
    }

    /// A diagram of the same link as the construction needs it: in one piece, and with every component
    /// passing both over and under.
    fn connected(&self) -> Self {
        let (mut code, mut signs, pieces) = (self.gauss_code(), self.signs(), self.pieces());
        let mut new_crossing = |is_positive| {
            signs.push(is_positive);
            signs.len() as i64
        };
        let components = self.components();
        // Each piece is laid over the one before it, which keeps the diagram narrow.
        let leaders = components.iter().positions(|strands| pieces[strands[0]] == strands[0]);
        for (below, above) in leaders.tuple_windows() {
            let (first, second) = (new_crossing(true), new_crossing(false));
            code[below].extend([-first, -second]);
            code[above].extend([first, second]);
        }
        for passes in
            code.iter_mut().filter(|passes| passes.iter().map(|pass| pass.signum()).all_equal())
        {
            let kink = new_crossing(true);
            passes.extend([kink, -kink]);
        }
        Link::of_passes(&code, &signs)
    }

    /// The tetrahedron of an end is that of the corner just anticlockwise of it.
    fn with_poles(&self) -> Result<Triangulation> {
        let count = 4 * self.crossings.len();
        let gluings = (0..count as u32).map(End).flat_map(|end| {
            let (other, is_over) = (self.across(end), end.place() % 2 == 1);
            let gluing = |facet, corner: End, is_swapped| Gluing {
                simplex: end.index(),
                facet,
                neighbour: corner.index(),
                perm: Perm::new(if is_swapped {
                    [NORTH, SOUTH, UNDER, OVER]
                } else {
                    [NORTH, SOUTH, OVER, UNDER]
                })
                .expect("it lists each vertex"),
            };
            // Two corners of a crossing meet below a strand that passes over, and above one that passes under.
            let round_crossing = gluing(if is_over { NORTH } else { SOUTH }, end.turned(3), false);
            let changes_level = end.place() % 2 != other.place() % 2;
            [
                round_crossing,
                gluing(if is_over { UNDER } else { OVER }, other.turned(3), changes_level),
            ]
        });
        Ok(Triangulation::from_gluings(3, count, gluings.collect_vec())?)
    }
}
