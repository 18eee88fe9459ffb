//! Two claims that cannot both be true.

#[derive(Clone, Copy, Debug)]
pub struct Contradiction(pub &'static str);
