//! Imports run one way: down the rows of `docs/architecture.md`, and never in a circle between files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A path from the crate's root, such as `["grow", "marks", "patch"]`.
type Item = Vec<String>;

/// The code of every module, without its comments and its tests.
struct Sources(BTreeMap<Item, String>);

impl Sources {
    fn of_this_crate() -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        sources
    }

    fn add(&mut self, path: &Path, module: &[String]) {
        if path.is_file() {
            let text = std::fs::read_to_string(path).unwrap();
            let code = text.split("mod tests {").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
            self.0.insert(module.to_vec(), code.collect::<Vec<_>>().join("\n"));
            return;
        }
        for entry in std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            match entry.file_stem().unwrap().to_str().unwrap() {
                "tests" | "main" => {}
                "mod" | "lib" => self.add(&entry, module),
                name => self.add(&entry, &[module, &[name.to_owned()]].concat()),
            }
        }
    }

    /// The module that defines `item`, through any re-exports.
    fn home(&self, item: &[String]) -> Item {
        let depth = (0..=item.len()).rev().find(|&depth| self.0.contains_key(&item[..depth])).unwrap();
        let (module, name) = (&item[..depth], item.get(depth));
        let exports =
            self.0[module].split("pub use ").skip(1).flat_map(|rest| paths(module, rest.split(';').next().unwrap()));
        match exports.into_iter().find(|export| name.is_some() && export.last() == name) {
            Some(export) => self.home(&export),
            None => module.to_vec(),
        }
    }

    fn imports(&self, module: &Item) -> BTreeSet<Item> {
        paths(module, &self.0[module]).iter().map(|item| self.home(item)).filter(|home| home != module).collect()
    }

    /// Some modules that each import the next, the last of which imports the first.
    fn circle(&self) -> Option<Vec<Item>> {
        let mut imports: BTreeMap<Item, BTreeSet<Item>> =
            self.0.keys().map(|module| (module.clone(), self.imports(module))).collect();
        while let Some(done) =
            imports.keys().find(|module| imports[*module].iter().all(|other| !imports.contains_key(other)))
        {
            imports.remove(&done.clone());
        }
        let mut trail = vec![imports.keys().next()?.clone()];
        loop {
            let next = imports[trail.last()?].iter().find(|other| imports.contains_key(*other))?;
            match trail.iter().position(|module| module == next) {
                Some(start) => return Some(trail.split_off(start)),
                None => trail.push(next.clone()),
            }
        }
    }
}

/// Every path in the `code` of `module` that starts with `crate`, `super` or `self`, with its braces written out.
fn paths(module: &[String], code: &str) -> Vec<Item> {
    let mut found = Vec::new();
    for (start, base) in
        [("crate::", &[][..]), ("super::", &module[..module.len().saturating_sub(1)]), ("self::", module)]
    {
        for rest in code.split(start).skip(1) {
            let end =
                rest.find(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter)).unwrap_or(rest.len());
            let stem =
                base.iter().cloned().chain(rest[..end].split("::").filter(|word| !word.is_empty()).map(str::to_owned));
            let leaves = rest[end..].strip_prefix('{').map_or("self", |list| list.split('}').next().unwrap());
            for leaf in leaves.split(',').map(str::trim).filter(|leaf| !leaf.is_empty()) {
                found.push(
                    stem.clone().chain(leaf.split("::").filter(|word| *word != "self").map(str::to_owned)).collect(),
                );
            }
        }
    }
    found
}

/// The row of each top-level module, from the first table of the page.
fn rows() -> BTreeMap<String, u32> {
    let mut rows = BTreeMap::new();
    for line in include_str!("../docs/architecture.md").lines() {
        if let [_, row, modules, ..] = line.split('|').collect::<Vec<_>>()[..]
            && let Ok(row) = row.trim().parse()
        {
            rows.extend(modules.split('`').skip(1).step_by(2).map(|name| (name.trim_end_matches('/').to_owned(), row)));
        }
    }
    rows
}

#[test]
fn the_page_lists_every_module_and_no_import_runs_upwards() {
    let (sources, rows) = (Sources::of_this_crate(), rows());
    let modules: BTreeSet<&String> = sources.0.keys().filter_map(|module| module.first()).collect();
    assert_eq!(modules, rows.keys().collect());
    for module in sources.0.keys().filter(|module| !module.is_empty()) {
        for import in sources.imports(module) {
            assert!(import.first().is_some_and(|top| rows[top] <= rows[&module[0]]), "{module:?} imports {import:?}");
        }
    }
}

#[test]
fn the_front_ends_name_only_what_is_public() {
    let (sources, rows) = (Sources::of_this_crate(), rows());
    let is_front_end = |item: &[String]| item.first().is_some_and(|top| ["cli", "viewer"].contains(&top.as_str()));
    for (module, code) in sources.0.iter().filter(|(module, _)| is_front_end(module)) {
        assert!(paths(module, code).iter().all(|path| is_front_end(path)), "{module:?}");
        for private in rows.keys().filter(|name| *name != "interactive") {
            assert!(!code.contains(&format!("engrain::{private}::")), "{module:?} imports from {private}");
        }
    }
}

#[test]
fn no_imports_run_in_a_circle() {
    let mut sources = Sources::of_this_crate();
    assert_eq!(sources.circle(), None);
    sources
        .0
        .get_mut(&["geom", "mark"].map(String::from)[..])
        .unwrap()
        .push_str("use crate::pattern::{Element, Pattern};");
    assert!(sources.circle().is_some_and(|circle| circle.iter().any(|module| module == &["geom", "mark"])));
}
