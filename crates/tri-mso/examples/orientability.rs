//! Decides which surfaces are orientable, by every route.

use tri_mso::triangulation::families::{non_orientable_surface, orientable_surface};
use tri_mso::{HasseDiagram, Problem, Route};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (_, text) = tri_mso::gallery()
        .find(|entry| entry.0 == "orientable-surface")
        .ok_or("not in the gallery")?;
    let orientable: Problem = text.parse()?;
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
