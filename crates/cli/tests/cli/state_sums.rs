//! Orientation, branchings and precision, as the commands show them.

use triangulation::Triangulation;
use triangulation::formats::write_gluing_table;

use crate::support::{Folder, assert_close};

const TURNS: &str = "V * 3\nE * 1/3\nturn=1 * zeta(3)\nturn=2 * zeta(3)^2\n";

#[test]
fn crane_yetter_is_the_gauss_sum_of_the_intersection_form() {
    let folder = Folder::with(&[("turns.txt", TURNS)]);
    let sphere = folder.answer("generate sphere 4");
    let manifolds = [
        (&*sphere, 3.0, 0.0),
        ("eAMMcaabccdd+aoa+aAaqbqbGa", 0.0, 27_f64.sqrt()),
        ("gALAMQaacdcdeeffPbgaVbaaJafbyaJafbva", 9.0, 0.0),
    ];
    for ((signature, real, imaginary), seed) in itertools::iproduct!(manifolds, 0..3) {
        let mut manifold =
            Triangulation::from_signature(signature, 4).unwrap().randomly_relabelled(seed);
        for dimension in [3, 2].into_iter().take(seed as usize) {
            manifold = manifold.random_pachner_move(dimension, seed).unwrap_or(manifold);
        }
        folder.write("given.txt", write_gluing_table(&manifold));
        let [forwards, backwards] = ["", "--reverse"].map(|flag| {
            folder.write(
                "branched.txt",
                folder.answer(&format!("convert given.txt --branch {flag}")),
            );
            folder.json(
                "evaluate crane-yetter branched.txt --weights turns.txt --mode product --float",
            )
        });
        let sign = forwards["imaginary"].as_f64().unwrap().signum();
        assert_close(&forwards["result"], real);
        assert_close(&forwards["imaginary"], sign * imaginary);
        assert_close(&backwards["imaginary"], -sign * imaginary);
    }
}

#[test]
fn conversions_keep_the_orientation_unless_it_is_reversed() {
    let folder = Folder::with(&[]);
    let imaginary = |input: &str| {
        folder.json(&format!("state-sum TY(Z3) {input}"))["imaginary"].as_f64().unwrap()
    };
    let cusped = "dLQbccchhfo";
    let expected = imaginary(cusped);
    assert!(expected.abs() > 0.1);
    for (command, sign) in [
        ("convert --to table", 1.0),
        ("convert --branch", 1.0),
        ("convert --branch --reverse", -1.0),
        ("convert --reverse --to snappea", -1.0),
        ("convert --truncate --branch", 1.0),
        ("simplify --to table", 1.0),
    ] {
        folder.write("out.txt", folder.answer(&format!("{command} {cusped}")));
        assert_close(&imaginary("out.txt").into(), sign * expected);
    }
    for (input, sign) in
        [("dLQbccchhfo --reverse", -1.0), ("dLQbccchhfo_BaBB", 1.0), ("dLQbccchhfo_BaBb", -1.0)]
    {
        assert_close(&imaginary(input).into(), sign * expected);
    }
    folder.refuses("convert dLQbccchhfo --branch --to signature", 1, "a gluing table keeps both");
    folder.refuses("convert dLQbcccajqs --reverse", 1, "not orientable");
}

#[test]
fn few_digits_in_the_symbols_give_few_in_the_result() {
    let ones = [
        "1,1,1,1,1,1",
        "1,1,2,2,1,2",
        "1,2,1,2,2,2",
        "1,2,2,1,2,1",
        "1,2,2,2,2,2",
        "2,1,1,2,2,1",
        "2,1,2,1,2,2",
        "2,1,2,2,2,2",
        "2,2,1,1,1,2",
        "2,2,1,2,2,2",
        "2,2,2,1,2,2",
    ];
    let rest =
        "2,2,2,2,1,1,0.61803\r\n2,2,2,2,1,2,0.78615\r\n2,2,2,2,2,1,0.78615\r\n2,2,2,2,2,2,-0.61803";
    let folder = Folder::with(&[(
        "F.csv",
        &format!("a,b,c,d,e,f,F\r\n{},1\r\n{rest}", ones.join(",1\r\n")),
    )]);
    let outcome = folder.run("state-sum F.csv fvPQcdecedekrsnrs --json");
    assert!(outcome.stderr.contains("uncertain by"), "{outcome:?}");
    let [result, uncertainty] =
        ["result", "uncertainty"].map(|key| outcome.objects()[0][key].as_f64().unwrap());
    assert!(
        uncertainty < 5e-3 && ["1.9", "1.89", "1.894"].contains(&&*result.to_string()),
        "{outcome:?}"
    );
    folder.refuses("state-sum F.csv cPcbbbiht --exact", 1, "not decimals");
    folder.refuses("state-sum missing.txt cPcbbbiht", 1, "missing.txt");
    folder.refuses("homomorphisms S9 cPcbbbiht", 3, "limit");
}
