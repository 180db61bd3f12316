//! Given values and weights as tables, named ends, and tables of nodes.

use serde_json::{Value, json};

use crate::support::Folder;

const PATH: &str = "from,to\n0,1\n1,2\n2,3\n3,#x\n";

fn folder(value: &str) -> Folder {
    Folder::with(&[
        ("g", PATH),
        ("v", value),
        ("set", "given depot: set node; free S: set node; S = depot"),
        ("all", "free S: set node; maximise sum[cost](S); true"),
        ("arcs", "free S: set arc; maximise sum[cost](S); true"),
        ("any", "free S: set node; true"),
    ])
}

fn members(value: &str) -> Value {
    folder(value).json("check set g --given depot=@v")["witness"]["S"].take()
}

#[test]
fn a_given_set_may_be_a_table() {
    for value in [
        "2,1\n3,0",
        "2,1,\n3,0,\n",
        "2,1\n3,",
        "2\ttrue\n3\tfalse",
        "node\n2",
        "#old #new\n2",
        "Depots in May\nID;Size;Depot\n2;0;yes\n3;1;no",
        ",node\n0,2",
        "id,name\n2,Leeds",
        "\"2\" # Leeds",
    ] {
        assert_eq!(members(value), json!(["2"]), "{value}");
    }
    assert_eq!(members("0,1"), json!(["0", "1"]));
    assert_eq!(members("0,2\n1,3"), json!(["0", "1", "2", "3"]));
    assert_eq!(members("# the last\n#1\n#x"), json!(["#x"]));
}

#[test]
fn given_numbers_may_be_a_table() {
    for value in [
        "1;1,5\n2;2\n*;0",
        "Costs\nNode;Size;COST\n1;9;1,5\n2;9;2\n*;;0",
        "town,price\n1,1.5\n2,2\n*,0",
        ",cost\n1,1.5\n#x,2\n*,0",
    ] {
        assert_eq!(
            folder(value).json("optimise all g --given cost=@v")["result"],
            "7/2",
            "{value}"
        );
    }
    let arcs = folder("source,target,cost\n1,0,1\n1,2,2\n2,3,3\n3,#x,4");
    assert_eq!(arcs.json("optimise arcs g --given cost=@v")["result"], "10");
}

#[test]
fn a_doubtful_given_file_is_never_passed_over() {
    for (value, cause) in [
        ("node,depot\n", "v: it has a header but no rows"),
        ("six\n1\n2", "line 1: there is no node `six`"),
        ("1\nnode\n2", "line 1: this entry is above the header"),
        ("node,a,b\n1,0,1", "head it `depot`"),
        ("node,size\n1,7", "line 2: `7` is not 1, true"),
        ("node,depot\n1,1\n#x,maybe", "line 3: `maybe`"),
        ("2,1\n2,0", "`2` has two values"),
    ] {
        folder(value).refuses("count set g --given depot=@v", 1, cause);
    }
    for (value, is_doubted) in [("", true), ("# none\n", true), ("{}", false)] {
        let outcome = folder(value).run("count set g --given depot=@v");
        assert_eq!(
            (&*outcome.stdout, outcome.stderr.contains("v has no entries")),
            ("1\n", is_doubted)
        );
    }
}

#[test]
fn a_row_of_weights_may_start_with_an_element_like_a_comment() {
    let folder = folder("element,variable,weight\n#x,S,2\n#1,S,5\n0,S,1\n");
    assert_eq!(folder.answer("evaluate any g --weights v --mode product"), "48");
}

#[test]
fn flags_name_the_ends_and_a_table_of_nodes() {
    let folder = folder("Name;Cost\nAda;1,5\nBo;2\nCy;4\n");
    folder.write("calls", "day,caller,callee\nMon,Ada,Bo\n");
    assert_eq!(folder.json("optimise all calls --ends caller,callee --nodes v")["result"], "15/2");
    folder.refuses("info calls --ends caller", 2, "two headings");
    folder.refuses("info g --ends 1,2 --format pace", 1, "not for `pace`");
    folder.refuses("info g --nodes absent", 1, "absent: no such file");
}
