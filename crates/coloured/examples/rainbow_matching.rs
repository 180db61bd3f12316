//! Finds a perfect matching with one arc of each colour, directly and through the simple graph.

use coloured::{ColouredGraph, Problem, Route, SimpleGraph};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A prism: a red triangle and a green one, joined by blue arcs.
    let arcs = (0..3).flat_map(|v| {
        let next = (v + 1) % 3;
        [(v, next, Some(0)), (v + 3, next + 3, Some(1)), (v, v + 3, Some(2))]
    });
    let prism = ColouredGraph::new(6, vec!["red".into(), "green".into(), "blue".into()], arcs)?;
    let problem: Problem = "
        free M: set arc;
        (forall v: node. exists=1 e: arc. inc(e, v) and e in M) and
        (exists e: arc. e in M and col[red](e)) and
        (exists e: arc. e in M and col[green](e)) and
        (exists e: arc. e in M and col[blue](e))"
        .parse()?;

    let simple = SimpleGraph::new(&prism)?;
    println!("On a simple graph of {} nodes, the problem is\n", simple.graph().node_count());
    println!("{}\n", coloured::translate(&problem, prism.colours())?);
    for route in [Route::Direct, Route::Simple] {
        let solver = coloured::solver(&prism, &problem, route, None)?;
        let witness = solver.decide()?.ok_or("no solution")?;
        println!("{route:?}: {} matchings, such as {:?}", solver.count()?, witness.values()[0]);
    }
    Ok(())
}
