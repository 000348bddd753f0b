//! Random choices.

pub struct Random(spinney_compiled::Random);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(spinney_compiled::Random::new(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.below(bound)
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
