//! The oracle's counts and trees, from writing out every way in which each node can be split.
//!
//! A group, an option or a repetition is one child of its parent, and is ordered within itself. No
//! item after a repetition's first is empty together with its separator, and without separators an
//! empty item stands only alone in `x+`. `#[first]` reaches into the rule's own groups and
//! repetitions.

use super::model::Item;
use super::oracle::Oracle;
use spinney::BigUint;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

/// Only so many of a node's first trees are written out.
pub const MAX_TREES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node<'a> {
    item: &'a Item,
    start: usize,
    end: usize,
    /// It is written in a `#[first]` rule, and is no rule itself.
    in_first: bool,
}

/// A node's children in each of its splits, in order.
#[derive(Default)]
struct Splits<'a> {
    offered: Vec<Vec<Node<'a>>>,
    /// The empty items and separators that could be put in any number of times.
    repeatable: Vec<Node<'a>>,
}

/// A rule's node that has several trees.
#[derive(Debug)]
pub struct Ambiguity {
    pub rule: String,
    pub span: Range<usize>,
    /// Its first two, if it has finitely many.
    pub trees: Option<Vec<String>>,
}

pub struct Readings<'a> {
    oracle: Oracle<'a>,
    splits: BTreeMap<Node<'a>, Rc<Splits<'a>>>,
    counts: BTreeMap<Node<'a>, Option<BigUint>>,
    trees: BTreeMap<(Node<'a>, BTreeSet<Node<'a>>), Vec<String>>,
}

impl<'a> Readings<'a> {
    /// For an accepted input.
    pub fn new(oracle: Oracle<'a>) -> Self {
        Self { oracle, splits: BTreeMap::new(), counts: BTreeMap::new(), trees: BTreeMap::new() }
    }

