//! Questions, with the answer as the value of each reading.

use crate::database::*;

spinney::grammar! {
    skip r"[\s?]+";
    #[word] token word = r"\w+";

    pub question -> String
        ::= ("who" | "what") p:predicate => { list(p) }
          | "which" n:nouns p:predicate => { list(&n & &p) }
          | "how" "many" n:nouns p:predicate => { (&n & &p).len().to_string() }
          | ("does" | "did") t:term p:predicate => { yes_or_no(t(&p)) };

    predicate -> Set
        ::= ("orbit" | "orbits") t:term => { subjects(ORBITS, &t) }
          | ("discover" | "discovered") t:term => { subjects(DISCOVERED, &t) };

    nouns -> Set
        ::= ("planet" | "planets") => { planets() }
          | ("moon" | "moons") => { moons() }
          | n:nouns "that" p:predicate => { &n & &p };

    term -> Term
        ::= w:word =>? { name(w) }
          | "a" n:nouns => { some(n) }
          | "every" n:nouns => { every(n) }
          | a:term "and" b:term => { both(a, b) }
          | a:term "or" b:term => { either(a, b) };
}
