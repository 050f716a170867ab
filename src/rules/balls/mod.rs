pub(crate) mod adaptive;
