//! `optimise --count` and `--best`, `sample`, `marginals`, and shading.

use itertools::Itertools;
use serde_json::json;

use crate::support::{FIGURE_EIGHT, Folder, PENTAGON, assert_close, grid};

fn folder() -> Folder {
    Folder::with(&[
        ("pentagon", PENTAGON),
        ("path", "a b\nb c\n"),
        ("prices", "D b 5/2\n"),
        ("negative", "D a 1\nD b -2\n"),
        ("mixed.mso", "free c: node -> 2, e: arc; forall v: node. inc(e, v) -> c(v) = 1"),
        ("none.mso", "free S: set node; minimise |S|; |S| = 9"),
        ("edges.mso", "free E: set edge; |E| = 1"),
    ])
}

#[test]
fn optima_are_counted_and_ranked() {
    let folder = folder();
    assert_eq!(folder.json("optimise dominating-set pentagon --count")["optima"], "5");
    assert_eq!(folder.answer("optimise dominating-set path --count"), "1\noptima: 1\nD = {b}");
    let best =
        folder.run("optimise dominating-set path --best 9 --weights prices --json").objects();
    assert_eq!(
        best.iter().map(|each| &each["result"]).collect_vec(),
        ["2", "5/2", "7/2", "7/2", "9/2"]
    );
    assert_eq!(best[1]["witness"], json!({"D": ["b"]}));
    assert_eq!(
        folder.answer("optimise dominating-set path --best 1 --count"),
        "optima: 1\n1\tD = {b}"
    );
    let none = json!({"input": "path", "result": null, "optima": "0", "witness": null});
    for options in ["--count", "--count --best 3"] {
        assert_eq!(folder.json(&format!("optimise none.mso path {options}")), none);
    }
}

#[test]
fn samples_depend_on_the_seed_alone() {
    let folder = folder();
    folder.write("grid", grid(7, 7));
    let samples = |options| folder.answer(&format!("sample spanning-trees grid -n 20 {options}"));
    assert_eq!(samples("--seed 4 --threads 1"), samples("--seed 4 --threads 3"));
    assert_eq!((samples("--seed 4") + "\n" + &samples("--seed 5")).lines().unique().count(), 40);
    let distinct = |command| folder.answer(command).lines().unique().sorted().join(" ");
    assert_eq!(
        distinct("sample dominating-set path -n 30 --optimal --weights prices"),
        "D = {a, c}"
    );
    assert_eq!(distinct("sample independent-set path -n 30 --weight I:0"), "I = {}");
    let all = distinct("taut cPcbbbiht --list");
    assert_eq!(distinct("taut cPcbbbiht --sample 40 --seed 1"), all);
    assert_eq!(distinct("taut cPcbbbiht --sample 40 --encoding paper --route simple"), all);
}

#[test]
fn marginals_cover_sets_labellings_and_elements() {
    let folder = folder();
    for route in ["direct", "simple"] {
        let found = folder.json(&format!("marginals mixed.mso path --route {route}"));
        assert_eq!(found["result"], "4");
        let labels = json!({"a": ["1", "3"], "b": ["0", "4"], "c": ["1", "3"]});
        assert_eq!(found["marginals"], json!({"c": labels, "e": {"a-b": "2", "b-c": "2"}}));
    }
    let signed = folder.answer("marginals dominating-set path --weights negative");
    assert_eq!(signed, "-7\nD\ta\t-3\nD\tb\t-8\nD\tc\t-3");
    assert_eq!(
        folder.json("marginals independent-set path --weight I:i")["marginals"]["I"]["a"],
        "-1+1i"
    );
    let floats = folder.json("marginals dominating-set path --weights prices --float");
    assert_close(&floats["result"], 11.0);
    assert_close(&floats["probabilities"]["D"]["b"], 10.0 / 11.0);
    assert_eq!(
        folder.json("marginals none.mso path")["marginals"],
        json!({"S": {"a": "0", "b": "0", "c": "0"}})
    );
}

