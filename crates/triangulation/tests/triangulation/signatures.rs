use triangulation::formats::read_suffixed_signature;
use triangulation::{Triangulation, families};

use crate::{decode, reference_rows};

#[test]
fn canonical_signatures_are_reginas() {
    for (seed, (t, row)) in (0..).zip(reference_rows()) {
        let relabelled = decode(&t.randomly_relabelled(seed).signature(), t.dimension());
        assert_eq!(relabelled.canonical_signature().unwrap(), row[1]);
    }
}

#[test]
fn long_signatures_round_trip() {
    for size in [62, 63, 64, 4096] {
        for t in [
            families::layered_loop(size, true).unwrap(),
            Triangulation::random(3, size, 4, 1).unwrap(),
        ] {
            let canonical = t.canonical_signature().unwrap();
            assert_eq!(canonical.starts_with('-'), size >= 63);
            let relabelled = decode(&t.randomly_relabelled(2).signature(), 3);
            assert_eq!(relabelled.canonical_signature().unwrap(), canonical);
            assert_eq!(decode(&canonical, 3).signature(), canonical);
        }
    }
}

#[test]
fn variants_of_a_signature_decode_alike() {
    let variants = [
        "cV6cqb",
        "cPcbbbiht.bq",
        "cV6cqb.ba",
        "cPcbbbiht_",
        "cPcbbbiht_BaCB(0,0)",
        "cPcbbbiht_12",
        "cPcbbbiht_12_(3,1)",
    ];
    for text in variants {
        assert_eq!(
            read_suffixed_signature(text, 3).unwrap().canonical_signature().unwrap(),
            "cPcbbbiht",
            "{text}"
        );
    }
    assert_eq!(decode("cV6cqbbkaagj", 3).canonical_signature().unwrap(), "bkaagjcPcbbbiht");
    assert_eq!(decode("a", 5).signature(), "a");
}

#[test]
fn faults_are_named() {
    let faults = [
        ("cPcbbbiht_BaCB(1,2)", "Dehn filling (1,2)"),
        ("cPcbbbiht(0,0)(0.5,0)", "cusp 1"),
        ("cPcbbbiht_12.txt", "neither a decoration"),
        ("cPkbbbbaaaaaaaa", "does not decode in dimension 3 but does in dimension 4"),
        ("cPcbbbih", "ends too early"),
        ("cPcbbbihz", "out of range"),
        ("cPcb/", "character 5"),
        ("-f-----", "too short"),
        ("", "ends too early"),
    ];
    for (text, expected) in faults {
        let message = read_suffixed_signature(text, 3).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
    assert!(
        families::simplex_boundary(10)
            .unwrap()
            .canonical_signature()
            .unwrap_err()
            .is_beyond_limit()
    );
}
