//! Runs the network over an input. A *thread* is a state with the calls that wait below it. Threads
//! in one state are merged, so most of an input passes in one thread, at the speed of a DFA.

use super::network::Stopped;
use super::states::{Cell, DEAD, StateId, States};
use crate::engine::Tried;
use crate::support::{Meter, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::RuleId;

/// What a move of one of several threads costs, in steps. A byte of a single thread costs one.
pub(super) const MOVE_STEPS: usize = 10;

/// Whether so many moves up to the position `at` show an input that is better left to an engine.
pub(super) fn is_too_ambiguous(moves: usize, at: usize) -> bool {
    moves > 5_000 + 100 * at
}

/// What lies below the start rule.
const BOTTOM: u32 = u32::MAX;

/// Where a call started, its rule, and the first and the last of a run of its ends.
pub(super) type Returned = (u32, RuleId, u32, u32);

#[derive(Clone, Copy, PartialEq)]
struct Thread {
    state: StateId,
    below: u32,
}

#[derive(Clone, Copy)]
enum Frame {
    /// With the place of its latest run in `returned`.
    Call {
        back: Thread,
        rule: RuleId,
        start: u32,
        run: u32,
    },
    Either(u32, u32),
}

pub(super) struct Recogniser<'a> {
    states: &'a mut States,
    input: &'a [u8],
    at: usize,
    threads: Vec<Thread>,
    next: Vec<Thread>,
    frames: Vec<Frame>,
    /// The latest frame of a call.
    latest: u32,
    unvisited: Vec<u32>,
    /// If they are wanted, the calls that returned.
    pub returned: Option<Vec<Returned>>,
    moves: usize,
}

impl<'a> Recogniser<'a> {
    pub fn new(states: &'a mut States, rule: RuleId, input: &'a [u8]) -> Stopped<Self> {
        let threads = vec![Thread { state: states.start(rule)?, below: BOTTOM }];
        let (next, frames, unvisited) = Default::default();
        Ok(Self {
            states,
            input,
            at: 0,
            threads,
            next,
            frames,
            latest: BOTTOM,
            unvisited,
            returned: None,
            moves: 0,
        })
    }

    /// Reads the whole input. If that is rejected, gives the place of the byte that no thread read.
    pub fn finish(&mut self, meter: &mut Meter) -> Stopped<Result<(), usize>> {
        let is_accepted = self.advance(self.input.len(), meter)? && self.accepts()?;
        meter.check(self.bytes())?;
        Ok(if is_accepted { Ok(()) } else { Err(self.at) })
    }

    /// The last place from `from` on at which a terminal ended.
    pub fn last_boundary(&mut self, from: usize, meter: &mut Meter) -> Stopped<Option<usize>> {
        let (mut last, mut until) = (None, from);
        while until <= self.input.len() && self.advance(until, meter)? {
            if self.threads.iter().any(|thread| self.states.is_between_terminals(thread.state)) {
                last = Some(self.at);
            }
            until += 1;
        }
        Ok(last)
    }

    /// What may follow at such a place. Threads cannot go back to it, since their frames are reused.
    pub fn expected_at(&mut self, at: usize, meter: &mut Meter) -> Stopped<Tried> {
        self.advance(at, meter)?;
        let mut terminals =
            Vec::from_iter(self.accepts()?.then(|| self.states.network.grammar.end_of_input()));
        for thread in &self.threads {
            self.states.add_terminals(thread.state, &mut terminals)?;
        }
        Ok(Tried { terminals, ..Tried::default() })
    }

    fn bytes(&self) -> usize {
        bytes(&self.frames) + self.returned.as_deref().map_or(0, bytes)
    }

    /// Makes every call and return, and says whether the start rule may end.
    fn accepts(&mut self) -> Stopped<bool> {
        let (mut place, mut accepts) = (0, false);
        while let Some(&thread) = self.threads.get(place) {
            self.call(thread, None)?;
            if !self.states.closure(thread.state)?.accepts.is_empty() {
                accepts |= self.go_back(thread.below)?;
            }
            place += 1;
        }
        Ok(accepts)
    }

