//! A lexer rule that uses itself only at its end is a loop, which has no bound on its depth.

use super::syntax::{Alternative, Kind, Node, Rule};

/// Rewrites `R : a R | b` as `R : a* b`.
pub fn unwind(rule: &mut Rule) {
    let nodes = rule.nodes();
    let Some(span) = nodes.iter().find(|node| is_named(node, rule)).map(|node| node.span) else {
        return;
    };
    // After a non-greedy loop the order of the choices counts.
    if nodes.iter().any(|node| matches!(node.kind, Kind::Repeat(.., false))) {
        return;
    }
    let mut split = Split { rule, rounds: Vec::new(), exits: Vec::new() };
    if rule.alternatives.iter().all(|it| split.add(&[], &it.nodes)) && !split.exits.is_empty() {
        let [rounds, exits] =
            [split.rounds, split.exits].map(|all| Node { kind: Kind::Group(all), span });
        let rounds = Node { kind: Kind::Repeat(Box::new(rounds), '*', true), span };
        rule.alternatives = vec![Alternative { nodes: vec![rounds, exits], is_right: false }];
    }
}

fn is_named(node: &Node, rule: &Rule) -> bool {
    matches!(&node.kind, Kind::Name(name) if *name == rule.name.text)
}

struct Split<'a> {
    rule: &'a Rule,
    /// What leads to the rule again.
    rounds: Vec<Alternative>,
    exits: Vec<Alternative>,
}

impl Split<'_> {
    /// Sorts the ways through `nodes`, which follow `before`. It fails if the rule is not at the end.
    fn add(&mut self, before: &[Node], nodes: &[Node]) -> bool {
        let joined = |nodes| Alternative { nodes: [before, nodes].concat(), is_right: false };
        let Some(place) = nodes.iter().position(|node| self.recurs(node)) else {
            self.exits.push(joined(nodes));
            return true;
        };
        let (before, [last]) = (joined(&nodes[..place]), &nodes[place..]) else { return false };
        match &last.kind {
            Kind::Name(_) if !before.nodes.is_empty() => self.rounds.push(before),
            Kind::Group(all) => return all.iter().all(|it| self.add(&before.nodes, &it.nodes)),
            Kind::Repeat(item, '?', _) if self.add(&before.nodes, std::slice::from_ref(item)) => {
                self.exits.push(before)
            }
            _ => return false,
        }
        true
    }

    fn recurs(&self, node: &Node) -> bool {
        let mut found = false;
        node.walk(&mut |node| found |= is_named(node, self.rule));
        found
    }
}
