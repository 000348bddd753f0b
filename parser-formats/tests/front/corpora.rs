use spinney_formats::encoding::decode;
use spinney_formats::{Format, read};
use std::path::PathBuf;

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn every_published_grammar_loads() {
    let data = PathBuf::from(std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA is not set"));
    for (folder, count) in
        [("atis", 1), ("commandtalk", 1), ("languages", 3), ("nltk-samples", 11), ("abnf", 7)]
    {
        let mut loaded = 0;
        for entry in data.join(folder).read_dir().unwrap() {
            let path = entry.unwrap().path();
            let Some(format) = path.extension().and_then(|e| Format::from_extension(e.to_str()?))
            else {
                continue;
            };
            let text = decode(&std::fs::read(&path).unwrap(), None).unwrap();
            let result = read(&text, format);
            assert_eq!(result.grammars.len(), 1, "{path:?}: {:?}", result.diagnostics);
            if folder == "atis" {
                assert_eq!(result.grammars[0].grammar.productions.len(), 5517);
            }
            loaded += 1;
        }
        assert_eq!(loaded, count, "{folder}");
    }
}
