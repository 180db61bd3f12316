use triangulation::formats::*;
use triangulation::{Triangulation, families};

use crate::{data, decode, gluing, reference_rows};

fn only(mut items: Vec<Item>) -> Triangulation {
    assert_eq!(items.len(), 1);
    items.remove(0).triangulation.unwrap()
}

fn complaint(mut items: Vec<Item>) -> String {
    items.remove(0).triangulation.unwrap_err().to_string()
}

#[test]
fn reginas_files_hold_the_same_gluings() {
    let poincare = only(read_source(&data("files/source-python.txt")));
    assert_eq!(poincare.canonical_signature().unwrap(), "fvPQcdecedekrsnrs");
    assert_eq!(only(read_source(&data("files/source-cpp.txt"))), poincare);
    assert_eq!(only(read_snappea(&data("files/snappea.tri"))), poincare);
    assert_eq!(only(read_regina(&data("files/second-generation.rga"))), poincare);
    assert_eq!(only(read_gluing_tables(&data("files/detail.txt"))), poincare);
    let rehydrated = read_dehydration(data("files/dehydration.txt").trim()).unwrap();
    assert_eq!(rehydrated.canonical_signature(), poincare.canonical_signature());
}

#[test]
fn written_files_read_back() {
    let extremes = [
        families::sphere(1),
        families::simplex_boundary(10),
        Triangulation::from_gluings(3, 0, []),
    ];
    for t in reference_rows().into_iter().map(|row| row.0).chain(extremes.map(Result::unwrap)) {
        assert_eq!(only(read_gluing_tables(&write_gluing_table(&t))), t);
        if let Ok(file) = write_snappea(&t, "") {
            assert_eq!(only(read_snappea(&file)), t);
        }
    }
    assert!(
        write_snappea(&decode("bGaj", 3), "torus").unwrap_err().to_string().contains("boundary")
    );
}

#[test]
fn the_windows_table_has_empty_cells() {
    let expected = Triangulation::from_gluings(3, 1, [gluing(0, 3, 0, &[1, 2, 3, 0])]).unwrap();
    let tables = [
        "Tetrahedron\tFace 012\tFace 013\tFace 023\tFace 123\n0 (core, (a))\t0 (123)\t\t\t0 (012)\n",
        "Tetrahedron,Face 012,Face 013,Face 023,Face 123\n\"0\",\"0 (123)\",\"\",,0 (012)\n",
        "Tetrahedron  Face 012  Face 013  Face 023  Face 123\n0*           0 (123)*                      0 (012)\n",
        "| Tet | Face 012 | Face 013 | Face 023 | Face 123 |\n|---|---|\n| 0 | 0 (123) | | | 0 (012) |\n",
    ];
    for table in tables {
        assert_eq!(only(read_gluing_tables(table)), expected, "{table}");
    }
    let unnumbered = tables[0].replace("0 (core, (a))", "core");
    assert!(complaint(read_gluing_tables(&unnumbered)).contains("line 2: expected a row"));
    let one_sided = "Triangle\tEdge 01\tEdge 02\tEdge 12\n0\t0 (12)\n";
    assert!(complaint(read_gluing_tables(one_sided)).contains("listed as boundary"));
}

#[test]
fn packets_come_in_order_and_fail_alone() {
    let xml = r#"<regina><tri dim="2" size="1" perm="index" label="a &amp; b"><simplex>-1 -1 -1 -1 -1 -1</simplex>
        <tri dim="3" size="9" perm="index"/></tri>
        <anon><tri dim="3" size="0" perm="index"/></anon>
        <other><tri dim="3" size="1" perm="imagepack"><simplex>0 57 0 -109 -1 -1 -1 -1</simplex></tri></other>"#;
    let items = read_regina(xml);
    assert_eq!(items[0].label.as_deref(), Some("a & b"));
    let outcomes: Vec<_> = items
        .into_iter()
        .map(|item| {
            item.triangulation
                .and_then(|t| t.canonical_signature())
                .unwrap_or_else(|error| error.to_string())
        })
        .collect();
    assert_eq!(
        outcomes,
        [
            "ba",
            "the triangulation announces 9 simplices but lists 0",
            "bGaj",
            "line 4: the Regina data file ends too early"
        ]
    );
}

