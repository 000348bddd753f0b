//! The reducts that an automaton is built from, and what may follow each place in them.

use spinney_compiled::{Bits, CompiledGrammar, Item, RecipeStep, Reduct, ReductId, RuleId, Symbol};

/// Writing helpers out may add this many symbols and reducts, counted together.
const MAX_INLINED_SIZE: usize = 20_000;

#[derive(Clone)]
pub(super) struct Items {
    pub reducts: Vec<Reduct>,
    /// For each rule, the reducts now in use.
    pub alternatives: Vec<Vec<ReductId>>,
    first_accepting: usize,
    inlined_size: usize,
}

impl Items {
    pub fn new(grammar: &CompiledGrammar) -> Self {
        let usable = |rule| grammar.usable_productions(rule).map(|id| id.0).collect();
        Self {
            reducts: Reduct::all_of(grammar),
            alternatives: grammar.rule_ids().map(usable).collect(),
            first_accepting: grammar.productions.len(),
            inlined_size: 0,
        }
    }

    pub fn first_item(&self, entry: usize) -> Item {
        ((self.first_accepting + entry) as ReductId, 0)
    }

    pub fn next_symbol(&self, (reduct, dot): Item) -> Option<Symbol> {
        self.reducts[reduct as usize].symbols.get(dot as usize).copied()
    }

    /// Writes `helpers` out in place wherever they are used. If that grows too large it changes
    /// nothing and says no.
    pub fn inline(&mut self, helpers: &Bits) -> bool {
        let (mut alternatives, known) = (self.alternatives.clone(), self.reducts.len());
        let is_helper = |s: &Symbol| s.rule().is_some_and(|rule| helpers.contains(rule.index()));
        for list in &mut alternatives {
            let mut pending: Vec<ReductId> = list.drain(..).rev().collect();
            while let Some(id) = pending.pop() {
                let symbols = &self.reducts[id as usize].symbols;
                let Some(place) = symbols.iter().position(is_helper) else {
                    list.push(id);
                    continue;
                };
                let helper = symbols[place].rule().map_or(0, RuleId::index);
                for &inner in self.alternatives[helper].iter().rev() {
                    let merged = substitute(
                        &self.reducts[id as usize],
                        place,
                        &self.reducts[inner as usize],
                    );
                    self.inlined_size += merged.recipe.len();
                    pending.push(self.reducts.len() as ReductId);
                    self.reducts.push(merged);
                }
                if self.inlined_size > MAX_INLINED_SIZE {
                    self.reducts.truncate(known);
                    return false;
                }
            }
        }
        self.alternatives = alternatives;
        true
    }
}

fn substitute(outer: &Reduct, place: usize, inner: &Reduct) -> Reduct {
    let mut merged = outer.clone();
    merged.symbols.splice(place..=place, inner.symbols.iter().copied());
    let mut takes =
        outer.recipe.iter().enumerate().filter(|(_, step)| **step == RecipeStep::Symbol);
    if let Some((step, _)) = takes.nth(place) {
        merged.recipe.splice(step..=step, inner.recipe.iter().copied());
    }
    merged
}

/// The lookaheads at the start of a sequence of symbols.
#[derive(Clone)]
pub(super) struct Outlook {
    /// The terminals with which it can begin.
    pub first: Bits,
    /// The terminals before which it can be empty: all or none, unless guards are involved.
    pub passes: Bits,
}

/// The [`Outlook`] of each rule and of the rest of each item.
pub(super) struct Outlooks {
    pub rules: Vec<Outlook>,
    suffixes: Vec<Vec<Outlook>>,
}

impl Outlooks {
    /// Counts its work into `work`, and gives up past `limit`.
    pub fn new(
        grammar: &CompiledGrammar,
        items: &Items,
        reachable: &Bits,
        work: &mut usize,
        limit: usize,
    ) -> Option<Self> {
        let bound = grammar.terminals.len() + 1;
        let nothing = Outlook { first: Bits::new(bound), passes: Bits::new(bound) };
        let empty = Outlook { first: Bits::new(bound), passes: Bits::of(bound, 0..bound) };
        *work += grammar.rules.len() * bound.div_ceil(256);
        if *work > limit {
            return None;
        }
        let mut outlooks = Self {
            rules: vec![nothing; grammar.rules.len()],
            suffixes: vec![Vec::new(); items.reducts.len()],
        };
        let mut users = vec![Vec::new(); grammar.rules.len()];
        let mut pending: Vec<ReductId> =
            reachable.iter().flat_map(|rule| &items.alternatives[rule]).copied().collect();
        pending.extend((0..grammar.entries.len()).map(|entry| items.first_item(entry).0));
        for &id in &pending {
            for rule in items.reducts[id as usize].symbols.iter().filter_map(|symbol| symbol.rule())
            {
                users[rule.index()].push(id);
            }
        }
        let mut queued = Bits::of(items.reducts.len(), pending.iter().map(|&id| id as usize));
        while let Some(id) = pending.pop() {
            queued.remove(id as usize);
            let reduct = &items.reducts[id as usize];
            *work += (1 + reduct.symbols.len()) * bound.div_ceil(256);
            if *work > limit {
                return None;
            }
            let mut suffixes = vec![empty.clone()];
            if let Some(guard) = reduct.rule.and_then(|rule| grammar.guard_of(rule)) {
                guard.barred.iter().for_each(|terminal| suffixes[0].passes.remove(terminal));
            }
            for (rest, &symbol) in reduct.symbols.iter().rev().enumerate() {
                suffixes.push(outlooks.prepend(symbol, &suffixes[rest], bound));
            }
            suffixes.reverse();
            if let Some(rule) = reduct.rule {
                let outlook = &mut outlooks.rules[rule.index()];
                if outlook.first.union(&suffixes[0].first)
                    | outlook.passes.union(&suffixes[0].passes)
                {
                    pending.extend(
                        users[rule.index()].iter().filter(|&&user| queued.insert(user as usize)),
                    );
                }
            }
            outlooks.suffixes[id as usize] = suffixes;
        }
        Some(outlooks)
    }

    fn prepend(&self, symbol: Symbol, rest: &Outlook, bound: usize) -> Outlook {
        match symbol {
            Symbol::Terminal(terminal) => {
                Outlook { first: Bits::of(bound, [terminal.index()]), passes: Bits::new(bound) }
            }
            Symbol::Rule(rule) => {
                let Outlook { first, passes } = &self.rules[rule.index()];
                let mut first = first.clone();
                first.union_within(&rest.first, passes);
                Outlook { first, passes: passes.intersection(&rest.passes) }
            }
        }
    }

    /// The outlook of what an item has yet to read.
    pub fn of_rest(&self, (reduct, dot): Item) -> &Outlook {
        &self.suffixes[reduct as usize][dot as usize]
    }
}
