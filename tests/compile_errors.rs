//! What the compiler says about faulty grammars. `TRYBUILD=overwrite` renews the expected output.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
