//! The files that a grammar imports.

use crate::encoding::decode;
use spinney_compiler::surface::Span;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The greatest size of a grammar file.
pub const MAX_FILE_BYTES: u64 = 1 << 28;

/// A file that a grammar imports. Spans go on into it from the end of the text before it.
#[derive(Clone, Debug)]
pub struct Import {
    /// Where it is.
    pub path: PathBuf,
    /// What it holds.
    pub text: String,
    /// The offset that spans give to its first byte.
    pub start: usize,
}

impl Import {
    /// The import in which `span` lies, if any, and the span within that file or the main one.
    pub fn locate(imports: &[Self], span: Span) -> (Option<&Self>, Span) {
        let import = imports.iter().rfind(|import| import.start <= span.start);
        let start = import.map_or(0, |import| import.start);
        (import, Span { start: span.start - start, end: span.end - start })
    }
}

/// The bytes of a grammar file, or why there are none.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    match read.map_err(|error| error.to_string())? as u64 {
        0..=MAX_FILE_BYTES => Ok(bytes),
        _ => Err("a grammar file may have at most 256 MiB".to_owned()),
    }
}

/// The folder of a grammar, and what has been read from it.
pub(crate) struct Folder<'a> {
    /// The grammar's own file, if it has one.
    pub main: Option<&'a Path>,
    pub main_length: usize,
    pub imports: Vec<Import>,
}

impl Folder<'_> {
    /// Reads the file of this name beside the grammar, and never one elsewhere.
    pub fn import(&mut self, name: &str) -> Result<&Import, String> {
        let main = self.main.ok_or("this grammar was given as text; load it from its file")?;
        let path = main.with_file_name(name);
        let real = |path: &Path| {
            path.canonicalize().map_err(|error| format!("{error}; put it beside this grammar"))
        };
        if name.contains(['/', '\\'])
            || real(&path)?.parent() != Some(&real(&main.with_file_name("."))?)
        {
            return Err("it lies outside this grammar's folder; copy it there".to_owned());
        }
        let text = decode(&read_bytes(&path)?, None).map_err(|error| error.to_string())?;
        let end = self.imports.last().map_or(self.main_length, |last| last.start + last.text.len());
        Ok(self.imports.push_mut(Import { path, text, start: end + 1 }))
    }
}
