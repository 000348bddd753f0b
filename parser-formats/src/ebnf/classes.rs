//! The W3C's characters and classes: `#x20`, `[a-z]` and `[^<&#x0-#x1F]`.

use crate::rules::{class_range, nothing, regex};
use spinney_compiler::notation::characters::Cursor;
use spinney_compiler::surface::ExprKind;

/// Reads `#x` and its digits, if that comes next.
pub fn code_point(cursor: &mut Cursor) -> Option<u32> {
    cursor
        .rest()
        .strip_prefix("#x")
        .filter(|it| it.starts_with(|c: char| c.is_ascii_hexdigit()))?;
    cursor.eat("#x");
    Some(u32::from_str_radix(cursor.take_while(|c| c.is_ascii_hexdigit()), 16).unwrap_or(u32::MAX))
}

/// The class that has `inside` between its brackets.
pub fn class(inside: &str) -> Result<ExprKind, &'static str> {
    let (mut cursor, mut ranges) = (Cursor::new(inside), String::new());
    let negation = if cursor.eat("^") { "^" } else { "" };
    let next = |cursor: &mut Cursor| code_point(cursor).or_else(|| cursor.bump().map(u32::from));
    if cursor.rest().is_empty() {
        return Err("this class is empty; put characters in it, and write `]` as `#x5D`");
    }
    while let Some(low) = next(&mut cursor) {
        let is_range = cursor.rest().len() > 1 && cursor.eat("-");
        let high = is_range.then(|| next(&mut cursor)).flatten().unwrap_or(low);
        if low > high {
            return Err("a range in this class is reversed; swap its ends, or put the `-` last");
        }
        ranges += &class_range(low, high);
    }
    let source = match (negation, &*ranges) {
        ("", "") => return Ok(nothing()),
        (_, "") => "(?s).".to_owned(),
        _ => format!("[{negation}{ranges}]"),
    };
    Ok(regex(source, Some(format!("[{inside}]"))))
}
