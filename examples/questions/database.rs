//! A small part of the solar system, and what words mean in it. A noun or a verb phrase is a set
//! of things, as in the question answerers of Richard Frost and his colleagues.

use std::collections::BTreeSet;
use std::rc::Rc;

pub type Set = BTreeSet<&'static str>;

/// "every moon" means nothing until it inherits a set from the phrase around it, such as the
/// things that Hall discovered. So it is a closure, which says whether it holds of that set.
pub type Term = Rc<dyn Fn(&Set) -> bool>;

/// Pairs of a subject and its objects.
pub type Relation = &'static [(&'static str, &'static [&'static str])];

pub const ORBITS: Relation = &[
    ("earth", &["sol"]),
    ("mars", &["sol"]),
    ("jupiter", &["sol"]),
    ("saturn", &["sol"]),
    ("luna", &["earth"]),
    ("phobos", &["mars"]),
    ("deimos", &["mars"]),
    ("io", &["jupiter"]),
    ("europa", &["jupiter"]),
    ("titan", &["saturn"]),
    ("rhea", &["saturn"]),
];

pub const DISCOVERED: Relation = &[
    ("hall", &["phobos", "deimos"]),
    ("galileo", &["io", "europa"]),
    ("huygens", &["titan"]),
    ("cassini", &["rhea"]),
];

pub fn planets() -> Set {
    subjects(ORBITS, &named("sol"))
}

pub fn moons() -> Set {
    subjects(ORBITS, &some(planets()))
}

/// The things that stand in `relation` to `object`. This is where a term inherits its set.
pub fn subjects(relation: Relation, object: &Term) -> Set {
    let facts = relation.iter().filter(|(_, objects)| object(&objects.iter().copied().collect()));
    facts.map(|&(subject, _)| subject).collect()
}

pub fn name(word: &str) -> Result<Term, String> {
    let mut facts = ORBITS.iter().chain(DISCOVERED);
    let known = facts.any(|(subject, objects)| *subject == word || objects.contains(&word));
    known.then(|| named(word)).ok_or_else(|| format!("nothing is known of {word}"))
}

fn named(word: &str) -> Term {
    let word = word.to_owned();
    Rc::new(move |set| set.contains(word.as_str()))
}

pub fn some(nouns: Set) -> Term {
    Rc::new(move |set| !nouns.is_disjoint(set))
}

pub fn every(nouns: Set) -> Term {
    Rc::new(move |set| nouns.is_subset(set))
}

pub fn both(a: Term, b: Term) -> Term {
    Rc::new(move |set| a(set) && b(set))
}

pub fn either(a: Term, b: Term) -> Term {
    Rc::new(move |set| a(set) || b(set))
}

pub fn list(things: Set) -> String {
    if things.is_empty() { "none".to_owned() } else { Vec::from_iter(things).join(", ") }
}

pub fn yes_or_no(holds: bool) -> String {
    if holds { "yes" } else { "no" }.to_owned()
}
