//! Imports point one way: among the library's top modules, and among the engine's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// For each module, those that it uses.
type Uses = BTreeMap<String, BTreeSet<String>>;

/// The code of a file, without its comments and its tests.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    text.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n")
}

/// Adds the paths of the tree that `text` starts with, as in `a::{b, c::d}`. Returns what follows.
fn expand<'t>(text: &'t str, mut path: Vec<String>, paths: &mut Vec<Vec<String>>) -> &'t str {
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = expand(rest.trim_start(), path.clone(), paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap());
    match name {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        _ => path.push(name.to_owned()),
    }
    match rest.strip_prefix("::") {
        Some(rest) => expand(rest, path, paths),
        None => {
            paths.push(path);
            rest
        }
    }
}

/// Calls `visit(module, path)` for each path from `crate` or `super` in this file or folder.
fn each_path(place: &Path, mut module: Vec<String>, visit: &mut dyn FnMut(&[String], &[String])) {
    let name = place.file_stem().unwrap().to_str().unwrap();
    module.extend((!["src", "lib", "mod"].contains(&name)).then(|| name.to_owned()));
    if place.is_dir() {
        for entry in fs::read_dir(place).unwrap() {
            each_path(&entry.unwrap().path(), module.clone(), visit);
        }
    } else if name != "tests" {
        let (code, mut paths) = (code(place), Vec::new());
        for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
            if !code[..at].ends_with("::") {
                expand(&code[at..], module.clone(), &mut paths);
            }
        }
        paths.iter().for_each(|path| visit(&module, path));
    }
}

/// Among the modules inside `parent`. A name that its file `root` imports counts for the module that
/// it is from, and one that it defines for `root` itself, which uses all of them.
fn uses(parent: &[&str], root: &str) -> Uses {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (code, mut imported) = (code(&source.join(root)), Vec::new());
    for (at, keyword) in code.match_indices("use ") {
        expand(&code[at + keyword.len()..], Vec::new(), &mut imported);
    }
    let home = |name: &String| match imported.iter().find(|path| path.last() == Some(name)) {
        _ if code.contains(&format!("mod {name};")) => name.clone(),
        Some(path) => path[0].clone(),
        None => root.to_owned(),
    };
    let child = |path: &[String]| {
        path.get(parent.len()).filter(|_| path[..parent.len()] == *parent).map(home)
    };
    let mut uses = Uses::new();
    each_path(&source, Vec::new(), &mut |module, path| {
        let Some(user) = child(module) else { return };
        uses.entry(root.to_owned()).or_default().insert(user.clone());
        let used = child(path).filter(|used| *used != user);
        uses.entry(user).or_default().extend(used);
    });
    uses
}

/// What is left when modules that use nothing, or that nothing uses, are taken away again and again.
fn circles(mut uses: Uses) -> Uses {
    loop {
        let before = uses.clone();
        uses.values_mut().for_each(|used| used.retain(|name| before.contains_key(name)));
        uses.retain(|name, used| !used.is_empty() && before.values().any(|of| of.contains(name)));
        if uses == before {
            return uses;
        }
    }
}

#[test]
fn the_top_modules_form_no_circle() {
    let mut uses = uses(&[], "lib.rs");
    assert!(uses["calls"].contains("engine") && uses["calls"].contains("problem"));
    assert_eq!(circles(uses.clone()), Uses::new());
    uses.get_mut("runtime").unwrap().insert("calls".to_owned());
    assert!(circles(uses).contains_key("engine"), "a circle goes unseen");
}

#[test]
fn the_layers_of_the_engine_form_no_circle() {
    let uses = uses(&["engine"], "engine/mod.rs");
    assert!(uses["path"].contains("state"));
    assert_eq!(circles(uses), Uses::new());
}
