//! From pieces to a file's syntax.

use super::lexer::{Piece, pieces};
use super::sets;
use super::syntax::{Alternative, File, Kind, Node, Rule, is_token_name};
use spinney_compiler::surface::{Diagnostic, MAX_NESTING, Span, Text, too_deep, unclosed};

type Read<T> = Result<T, Diagnostic>;

const MODES: &str =
    "lexer modes are not read; write the tokens of each mode as rules of the parser";

struct Reader<'a> {
    rest: &'a [(Piece<'a>, Span)],
    /// The place of the piece before `rest`.
    last: Span,
    rule: Rule,
    first_action: Option<Span>,
}

/// Reads one file, whose spans count from `offset`.
pub fn read(text: &str, offset: usize, found: &mut Vec<Diagnostic>) -> File {
    let (mut file, last) = (File::default(), Span { start: offset, end: offset });
    let Ok(pieces) = pieces(text, offset).map_err(|error| found.push(error)) else { return file };
    let mut reader = Reader { rest: &pieces, last, rule: Rule::default(), first_action: None };
    while !reader.rest.is_empty() {
        if let Err(error) = reader.statement(&mut file) {
            found.push(error);
            while reader.bump().is_some_and(|piece| piece != Piece::Sign(";")) {}
        }
    }
    let message = "actions are ignored, here and in the rest of this file";
    found.extend(reader.first_action.map(|span| Diagnostic::warning(span, message)));
    file
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<Piece<'a>> {
        self.rest.first().map(|next| next.0)
    }

    fn bump(&mut self) -> Option<Piece<'a>> {
        let &(piece, span) = self.rest.split_off_first()?;
        self.last = span;
        Some(piece)
    }

    fn eat(&mut self, text: &str) -> bool {
        matches!(self.peek(), Some(Piece::Sign(next) | Piece::Word(next)) if next == text)
            && self.bump().is_some()
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(
            self.rest.first().map_or(self.last, |next| next.1),
            format!("expected {what}"),
        )
    }

    fn expect(&mut self, sign: &str) -> Read<()> {
        if self.eat(sign) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{sign}`; add one before this")))
        }
    }

    fn name(&mut self) -> Read<Text> {
        let Some(Piece::Word(word)) = self.peek() else { return Err(self.expected("a name")) };
        self.bump();
        Ok(Text { text: word.to_owned(), span: self.last })
    }

    fn statement(&mut self, file: &mut File) -> Read<()> {
        use Piece::{Action, Sign, Word};
        match *self.rest {
            [(Word(kind @ ("lexer" | "parser")), _), (Word("grammar"), _), ..] => {
                file.is_lexer = self.eat(kind) && kind == "lexer";
            }
            [(Word("grammar"), _), ..] => {
                self.bump();
                self.name()?;
                self.expect(";")?;
            }
            [(Word("options"), _), (Sign("{"), _), ..] => {
                for (name, value) in self.options()? {
                    match &*name {
                        "tokenVocab" => file.vocabulary = Some(value),
                        "caseInsensitive" => file.is_caseless = value.text == "true",
                        _ => {}
                    }
                }
            }
            [(Word(list @ ("tokens" | "channels")), _), (Sign("{"), _), ..] => {
                self.rest = &self.rest[2..];
                while !self.eat("}") {
                    let name = self.name()?;
                    file.declared.extend((list == "tokens").then_some(name));
                    self.eat(",");
                }
            }
            [(Word("import"), _), (Word(_), _), ..] => {
                while self.eat("import") || self.eat(",") {
                    let name = self.name()?;
                    file.imports.push(if self.eat("=") { self.name()? } else { name });
                }
                self.expect(";")?;
            }
            [(Word("mode"), span), (Word(_), _), ..] => return Err(Diagnostic::error(span, MODES)),
            [(Sign("@") | Word("catch" | "finally"), _), ..] => {
                while self.bump().is_some_and(|piece| piece != Action) {}
                self.first_action.get_or_insert(self.last);
            }
            _ => {
                let read = self.rule();
                file.rules.push(std::mem::take(&mut self.rule));
                read?;
            }
        }
        Ok(())
    }

    /// Reads `options { name = value; … }`.
    fn options(&mut self) -> Read<Vec<(String, Text)>> {
        let mut options = Vec::new();
        self.expect("options")?;
        self.expect("{")?;
        while !self.eat("}") {
            let (name, mut value) = (self.name()?.text, Text::default());
            self.expect("=")?;
            while !self.eat(";") {
                match self.bump() {
                    Some(Piece::Word(text) | Piece::Quoted(text) | Piece::Sign(text @ ".")) => {
                        value.text += text
                    }
                    Some(Piece::Action) => {}
                    _ => {
                        return Err(Diagnostic::error(
                            self.last,
                            "expected `;`; add one after the option",
                        ));
                    }
                }
                value.span = self.last;
            }
            options.push((name, value));
        }
        Ok(options)
    }

    fn rule(&mut self) -> Read<()> {
        while matches!(
            self.rest,
            [
                (Piece::Word("fragment" | "public" | "private" | "protected"), _),
                (Piece::Word(_), _),
                ..
            ]
        ) {
            self.rule.is_fragment |= self.bump() == Some(Piece::Word("fragment"));
        }
        self.rule.name =
            self.name().map_err(|_| self.expected("a rule, as in `name : 'text' ;`"))?;
        loop {
            match self.peek() {
                Some(Piece::Word("options")) => {
                    let option = self.options()?.into_iter().find(|it| it.0 == "caseInsensitive");
                    self.rule.is_caseless = option.map(|(_, value)| value.text == "true");
                }
                Some(Piece::Word("throws") | Piece::Sign("@" | "," | ".")) => {
                    self.bump();
                    self.name()?;
                }
                Some(Piece::Word("returns" | "locals") | Piece::Bracketed(_)) => drop(self.bump()),
                Some(Piece::Action) => self.action()?,
                _ => break,
            }
        }
        self.expect(":")?;
        self.rule.alternatives = self.alternatives(0)?;
        self.expect(";")
    }

    fn action(&mut self) -> Read<()> {
        self.bump();
        let span = self.last;
        if self.eat("?") {
            return Err(Diagnostic::error(
                span,
                "predicates are code, which is not run; remove this one, or say it with rules",
            ));
        }
        self.first_action.get_or_insert(span);
        Ok(())
    }

    fn alternatives(&mut self, depth: usize) -> Read<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("|") {
            let (is_right, mut nodes) = (self.element_options()?, Vec::new());
            loop {
                match self.peek() {
                    None | Some(Piece::Sign("|" | ")" | ";")) => break,
                    Some(Piece::Action) => self.action()?,
                    _ if self.eat("#") => drop(self.name()?),
                    _ if self.eat("->") => self.commands()?,
                    _ => nodes.push(self.element(depth)?),
                }
            }
            alternatives.push(Alternative { nodes, is_right });
        }
        Ok(alternatives)
    }

    /// Reads `<…>`, if that comes next, and says whether it holds `assoc = right`.
    fn element_options(&mut self) -> Read<bool> {
        let mut is_right = false;
        if self.eat("<") {
            while !self.eat(">") {
                is_right |=
                    self.bump().ok_or_else(|| self.expected("`>`"))? == Piece::Word("right");
            }
        }
        Ok(is_right)
    }

    fn commands(&mut self) -> Read<()> {
        loop {
            let (command, mut argument) = (self.name()?, None);
            if self.eat("(") {
                argument = Some(self.name()?);
                self.expect(")")?;
            }
            let refusal = |message: &str| Err(Diagnostic::error(command.span, message));
            match (&*command.text, argument) {
                ("skip", _) => self.rule.is_skipped = true,
                ("channel", Some(name)) => {
                    self.rule.is_skipped |= !matches!(&*name.text, "0" | "DEFAULT_TOKEN_CHANNEL")
                }
                ("type", name @ Some(_)) => self.rule.retyped = name,
                ("mode" | "pushMode" | "popMode", _) => return refusal(MODES),
                ("more", _) => {
                    return refusal(
                        "`more` serves lexer modes, which are not read; write the whole token as one rule",
                    );
                }
                _ => {
                    return refusal(
                        "unknown command; write `skip`, `channel(NAME)` or `type(NAME)`",
                    );
                }
            }
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn element(&mut self, depth: usize) -> Read<Node> {
        if let [(Piece::Word(_), _), (Piece::Sign("=" | "+="), _), rest @ ..] = self.rest {
            self.rest = rest;
        }
        let node = self.atom(depth)?;
        let Some(sign) = ['?', '*', '+'].into_iter().find(|sign| self.eat(&sign.to_string()))
        else {
            return Ok(node);
        };
        let is_greedy = !self.eat("?");
        let span = Span { start: node.span.start, end: self.last.end };
        Ok(Node { kind: Kind::Repeat(Box::new(node), sign, is_greedy), span })
    }

    fn atom(&mut self, depth: usize) -> Read<Node> {
        let wanted = "a name, a literal in single quotes or a group; is a `;` missing before this?";
        let (piece, start) = *self.rest.first().ok_or_else(|| self.expected(wanted))?;
        // A level may become a group and a repetition, and a token needs a few more.
        if 2 * depth + 4 > MAX_NESTING {
            return Err(too_deep(start));
        }
        let in_lexer = is_token_name(&self.rule.name.text);
        self.bump();
        let kind = match (piece, self.rest) {
            (Piece::Word("EOF"), _) => Ok(Kind::End),
            (Piece::Word(name), _) => {
                if !in_lexer
                    && matches!(self.peek(), Some(Piece::Bracketed(_)))
                    && !is_token_name(name)
                {
                    self.bump();
                }
                Ok(Kind::Name(name.to_owned()))
            }
            (Piece::Quoted(low), [(Piece::Sign(".."), _), (Piece::Quoted(high), _), ..])
                if in_lexer =>
            {
                self.bump();
                self.bump();
                sets::range(low, high)
            }
            (Piece::Quoted(inside), _) => sets::literal(inside),
            (Piece::Bracketed(inside), _) if in_lexer => sets::set(inside),
            (Piece::Bracketed(_), _) => {
                Err("a set of characters belongs in a lexer rule; move it to one".to_owned())
            }
            (Piece::Sign("."), _) => Ok(Kind::Any),
            (Piece::Sign("~"), _) => Ok(Kind::Not(Box::new(self.atom(depth + 1)?))),
            (Piece::Sign("("), _) => {
                if self.peek() == Some(Piece::Word("options")) {
                    self.options()?;
                }
                self.eat(":");
                let alternatives = self.alternatives(depth + 1)?;
                if self.eat(")") {
                    Ok(Kind::Group(alternatives))
                } else {
                    return Err(unclosed(start, '(', ')'));
                }
            }
            _ => Err(format!("expected {wanted}")),
        };
        let span = Span { start: start.start, end: self.last.end };
        self.element_options()?;
        Ok(Node { kind: kind.map_err(|message| Diagnostic::error(span, message))?, span })
    }
}
