//! The heaviest trees.

use super::packed::Forest;
use super::scores::{Gaining, Scores};
use super::search::{Depth, Search};
use crate::error::Error;
use crate::support::bytes;
use crate::tree::Tree;
use alloc::format;
use alloc::vec::Vec;

impl Forest {
    /// The `k` trees of the greatest weight, the heaviest first, or all if there are fewer.
    ///
    /// Weights are added as logarithms, so they do not underflow. Trees that tie come in the order
    /// of [`trees`](Self::trees), and on a cyclic forest they are among those that it offers. Trees
    /// of weight zero come last, those with fewer factors of zero before those with more.
    ///
    /// It takes one pass over the forest, and then about the size of each tree.
    ///
    /// ```
    /// # use spinney_runtime::Grammar;
    /// let grammar = Grammar::from_cfg("S -> N [0.3] | V [0.7]\nN -> 'fly' [1]\nV -> 'fly' [1]")?;
    /// let best = grammar.parser().forest("fly")?.best(1)?;
    /// assert_eq!(best[0].to_string(), r#"(S (V "fly"))"#);
    /// # Ok::<(), Box<dyn core::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Ambiguous`](crate::ErrorKind::Ambiguous) if going round a cycle multiplies the weight by
    /// more than 1, which probabilities never do. The best tree would then be a longest simple
    /// path, for which no polynomial method is known.
    #[inline]
    pub fn best(&self, k: usize) -> Result<Vec<Tree>, Error> {
        let meter = &mut self.meter();
        let view = self.live(meter)?;
        let scores = Scores::new(&view.graph, meter)?.map_err(|Gaining(vertex)| {
            let cause = "gains weight each time that it derives itself, so no tree is the best";
            view.error(vertex, &format!("{cause}; make the cycle's weights multiply to 1 or less"))
        })?;
        let (mut search, mut trees) =
            (Search::new(view.graph.root, Depth::Whole, scores, k), Vec::new());
        while let Some(postorder) = search.next_postorder(&view.graph, meter)? {
            meter.hold(size_of::<Tree>() + bytes(&postorder))?;
            trees.push(self.tree(postorder));
        }
        Ok(trees)
    }
}
