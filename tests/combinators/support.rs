use spinney::{Engine, Parser, TextParser, TextRule, ValueOf, term};

pub const ENGINES: [Engine; 6] =
    [Engine::Auto, Engine::Curtail, Engine::Reference, Engine::Ascent, Engine::Glr, Engine::Stream];

/// `term`, with a value that borrows nothing.
pub fn word(text: &str) -> TextParser<String> {
    term(text).map(str::to_owned)
}

/// Every tree's value, in order; none if the input is rejected.
pub fn values<'i, R: TextRule + ?Sized>(parser: &Parser<R>, input: &'i str) -> Vec<ValueOf<'i, R>> {
    match parser.parse_all(input) {
        Ok(all) => all.map(Result::unwrap).collect(),
        Err(error) => {
            assert_eq!(error.kind(), spinney::ErrorKind::Syntax, "{error}");
            Vec::new()
        }
    }
}

/// Every tree, printed, in order; none if the input is rejected.
pub fn trees<R: TextRule + ?Sized>(parser: &Parser<R>, input: &str) -> Vec<String> {
    match parser.forest(input) {
        Ok(forest) => forest.trees().map(|tree| tree.to_string()).collect(),
        Err(error) => {
            assert_eq!(error.kind(), spinney::ErrorKind::Syntax, "{error}");
            Vec::new()
        }
    }
}

/// Every string of `a` and `b` of up to `len` letters.
pub fn strings(len: u32) -> impl Iterator<Item = String> {
    let spell = |len, bits: u32| (0..len).map(|at| ['a', 'b'][(bits >> at & 1) as usize]).collect();
    (0..=len).flat_map(move |len| (0..1 << len).map(move |bits| spell(len, bits)))
}

pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
