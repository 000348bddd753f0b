//! The syntax of Python 3.11, with the rules and most of the names of its language reference.
//!
//! It has that grammar's conflicts: `(a, b)` is a target or a tuple by what comes after it, and
//! `match (x)` starts a statement or is a call.

use crate::ast::*;
use crate::order;

spinney::grammar! {
    layout outside "(" ")", "[" "]", "{" "}";
    state ast: Ast<'input>;

    skip r"[ \t\x0c]+|#[^\n]*";
    skip "\\\n" then |_, rest| (!rest.is_empty()).then_some(0);

    #[word] token name = r"[\p{XID_Start}_]\p{XID_Continue}*";
    token digits = r"[0-9](_?[0-9])*";
    token exponent = r"[eE][+-]?" digits;
    token float = (digits "." digits? | "." digits) exponent? | digits exponent;
    token real = r"[1-9](_?[0-9])*|0[xX](_?[0-9a-fA-F])+|0[oO](_?[0-7])+|0[bB](_?[01])+|0(_?0)*" | float;
    token imaginary = (float | digits) r"[jJ]";
    token string = r#"(?sx) (?i: u | rf? | fr? )?
        ( """ ([^\\] | \\.)*? """ | ''' ([^\\] | \\.)*? ''' | " ([^"\\\n] | \\.)* " | ' ([^'\\\n] | \\.)* ' )"#;
    token bytes = r#"(?sx) (?i: rb | br? )
        ( """ ([[:ascii:]--\\] | \\[[:ascii:]])*? """ | ''' ([[:ascii:]--\\] | \\[[:ascii:]])*? '''
        | " ([[:ascii:]--["\\\n]] | \\[[:ascii:]])* " | ' ([[:ascii:]--['\\\n]] | \\[[:ascii:]])* ' )"#;
    // No rule uses these. By being longer they keep a slip from being read as two good terminals.
    token _open_string = r#"(?i:[ubrf]{0,2})("""|''')"#;
    token _bad_number = (real | imaginary) ("as" | "from") | "0o";

    /// A file. Its expressions and patterns are added to the state.
    pub file -> Block<'input> ::= all:statements? => { all.unwrap_or_default() };

    statements -> Block<'input>
        ::= line
          | stmt:compound => { vec![stmt] }
          | mut all:statements more:line => { all.extend(more); all }
          | mut all:statements stmt:compound => { all.push(stmt); all };
    line -> Block<'input> ::= all:simple ++ ";" ";"? NEWLINE => { all };
    suite -> Block<'input> ::= ":" line | ":" NEWLINE INDENT statements DEDENT;

    // The soft keywords are names too.
    #[label("a name")] identifier -> &'input str ::= name | "match" | "case" | "_";
    list<X> -> Vec<X> ::= all:X ++ "," ","? => { all };
    // One item is itself; a comma makes a tuple.
    one_or_tuple<X> -> Id ::= X | s:@ all:tuple_of<X> => { ast.add(s, Expr::Tuple(all)) };
    tuple_of<X> -> Vec<X> ::= first:X "," rest:list<X>? => {
        let mut all = rest.unwrap_or_default();
        all.insert(0, first);
        all
    };

    // Simple statements

    simple -> Stmt<'input>
        ::= e:values => { Stmt::Expr(e) }
          | targets:(targets "=")+ e:values => { Stmt::Assign(targets, e) }
          | t:single_target op:augmented e:values => { Stmt::AugAssign(t, op, e) }
          | target:single_target ":" annotation:expression value:("=" values)?
                => { Stmt::AnnAssign { target, annotation, value } }
          | "assert" test:expression message:("," expression)? => { Stmt::Assert(test, message) }
          | "pass" => { Stmt::Pass }
          | "break" => { Stmt::Break }
          | "continue" => { Stmt::Continue }
          | "del" all:list<deleted> => { Stmt::Delete(all) }
          | "return" e:one_or_tuple<star_expression>? => { Stmt::Return(e) }
          | "raise" e:(expression ("from" expression)?)? => { Stmt::Raise(e) }
          | "import" all:alias<module> ++ "," => { Stmt::Import(all) }
          | "from" from:$(dots* module | dots+) "import" all:imported => { Stmt::ImportFrom(from, all) }
          | "global" all:identifier ++ "," => { Stmt::Global(all) }
          | "nonlocal" all:identifier ++ "," => { Stmt::Nonlocal(all) };

    values -> Id ::= one_or_tuple<star_expression> | yield_expression;
    augmented -> &'input str
        ::= "+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**=" | ">>=" | "<<=" | "&=" | "^=" | "|=";
    dots ::= "." | "...";
    module -> &'input str ::= $(identifier ++ ".");
    alias<X> -> Alias<'input> ::= X ("as" identifier)?;
    imported -> Vec<Alias<'input>>
        ::= alias<identifier> ++ "," | "(" list<alias<identifier>> ")" | all:"*" => { vec![(all, None)] };

    targets -> Id ::= one_or_tuple<star_target>;
    star_target -> Id ::= target | s:@ "*" t:target => { ast.add(s, Expr::Starred(t)) };
    target -> Id
        ::= variable | member | "(" target ")"
          | s:@ "(" all:tuple_of<star_target>? ")" => { ast.add(s, Expr::Tuple(all.unwrap_or_default())) }
          | s:@ "[" all:list<star_target>? "]" => { ast.add(s, Expr::List(all.unwrap_or_default())) };
    single_target -> Id ::= variable | member | "(" single_target ")";
    deleted -> Id
        ::= variable | member | "(" deleted ")"
          | s:@ "(" all:tuple_of<deleted>? ")" => { ast.add(s, Expr::Tuple(all.unwrap_or_default())) }
          | s:@ "[" all:list<deleted>? "]" => { ast.add(s, Expr::List(all.unwrap_or_default())) };

    // Compound statements

    compound -> Stmt<'input>
        ::= "if" branches:(named_expression suite) ++ "elif" otherwise:otherwise
                => { Stmt::If { branches, otherwise } }
          | "while" test:named_expression body:suite otherwise:otherwise
                => { Stmt::While { test, body, otherwise } }
          | a:"async"? "for" target:targets "in" items:one_or_tuple<star_expression> body:suite otherwise:otherwise
                => { Stmt::For { is_async: a.is_some(), target, items, body, otherwise } }
          | "try" body:suite "finally" finally:suite
                => { Stmt::Try(Box::new(Try { body, handlers: vec![], otherwise: vec![], finally })) }
          | "try" body:suite handlers:(handler+ | group_handler+) otherwise:otherwise last:("finally" suite)?
                => { Stmt::Try(Box::new(Try { body, handlers, otherwise, finally: last.unwrap_or_default() })) }
          | a:"async"? "with" items:with_items body:suite
                => { Stmt::With { is_async: a.is_some(), items, body } }
          | "match" subject:subject ":" NEWLINE INDENT cases:case+ DEDENT => { Stmt::Match(subject, cases) }
          | decorators:decorator* a:"async"? "def" name:identifier "(" parameters:parameters<declared, star_declared> ")"
            returns:("->" expression)? body:suite => {
                let is_async = a.is_some();
                Stmt::FunctionDef(Box::new(Function { decorators, is_async, name, parameters, returns, body }))
            }
          | decorators:decorator* "class" name:identifier bases:arguments? body:suite
                => { Stmt::ClassDef(Box::new(Class { decorators, name, bases: bases.unwrap_or_default(), body })) };

    otherwise -> Block<'input> ::= "else" suite | "" => { Vec::new() };
    decorator -> Id ::= "@" named_expression NEWLINE;
    caught -> (Id, Option<&'input str>) ::= expression ("as" identifier)?;
    handler -> Handler<'input>
        ::= "except" caught:caught? body:suite => { Handler { is_group: false, caught, body } };
    group_handler -> Handler<'input>
        ::= "except" "*" caught:caught body:suite => { Handler { is_group: true, caught: Some(caught), body } };

    // `with (a, b):` has two items, and not one that is a tuple.
    #[first] with_items -> Vec<(Id, Option<Id>)> ::= "(" list<with_item> ")" | with_item ++ ",";
    with_item -> (Id, Option<Id>) ::= expression ("as" star_target)?;

    parameters<D, S> -> Vec<Parameter<'input>>
        ::= all:list<parameter<D, S>>? =>? { order::of_parameters(all.unwrap_or_default()) };
    parameter<D, S> -> Parameter<'input>
        ::= name:D default:("=" expression)? => { Parameter::Plain(name, default) }
          | "/" => { Parameter::Slash }
          | "*" name:S? => { Parameter::Star(name) }
          | "**" name:D => { Parameter::DoubleStar(name) };
    declared -> Declared<'input> ::= identifier (":" expression)?;
    star_declared -> Declared<'input> ::= identifier (":" star_expression)?;
    bare -> Declared<'input> ::= name:identifier => { (name, None) };

    // Patterns

    subject -> Id ::= named_expression | s:@ all:tuple_of<star_named> => { ast.add(s, Expr::Tuple(all)) };
    case -> Case<'input>
        ::= "case" pattern:patterns guard:("if" named_expression)? body:suite => { Case { pattern, guard, body } };
    patterns -> PatternId ::= pattern | all:tuple_of<star_pattern> => { ast.pattern(Pattern::Sequence(all)) };
    star_pattern -> PatternId ::= pattern | "*" name:identifier => { ast.pattern(Pattern::Star(name)) };
    pattern -> PatternId
        ::= or_pattern | p:or_pattern "as" name:capture => { ast.pattern(Pattern::As(Some(p), Some(name))) };
    or_pattern -> PatternId
        ::= all:closed_pattern ++ "|" => { if let [only] = all[..] { only } else { ast.pattern(Pattern::Or(all)) } };
    closed_pattern -> PatternId ::= "(" pattern ")" | p:pattern_node => { ast.pattern(p) };
    pattern_node -> Pattern<'input>
        ::= e:(literal | attribute<capture>) => { Pattern::Value(e) }
          | text:singleton => { Pattern::Singleton(text) }
          | name:capture => { Pattern::As(None, Some(name)) }
          | "_" => { Pattern::As(None, None) }
          | all:("(" tuple_of<star_pattern>? ")" | "[" list<star_pattern>? "]")
                => { Pattern::Sequence(all.unwrap_or_default()) }
          | "{" all:list<key_pattern>? "}" => { Pattern::Mapping(all.unwrap_or_default(), None) }
          | "{" all:(key_pattern ",")* "**" rest:capture ","? "}" => { Pattern::Mapping(all, Some(rest)) }
          | class:dotted<capture> "(" all:list<pattern>? ")"
                => { Pattern::Class(class, all.unwrap_or_default(), vec![]) }
          // After a positional pattern, CPython takes `_` for one more.
          | class:dotted<capture> "(" all:(pattern "," !("_" "="))* named:list<(identifier "=" pattern)> ")"
                => { Pattern::Class(class, all, named) };
    key_pattern -> (Id, PatternId) ::= (literal | attribute<identifier> | constant<singleton>) ":" pattern;
    capture -> &'input str ::= name | "match" | "case";
    dotted<X> -> Id ::= attribute<X> | s:@ name:X => { ast.add(s, Expr::Name(name)) };
    attribute<X> -> Id ::= s:@ e:dotted<X> "." name:identifier => { ast.add(s, Expr::Attribute(e, name)) };
    literal -> Id
        ::= constant<strings> | signed<real> | signed<imaginary>
          | s:@ a:signed<real> op:("+" | "-") b:constant<imaginary> => { ast.add(s, Expr::BinOp(a, op, b)) };
    signed<X> -> Id ::= constant<X> | s:@ op:"-" e:constant<X> => { ast.add(s, Expr::UnaryOp(op, e)) };

    // Expressions

    starred<X> -> Id ::= s:@ "*" e:X => { ast.add(s, Expr::Starred(e)) };
    star_expression -> Id ::= expression | starred<operation>;
    star_named -> Id ::= named_expression | starred<operation>;
    named_expression -> Id
        ::= expression | s:@ name:variable ":=" e:expression => { ast.add(s, Expr::NamedExpr(name, e)) };
    yield_expression -> Id
        ::= s:@ "yield" e:one_or_tuple<star_expression>? => { ast.add(s, Expr::Yield(e)) }
          | s:@ "yield" "from" e:expression => { ast.add(s, Expr::YieldFrom(e)) };

    #[label("an expression")]
    expression -> Id
        ::= or_test
          | s:@ body:or_test "if" test:or_test "else" otherwise:expression
                => { ast.add(s, Expr::IfExp { body, test, otherwise }) }
          | s:@ "lambda" all:parameters<bare, bare> ":" e:expression => { ast.add(s, Expr::Lambda(all.into(), e)) };
    or_test -> Id ::= and_test | s:@ a:and_test mut all:("or" and_test)+ => {
        all.insert(0, a);
        ast.add(s, Expr::BoolOp("or", all.into()))
    };
    and_test -> Id ::= not_test | s:@ a:not_test mut all:("and" not_test)+ => {
        all.insert(0, a);
        ast.add(s, Expr::BoolOp("and", all.into()))
    };
    not_test -> Id
        ::= operation
          | s:@ a:operation all:(comparison operation)+ => { ast.add(s, Expr::Compare(a, all)) }
          | s:@ op:"not" e:not_test => { ast.add(s, Expr::UnaryOp(op, e)) };
    comparison -> &'input str
        ::= "<" | ">" | "==" | ">=" | "<=" | "!=" | "in" | "is"
          | "not" "in" => { "not in" } | "is" "not" => { "is not" };

    #[label("an expression")]
    operation -> Id
        ::= primary
          | s:@ "await" e:primary => { ast.add(s, Expr::Await(e)) }
          > #[right] s:@ a:operation op:"**" b:operation => { ast.add(s, Expr::BinOp(a, op, b)) }
          > s:@ op:("-" | "+" | "~") e:operation => { ast.add(s, Expr::UnaryOp(op, e)) }
          > #[left] s:@ a:operation op:("*" | "@" | "/" | "//" | "%") b:operation => { ast.add(s, Expr::BinOp(a, op, b)) }
          > #[left] s:@ a:operation op:("+" | "-") b:operation => { ast.add(s, Expr::BinOp(a, op, b)) }
          > #[left] s:@ a:operation op:("<<" | ">>") b:operation => { ast.add(s, Expr::BinOp(a, op, b)) }
          > #[left] s:@ a:operation op:"&" b:operation => { ast.add(s, Expr::BinOp(a, op, b)) }
          > #[left] s:@ a:operation op:"^" b:operation => { ast.add(s, Expr::BinOp(a, op, b)) }
          > #[left] s:@ a:operation op:"|" b:operation => { ast.add(s, Expr::BinOp(a, op, b)) };

    primary -> Id
        ::= variable | member | enclosure
          | constant<(real | imaginary | strings | singleton | "...")>
          | s:@ f:primary all:arguments => { ast.add(s, Expr::Call(f, all)) }
          | s:@ f:primary e:generator => { ast.add(s, Expr::Call(f, vec![Argument::Positional(e)])) };
    variable -> Id ::= s:@ name:identifier => { ast.add(s, Expr::Name(name)) };
    member -> Id
        ::= s:@ e:primary "." name:identifier => { ast.add(s, Expr::Attribute(e, name)) }
          | s:@ e:primary "[" index:slices "]" => { ast.add(s, Expr::Subscript(e, index)) };
    constant<X> -> Id ::= s:@ text:X => { ast.add(s, Expr::Constant(text)) };
    singleton -> &'input str ::= "None" | "True" | "False";
    strings -> &'input str ::= $(string+ | bytes+);

    slices -> Id
        ::= slice
          | s:@ e:starred<expression> => { ast.add(s, Expr::Tuple(vec![e])) }
          | s:@ all:tuple_of<(slice | starred<expression>)> => { ast.add(s, Expr::Tuple(all)) };
    slice -> Id
        ::= named_expression
          | s:@ from:expression? ":" to:expression? step:(":" expression?)?
                => { ast.add(s, Expr::Slice([from, to, step.flatten()])) };

    arguments -> Vec<Argument<'input>>
        ::= "(" all:list<argument>? ")" =>? { order::of_arguments(all.unwrap_or_default()) };
    argument -> Argument<'input>
        ::= e:named_expression => { Argument::Positional(e) }
          | e:starred<expression> => { Argument::Starred(e) }
          | name:identifier "=" e:expression => { Argument::Keyword(name, e) }
          | "**" e:expression => { Argument::DoubleStarred(e) };

    enclosure -> Id
        ::= "(" (named_expression | yield_expression) ")"
          | generator
          | s:@ "(" all:tuple_of<star_named>? ")" => { ast.add(s, Expr::Tuple(all.unwrap_or_default())) }
          | s:@ "[" all:list<star_named>? "]" => { ast.add(s, Expr::List(all.unwrap_or_default())) }
          | s:@ "{" all:list<star_named> "}" => { ast.add(s, Expr::Set(all)) }
          | s:@ "{" all:list<entry>? "}" => { ast.add(s, Expr::Dict(all.unwrap_or_default())) }
          | s:@ "[" e:named_expression all:clause+ "]" => { ast.add(s, Expr::ListComp(e, all.into())) }
          | s:@ "{" e:named_expression all:clause+ "}" => { ast.add(s, Expr::SetComp(e, all.into())) }
          | s:@ "{" key:expression ":" e:expression all:clause+ "}" => { ast.add(s, Expr::DictComp(key, e, all.into())) };
    generator -> Id
        ::= s:@ "(" e:named_expression all:clause+ ")" => { ast.add(s, Expr::GeneratorExp(e, all.into())) };
    entry -> (Option<Id>, Id)
        ::= key:expression ":" e:expression => { (Some(key), e) } | "**" e:operation => { (None, e) };
    clause -> Clause ::= a:"async"? "for" target:targets "in" items:or_test tests:("if" or_test)*
        => { Clause { is_async: a.is_some(), target, items, tests } };
}
