//! State sums beside cotengra, and homomorphisms beside Regina's covers and a search on its presentation.

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use itertools::Itertools;
use serde_json::{Value, json};
use tri_mso::mso::Group;
use tri_mso::triangulation::formats::write_gluing_table;
use tri_mso::triangulation::{Faces, Triangulation, VertexSequence};

use super::Bench;
use super::binary::REPEAT_SECONDS;
use super::report::{agree, beside_peer, duration, geometric_mean};
use crate::Result;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Files of F-symbols without multiplicities. The last is also run on 1,000 manifolds.
    categories: Vec<PathBuf>,
    /// The manifolds beside cotengra, for each category.
    #[arg(long, value_name = "N", default_value_t = 6)]
    manifolds: usize,
}

pub(super) fn compare(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let census = fs::read_to_string(bench.census("closed", 1)?)?;
    let census = census.lines().collect_vec();
    let files = arguments.categories.iter().map(|path| path.to_string_lossy()).collect_vec();
    if let Some(last) = files.last() {
        let spread = census.iter().skip(500).step_by(census.len() / arguments.manifolds.max(1));
        let branched =
            |own: &&str| Triangulation::from_signature(own, 3)?.simplified(0)?.branched(0);
        beside_cotengra(
            bench,
            &files,
            &spread.map(branched).collect::<std::result::Result<Vec<_>, _>>()?,
        )?;
        let first = bench.write("first-closed.txt", &census[..1000].join("\n"))?;
        let ours = bench.ours.run_once(&["state-sum", last, &first, "--threads", "2"])?;
        println!(
            "{last} on the first 1,000 closed manifolds, two threads: {}",
            duration(ours.seconds)
        );
    }
    let cusped = fs::read_to_string(bench.census("cusped", 40)?)?;
    for (kind, all) in [("closed", census), ("cusped", cusped.lines().collect())] {
        let chosen = all.iter().skip(17).step_by(all.len() / 100).take(100).join("\n");
        let path = bench.write("hundred.txt", &chosen)?;
        for (group, degree) in [("A5", "5"), ("PSL(2,7)", "7")] {
            homomorphisms(
                bench,
                &format!("{group} on 100 {kind} manifolds"),
                &path,
                (group, degree),
            )?;
        }
    }
    Ok(())
}

/// The edges of each tetrahedron in the order of an F-symbol's labels, and whether it is reversed.
fn tetrahedra(branched: &Triangulation) -> Value {
    let skeleton = branched.skeleton();
    let reversed = Faces::from(&skeleton).reversed();
    let tetrahedron = |own| {
        let ends = [[0, 1], [1, 2], [2, 3], [0, 3], [0, 2], [1, 3]];
        json!([
            ends.map(|ends| skeleton.face_at(own, VertexSequence::new(ends)?)),
            reversed.contains(&own)
        ])
    };
    (0..branched.size()).map(tetrahedron).collect()
}

fn beside_cotengra(
    bench: &Bench,
    files: &[impl AsRef<str>],
    manifolds: &[Triangulation],
) -> Result<()> {
    println!(
        "{:<18}{:>11}{:>12}{:>20}{:>20}",
        "category", "tetrahedra", "courcelle", "cotengra in all", "its contraction"
    );
    let mut ratios = [Vec::new(), Vec::new()];
    for (file, manifold) in files.iter().map(AsRef::as_ref).cartesian_product(manifolds) {
        let vertices = manifold.skeleton().face_count(0).to_string();
        let theirs = bench
            .peers
            .run(&["dense_state_sum", file, &tetrahedra(manifold).to_string(), &vertices])?
            .answer;
        let time = |copies: usize| {
            let input =
                bench.write("copies.txt", &(write_gluing_table(manifold) + "\n").repeat(copies))?;
            bench.ours.time(&["state-sum", file, &input, "--plain", "--threads", "1"])
        };
        let copies = ((REPEAT_SECONDS / time(1)?.seconds) as usize).max(1);
        let ours = time(copies)?;
        agree(&json!([ours.answer[0]["result"], ours.answer[0]["imaginary"]]), &theirs["value"])?;
        let (seconds, name) =
            (ours.seconds / copies as f64, file.rsplit('/').next().unwrap_or(file));
        print!("{name:<18}{:>11}{:>12}", manifold.size(), duration(seconds));
        for (key, ratios) in ["in_all", "contraction"].into_iter().zip(&mut ratios) {
            let own = theirs[key].as_f64().ok_or("the peer gave no time")?;
            ratios.push(own / seconds);
            print!("{:>12}{:>7.1}x", duration(own), own / seconds);
        }
        println!();
    }
    println!(
        "{:<41}{:>19.1}x{:>19.1}x",
        "geometric mean",
        geometric_mean(&ratios[0]),
        geometric_mean(&ratios[1])
    );
    Ok(())
}

/// The group is transitive on so many points, and no other subgroup of its order is.
fn homomorphisms(
    bench: &Bench,
    case: &str,
    path: &str,
    (name, degree): (&str, &str),
) -> Result<()> {
    let group: Group = name.parse()?;
    let ours = bench.ours.time(&["homomorphisms", name, path, "--threads", "1"])?;
    let presentations = bench.peers.run(&["presentations", path])?;
    let all: Vec<(usize, Vec<Vec<i32>>)> = serde_json::from_value(presentations.answer)?;
    let start = Instant::now();
    let classes = classes(&group);
    let counts = all
        .iter()
        .map(|(generators, relators)| search(&group, &classes, *generators, relators).to_string());
    agree(&ours.results(), &counts.collect())?;
    beside_peer(
        case,
        "a search on Regina's presentation",
        presentations.seconds + start.elapsed().as_secs_f64(),
        ours.seconds,
    );

    let covers = bench.peers.run(&["covers", path, degree])?;
    beside_peer(case, "Regina's covers", covers.seconds, ours.seconds);
    let onto = bench.ours.run_once(&["homomorphisms", name, path, "--onto"])?;
    let expected =
        bench.peers.run(&["onto_by_covers", path, degree, &group.order().to_string()])?;
    agree(&onto.answer.iter().map(|line| line["onto"].clone()).collect(), &expected.answer)
}

/// One element of each conjugacy class, with the size of that.
fn classes(group: &Group) -> Vec<(u32, u64)> {
    let least = |own| {
        (0..group.order()).map(|by| group.times(group.times(by, own), group.inverse(by))).min()
    };
    (0..group.order())
        .filter_map(least)
        .sorted()
        .dedup_with_count()
        .map(|(size, own)| (own, size as u64))
        .collect()
}

/// Tries all images of the generators, the first up to conjugation. The letter ±(g + 1) is generator g or its inverse.
fn search(group: &Group, classes: &[(u32, u64)], generators: usize, relators: &[Vec<i32>]) -> u64 {
    let (n, mut count, mut images) = (u64::from(group.order()), 0, vec![[0; 2]; generators.max(1)]);
    let classes = if generators == 0 { &classes[..1] } else { classes };
    for (&(first, size), others) in
        classes.iter().cartesian_product(0..n.pow(images.len() as u32 - 1))
    {
        for (at, image) in images.iter_mut().enumerate() {
            let own = if at == 0 { first } else { (others / n.pow(at as u32 - 1) % n) as u32 };
            *image = [own, group.inverse(own)];
        }
        let image =
            |letter: &i32| images[letter.unsigned_abs() as usize - 1][usize::from(*letter < 0)];
        let holds = |word: &Vec<i32>| word.iter().map(image).fold(0, |a, b| group.times(a, b)) == 0;
        count += size * u64::from(relators.iter().all(holds));
    }
    count
}
