//! The order that parameters and arguments must keep. Said here and not in the grammar, a slip
//! gets CPython's kind of message instead of a list of terminals.

use crate::ast::{Argument, Parameter};

pub fn of_parameters(all: Vec<Parameter<'_>>) -> Result<Vec<Parameter<'_>>, &'static str> {
    let (mut has_default, mut has_slash, mut has_star) = (false, false, false);
    for (place, parameter) in all.iter().enumerate() {
        let next = all.get(place + 1);
        match parameter {
            Parameter::Plain(_, None) if has_default && !has_star => {
                return Err("a parameter without a default follows one with a default");
            }
            Parameter::Plain(_, default) => has_default |= default.is_some(),
            Parameter::Slash if place == 0 || has_slash || has_star => {
                return Err("`/` comes once, after a parameter and before any `*`");
            }
            Parameter::Slash => has_slash = true,
            Parameter::Star(_) if has_star => return Err("`*` may come only once"),
            Parameter::Star(None) if !matches!(next, Some(Parameter::Plain(..))) => {
                return Err("a named parameter must follow a bare `*`");
            }
            Parameter::Star(_) => has_star = true,
            Parameter::DoubleStar(_) if next.is_some() => {
                return Err("no parameter may follow `**`");
            }
            Parameter::DoubleStar(_) => {}
        }
    }
    Ok(all)
}

pub fn of_arguments(all: Vec<Argument<'_>>) -> Result<Vec<Argument<'_>>, &'static str> {
    let (mut has_keyword, mut has_mapping) = (false, false);
    for argument in &all {
        match argument {
            Argument::Positional(_) if has_keyword || has_mapping => {
                return Err("a positional argument follows a keyword argument");
            }
            Argument::Starred(_) if has_mapping => {
                return Err("`*` follows `**` among the arguments");
            }
            Argument::Keyword(..) => has_keyword = true,
            Argument::DoubleStarred(_) => has_mapping = true,
            _ => {}
        }
    }
    Ok(all)
}
