use serde_json::json;

use crate::support::*;

const RED_CUTS: &str =
    "free S: set node; forall v, w: node. adj[red](v, w) -> (v in S <-> w notin S)";

#[test]
fn a_translation_has_the_same_count_on_the_export() {
    let folder = Folder::with(&[
        ("faces", "free F: set edge; forall t: triangle. exists f: edge. f <= t and f in F"),
        ("cuts", RED_CUTS),
        ("g", "a b blue\nb c red\nc d\n"),
    ]);
    for (formula, input, layer, flags, count) in [
        ("faces", "cPbbde --dim 2", "hasse", "--dim 2", "7"),
        ("faces", "cPbbde --dim 2", "simple", "--dim 2", "7"),
        ("cuts", "g", "simple", "--colours blue,red", "8"),
    ] {
        folder.write(
            "lower.mso",
            folder.answer(&format!("translate {formula} --to {layer} {flags}")),
        );
        folder.answer(&format!("export {layer} {input} -o lower.gr"));
        folder.answer(&format!("export {layer} {input} -o lower.td"));
        assert_eq!(folder.answer(&format!("count {formula} {input}")), count);
        assert_eq!(folder.answer("count lower.mso lower.gr --decomposition lower.td"), count);
        assert!(folder.answer(&format!("export {layer} {input} --to dot")).contains(" -- "));
    }
    assert_eq!(
        folder.answer("translate cuts --to simple"),
        folder.answer("translate cuts --to simple --colours red")
    );
    folder.refuses("translate cuts --to hasse", 1, "no Hasse diagram");
}

#[test]
fn exports_keep_numbers_colours_and_parallel_gluings() {
    let folder = Folder::with(&[("g", "3 1 red\n1 2\n"), ("two", "cPcbbbiht\ncPcbbbdxm\n")]);
    assert_eq!(folder.answer("export graph g"), "p tw 3 2\n3 1 red\n1 2");
    assert_eq!(folder.answer("export dual cPcbbbiht"), "p tw 2 1\n1 2");
    assert_eq!(folder.answer("export dual cPcbbbiht --to dot").matches(" -- ").count(), 4);
    folder.refuses("export dual two", 1, "takes one");
    folder.refuses("export hasse g", 1, "this is a graph");
    folder.refuses("export graph g -o missing/g.gr", 1, "cannot write");
}

#[test]
fn parallel_arcs_survive_an_export() {
    let folder = Folder::with(&[("g.dot", "graph { a -- b; b -- a; b -- c }")]);
    folder.answer("export graph g.dot -o g.gr");
    for file in ["g.dot", "g.gr"] {
        assert_eq!(folder.answer(&format!("count spanning-trees {file}")), "2");
    }
}

#[test]
fn families_have_the_faces_that_they_should() {
    let folder = Folder::with(&[]);
    for (family, dimension, faces, orientable) in [
        ("solid-torus 1 2", 3, json!([1, 3, 3, 1]), true),
        ("lens 8 1", 3, json!([1, 6, 10, 5]), true),
        ("loop 5000 --twisted", 3, json!([1, 5001, 10000, 5000]), true),
        ("bundle -LLR", 3, json!([1, 3, 6, 3]), true),
        ("surface 2", 2, json!([1, 9, 6]), true),
        ("surface 2 --non-orientable", 2, json!([1, 3, 2]), false),
        ("sphere 4", 4, json!([5, 10, 10, 5, 2]), true),
        ("sphere 2 --simplicial", 2, json!([4, 6, 4]), true),
    ] {
        folder.write("made", folder.answer(&format!("generate {family}")));
        let found = folder.json(&format!("info made --dim {dimension}"));
        assert_eq!(
            (&found["faces"], &found["orientable"]),
            (&faces, &json!(orientable)),
            "{family}"
        );
    }
    assert_eq!(folder.answer("generate bundle LR"), FIGURE_EIGHT);
    folder.refuses("generate lens 4 2", 1, "coprime");
    folder.refuses("generate loop 99999999999", 3, "limit");
}

