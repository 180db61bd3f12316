//! Decides which surfaces are orientable, by every route.

use tri_mso::triangulation::families::{non_orientable_surface, orientable_surface};
use tri_mso::{HasseDiagram, Problem, Route};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let orientable: Problem = include_str!("../gallery/orientable-surface.mso").parse()?;
    let surfaces =
        [("torus", orientable_surface(1)?), ("Klein bottle", non_orientable_surface(2)?)];
    for (name, surface) in surfaces {
        let skeleton = surface.skeleton();
        let arcs = HasseDiagram::new(&skeleton)?.graph().arcs().len();
        println!("{name}: faces {:?}, {arcs} arcs in the Hasse diagram", skeleton.face_counts());
        for &route in Route::ALL {
            let witness = tri_mso::solver(&skeleton, &orientable, route, None)?.decide()?;
            println!("  {route:6} orientable: {}", witness.is_some());
        }
    }
    Ok(())
}
