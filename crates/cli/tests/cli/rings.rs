//! Weights as expressions, sums in floats and polynomials, and the polynomials of graphs.

use std::collections::BTreeMap;

use itertools::Itertools;
use mso_engine::BigInt;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;

/// The one solution has the one node, so the sum is that node's weight.
const ONE: [(&str, &str); 2] =
    [("f", "free S: set node; |S| = 1"), ("g.dot", "graph { a [J=2, pi=3, \"a-b\"=5, x=7] }")];

fn weighed(weight: &str, flags: &str) -> String {
    format!("evaluate f g.dot --mode product --weight S:{weight} {flags}")
}

#[test]
fn expressions_have_their_values() {
    let folder = Folder::with(&ONE);
    for (weight, flags, expected) in [
        ("-2^2+2^3^2/4*3", "", "380"),
        ("(1+2i)*(1-2*i)/J**2", "", "5/4"),
        ("1/2i", "", "0+0.5i"),
        ("sqrt(9/4)-zeta(4)^2+4^-0.5", "", "3"),
        ("pi", "", "3"),
        ("1-a-b", "", "-4"),
        ("[a-b]*[J]", "--modulus 7", "3"),
        ("2*pi", "--float", "6.2831853072"),
        ("exp(-0.3*[J])", "--float", "0.54881163609"),
        ("zeta(12)^5", "--float", "-0.86602540378+0.5i"),
        ("8^(1/3)*tanh(log(2))", "--float", "1.2"),
        ("exp(10^6)", "--float", "3.0332153968e434294"),
        ("(exp(1e-40)-1)*1e40", "--float", "1"),
        ("sin(2*pi)", "--float", "0"),
        ("-A^2-A^-2", "--variable A", "-A^2 - A^-2"),
        ("(x-y/2)^2*[x]", "--variable x --variable y", "7*x^2 - 7*x*y + 7/4*y^2"),
        ("x", "--variable x", "x"),
        ("x/2-1", "--variable x --modulus 7", "4*x + 6"),
        ("z^100+1/(z+2)", "--variable z --where z^2+z+1", "2/3*z + 1/3"),
        ("z^-3", "--variable z --where 2*z^2=1", "4*z"),
    ] {
        assert_eq!(folder.answer(&weighed(weight, flags)), expected, "{weight}");
    }
    let found = folder.json(&weighed("3*x/y-1/2", "--variable x --variable y"));
    assert_eq!(
        [&found["variables"], &found["terms"]],
        [&json!(["x", "y"]), &json!([["3", 1, -1], ["-1/2", 0, 0]])]
    );
    assert_close(&folder.json(&weighed("sqrt(-2)", "--float"))["imaginary"], 2_f64.sqrt());
    assert_eq!(folder.json(&weighed("sqrt(2)", "--float")).get("imaginary"), None);
    for line in ["S * 2 * x + J", "S a \"2 * x + J\"", "S,a,2 * x + J"] {
        folder.write("w", line);
        assert_eq!(
            folder.answer("evaluate f g.dot --mode sum --weights w --variable x"),
            "2*x + 2",
            "{line}"
        );
    }
}

#[test]
fn a_bad_expression_is_refused_with_its_place() {
    let folder = Folder::with(&ONE);
    let deep = "(".repeat(5000);
    for (weight, flags, status, cause) in [
        ("2x", "", 1, "at character 2 of `2x`: expected one of"),
        ("sqrt(2", "--float", 1, "at character 7"),
        ("1+cbrt(2)", "", 1, "at character 3 of `1+cbrt(2)`: `cbrt` is not a function"),
        ("sqrt(2)", "", 1, "--float"),
        ("1/(J-2)", "", 1, "for `a`: at character 2 of `1/(J-2)`: this divides by zero"),
        ("1/sin(1*pi)", "--float", 1, "has no value"),
        ("2*y", "--variable x", 1, "no attribute `y`"),
        ("1/(1+x)", "--variable x", 1, "--where"),
        ("sqrt(x)", "--variable x", 1, "a variable cannot be in a function"),
        ("i*x", "--variable x", 1, "real fractions"),
        ("1/z", "--variable z --where z^2+z", 1, "may be 0"),
        ("z", "--variable z --where 3", 1, "--where: expected a polynomial"),
        ("x", "--variable x --variable x", 1, "twice"),
        ("x", "--variable x --float", 2, "--float"),
        ("exp(exp(100))", "--float", 3, "beyond the limit"),
        ("(1+x)^100000", "--variable x", 3, "too many terms"),
        ("x^1000000*y^1000000+x*y+1", "--variable x --variable y", 3, "terms, beyond the limit"),
        (&deep, "", 3, "nesting"),
    ] {
        folder.refuses(&weighed(weight, flags), status, cause);
    }
}

