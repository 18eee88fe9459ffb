//! A reset signal as the user names it, for a recording or a circuit.

/// `rst`, or `!rst_n` if it is active low.
#[derive(Clone, Copy)]
pub struct Reset<'a> {
    pub name: &'a str,
    pub active: bool,
}

impl<'a> Reset<'a> {
    pub fn new(text: &'a str) -> Self {
        let name = text.trim().trim_start_matches(['!', '~']);
        Reset { name, active: name.len() == text.trim().len() }
    }

    /// The flag that would name this reset, for a shell.
    pub fn flag(self) -> String {
        let name = if self.active { self.name.to_string() } else { format!("!{}", self.name) };
        format!("--reset {}", shlex::try_quote(&name).unwrap_or_default())
    }

    /// A signal taken as a reset. By custom one such as `rst_n` or `nreset` is active low.
    pub fn guess(name: &'a str) -> Self {
        let lower = name.to_lowercase();
        let is_low = ["_n", "_ni", "_b", "_l", "tn"].iter().any(|mark| lower.ends_with(mark))
            || ["nrst", "nreset", "n_"].iter().any(|mark| lower.starts_with(mark));
        Reset { name, active: !is_low }
    }
}
