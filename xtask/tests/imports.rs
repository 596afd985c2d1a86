//! No file imports itself by way of others. `pub use` only forwards: it is followed, not counted.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// From the crate's root down.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    name: Name,
    children: Vec<String>,
    uses: Vec<Name>,
    /// What each name that it imports stands for.
    forwards: BTreeMap<String, Name>,
}

impl<'ast> Visit<'ast> for Module {
    fn visit_item_mod(&mut self, item: &'ast ItemMod) {
        if item.content.is_none() && item.ident != "tests" {
            self.children.push(item.ident.to_string());
        }
    }

    fn visit_item_use(&mut self, item: &'ast ItemUse) {
        for path in paths(&item.tree) {
            self.uses.extend(matches!(item.vis, Visibility::Inherited).then(|| path.clone()));
            self.forwards.insert(path[path.len() - 1].clone(), path);
        }
    }

    fn visit_path(&mut self, path: &'ast syn::Path) {
        if path.segments.len() > 1 {
            self.uses.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

fn paths(tree: &UseTree) -> Vec<Name> {
    match tree {
        UseTree::Path(path) => paths(&path.tree)
            .into_iter()
            .map(|rest| [vec![path.ident.to_string()], rest].concat())
            .collect(),
        UseTree::Name(name) if name.ident == "self" => vec![Vec::new()],
        UseTree::Name(name) => vec![vec![name.ident.to_string()]],
        UseTree::Rename(rename) => vec![vec![rename.ident.to_string()]],
        UseTree::Glob(_) => vec![vec!["*".to_owned()]],
        UseTree::Group(group) => group.items.iter().flat_map(paths).collect(),
    }
}

fn read(source: &Path, name: Name, modules: &mut BTreeMap<Name, Module>) {
    let stem = source.join(name.join("/"));
    let files =
        [stem.join("lib.rs"), stem.join("main.rs"), stem.join("mod.rs"), stem.with_extension("rs")];
    // A module with a `#[path]` belongs to another crate.
    let Some(code) = files.iter().find_map(|file| fs::read_to_string(file).ok()) else { return };
    let mut module = Module { name: name.clone(), ..Module::default() };
    module.visit_file(&syn::parse_file(&code).unwrap());
    module
        .children
        .iter()
        .for_each(|child| read(source, [&name[..], std::slice::from_ref(child)].concat(), modules));
    modules.insert(name, module);
}

/// The module that defines what `path` means in `from`; `None` if that is in another crate.
fn resolve<'m>(
    modules: &'m BTreeMap<Name, Module>,
    from: &'m Module,
    path: &[String],
) -> Option<&'m Name> {
    let mut module = from;
    for (index, step) in path.iter().enumerate() {
        module = match step.as_str() {
            "crate" => &modules[&Name::new()],
            "self" => module,
            "super" => &modules[&module.name[..module.name.len() - 1]],
            _ if module.children.contains(step) => {
                modules.get(&[&module.name[..], &path[index..=index]].concat())?
            }
            _ => {
                return match module.forwards.get(step).filter(|origin| origin[0] != *step) {
                    Some(origin) => {
                        resolve(modules, module, &[origin, &path[index + 1..]].concat())
                    }
                    None => (index > 0).then_some(&module.name),
                };
            }
        };
    }
    Some(&module.name)
}

/// The modules of a crate that lie on a circle of imports, or between two.
fn in_circles(source: &Path) -> Vec<String> {
    let mut modules = BTreeMap::new();
    read(source, Name::new(), &mut modules);
    assert!(!modules.is_empty(), "{source:?}");
    let imports = |name: &Name| {
        let resolved =
            modules[name].uses.iter().filter_map(|path| resolve(&modules, &modules[name], path));
        resolved.filter(|other| *other != name).collect()
    };
    let mut left: BTreeMap<&Name, BTreeSet<&Name>> =
        modules.keys().map(|name| (name, imports(name))).collect();
    loop {
        let before = left.clone();
        left.retain(|name, imports| {
            imports.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(name))
        });
        if left.len() == before.len() {
            return left.keys().map(|name| name.join("::")).collect();
        }
    }
}

#[test]
fn no_files_import_each_other() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let crates = fs::read_dir(root.join("crates")).unwrap().map(|entry| entry.unwrap().path());
    let circles = crates
        .chain(["benches", "xtask"].map(|name| root.join(name)))
        .map(|path| (in_circles(&path.join("src")), path));
    assert_eq!(Vec::from_iter(circles.filter(|found| !found.0.is_empty())), []);
}

#[test]
fn a_circle_is_seen_through_what_is_forwarded() {
    let directory = tempfile::tempdir().unwrap();
    for (file, code) in [
        ("lib.rs", "mod a; mod b; mod c; pub use a::A;"),
        ("a.rs", "pub struct A; fn f() { crate::b::g() }"),
        ("b.rs", "use crate::{A, c}; pub fn g() {}"),
        ("c.rs", ""),
    ] {
        fs::write(directory.path().join(file), code).unwrap();
    }
    assert_eq!(in_circles(directory.path()), ["a", "b"]);
}
