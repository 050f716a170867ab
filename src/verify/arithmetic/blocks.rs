//! Long vectors are worked on in blocks of coordinates. This is the verifier's only use of threads.

use std::ops::Range;

/// The coordinates of a block.
pub const BLOCK: usize = 1 << 11;

/// The axes of each block, in order.
pub fn blocks(dimension: usize) -> impl Iterator<Item = Range<usize>> {
    (0..dimension).step_by(BLOCK).map(move |start| start..dimension.min(start + BLOCK))
}

/// The results of `work` on all blocks, put together by `join`, which is associative.
///
/// `work` must not ask a space for a norm or a distance. Those are worked out under a lock, which the
/// same thread may be holding.
pub fn over_blocks<T: Send>(
    dimension: usize,
    work: impl Fn(Range<usize>) -> T + Send + Sync,
    join: impl Fn(T, T) -> T + Send + Sync,
) -> T {
    if dimension <= BLOCK {
        return work(0..dimension);
    }
    #[cfg(feature = "checker")]
    let joined = {
        use rayon::prelude::*;
        Vec::from_iter(blocks(dimension)).into_par_iter().map(work).reduce_with(join)
    };
    #[cfg(not(feature = "checker"))]
    let joined = blocks(dimension).map(work).reduce(join);
    joined.expect("there is a block")
}
