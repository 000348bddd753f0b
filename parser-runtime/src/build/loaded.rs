//! Grammars read at run time.

use super::characters::shortcut_of;
use super::plan::plan_of;
use crate::engine::Shortcut;
use crate::error::line_and_column;
use crate::input::Text;
use crate::parser::Parser;
use crate::plan::Plan;
use crate::support::{Map, Once};
use crate::tree::Tree;
use crate::value::{Outcome, Rule, Steps, Untyped};
use alloc::borrow::ToOwned;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use spinney_compiled::{CompiledGrammar, InputKind};
use spinney_compiler::surface::{Diagnostic, Lint};
use spinney_formats::{Format, Import, encoding, read_at, read_bytes};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The parser of a [`Grammar`]: it reads text and gives a [`Tree`].
///
/// [`Grammar`](crate::Grammar) has an example.
pub type TreeParser = Parser<dyn for<'i> Rule<&'i str, Value = Tree>>;

/// A grammar read from text or from a file. It is cheap to clone.
///
/// # Example
///
/// ```
/// use spinney::Grammar;
///
/// let grammar = Grammar::from_bnf(r#"list ::= item ++ ","; item ::= 'a'..='z';"#)?;
/// assert_eq!(grammar.rules().collect::<Vec<_>>(), ["list", "item"]);
/// assert!(grammar.warnings().is_empty());
/// assert_eq!(grammar.parser().parse("a,b")?.children().len(), 3);
/// assert!(grammar.parser_for("item").unwrap().recognize("a,b").is_err());
///
/// Grammar::from_abnf("year = 4DIGIT")?.parser().recognize("2008")?;
/// Grammar::from_cfg("S -> 'dogs' 'run'")?.parser().recognize("dogs run")?;
///
/// assert_eq!(Grammar::from_bnf("list ::= item;").unwrap_err().line_column(), Some((1, 10)));
/// assert!(Grammar::load("missing.g4").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    /// A Rust source file may hold several. There is at least one, and each has an entry.
    pub(crate) plans: Vec<Arc<Plan>>,
    warnings: Vec<String>,
    /// By plan and entry, so that parsers share what they learn.
    starts: Arc<Starts>,
}

type Starts = Mutex<Map<(usize, usize), Arc<Start>>>;

impl Grammar {
    /// Reads the macro's notation without types, bindings and actions, textbook BNF, or the W3C's
    /// EBNF. The first rule starts.
    ///
    /// [`Grammar`] has an example.
    ///
    /// # Errors
    /// Every fault in the grammar, with its line and column.
    pub fn from_bnf(text: &str) -> Result<Self, GrammarError> {
        Self::read(text, Format::Bnf, None)
    }

    /// Reads NLTK's notation, with or without weights. The input is words separated by white space.
    ///
    /// [`Grammar`] has an example.
    ///
    /// # Errors
    /// Every fault in the grammar, with its line and column.
    pub fn from_cfg(text: &str) -> Result<Self, GrammarError> {
        Self::read(text, Format::Cfg, None)
    }

    /// Reads the ABNF of RFC 5234 and RFC 7405. The core rules are built in.
    ///
    /// [`Grammar`] has an example.
    ///
    /// # Errors
    /// Every fault in the grammar, with its line and column.
    pub fn from_abnf(text: &str) -> Result<Self, GrammarError> {
        Self::read(text, Format::Abnf, None)
    }

    /// Reads a `.bnf`, `.cfg`, `.pcfg`, `.abnf`, `.ebnf` or `.g4` file, or the text grammars in the
    /// `grammar!` invocations of a `.rs` file, unless they have `#[when]` or `then`. It may be in UTF-8,
    /// UTF-16, Latin-1 or Windows-1252. A `.g4` file's imports are read from its folder.
    ///
    /// [`Grammar`] has an example.
    ///
    /// # Errors
    /// If the file cannot be read, has another extension, or holds a faulty grammar.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        let path = path.as_ref();
        let read = || {
            let format = Format::of(path).map_err(GrammarError::whole)?;
            let bytes = read_bytes(path).map_err(GrammarError::whole)?;
            Self::read(
                &encoding::decode(&bytes, None).map_err(GrammarError::whole)?,
                format,
                Some(path),
            )
        };
        read().map_err(|error| GrammarError { path: Some(path.to_owned()), ..error })
    }

    fn read(text: &str, format: Format, path: Option<&Path>) -> Result<Self, GrammarError> {
        let loaded = read_at(text, format, path, None);
        let shown =
            loaded.diagnostics.iter().filter(|diagnostic| diagnostic.lint != Some(Lint::Unused));
        let faults = locate(text, &loaded.source.imports, shown);
        if loaded.grammars.is_empty() {
            return Err(GrammarError { path: None, faults });
        }
        let grammars = loaded.grammars.into_iter().map(|lowered| lowered.grammar);
        let (usable, others): (Vec<_>, Vec<_>) =
            grammars.filter(|it| it.input.is_text()).partition(|it| it.functions.is_empty());
        let cause = match others[..] {
            [] => "there is no grammar that reads text",
            _ => "this grammar has `#[when]` or `then`, and Rust code cannot be loaded; compile it",
        };
        let mut grammar = Self::__from_lowered(usable).ok_or_else(|| GrammarError::whole(cause))?;
        grammar.warnings = faults.iter().map(Fault::to_string).collect();
        Ok(grammar)
    }

    /// For the command, which reads files itself. None unless one of the grammars reads text.
    #[doc(hidden)]
    pub fn __from_lowered(grammars: impl IntoIterator<Item = CompiledGrammar>) -> Option<Self> {
        let usable = grammars
            .into_iter()
            .filter(|grammar| grammar.input != InputKind::Elements && !grammar.entries.is_empty());
        let plans: Vec<_> = usable.map(plan_of).collect();
        (!plans.is_empty()).then_some(Self { plans, warnings: Vec::new(), starts: Arc::default() })
    }

    /// The parser of the start rule.
    ///
    /// [`Grammar`] has an example.
    pub fn parser(&self) -> TreeParser {
        self.parser_at(0, 0)
    }

    fn parser_at(&self, plan: usize, entry: usize) -> TreeParser {
        let mut starts = self.starts.lock().unwrap_or_else(PoisonError::into_inner);
        let start = || {
            Arc::new(Start { plan: Arc::clone(&self.plans[plan]), entry, shortcut: Once::new() })
        };
        TreeParser::from_shared(starts.entry((plan, entry)).or_insert_with(start).clone())
    }

    /// The parser that starts at another rule, if there is one of that name without parameters.
    ///
    /// [`Grammar`] has an example.
    pub fn parser_for(&self, rule: &str) -> Option<TreeParser> {
        self.plans.iter().enumerate().find_map(|(place, plan)| {
            let entry = plan.grammar.entries.iter().position(|entry| entry.name == rule)?;
            Some(self.parser_at(place, entry))
        })
    }

    /// The rules at which a parser can start, the start rule first.
    ///
    /// [`Grammar`] has an example.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.plans.iter().flat_map(|plan| &plan.grammar.entries).map(|entry| entry.name.as_str())
    }

    /// What is legal but suspect, such as a rule that derives nothing, as `line:column: cause`.
    ///
    /// [`Grammar`] has an example.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("start", &self.plans[0].grammar.entries[0].name)
            .finish_non_exhaustive()
    }
}

