//! Random grammars, against enumeration by `trees()`.

use crate::common::ENGINES;
use crate::common::generate::{Dice, Notation, sample};
use crate::common::model::{Item, Model};
use crate::printed;
use crate::seeded::for_all;
use spinney::{Count, ErrorKind, Forest, Grammar, Node, Tree, TreeParser};
use std::cell::Cell;
use std::collections::HashSet;

const MAX_TREES: usize = 150;

/// The model's text with weights, and sometimes with precedence levels.
pub fn decorated(model: &Model, dice: &mut Dice) -> String {
    // The logarithms of these are unrelated, so trees tie only if they use the same weights.
    let weights = *dice.pick(&[
        &["1"][..],
        &["1", "0.5", "0.3", "0.7"],
        &["1", "0", "0.3"],
        &["1", "0.3", "2"],
    ]);
    let mut text = if model.skips { "skip r\" +\";\n" } else { "" }.to_owned();
    for (number, rule) in model.rules.iter().enumerate() {
        let has_levels = dice.one_in(3);
        text += &format!("{}n{number}", if rule.first { "#[first] " } else { "" });
        for (place, items) in rule.alternatives.iter().enumerate() {
            let joint = match place {
                0 => "::=",
                _ if has_levels => dice.pick(&["|", ">", "> #[left]", "> #[right]"]),
                _ => "|",
            };
            let items: Vec<_> = items.iter().map(Item::to_string).collect();
            let items = if items.is_empty() { r#""""#.to_owned() } else { items.join(" ") };
            text += &format!(" {joint} #[weight({})] {items}", dice.pick(weights));
        }
        text += ";\n";
    }
    text
}

/// Runs `property` on forests with few enough trees.
fn for_all_forests(property: impl Fn(&TreeParser, &Forest, &[Tree])) {
    let (several, cyclic) = (Cell::new(0), Cell::new(0));
    for_all(200, |dice| {
        let notation = *dice.pick(&[Notation::Plain, Notation::Extended, Notation::Extended]);
        let sample = sample(dice, notation);
        let text = decorated(&sample.model, dice);
        // `#[first]` on a cyclic rule is refused.
        let Ok(grammar) = Grammar::from_bnf(&text) else { return };
        let parser = grammar.parser().engine(*dice.pick(&ENGINES[..5]));
        for input in &sample.inputs {
            let Ok(forest) = parser.forest(&**input) else { continue };
            let trees: Vec<Tree> = forest.trees().take(MAX_TREES + 1).collect();
            if trees.len() <= MAX_TREES {
                let _context = Context(format!("{input:?} by {parser:?} in\n{text}"));
                property(&parser, &forest, &trees);
                several.set(several.get() + usize::from(trees.len() > 1));
                cyclic.set(cyclic.get() + usize::from(forest.count() == Count::Infinite));
            }
        }
    });
    assert!(several.get() > 100 && cyclic.get() > 50, "{several:?} and {cyclic:?}");
}

/// Says which case failed.
pub struct Context(pub String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("for {}", self.0);
        }
    }
}

/// Unlike a tree's printed form, this tells most alternatives apart that look alike.
fn weighed(trees: &[Tree]) -> Vec<String> {
    trees.iter().map(|tree| format!("{tree} {:.6}", tree.log_weight().exp())).collect()
}

fn reachable(root: Node) -> Vec<Node> {
    let (mut seen, mut nodes, mut next) = (HashSet::from([root.clone()]), vec![root], 0);
    while let Some(node) = nodes.get(next) {
        nodes.extend(node.alternatives().flatten().filter(|child| seen.insert(child.clone())));
        next += 1;
    }
    nodes
}

#[test]
fn numbered_trees_are_in_order() {
    for_all_forests(|parser, forest, trees| {
        if forest.count() == Count::Infinite {
            assert_eq!(forest.nth(0u8).unwrap_err().kind(), ErrorKind::Ambiguous);
            assert_eq!(forest.random(0).unwrap_err().kind(), ErrorKind::Ambiguous);
            return;
        }
        let numbered: Vec<_> = (0..=trees.len()).map_while(|i| forest.nth(i).unwrap()).collect();
        assert_eq!(weighed(&numbered), weighed(trees));
        let drawn = forest.random(7).unwrap();
        assert!(trees.contains(&parser.evaluate(forest.text(), &drawn).unwrap()));
    });
}

