//! The syntax of Lua 5.4, with the rules and names of section 9 of its reference manual.

use crate::ast::*;
use crate::literals;
use std::borrow::Cow;

spinney::grammar! {
    #![deterministic]
    #![longest_match]
    state ast: Ast<'input>;

    skip r"[ \t-\r]+";
    // A short comment is one that does not open a long bracket.
    skip r"--([^\[\r\n]|\[=*[^\[=\r\n])[^\r\n]*|--(\[=*)?[\r\n]";
    skip r"--(\[=*)?\z";
    skip r"--\[=*\[" then literals::long_bracket;

    token first_line = r"\A(\u{feff}?#[^\n]*|\u{feff})";
    #[word] token name = r"[A-Za-z_][A-Za-z0-9_]*";
    // Like Lua, take all that touches a numeral, so that `1or 2` and `1..2` are errors.
    token numeral = r"0[xX]([pP][+-]|[0-9A-Za-z_.])*|\.?[0-9]([eE][+-]|[0-9A-Za-z_.])*";
    token short_string = r#"(?sx)
          " ( [^"\\\r\n] | \\ (z[\x20\t-\r]* | \r\n | \n\r | .) )* "
        | ' ( [^'\\\r\n] | \\ (z[\x20\t-\r]* | \r\n | \n\r | .) )* ' "#;
    token long_string = r"\[=*\[" then literals::long_bracket;
    // No rule uses this, but it keeps a long bracket that is never closed from being read as "[".
    token _long_opening = r"\[=*\[";

    /// A file. Its nodes are added to the state.
    pub chunk -> BlockId ::= first_line? b:block => { b };

    block -> BlockId ::= stats:stat* returns:retstat? => { ast.block(Block { stats, returns }) };

    stat -> Stat<'input>
        ::= ";" => { Stat::Empty }
          | vars:var ++ "," "=" values:explist => { Stat::Assign(vars, values) }
          // `f(x) (g)(y)` could be two statements. Lua goes on with the call, here and in `exp`.
          | call:functioncall !"(" => { Stat::Call(call) }
          | "::" label:name "::" => { Stat::Label(label) }
          | "break" => { Stat::Break }
          | "goto" label:name => { Stat::Goto(label) }
          | "do" body:block "end" => { Stat::Do(body) }
          | "while" test:exp "do" body:block "end" => { Stat::While(test, body) }
          | "repeat" body:block "until" test:exp => { Stat::Repeat(body, test) }
          | "if" branches:(exp "then" block) ++ "elseif" otherwise:("else" block)? "end"
                => { Stat::If { branches, otherwise } }
          | "for" name:name "=" start:exp "," limit:exp step:("," exp)? "do" body:block "end"
                => { Stat::For { name, start, limit, step, body } }
          | "for" names:namelist "in" values:explist "do" body:block "end"
                => { Stat::ForIn { names, values, body } }
          | "function" path:name ++ "." method:(":" name)? function:funcbody
                => { Stat::Function { path, method, function } }
          | "local" "function" name:name function:funcbody
                => { Stat::LocalFunction(name, function) }
          | "local" names:(name attrib?) ++ "," values:("=" explist)?
                => { Stat::Local(names, values.unwrap_or_default()) };

    attrib -> Attrib ::= "<" name:name ">" =>? {
        match name {
            "const" => Ok(Attrib::Const),
            "close" => Ok(Attrib::Close),
            _ => Err(format!("unknown attribute `{name}`")),
        }
    };

    retstat -> Vec<ExpId> ::= "return" values:explist? ";"? => { values.unwrap_or_default() };
    namelist -> Vec<&'input str> ::= name ++ ",";
    explist -> Vec<ExpId> ::= exp ++ ",";

    #[label("an expression")]
    exp -> ExpId
        ::= "nil" => { ast.exp(Exp::Nil) }
          | "false" => { ast.exp(Exp::Bool(false)) }
          | "true" => { ast.exp(Exp::Bool(true)) }
          | text:numeral =>? { literals::numeral(text).map(|n| ast.exp(Exp::Number(n))) }
          | bytes:string => { ast.exp(Exp::String(bytes)) }
          | "..." => { ast.exp(Exp::Varargs) }
          | "function" function:funcbody => { ast.exp(Exp::Function(function)) }
          | prefixexp !"("
          | tableconstructor
          > #[right] a:exp "^" b:exp => { ast.binary(a, Binary::Power, b) }
          > op:unop e:exp => { ast.exp(Exp::Unary(op, e)) }
          > #[left] a:exp op:product b:exp => { ast.binary(a, op, b) }
          > #[left] a:exp op:sum b:exp => { ast.binary(a, op, b) }
          > #[right] a:exp ".." b:exp => { ast.binary(a, Binary::Concat, b) }
          > #[left] a:exp op:shift b:exp => { ast.binary(a, op, b) }
          > #[left] a:exp "&" b:exp => { ast.binary(a, Binary::BitAnd, b) }
          > #[left] a:exp "~" b:exp => { ast.binary(a, Binary::BitXor, b) }
          > #[left] a:exp "|" b:exp => { ast.binary(a, Binary::BitOr, b) }
          > #[left] a:exp op:comparison b:exp => { ast.binary(a, op, b) }
          > #[left] a:exp "and" b:exp => { ast.binary(a, Binary::And, b) }
          > #[left] a:exp "or" b:exp => { ast.binary(a, Binary::Or, b) };

    unop -> Unary
        ::= "not" => { Unary::Not } | "#" => { Unary::Length }
          | "-" => { Unary::Negate } | "~" => { Unary::BitNot };
    product -> Binary
        ::= "*" => { Binary::Multiply } | "/" => { Binary::Divide }
          | "//" => { Binary::FloorDivide } | "%" => { Binary::Modulo };
    sum -> Binary ::= "+" => { Binary::Add } | "-" => { Binary::Subtract };
    shift -> Binary ::= "<<" => { Binary::ShiftLeft } | ">>" => { Binary::ShiftRight };
    comparison -> Binary
        ::= "<" => { Binary::Less } | "<=" => { Binary::LessOrEqual }
          | ">" => { Binary::Greater } | ">=" => { Binary::GreaterOrEqual }
          | "==" => { Binary::Equal } | "~=" => { Binary::NotEqual };

    // These three are left-recursive through each other.
    prefixexp -> ExpId
        ::= var:var => { ast.exp(Exp::Var(var)) }
          | call:functioncall => { ast.exp(Exp::Call(call)) }
          | "(" e:exp ")" => { ast.exp(Exp::Paren(e)) };
    var -> Var<'input>
        ::= name:name => { Var::Name(name) }
          | table:prefixexp key:key => { Var::Index(table, key) }
          | table:prefixexp "." name:name => { Var::Member(table, name) };
    functioncall -> Call<'input>
        ::= callee:prefixexp method:(":" name)? args:args => { Call { callee, method, args } };

    key -> ExpId ::= "[" exp "]";
    args -> Vec<ExpId>
        ::= "(" exp ** "," ")"
          | table:tableconstructor => { vec![table] }
          | bytes:string => { vec![ast.exp(Exp::String(bytes))] };

    funcbody -> Box<Function<'input>> ::= span:@ "(" list:parlist? ")" body:block "end" => {
        let (params, variadic) = list.unwrap_or_default();
        Box::new(Function { params, variadic, body, span })
    };
    // Not `namelist`: the parser could not tell at a comma whether that rule has ended.
    parlist -> (Vec<&'input str>, bool)
        ::= names:name ++ "," dots:("," "...")? => { (names, dots.is_some()) }
          | "..." => { (Vec::new(), true) };

    tableconstructor -> ExpId
        ::= "{" fields:fieldlist? "}" => { ast.exp(Exp::Table(fields.unwrap_or_default())) };
    fieldlist -> Vec<Field<'input>> ::= fields:field ++ fieldsep fieldsep? => { fields };
    field -> Field<'input>
        ::= key:key "=" value:exp => { Field::Keyed(key, value) }
          | name:name "=" value:exp => { Field::Named(name, value) }
          | value:exp => { Field::Positional(value) };
    fieldsep ::= "," | ";";

    string -> Cow<'input, [u8]>
        ::= text:short_string =>? { literals::short_string(text) }
          | text:long_string => { literals::long_string(text) };
}
