//! Grammars and inputs made from a string of bytes, so that a property test and a fuzzer can both
//! drive them. Fewer and smaller bytes give simpler grammars.

use super::model::{CONDITIONS, Item, Model, Rule, Terminal};

/// A source of choices. When its bytes run out, it always takes the first.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.split_off_first().map_or(0, |&byte| usize::from(byte) % bound)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<'t, T>(&mut self, options: &'t [T]) -> &'t T {
        &options[self.below(options.len())]
    }
}

/// How much of the notation a grammar may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Rules and literals.
    Plain,
    /// Also `skip`, regexes, options, repetitions, groups, `!` and `#[first]`.
    Extended,
    /// Also `longest_match`, composite tokens, `!` and `&` on regular items, `x - y` and `#[when]`.
    Conditions,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub model: Model,
    pub inputs: Vec<String>,
    pub notation: Notation,
}

const INPUTS: usize = 6;
const OVERLAPPING: [&str; 8] = ["a", "b", "a", "b", "a", "ab", "aa", "é"];
const DISTINCT: [&str; 8] = ["a", "b", "c", "d", "e", "f", "gh", "é"];
const REGEXES: [Terminal; 6] = [
    Terminal::Run("a"),
    Terminal::Run("ab"),
    Terminal::Run("bé"),
    Terminal::Either("a", "ab"),
    Terminal::Either("ba", "b"),
    Terminal::WordEnd("a"),
];

struct Generator<'d, 'b> {
    dice: &'d mut Dice<'b>,
    is_extended: bool,
    has_conditions: bool,
    /// The tokens so far.
    tokens: Vec<Item>,
    /// Whether the item in the making may use no rule.
    is_regular: bool,
    /// A tame grammar has more terminals and longer inputs, and so few conflicts or none.
    is_tame: bool,
    rules: usize,
}

pub fn sample(dice: &mut Dice, notation: Notation) -> Sample {
    let (is_tame, rules) = (dice.one_in(2), 1 + dice.below(4));
    let (is_extended, has_conditions) =
        (notation != Notation::Plain, notation == Notation::Conditions);
    let mut generator = Generator {
        dice,
        is_extended,
        has_conditions,
        tokens: Vec::new(),
        is_regular: false,
        is_tame,
        rules,
    };
    let mut model = generator.model();
    let inputs = (0..INPUTS).map(|_| generator.input(&model)).collect();
    if generator.dice.one_in(3) {
        // Many LR states without a conflict draw `Auto` to `Glr`.
        model.rules[0].alternatives.push(vec![Item::Terminal(Terminal::Literal("z")); 40]);
    }
    Sample { model, inputs, notation }
}

impl Generator<'_, '_> {
    fn model(&mut self) -> Model {
        let skips = self.is_extended && self.dice.one_in(2);
        let longest_match = self.has_conditions && self.dice.one_in(2);
        let tokens =
            Vec::from_iter((0..if self.has_conditions { 2 } else { 0 }).map(|_| self.token()));
        self.tokens.clone_from(&tokens);
        let rules = (0..self.rules).map(|_| Rule {
            when: (self.has_conditions && self.dice.one_in(5))
                .then(|| self.dice.below(CONDITIONS.len())),
            first: self.is_extended && self.dice.one_in(5),
            alternatives: self.alternatives(if self.is_extended { 2 } else { 0 }),
        });
        Model { skips, longest_match, tokens, rules: rules.collect() }
    }

    /// One of its items is a terminal, so that it is never empty.
    fn token(&mut self) -> Item {
        let mut items = vec![self.regular(2), self.regular(1)];
        items.insert(self.dice.below(3), Item::Terminal(self.terminal()));
        Item::Group(vec![items])
    }

    fn regular(&mut self, depth: usize) -> Item {
        let outer = std::mem::replace(&mut self.is_regular, true);
        let item = if self.dice.one_in(2) { self.item(0) } else { self.compound(depth.max(1)) };
        self.is_regular = outer;
        item
    }

    fn alternatives(&mut self, depth: usize) -> Vec<Vec<Item>> {
        let lengths =
            if self.is_tame { [1, 2, 0, 1, 2, 3, 3, 4] } else { [1, 0, 2, 1, 2, 0, 3, 3] };
        (0..*self.dice.pick(&[1, 2, 2, 3]))
            .map(|_| (0..*self.dice.pick(&lengths)).map(|_| self.item(depth)).collect())
            .collect()
    }

