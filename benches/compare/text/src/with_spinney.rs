use crate::{Json, digits_to_i64};

pub fn json(text: &str) -> Result<Json<'_>, String> {
    value().parse(text).map_err(|e| e.to_string())
}

pub fn arith(text: &str) -> Result<i64, String> {
    expr().parse(text).map_err(|e| e.to_string())
}

spinney::grammar! {
    #![deterministic]
    skip r"[ \n\t\r]+";
    token quoted = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    pub(self) value -> Json<'input>
        ::= s:string => { Json::Str(s) }
          | n:number =>? { n.parse().map(Json::Num) }
          | "{" members:member ** "," "}" => { Json::Obj(members) }
          | "[" items:value ** "," "]" => { Json::Arr(items) }
          | "true" => { Json::Bool(true) }
          | "false" => { Json::Bool(false) }
          | "null" => { Json::Null };

    member -> (&'input str, Json<'input>) ::= string ":" value;
    string -> &'input str ::= s:quoted => { &s[1..s.len() - 1] };
}

spinney::grammar! {
    #![deterministic]
    skip r" +";

    pub(self) expr -> i64
        ::= n:r"[0-9]+" => { digits_to_i64(n.as_bytes()) }
          | "(" expr ")"
          > "-" e:expr => { e.wrapping_neg() }
          > #[left] a:expr "*" b:expr => { a.wrapping_mul(b) }
          > #[left] a:expr "+" b:expr => { a.wrapping_add(b) }
                  | a:expr "-" b:expr => { a.wrapping_sub(b) };
}
