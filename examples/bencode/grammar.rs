//! The format's values and grammar.

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Integer(i64),
    Bytes(&'a [u8]),
    List(Vec<Value<'a>>),
    Dictionary(Vec<(&'a [u8], Value<'a>)>),
}

/// The number that `digits` spell, unless it is too large.
pub fn number(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0u64, |n, digit| n.checked_mul(10)?.checked_add(u64::from(digit - b'0')))
}

fn length(prefix: &[u8], rest: &[u8]) -> Option<usize> {
    let length = usize::try_from(number(&prefix[..prefix.len() - 1])?).ok()?;
    (length <= rest.len()).then_some(length)
}

pub fn integer(text: &[u8]) -> Option<i64> {
    match text.strip_prefix(b"-") {
        Some(digits) => 0i64.checked_sub_unsigned(number(digits)?),
        None => number(text)?.try_into().ok(),
    }
}

spinney::grammar! {
    #![deterministic]
    input [u8];
    token digits = br"0|-?[1-9][0-9]*";
    token sized = br"(0|[1-9][0-9]*):" then length;

    pub value -> Value<'input>
        ::= b"i" n:digits b"e" =>? { integer(n).map(Value::Integer).ok_or("this needs over 64 bits") }
          | bytes:string => { Value::Bytes(bytes) }
          | b"l" items:value* b"e" => { Value::List(items) }
          | b"d" entries:(string value)* b"e" => { Value::Dictionary(entries) };

    string -> &'input [u8] ::= text:sized => {
        &text[text.iter().take_while(|&&byte| byte != b':').count() + 1..]
    };
}
