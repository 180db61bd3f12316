use itertools::Itertools;
use link_diagram::{Code, Link, read};

use crate::{link, odd_diagrams};

const TREFOIL: &str = "PD[X[1,5,2,4],X[3,1,4,6],X[5,3,6,2]]";

fn error(text: &str, code: Option<Code>) -> String {
    read(text, code).remove(0).expect_err(text).to_string()
}

#[test]
fn the_spellings_of_a_pd_code_agree() {
    for text in [
        "[[1,5,2,4],[3,1,4,6],[5,3,6,2]]",
        "[(1, 5, 2, 4), (3, 1, 4, 6), (5, 3, 6, 2),]",
        "{{1, 5, 2, 4}, {3, 1, 4, 6}, {5, 3, 6, 2}}",
        "[[1;5;2;4];[3;1;4;6];[5;3;6;2]]",
        "[[1 5 2 4]\n [3 1 4 6]\n [5 3 6 2]]",
        "PD[Xp[1, 5, 2, 4], Xp[3, 1, 4, 6], Xp[5, 3, 6, 2]]",
        "PD: [(1,5,2,4),(3,1,4,6),(5,3,6,2)]",
        "Link([(1,5,2,4),(3,1,4,6),(5,3,6,2)])",
        "[[1.0, 5.0, 2.0, 4.0], [3., 1., 4., 6.], [5, 3, 6, 2]]",
        "X[1,5,2,4] X[3,1,4,6] X[5,3,6,2]",
        "X_{1,5,2,4} X_{3,1,4,6} X_{5,3,6,2}",
        "X1524, X3146, X5,3,6,2",
        "pd(1 5 2 4 3 1 4 6 5 3 6 2)",
    ] {
        assert_eq!(link(text).to_string(), TREFOIL, "{text}");
    }
    assert_eq!(link(TREFOIL).writhe(), 3);
    assert_eq!(link("[[0,4,1,3],[2,0,3,5],[4,2,5,1]]").crossings(), link(TREFOIL).crossings());
}

#[test]
fn other_codes_give_the_handedness_that_is_documented() {
    for (text, writhe, is_doubtful) in [
        ("BR[2,{1,1,1}]", 3, false),
        ("{2, {−1, −1, −1}}", -3, false),
        ("braid[1,1,1]", 3, false),
        ("O1+U2+O3+U1+O2+U3+", 3, false),
        ("+>1 -<2 +>3 -<1 +>2 -<3", -3, false),
        ("[4,6,2]", 3, true),
        ("DT[-4,-6,-2]", -3, true),
        ("DT:[(4,6,2)]", 3, true),
        ("DT:bca", 3, true),
        ("DT:[(4,6,2)], [1,1,0]", -3, false),
        ("DT[cacbca.001]", 3, false),
        ("DT[cacBCA]", -3, true),
        ("[1,-2,3,-1,2,-3]", 3, true),
        ("GaussCode[-1,2,-3,1,-2,3]", -3, true),
    ] {
        let reading = read(text, None).remove(0).expect(text);
        assert_eq!(reading.doubt().is_some(), is_doubtful, "{text}");
        let link = reading.into_link();
        assert_eq!(
            (link.writhe(), link.crossings().len(), link.components().len()),
            (writhe, 3, 1),
            "{text}"
        );
    }
    let composite = read("DT[4,6,2,10,12,8]", None).remove(0).unwrap();
    assert!(composite.doubt().unwrap().contains("composite"));
}

#[test]
fn small_and_split_links_have_all_their_components() {
    for (text, crossings, components) in [
        ("[]", 0, 1),
        ("PD[]", 0, 1),
        ("DT[]", 0, 1),
        ("BR[1,{}]", 0, 1),
        ("PD[Loop[1],Loop[1]]", 0, 2),
        ("[[1,1,2,2]]", 1, 1),
        ("[[1,2,2,1]]", 1, 1),
        ("BR[5,{2,2}]", 2, 5),
        ("[[4,1,3,2],[2,3,1,4]]", 2, 2),
        ("[[1,3,2,4],[2,3,1,4]]", 2, 2),
        ("[{4},{2}]", 2, 2),
        ("{{1,-2},{2,-1},{}}", 2, 3),
        ("O1+U2+/U1+O2+", 2, 2),
    ] {
        let link = link(text);
        assert_eq!(
            (link.crossings().len(), link.components().len()),
            (crossings, components),
            "{text}"
        );
    }
    assert_eq!(
        ["[[4,1,3,2],[2,3,1,4]]", "[[4,2,3,1],[2,4,1,3]]"].map(|text| link(text).writhe()),
        [-2, 2]
    );
}

