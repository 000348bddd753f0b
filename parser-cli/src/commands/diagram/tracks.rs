//! Rules and items as the tracks of a railroad diagram.

use railroad::{
    Choice, Comment, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};
use rustc_hash::FxHashMap;
use spinney_compiler::surface::{Associativity, Expr, ExprKind, Level, RuleDef, TokenDef};

/// A sequence goes on in a new row once it is this many pixels wide.
const ROW_WIDTH: i64 = 760;

type Track = Box<dyn Node>;

pub struct Tracks<'a> {
    /// The `id` of each name's diagram.
    pub anchors: FxHashMap<&'a str, String>,
}

impl Tracks<'_> {
    pub fn rule(&self, rule: &RuleDef) -> Track {
        let level = |(place, level): (usize, &Level)| {
            let alternatives = level.alternatives.iter();
            let track = choice(
                alternatives.map(|it| self.sequence(it.items.iter().map(|item| &item.expr))),
            );
            let side = level.associativity.map_or("", |side| match side {
                Associativity::Left => ", groups to the left",
                Associativity::Right => ", groups to the right",
                Associativity::None => ", does not group",
            });
            if rule.has_precedence() {
                boxed(track, format!("level {}{side}", place + 1))
            } else {
                track
            }
        };
        whole(choice(rule.levels.iter().enumerate().map(level)))
    }

    pub fn token(&self, token: &TokenDef) -> Track {
        whole(self.item(&token.body))
    }

    fn sequence<'e>(&self, items: impl Iterator<Item = &'e Expr>) -> Track {
        let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
        for track in items.map(|item| self.item(item)) {
            let own = track.width();
            if width > 0 && width + own > ROW_WIDTH {
                rows.push(Sequence::new(std::mem::take(&mut row)));
                width = 0;
            }
            width += own;
            row.push(track);
        }
        if rows.is_empty() {
            return if row.len() > 1 {
                Box::new(Sequence::new(row))
            } else {
                row.pop().unwrap_or(Box::new(Empty))
            };
        }
        rows.push(Sequence::new(row));
        Box::new(Stack::new(rows))
    }

    fn item(&self, expr: &Expr) -> Track {
        match &expr.kind {
            ExprKind::Empty | ExprKind::Span | ExprKind::Foreign(..) => Box::new(Empty),
            ExprKind::Terminal(terminal) => Box::new(Terminal::new(terminal.spelling())),
            ExprKind::Name(name, arguments) if arguments.is_empty() => self.name(name),
            ExprKind::Name(name, arguments) => Box::new(Sequence::new(vec![
                self.name(name),
                boxed(self.sequence(arguments.iter()), "arguments"),
            ])),
            ExprKind::Optional(item) => Box::new(Optional::new(self.item(item))),
            ExprKind::Repeat { item, separator, allow_empty } => {
                let back = separator.as_ref().map_or(Box::new(Empty) as Track, |it| self.item(it));
                repeat(self.item(item), back, *allow_empty)
            }
            ExprKind::Counted { item, min, max } => {
                let count = match max {
                    None => format!("at least {min} times"),
                    Some(max) if max == min => format!("{min} times"),
                    Some(max) => format!("{min} to {max} times"),
                };
                repeat(self.item(item), Box::new(Comment::new(count)), *min == 0)
            }
            ExprKind::Group(all) if all.is_empty() => {
                Box::new(Comment::new("no input matches".to_owned()))
            }
            ExprKind::Group(all) => choice(all.iter().map(|items| self.sequence(items.iter()))),
            ExprKind::Covered(item) => self.item(item),
            ExprKind::Guard(item, true) => boxed(self.item(item), "only before"),
            ExprKind::Guard(item, false) => boxed(self.item(item), "not before"),
            ExprKind::Except(item, other) => Box::new(Sequence::new(vec![
                self.item(item),
                boxed(self.item(other), "but not the same text as"),
            ])),
            ExprKind::Tight(item) => boxed(self.item(item), "tighter levels only"),
        }
    }

    fn name(&self, name: &str) -> Track {
        let label = NonTerminal::new(name.to_owned());
        match self.anchors.get(name) {
            Some(anchor) => Box::new(Link::new(label, format!("#{anchor}"))),
            None => Box::new(label),
        }
    }
}

fn whole(track: Track) -> Track {
    Box::new(Sequence::new(vec![Box::new(SimpleStart) as Track, track, Box::new(SimpleEnd)]))
}

fn choice(tracks: impl Iterator<Item = Track>) -> Track {
    let mut tracks: Vec<_> = tracks.collect();
    if tracks.len() == 1 { tracks.remove(0) } else { Box::new(Choice::new(tracks)) }
}

fn repeat(item: Track, back: Track, allow_empty: bool) -> Track {
    let track = Repeat::new(item, back);
    if allow_empty { Box::new(Optional::new(track)) } else { Box::new(track) }
}

fn boxed(track: Track, label: impl Into<String>) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(label.into())))
}
