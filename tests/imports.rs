//! No files of a crate import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit_mut::{self, VisitMut};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// The path of a module from its crate's root.
type Module = Vec<String>;

/// Gathers the paths that one file names, each from the crate's root.
struct Paths {
    within: Module,
    found: Vec<Module>,
}

impl Paths {
    fn add(&mut self, segments: impl IntoIterator<Item = String>) {
        let mut path = self.within.clone();
        for segment in segments {
            match &*segment {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment),
            }
        }
        self.found.push(path);
    }

    fn add_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            UseTree::Name(name) => self.add(with(&name.ident)),
            UseTree::Rename(rename) => self.add(with(&rename.ident)),
            UseTree::Glob(_) => self.add(prefix.to_vec()),
            UseTree::Group(group) => group.items.iter().for_each(|it| self.add_tree(prefix, it)),
        }
    }
}

impl VisitMut for Paths {
    fn visit_item_use_mut(&mut self, item: &mut ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        if path.segments.len() > 1 {
            self.add(path.segments.iter().map(|segment| segment.ident.to_string()));
        }
        visit_mut::visit_path_mut(self, path);
    }

    fn visit_item_mod_mut(&mut self, item: &mut ItemMod) {
        self.within.push(item.ident.to_string());
        visit_mut::visit_item_mod_mut(self, item);
        self.within.pop();
    }

    /// `pub(in …)` imports nothing.
    fn visit_visibility_mut(&mut self, _: &mut Visibility) {}
}

/// The modules that lie on a circle of imports.
fn circular(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let imports_of = |module: &Module| -> BTreeSet<&Module> {
        let mut paths = Paths { within: module.clone(), found: Vec::new() };
        paths.visit_file_mut(&mut syn::parse_file(&sources[module]).expect("valid Rust"));
        let file_of = |path: &Module| sources.keys().rfind(|file| path.starts_with(file));
        paths.found.iter().filter_map(file_of).filter(|&file| file != module).collect()
    };
    let imports: BTreeMap<_, _> = sources.keys().map(|it| (it, imports_of(it))).collect();
    let reaches_itself = |module: &&Module| {
        let (mut pending, mut seen) = (vec![*module], BTreeSet::new());
        while let Some(next) = pending.pop() {
            pending.extend(imports[next].iter().filter(|&&import| seen.insert(import)));
        }
        seen.contains(module)
    };
    let show = |module: &Module| module.iter().fold("crate".to_owned(), |a, b| a + "::" + b);
    sources.keys().filter(reaches_itself).map(show).collect()
}

fn read_sources(folder: &Path, module: &[String], sources: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let is_root = matches!(&*name, "lib" | "main" | "mod");
        let inner = if is_root { module.to_vec() } else { [module, &[name]].concat() };
        if path.is_dir() {
            read_sources(&path, &inner, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.insert(inner, std::fs::read_to_string(path).unwrap());
        }
    }
}

#[test]
fn no_crate_has_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = root.read_dir().unwrap().map(|entry| entry.unwrap().path()).chain([root.clone()]);
    let crates: Vec<_> = folders.map(|it| it.join("src")).filter(|it| it.is_dir()).collect();
    assert!(crates.len() >= 8, "{crates:?}");
    let mut circles = BTreeMap::new();
    for folder in crates {
        let mut sources = BTreeMap::new();
        read_sources(&folder, &[], &mut sources);
        circles.insert(folder, circular(&sources));
    }
    circles.retain(|_, modules| !modules.is_empty());
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn circles_are_found() {
    let with = |leaf: &str| {
        let files = [
            (&[][..], "mod a; mod b;"),
            (&["a"], "mod leaf; pub use leaf::Leaf;"),
            (&["a", "leaf"], leaf),
            (&["b"], "use crate::a::{self, Leaf};"),
        ];
        let module = |path: &[&str]| path.iter().map(|name| name.to_string()).collect();
        circular(&files.into_iter().map(|(path, text)| (module(path), text.to_owned())).collect())
    };
    assert_eq!(with("pub(in crate::a) struct Leaf; mod tests { use super::*; }"), [""; 0]);
    assert_eq!(with("use super::Other;"), ["crate::a", "crate::a::leaf"]);
    assert_eq!(with("fn f() { crate::b::g() }"), ["crate::a", "crate::a::leaf", "crate::b"]);
}
