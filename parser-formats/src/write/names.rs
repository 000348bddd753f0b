//! Identifiers for names that other notations allow.

use rustc_hash::{FxHashMap, FxHashSet};

/// Rust's keywords and the notation's own.
const RESERVED: &str = "_ abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref \
    return self Self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield input layout nested skip state then token";

#[derive(Default)]
pub struct Names {
    given: FxHashMap<String, String>,
    taken: FxHashSet<String>,
}

impl Names {
    /// Those of the `defined` names that are identifiers stay as they are.
    pub fn new<'a>(defined: impl Iterator<Item = &'a str>) -> Self {
        let mut names = Self::default();
        defined.filter(|&name| identifier(name) == name).for_each(|name| drop(names.of(name)));
        names
    }

    pub fn of(&mut self, name: &str) -> String {
        if !self.given.contains_key(name) {
            let fresh = self.fresh(&identifier(name));
            self.given.insert(name.to_owned(), fresh);
        }
        self.given[name].clone()
    }

    /// A name like `stem` that nothing has yet.
    pub fn fresh(&mut self, stem: &str) -> String {
        let (mut name, mut number) = (stem.to_owned(), 1);
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

fn identifier(name: &str) -> String {
    let name = name.replace(['\'', '′'], "_prime");
    let name = name.replace(|c| !unicode_ident::is_xid_continue(c), "_");
    match name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) {
        false => format!("n{name}"),
        true if RESERVED.split(' ').any(|word| word == name) => name + "_",
        true => name,
    }
}
