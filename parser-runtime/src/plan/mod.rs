//! A grammar made ready for the engines. Each part is built when it is first needed.

mod lexicon;
mod lookahead;
mod trie;

pub(crate) use lookahead::{Class, Classes};
pub(crate) use trie::{NodeId, Trie};

use crate::engine::{self, Engine, Table};
use rustc_hash::FxHashMap;
use spinney_grammar::analysis::Analysis;
use spinney_grammar::bits::Bits;
use spinney_grammar::cfg::{Cfg, InputKind, PatternId, TerminalId};
use spinney_grammar::lr::Automaton;
use spinney_grammar::pattern::{Pattern, PatternKind};
use std::sync::{Arc, Mutex, OnceLock};

/// A cache that has grown past this is dropped instead of being kept for the next call.
const MAX_CACHE_BYTES: usize = 64 << 20;

/// A lowered grammar with the tables that engines share.
pub struct Plan {
    pub(crate) cfg: Arc<Cfg>,
    pub(crate) analysis: Analysis,
    pub(crate) trie: Trie,
    /// For a grammar over words, each word's terminal.
    pub(crate) words: lexicon::Lexicon,
    /// For a grammar over text, the bytes with which each pattern may begin.
    pub(crate) first_bytes: Vec<Bits>,
    /// For each gap among those patterns, its [blank bytes](Cfg::blank_bytes).
    pub(crate) blanks: Vec<Bits>,
    /// For a grammar over text, the terminals that may begin with each byte.
    pub(crate) by_first_byte: Vec<Vec<TerminalId>>,
    /// Whether the macro has already decided which entries take the fast path.
    decided: bool,
    automata: Vec<Automata>,
    caches: Mutex<Vec<Cache>>,
}

/// An entry's automata.
#[derive(Default)]
struct Automata {
    general: OnceLock<Option<Arc<Automaton>>>,
    deterministic: OnceLock<Option<Arc<Automaton>>>,
    choice: OnceLock<Engine>,
}

/// What calls learn about the grammar and leave for later ones. Each running call has its own.
pub(crate) struct Cache {
    pub classes: Classes,
    /// By entry, and by whether the table is that of the fast path.
    pub tables: FxHashMap<(usize, bool), Table>,
}

impl Plan {
    pub(crate) fn new(cfg: Cfg) -> Self {
        let analysis = Analysis::new(&cfg);
        let mut words = lexicon::Lexicon::default();
        let (mut first_bytes, mut by_first_byte) = (Vec::new(), Vec::new());
        if cfg.input == InputKind::Text {
            first_bytes
                .extend((0..cfg.patterns.len()).map(|id| cfg.first_bytes(PatternId::new(id))));
            by_first_byte.resize(256, Vec::new());
        }
        for terminal in cfg.terminal_ids() {
            match (cfg.input, &cfg.pattern_of(terminal).kind) {
                (InputKind::Words, PatternKind::Literal(word)) => {
                    words.insert(word, terminal);
                }
                (InputKind::Text, _) => {
                    let bytes = first_bytes[cfg[terminal].pattern.index()].iter();
                    bytes.for_each(|byte| by_first_byte[byte].push(terminal));
                }
                _ => {}
            }
        }
        let blanks = |pattern: &Pattern| match &pattern.kind {
            PatternKind::Gap(parts) => cfg.blank_bytes(parts),
            _ => Bits::default(),
        };
        Self {
            blanks: cfg.patterns.iter().map(blanks).collect(),
            trie: Trie::new(&cfg, &analysis),
            analysis,
            words,
            first_bytes,
            by_first_byte,
            decided: false,
            automata: cfg.entries.iter().map(|_| Automata::default()).collect(),
            caches: Mutex::default(),
            cfg: Arc::new(cfg),
        }
    }

    /// The entry's whole LALR(1) automaton, unless it is too big.
    pub(crate) fn general_automaton(&self, entry: usize) -> Option<&Arc<Automaton>> {
        let build = || Automaton::lalr(&self.cfg, &self.analysis, &[entry]).map(Arc::new);
        self.automata[entry].general.get_or_init(build).as_ref()
    }

    /// The automaton of the entry's fast path, if it has one.
    pub(crate) fn deterministic_automaton(&self, entry: usize) -> Option<&Arc<Automaton>> {
        let build = || {
            let general = (!self.decided).then(|| self.general_automaton(entry))??;
            general.determinised(&self.cfg, &self.analysis).ok().map(Arc::new)
        };
        self.automata[entry].deterministic.get_or_init(build).as_ref()
    }

    pub(crate) fn auto_engine(&self, entry: usize) -> Engine {
        *self.automata[entry].choice.get_or_init(|| engine::choose(self, entry))
    }

    /// Lends a cache. If `work` panics the cache is lost, and the next call starts a new one.
    pub(crate) fn with_cache<T>(&self, work: impl FnOnce(&mut Cache) -> T) -> T {
        let spare = self.caches.lock().ok().and_then(|mut caches| caches.pop());
        let mut cache = spare
            .unwrap_or_else(|| Cache { classes: Classes::new(self), tables: FxHashMap::default() });
        let result = work(&mut cache);
        let bytes = cache.classes.bytes() + cache.tables.values().map(Table::bytes).sum::<usize>();
        if let (true, Ok(mut caches)) = (bytes <= MAX_CACHE_BYTES, self.caches.lock()) {
            caches.push(cache);
        }
        result
    }
}

/// The tables that the macro emitted, unpacked on first use. Direct code never needs them.
pub struct Embedded {
    bytes: &'static [u8],
    plan: OnceLock<Arc<Plan>>,
}

impl Embedded {
    /// Takes what `spinney_grammar::codec::encode` gave.
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self { bytes, plan: OnceLock::new() }
    }

    /// The unpacked tables.
    pub fn plan(&self) -> &Arc<Plan> {
        self.plan.get_or_init(|| {
            let (cfg, automaton) = spinney_grammar::codec::decode(self.bytes)
                .expect("the macro and the runtime are pinned to one version");
            let mut plan = Plan::new(cfg);
            plan.decided = true;
            if let Some(automaton) = automaton.map(Arc::new) {
                for &(entry, _) in &automaton.starts {
                    plan.automata[entry].deterministic = Some(Arc::clone(&automaton)).into();
                }
            }
            Arc::new(plan)
        })
    }

    /// The end of a pattern's match, for the cases that generated scanners leave to the tables.
    #[cold]
    pub fn find(&self, pattern: u32, text: &str, at: usize) -> Option<usize> {
        self.plan().cfg.find(PatternId(pattern), text, at, &mut 0)
    }
}