#[test]
fn facet_lists_in_every_spelling() {
    let sphere = families::simplex_boundary(2).unwrap().canonical_signature().unwrap();
    let text = "# spheres\nlex_#1=[[1,2,3],[1,2,4],\n [1,3,4],[2,3,4]] # one\n\ncut=[[1,2,\nc := SCFromFacets([ [ 8 .. 10 ], [8,9,11], [8,10,11], [11,10,9] ]);;";
    let items = read_facet_lists(text);
    assert_eq!(
        items.iter().map(|item| item.label.as_deref().unwrap()).collect::<Vec<_>>(),
        ["lex_#1", "cut", "c"]
    );
    assert!(items[1].triangulation.is_err());
    let plain = "_application topaz\n\nFACETS\n{0 1 2}\n{0 1 3}\n{0 2 3}\n{1 2 3}\n\nDIM\n2\n";
    let json = r#"{"BOUNDARY": {"FACETS": [[0]]}, "FACETS": [[0,1,2],[0,1,3],[0,2,3],[1,2,3]]}"#;
    let sized = r#"{"FACETS": [[0,1,2],[0,1,3],[0,2,3],[1,2,3], {"cols": 4}]}"#;
    let bare = read_facet_lists("1 2 3\n1 2 4\n1 3 4\n2 3 4\n");
    let lists = [&items[0], &items[2], &bare[0]].map(|item| item.triangulation.clone());
    for t in lists.into_iter().chain([plain, json, sized].map(read_polymake)) {
        assert_eq!(t.unwrap().canonical_signature().unwrap(), sphere);
    }
    let skeleton = only(read_facet_lists(&data("files/facets.txt"))).skeleton();
    assert_eq!(skeleton.face_counts(), [8, 22, 28, 14]);
}

#[test]
fn what_gluings_cannot_express_is_refused() {
    let faults = [
        ("[[1,2,3],[3,4,5]]", "pinched at [3]"),
        ("[[1,2,3,4],[2,3,4,5],[3,4,5,6],[4,5,6,7],[5,6,7,8],[6,7,8,1]]", "pinched at [1]"),
        ("[[1,2,3],[1,2,4],[1,2,5]]", "branches: [1,2]"),
        ("[[1,2,3],[1,2]]", "not pure"),
        ("[[1,2,2]]", "repeats a vertex"),
        ("[[1,2,3],[3,2,1]]", "listed twice"),
    ];
    for (text, expected) in faults {
        assert!(complaint(read_facet_lists(text)).contains(expected), "{text}");
    }
    let fraction = read_polymake(r#"{"FACETS": [[0, 1.5]]}"#).unwrap_err();
    assert!(fraction.to_string().contains("array of vertices, found `[0, 1.5]`"));
    let filled = data("files/snappea.tri").replacen("0 0\n", "1 0\ntorus 5.0 1.0\n", 1);
    assert!(complaint(read_snappea(&filled)).contains("Dehn filling (5,1)"));
}

#[test]
fn anonymous_packets_take_the_place_that_they_are_given() {
    let tri = |attributes: &str, children: &str| {
        format!("<tri dim='3' size='0' perm='index' {attributes}>{children}</tri>")
    };
    let snappea = |attributes: &str, children: &str| {
        let file = data("files/snappea.tri");
        format!("<snappeadata {attributes}>{file}{children}</snappeadata>")
    };
    let hidden = [
        tri("id='x' label='fourth'", &tri("id='y' label='old'", "")),
        snappea("id='z' label='second'", ""),
        tri("id='w' label='never placed'", ""),
        "<link id='l'/>".into(),
    ];
    let xml = format!(
        "<regina><anon>{}</anon>{}<anonref id='x'/><anonref id='l'>{}</anonref><anonref id='?'/></regina>",
        hidden.concat(),
        snappea("label='first'", "<anonref id='z'><anonref id='y' label='third'/></anonref>"),
        tri("label='fifth'", ""),
    );
    let mut items = read_regina(&xml);
    assert!(complaint(items.split_off(5)).contains("no earlier anonymous packet"));
    assert!(items.iter().all(|item| item.triangulation.is_ok()));
    let labels: Vec<_> = items.iter().map(|item| item.label.as_deref().unwrap()).collect();
    assert_eq!(labels, ["first", "second", "third", "fourth", "fifth"]);
}

#[test]
fn a_snappea_file_may_have_any_name_or_none() {
    let figure_eight = decode("cPcbbbiht", 3);
    let file = write_snappea(&figure_eight, "NAME").unwrap();
    for name in ["best_solution", "not_attempted", "no_solution 1 found", ""] {
        let items = read_snappea(&file.replace("NAME", name));
        assert_eq!(items[0].label.as_deref().unwrap_or(""), name);
        assert_eq!(only(items), figure_eight);
    }
}
