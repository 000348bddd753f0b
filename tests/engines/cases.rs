//! Runs `tests/cases.toml` on every engine.

use crate::common::{ENGINES, count, parser};
use spinney::{Tree, TreeParser};
use toml::{Table, Value};

const KEYS: [&str; 8] =
    ["name", "grammar", "auto", "counts", "trees", "spans", "errors", "prefixes"];

fn cases() -> Vec<Table> {
    let file: Table = include_str!("../cases.toml").parse().unwrap();
    file["case"].as_array().unwrap().iter().map(|case| case.as_table().unwrap().clone()).collect()
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Each row under `key` is an input, followed by what `observe` must give for it.
fn check_rows(key: &str, observe: impl Fn(&TreeParser, &str) -> Vec<String>) {
    let (mut rows, mut failures) = (0, Vec::new());
    for case in cases().iter().filter(|case| case.contains_key(key)) {
        let parser = parser(&text(&case["grammar"]));
        for row in case[key].as_array().unwrap() {
            let row: Vec<String> = row.as_array().unwrap().iter().map(text).collect();
            let (input, expected) = row.split_first().unwrap();
            rows += 1;
            failures.extend(ENGINES.into_iter().find_map(|engine| {
                let found = observe(&parser.engine(engine), input);
                let (name, want, got) =
                    (&case["name"], expected.join("\n       "), found.join("\n       "));
                (found != expected)
                    .then(|| format!("{name}, {engine:?}, {input:?}\n  want {want}\n  got  {got}"))
            }));
        }
    }
    assert!(rows > 0 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn no_key_is_misspelt() {
    for case in cases() {
        assert!(case.len() > 2 && case.keys().all(|key| KEYS.contains(&&**key)), "{case}");
    }
}

#[test]
fn counts() {
    check_rows("counts", |parser, input| {
        let count = count(parser, input);
        assert_eq!(parser.recognize(input).is_ok(), count != "0", "{parser:?} on {input:?}");
        vec![count]
    });
}

#[test]
fn trees_in_order() {
    check_rows("trees", |parser, input| {
        let forest = match parser.forest(input) {
            Ok(forest) => forest,
            Err(error) => return vec![error.to_string()],
        };
        let trees: Vec<Tree> = forest.trees().collect();
        let values: Result<Vec<Tree>, _> = parser.parse_all(input).unwrap().collect();
        assert_eq!(values.unwrap(), trees, "{parser:?}");
        assert_eq!(parser.parse_first(input).unwrap(), trees[0], "{parser:?}");
        let only = (forest.count() == 1).then(|| trees[0].clone());
        assert_eq!(parser.parse(input).ok(), only, "{parser:?}");
        assert!(forest.count().to_u64().is_none_or(|count| count == trees.len() as u64));
        trees.iter().map(Tree::to_string).collect()
    });
}

#[test]
fn spans() {
    fn spans_of(tree: Tree) -> String {
        let children: String =
            tree.children().map(|child| format!(" {}", spans_of(child))).collect();
        match tree.rule() {
            Some(rule) => format!("({rule} {:?}{children})", tree.span()),
            None => format!("{:?}", tree.span()),
        }
    }
    check_rows("spans", |parser, input| {
        let spans: Vec<_> = parser.forest(input).unwrap().trees().map(spans_of).collect();
        assert_eq!(spans_of(parser.parse_first(input).unwrap()), spans[0], "{parser:?}");
        spans
    });
}

#[test]
fn errors() {
    check_rows("errors", |parser, input| match parser.parse(input) {
        Ok(tree) => vec![tree.to_string()],
        Err(error) => vec![format!("{:?}", error.span()), error.to_string()],
    });
}

#[test]
fn prefixes() {
    check_rows("prefixes", |parser, input| {
        parser.prefixes(input).unwrap().iter().map(usize::to_string).collect()
    });
}

#[test]
fn the_engine_that_auto_picks() {
    let wrong: Vec<_> = (cases().iter())
        .filter_map(|case| {
            let expected = text(case.get("auto")?);
            let found = format!("{:?}", parser(&text(&case["grammar"])).auto_engine());
            (found != expected).then(|| format!("{}: {found}, not {expected}", case["name"]))
        })
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
