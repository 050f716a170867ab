//! Exact arithmetic on num-bigint: fractions, square roots, distances and weighted means.

mod blocks;
mod combination;
mod digits;
mod doubles;
mod fraction;
mod products;
mod roots;
mod space;

pub use blocks::{blocks, over_blocks};
pub use combination::{Combination, Distances, Numbered};
pub use doubles::digits_spanned;
pub use fraction::{Fraction, require_figure, require_optional_figure};
pub use products::keeps_digits;
pub use roots::{root_at_most, root_at_most_three, root_ceiling, root_sum_at_most, surd_sign};
pub use space::{Space, Value};
