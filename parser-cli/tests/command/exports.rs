use crate::support::{CATALAN_48, Run, TOMITA, finish, piped, spinney, with_bnf};
use serde_json::{Value, json};
use std::process::Command;

pub const ANY_WORDS: &str = r#"s ::= r"[^,]+" ++ ",";"#;
pub const MARKUP: &str = "</script><img src=x><!--,\"];\\N\\,&amp; é😀\n\u{1}.";

fn document(run: &Run) -> Value {
    serde_json::from_str(&run.out).unwrap_or_else(|error| panic!("{error} in {run:?}"))
}

/// The trees that a document holds below a node, as `--format tree` prints them.
fn trees(forest: &Value, node: &Value) -> Vec<String> {
    let node = &forest["nodes"][node.as_u64().unwrap() as usize];
    let Some(rule) = node["rule"].as_str() else { return vec![node["text"].to_string()] };
    let mut all = Vec::new();
    for alternative in node["alternatives"].as_array().unwrap() {
        let mut starts = vec![format!("({rule}")];
        for child in alternative["children"].as_array().unwrap() {
            let ends = trees(forest, child);
            starts =
                starts.iter().flat_map(|a| ends.iter().map(move |b| format!("{a} {b}"))).collect();
        }
        all.extend(starts.into_iter().map(|start| start + ")"));
    }
    all
}

