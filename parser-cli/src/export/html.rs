//! One self-contained page: the JSON document of each input, and a script that draws them.

use std::io::{self, Write};

pub fn open(out: &mut dyn Write) -> io::Result<()> {
    let page = include_str!("../../assets/page.html");
    out.write_all(page.replace("/* style */", include_str!("../../assets/page.css")).as_bytes())
}

/// Adds the JSON document that `write` makes.
pub fn embed(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(br#"<script type="application/json" class="forest">"#)?;
    write(&mut WithoutTags(out))?;
    writeln!(out, "</script>")
}

pub fn close(out: &mut dyn Write) -> io::Result<()> {
    let script = concat!(
        include_str!("../../assets/forest.js"),
        include_str!("../../assets/tree.js"),
        include_str!("../../assets/text.js"),
        include_str!("../../assets/page.js"),
    );
    writeln!(out, "<script>\n\"use strict\";\n{script}</script>\n</body>\n</html>")
}

/// Only a `<` can end a script element. In JSON it stands only in strings, where it has an escape.
struct WithoutTags<'a>(&'a mut dyn Write);

impl Write for WithoutTags<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (place, piece) in bytes.split(|&byte| byte == b'<').enumerate() {
            if place > 0 {
                self.0.write_all(br"\u003c")?;
            }
            self.0.write_all(piece)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
