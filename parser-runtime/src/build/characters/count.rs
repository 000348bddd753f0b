//! Counts the paths through the network as the input is read. Each item of a thread carries the
//! number of ways to it since the thread's call began, so nothing is kept of what has been read.

use super::network::Stopped;
use super::recognise::{MOVE_STEPS, is_too_ambiguous};
use super::states::{Cell, DEAD, StateId, States, Ways};
use crate::support::{BigUint, Meter};
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell as Shared;
use spinney_compiled::RuleId;

/// What a frame is taken to hold besides its numbers.
const FRAME_BYTES: usize = 128;

#[derive(Clone, PartialEq)]
enum Number {
    Small(u64),
    Big(Rc<BigUint>),
}

impl Number {
    fn limbs(&self) -> usize {
        match self {
            Self::Small(_) => 0,
            Self::Big(big) => 1 + big.bits() as usize / 64,
        }
    }

    fn into_big(self) -> BigUint {
        match self {
            Self::Small(small) => small.into(),
            Self::Big(big) => Rc::unwrap_or_clone(big),
        }
    }

    fn times(&self, other: &Self, work: &mut usize) -> Self {
        match (self, other) {
            (Self::Small(1), same) | (same, Self::Small(1)) => same.clone(),
            (&Self::Small(a), &Self::Small(b)) if let Some(product) = a.checked_mul(b) => {
                Self::Small(product)
            }
            _ => {
                *work += 50 + (1 + self.limbs()) * (1 + other.limbs());
                Self::Big(Rc::new(self.clone().into_big() * other.clone().into_big()))
            }
        }
    }

    fn add(&mut self, other: Self, work: &mut usize) {
        *self = match (core::mem::replace(self, Self::Small(0)), other) {
            (Self::Small(0), same) => same,
            (Self::Small(a), Self::Small(b)) if let Some(sum) = a.checked_add(b) => {
                Self::Small(sum)
            }
            (a, b) => {
                *work += 50 + a.limbs() + b.limbs();
                Self::Big(Rc::new(a.into_big() + b.into_big()))
            }
        };
    }
}

struct Thread {
    state: StateId,
    numbers: Vec<Number>,
    below: Option<Rc<Frame>>,
}

/// The thread that a call returns to, or two frames that both count.
struct Frame {
    back: Option<(StateId, Vec<Number>)>,
    below: [Option<Rc<Frame>>; 2],
    /// Its size, and that of all frames together.
    bytes: (usize, Rc<Shared<usize>>),
}

impl Drop for Frame {
    /// A loop, since calls nest as deep as the input does.
    fn drop(&mut self) {
        self.bytes.1.update(|all| all - self.bytes.0);
        let owned = |frame: &mut Self| {
            frame
                .below
                .each_mut()
                .map(|below| below.take().and_then(Rc::into_inner))
                .into_iter()
                .flatten()
        };
        let mut pending = Vec::from_iter(owned(self));
        while let Some(mut frame) = pending.pop() {
            pending.extend(owned(&mut frame));
        }
    }
}

struct Counter<'a> {
    states: &'a mut States,
    threads: Vec<Thread>,
    next: Vec<Thread>,
    held: Rc<Shared<usize>>,
    total: Number,
    moves: usize,
    work: usize,
}

/// The number of derivations of `input` by `rule`.
pub(super) fn count(
    states: &mut States,
    rule: RuleId,
    input: &[u8],
    meter: &mut Meter,
) -> Stopped<BigUint> {
    let threads =
        vec![Thread { state: states.start(rule)?, numbers: vec![Number::Small(1)], below: None }];
    let mut counter = Counter {
        states,
        threads,
        next: Vec::new(),
        held: Rc::default(),
        total: Number::Small(0),
        moves: 0,
        work: 0,
    };
    let mut at = 0;
    while at <= input.len() {
        let from = at;
        if let [thread] = &mut counter.threads[..] {
            at = counter.states.run(
                &mut thread.state,
                &input[..input.len().min(at + (1 << 16))],
                at,
                Cell::CALLS | Cell::RETURNS | Cell::MIXES,
            );
        }
        while let Some(thread) = counter.threads.pop() {
            counter.advance(thread, input.get(at).copied(), at)?;
            meter.charge(core::mem::take(&mut counter.work), || counter.held.get())?;
        }
        core::mem::swap(&mut counter.threads, &mut counter.next);
        at += 1;
        meter.charge(at - from, || counter.held.get())?;
    }
    Ok(counter.total.into_big())
}

