//! The source keeps to `docs/architecture.md`: a layer uses only those above it, and no files import each
//! other in a circle.

use petgraph::graphmap::DiGraphMap;
use regex_lite::Regex;
use std::collections::BTreeMap;
use std::path::Path;

type Module = Vec<String>;

fn collect(folder: &Path, module: &Module, files: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = [&module[..], &[name.to_string()][..usize::from(name != "mod")]].concat();
        if path.is_dir() {
            collect(&path, &own, files);
        } else if path.extension().unwrap() == "rs"
            && !["lib", "main", "tests", "testing"].contains(&name)
        {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            files.insert(
                own,
                code.filter(|line| !line.trim_start().starts_with("//"))
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        }
    }
}

/// Each file with a file that it names.
fn imports() -> Vec<(Module, Module)> {
    let mut files = BTreeMap::new();
    collect(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut files);
    let (pattern, mut found) = (Regex::new(r"\b((?:\w+::)+)(\{[^}]*\}|\w+)").unwrap(), Vec::new());
    for (module, code) in &files {
        for parts in pattern.captures_iter(code) {
            for last in parts[2].trim_matches(['{', '}']).split(',') {
                let mut path = module.clone();
                for word in parts[1].split_terminator("::").chain(last.trim().split("::")) {
                    match word {
                        "crate" => path.clear(),
                        "super" => drop(path.pop()),
                        _ => path.push(word.to_string()),
                    }
                }
                let file = (1..=path.len())
                    .rev()
                    .map(|end| &path[..end])
                    .find(|own| files.contains_key(*own));
                found.extend(
                    file.filter(|file| file != module).map(|file| (module.clone(), file.to_vec())),
                );
            }
        }
    }
    assert!(found.len() > 1000);
    found
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = imports();
    let graph = DiGraphMap::<_, ()>::from_edges(imports.iter().map(|(from, to)| (from, to)));
    let mut circles = petgraph::algo::tarjan_scc(&graph);
    circles.retain(|circle| circle.len() > 1);
    assert!(circles.is_empty(), "{circles:?}");
}

#[test]
fn a_layer_uses_only_those_above_it() {
    let page = include_str!("../docs/architecture.md");
    let table = page.split("## The layers").nth(1).unwrap().split("\n## ").next().unwrap();
    let cells = table.lines().filter_map(|line| line.strip_prefix("| `")?.split("` |").next());
    let layers: Vec<&str> = cells.flat_map(|cell| cell.split("`, `")).collect();
    let rank =
        |module: &Module| layers.iter().position(|layer| *layer == module[0]).expect(&module[0]);
    for (from, to) in imports() {
        assert!(rank(&to) <= rank(&from), "{from:?} uses {to:?}");
        let solves = |module: &Module| ["solvers", "questions"].contains(&module[0].as_str());
        assert!(from[0] != "format" || !solves(&to), "the reader {from:?} knows {to:?}");
    }
}
