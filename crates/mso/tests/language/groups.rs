//! Groups, against their known orders and numbers of conjugacy classes.

use mso::{Group, Problem};

/// By Burnside's lemma.
fn classes(group: &Group) -> u32 {
    let n = group.order();
    (0..n * n)
        .filter(|pair| group.times(pair / n, pair % n) == group.times(pair % n, pair / n))
        .count() as u32
        / n
}

#[test]
fn groups_have_their_orders_and_classes() {
    for (name, order, count) in [
        ("Z1", 1, 1),
        ("Z300", 300, 300),
        ("D6", 12, 6),
        ("Q16", 16, 7),
        ("S1", 1, 1),
        ("A3", 3, 3),
        ("S6", 720, 11),
        ("A6", 360, 7),
        ("Z2xS3", 12, 6),
        ("PSL(2,7)", 168, 6),
        ("GL(3, 2)", 168, 6),
        ("PSL(2,8)", 504, 9),
        ("PSL(2,9)", 360, 7),
        ("SL(2,5)", 120, 9),
        ("PGL(2,5)", 120, 7),
        ("GL(2,3)", 48, 8),
        ("SL(2,4)", 60, 5),
        ("(1,2,3,4,5), (1,2,4,3)", 20, 5),
        ("Group([ (1,2)(3,4), (1,2,3) ])", 12, 4),
        ("(1 2 3 4) (1 3)", 8, 5),
        ("(123),(12)", 6, 3),
        ("[[1,2,0],[1,0,2]]", 6, 3),
        ("[2,3,4,1]", 4, 4),
        ("()", 1, 1),
    ] {
        let group: Group = name.parse().unwrap();
        assert_eq!((group.order(), classes(&group)), (order, count), "{name}");
        for (a, b, c) in (0..500).map(|at| (at % order, at * 7 % order, at * at % order)) {
            assert_eq!(
                group.times(group.times(a, b), c),
                group.times(a, group.times(b, c)),
                "{name}"
            );
            assert_eq!((group.times(a, group.inverse(a)), group.times(0, a)), (0, a), "{name}");
        }
    }
}

#[test]
fn what_is_no_group_is_refused_with_its_cause() {
    for (text, cause) in [
        ("", "expected a group"),
        ("Z0", "expected a group"),
        ("S8", "limit"),
        ("Z9000", "limit"),
        ("Z100xZ100", "limit"),
        ("PSL(2,6)", "no field"),
        ("PSL(9,9)", "limit"),
        ("(1,2) (3,4)", "one permutation or several"),
        ("(1,2)(2,3)", "twice"),
        ("(1,x)", "not a point"),
        ("(1,2", "expected cycles"),
        ("[[1,1,2]]", "not a permutation"),
        ("(1,2,3,4,5,6,7,8,9), (1,2)", "limit"),
    ] {
        let error = text.parse::<Group>().unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn the_table_of_a_large_group_prints_as_its_name() {
    for name in ["PSL(2,7)", "(1,2,3,4,5,6), (1,2)"] {
        let problem: Problem = format!("table times = group {name}; true").parse().unwrap();
        assert!(problem.to_string().contains(name));
        assert_eq!(problem.to_string().parse::<Problem>().unwrap(), problem);
    }
}