struct Start {
    plan: Arc<Plan>,
    entry: usize,
    shortcut: Once<Option<Shortcut>>,
}

impl Untyped for Start {
    fn follows_tables(&self) -> bool {
        self.shortcut().is_none()
    }

    fn shortcut(&self) -> Option<&Shortcut> {
        self.shortcut.get_or_init(|| shortcut_of(&self.plan, self.entry)).as_ref()
    }

    fn entry(&self) -> (&Arc<Plan>, usize) {
        (&self.plan, self.entry)
    }
}

impl Rule<&str> for Start {
    type Value = Tree;

    fn evaluate(&self, steps: &mut Steps<'_>, input: &str, (): &mut ()) -> Outcome<Tree> {
        if let Some(tree) = steps.tree.take() {
            return Ok(tree);
        }
        let postorder = steps.whole_postorder()?;
        Ok(Tree::new(
            steps.plan,
            steps.text.get_or_insert_with(|| {
                Text { given: input.into(), marked: steps.marked }.to_shared()
            }),
            postorder,
        ))
    }
}

/// Why a grammar could not be read. It prints one fault a line, as `file:line:column: cause`.
///
/// [`Grammar`](crate::Grammar) has an example.
#[derive(Clone)]
pub struct GrammarError {
    path: Option<PathBuf>,
    faults: Vec<Fault>,
}

#[derive(Clone)]
struct Fault {
    /// The imported file that has it.
    import: Option<PathBuf>,
    place: Option<(usize, usize)>,
    message: String,
}

impl GrammarError {
    fn whole(cause: impl fmt::Display) -> Self {
        Self {
            path: None,
            faults: vec![Fault { import: None, place: None, message: cause.to_string() }],
        }
    }

    /// The line and the column of the first fault, counting from 1, unless it is the whole file's.
    ///
    /// [`Grammar`](crate::Grammar) has an example.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.faults.first()?.place
    }
}

/// Diagnostics come in the text's order, so each is placed from the one before.
fn locate<'a>(
    text: &str,
    imports: &[Import],
    diagnostics: impl Iterator<Item = &'a Diagnostic>,
) -> Vec<Fault> {
    let (mut file, mut offset, mut place) = (None, 0, (1, 1));
    let fault = |diagnostic: &Diagnostic| {
        let (import, span) = Import::locate(imports, diagnostic.span);
        if file != import.map(|it| it.start) {
            (file, offset, place) = (import.map(|it| it.start), 0, (1, 1));
        }
        if let Some(between) = import.map_or(text, |it| &it.text).get(offset..span.start) {
            let (lines, column) = line_and_column(between);
            place = (place.0 + lines - 1, if lines == 1 { place.1 + column - 1 } else { column });
            offset = span.start;
        }
        Fault {
            import: import.map(|it| it.path.clone()),
            place: Some(place),
            message: diagnostic.message.clone(),
        }
    };
    diagnostics.map(fault).collect()
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(import) = &self.import {
            write!(f, "{}:", import.display())?;
        }
        match self.place {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, fault) in self.faults.iter().enumerate() {
            f.write_str(if number == 0 { "" } else { "\n" })?;
            if let (Some(path), None) = (&self.path, &fault.import) {
                write!(f, "{}:{}", path.display(), if fault.place.is_some() { "" } else { " " })?;
            }
            fault.fmt(f)?;
        }
        Ok(())
    }
}

impl fmt::Debug for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for GrammarError {}
