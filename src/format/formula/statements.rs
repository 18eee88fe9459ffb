//! Files of several formulas, as Acacia and Lily have them: each ends in `;`, and `assume` may stand
//! before it. `[spec_unit NAME]` starts a unit, whose assumptions are for its own guarantees alone.

use crate::error::Result;
use crate::format::text::{is_blank, Cursor};

/// Takes the heading of a unit, if that is next.
pub fn heading(cursor: &mut Cursor<'_>) -> Result<bool> {
    let (start, mut ahead) = (cursor.at, *cursor);
    if !ahead.eat("[")
        || ahead
            .take_while(|c| c.is_alphabetic() || c == '_' || is_blank(c))
            .split_whitespace()
            .next()
            != Some("spec_unit")
    {
        return Ok(false);
    }
    ahead.take_while(|c| c != ']' && c != '\n');
    if !ahead.eat("]") {
        return Err(cursor.source.error(start..start + 1, "this bracket is never closed"));
    }
    *cursor = ahead;
    Ok(true)
}

/// Takes `group_order = ...;`, which only tells Acacia in what order to compose the units.
pub fn group_order(cursor: &mut Cursor<'_>) -> bool {
    let mut ahead = *cursor;
    let is_named = ahead.eat("group_order");
    ahead.take_while(is_blank);
    let is_setting = is_named && ahead.eat("=") && !ahead.rest().starts_with(['0', '1', '>', '=']);
    if is_setting {
        ahead.take_while(|c| c != ';');
        ahead.eat(";");
        *cursor = ahead;
    }
    is_setting
}