#[test]
fn the_best_trees_are_all_the_trees_sorted_stably() {
    for_all_forests(|_, forest, trees| {
        let best = match forest.best(usize::MAX) {
            Ok(best) => best,
            Err(error) => {
                assert!(error.to_string().contains("gains weight"), "{error}");
                return assert_eq!(forest.count(), Count::Infinite);
            }
        };
        let mut sorted = trees.to_vec();
        sorted.sort_by_key(|tree| (-1e6 * tree.log_weight()).round() as i64);
        let (mut found, mut expected) = (weighed(&best), weighed(&sorted));
        let positive = trees.iter().filter(|tree| tree.log_weight().is_finite()).count();
        found[positive..].sort();
        expected[positive..].sort();
        assert_eq!(found, expected);
        for k in [0, 1, 2, 5] {
            assert_eq!(weighed(&forest.best(k).unwrap()), weighed(&best[..k.min(best.len())]));
        }
    });
}

#[test]
fn folding_lists_the_factors_of_every_tree() {
    for_all_forests(|_, forest, trees| {
        let folded = forest.fold(
            vec![(String::new(), 1.0)],
            |f| {
                vec![(
                    format!("{:?} {:?} {:?};", f.rule(), f.terminal(), f.text().trim()),
                    f.weight(),
                )]
            },
            |a, b| [a, b].concat(),
            |a, b| {
                let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
                pairs.map(|(a, b)| (format!("{}{}", a.0, b.0), a.1 * b.1)).collect()
            },
        );
        if forest.count() == Count::Infinite {
            return assert!(folded.unwrap_err().to_string().contains("`n"));
        }
        let listed = trees.iter().map(|tree| {
            let (mut pending, mut factors) = (vec![tree.clone()], String::new());
            while let Some(t) = pending.pop() {
                factors += &format!("{:?} {:?} {:?};", t.rule(), t.terminal(), t.text());
                pending.extend(t.children().rev());
            }
            (factors, tree.log_weight().exp())
        });
        let sorted = |terms: Vec<(String, f64)>| {
            let mut terms: Vec<_> =
                terms.iter().map(|t| format!("{} {:.6}", t.0, t.1.ln())).collect();
            terms.sort();
            terms
        };
        assert_eq!(sorted(folded.unwrap()), sorted(listed.collect()));
    });
}

#[test]
fn nodes_pack_the_trees() {
    for_all_forests(|_, forest, trees| {
        let root = forest.root().unwrap();
        assert_eq!(weighed(&root.trees().collect::<Vec<_>>()), weighed(trees));
        assert_eq!(root.count().unwrap(), forest.count());
        let (nodes, table) = (reachable(root), forest.table().unwrap());
        assert_eq!(nodes.iter().map(Node::id).collect::<HashSet<_>>().len(), nodes.len());
        assert!(nodes.iter().all(|node| node.terminal().is_some() || table.contains(node)));
        table.iter().chain(&nodes).for_each(check_node);

        let ambiguities = forest.ambiguities().unwrap();
        assert!(ambiguities.is_sorted_by_key(|node| node.span().len()));
        assert!(ambiguities.iter().all(Node::is_ambiguous));
        assert!(nodes.iter().all(|node| node.is_ambiguous() == ambiguities.contains(node)));
        assert_eq!(ambiguities.is_empty(), forest.count() == 1);
    });
}

fn check_node(node: &Node) {
    let first = node.trees().next().unwrap();
    assert_eq!(
        (node.rule(), node.terminal(), node.span()),
        (first.rule(), first.terminal(), first.span())
    );
    let alternatives: Vec<_> = node.alternatives().take(MAX_TREES + 1).collect();
    if alternatives.len() > MAX_TREES {
        return;
    }
    assert_eq!(node.alternative_count(), alternatives.len() as u64);
    assert_eq!(node.readings().count(), alternatives.len());
    for (reading, children) in node.readings().zip(&alternatives) {
        let firsts = children.iter().flat_map(|child| child.trees().next());
        assert_eq!(printed(reading.children()), printed(firsts));
    }
    let Some(count) = node.count().unwrap().to_u64().filter(|_| node.rule().is_some()) else {
        return;
    };
    let of = |child: &Node| child.count().unwrap().to_u64().unwrap();
    assert_eq!(count, alternatives.iter().map(|a| a.iter().map(of).product::<u64>()).sum());
    assert_eq!(node.is_ambiguous(), alternatives.len() > 1);
    if count <= MAX_TREES as u64 {
        // Alternatives come in the order in which the trees first use them.
        let mut readings = node.readings().peekable();
        node.trees().for_each(|tree| drop(readings.next_if_eq(&tree)));
        assert_eq!(readings.next(), None);
    }
}
