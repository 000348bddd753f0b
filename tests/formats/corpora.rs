//! Each published grammar accepts its examples, and keeps its counts when it is converted.

use crate::support::{converted, count};
use spinney::Grammar;
use spinney_formats::{Format, Target, encoding};
use std::path::{Path, PathBuf};

fn data() -> PathBuf {
    std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA is not set").into()
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path())
}

fn text(path: &Path) -> String {
    encoding::decode(&std::fs::read(path).unwrap(), None).unwrap()
}

fn with_conversion(path: &Path) -> [Grammar; 2] {
    let own = Grammar::load(path).unwrap_or_else(|error| panic!("{error}"));
    [
        own,
        Grammar::from_bnf(&converted(path, Target::File))
            .unwrap_or_else(|error| panic!("{path:?}: {error}")),
    ]
}

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn antlr_grammars_accept_their_examples() {
    let (mut accepted, mut failures) = (0, Vec::new());
    for line in text(&data().join("antlr/index.tsv")).lines() {
        let [name, file, start] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let folder = data().join("antlr").join(name);
        if name == "xml" {
            assert!(
                Grammar::load(folder.join(file)).unwrap_err().to_string().contains("lexer modes")
            );
            continue;
        }
        let parsers =
            with_conversion(&folder.join(file)).map(|grammar| grammar.parser_for(start).unwrap());
        for example in files(&folder.join("examples")) {
            match parsers.each_ref().map(|parser| count(parser, &text(&example))) {
                [own, new] if own != "0" && own == new => accepted += 1,
                counts => failures.push((example, counts)),
            }
        }
    }
    assert!(failures.is_empty() && accepted > 100, "{accepted} accepted, but not {failures:#?}");
}

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn ebnf_grammars_accept_documents() {
    for (file, good, bad) in [
        ("turtle.bnf", "@prefix a: <b> .\na:b a 1.5, \"\"\"x\"\"\"@en ; <c> [ ] .", "a:b a ."),
        ("sparql.ebnf", "SELECT ?x WHERE { ?x <p> 1e3 FILTER (?x > 2) }", "SELECT WHERE { }"),
        ("iso-14977.ebnf", "a=b,{'c'}|[d];", "a=b"),
    ] {
        for grammar in with_conversion(&data().join("ebnf").join(file)) {
            assert_ne!(count(&grammar.parser(), good), "0", "{file}");
            assert_eq!(count(&grammar.parser(), bad), "0", "{file}");
        }
    }
}

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn conversion_keeps_the_counts_of_random_sentences() {
    let folders = ["abnf", "atis", "commandtalk", "ebnf", "languages", "nltk-samples"];
    let paths = folders.into_iter().flat_map(|folder| files(&data().join(folder)));
    let paths = Vec::from_iter(paths.filter(|path| Format::of(path).is_ok()));
    assert!(paths.len() >= 26);
    for path in paths {
        let [own, new] = with_conversion(&path).map(|grammar| grammar.parser());
        for sentence in own.random_sentences(1).take(12).map(Result::unwrap) {
            let spoiled = &sentence[..sentence.floor_char_boundary(sentence.len() * 2 / 3)];
            for input in [&sentence, spoiled] {
                assert_eq!(count(&own, input), count(&new, input), "{path:?} on {input:?}");
            }
        }
    }
}
