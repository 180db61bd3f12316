//! Counts the domino tilings of a chessboard, and finds a smallest dominating set of its squares.

use graph_mso::petgraph::graph::UnGraph;
use graph_mso::{Element, Problem, Value};

const SIDE: u32 = 8;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let squares = 0..SIDE * SIDE;
    let across = squares.clone().filter(|v| v % SIDE > 0).map(|v| (v - 1, v));
    let down = squares.skip(SIDE as usize).map(|v| (v - SIDE, v));
    let board = UnGraph::<(), ()>::from_edges(across.chain(down));

    let tilings: Problem = "
        free M: set arc;
        forall v: node. exists=1 e: arc. inc(e, v) and e in M"
        .parse()?;
    println!("{} tilings", graph_mso::solver(&board, &tilings, None)?.count()?);

    let dominating: Problem = "
        free D: set node;
        minimise |D|;
        forall v: node. v in D or exists w: node. adj(v, w) and w in D"
        .parse()?;
    let best = graph_mso::solver(&board, &dominating, None)?.optimise()?.ok_or("no solution")?;
    let Some(Value::Set(chosen)) = best.witness().get("D") else { unreachable!("D is a set") };
    println!("{} squares dominate:", best.value());
    for row in 0..SIDE {
        let is_chosen = |column: u32| chosen.contains(&Element::Node((row * SIDE + column).into()));
        let marks = (0..SIDE).map(|column| if is_chosen(column) { "# " } else { ". " });
        println!("{}", marks.collect::<String>().trim_end());
    }
    Ok(())
}