#[test]
fn a_faulty_code_is_refused_with_its_crossing() {
    for (text, cause) in [
        (
            "[[1,5,2,4],[3,1,4,6],[5,3,6,7]]",
            "crossing 1, X[1,5,2,4]: the strand 2 occurs only once",
        ),
        ("[[1,5,2,4],[3,1,4,6],[5,3,6,1]]", "crossing 3, X[5,3,6,1]: the strand 1 occurs 3 times"),
        ("[[1,5,2,4],[3,1,4],[5,3,6,2]]", "crossing 2: it has 3 strands"),
        ("[[1,5,2,4],[4,6,3,1],[5,3,6,2]]", "crossing 2, X[4,6,3,1]: the strand 3 enters it"),
        ("[[1,5,2,4],[3,6,4,1],[5,3,6,2]]", "crossing 2, X[3,6,4,1]: the code is not planar"),
        (
            "PD[Xm[1,1,2,2]]",
            "crossing 1, X[1,1,2,2]: the directions of its strands give it the other sign",
        ),
        ("PD[X[1,2,1,2]]", "crossing 1, X[1,2,1,2]: the code is not planar"),
        ("BR[3,{1,3}]", "crossing 2: a braid of 3 strands has no letter 3"),
        ("BR[3,{0}]", "crossing 1"),
        ("BR[0,{}]", "at least one strand"),
        ("BR[99999999999,{1}]", "beyond the limit"),
        ("DT[4,6,8,10,2]", "not planar"),
        ("DT[4,4,2]", "crossing 2: crossing 1 has 4 too"),
        ("DT[4,5,2]", "crossing 2: 5 is not an even number"),
        ("GaussCode[1,-2,-1,2]", "not planar"),
        ("GaussCode[1,2,-1,2]", "crossing 2: it is passed over twice"),
        ("O1+O2+U1+U2+", "not planar"),
        ("O1+U1-", "crossing 1: its two passes"),
        ("[1,-2,1,-2]", "for a braid"),
        ("[[1,5,2,4],[3,1,4,6]", "a `]` is missing"),
        ("[[1,5,2,4)]", "at character 10"),
        ("[[1,5,2.5,4]]", "found `2.5`"),
        (&"[".repeat(100), "beyond the limit"),
    ] {
        let found = error(text, None);
        assert!(found.contains(cause), "{text}: {found}");
    }
    assert!(error("[-9223372036854775807]", Some(Code::Braid)).contains("beyond the limit"));
}

#[test]
fn a_crossing_that_is_written_clockwise_is_the_one_blamed() {
    let torus = Link::from_braid(5, &[1, 2, 3, 4].repeat(6)).unwrap();
    let code =
        torus.crossings().iter().map(|own| own.strands().map(|strand| strand as i64)).collect_vec();
    for fault in 0..code.len() {
        let mut code = code.clone();
        code[fault].swap(1, 3);
        let error = Link::from_pd(&code, 0).unwrap_err().to_string();
        assert!(error.starts_with(&format!("crossing {},", fault + 1)), "{error}");
    }
}

#[test]
fn every_diagram_reads_back() {
    for diagram in odd_diagrams(300) {
        assert_eq!(link(&diagram.to_string()), diagram);
        assert_eq!(link(&diagram.mirrored().to_string()), diagram.mirrored());
        // Without its signs, the code still has a planar diagram with the same passes.
        let code = diagram.gauss_code();
        assert_eq!(link(&format!("GaussCode{code:?}")).gauss_code(), code);
    }
}

#[test]
fn each_link_of_a_list_succeeds_or_fails_alone() {
    let all = read(&format!("{{{TREFOIL}, PD[X[1,2,3,4]], BR[2,{{1}}]}}"), None);
    assert_eq!(all.iter().map(Result::is_ok).collect_vec(), [true, false, true]);
    assert_eq!(read("[[[1,1,2,2]],[[1,2,2,1]]]", Some(Code::Pd)).len(), 2);
    assert_eq!(read("[[1,1,1],[1,-2,1,-2]]", Some(Code::Braid)).len(), 2);
}
