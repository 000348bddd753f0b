//! Public grammars and their inputs, from the folder that `SPINNEY_DATA` names.

use crate::common::{ENGINES, count, is_limit, scalable_engines};
use spinney::{Engine, Grammar, Limits, TreeParser};
use std::path::PathBuf;

fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA is not set")).join(path)
}

fn load(path: &str) -> Grammar {
    Grammar::load(data(path)).unwrap()
}

fn read_latin1(path: &str) -> String {
    std::fs::read(data(path)).unwrap().into_iter().map(char::from).collect()
}

/// Checks the count on every engine, and says whether `Reference` got that far.
fn check_count(parser: &TreeParser, input: &str, expected: &str, label: &str) -> bool {
    for engine in scalable_engines() {
        assert_eq!(count(&parser.engine(engine), input), expected, "{engine:?}: {label}");
    }
    let reference = parser.engine(Engine::Reference).limits(Limits::default().steps(50_000_000));
    let finishes = !is_limit(&reference.recognize(input));
    assert!(!finishes || count(&reference, input) == expected, "Reference: {label}");
    finishes
}

fn check_sentences(name: &str, total: usize) {
    let parser = load(&format!("{name}/{name}.cfg")).parser();
    let file = read_latin1(&format!("{name}/{name}_sentences.txt"));
    let lines = file.lines().filter(|line| !line.starts_with('#'));
    let sentences: Vec<_> = lines.filter_map(|line| line.split_once(" : ")).collect();
    assert_eq!(sentences.len(), total);
    let checked =
        sentences.iter().filter(|(count, words)| check_count(&parser, words, count, words));
    assert!(checked.count() > 0, "Reference finished no sentence");
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn atis() {
    check_sentences("atis", 98);
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn commandtalk() {
    check_sentences("commandtalk", 162);
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn programming_languages() {
    for (language, counted, files) in [("c", 2, 3), ("java", 2, 3), ("pascal", 1, 2)] {
        let parser = load(&format!("languages/{language}.cfg")).parser();
        for number in 1..=files {
            let name = format!("languages/{language}{number}");
            let input = read_latin1(&format!("{name}.txt"));
            let first = parser.engine(Engine::Curtail).parse_first(&*input).unwrap();
            for engine in scalable_engines() {
                let same = parser.engine(engine).parse_first(&*input).unwrap() == first;
                assert!(same, "{engine:?}: {name}");
            }
            if number <= counted {
                check_count(&parser, &input, read_latin1(&format!("{name}.count")).trim(), &name);
            }
        }
    }
}

fn check_abnf(file: &str, start: &str, accepted: &[&str], rejected: &[&str]) {
    let parser = load(&format!("abnf/{file}.abnf")).parser_for(start).unwrap();
    for input in accepted.iter().chain(rejected) {
        let expected = count(&parser, input);
        assert_eq!(expected != "0", accepted.contains(input), "{start}: {input}");
        check_count(&parser, input, &expected, input);
    }
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn dates_uris_and_core_rules() {
    check_abnf(
        "rfc3339-datetime",
        "date-time",
        &["1985-04-12T23:20:50.52Z", "1996-12-19t16:39:57-08:00"],
        &["1985-04-12", "85-04-12T23:20:50Z", "1985-04-12T23:20:50."],
    );
    check_abnf(
        "rfc3986-uri",
        "URI",
        &[
            "https://me@example.org:8080/a/%7Eb?q=1#top",
            "ldap://[2001:db8::7]/c=GB?one",
            "urn:a:b",
            "file:///",
        ],
        &["//example.org", "http://example.org/a b", "http://[2001:db8::7::1]/", "a:%7"],
    );
    check_abnf("rfc5234-core", "LWSP", &["", " \t\r\n "], &["\r\n", "\n "]);
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn mail() {
    let message = "From: Ann Example <ann@example.org>\r\nTo: team: b@example.net,\r\n \
                   \"C. D\" <c@example.net> (away);\r\nSubject: Lunch\r\n\
                   Date: Fri, 21 Nov 1997 09:55:06 -0600\r\n\r\nAt noon?\r\n";
    check_abnf("rfc5322-message", "message", &[message], &["From ann\r\n\r\n"]);
    check_abnf(
        "rfc5322-message",
        "addr-spec",
        &["a.b@example.org", "\"a b\"@[192.0.2.1]"],
        &["a@", "a b@c"],
    );
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn the_abnf_of_abnf_reads_every_abnf_file() {
    let parser = load("abnf/rfc5234-abnf-as-published.abnf").parser();
    let files: Vec<_> =
        std::fs::read_dir(data("abnf")).unwrap().map(|f| f.unwrap().path()).collect();
    assert_eq!(files.len(), 7);
    for file in files {
        let text = std::fs::read_to_string(&file).unwrap().replace('\r', "").replace('\n', "\r\n");
        for engine in scalable_engines() {
            let outcome = parser.engine(engine).recognize(&*text);
            assert!(outcome.is_ok(), "{engine:?}: {}: {outcome:?}", file.display());
        }
    }
}

#[test]
#[ignore = "needs SPINNEY_DATA"]
fn the_abnf_of_json_decides_the_suite() {
    let parser = load("abnf/rfc8259-json.abnf").parser();
    let folders = ["json-suite", "json-suite/json-checker"];
    let files = folders.iter().flat_map(|folder| std::fs::read_dir(data(folder)).unwrap());
    let mut decided = 0;
    for file in files.map(|file| file.unwrap().path()) {
        let name = file.file_name().unwrap().to_str().unwrap();
        if !name.ends_with(".json") {
            continue;
        }
        let is_json = name.starts_with("y_") || name.starts_with("pass");
        let text = String::from_utf8(std::fs::read(&file).unwrap());
        for engine in ENGINES {
            let accepted = text.as_deref().is_ok_and(|text| {
                let outcome = parser.engine(engine).recognize(text);
                assert!(!is_limit(&outcome), "{engine:?}: {name}");
                outcome.is_ok()
            });
            assert_eq!(accepted, is_json, "{engine:?}: {name}");
        }
        decided += 1;
    }
    assert_eq!(decided, 70);
}
