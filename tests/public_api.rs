//! Every public item, named with its types as a user would. A change that needs an edit here,
//! other than an addition, breaks users' programs. The command's flags are in
//! `parser-cli/tests/command/flags.rs`.

use spinney::{
    BigUint, Cancel, Count, Engine, Error, ErrorKind, Event, EventKind, Factor, Forest, Grammar,
    GrammarError, Input, Limits, Node, Parser, Rule, StrParser, TextParser, TextRule, Tree,
    TreeParser, ValueOf, empty, fail, pure, pure_with, recursive, recursive_borrowed, regex, term,
    token,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

type Outcome<T = ()> = Result<T, Error>;

spinney::grammar! {
    skip r" +";
    token number = r"[0-9]+";

    pub(self) difference -> i64
        ::= #[weight(0.5)] a:difference "-" b:difference => { a - b }
          | n:number =>? { n.parse() };
}

enum Tok<'src> {
    Name(&'src str),
}

spinney::grammar! {
    input [Tok<'src>];
    state seen: usize;

    pub(self) name -> &'src str ::= [Tok::Name(text)] => { *seen += 1; text };
}

spinney::grammar! {
    #![deterministic]
    #![allow(unused, derives_nothing, nullable_repetition)]
    skip r"\s+";
    #[word] token word = r"[a-z]+";

    /// The rest of the notation.
    pub(self) whole -> (Range<usize>, &'input str, Vec<i32>)
        ::= "Begin"i at:@ text:$(word* quoted+ ('!' | "")) mut all:list<level> ";"? => {
            all.reverse();
            (at, text, all)
        };

    list<X> -> Vec<X> ::= "[" X ** "," "]" | "{" X ++ "," "}";
    #[no_skip] quoted ::= "'" !"'" 'a'..='z' inner "'";
    #[skip] #[allow(unused)] inner ::= "(" ")";
    #[first] level -> i32
        ::= r"1" => { 1 }
          > #[right] a:level "^" b:level => { a + 10 * b }
          > #[left] a:level "+" b:level => { a + b }
          > #[nonassoc] a:level "<" b:level => { i32::from(a < b) };
}

const AMBIGUOUS: &str = "8 - 4 - 2";

#[test]
fn the_notation() -> Outcome {
    let found = whole().parse("BEGIN a 'b( )'! [1^1, 1+1]")?;
    assert_eq!(found, (0..26, "a 'b( )'!", vec![2, 11]));
    Ok(())
}

#[test]
fn traits() {
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    fn key<T: Eq + Hash>() {}
    fn plain<T: Copy + Eq + Hash + Debug + Send + Sync>() {}
    fn error<T: std::error::Error + Send + Sync + 'static>() {}
    fn shown<T: Display + Debug>() {}
    fn ordered<T: Ord + PartialEq<u64>>() {}
    fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}
    fn input<T: Input + ?Sized>() {}
    fn copied<T: Copy + Debug>() {}
    fn cloned<T: Clone>() {}

    let _: [fn(); _] = [
        shared::<TextParser<std::rc::Rc<()>>>,
        shared::<Grammar>,
        shared::<GrammarError>,
        shared::<Forest>,
        shared::<Node>,
        shared::<Tree>,
        shared::<Count>,
        shared::<Limits>,
        shared::<Cancel>,
        key::<Node>,
        key::<Tree>,
        key::<Count>,
        plain::<Engine>,
        plain::<ErrorKind>,
        plain::<EventKind>,
        error::<Error>,
        error::<GrammarError>,
        shown::<Tree>,
        shown::<Count>,
        shown::<Event<'_>>,
        ordered::<Count>,
        unwinds::<TreeParser>,
        input::<str>,
        input::<[Tok<'_>]>,
        copied::<Factor<'_>>,
        cloned::<Event<'_>>,
    ];
    assert_eq!(Engine::default(), Engine::Auto);
}

const _: [ErrorKind; 6] = {
    use ErrorKind::{Action, Ambiguous, Grammar, Limit, Mismatch, Syntax};
    [Syntax, Ambiguous, Action, Limit, Mismatch, Grammar]
};

const _: [EventKind; 9] = {
    use EventKind::{Call, Complete, Curtail, DeadEnd, Merge, Restart, Reuse, Shift, Split};
    [Call, Curtail, Reuse, Complete, Shift, Split, Merge, DeadEnd, Restart]
};

#[test]
fn parsers_of_text() -> Outcome {
    use Engine::{Ascent, Auto, Curtail, Glr, Reference, Stream};
    const PARSER: Parser<dyn for<'i> Rule<&'i str, Value = i64>> = difference();

    for engine in [Auto, Curtail, Reference, Ascent, Glr, Stream] {
        let parser: TextParser<i64> = PARSER.engine(engine).limits(Limits::default());
        assert_eq!(parser.parse(&String::from("8 - 4"))?, 4);
        assert_eq!(parser.parse_first(AMBIGUOUS)?, 2);
        assert_eq!(parser.parse_all(AMBIGUOUS)?.collect::<Outcome<Vec<i64>>>()?, [2, 6]);
        assert_eq!(parser.prefixes(AMBIGUOUS)?, [1_usize, 5, 9]);
        parser.recognize(AMBIGUOUS)?;
    }
    assert_ne!(difference().auto_engine(), Ascent);

    let mut events: Vec<(EventKind, String, Range<usize>)> = Vec::new();
    let hook = |event: Event<'_>| events.push((event.kind(), event.name().into(), event.span()));
    let _: Forest = difference().trace("8", hook)?;
    assert!(events.contains(&(EventKind::Complete, "difference".into(), 0..1)));

    let sentences = difference().sentences().take(2).chain(difference().random_sentences(1_u64));
    for sentence in sentences.take(4) {
        let sentence: String = sentence?;
        difference().recognize(&sentence)?;
    }
    Ok(())
}

#[test]
fn parsers_of_elements_with_state() -> Outcome {
    type Name = dyn for<'i, 'src> Rule<&'i [Tok<'src>], usize, Value = &'src str>;
    let (parser, tokens, mut seen): (Parser<Name>, _, _) = (name(), [Tok::Name("a")], 0);
    let tree = parser.forest(&tokens)?.random(0)?;
    assert_eq!(parser.parse_with(&tokens, &mut seen)?, "a");
    assert_eq!(parser.parse_first_with(&tokens, &mut seen)?, "a");
    assert_eq!(parser.parse_all_with(&tokens, &mut seen)?.collect::<Outcome<Vec<_>>>()?, ["a"]);
    assert_eq!(parser.evaluate_with(&tokens, &tree, &mut seen)?, "a");
    assert_eq!(seen, 4);
    Ok(())
}

#[test]
fn forests() -> Outcome {
    let forest: Forest = difference().forest(AMBIGUOUS)?.limits(Limits::none());
    assert_eq!(forest.text(), AMBIGUOUS);
    assert_eq!(forest.count(), Count::Finite(BigUint::from(2_u8)));
    assert_eq!(forest.try_count()?.to_u64(), Some(2));
    assert!(forest.count() < Count::Infinite);

    let trees: Vec<Tree> = forest.trees().collect();
    assert_eq!(forest.try_trees().collect::<Outcome<Vec<Tree>>>()?, trees);
    assert_eq!(forest.nth(1_u64)?.as_ref(), trees.get(1));
    assert_eq!(forest.nth(BigUint::from(2_u8))?, None);
    assert!(trees.contains(&forest.random(7_u64)?) && trees.contains(&forest.best(1_usize)?[0]));
    assert_eq!(difference().evaluate(AMBIGUOUS, &trees[1])?, 6);

    let leaf = |factor: Factor<'_>| -> f64 {
        let (rule, terminal): (Option<&str>, Option<&str>) = (factor.rule(), factor.terminal());
        assert!(rule.or(terminal).is_some() && factor.text() == &AMBIGUOUS[factor.span()]);
        factor.weight()
    };
    assert_eq!(forest.fold(1.0, leaf, |a: f64, b: f64| a + b, |a: &f64, b: &f64| a * b)?, 0.5);
    Ok(())
}

#[test]
fn nodes_and_trees() -> Outcome {
    let forest = difference().forest(AMBIGUOUS)?;
    let root: Node = forest.root()?;
    assert_eq!(forest.ambiguities()?, std::slice::from_ref(&root));
    assert_eq!(forest.table()?.len(), 6);
    assert_eq!((root.rule(), root.terminal()), (Some("difference"), None::<&str>));
    assert_eq!((root.span(), root.text(), root.is_ambiguous()), (0..9_usize, AMBIGUOUS, true));
    assert_eq!((root.count()?, root.alternative_count()), (forest.count(), forest.count()));
    let alternatives: Vec<Vec<Node>> = root.alternatives().collect();
    let ids: [usize; 2] = [root.id(), alternatives[0][0].id()];
    assert_ne!(ids[0], ids[1]);
    assert!(root.trees().eq(root.readings()));

    let tree: Tree = root.trees().next().unwrap();
    assert_eq!((tree.rule(), tree.span(), tree.text()), (Some("difference"), 0..9, AMBIGUOUS));
    assert!((tree.log_weight() - 0.25_f64.ln()).abs() < 1e-12);
    assert_eq!(tree.children().len(), 3);
    assert_eq!(tree.children().nth_back(1).unwrap().terminal(), Some("\"-\""));
    Ok(())
}

#[test]
fn errors_and_limits() {
    let error: Error = difference().parse("8 - x").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Syntax, 4..5_usize));
    assert_eq!(error.line_column(), Some((1_usize, 5_usize)));
    let (expected, hint): (&[String], Option<String>) = (error.expected(), error.hint());
    assert_eq!((expected, error.found(), hint), (&["number".into()][..], Some("\"x\""), None));

    let (cancel, unused) = (Cancel::new(), Cancel::default());
    cancel.cancel();
    let none = || Limits::none().cancelled_by(&unused);
    for limits in [none().steps(1_u64), none().memory(1_usize), none().cancelled_by(&cancel)] {
        let error = difference().limits(limits).recognize(&["1"; 99].join("-")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}

#[test]
fn combinators() -> Outcome {
    type Words = dyn for<'i> Rule<&'i str, Value = Vec<&'i str>>;
    type Twice<R> = dyn for<'i> Rule<&'i str, Value = (ValueOf<'i, R>, ValueOf<'i, R>)>;
    fn twice<R: TextRule + ?Sized>(item: &Parser<R>) -> Parser<Twice<R>> {
        item.then(item.clone())
    }

    let [a, b, comma]: [StrParser; 3] = [term("a"), regex(String::from("b")), token("comma", ",")];
    assert_eq!(twice(&a.or(b.clone())).skip(" ").parse("a b")?, ("a", "b"));
    assert_eq!(a.many().then(b.many1()).text().no_skip().label("all").parse("abb")?, "abb");
    assert_eq!(a.sep_by(comma.clone()).then(b.sep_by1(comma)).parse("b")?, (vec![], vec!["b"]));
    assert_eq!(a.ignore_then(b.optional()).then_ignore(empty()).parse("a")?, None);

    let length: TextParser<usize> = a.map(|text| text.len()) | fail() | pure(0);
    let double = pure_with(|| |number: usize| 2 * number);
    assert_eq!(double.apply(length).map_with_span(|n, span| (n, span)).parse("a")?, (2, 0..1));
    assert_eq!(regex("[0-9]").try_map(|digit| digit.parse::<u8>()).parse("7")?, 7);

    let depth = recursive(|depth: TextParser<u8>| depth.then(b).map(|(n, _)| n + 1) | pure(0));
    assert_eq!(depth.then(difference()).parse("bb7")?, (2, 7));
    let words: Parser<Words> = recursive_borrowed::<Words>(|words| {
        let longer = words
            .then(a.clone())
            .map_borrowed::<Words>(|(most, last), _| most.into_iter().chain([last]).collect());
        longer | a.map_borrowed::<Words>(|_, text| vec![text])
    });
    assert_eq!(words.parse("aa")?, ["a", "a"]);
    Ok(())
}

#[test]
fn grammars() -> Result<(), Box<dyn std::error::Error>> {
    for grammar in [
        Grammar::from_bnf(r#"s ::= t; t ::= "x";"#)?,
        Grammar::from_cfg("s -> t\nt -> 'x'")?,
        Grammar::from_abnf("s = t\nt = \"x\"\n")?,
    ] {
        let parsers: [TreeParser; 2] = [grammar.parser(), grammar.parser_for("t").unwrap()];
        assert_eq!(parsers[0].parse("x")?.to_string(), r#"(s (t "x"))"#);
        assert_eq!(parsers[1].parse("x")?.to_string(), r#"(t "x")"#);
        assert_eq!(grammar.rules().take(2).collect::<Vec<&str>>(), ["s", "t"]);
        assert_eq!(grammar.warnings(), &[] as &[String]);
    }
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/grammars");
    Grammar::load(path.join("english.bnf"))?.parser().recognize("i saw a man")?;
    let error: GrammarError = Grammar::from_bnf("s ::= t;").unwrap_err();
    assert_eq!(error.line_column(), Some((1_usize, 7_usize)));
    Ok(())
}