impl Counter<'_> {
    /// Makes a thread's calls and returns, and moves it over `byte`.
    fn advance(&mut self, mut thread: Thread, byte: Option<u8>, at: usize) -> Stopped {
        let Some(byte) = byte else { return self.go_back(&thread, at, true) };
        let cell = self.states.cell(thread.state, byte)?;
        if cell.has(Cell::CALLS) {
            self.call(&thread, byte)?;
        }
        if cell.has(Cell::RETURNS) {
            self.go_back(&thread, at, false)?;
        }
        if cell.has(Cell::MIXES) {
            let (ways, items) =
                (self.states.mix(thread.state, byte), self.states.items(cell.target()));
            thread.numbers = follow(&thread.numbers, ways, items, &mut self.work);
        }
        if cell.target() != DEAD {
            self.add(Thread { state: cell.target(), ..thread }, true);
        }
        if is_too_ambiguous(self.moves, at) { Err(None) } else { Ok(()) }
    }

    fn call(&mut self, thread: &Thread, byte: u8) -> Stopped {
        for place in 0..self.states.closure(thread.state)?.calls.len() {
            let call = self.states.closure(thread.state)?.calls[place].clone();
            if self.states.network.first_bytes[call.rule.index()].contains(byte) {
                let numbers = follow(
                    &thread.numbers,
                    &self.states.ways[call.ways],
                    self.states.items(call.back),
                    &mut self.work,
                );
                let below = self.frame(Some((call.back, numbers)), [thread.below.clone(), None]);
                self.add(
                    Thread { state: call.start, numbers: vec![Number::Small(1)], below },
                    false,
                );
            }
        }
        Ok(())
    }

    /// Resumes the calls below a thread, if its rule may end.
    fn go_back(&mut self, thread: &Thread, at: usize, is_end: bool) -> Stopped {
        let accepts = self.states.closure(thread.state)?.accepts.clone();
        if accepts.is_empty() {
            return Ok(());
        }
        let ways =
            follow(&thread.numbers, &self.states.ways[accepts], 1, &mut self.work).swap_remove(0);
        let mut pending = vec![&thread.below];
        while let Some(frame) = pending.pop() {
            match frame.as_deref() {
                None if is_end => self.total.add(ways.clone(), &mut self.work),
                None => {}
                Some(Frame { back: None, below, .. }) => pending.extend(below),
                Some(Frame { back: Some((state, numbers)), below, .. }) => {
                    let numbers =
                        numbers.iter().map(|number| number.times(&ways, &mut self.work)).collect();
                    self.add(Thread { state: *state, numbers, below: below[0].clone() }, false);
                }
            }
            self.moves += 1;
            if is_too_ambiguous(self.moves, at) {
                return Err(None);
            }
        }
        Ok(())
    }

    fn frame(
        &mut self,
        back: Option<(StateId, Vec<Number>)>,
        below: [Option<Rc<Frame>>; 2],
    ) -> Option<Rc<Frame>> {
        let numbers = back.iter().flat_map(|back| &back.1);
        let bytes = FRAME_BYTES + numbers.map(|number| 16 + 8 * number.limbs()).sum::<usize>();
        self.held.update(|all| all + bytes);
        self.work += 5 * MOVE_STEPS;
        Some(Rc::new(Frame { back, below, bytes: (bytes, Rc::clone(&self.held)) }))
    }

    /// Adds a thread, here or at the `next` position. It joins one that differs from it only in
    /// its numbers, or only in what lies below.
    fn add(&mut self, thread: Thread, next: bool) {
        let mut threads = core::mem::take(if next { &mut self.next } else { &mut self.threads });
        self.moves += threads.len();
        self.work += MOVE_STEPS * threads.len();
        let below = |thread: &Thread| thread.below.as_ref().map(Rc::as_ptr);
        let is_alike = |other: &&mut Thread| {
            other.state == thread.state
                && (below(other) == below(&thread) || other.numbers == thread.numbers)
        };
        match threads.iter_mut().find(is_alike) {
            Some(other) if below(other) == below(&thread) => {
                for (sum, number) in other.numbers.iter_mut().zip(thread.numbers) {
                    sum.add(number, &mut self.work);
                }
            }
            Some(other) => other.below = self.frame(None, [other.below.take(), thread.below]),
            None => threads.push(thread),
        }
        *if next { &mut self.next } else { &mut self.threads } = threads;
    }
}

/// The numbers of `items` items, to which `ways` lead from those with `numbers`.
fn follow(numbers: &[Number], ways: &[Ways], items: usize, work: &mut usize) -> Vec<Number> {
    let mut reached = vec![Number::Small(0); items];
    *work += 3 * MOVE_STEPS + 4 * ways.len();
    for way in ways {
        let number = numbers[way.from as usize].times(&Number::Small(way.count), work);
        reached[way.to as usize].add(number, work);
    }
    reached
}