#[test]
fn conversions_come_back_to_the_canonical_signature() {
    let folder = Folder::with(&[("two", "cPcbbbiht m004\ncPcbbbdxm m003\n")]);
    for format in ["signature", "snappea", "table"] {
        folder.write("converted", folder.answer(&format!("convert two --to {format}")));
        let objects = folder.run("convert converted --json").objects();
        let signatures: Vec<_> = objects.iter().map(|object| &object["result"]).collect();
        assert_eq!(signatures, ["cPcbbbiht", "cPcbbbdxm"], "{format}");
        assert!(format == "table" || objects[1]["name"] == "m003");
    }
}

#[test]
fn pictures_show_what_was_asked() {
    let folder = Folder::with(&[
        ("g", "b&c <a> red\nb&c d\n"),
        ("cuts", RED_CUTS),
        ("large", &grid(40, 40)),
    ]);
    for (picture, texts) in [
        ("graph g --formula dominating-set", &["&lt;a&gt;", "b&amp;c", ">red<", ">D<"][..]),
        ("graph g --formula three-colouring --title Three", &[">Three<"]),
        ("decomposition g", &["width 1"]),
        ("dual cPcbbbiht --morse", &[">critical<"]),
        ("hasse cMabdd --dim 2 --morse", &[">0(01)<", ">critical<", ">matched<"]),
        (
            "turaev-viro cPcbbbiht cPcbbbdxm -r 5..9 --root 2 --growth --reference 2.03",
            &[">cPcbbbdxm<", ">2.03<"],
        ),
    ] {
        let svg = folder.answer(&format!("draw {picture}"));
        assert!(
            svg.starts_with("<svg") && texts.iter().all(|text| svg.contains(text)),
            "{picture}"
        );
    }
    folder.refuses("draw graph large", 3, "too large to draw");
    folder.refuses("draw graph g --formula perfect-matching", 1, "nothing satisfies");
}

#[test]
fn every_command_has_help_and_completions() {
    let folder = Folder::with(&[]);
    let help = folder.answer("--help");
    let completions = folder.answer("completions bash");
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = commands.map_while(|line| line.split_whitespace().next()).collect();
    assert_eq!(commands.len(), 22);
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(folder.answer(&format!("{command} --help")).contains("Example"), "{command}");
        assert!(completions.contains(command));
    }
    assert!(completions.contains("--by-size"));
    assert_eq!(folder.answer("--version"), concat!("courcelle ", env!("CARGO_PKG_VERSION")));
    assert!(folder.answer("gallery max-cut").contains("maximise"));
}

#[test]
fn effort_narrows_what_info_and_export_find() {
    // The 5-cube has treewidth 12, and a tail makes it too large for the exact search.
    let cube =
        (0..32).flat_map(|v| (0..5).map(move |bit| (v, v | 1 << bit))).filter(|(v, w)| v < w);
    let arcs: String = cube.chain([(31, 32)]).map(|(v, w)| format!("{v} {w}\n")).collect();
    let all: String = (1..=33).map(|node| format!(" {node}")).collect();
    let folder = Folder::with(&[("g", &arcs), ("wide.td", &format!("s td 1 33 33\nb 1{all}\n"))]);
    let largest_bag = |options: &str| {
        let text = folder.answer(&format!("export graph g --to td {options}"));
        text.split_whitespace().nth(3).unwrap().to_owned()
    };
    assert_eq!(folder.json("info g --effort 0.05")["width"], 12);
    assert_eq!(largest_bag("--effort 0.05"), "13");
    assert_eq!(largest_bag("--decomposition wide.td --effort 0"), "33");
    assert_eq!(largest_bag("--decomposition wide.td --effort 0.05"), "13");
    folder.refuses("info g --effort soon", 2, "a number of seconds");
    folder.write("grid", grid(12, 12));
    folder.refuses("info grid --effort 1000 --timeout 0.05", 3, "timed out");
}

#[test]
fn simplify_writes_a_small_triangulation_of_the_same_manifold() {
    let (folder, row) = (Folder::with(&[]), &reference("turaev-viro-unsimplified.tsv")[0]);
    let found = folder.json(&format!("simplify {} --seed 3", row[0]));
    assert_eq!((&found["original_size"], &found["size"]), (&json!(336), &json!(14)));
    let sum = format!("turaev-viro {} -r 7 --plain", found["result"].as_str().unwrap());
    assert_close(&folder.json(&sum)["result"], row[3].parse().unwrap());
    assert_eq!(folder.answer("simplify cPcbbbiht"), FIGURE_EIGHT);
    folder.refuses("simplify cMabdd --dim 2", 1, "needs dimension 3");
}
