pub(crate) mod subsets;
