use crate::support::counts;

#[test]
fn a_list_may_have_empty_elements() {
    let accepted = ["foo,bar", "foo ,bar,", "foo , ,bar,charlie", ", a"].map(|input| (input, 1));
    let rejected = ["", ",", ",   ,", "a b"].map(|input| (input, 0));
    counts("g.abnf", "s = 1#token\ntoken = 1*ALPHA", &[accepted, rejected].concat());
    counts("g.abnf", "s = #\"a\"", &[("", 1), (", ,", 1), ("a,,a", 1)]);
    counts("g.abnf", "s = 2#3\"a\"", &[("a,", 0), ("a,,a", 1), ("a,a,a,", 1), ("a,a,a,a", 0)]);
}

#[test]
fn a_page_may_break_within_a_rule() {
    let text = "  s = \"a\" ; see [Page 2]\n\nA & B   Standards Track   [Page 7]\n\x0c\nRFC 5234   ABNF   January 2008\n\n      \"b\"";
    counts("g.abnf", text, &[("ab", 1), ("a", 0)]);
}

#[test]
fn counts_keep_their_bounds_when_converted() {
    let inputs = Vec::from_iter(
        (0..40).map(|length| ("a".repeat(length), u32::from((7..=33).contains(&length)))),
    );
    counts(
        "g.abnf",
        "s = 7*33\"a\"",
        &Vec::from_iter(inputs.iter().map(|(input, trees)| (&**input, *trees))),
    );
    counts(
        "g.abnf",
        "s = 2*3(\"a\" / \"aa\") / 0\"b\" / <prose>",
        &[("aaaa", 4), ("", 1), ("b", 0)],
    );
}
