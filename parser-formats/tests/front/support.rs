use spinney_compiled::{CompiledGrammar, RuleKind};
use spinney_compiler::compile;
use spinney_compiler::notation::parse_macro_text;
use spinney_compiler::surface::{Diagnostic, Expr, ExprKind, Parsed, Span};
use spinney_formats::{Format, read};
use spinney_rust::Syn;

pub fn at(text: &str, span: Span) -> &str {
    &text[span.start..span.end]
}

/// Parses a grammar that has no errors of notation.
#[track_caller]
pub fn parsed(text: &str) -> Parsed {
    let parsed = parse_macro_text(text, &Syn);
    assert_eq!(parsed.diagnostics, []);
    parsed
}

/// Checks a grammar in which «…» marks the place of each diagnostic, in a file or else the macro.
/// A warning's message starts with its lint in brackets.
#[track_caller]
pub fn reports(format: Option<Format>, marked: &str, messages: &[&str]) {
    let text = marked.replace(['«', '»'], "");
    let found = match format {
        Some(format) => read(&text, format).diagnostics,
        None => compile(&parse_macro_text(&text, &Syn)).diagnostics,
    };
    let mut shown = text.clone();
    for Diagnostic { span, .. } in found.iter().rev() {
        shown.insert(span.end, '»');
        shown.insert(span.start, '«');
    }
    let show = |found: &Diagnostic| match found.lint {
        Some(lint) => format!("[{}] {}", lint.name(), found.message),
        None => found.message.clone(),
    };
    let found: Vec<_> = found.iter().map(show).collect();
    assert_eq!((&*shown, found), (marked, messages.iter().map(|m| m.to_string()).collect()));
}

#[track_caller]
pub fn says(marked: &str, messages: &[&str]) {
    reports(None, marked, messages);
}

#[track_caller]
pub fn load(text: &str, format: Format) -> CompiledGrammar {
    let mut loaded = read(text, format);
    assert_eq!(loaded.grammars.len(), 1, "{:?}", loaded.diagnostics);
    loaded.grammars.remove(0).grammar
}

/// The productions of the named rules, the start rule's first.
pub fn productions(grammar: &CompiledGrammar) -> Vec<String> {
    let named = grammar.productions.iter().filter(|p| grammar[p.rule].kind == RuleKind::Named);
    named
        .map(|production| {
            let symbols = production.symbols.iter().map(|&s| format!(" {}", grammar.name_of(s)));
            let mut line =
                format!("{} ->{}", grammar[production.rule].name, symbols.collect::<String>());
            if production.weight != 1.0 {
                line += &format!(" [{}]", production.weight);
            }
            line
        })
        .collect()
}

/// An expression with every operator's reach made plain.
pub fn show(expr: &Expr) -> String {
    let all = |exprs: &[Expr], gap| exprs.iter().map(show).collect::<Vec<_>>().join(gap);
    match &expr.kind {
        ExprKind::Empty => "empty".to_owned(),
        ExprKind::Span => "@".to_owned(),
        ExprKind::Terminal(terminal) => terminal.spelling(),
        ExprKind::Name(name, arguments) if arguments.is_empty() => name.clone(),
        ExprKind::Name(name, arguments) => format!("{name}<{}>", all(arguments, ", ")),
        ExprKind::Optional(item) => format!("opt({})", show(item)),
        ExprKind::Repeat { item, separator, allow_empty } => {
            let separator = separator.as_ref().map_or(String::new(), |s| format!(", {}", show(s)));
            format!("{}({}{separator})", if *allow_empty { "star" } else { "plus" }, show(item))
        }
        ExprKind::Group(alternatives) => {
            format!(
                "({})",
                alternatives.iter().map(|a| all(a, " ")).collect::<Vec<_>>().join(" | ")
            )
        }
        ExprKind::Covered(item) => format!("text({})", show(item)),
        ExprKind::Guard(item, false) => format!("not({})", show(item)),
        ExprKind::Guard(item, true) => format!("and({})", show(item)),
        ExprKind::Except(item, other) => format!("except({}, {})", show(item), show(other)),
        ExprKind::Tight(item) => format!("tight({})", show(item)),
        ExprKind::Counted { .. } | ExprKind::Foreign(..) => panic!("not in the notation"),
    }
}
