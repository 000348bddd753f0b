//! Comparisons with Lua's own compiler. They need Debian's `lua5.4` and `lua-penlight`:
//!
//!     cargo test --example lua -- --ignored --nocapture

use crate::parse;
use crate::tests::{INVALID, VALID};
use spinney::ErrorKind;
use std::io::Write;
use std::process::{Command, Stdio};

/// Parts of the messages for errors that need scopes. `luac` stops there, so it does not say
/// whether the syntax is right.
const BEYOND_SYNTAX: &[&str] = &[
    "break outside loop",
    "no visible label",
    "already defined",
    "jumps into the scope",
    "outside a vararg function",
    "attempt to assign to const variable",
    "multiple to-be-closed variables",
];

const INSERTIONS: &str = r#"and break do else elseif end for function goto if in local nil not or
    repeat return then until while x 1 0x e .5 + - * / // % ^ # & ~ | << >> == ~= <= >= < > = ( )
    { } [ ] :: ; : , . .. ... " ' \ \z \x \u{ -- --[[ [[ ]] [=[ ]=] <const> é"#;

/// The path and text of each file, without the links to them.
fn penlight() -> Vec<(String, String)> {
    let listing = Command::new("dpkg").args(["-L", "lua-penlight"]).output().expect("dpkg runs");
    let files: Vec<_> = (String::from_utf8(listing.stdout).unwrap().lines())
        .filter(|path| path.ends_with(".lua") && !std::path::Path::new(path).is_symlink())
        .map(|path| (path.to_owned(), std::fs::read_to_string(path).unwrap()))
        .collect();
    assert!(!files.is_empty(), "lua-penlight is not installed");
    files
}

fn luac(source: &str) -> Result<(), String> {
    let mut child = (Command::new("luac5.4").args(["-p", "-"]))
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("lua5.4 is installed");
    // After an error it stops reading, which breaks the pipe.
    let written = child.stdin.take().unwrap().write_all(source.as_bytes());
    let output = child.wait_with_output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    written.map_err(|error| error.to_string())
}

/// Marsaglia's xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }
}

/// Deletes, swaps or inserts one character or one rough token: a word, or another character,
/// with the white space after it.
fn damage(source: &str, random: &mut Random) -> String {
    let by_token = random.below(2) == 0;
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (last, (at, next)) in source.chars().zip(source.char_indices().skip(1)) {
        if !(by_token && (next.is_whitespace() || is_word(last) && is_word(next))) {
            pieces.push(&source[start..at]);
            start = at;
        }
    }
    pieces.push(&source[start..]);
    let insertions: Vec<_> = INSERTIONS.split_whitespace().chain([" ", "\n", "\r"]).collect();
    let insertion = insertions[random.below(insertions.len())];
    let (place, last) = (random.below(pieces.len()), pieces.len() - 1);
    match random.below(3) {
        0 => pieces[place] = "",
        1 => pieces.swap(place, last.min(place + 1)),
        _ if by_token => drop(pieces.splice(place..place, [" ", insertion, " "])),
        _ => pieces.insert(place, insertion),
    }
    pieces.concat()
}

fn agree_on_damaged_copies(sources: &[&str], copies: usize) {
    let mut random = Random(0x5eed_1993);
    let (mut accepted, mut rejected, mut set_aside) = (0, 0, 0);
    for copy in 0..copies {
        let mut source = damage(sources[copy % sources.len()], &mut random);
        if random.below(4) == 0 {
            source = damage(&source, &mut random);
        }
        match (luac(&source), parse(&source).map(drop)) {
            (Err(message), _) if BEYOND_SYNTAX.iter().any(|part| message.contains(part)) => {
                set_aside += 1;
            }
            (Ok(()), Ok(())) => accepted += 1,
            (Err(_), Err(error)) if error.kind() != ErrorKind::Ambiguous => rejected += 1,
            (theirs, ours) => panic!("{source}\ncopy {copy}: luac {theirs:?}, here {ours:?}"),
        }
    }
    println!("{accepted} accepted by both, {rejected} rejected by both, {set_aside} set aside");
    assert!(accepted > copies / 10 && rejected > copies / 10 && set_aside < copies / 20);
}

#[test]
#[ignore = "needs lua-penlight"]
fn accepts_penlight() {
    for (path, source) in penlight() {
        assert_eq!(parse(&source).err().map(|error| error.to_string()), None, "{path}");
    }
}

#[test]
#[ignore = "needs lua5.4 and lua-penlight"]
fn agrees_on_damaged_penlight() {
    let files = penlight();
    agree_on_damaged_copies(&files.iter().map(|file| &*file.1).collect::<Vec<_>>(), 4000);
}

/// Penlight has no `goto`, attributes or bitwise operators, and few odd literals.
#[test]
#[ignore = "needs lua5.4"]
fn agrees_on_hard_cases_and_their_damaged_copies() {
    VALID.iter().for_each(|source| assert_eq!(luac(source), Ok(()), "{source}"));
    INVALID.iter().for_each(|source| assert!(luac(source).is_err(), "{source}"));
    agree_on_damaged_copies(&[VALID, VALID, INVALID].concat(), 6000);
}
