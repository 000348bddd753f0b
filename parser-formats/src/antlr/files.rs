//! A grammar with all that `import` and `tokenVocab` add to it.

use super::reader::read;
use super::syntax::{File, Rule};
use crate::sources::Folder;
use rustc_hash::FxHashSet;
use spinney_compiler::surface::{Diagnostic, Text};

const MAX_IMPORT_DEPTH: usize = 32;

/// The rules in ANTLR's order: a file's own, and then those of its imports that have new names.
pub fn gather(text: &str, folder: &mut Folder, found: &mut Vec<Diagnostic>) -> File {
    let own = folder.main.and_then(|main| main.file_stem()?.to_str()).unwrap_or_default();
    let mut files = Files {
        folder,
        found,
        open: vec![own.to_owned()],
        done: FxHashSet::default(),
        names: FxHashSet::default(),
        all: File::default(),
    };
    let main = read(text, 0, files.found);
    files.all.is_lexer = main.is_lexer;
    files.add(main, None);
    files.all
}

struct Files<'a, 'f> {
    folder: &'a mut Folder<'f>,
    found: &'a mut Vec<Diagnostic>,
    /// The grammars that are being read, the outermost first.
    open: Vec<String>,
    done: FxHashSet<String>,
    names: FxHashSet<String>,
    all: File,
}

impl Files<'_, '_> {
    /// An imported file takes the letter case of the one that imports it.
    fn add(&mut self, file: File, is_caseless: Option<bool>) {
        let (is_caseless, mut own) =
            (is_caseless.unwrap_or(file.is_caseless), FxHashSet::default());
        self.all.is_caseless |= is_caseless;
        self.all.declared.extend(file.declared);
        for rule in file.rules {
            let Text { text, span } = &rule.name;
            if !own.insert(text.clone()) && !text.is_empty() {
                self.found.push(Diagnostic::error(
                    *span,
                    format!("`{text}` is defined twice; join the two with `|`"),
                ));
            } else if self.names.insert(text.clone()) {
                self.all
                    .rules
                    .push(Rule { is_caseless: rule.is_caseless.or(Some(is_caseless)), ..rule });
            }
        }
        file.imports.iter().for_each(|name| self.import(name, Some(is_caseless)));
        file.vocabulary.iter().for_each(|name| self.import(name, None));
    }

    fn import(&mut self, Text { text: name, span }: &Text, is_caseless: Option<bool>) {
        let file_name = format!("{name}.g4");
        let import = if self.open.contains(name) {
            Err(format!("{} imports it in a cycle; remove this", self.open.join(" imports ")))
        } else if self.open.len() > MAX_IMPORT_DEPTH {
            Err(format!(
                "imports nest more than {MAX_IMPORT_DEPTH} deep; import it from the first file"
            ))
        } else if self.done.insert(name.clone()) {
            self.folder.import(&file_name)
        } else {
            return;
        };
        match import {
            Err(cause) => self
                .found
                .push(Diagnostic::error(*span, format!("cannot read {file_name}: {cause}"))),
            Ok(import) => {
                let file = read(&import.text, import.start, self.found);
                self.open.push(name.clone());
                self.add(file, is_caseless);
                self.open.pop();
            }
        }
    }
}
