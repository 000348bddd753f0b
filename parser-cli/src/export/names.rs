//! Names as small numbers.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Names {
    texts: Vec<String>,
    ids: FxHashMap<String, u32>,
}

impl Names {
    pub fn id(&mut self, text: &str) -> u32 {
        self.ids.get(text).copied().unwrap_or_else(|| {
            self.ids.insert(text.to_owned(), self.texts.len() as u32);
            self.texts.push(text.to_owned());
            self.texts.len() as u32 - 1
        })
    }
}

impl std::ops::Index<u32> for Names {
    type Output = str;

    fn index(&self, id: u32) -> &str {
        &self.texts[id as usize]
    }
}
