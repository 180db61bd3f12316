//! The engine and the applications import in one direction, and a type's name has one meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use itertools::Itertools;

type Module = Vec<String>;

/// The code of each module of a crate, without comments and tests.
fn modules(name: &str) -> BTreeMap<Module, String> {
    fn read(folder: &Path, module: Module, found: &mut BTreeMap<Module, String>) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let mut own = module.clone();
            own.extend((name != "mod" && name != "lib").then(|| name.to_owned()));
            if path.is_dir() {
                read(&path, own, found);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(&path).unwrap();
                let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
                found.insert(own, lines.filter(|line| !line.trim().starts_with("//")).join("\n"));
            }
        }
    }
    let mut found = BTreeMap::new();
    read(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"),
        vec![],
        &mut found,
    );
    found
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Each path in `code` that starts at `crate` or `super`, with a list in braces written out.
fn paths(code: &str) -> Vec<String> {
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let starts = starts.map(|found| found.0).filter(|&at| !code[..at].ends_with("::"));
    let starts = starts.filter(|&at| !code[..at].ends_with("pub(in "));
    let written_out = |at: usize| {
        let (path, rest) =
            code[at..].split_at(code[at..].find(|c| !is_word(c) && c != ':').unwrap());
        let list = rest.strip_prefix('{').map_or("", |list| &list[..list.find('}').unwrap()]);
        list.trim()
            .trim_end_matches(',')
            .split(',')
            .map(move |item| format!("{path}{}", item.trim()))
    };
    starts.flat_map(written_out).collect()
}

/// The modules that each one declares or imports from.
fn imports(modules: &BTreeMap<Module, String>) -> BTreeMap<&Module, BTreeSet<&Module>> {
    let imported = |from: &Module, path: &str| {
        let mut module = from.clone();
        for word in path.split("::") {
            match word {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ => module.push(word.to_owned()),
            }
        }
        (0..=module.len())
            .rev()
            .find_map(|length| Some(modules.get_key_value(&module[..length])?.0))
    };
    let own = |(module, code): (&Module, &String)| {
        let children = modules
            .keys()
            .filter(|other| other.split_last().is_some_and(|parts| parts.1 == module));
        paths(code).iter().filter_map(|path| imported(module, path)).chain(children).collect()
    };
    modules.keys().zip(modules.iter().map(own)).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for name in ["mso-engine", "apps"] {
        let modules = modules(name);
        let mut left = imports(&modules);
        assert!(left.values().map(BTreeSet::len).sum::<usize>() > 2 * modules.len());
        // A file on a circle both imports and is imported.
        while let Some(module) = left.keys().copied().find(|&module| {
            left[module].iter().all(|other| !left.contains_key(other))
                || left.values().all(|others| !others.contains(module))
        }) {
            left.remove(module);
        }
        assert_eq!(left.keys().map(|module| module.join("::")).collect_vec(), [""; 0], "in {name}");
    }
}

#[test]
fn a_layer_imports_only_those_declared_before_it() {
    let modules = modules("mso-engine");
    let declared =
        modules[&vec![]].lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let layers = declared.collect_vec();
    let stages = ["compile", "query", "network", "plan", "contract"];
    assert!(layers.iter().filter(|layer| stages.contains(layer)).eq(&stages));
    let layer = |module: &Module| {
        layers.iter().position(|layer| module.first().is_some_and(|own| own == layer))
    };
    for (module, others) in imports(&modules).into_iter().filter(|each| !each.0.is_empty()) {
        for other in others {
            assert!(
                layer(other).is_some() && layer(other) <= layer(module),
                "{module:?} imports {other:?}"
            );
        }
    }
}

#[test]
fn no_two_types_of_the_engine_share_a_name() {
    let modules = modules("mso-engine");
    let declared = modules.iter().flat_map(|(module, code)| {
        let words = code.split(|letter| !is_word(letter)).filter(|word| !word.is_empty());
        let types = words
            .tuple_windows()
            .filter(|(before, _)| ["struct", "enum", "trait"].contains(before));
        types.map(move |(_, name)| (name, module.join("::")))
    });
    let homes = declared.into_group_map();
    assert!(homes.len() > 100);
    assert_eq!(homes.iter().filter(|each| each.1.len() > 1).collect_vec(), []);
}