type Terms = BTreeMap<Vec<i64>, BigInt>;

fn terms(answer: &Value) -> Terms {
    let term = |own: &Value| {
        let (coefficient, exponents) = own.as_array().unwrap().split_first().unwrap();
        (
            exponents.iter().map(|each| each.as_i64().unwrap()).collect(),
            coefficient.as_str().unwrap().parse().unwrap(),
        )
    };
    answer["terms"].as_array().unwrap().iter().map(term).collect()
}

fn at(terms: &Terms, point: &[i64]) -> BigInt {
    let power = |(&base, &exponent): (&i64, &i64)| BigInt::from(base).pow(exponent as u32);
    terms
        .iter()
        .map(|(exponents, own)| own * point.iter().zip(exponents).map(power).product::<BigInt>())
        .sum()
}

fn contracted(arcs: &[(usize, usize)], (v, w): (usize, usize)) -> Vec<(usize, usize)> {
    arcs.iter().map(|&(a, b)| (if a == w { v } else { a }, if b == w { v } else { b })).collect()
}

fn rank(arcs: &[(usize, usize)]) -> usize {
    arcs.split_first()
        .map_or(0, |(&arc, rest)| usize::from(arc.0 != arc.1) + rank(&contracted(rest, arc)))
}

/// Adds the Tutte polynomial, times a monomial, by deletion and contraction.
fn add_tutte(arcs: &[(usize, usize)], [x, y]: [i64; 2], sum: &mut Terms) {
    match arcs.split_first() {
        None => *sum.entry(vec![x, y]).or_default() += 1,
        Some((arc, rest)) if arc.0 == arc.1 => add_tutte(rest, [x, y + 1], sum),
        Some((&arc, rest)) if rank(rest) < rank(arcs) => {
            add_tutte(&contracted(rest, arc), [x + 1, y], sum)
        }
        Some((&arc, rest)) => {
            add_tutte(rest, [x, y], sum);
            add_tutte(&contracted(rest, arc), [x, y], sum);
        }
    }
}

#[test]
fn polynomials_of_multigraphs_agree_with_deletion_and_contraction() {
    let (folder, random) = (Folder::with(&[]), &mut rand_pcg::Pcg64Mcg::seed_from_u64(25));
    let graphs = (0..60).map(|number| {
        let nodes = random.random_range(1..=7);
        let arcs = (0..random.random_range(0..=11))
            .map(|_| (random.random_range(0..nodes), random.random_range(0..nodes)))
            .collect_vec();
        let lines = arcs.iter().map(|(v, w)| format!("{v} -- {w};"));
        folder.write(
            &format!("{number}.dot"),
            format!("graph {{ {}; {} }}", (0..nodes).join("; "), lines.format(" ")),
        );
        (nodes, arcs)
    });
    let (graphs, files) =
        (graphs.collect_vec(), (0..60).map(|number| format!("{number}.dot")).join(" "));
    let [tutte, chromatic, flow, reliability, simple] =
        ["tutte", "chromatic", "flow", "reliability", "tutte --route simple"].map(|name| {
            folder
                .run(&format!("polynomial {name} {files} --json"))
                .objects()
                .iter()
                .map(terms)
                .collect_vec()
        });
    assert_eq!(simple, tutte);
    for (number, (nodes, arcs)) in graphs.iter().enumerate() {
        let (mut expected, rank) = (Terms::new(), rank(arcs) as u32);
        add_tutte(arcs, [0, 0], &mut expected);
        assert_eq!(tutte[number], expected, "{arcs:?}");
        let (components, nullity) = (*nodes as u32 - rank, arcs.len() as u32 - rank);
        for k in 0..13 {
            let colourings = at(&expected, &[1 - k, 0]) * (-1_i64).pow(rank) * k.pow(components);
            assert_eq!(at(&chromatic[number], &[k]), colourings, "{arcs:?}");
            assert_eq!(
                at(&flow[number], &[k]),
                at(&expected, &[0, 1 - k]) * (-1_i64).pow(nullity),
                "{arcs:?}"
            );
        }
        // At p = 2 the factor 1 − p is −1, and so is its inverse.
        let connected = at(&expected, &[1, -1])
            * 2_i64.pow(rank)
            * (-1_i64).pow(nullity)
            * u8::from(components == 1);
        assert_eq!(at(&reliability[number], &[2]), connected, "{arcs:?}");
    }
}

