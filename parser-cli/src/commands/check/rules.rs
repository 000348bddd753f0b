//! What is notable about single rules, by the names that they have in the source.

use rustc_hash::FxHashSet;
use spinney_compiled::{Bits, CompiledGrammar, RuleId, RuleKind};
use spinney_compiler::automata::components;
use spinney_compiler::lower::Lowered;
use spinney_compiler::surface::{Diagnostic, Lint};

/// Each finding that applies to some rule, with those rules in the source's order.
pub fn findings<'a>(
    lowered: &'a Lowered,
    warnings: &[Diagnostic],
) -> Vec<(&'static str, Vec<&'a str>)> {
    let (grammar, analysis) = (&lowered.grammar, &lowered.grammar.analysis);
    let span = |rule: RuleId| lowered.origins[rule.index()].span;
    let mut named: Vec<_> =
        grammar.rule_ids().filter(|&id| grammar[id].kind == RuleKind::Named).collect();
    named.sort_by_key(|&rule| span(rule).start);
    // Precedence and skipping make several rules of one, under one name.
    let names = |applies: &dyn Fn(RuleId) -> bool| {
        let mut seen = FxHashSet::default();
        let names =
            named.iter().filter(|&&rule| applies(rule)).map(|&id| grammar[id].name.as_str());
        names.filter(|&name| seen.insert(name)).collect::<Vec<_>>()
    };
    let among = |rules: &Bits| names(&|rule| rules.contains(rule.index()));

    let unused = warnings.iter().filter(|warning| warning.lint == Some(Lint::Unused));
    let unused: FxHashSet<_> = unused.map(|warning| warning.span).collect();
    let productive = FxHashSet::from_iter(among(&analysis.productive));
    let (direct, indirect) = left_recursion(grammar);
    let findings = [
        ("unused", names(&|rule| unused.contains(&span(rule)))),
        ("empty, deriving nothing", names(&|rule| !productive.contains(&*grammar[rule].name))),
        ("can match the empty string", among(&analysis.nullable)),
        ("cyclic, giving infinitely many trees", among(&analysis.cyclic)),
        ("direct left recursion", among(&direct)),
        ("indirect left recursion", among(&indirect)),
        ("hidden left recursion", among(&analysis.hidden_left_recursive)),
    ];
    findings.into_iter().filter(|(_, names)| !names.is_empty()).collect()
}

/// The named rules that start with themselves at once, and those that do through another.
fn left_recursion(grammar: &CompiledGrammar) -> (Bits, Bits) {
    let (count, analysis) = (grammar.rules.len(), &grammar.analysis);
    let (mut first, mut leading) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for production in analysis.usable.iter().map(|id| &grammar.productions[id]) {
        let (from, symbols) = (production.rule.index(), &production.symbols);
        let hidden = symbols.iter().take_while(|&&symbol| analysis.is_nullable(symbol)).count();
        let rules = |n| symbols.iter().take(n).filter_map(|symbol| Some(symbol.rule()?.index()));
        first[from].extend(rules(1));
        leading[from].extend(rules(hidden + 1));
    }
    let component = components(&leading);
    let is_named = |rule: usize| grammar.rules[rule].kind == RuleKind::Named;
    // Whether `edges` lead from `rule`, within its cycle and through unnamed rules alone, to a
    // rule whose name is the same, or is not.
    let leads_to = |rule: usize, edges: &[Vec<usize>], same_name: bool| {
        let (mut pending, mut seen) = (edges[rule].clone(), FxHashSet::default());
        while let Some(next) = pending.pop() {
            if component[next] != component[rule] || !seen.insert(next) {
                continue;
            } else if !is_named(next) {
                pending.extend(&edges[next]);
            } else if (grammar.rules[next].name == grammar.rules[rule].name) == same_name {
                return true;
            }
        }
        false
    };
    let recursive = || analysis.left_recursive.iter().filter(|&rule| is_named(rule));
    (
        Bits::of(count, recursive().filter(|&rule| leads_to(rule, &first, true))),
        Bits::of(count, recursive().filter(|&rule| leads_to(rule, &leading, false))),
    )
}
