//! The network as a shortcut for one entry.

use super::count::count;
use super::first_tree::Builder;
use super::network::{Network, Stopped};
use super::recognise::Recogniser;
use super::states::States;
use crate::chart::{Chart, Goal, Span, Step, Verdict};
use crate::engine::{Answers, Run, Shortcut, Tried, Unfold};
use crate::forest::Parsed;
use crate::input::{Given, MAX_INPUT, Source, Text};
use crate::plan::Plan;
use crate::support::{BigUint, Limits, Meter, Metered, Off, Pool, bytes};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::panic::RefUnwindSafe;
use spinney_compiled::{InputKind, RuleId, Strategy, Symbol};

struct Characters {
    plan: Arc<Plan>,
    entry: usize,
    rule: RuleId,
    network: Network,
    spare: Pool<States>,
}

// Its grammar calls no function of a user's.
impl RefUnwindSafe for Characters {}

/// The shortcut of an entry that spells out characters and has conflicts.
pub(in crate::build) fn shortcut_of(plan: &Arc<Plan>, entry: usize) -> Option<Shortcut> {
    let (grammar, rule) = (&plan.grammar, plan.grammar.entries[entry].rule);
    if grammar.input != InputKind::Text
        || grammar.entries[entry].skip.is_some()
        || grammar.layout.is_some()
    {
        return None;
    }
    let network =
        Network::new(grammar, rule).filter(|_| plan.strategy(entry) != Strategy::Deterministic)?;
    Some(Shortcut(Arc::new(Characters {
        plan: Arc::clone(plan),
        entry,
        rule,
        network,
        spare: Pool::new(),
    })))
}

impl Characters {
    /// Lends the states that earlier calls have made. Gives nothing if `work` gives up.
    fn with_states<T>(&self, work: impl FnOnce(&mut States) -> Stopped<T>) -> Metered<Option<T>> {
        let mut states = self.spare.take().unwrap_or_else(|| States::new(self.network.clone()));
        let outcome = work(&mut states);
        if states.is_sound() {
            self.spare.put(states);
        }
        outcome.map(Some).or_else(|stop| stop.map_or(Ok(None), Err))
    }

    /// If the states outgrow their room, the engines find the same tree.
    fn unfold(&self, text: &str, folded: &[Step]) -> Metered<Vec<Step>> {
        let meter = &mut Meter::new(&Limits::none());
        let unfolded = self.with_states(|states| {
            Builder::new((states, &self.plan.grammar), text.as_bytes(), &[], meter).unfolded(folded)
        })?;
        if let Some(steps) = unfolded {
            return Ok(steps);
        }
        let root = Span::new(Symbol::Rule(self.rule), 0, text.len() as u32);
        let mut parsed =
            Parsed { plan: Arc::clone(&self.plan), chart: self.chart(text, meter)?, root };
        Ok(parsed.first_tree(Text { given: text.into(), marked: None }, meter)?.0)
    }
}

impl Answers for Characters {
    fn verdict(&self, text: &str, meter: &mut Meter) -> Metered<Option<Result<(), (u32, Tried)>>> {
        self.with_states(|states| {
            let input =
                Some(text.as_bytes()).filter(|input| input.len() <= MAX_INPUT).ok_or(None)?;
            let Err(stopped) = Recogniser::new(states, self.rule, input)?.finish(meter)? else {
                return Ok(Ok(()));
            };
            // The error lies where the terminal began that was being read, which is seldom far back.
            let mut distance = 16usize;
            loop {
                let from = stopped.saturating_sub(distance);
                if let Some(at) =
                    Recogniser::new(states, self.rule, input)?.last_boundary(from, meter)?
                {
                    let tried =
                        Recogniser::new(states, self.rule, input)?.expected_at(at, meter)?;
                    return Ok(Err((at as u32, tried)));
                }
                distance = distance.saturating_mul(16);
            }
        })
    }

    fn count(&self, text: &str, meter: &mut Meter) -> Metered<Option<BigUint>> {
        self.with_states(|states| count(states, self.rule, text.as_bytes(), meter))
    }

    fn first_tree(self: Arc<Self>, text: &str, meter: &mut Meter) -> Metered<Option<Unfold>> {
        let folded = self.with_states(|states| {
            let mut recogniser = Recogniser::new(states, self.rule, text.as_bytes())?;
            recogniser.returned = Some(Vec::new());
            recogniser.finish(meter)?.map_err(|_| None)?;
            let mut returned = recogniser.returned.take().unwrap_or_default();
            drop(recogniser);
            returned.sort_unstable();
            returned.dedup();
            meter.spend(20 * returned.len());
            meter.hold(bytes(&returned))?;
            let folded =
                Builder::new((states, &self.plan.grammar), text.as_bytes(), &returned, meter)
                    .folded(self.rule);
            meter.release(bytes(&returned));
            folded
        })?;
        let Some(folded) = folded else { return Ok(None) };
        meter.check(bytes(&folded))?;
        Ok(Some(Box::new(move |text| {
            self.unfold(text, &folded).expect("the tree's tables outgrew their indices")
        })))
    }

    fn chart(&self, text: &str, meter: &mut Meter) -> Metered<Chart> {
        let given = Given { text: Text { given: text.into(), marked: None }, elements: None };
        let (source, entry) = (&mut Source::new(&self.plan, given, meter)?, self.entry);
        let verdict = self.plan.with_cache(|cache| {
            (Run { source, cache, meter, entry, start: 0, goal: Goal::Forest }).auto(&mut Off)
        })?;
        let Verdict::Accepted(chart) = verdict else {
            unreachable!("the shortcut accepted this input")
        };
        Ok(chart)
    }
}
