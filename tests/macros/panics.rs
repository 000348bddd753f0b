//! Actions that panic or fail drop each value once, and leave the parser working.

use crate::support::ENGINES;
use spinney::{Parser, Rule, grammar};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

type TreeParser = Parser<dyn for<'i> Rule<&'i str, Rc<()>, Value = Vec<Rc<()>>>>;

// Every value is a clone of the state, whose count thus shows a leak or a second drop.
grammar! {
    #![deterministic]
    state owner: Rc<()>;
    pub(self) tree -> Vec<Rc<()>>
        ::= "x" => { vec![owner.clone()] }
          | "(" trees:tree ** "," ")" => { trees.concat() }
          > _held:tree "!" => { resume_unwind(Box::new("from the action")) }
          | _held:tree "?" =>? { Err("no") }
          > #[right] mut a:tree "+" b:tree => { a.extend(b); a };
}

#[test]
fn a_parser_survives_panics_on_many_threads() {
    let survive = |parser: &TreeParser| {
        let mut owner = Rc::new(());
        for _ in 0..20 {
            let panic = catch_unwind(AssertUnwindSafe(|| {
                parser.parse_with("x+(x,x+(x,x)!,x)", &mut owner)
            }));
            assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"from the action"));
            parser.parse_with("x+(x,x+x?)", &mut owner).unwrap_err();
            parser.parse_with("x+(x,x+x", &mut owner).unwrap_err();
            assert_eq!(Rc::strong_count(&owner), 1);
            let values = parser.parse_with("x+(x,x)", &mut owner).unwrap();
            assert_eq!((values.len(), Rc::strong_count(&owner)), (3, 4));
        }
    };
    for parser in ENGINES.map(|engine| tree().engine(engine)) {
        std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(|| survive(&parser)))));
    }
}

#[test]
fn a_guard_may_panic_too() {
    grammar! {
        input [u8];
        pub s -> usize ::= all:[n if *n > 0 || resume_unwind(Box::new(()))]* => { all.len() };
    }
    for parser in ENGINES.map(|engine| s().engine(engine)) {
        assert!(catch_unwind(|| parser.parse(&[1, 0])).is_err());
        assert_eq!(parser.parse(&[1, 2]).unwrap(), 2);
    }
}
