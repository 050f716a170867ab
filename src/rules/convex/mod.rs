pub(crate) mod outputs;
#[cfg(test)]
mod tests;
