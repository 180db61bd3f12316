//! Tables of results that outlast a run.

use itertools::Itertools;

use crate::support::{Folder, WEBER_SEIFERT};

const CENSUS: &str = "name,signature,result,note\n\
    m004,cPcbbbiht,-0.5,\"a, \"\"b\"\"\"\ntypo,cPcbbb,1,\nm004,cPcbbbiht,-0.5,again\nm015,dLQbcccdero,2,=x\n";

fn read(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_file_that_is_cut_anywhere_is_completed_to_the_same_rows() {
    let folder = Folder::with(&[("census.csv", CENSUS)]);
    for (command, file) in [
        ("turaev-viro -r 3,5..7:2", "t.csv"),
        ("state-sum Ising", "s.jsonl"),
        ("homomorphisms PSL(2,7) --onto", "h.csv"),
    ] {
        let command = format!("{command} census.csv --keep-columns --resume {file}");
        assert_eq!(folder.run(&command).stdout, "");
        let whole = read(&folder, file);
        for cut in (0..whole.len()).step_by(37).chain([whole.len()]) {
            folder.write(file, &whole[..cut]);
            folder.run(&command);
            assert_eq!(read(&folder, file), whole, "{command} from {cut}");
        }
    }
    let table = read(&folder, "t.csv");
    assert!(table.starts_with("input,name,r,root,result,error,input_result,note\n"), "{table}");
    assert!(
        table.lines().count() == 11
            && table.contains(",,-0.5,\"a, \"\"b\"\"\"\n")
            && table.ends_with(",2,'=x\n"),
        "{table}"
    );
    assert!(read(&folder, "s.jsonl").contains(r#""columns":{"result":"2","note":"=x"}"#));
}

#[test]
fn a_killed_run_keeps_its_rows_and_its_lock_ends_with_it() {
    let folder = Folder::with(&[("census.txt", &format!("cPcbbbiht\nbkaagj\n{WEBER_SEIFERT}\n"))]);
    let command = "turaev-viro census.txt -r 14 --resume table.csv --threads 1";
    let mut child = folder.start(command);
    while std::fs::read_to_string(folder.path().join("table.csv"))
        .unwrap_or_default()
        .lines()
        .count()
        < 3
    {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    folder.refuses(command, 1, "another run");
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(folder.run(&format!("{command} --timeout 0.2")).status, Some(3));
    let outcome = folder.run(command);
    assert!(outcome.stderr.contains("2 results and 1 errors"), "{outcome:?}");
    assert!(read(&folder, "table.csv").lines().map(|row| row.split(',').next()).all_unique());
}

#[test]
fn another_file_is_left_as_it_is() {
    let folder = Folder::with(&[("notes.csv", "mine"), ("notes.json", "{\"a\": 1}\n")]);
    folder.answer("turaev-viro cPcbbbiht -r 5 --resume table.jsonl");
    for (file, flag) in [
        ("notes.csv", ""),
        ("notes.json", ""),
        ("table.jsonl", "--exact"),
        ("table.jsonl", "--csv"),
    ] {
        let before = read(&folder, file);
        folder.refuses(
            &format!("turaev-viro cPcbbbiht -r 5 --resume {file} {flag}"),
            1,
            "cannot resume",
        );
        assert_eq!(read(&folder, file), before);
    }
}
