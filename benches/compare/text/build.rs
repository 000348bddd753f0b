use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammars");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    lalrpop::Configuration::new().set_out_dir(&out).process_dir("grammars")?;

    // The logos grammars once more, through LALRPOP's recursive-ascent code generator.
    let ascent = out.join("ascent");
    fs::create_dir_all(&ascent)?;
    for name in ["json", "arith"] {
        let source = fs::read_to_string(format!("grammars/{name}_logos.lalrpop"))?;
        assert!(source.contains("\ngrammar"));
        let source = source.replacen("\ngrammar", "\n#[recursive_ascent]\ngrammar", 1);
        fs::write(ascent.join(format!("{name}_ascent.lalrpop")), source)?;
    }
    lalrpop::Configuration::new().set_out_dir(&out).process_dir(&ascent)
}