#[test]
fn json_keeps_its_stored_form() {
    let run =
        with_bnf(r#"s ::= "é" t; t ::= "" | "";"#, "parse g.bnf --format json --lines", "é\nx");
    let accepted = concat!(
        r#"{"format":"spinney-forest","version":1,"status":"accepted","line":1,"text":"é","#,
        r#""count":"2","complete":true,"root":0,"nodes":["#,
        r#"{"rule":"s","span":[0,2],"alternatives":[{"children":[1,2]}]},"#,
        r#"{"terminal":"\"é\"","span":[0,2],"text":"é"},"#,
        r#"{"rule":"t","span":[2,2],"alternatives":[{"children":[]},{"children":[]}]}]}"#,
    );
    let (first, second) = run.out.split_once('\n').unwrap();
    assert_eq!((run.status, first), (1, accepted));
    let rejected = json!({
        "format": "spinney-forest", "version": 1, "status": "rejected", "line": 2, "text": "x",
        "count": "0",
        "error": {
            "message": "expected \"é\", found \"x\"", "line": 2, "column": 1, "span": [0, 1],
            "expected": ["\"é\""],
        },
    });
    assert_eq!(serde_json::from_str::<Value>(second).unwrap(), rejected);
    let limited = document(&spinney("parse catalan.bnf --format json --max-steps 1", "xxx"));
    assert_eq!((&limited["status"], limited.get("count")), (&json!("failed"), None));
}

#[test]
fn json_holds_every_tree_in_order() {
    for (grammar, input) in
        [("english.bnf", TOMITA), ("catalan.bnf", "xxxxx"), ("arithmetic.bnf", "-1 + 2")]
    {
        let forest = document(&spinney(&format!("parse {grammar} --format json"), input));
        let printed = spinney(&format!("parse {grammar}"), input).out;
        assert_eq!(trees(&forest, &forest["root"]), Vec::from_iter(printed.lines()));
    }
    let forest = document(&with_bnf(r#"s ::= s | "a";"#, "parse g.bnf --format json", "a"));
    assert_eq!(forest["count"], "infinite");
    assert_eq!(forest["nodes"][0]["alternatives"][0]["children"], json!([0]));
}

#[test]
fn json_holds_just_the_chosen_trees() {
    let sentence = "i saw a man in the café with a telescope";
    for choice in ["--best 3", "--max 3"] {
        let run = spinney(&format!("parse english.pcfg --format json {choice}"), sentence);
        let forest = document(run.says("3 of 5 trees"));
        let chosen = forest["trees"].as_array().unwrap();
        let held: Vec<_> = chosen.iter().flat_map(|tree| trees(&forest, &tree["root"])).collect();
        let printed = spinney(&format!("parse english.pcfg {choice}"), sentence).out;
        assert_eq!(held, Vec::from_iter(printed.lines()));
        assert_eq!(forest["complete"], false);
    }
    let best = document(&spinney("parse english.pcfg --format json --best 1", "i saw i"));
    assert!((best["trees"][0]["log_weight"].as_f64().unwrap().exp() - 0.054).abs() < 1e-9);
}

#[test]
fn exports_are_bounded_and_say_so() {
    let whole = document(&spinney("parse catalan.bnf --format json", "x".repeat(48)));
    assert_eq!((&whole["count"], &whole["complete"]), (&json!(CATALAN_48), &json!(true)));
    let run = |format| {
        let arguments = format!("parse g.bnf --format {format} --max-edges 1000");
        let run = with_bnf(r#"s ::= ("a" | "aa")*;"#, &arguments, "a".repeat(80));
        assert!(run.says("37889062373143906 trees").says("--max-edges").out.len() < 200_000);
        run
    };
    let forest = document(&run("json"));
    assert_eq!(forest["complete"], false);
    assert_eq!(forest["nodes"][0]["alternative_count"], "37889062373143906");
    run("dot").prints("of 37889062373143906 alternatives shown");
    run("table").prints("… 37889062373143906 in all");
    run("html").prints(r#""complete":false"#);
}

#[test]
fn the_table_is_the_papers() {
    let np = "
np   [1 ->[2 ->[SubNode noun (1,2)]]
     ,3 ->[5 ->[Branch [SubNode det (3,4), SubNode noun (4,5)]]
          ,8 ->[Branch [SubNode np (3,5), SubNode pp (5,8)]]
          ,11->[Branch [SubNode np (3,8), SubNode pp (8,11)]
               ,Branch [SubNode np (3,5), SubNode pp (5,11)]]]
";
    let run = spinney("parse english.bnf --format table", TOMITA);
    run.prints(np).prints("verb [2 ->[3 ->[Leaf \"saw\"]]]\n");
    run.prints("s    [1 ->[5 ->[Branch [SubNode np (1,2), SubNode vp (2,5)]]\n");
    assert_eq!(run.out.lines().count(), 30);
    let overlapping = with_bnf(r#"s ::= t | "ab"; t ::= "a";"#, "parse g.bnf --format table", "ab");
    overlapping.prints(r#"s [1->[2->[SubNode t (1,2)]"#).prints(r#",3->[Leaf "ab"]"#);
}

#[test]
fn the_table_of_the_fast_path_is_that_of_its_tree() {
    let grammar = r#"skip " "; s ::= "(" gap gap item* ")"; item ::= s | "x"; gap ::= "";"#;
    // On this grammar `glr` completes nothing else either, and its table is read from the forest.
    let [by_tree, by_forest] = ["auto", "glr"].map(|engine| {
        with_bnf(grammar, &format!("parse g.bnf --format table --engine {engine}"), "(x (x) ())")
    });
    by_tree.prints("SubNode gap (2,2), SubNode gap (2,2)").gives(0, &by_forest.out);
}

#[test]
fn users_text_stays_text() {
    let run = |format| with_bnf(ANY_WORDS, &format!("parse g.bnf --format {format}"), MARKUP);
    assert_eq!(document(&run("json"))["text"], MARKUP);
    run("dot").prints(r#"label="\"];\\N\\""#).prints(r#"label="&amp;amp; é😀\\n\\u{1}.""#);
    let page = run("html").out;
    assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains("http"));
    assert_eq!(page.matches("</script>").count(), 2);
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_dot() {
    let drawn = |run: Run| finish(piped(Command::new("dot").arg("-Tsvg")), run.out.as_bytes());
    let markup = drawn(with_bnf(ANY_WORDS, "parse g.bnf --format dot", MARKUP));
    markup.prints(">&quot;];\\N\\<").prints("&lt;/script&gt;").prints("&amp;amp;");
    drawn(spinney("parse english.bnf --format dot", TOMITA)).prints(">5 trees<");
    drawn(spinney("parse english.bnf --format dot --best 2", TOMITA)).prints(">tree 2<");
}

#[test]
fn every_format_takes_deep_and_long_input() {
    const SIZE: usize = 10_000;
    let nested = format!("{}{}", "(".repeat(SIZE), ")".repeat(SIZE));
    for (grammar, input) in
        [(r#"s ::= "(" s ")" | "";"#, nested), (r#"s ::= "a"*;"#, "a".repeat(SIZE))]
    {
        // The reference engine is quadratic on the list, so a low limit has it give way soon.
        let table = "table --max-steps 50000000";
        for format in ["tree", "penn", "json", "json --max 1", table, "dot", "html"] {
            let run = with_bnf(grammar, &format!("parse g.bnf --format {format}"), &input);
            assert!(run.status == 0 && !run.err.contains("left out"), "{format}: {}", run.err);
            assert!((2 * SIZE..500 * SIZE).contains(&run.out.len()), "{format}");
        }
    }
}

#[test]
fn a_deep_tree_is_exported_within_the_memory_that_parsing_needs() {
    let (grammar, depth) = (r#"s ::= "(" s? ")";"#, 50_000);
    let input = "(".repeat(depth) + &")".repeat(depth);
    let run = with_bnf(grammar, "parse g.bnf --format json --max-memory 12MB", input);
    assert_eq!((run.status, run.out.matches(r#"{"rule":"s""#).count()), (0, depth), "{}", run.err);
}
