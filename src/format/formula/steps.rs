//! The steps in `X[n]`, `F[a:b]` and `G[a..]`.

use crate::error::Result;
use crate::format::text::{is_blank, Cursor};
use crate::limits;
use crate::ltl::Window;

/// The first step and, unless the range is open, the last. They may be in either order.
pub type Steps = (usize, Option<usize>);

/// The steps that follow `operator`, if any do. On infinite words `!` for "strong" changes nothing.
pub fn read(cursor: &mut Cursor<'_>, operator: char) -> Result<Option<Steps>> {
    cursor.take_while(is_blank);
    let start = cursor.at;
    if cursor.eat("[!]") || cursor.rest().starts_with("[]") || !cursor.eat("[") {
        return Ok(None);
    }
    let inside = cursor.take_while(|c| c.is_alphanumeric() || is_blank(c) || ":.,$!".contains(c));
    let steps = range(inside.trim_matches(|c| is_blank(c) || c == '!'));
    match (cursor.eat("]"), steps) {
        (true, Some((from, to))) if !matches!(operator, 'X' | 'Y' | 'Z') || to == Some(from) => {
            Ok(steps)
        }
        _ => {
            let message = format!("these are not steps from 0 to the limit of {}", limits::NESTING);
            let help = if "XFG".contains(operator) {
                "write X[2], F[1:3] or G[2:]"
            } else {
                "write Y[2], O[1:3] or H[2:]"
            };
            Err(cursor.source.error(start..cursor.at, message).help(help))
        }
    }
}

/// The window of a prefix operator of the past.
pub fn back(operator: char, steps: Option<Steps>) -> Window {
    let (first, last) =
        steps.unwrap_or(if "YZ".contains(operator) { (1, Some(1)) } else { (0, None) });
    Window::new("ZH".contains(operator), first, last)
}

fn range(text: &str) -> Option<Steps> {
    let (from, to) = [":", "..", ",", "to"]
        .iter()
        .find_map(|mark| text.split_once(mark))
        .unwrap_or((text, text));
    let number = |text: &str| {
        text.trim_matches(is_blank).parse().ok().filter(|&steps| steps <= limits::NESTING)
    };
    let is_open = matches!(to.trim_matches(is_blank), "" | "$" | "inf");
    Some((number(from)?, if is_open { None } else { Some(number(to)?) }))
}