/// The determinant of the Laplacian without its last node, by Bareiss's elimination.
fn spanning_trees(nodes: usize, edges: &str) -> BigInt {
    let mut matrix = vec![vec![BigInt::ZERO; nodes]; nodes];
    for (v, w) in edges.split_whitespace().map(|end| end.parse::<usize>().unwrap() - 1).tuples() {
        [(v, v, 1), (w, w, 1), (v, w, -1), (w, v, -1)]
            .into_iter()
            .for_each(|(a, b, own)| matrix[a][b] += own);
    }
    let mut last = BigInt::from(1);
    for pivot in 0..nodes - 1 {
        for (row, column) in (pivot + 1..nodes - 1).cartesian_product(pivot + 1..nodes - 1) {
            matrix[row][column] = (&matrix[row][column] * &matrix[pivot][pivot]
                - &matrix[row][pivot] * &matrix[pivot][column])
                / &last;
        }
        last = matrix[pivot][pivot].clone();
    }
    last
}

#[test]
fn large_polynomials_agree_with_other_counts() {
    let edges = grid(4, 12) + "1 18\n1 18\n30 44\n";
    let folder = Folder::with(&[("g", &edges)]);
    let [tutte, chromatic] =
        ["tutte", "chromatic"].map(|name| terms(&folder.json(&format!("polynomial {name} g"))));
    assert_eq!(at(&tutte, &[1, 1]), spanning_trees(48, &edges));
    assert_eq!(at(&tutte, &[2, 2]), BigInt::from(1) << edges.lines().count());
    assert_eq!(at(&chromatic, &[4]).to_string(), folder.answer("count k-colouring g --given k=4"));
    let sizes = folder.json("count dominating-set g --by-size D");
    for (exponents, count) in
        terms(&folder.json("evaluate dominating-set g --mode product --weight D:x --variable x"))
    {
        assert_eq!(sizes["by_size"][exponents[0] as usize], json!(count.to_string()));
    }
    assert!(folder.answer("polynomial flow g --show-formula").contains("weigh q: components"));
}

#[test]
fn what_a_weigh_item_counts_takes_weights_in_every_question() {
    let folder = Folder::with(&[
        ("g", PENTAGON),
        ("f", "free S: set node; maximise |S|; weigh q: components(S); true"),
    ]);
    assert_eq!(
        folder.answer("evaluate f g --mode product --weight q:q --variable q"),
        "10*q^2 + 21*q + 1"
    );
    assert_eq!(folder.answer("evaluate f g --mode sum --weight q:1/2"), "41/2");
    assert_eq!(folder.json("marginals f g --weight q:1/2")["result"], json!("14"));
    assert_eq!(folder.json("optimise f g --weight q:3")["result"], json!("9"));
    assert_eq!(folder.answer("count f g"), "32");
    folder.write("w", "q 1 2");
    folder.refuses("evaluate f g --mode sum --weights w", 1, "needs `*`");
    folder.write("f", "free S: set node; weigh S: components(S); true");
    folder.refuses("count f g", 1, "already a free variable");
    folder.write("t", "free S: set tetrahedron; weigh q: components[s, t: tetrahedron | s in S. exists f: triangle. f <= s and f <= t]; true");
    for route in ["direct", "hasse", "simple"] {
        let command = format!(
            "evaluate t {FIGURE_EIGHT} --mode product --weight q:q --variable q --route {route}"
        );
        assert_eq!(folder.answer(&command), "3*q + 1");
    }
}
