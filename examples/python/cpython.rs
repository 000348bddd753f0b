//! Compares with CPython 3.11, whose command is `python3.11`.

use crate::tests::{BAD, GOOD};
use crate::{ast, parse};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

fn python(script: &str, input: Vec<u8>) -> String {
    let mut command = Command::new("python3.11");
    let mut child =
        command.args(["-c", script]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

/// What `cpython.py` prints. The spans of all expressions fix how they nest.
fn shape(source: &str) -> String {
    let Ok((ast, block)) = parse(source) else { return "error".to_owned() };
    let mut found = Vec::from_iter(ast.exprs.iter().map(|(expr, span)| {
        let kind = format!("{expr:?}");
        (span.start, span.end, kind.split(['(', ' ']).next().unwrap().to_owned())
    }));
    found.sort();
    let found = found.iter().map(|(start, end, kind)| format!(" {start}-{end}:{kind}"));
    ast::count(&block).to_string() + &String::from_iter(found)
}

/// Gives how many of `sources` both reject.
fn compare(sources: &[String]) -> usize {
    let input =
        String::from_iter(sources.iter().map(|source| format!("{}\n{source}", source.len())));
    let expected = python(include_str!("cpython.py"), input.into_bytes());
    assert_eq!(expected.lines().count(), sources.len());
    let mut faults = Vec::new();
    for (source, expected) in sources.iter().zip(expected.lines()).filter(|it| it.1 != "unchecked")
    {
        let found = shape(source);
        if found != expected {
            let differing = found.split(' ').zip(expected.split(' ')).find(|(a, b)| a != b);
            faults.push(format!("{differing:?} in {:?}", format!("{source:.200}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    expected.lines().filter(|&line| line == "error").count()
}

fn add_sources(folder: &Path, sources: &mut Vec<String>) {
    let mut paths = Vec::from_iter(folder.read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    for path in paths.iter().filter(|path| !path.ends_with("site-packages")) {
        if path.is_dir() {
            add_sources(path, sources);
        } else if let (Some("py"), Ok(text)) =
            (path.extension().and_then(|it| it.to_str()), std::fs::read_to_string(path))
        {
            sources.push(text.trim_start_matches('\u{feff}').to_owned());
        }
    }
}

fn standard_library() -> Vec<String> {
    let folder =
        python("import sysconfig; print(sysconfig.get_path('stdlib'), end='')", Vec::new());
    let mut sources = Vec::new();
    add_sources(&PathBuf::from(folder), &mut sources);
    assert!(sources.len() > 500);
    sources
}

#[test]
#[ignore = "needs python3.11"]
fn agrees_on_the_standard_library() {
    compare(&standard_library());
}

#[test]
#[ignore = "needs python3.11"]
fn agrees_on_hard_cases_with_a_piece_dropped_or_added() {
    let pieces = [
        "", "*", "**", ",", "(", ")", "=", ":", " not ", " in ", " as a", "\n", " ", "_", ".", "1",
        "\\\n",
    ];
    let mut sources = Vec::from_iter(BAD.iter().map(|source| source.to_string()));
    for (source, _) in GOOD {
        for (at, c) in source.char_indices() {
            for piece in pieces {
                let (before, after) = source.split_at(at);
                sources.extend(
                    [after, &after[c.len_utf8()..]].map(|after| format!("{before}{piece}{after}")),
                );
            }
        }
    }
    // CPython, unlike its reference, lets the line after a `\` in the first column set the level.
    sources.retain(|source| !source.contains("\n\\\n") && !source.starts_with("\\\n"));
    let rejected = compare(&sources);
    assert!(rejected > 1000 && sources.len() - rejected > 1000);
}