    /// Reads up to `until`, and says whether a thread is left.
    fn advance(&mut self, until: usize, meter: &mut Meter) -> Stopped<bool> {
        while self.at < until {
            let (from, moves) = (self.at, self.moves);
            if let [thread] = &mut self.threads[..] {
                // A frame refers only to earlier ones, so the later ones are done with.
                self.frames.truncate(thread.below.wrapping_add(1) as usize);
                let stops = Cell::CALLS | if thread.below == BOTTOM { 0 } else { Cell::RETURNS };
                // It stops now and then, for the limits; and each byte is charged however it is read.
                self.at = self.states.run(
                    &mut thread.state,
                    &self.input[..until.min(from + (1 << 16))],
                    from,
                    stops,
                );
            }
            if self.at < until && !self.read(self.input[self.at])? {
                return Ok(false);
            }
            meter.charge(self.at - from + MOVE_STEPS * (self.moves - moves), || self.bytes())?;
        }
        Ok(true)
    }

    /// Moves all threads over `byte`, unless none can.
    #[inline]
    fn read(&mut self, byte: u8) -> Stopped<bool> {
        let mut place = 0;
        self.next.clear();
        while let Some(&thread) = self.threads.get(place) {
            let cell = self.states.cell(thread.state, byte)?;
            if cell.has(Cell::CALLS) {
                self.call(thread, Some(byte))?;
            }
            if cell.has(Cell::RETURNS) && thread.below != BOTTOM {
                self.go_back(thread.below)?;
            }
            match self.next.iter_mut().find(|other| other.state == cell.target()) {
                _ if cell.target() == DEAD => {}
                Some(other) if other.below == thread.below => {}
                Some(other) => {
                    self.frames.push(Frame::Either(other.below, thread.below));
                    other.below = self.frames.len() as u32 - 1;
                }
                None => self.next.push(Thread { state: cell.target(), ..thread }),
            }
            place += 1;
        }
        self.spend((place - 1) * (1 + self.next.len() / 8))?;
        if self.next.is_empty() {
            return Ok(false);
        }
        core::mem::swap(&mut self.threads, &mut self.next);
        self.at += 1;
        Ok(true)
    }

    #[inline]
    fn spend(&mut self, moves: usize) -> Stopped {
        self.moves += moves;
        if is_too_ambiguous(self.moves, self.at) { Err(None) } else { Ok(()) }
    }

    /// Starts a thread for each call that may begin with `byte`.
    fn call(&mut self, thread: Thread, byte: Option<u8>) -> Stopped {
        for place in 0..self.states.closure(thread.state)?.calls.len() {
            let call = &self.states.closure(thread.state)?.calls[place];
            let (rule, state, back) =
                (call.rule, call.start, Thread { state: call.back, ..thread });
            if byte
                .is_some_and(|byte| !self.states.network.first_bytes[rule.index()].contains(byte))
            {
                continue;
            }
            // Unless their starts are wanted, calls that return alike share a frame.
            let latest = self.frames.get(self.latest as usize).filter(|_| self.returned.is_none());
            if !matches!(latest, Some(Frame::Call { back: known, .. }) if *known == back) {
                self.latest = self.frames.len() as u32;
                self.frames.push(Frame::Call { back, rule, start: self.at as u32, run: u32::MAX });
            }
            self.threads.push(Thread { state, below: self.latest });
            self.spend(1)?;
        }
        Ok(())
    }

    /// Resumes the calls of a frame, and says whether the start rule is among them.
    fn go_back(&mut self, frame: u32) -> Stopped<bool> {
        let (mut next, mut is_bottom) = (Some(frame), false);
        while let Some(frame) = next.take().or_else(|| self.unvisited.pop()) {
            match self.frames.get_mut(frame as usize) {
                None => is_bottom = true,
                Some(&mut Frame::Either(one, other)) => {
                    self.unvisited.push(one);
                    next = Some(other);
                }
                Some(&mut Frame::Call { back, rule, start, ref mut run }) => {
                    if let Some(returned) = &mut self.returned {
                        let at = self.at as u32;
                        match returned.get_mut(*run as usize).filter(|run| run.3 + 1 >= at) {
                            Some(run) => run.3 = at,
                            None => {
                                *run = returned.len() as u32;
                                returned.push((start, rule, at, at));
                            }
                        }
                    }
                    // Repeats are close together, and one that is missed is only merged later.
                    if !self.threads.iter().rev().take(8).any(|&known| known == back) {
                        self.threads.push(back);
                    }
                }
            }
            self.spend(1)?;
        }
        Ok(is_bottom)
    }
}
