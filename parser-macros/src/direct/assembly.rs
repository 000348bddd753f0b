//! Puts arms, decisions and scanners together.

use super::arms::Arms;
use super::decisions::Decisions;
use super::dispatch;
use super::saves::Layout;
use crate::model::Model;
use proc_macro2::TokenStream;
use quote::quote;
use spinney_compiled::{Automaton, CompiledGrammar, Condition, InputKind, Symbol};

/// An automaton with more states than this stays a table.
const MAX_STATES: usize = 600;

/// With more shifts than this, arms share their scanning code instead of each having a copy.
const MAX_SHIFTS_WITH_OWN_SCANNERS: usize = 200;

/// `__direct`, which leaves the input's value on its stack; none if that would be too much code.
pub(crate) fn generate(model: &Model, automaton: &Automaton) -> Option<TokenStream> {
    if automaton.states.len() > MAX_STATES || needs_tables(model.grammar) {
        return None;
    }
    let layout = Layout::new(model, automaton);
    let transitions = automaton.states.iter().flat_map(|state| &state.transitions);
    let shifts = transitions.filter(|(symbol, _)| symbol.rule().is_none()).count();
    let mut decisions = Decisions::new(model, shifts <= MAX_SHIFTS_WITH_OWN_SCANNERS);
    let (functions, arms) = Arms::new(model, automaton, &layout, &mut decisions).generate()?;
    let body = dispatch::loop_body(&arms, automaton.starts.len());
    let leading_skip = decisions.scanners.skip(model.grammar.entries.first()?.skip, &quote!(0));
    let decisions = decisions.into_functions();
    let (generics, params) = (&model.types.generics, model.common_params());
    let lifetimes = &model.types.lifetimes;
    Some(quote! {
        #decisions
        #functions
        #[cold]
        #[inline(never)]
        fn __check #generics(__stacks: &__Stacks<'_, #lifetimes>, __meter: &mut Meter, __charged: &mut usize, __at: usize) -> Outcome<usize> {
            Ok(__meter.checkpoint(__charged, __at, __stacks.bytes())?)
        }
        fn __direct #generics(#params, __stacks: &mut __Stacks<'_, #lifetimes>, __meter: &mut Meter, __probe: &mut dyn Probe, mut __next: u32) -> Outcome<()> {
            let mut __at = #leading_skip;
            let (mut __last_end, mut __charged, mut __checkpoint) = (0, 0, __meter.first_checkpoint());
            '__dispatch: loop {
                if __at >= __checkpoint {
                    __checkpoint = __check(__stacks, __meter, &mut __charged, __at)?;
                }
                #body
            }
        }
    })
}

/// Whether the grammar asks what only the runtime's view of the input can answer: about lines,
/// about several elements at once, or about a span that starts with skipped text.
fn needs_tables(grammar: &CompiledGrammar) -> bool {
    let has_exception =
        grammar.rules.iter().any(|rule| matches!(rule.condition, Some(Condition::Except(_))));
    let first_symbol = |symbol: Symbol| {
        grammar[grammar.productions_of(symbol.rule()?).next()?].symbols.first().copied()
    };
    let mut firsts =
        grammar.productions.iter().filter_map(|it| first_symbol(*it.symbols.first()?)?.terminal());
    let looks_far = has_exception || grammar.guards.iter().any(|guard| guard.any_of.is_none());
    grammar.layout.is_some()
        || grammar.input == InputKind::Elements && looks_far
        || has_exception && firsts.any(|terminal| grammar.pattern_of(terminal).is_gap())
}
