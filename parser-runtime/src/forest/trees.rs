//! Enumerates trees, each as a postorder.
//!
//! A tree is the sequence of the choices made at its nodes, parents first and left to right. The
//! order of trees is the order of those sequences, so the next tree keeps all choices but the
//! last that can change.

use super::derivations::{Derivations, Part};
use super::reader::{Reader, Vertex};
use crate::chart::Step;
use crate::support::{Map, Meter, Metered, Set, bytes};
use alloc::vec::Vec;
use spinney_compiled::{RuleKind, Symbol};

struct Choice {
    derivations: Derivations,
    /// The nodes with the same span that enclose it, and itself; none may occur below it.
    enclosing: Vec<Vertex>,
}

pub(crate) struct Enumerator {
    pub reader: Reader,
    root: Vertex,
    choices: Vec<Choice>,
    choice_bytes: usize,
    started: bool,
    /// Whether only the first tree is wanted, so that no choice need be kept.
    once: bool,
    /// Whether a node with several derivations was met.
    pub is_ambiguous: bool,
    parts: Vec<Part>,
    /// The open nodes that could contain themselves, each with the place of its step in `parts`.
    open: Vec<(Vertex, usize)>,
    spare: Derivations,
}

impl Enumerator {
    pub fn new(reader: Reader, root: Vertex, once: bool) -> Self {
        Self {
            reader,
            root,
            choices: Vec::new(),
            choice_bytes: 0,
            started: false,
            once,
            is_ambiguous: false,
            parts: Vec::new(),
            open: Vec::new(),
            spare: Derivations::default(),
        }
    }

    /// Starts again, at another root.
    pub fn restart(&mut self, root: Vertex) {
        (self.root, self.started, self.choice_bytes) = (root, false, 0);
        self.choices.clear();
    }

    /// Appends the next tree to `postorder`, if there is one. Terminals end at the next position.
    pub fn next(&mut self, postorder: &mut Vec<Step>, meter: &mut Meter) -> Metered<bool> {
        if core::mem::replace(&mut self.started, true) && !self.change_last_choice(meter)? {
            return Ok(false);
        }
        let mut kept = 0;
        self.open.clear();
        self.parts.clear();
        self.parts.push(Part::Child(self.root));
        while let Some(part) = self.parts.pop() {
            match part {
                Part::Step(step) => {
                    self.open.pop_if(|(_, height)| *height == self.parts.len());
                    postorder.push(step);
                }
                Part::Child(vertex) if self.reader.is_given(vertex) => {}
                Part::Child(vertex) => match self.reader.symbol(vertex) {
                    Some(Symbol::Terminal(terminal)) => {
                        postorder.push(Step::read(
                            terminal,
                            self.reader.start(vertex),
                            self.reader.end(vertex),
                        ));
                    }
                    _ => self.derive(vertex, &mut kept, meter)?,
                },
            }
            let steps = 8 + core::mem::take(&mut self.spare.steps);
            meter.charge(steps, || {
                self.reader.bytes()
                    + self.choice_bytes
                    + self.spare.bytes()
                    + bytes(&self.parts)
                    + bytes(postorder)
            })?;
        }
        Ok(true)
    }

    /// Pushes the parts of a rule's vertex, by the next of the `kept` choices if it is one.
    fn derive(&mut self, vertex: Vertex, kept: &mut usize, meter: &mut Meter) -> Metered {
        let enclosing = self.enter(vertex);
        if let Some(choice) =
            self.choices.get(*kept).filter(|choice| choice.derivations.vertex == vertex)
        {
            *kept += 1;
            choice.derivations.push_parts(&self.reader, &mut self.parts);
            return Ok(());
        }
        self.reader.expand(vertex, meter)?;
        self.spare.reset(&self.reader, vertex);
        if self.spare.branches {
            self.is_ambiguous = true;
            // The parent's choice made sure that some derivation is allowed.
            while !allows(&mut self.reader, &self.spare, &enclosing, meter)?
                && self.spare.advance(&self.reader)
            {}
        }
        self.spare.push_parts(&self.reader, &mut self.parts);
        if self.spare.branches && !self.once {
            self.choice_bytes += self.spare.bytes();
            self.choices.push(Choice { derivations: self.spare.clone(), enclosing });
            *kept += 1;
        }
        Ok(())
    }

    /// Notes that `vertex` opens, and gives the nodes that must not occur below it.
    #[inline]
    fn enter(&mut self, vertex: Vertex) -> Vec<Vertex> {
        let reader = &self.reader;
        let Some(Symbol::Rule(rule)) = reader.symbol(vertex) else { return Vec::new() };
        if !reader.plan.grammar.analysis.cyclic.contains(rule.index()) {
            return Vec::new();
        }
        if matches!(reader.plan.grammar[rule].kind, RuleKind::Named | RuleKind::Unlabelled) {
            self.open.push((vertex, self.parts.len()));
        }
        self.open
            .iter()
            .rev()
            .map(|open| open.0)
            .take_while(|&open| reader.have_same_span(open, vertex))
            .collect()
    }

    fn change_last_choice(&mut self, meter: &mut Meter) -> Metered<bool> {
        while let Some(Choice { derivations, enclosing }) = self.choices.last_mut() {
            self.choice_bytes -= derivations.bytes();
            while derivations.advance(&self.reader) {
                meter.spend(core::mem::take(&mut derivations.steps));
                if allows(&mut self.reader, derivations, enclosing, meter)? {
                    self.choice_bytes += derivations.bytes();
                    return Ok(true);
                }
            }
            self.choices.pop();
        }
        Ok(false)
    }
}

/// Whether each child of the current derivation has a tree without any of the `banned` nodes.
/// Only vertices with the node's own span can lead back to those.
fn allows(
    reader: &mut Reader,
    derivations: &Derivations,
    banned: &[Vertex],
    meter: &mut Meter,
) -> Metered<bool> {
    let node = derivations.vertex;
    let at_risk = |reader: &Reader, vertex| {
        reader.have_same_span(vertex, node) && !reader.is_terminal(vertex)
    };
    let children: Vec<Vertex> = derivations
        .children()
        .filter(|&child| !banned.is_empty() && at_risk(reader, child))
        .collect();
    let (mut pending, mut seen) = (children.clone(), Set::from_iter(banned.iter().copied()));
    // Each edge's vertex and the number of its parts not yet known to have a tree, and who waits for whom.
    let (mut edges, mut waiting) = (Vec::new(), Map::<Vertex, Vec<usize>>::default());
    while let Some(vertex) = pending.pop() {
        if !seen.insert(vertex) {
            continue;
        }
        reader.expand(vertex, meter)?;
        let steps = reader.for_each_edge(vertex, |_, parts| {
            let risky = parts.iter().filter(|&&part| at_risk(reader, part));
            risky.clone().for_each(|&part| waiting.entry(part).or_default().push(edges.len()));
            edges.push((vertex, risky.clone().count()));
            pending.extend(risky);
        });
        meter.charge(100 + steps, || reader.bytes())?;
    }
    let mut grounded = Set::default();
    pending.extend(edges.iter().filter(|edge| edge.1 == 0).map(|edge| edge.0));
    while let Some(vertex) = pending.pop() {
        grounded.insert(vertex);
        for edge in waiting.remove(&vertex).into_iter().flatten() {
            edges[edge].1 -= 1;
            pending.extend((edges[edge].1 == 0).then_some(edges[edge].0));
        }
    }
    Ok(children.iter().all(|child| grounded.contains(child)))
}
