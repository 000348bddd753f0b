//! The public items for broken and unfinished input, named with their types as a user would. A change
//! that needs an edit here, other than an addition, breaks users' programs.

use spinney::{Completion, Error, Leaf, LeafKind, Recovered, Repair, SyntaxTree, Tree};
use std::fmt::Debug;
use std::ops::Range;

spinney::grammar! {
    skip r" +";
    pub(self) list -> usize ::= "[" all:item ** "," "]" => { all.iter().sum() };
    #[recover(0)] item -> usize ::= r"[a-z]+" => { 1 };
}

fn is_shareable<T: Debug + Send + Sync>() {}

#[test]
fn errors_and_repairs() {
    let Recovered { value, errors }: Recovered<usize> = list().parse_recovering("[a, b");
    assert_eq!(list().parse_recovering_with("[a, b", &mut ()).value, value);
    let error: &Error = &errors[0];
    let (message, related): (String, Option<(Range<usize>, &str)>) =
        (error.message(), error.related());
    assert_eq!((value, message.starts_with("missing"), related.unwrap().0), (Some(2), true, 0..1));
    let repair: &Repair = error.repair().unwrap();
    let parts: (Range<usize>, &[String], &str, &[u8]) =
        (repair.deleted(), repair.inserted(), repair.text(), repair.bytes());
    assert_eq!(parts, (5..5, &[r#""]""#.to_owned()][..], "]", &b"]"[..]));
    is_shareable::<(Recovered<u8>, Repair, SyntaxTree, Completion, Leaf)>();
}

#[test]
fn syntax_trees() -> Result<(), Error> {
    let tree: SyntaxTree = list().syntax_tree("[ ?")?;
    let (root, node, errors): (Tree, Option<Tree>, &[Error]) =
        (tree.root(), tree.node_at(0), tree.errors());
    assert_eq!(
        (root.rule(), node.unwrap().span(), errors.len(), tree.repaired()),
        (Some("list"), 0..1, 1, "[ ]")
    );
    let leaves: Vec<Leaf> = tree.leaves().collect();
    let first: (Range<usize>, Option<&str>, &str, &[u8]) =
        (leaves[0].span(), leaves[0].terminal(), leaves[0].text(), leaves[0].bytes());
    assert_eq!(first, (0..1, Some(r#""[""#), "[", &b"["[..]));
    for kind in [LeafKind::Terminal, LeafKind::Skipped, LeafKind::Deleted, LeafKind::Inserted] {
        assert!(leaves.iter().any(|leaf| leaf.kind() == kind), "{kind:?}");
    }
    Ok(())
}

#[test]
fn unfinished_input() -> Result<(), Error> {
    assert!(list().parse("[a,").unwrap_err().is_incomplete());
    let prefix: (usize, usize) = list().parse_prefix("[a] [")?;
    assert_eq!((prefix, list().parse_prefix_with("[a] [", &mut ())?), ((1, 3), (1, 3)));
    let found: Vec<Completion> = list().completions("[a ")?;
    let first: (&str, Option<&str>, usize, &[String]) =
        (found[0].terminal(), found[0].text(), found[0].start(), found[0].rules());
    assert_eq!(first, (r#"",""#, Some(","), 3, &["list".to_owned()][..]));
    Ok(())
}
