//! Formulas as text in Spot's syntax, bracketed so that no precedence rule matters.

use super::{Formula, Ltl, Op, Window};

enum Piece {
    Text(&'static str),
    /// A formula, and whether it is an operand.
    Formula(Formula, bool),
    /// The same for what is left of a bounded operator, which is spelled out with `X`.
    Steps(Window, Formula, bool),
}

/// `f` as text, or as `Err` its start if it has more than `most` bytes.
pub fn text(ltl: &Ltl, f: Formula, names: &[String], most: usize) -> Result<String, String> {
    let (mut text, mut stack) = (String::new(), vec![Piece::Formula(f, false)]);
    while let Some(piece) = stack.pop() {
        let (symbol, operands, is_operand) = match piece {
            _ if text.len() > most => return Err(text),
            Piece::Text(piece) => {
                text += piece;
                continue;
            }
            Piece::Steps(window, f, is_operand) => {
                let (first, last) = (window.first(), window.reach());
                match (first, last) {
                    (0, 0) => ("", vec![Piece::Formula(f, is_operand)], is_operand),
                    (0, _) => {
                        let later = Piece::Steps(Window::new(window.all, 1, Some(last)), f, true);
                        (
                            if window.all { " & " } else { " | " },
                            vec![Piece::Formula(f, true), later],
                            is_operand,
                        )
                    }
                    _ => {
                        let rest = Window::new(window.all, first - 1, Some(last - 1));
                        ("X ", vec![Piece::Steps(rest, f, true)], is_operand)
                    }
                }
            }
            Piece::Formula(f, is_operand) => {
                match ltl[f] {
                    Op::Atom(signal) => text += &name(&names[signal]),
                    Op::Past(window, _) => text += &past(window),
                    Op::Monitor(ref bit, _) => {
                        text += &name(&bit.name);
                        continue;
                    }
                    Op::Bounded(window, a) => {
                        stack.push(Piece::Steps(window, a, is_operand));
                        continue;
                    }
                    _ => {}
                }
                let operands = ltl[f].operands().into_iter().map(|a| Piece::Formula(a, true));
                (symbol(&ltl[f]), operands.collect(), is_operand)
            }
        };
        if operands.len() < 2 {
            text += symbol;
        } else if is_operand {
            text += "(";
            stack.push(Piece::Text(")"));
        }
        for (at, operand) in operands.into_iter().enumerate().rev() {
            stack.push(operand);
            stack.extend((at > 0).then_some(Piece::Text(symbol)));
        }
    }
    Ok(text)
}

/// A prefix operator of the past, with the blank after it.
fn past(window: Window) -> String {
    let [single, range] = if window.all { ["Z", "H"] } else { ["Y", "O"] };
    match (window.first(), window.last()) {
        (0, None) => format!("{range} "),
        (first, None) => format!("{range}[{first}:] "),
        (1, Some(1)) => format!("{single} "),
        (first, Some(last)) if first == last => format!("{single}[{first}] "),
        (first, Some(last)) => format!("{range}[{first}:{last}] "),
    }
}

/// An operator that has no window, with the blanks around it.
pub fn symbol(op: &Op) -> &'static str {
    match *op {
        Op::Constant(true) => "true",
        Op::Constant(false) => "false",
        Op::Atom(_) | Op::Bounded(..) | Op::Past(..) | Op::Monitor(..) => "",
        Op::Not(_) => "!",
        Op::And(_) => " & ",
        Op::Or(_) => " | ",
        Op::Implies(..) => " -> ",
        Op::Iff(..) => " <-> ",
        Op::Next(_) => "X ",
        Op::Finally(_) => "F ",
        Op::Globally(_) => "G ",
        Op::Until(..) => " U ",
        Op::WeakUntil(..) => " W ",
        Op::Release(..) => " R ",
        Op::StrongRelease(..) => " M ",
        Op::Since(..) => " S ",
        Op::Triggered(..) => " T ",
    }
}

/// A signal name, quoted unless every reader takes it for a name.
pub fn name(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !["true", "false", "xor", "tt", "ff"].iter().any(|word| name.eq_ignore_ascii_case(word));
    if plain {
        name.to_string()
    } else {
        quoted(name)
    }
}

/// `text` in double quotes with backslash escapes, as in Spot's formulas and in HOA.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