    pub fn root(&self) -> Node<'a> {
        let (start, end) = (self.oracle.start(), self.oracle.input.len());
        Node { item: &Item::Rule(0), start, end, in_first: false }
    }

    fn splits(&mut self, node: Node<'a>) -> Rc<Splits<'a>> {
        if let Some(known) = self.splits.get(&node) {
            return Rc::clone(known);
        }
        let (model, mut splits) = (self.oracle.model, Splits::default());
        let first =
            if let Item::Rule(rule) = *node.item { model.rules[rule].first } else { node.in_first };
        let whole = Node { in_first: first, ..node };
        let mut any_of = |alternatives: &'a [Vec<Item>]| {
            alternatives
                .iter()
                .flat_map(|items| self.divide(&Vec::from_iter(items), whole))
                .collect()
        };
        let nothing = (node.start == node.end).then(Vec::new);
        splits.offered = match node.item {
            Item::Terminal(_) | Item::Not(_) | Item::Guard(..) => vec![Vec::new()],
            Item::Except(item, _) => self.divide(&[item], whole),
            Item::Rule(rule) => any_of(&model.rules[*rule].alternatives),
            Item::Group(alternatives) => any_of(alternatives),
            Item::Optional(item) => {
                self.divide(&[item], whole).into_iter().chain(nothing).collect()
            }
            Item::Repeat { item, separator, allows_none } => {
                let mut lists =
                    self.lists(item, separator.as_deref(), whole, &mut splits.repeatable);
                if *allows_none && separator.is_none() && nothing.is_some() {
                    lists.clear();
                }
                lists.into_iter().chain(nothing.filter(|_| *allows_none)).collect()
            }
        };
        if first {
            splits.offered.truncate(1);
            splits.repeatable.clear();
        }
        Rc::clone(self.splits.entry(node).or_insert(Rc::new(splits)))
    }

    /// Every way to divide the span of `whole` among `items`, the leftmost longest first.
    fn divide(&mut self, items: &[&'a Item], whole: Node<'a>) -> Vec<Vec<Node<'a>>> {
        if !self.oracle.ends_of_all(items, whole.start).contains(&whole.end) {
            return Vec::new();
        }
        let [item, rest @ ..] = items else { return vec![Vec::new()] };
        let mut ways = Vec::new();
        for end in self.oracle.ends(item, whole.start).into_iter().rev() {
            let in_first = whole.in_first && !matches!(item, Item::Rule(_));
            let child = Node { item, start: whole.start, end, in_first };
            let tails = self.divide(rest, Node { start: end, ..whole });
            ways.extend(tails.into_iter().map(|tail| [vec![child], tail].concat()));
        }
        ways
    }

    /// The splits of a repetition into one item or more.
    fn lists(
        &mut self,
        item: &'a Item,
        separator: Option<&'a Item>,
        whole: Node<'a>,
        repeatable: &mut Vec<Node<'a>>,
    ) -> Vec<Vec<Node<'a>>> {
        let more: Vec<&Item> = separator.into_iter().chain([item]).collect();
        let mut tails = BTreeMap::from([(whole.end, vec![Vec::new()])]);
        let extend = |this: &mut Self, items: &[&'a Item], start, tails: &BTreeMap<_, Vec<_>>| {
            let mut lists = Vec::new();
            for (&end, tails) in tails {
                for head in this.divide(items, Node { start, end, ..whole }) {
                    lists.extend(
                        tails.iter().map(|tail: &Vec<Node<'a>>| [&head[..], tail].concat()),
                    );
                }
            }
            lists
        };
        for start in (whole.start..whole.end).rev() {
            if self.oracle.input.is_char_boundary(start)
                && self.can_end_at(item, separator, whole.start, start)
            {
                let lists = extend(self, &more, start, &tails);
                tails.insert(start, lists);
            }
        }
        let mut lists = extend(self, &[item], whole.start, &tails);
        let joints = lists.iter().flat_map(|list| list.iter().step_by(more.len()));
        for at in joints.map(|item| item.end).collect::<BTreeSet<_>>() {
            repeatable.extend(self.divide(&more, Node { start: at, end: at, ..whole }).concat());
        }
        if separator.is_none() {
            lists.retain(|list| list.len() == 1 || list[0].start < list[0].end);
        }
        lists.sort_by_cached_key(|list| {
            std::cmp::Reverse(list.iter().map(|child| child.end).collect::<Vec<_>>())
        });
        lists
    }

    fn can_end_at(
        &mut self,
        item: &Item,
        separator: Option<&Item>,
        start: usize,
        end: usize,
    ) -> bool {
        let (item, separator) = (Box::new(item.clone()), separator.cloned().map(Box::new));
        self.oracle
            .ends(&Item::Repeat { item, separator, allows_none: false }, start)
            .contains(&end)
    }

    /// None if it is infinite.
    pub fn count(&mut self, node: Node<'a>) -> Option<BigUint> {
        if let Some(known) = self.counts.get(&node) {
            return known.clone();
        }
        // Whoever meets this node again on the way down is on a cycle.
        self.counts.insert(node, None);
        let splits = self.splits(node);
        let count: Option<BigUint> = (splits.offered.iter())
            .map(|children| {
                children.iter().map(|&child| self.count(child)).product::<Option<BigUint>>()
            })
            .sum();
        let count = count.filter(|_| splits.repeatable.is_empty());
        self.counts.insert(node, count.clone());
        count
    }

    /// The first trees of a rule's node, as they print.
    pub fn trees(&mut self, node: Node<'a>) -> Vec<String> {
        let trees = self.trees_without(node, BTreeSet::new());
        trees.iter().map(|tree| tree.trim_start().to_owned()).collect()
    }

    /// Each terminal and each rule's node is printed with a space before it.
    fn trees_without(&mut self, node: Node<'a>, mut above: BTreeSet<Node<'a>>) -> Vec<String> {
        above.retain(|outer| (outer.start, outer.end) == (node.start, node.end));
        let key = (node, above.clone());
        if let Some(known) = self.trees.get(&key) {
            return known.clone();
        }
        let (open, close) = match node.item {
            Item::Rule(_) if !above.insert(node) => return Vec::new(),
            Item::Rule(_) => (format!(" ({}", node.item), ")"),
            Item::Terminal(_) => {
                (format!(" {:?}", &self.oracle.input[self.oracle.span(node.start, node.end)]), "")
            }
            _ => (String::new(), ""),
        };
        let mut trees = Vec::new();
        for children in &self.splits(node).offered {
            let mut heads = vec![open.clone()];
            for &child in children {
                let options = self.trees_without(child, above.clone());
                let longer = heads
                    .iter()
                    .flat_map(|head| options.iter().map(move |tree| head.clone() + tree));
                heads = longer.take(MAX_TREES).collect();
            }
            trees.extend(heads.into_iter().map(|head| head + close));
            if trees.len() >= MAX_TREES {
                break;
            }
        }
        trees.truncate(MAX_TREES);
        self.trees.insert(key, trees.clone());
        trees
    }

    /// The shortest nodes of rules that have several trees.
    pub fn smallest_ambiguities(&mut self) -> Vec<Ambiguity> {
        let (mut pending, mut seen, mut found) = (vec![self.root()], BTreeSet::new(), Vec::new());
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let splits = self.splits(node);
            pending.extend(splits.offered.iter().flatten().chain(&splits.repeatable));
            let count = self.count(node);
            if matches!(node.item, Item::Rule(_)) && count != Some(1u8.into()) {
                found.push((self.oracle.span(node.start, node.end), node, count));
            }
        }
        let shortest = found.iter().map(|(span, ..)| span.len()).min();
        found.retain(|(span, ..)| Some(span.len()) == shortest);
        let describe = |(span, node, count): (_, Node<'a>, Option<_>)| Ambiguity {
            rule: node.item.to_string(),
            span,
            trees: count.map(|_| self.trees(node)[..2].to_vec()),
        };
        found.into_iter().map(describe).collect()
    }
}
