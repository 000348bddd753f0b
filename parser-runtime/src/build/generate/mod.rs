//! Sentences of a grammar. The productions propose them and the parser has the last word, since
//! guards, keywords and greedy regexes can rule out what the productions allow.

mod atoms;
mod lengths;
mod random;
mod samples;
mod sentences;
mod shortest;
mod spelling;
