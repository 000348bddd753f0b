//! A call's first tree, of the repaired input if it has none. Recovery proposes the repairs, and the
//! engine that was asked for parses the result.

use super::call::{Call, Evaluate};
use super::request::Request;
use super::syntax_tree::SyntaxTree;
use crate::chart::{Step, move_steps};
use crate::error::{Error, ErrorKind, Placer};
use crate::input::{Elements, Given, Text, mark};
use crate::recover::{Attitude, EditedElements, Edits, Repaired, repair};
use crate::support::{Meter, Once, sorted_by_keys};
use crate::tree::Tree;
use crate::value::{Salvage, Steps, Stop};
use alloc::vec::Vec;
use spinney_compiled::{Haystack, InputKind};

/// A repair is judged by terminals, so now and then its text reads otherwise and needs another.
const MAX_ROUNDS: usize = 4;

/// A tree at the positions of the caller's input, without markers.
struct Mended {
    steps: Vec<Step>,
    errors: Vec<Error>,
    repaired: Option<Vec<u8>>,
}

/// The first tree, and if `lists_ambiguity` and there are others, that error. None if there is none.
#[inline]
fn first_tree(
    request: Request,
    lists_ambiguity: bool,
    meter: &mut Meter,
) -> Result<Option<Mended>, Error> {
    let (request, mut steps) = (Request { explains: false, ..request }, Vec::new());
    let mut run = |only: bool| {
        let mut call = Call { request, shortcut: None, meter: meter.clone() };
        let outcome = call.evaluate_first((true, &[]), only, &mut |all| {
            all.whole_postorder().map(|all| steps = all)
        });
        *meter = call.meter;
        outcome
    };
    let ambiguity = match run(lists_ambiguity) {
        Ok(()) => None,
        Err(error) if error.kind() == ErrorKind::Syntax => return Ok(None),
        Err(error) if error.kind() == ErrorKind::Ambiguous => run(false).map(|()| Some(error))?,
        Err(error) => return Err(error),
    };
    if let Some(marked) = request.given.text.marked {
        move_steps(&mut steps, |step| {
            let span = marked.span(step.start, step.end);
            (span.start as u32, span.end as u32)
        });
    }
    Ok(Some(Mended { steps, errors: Vec::from_iter(ambiguity), repaired: None }))
}

/// With `is_rejected` the input is known to have no tree. None if no repair was found.
#[inline]
fn mend(
    request: Request,
    (is_rejected, lists_ambiguity): (bool, bool),
    rounds: usize,
    meter: &mut Meter,
) -> Result<Option<Mended>, Error> {
    if !is_rejected && let Some(whole) = first_tree(request, lists_ambiguity, meter)? {
        return Ok(Some(whole));
    }
    let attempts = match rounds {
        0 => &[][..],
        MAX_ROUNDS => {
            &[(Attitude::Hopeful, 0), (Attitude::Thorough, rounds - 1), (Attitude::Wary, 1)]
        }
        _ => &[(Attitude::Thorough, rounds - 1)],
    };
    for &(attitude, rounds) in attempts {
        let Request { plan, entry, given, .. } = request;
        let found =
            plan.with_cache(|cache| repair((plan, entry), cache, given, attitude, meter))?;
        let Some(found) = found.filter(|found| !found.mistakes.is_empty()) else { continue };
        if let Some(mended) = apply(request, found, lists_ambiguity, rounds, meter)? {
            return Ok(Some(mended));
        }
    }
    Ok(None)
}

/// The tree of the repaired input, which may take `rounds` more of repairs.
#[inline]
fn apply(
    request: Request,
    found: Repaired,
    lists_ambiguity: bool,
    rounds: usize,
    meter: &mut Meter,
) -> Result<Option<Mended>, Error> {
    let Request { plan, given, .. } = request;

    let kind = plan.grammar.input;
    let text = if kind.is_text() { str::from_utf8(&found.bytes).unwrap_or_default() } else { "" };
    let (haystack, marked) = (Haystack { bytes: &found.bytes, text }, mark(plan, text, meter)?);
    let edited = given.elements.map(|elements| EditedElements(elements, &found.edits));
    let text = Text { given: haystack, marked: marked.as_ref() };
    let repaired = Request {
        given: Given { text, elements: edited.as_ref().map(|it| it as &dyn Elements) },
        ..request
    };
    let Some(mut mended) = mend(repaired, (false, lists_ambiguity), rounds, meter)? else {
        return Ok(None);
    };

    found.edits.move_back(&plan.grammar, &mut mended.steps);
    let mut words = Edits::default();
    if kind == InputKind::Words {
        found
            .mistakes
            .iter()
            .for_each(|it| words.push_text(it.repair.deleted(), it.repair.bytes().len()));
    }
    let (mut placer, edits) = (
        Placer::new(plan, given.text),
        if kind == InputKind::Words { &words } else { &found.edits },
    );
    let mut errors =
        Vec::from_iter(found.mistakes.into_iter().map(|mistake| placer.mistake(mistake)));
    errors.extend(
        mended.errors.into_iter().map(|error| placer.moved(error, &|span| edits.span(span))),
    );
    Ok(Some(Mended {
        steps: mended.steps,
        errors: in_order(errors),
        repaired: mended.repaired.or(Some(found.bytes)),
    }))
}

#[inline]
fn in_order(errors: Vec<Error>) -> Vec<Error> {
    let starts = Vec::from_iter(errors.iter().map(|error| error.span().start));
    sorted_by_keys(errors, &starts)
}

impl Call<'_> {
    #[inline]
    fn mended(&mut self, facts: (bool, bool)) -> Result<Mended, Error> {
        match mend(self.request, facts, MAX_ROUNDS, &mut self.meter)? {
            Some(mended) => Ok(mended),
            None => Err(self
                .recognize()
                .err()
                .unwrap_or_else(|| Error::unplaced(ErrorKind::Syntax, "the input has no tree"))),
        }
    }

    #[inline]
    pub fn syntax_tree(&mut self) -> Result<SyntaxTree, Error> {
        let Mended { steps, errors, repaired } = self.mended((false, false))?;
        let Given { text, elements } = self.request.given;
        let root = Tree::new(self.request.plan, &Text { marked: None, ..text }.to_shared(), steps);
        Ok(SyntaxTree {
            root,
            errors,
            len: elements.map_or(text.given.bytes.len(), Elements::len),
            repaired,
            smallest: Once::new(),
        })
    }

    /// Evaluates what it can, and gives all errors. Only the macro's `own` rules can recover.
    #[inline]
    pub fn salvage(
        &mut self,
        is_rejected: bool,
        own: bool,
        evaluate: Evaluate,
    ) -> Result<Vec<Error>, Error> {
        let Mended { steps, mut errors, .. } = self.mended((is_rejected, true))?;
        let plan = self.request.plan;
        let Some(salvage) = Salvage::new(&plan.grammar, &steps, own) else { return Ok(errors) };
        let mut steps = Steps::new(plan, salvage.clear(), &mut self.meter);
        steps.salvage = Some(salvage);
        let outcome = evaluate(&mut steps);
        let mut failures = steps.salvage.map(|salvage| salvage.failures).unwrap_or_default();
        let limit = match outcome {
            Err(Stop::Exceeded(exceeded)) => Some(exceeded.into()),
            Err(Stop::Action(source, span)) => {
                failures.push((source, span));
                None
            }
            _ => None,
        };
        let mut placer = Placer::new(plan, self.request.given.text);
        errors.extend(failures.into_iter().map(|(source, span)| placer.action(span, source)));
        Ok(in_order(errors).into_iter().chain(limit).collect())
    }
}
