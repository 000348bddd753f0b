//! Reads the files, and leads from their spans back to the macro's tokens.

use super::merge::merge;
use crate::dialect::Dialect;
use crate::encoding::decode;
use crate::format::Format;
use crate::parse::{Source, parse};
use crate::sources::{Import, read_bytes};
use spinney_compiler::surface::{Diagnostic, Parsed, Span};
use std::path::{Path, PathBuf};

/// The files that a macro's grammar uses.
#[derive(Debug)]
pub struct UsedFiles {
    files: Vec<File>,
    /// Where the spans of the next file start.
    end: usize,
}

#[derive(Debug)]
struct File {
    path: PathBuf,
    /// As the user knows it.
    name: String,
    text: String,
    start: usize,
    /// The path in the `use`.
    place: Span,
}

/// Follows each `use` in a Rust file that is loaded at run time. Its text has `length` bytes.
pub(crate) fn follow_uses(source: &mut Source, length: usize, main: Option<&Path>) {
    for (parsed, _) in source.grammars.iter_mut().filter(|it| !it.0.rust.uses.is_empty()) {
        let main = main.and_then(|main| main.canonicalize().ok()).unwrap_or_default();
        let root = main.ancestors().skip(1).find(|folder| folder.join("Cargo.toml").is_file());
        let Some(root) = root else {
            let message = "a `use` starts at the folder of Cargo.toml, and there is none above this file; load it from its crate";
            parsed.give_up_on_file(Diagnostic::error(parsed.rust.uses[0].span, message));
            continue;
        };
        // Unlike the compiler, a program may load a file that it does not trust.
        let leaves =
            |name: &str| root.join(name).canonicalize().is_ok_and(|it| !it.starts_with(root));
        if let Some(path) = parsed.rust.uses.iter().find(|path| leaves(&path.text)) {
            let message = "this file lies outside the crate's folder; copy it there";
            parsed.give_up_on_file(Diagnostic::error(path.span, message));
            continue;
        }
        let end = source.imports.last().map_or(length, |last| last.start + last.text.len());
        let files = UsedFiles::add_to(parsed, root, end).files.into_iter();
        source.imports.extend(files.map(|File { path, text, start, .. }| Import {
            path,
            text,
            start,
        }));
    }
}

impl UsedFiles {
    /// Adds to `parsed` the rules of the files that it uses, from paths relative to `root`. Their
    /// spans go on from `end`, where those of `parsed` end.
    pub fn add_to(parsed: &mut Parsed, root: &Path, end: usize) -> Self {
        let mut used = Self { files: Vec::new(), end: end + 1 };
        for path in parsed.rust.uses.clone() {
            let start = used.end;
            match used.read(root, &path.text, path.span) {
                Ok((file, dialect)) => merge(parsed, file, dialect, start),
                Err(cause) => {
                    let message = format!("cannot use {}: {cause}", path.text);
                    parsed.give_up_on_file(Diagnostic::error(path.span, message));
                }
            }
        }
        used
    }

    fn read(&mut self, root: &Path, name: &str, place: Span) -> Result<(Parsed, Dialect), String> {
        let path = root.join(name);
        let bytes = read_bytes(&path)
            .map_err(|cause| format!("{cause}; the path starts at the folder of Cargo.toml"))?;
        let (format, text) =
            (Format::of(&path)?, decode(&bytes, None).map_err(|error| error.to_string())?);
        if matches!(format, Format::Cfg | Format::Rust) {
            return Err("only a grammar file over text can be used; `spinney convert` writes one"
                .to_owned());
        }
        let Source { dialect, mut grammars, imports, .. } = parse(&text, format, Some(&path), None);
        let (file, start) = (grammars.remove(0).0, self.end);
        self.files.push(File { path, name: name.to_owned(), text, start, place });
        for import in imports {
            let name = Path::new(name).with_file_name(import.path.file_name().unwrap_or_default());
            let (name, start) = (name.display().to_string(), start + import.start);
            self.files.push(File { path: import.path, name, text: import.text, start, place });
        }
        self.end = self.files.last().map_or(start, |last| last.start + last.text.len() + 1);
        if file.surface.layout.is_some() {
            return Err(
                "`layout` holds for a whole input; move it and its rules into the macro".to_owned()
            );
        }
        Ok((file, dialect))
    }

    /// Every file that was read, imports included.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| &*file.path)
    }

    /// Moves what `diagnostic` says of a file to that file's `use`, with the line and column.
    pub fn place(&self, diagnostic: &mut Diagnostic) {
        let related = diagnostic.related.iter_mut().map(|(span, message)| (span, message));
        for (span, message) in related.chain([(&mut diagnostic.span, &mut diagnostic.message)]) {
            let Some(file) = self.files.iter().rfind(|file| file.start <= span.start) else {
                continue;
            };
            let before =
                file.text.get(..span.start - file.start).unwrap_or_default().replace("\r\n", "\n");
            let lines = Vec::from_iter(before.split(['\n', '\r']));
            let column = lines.last().map_or(0, |line| line.chars().count()) + 1;
            (*span, *message) =
                (file.place, format!("{}:{}:{column}: {message}", file.name, lines.len()));
        }
    }
}
