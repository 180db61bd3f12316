//! Simplicial complexes, census strings and the names that only SnapPy knows.

use itertools::Itertools;

use crate::support::{FIGURE_EIGHT, Folder, reference};

/// Three triangles on one edge, with a loop of edges beside them.
const BOOK: &str = "[[1,2,3],[1,2,4],[1,2,5],[5,6],[6,3]]";

#[test]
fn a_complex_serves_every_command_that_needs_no_gluings() {
    let folder = Folder::with(&[("book.txt", BOOK), ("spine.mso", "free e: edge; degree(e) = 3")]);
    let info = folder.json("info book.txt");
    assert_eq!((info["faces"].to_string(), &info["pure"]), ("[6,9,3]".into(), &false.into()));
    assert_eq!(folder.json("morse book.txt")["vector"].to_string(), "[1,1,0]");
    assert!(
        folder.run("morse book.txt --progress").stderr.contains("lower bound 2, upper bound 2")
    );
    for route in ["direct", "hasse", "simple"] {
        assert_eq!(
            folder.answer(&format!("count spine.mso book.txt --list --route {route}")),
            "e = 1-2"
        );
    }
    assert_eq!(folder.answer("evaluate spine.mso book.txt --mode sum --weight e:7"), "7");
    assert!(folder.answer("draw hasse book.txt --morse").contains(">1-2-4<"));
    assert!(folder.answer("export hasse book.txt --to td").starts_with("s td"));
    for command in ["taut", "turaev-viro -r 5", "convert", "draw dual"] {
        folder.refuses(&format!("{command} book.txt"), 1, "this needs gluings");
    }
    folder.refuses(&format!("info [[{}]]", (0..30).join(",")), 3, "more faces than the limit");
}

#[test]
fn census_strings_are_written_canonically_and_read_back_as_given_angles() {
    let folder = Folder::with(&[]);
    let veering = folder.answer("gallery veering").replace("free pair", "given pair");
    folder.write("is-veering.mso", veering.replace("pair", "angles"));
    for row in reference("veering.tsv").iter().step_by(4) {
        let original = triangulation::Triangulation::from_signature(&row[0], 3).unwrap();
        let lists = [0, 1].map(|seed| {
            folder.write(
                "own.txt",
                triangulation::formats::write_gluing_table(&original.randomly_relabelled(seed)),
            );
            folder.answer("taut own.txt --list --census").lines().sorted().join("\n")
        });
        assert_eq!(lists[0], lists[1]);
        assert_eq!(lists[0].lines().filter(|x| x.starts_with(&row[0])).count().to_string(), row[1]);
        folder.write("strings.txt", &lists[0]);
        let verdicts = folder.answer("check is-veering.mso strings.txt");
        assert_eq!(verdicts.matches("true").count().to_string(), row[2]);
    }
    assert_eq!(folder.answer("check is-veering.mso cPcbbbiht_12"), "true");
    folder.refuses(&format!("check is-veering.mso {FIGURE_EIGHT}"), 1, "suffix of a census string");
}

#[test]
fn names_and_codes_get_the_line_that_converts_them() {
    let cases = [
        ("m004", "Manifold('m004').tri"),
        ("4_1", "Manifold('4_1').tri"),
        ("m003(-3,1)", "Manifold('m003(-3,1)').filled_triangulation()"),
        ("[4,6,2]", "give the format `dt`"),
        ("[[1,5,2,4],[3,1,4,6],[5,3,6,2]]", "give the format `pd`"),
    ];
    let folder = Folder::with(&[]);
    for (input, line) in cases {
        folder.refuses(&format!("morse {input}"), 1, line);
    }
    assert_eq!(folder.json("info [[1,5,2,4],[3,1,4,6],[5,3,6,2]] --format facets")["dimension"], 3);
}

#[test]
fn sums_round_triangles_warn_of_cusps_until_they_are_truncated() {
    let folder = Folder::with(&[]);
    let coned = folder.run("count s3-connections cPcbbbadu");
    assert!(coned.stdout == "1\n" && coned.stderr.contains("coned off"), "{coned:?}");
    assert_eq!(folder.run(&format!("count veering {FIGURE_EIGHT}")).stderr, "");
    // The trefoil, the figure-eight knot and the Whitehead link, by brute force on presentations.
    for (signature, homomorphisms) in [("cPcbbbadu", 12), (FIGURE_EIGHT, 6), ("eLPkbdcddhgggb", 30)]
    {
        let truncated = folder.answer(&format!("convert {signature} --truncate"));
        let vertices = folder.json(&format!("info {truncated}"))["faces"][0].as_u64().unwrap();
        let found = folder.run(&format!("count s3-connections {truncated}"));
        let expected = homomorphisms * 6u64.pow(vertices as u32 - 1);
        assert_eq!((found.stdout, &*found.stderr), (format!("{expected}\n"), ""));
    }
    assert_eq!(folder.answer("convert fvPQccdedeegovcfb --truncate"), "fvPQccdedeegovcfb");
    folder.refuses("convert cMabdd --dim 2 --truncate", 1, "needs dimension 3");
}

#[test]
fn weighings_warn_unless_together_they_reach_every_tetrahedron() {
    let folder = Folder::with(&[]);
    let weighed = |places: &[&str]| {
        let item =
            |place| format!("weigh t: simplex, a: edge | a <={place} t and t in B. w(c(a));");
        let items = places.iter().map(item).join("");
        folder.write(
            "f",
            format!("given B: set simplex; table w(2); free c: edge -> 2; {items} true"),
        );
        folder.run(&format!("evaluate f {FIGURE_EIGHT} --given B=0,1 --weight w:2 --mode product"))
    };
    let partly = weighed(&["[01]"]);
    assert!(partly.stderr.contains("not every tetrahedron is weighed"), "{partly:?}");
    for places in [&["{01}"][..], &["[01]", "[10]"]] {
        let whole = weighed(places);
        assert_eq!((&*whole.stdout, &*whole.stderr), ("16\n", ""));
    }
}
