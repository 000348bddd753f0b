//! Deep and long input takes no native stack, and steps that grow linearly.

use crate::common::steps_needed;
use crate::forest;
use spinney::{Error, Forest};

/// Grammars, each with what its input repeats before and after one `a`.
const SHAPES: [(&str, &str, &str); 5] = [
    (r#"s ::= #[weight(0.5)] "(" s ")" | "a";"#, "(", ")"),
    (r#"s ::= #[weight(0.5)] s "a" | "a";"#, "a", ""),
    (r#"s ::= #[weight(0.5)] "a" s | "a";"#, "a", ""),
    (r#"skip r" "; s ::= w ++ ","; w ::= #[weight(0.5)] "a";"#, "a , ", ""),
    (r#"#[first] s ::= "a"*;"#, "a", ""),
];

fn input((_, before, after): (&str, &str, &str), size: usize) -> String {
    before.repeat(size) + "a" + &after.repeat(size)
}

fn use_in_every_way(forest: &Forest) -> Result<(), Error> {
    let (root, only) = (forest.root()?, forest.trees().next().unwrap());
    assert_eq!((root.count()?.to_u64(), root.alternative_count().to_u64()), (Some(1), Some(1)));
    assert_eq!(root.alternatives().next().unwrap().len(), only.children().len());
    assert!(forest.ambiguities()?.is_empty() && forest.table()?.contains(&root));
    assert_eq!(forest.fold(1, |_| 1, |a, b| a + b, |a, b| a * b)?, 1);
    let chosen = forest.best(2)?.into_iter().chain(forest.nth(0u8)?).chain([forest.random(0)?]);
    let trees = chosen.chain(root.trees()).chain(root.readings());
    assert!(trees.map(|tree| tree == only).eq([true; 5]));
    Ok(())
}

fn on_a_small_stack(size: usize) {
    let work = move || {
        for shape in SHAPES {
            use_in_every_way(&forest(shape.0, &input(shape, size))).unwrap();
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn depth_takes_no_native_stack() {
    on_a_small_stack(10_000);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_million_tokens_fit_the_default_limits() {
    on_a_small_stack(1_000_000);
}

#[test]
fn steps_grow_linearly() {
    for shape in SHAPES {
        let [small, large] = [50, 500].map(|size| {
            steps_needed(|limits| {
                use_in_every_way(&forest(shape.0, &input(shape, size)).limits(limits))
            })
        });
        assert!(large < 15 * small, "{small} and {large} steps for {}", shape.0);
    }
}

#[test]
fn a_fold_drops_the_values_along_a_list() {
    let token = std::rc::Rc::new(());
    let mut most = 0;
    let product = |a: &std::rc::Rc<()>, _: &_| {
        most = most.max(std::rc::Rc::strong_count(a));
        a.clone()
    };
    let forest = forest(r#"s ::= "a"+;"#, &"a".repeat(1000));
    forest.fold(token.clone(), |_| token.clone(), |a, _| a, product).unwrap();
    // The terminals' values may all come first, but no partial product stays.
    assert!((1..1010).contains(&most), "{most} values were alive");
}