#[test]
fn taut_marginals_count_the_listed_structures() {
    let (folder, input) = (folder(), "fLLQcadeededslnrv");
    let listed = folder.run(&format!("taut {input} --list --json")).objects();
    assert!(listed.len() > 1);
    for options in ["", "--route hasse", "--encoding paper --route simple"] {
        let exact = folder.json(&format!("taut {input} --marginals {options}"));
        let floats = folder.json(&format!("taut {input} --marginals --float {options}"));
        for (set, tetrahedron) in
            itertools::iproduct!(["T1", "T2", "T3"], ["0", "1", "2", "3", "4"])
        {
            let has = |each: &&serde_json::Value| {
                each["witness"][set].as_array().unwrap().contains(&tetrahedron.into())
            };
            let count = listed.iter().filter(has).count();
            assert_eq!(exact["marginals"][set][tetrahedron], count.to_string());
            assert_close(
                &floats["probabilities"][set][tetrahedron],
                count as f64 / listed.len() as f64,
            );
        }
    }
}

#[test]
fn morse_samples_reach_every_matching_and_every_optimal_one() {
    let folder = folder();
    for input in ["cMabdd --dim 2", "cPcbbbiht", "cPcbbbiht --encoding paper --route hasse"] {
        let samples = |options| {
            let all =
                folder.run(&format!("morse {input} --sample 1000 {options} --json")).objects();
            let samples =
                all.iter().map(|each| (each["result"].to_string(), each["witness"].to_string()));
            samples.unique().sorted().collect_vec()
        };
        let (mut all, optimum) =
            (samples(""), folder.json(&format!("morse {input}"))["result"].to_string());
        assert_eq!(all.len().to_string(), folder.answer(&format!("morse {input} --count")));
        all.retain(|each| each.0 == optimum);
        assert_eq!(samples("--optimal --seed 2"), all);
    }
}

#[test]
fn pictures_are_shaded() {
    let folder = folder();
    let nodes = folder.answer("draw graph path --formula independent-set --marginals --weight I:2");
    // The ends are in 6 of the weight 11, and the middle in 2.
    assert!(nodes.contains(">0.18<") && nodes.contains(">0.55 (probability of I)<"), "{nodes}");
    let both = folder.answer("draw graph path --formula mixed.mso --marginals");
    assert!(both.contains("probability of c = 1, e") && both.contains(">0.50<"), "{both}");
    let label = folder.answer("draw graph path --formula mixed.mso --marginals=c=0");
    assert!(label.contains(">0.25 (probability of c = 0)<"), "{label}");
    let edges = format!("{FIGURE_EIGHT} --formula edges.mso --marginals");
    assert!(folder.answer(&format!("draw hasse {edges}")).contains("probability of E"));
    folder.refuses(&format!("draw dual {edges}"), 1, "draw the Hasse diagram");
}

#[test]
fn what_cannot_be_sampled_is_refused_with_the_cause() {
    let folder = folder();
    for (command, cause) in [
        (
            "sample dominating-set path --weights negative",
            "line 2: sampling needs weights that are not negative",
        ),
        ("sample dominating-set path --weight D:1+i", "sampling needs real weights"),
        ("sample dominating-set path --weight D:0", "every solution has the weight 0"),
        ("sample none.mso path", "the formula has no solution"),
        ("sample mixed.mso path --optimal", "no objective"),
        ("marginals none.mso path --float", "the formula has no solution"),
        ("marginals dominating-set path --float --weights negative", "not negative"),
        ("draw graph path --formula mixed.mso --marginals=c", "from c=0 to c=1"),
        ("draw graph path --formula mixed.mso --marginals=X", "not a free variable"),
    ] {
        folder.refuses(command, 1, cause);
    }
    for command in [
        "taut cPcbbbiht --sample 1 --list",
        "taut cPcbbbiht --seed 1",
        "draw graph path --weight D:1",
    ] {
        folder.refuses(command, 2, "error");
    }
    assert_eq!(
        folder.run("sample spanning-trees pentagon -n 100000000000 --timeout 0.2").status,
        Some(3)
    );
}
