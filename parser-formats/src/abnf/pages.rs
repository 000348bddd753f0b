//! The page breaks of an RFC's plain text.

use spinney_compiler::notation::characters::is_line_end;

/// `text` with spaces in place of its footers and headers, so that all else keeps its place.
pub fn without_page_breaks(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    for line in text.split_inclusive(is_line_end) {
        let content = line.trim_end_matches(is_line_end);
        if is_footer(content.trim()) || is_header(content.trim()) {
            clean.extend([&*" ".repeat(content.len()), &line[content.len()..]]);
        } else {
            clean.push_str(line);
        }
    }
    clean
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `Crocker & Overell     Standards Track     [Page 7]`
fn is_footer(line: &str) -> bool {
    let parts = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
    parts.is_some_and(|(before, page)| is_number(page.trim()) && !before.contains([';', '=']))
}

/// `RFC 5234     ABNF     January 2008`
fn is_header(line: &str) -> bool {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["RFC", number, .., year] => is_number(number) && is_number(year),
        ["Internet-Draft", .., year] => is_number(year) && !line.contains([';', '=']),
        _ => false,
    }
}