    fn item(&mut self, depth: usize) -> Item {
        if depth == 0 || !self.dice.one_in(if self.has_conditions { 3 } else { 4 }) {
            return match self.is_regular || self.dice.below(5) < if self.is_tame { 3 } else { 2 } {
                true => Item::Terminal(self.terminal()),
                false => Item::Rule(self.dice.below(self.rules)),
            };
        }
        self.compound(depth)
    }

    fn compound(&mut self, depth: usize) -> Item {
        let inner = |this: &mut Self| {
            Box::new(if depth > 1 {
                this.regular(depth - 1)
            } else {
                Item::Terminal(this.terminal())
            })
        };
        match self.dice.below(if self.has_conditions { 10 } else { 6 }) {
            6 | 7 => Item::Guard(inner(self), self.dice.one_in(2)),
            8 | 9 => Item::Except(Box::new(self.item(depth - 1)), inner(self)),
            0 => Item::Optional(Box::new(self.item(depth - 1))),
            1 => Item::Not(self.terminal()),
            2 => Item::Group(self.alternatives(depth - 1)),
            _ => Item::Repeat {
                item: Box::new(self.item(depth - 1)),
                separator: self.dice.one_in(3).then(|| Box::new(self.item(depth - 1))),
                allows_none: self.dice.one_in(2),
            },
        }
    }

    fn terminal(&mut self) -> Terminal {
        if !self.tokens.is_empty() && self.dice.one_in(8) {
            Terminal::Token(self.dice.below(self.tokens.len()))
        } else if self.is_extended && self.dice.one_in(6) {
            *self.dice.pick(&REGEXES)
        } else {
            Terminal::Literal(self.literal())
        }
    }

    fn literal(&mut self) -> &'static str {
        self.dice.pick::<&str>(if self.is_tame { &DISTINCT } else { &OVERLAPPING })
    }

    /// Mostly a sentence of the grammar, at times damaged or cut short.
    fn input(&mut self, model: &Model) -> String {
        let longest = if self.is_tame { 11 } else { 6 };
        let attempts = (0..4).filter_map(|_| self.sentence(model, longest));
        let mut text = attempts.max_by_key(Vec::len).unwrap_or_default();
        for _ in 0..*self.dice.pick(&[0, 0, 0, 0, 1, 2]) {
            let at = self.dice.below(text.len() + 1);
            match self.dice.below(4) {
                0 => text.truncate(at),
                1 => drop(text.drain(at..text.len().min(at + 1))),
                2 => text.insert(at, *self.dice.pick(&[' ', '?'])),
                _ => drop(text.splice(at..at, self.literal().chars())),
            }
        }
        text.into_iter().collect()
    }

    /// One random derivation, which pays no heed to guards, unless it grows too long.
    fn sentence(&mut self, model: &Model, longest: usize) -> Option<Vec<char>> {
        let (mut text, mut pending) = (Vec::new(), vec![&Item::Rule(0)]);
        for _ in 0..60 {
            if model.skips && self.dice.one_in(8) {
                text.push(' ');
            }
            let Some(item) = pending.pop() else { return (text.len() <= longest).then_some(text) };
            match item {
                Item::Terminal(Terminal::Token(token)) => pending.push(&model.tokens[*token]),
                Item::Terminal(terminal) => text.extend(self.example(*terminal)),
                Item::Not(_) | Item::Guard(..) => {}
                Item::Except(item, _) => pending.push(item),
                Item::Rule(rule) => {
                    pending.extend(self.dice.pick(&model.rules[*rule].alternatives).iter().rev());
                }
                Item::Group(alternatives) => {
                    pending.extend(self.dice.pick(alternatives).iter().rev());
                }
                Item::Optional(item) => pending.extend(self.dice.one_in(2).then_some(&**item)),
                Item::Repeat { item, separator, allows_none } => {
                    for place in 0..usize::from(!allows_none) + self.dice.below(3) {
                        pending.extend(separator.as_deref().filter(|_| place > 0));
                        pending.push(item);
                    }
                }
            }
            if text.len() > longest {
                break;
            }
        }
        None
    }

    fn example(&mut self, terminal: Terminal) -> Vec<char> {
        match terminal {
            Terminal::Literal(text) | Terminal::WordEnd(text) => text.chars().collect(),
            Terminal::Token(_) => unreachable!("a token is derived from its items"),
            Terminal::Either(one, other) => self.dice.pick(&[one, other]).chars().collect(),
            Terminal::Run(class) => {
                let class: Vec<char> = class.chars().collect();
                (0..=self.dice.below(2)).map(|_| *self.dice.pick(&class)).collect()
            }
        }
    }
}
