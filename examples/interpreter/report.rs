//! Draws errors with annotate-snippets. miette and ariadne take the same parts.

use crate::machine::Fault;
use annotate_snippets::{AnnotationKind, Level, Patch, Renderer, Snippet};

pub fn syntax_error((path, text): (&str, &str), error: &spinney::Error) -> String {
    let opener =
        error.related().map(|(span, words)| AnnotationKind::Context.span(span).label(words));
    let place =
        Snippet::source(text).path(path).annotation(AnnotationKind::Primary.span(error.span()));
    let mut groups = vec![
        (Level::ERROR.primary_title(error.message()).element(place.annotations(opener)))
            .elements(error.hint().map(|hint| Level::HELP.message(hint))),
    ];
    groups.extend(error.repair().map(|repair| {
        let patch = Patch::new(repair.deleted(), repair.text());
        Level::HELP
            .secondary_title("this would parse")
            .element(Snippet::source(text).path(path).patch(patch))
    }));
    Renderer::plain().render(&groups)
}

pub fn fault(Fault { origin: (path, text), message, span }: Fault) -> String {
    let place = Snippet::source(text).path(path).annotation(AnnotationKind::Primary.span(span));
    Renderer::plain().render(&[Level::ERROR.primary_title(message).element(place)])
}
