//! What an expression stands for, and the operators that need no names. An error is a sentence on the cause.

use super::syntax::Infix;
use crate::error::name_list;
use crate::limits;
use crate::logic::number::{self, LARGEST};
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op, Window};
use crate::spec::signals::Type;
use std::rc::Rc;

pub type Number = number::Number<Formula>;
pub type Checked<T> = Result<T, String>;

#[derive(Clone)]
pub enum Value {
    Boolean(Formula),
    /// A fraction with a constant denominator.
    Number(Number, i128),
    /// One of the names, by its place. A constant has just its own.
    Enumerated(Rc<[String]>, Number),
    Array(Rc<[Value]>),
    /// A number without a range, by its name. It can only be compared with constants.
    Unbounded(Rc<str>),
}

fn fraction(above: Number, below: i128) -> Checked<Value> {
    match above.is_small() && below <= LARGEST {
        true => Ok(Value::Number(above, below)),
        false => Err(format!("this number can be larger than the limit of {LARGEST}")),
    }
}

/// A conjunction or a disjunction, with constants folded.
pub fn junction(ltl: &mut Ltl, all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
    let parts: Vec<Formula> = parts.into_iter().filter(|&part| part != ltl.constant(all)).collect();
    if parts.contains(&ltl.constant(!all)) {
        ltl.constant(!all)
    } else {
        ltl.junction(all, parts.into())
    }
}

impl Value {
    pub fn whole(value: i128) -> Value {
        Value::Number(Number::constant(value), 1)
    }

    pub fn constant(name: &str) -> Value {
        Value::Enumerated([name.to_string()].into(), Number::constant(0))
    }

    /// The value of a type whose code these bits spell.
    pub fn of_bits(kind: &Type, bits: Vec<Formula>) -> Value {
        match kind {
            Type::Boolean => Value::Boolean(bits[0]),
            Type::Range(low, high) => {
                Value::Number(Number::coded((*low).into(), (*high).into(), bits), 1)
            }
            Type::Enumeration(names) => {
                Value::Enumerated(names[..].into(), Number::coded(0, names.len() as i128 - 1, bits))
            }
        }
    }

    pub fn of_code(kind: &Type, code: usize) -> Value {
        match kind {
            Type::Boolean => Value::Boolean([Formula::FALSE, Formula::TRUE][code]),
            Type::Range(low, _) => Value::whole(i128::from(*low) + code as i128),
            Type::Enumeration(names) => {
                Value::Enumerated(names[..].into(), Number::constant(code as i128))
            }
        }
    }

    /// The sentence for a value of the wrong kind.
    pub fn is_no(&self, wanted: &str) -> String {
        let found = match self {
            Value::Boolean(_) => "a Boolean".to_string(),
            Value::Number(_, 1) => "a number".to_string(),
            Value::Number(..) => "a fraction".to_string(),
            Value::Enumerated(names, _) if names.len() == 1 => format!("the value {}", name_list(names)),
            Value::Enumerated(names, _) => format!("one of {}", name_list(names)),
            Value::Array(items) => format!("an array of {}", items.len()),
            Value::Unbounded(name) if wanted.ends_with("number") => {
                return format!("`{name}` is not only compared with constants, so it needs a range, as in --range {name}=0..100")
            }
            Value::Unbounded(_) => "a number".to_string(),
        };
        format!("expected {wanted}, found {found}")
    }

    pub fn boolean(&self) -> Checked<Formula> {
        if let Value::Boolean(f) = self {
            Ok(*f)
        } else {
            Err(self.is_no("a Boolean"))
        }
    }

    /// An enumeration of numbers counts as one.
    fn fraction(&self, ltl: &mut Ltl) -> Checked<(Number, i128)> {
        match self {
            Value::Number(above, below) => Ok((above.clone(), *below)),
            Value::Enumerated(names, code) => {
                let numbers = names
                    .iter()
                    .map(|name| name.parse::<i32>().map(|own| Value::whole(own.into())));
                let numbers: Vec<Value> =
                    numbers.collect::<Result<_, _>>().map_err(|_| self.is_no("a number"))?;
                Value::select(ltl, code, &numbers)?.fraction(ltl)
            }
            _ => Err(self.is_no("a number")),
        }
    }

    pub fn integer(&self, ltl: &mut Ltl) -> Checked<Number> {
        let (above, below) = self.fraction(ltl)?;
        if below == 1 {
            Ok(above)
        } else {
            Err(self.is_no("a whole number"))
        }
    }

    /// Both numerators over one denominator.
    fn over_one(&self, ltl: &mut Ltl, other: &Value) -> Checked<([Number; 2], i128)> {
        let ((a, below_a), (b, below_b)) = (self.fraction(ltl)?, other.fraction(ltl)?);
        Ok(match below_a == below_b {
            true => ([a, b], below_a),
            false => ([a.scaled(ltl, below_b), b.scaled(ltl, below_a)], below_a * below_b),
        })
    }

    /// The same value, with each bit replaced.
    pub fn map(&self, change: &mut impl FnMut(Formula) -> Formula) -> Checked<Value> {
        Ok(match self {
            Value::Boolean(f) => Value::Boolean(change(*f)),
            Value::Number(above, below) => Value::Number(above.map(|&bit| change(bit)), *below),
            Value::Enumerated(names, code) => {
                Value::Enumerated(names.clone(), code.map(|&bit| change(bit)))
            }
            Value::Array(items) => Value::Array(
                items
                    .iter()
                    .map(|item| limits::deeper(|| item.map(change)))
                    .collect::<Checked<_>>()?,
            ),
            Value::Unbounded(_) => return Err(self.is_no("a number")),
        })
    }

    /// The elements of an array of any dimension.
    pub fn elements(&self) -> Vec<Value> {
        match self {
            Value::Array(items) => {
                items.iter().flat_map(|item| limits::deeper(|| item.elements())).collect()
            }
            single => vec![single.clone()],
        }
    }

    /// The item whose place is `index`, which must be one.
    pub fn select(ltl: &mut Ltl, index: &Number, items: &[Value]) -> Checked<Value> {
        (index.low..index.high).rev().try_fold(
            items[index.high as usize].clone(),
            |others, place| {
                let is_it = index.equals(ltl, &Number::constant(place));
                items[place as usize].unless(ltl, is_it, &others)
            },
        )
    }

    /// This value where `keeps` holds, and else the other.
    pub fn unless(&self, ltl: &mut Ltl, keeps: Formula, other: &Value) -> Checked<Value> {
        Ok(match (self, other) {
            (Value::Boolean(a), _) => Value::Boolean(ltl.ite(&keeps, a, &other.boolean()?)),
            (Value::Enumerated(ours, a), Value::Enumerated(theirs, b)) => {
                let names: Rc<[String]> = theirs
                    .iter()
                    .chain(ours.iter().filter(|name| !theirs.contains(name)))
                    .cloned()
                    .collect();
                let place = |name: &String| {
                    Value::whole(names.iter().take_while(|own| *own != name).count() as i128)
                };
                let a = if ours == theirs {
                    a.clone()
                } else {
                    Value::select(ltl, a, &Vec::from_iter(ours.iter().map(place)))?.integer(ltl)?
                };
                Value::Enumerated(names.clone(), a.unless(ltl, &keeps, b))
            }
            (Value::Array(ours), Value::Array(theirs)) if ours.len() == theirs.len() => {
                let item = |(a, b): (&Value, &Value)| limits::deeper(|| a.unless(ltl, keeps, b));
                Value::Array(ours.iter().zip(theirs.iter()).map(item).collect::<Checked<_>>()?)
            }
            _ => {
                let ([a, b], below) = self.over_one(ltl, other)?;
                fraction(a.unless(ltl, &keeps, &b), below)?
            }
        })
    }

    fn equals(&self, ltl: &mut Ltl, other: &Value) -> Checked<Formula> {
        match (self, other) {
            (Value::Boolean(a), _) => Ok(ltl.iff(a, &other.boolean()?)),
            (Value::Enumerated(ours, a), Value::Enumerated(theirs, b)) if ours == theirs => {
                Ok(a.equals(ltl, b))
            }
            (Value::Enumerated(ours, a), Value::Enumerated(theirs, b)) => {
                let mut ways = Vec::new();
                for (place, name) in (0..).zip(ours.iter()) {
                    if let Some(other) = theirs.iter().position(|own| own == name) {
                        let both = [
                            a.equals(ltl, &Number::constant(place)),
                            b.equals(ltl, &Number::constant(other as i128)),
                        ];
                        ways.push(junction(ltl, true, both));
                    }
                }
                match ways.is_empty() && ours.len().max(theirs.len()) > 1 {
                    true if ours.len() == 1 => {
                        Err(self.is_no(&format!("one of {}", name_list(theirs))))
                    }
                    true => Err(other.is_no(&format!("one of {}", name_list(ours)))),
                    false => Ok(junction(ltl, false, ways)),
                }
            }
            (Value::Array(ours), Value::Array(theirs)) if ours.len() == theirs.len() => {
                let same = ours
                    .iter()
                    .zip(theirs.iter())
                    .map(|(a, b)| limits::deeper(|| a.equals(ltl, b)));
                let same: Vec<Formula> = same.collect::<Checked<_>>()?;
                Ok(junction(ltl, true, same))
            }
            _ => self.over_one(ltl, other).map(|([a, b], _)| a.equals(ltl, &b)),
        }
    }

    /// The values of an enumeration are in the order in which it lists them, unless they are numbers.
    fn is_at_most(&self, ltl: &mut Ltl, other: &Value) -> Checked<Formula> {
        if let (Value::Enumerated(ours, a), Value::Enumerated(theirs, b), Err(_)) =
            (self, other, self.fraction(ltl))
        {
            let all = if ours.len() > theirs.len() { ours } else { theirs };
            let place = |names: &[String], code: &Number| match names {
                [only] => {
                    all.iter().position(|name| name == only).map(|at| Number::constant(at as i128))
                }
                _ => (*names == **all).then(|| code.clone()),
            };
            let (a, b) = place(ours, a)
                .zip(place(theirs, b))
                .ok_or("these are values of different enumerations")?;
            return Ok(a.is_at_most(ltl, &b));
        }
        self.over_one(ltl, other).map(|([a, b], _)| a.is_at_most(ltl, &b))
    }

    /// The quotient, rounded down, or the remainder.
    fn divided(&self, ltl: &mut Ltl, other: &Value, is_remainder: bool) -> Checked<Value> {
        let (dividend, divisor) = (self.integer(ltl)?, other.integer(ltl)?);
        if divisor.low < 1 {
            return Err(format!("a divisor must be positive, and this one can be {}", divisor.low));
        }
        if divisor.high - divisor.low >= limits::DIVISORS as i128 {
            return Err(format!(
                "this divisor has more values than the limit of {}",
                limits::DIVISORS
            ));
        }
        let result = |by: i128| {
            Value::Number(dividend.divided(ltl, by)[usize::from(is_remainder)].clone(), 1)
        };
        let results: Vec<Value> = (divisor.low..=divisor.high).map(result).collect();
        let place = divisor.plus(ltl, &Number::constant(-divisor.low));
        Value::select(ltl, &place, &results)
    }

    pub fn infix(&self, ltl: &mut Ltl, infix: Infix, other: &Value) -> Checked<Value> {
        let (holds, sign) = match infix {
            Infix::Plus | Infix::Minus => {
                let ([a, b], below) = self.over_one(ltl, other)?;
                return fraction(
                    if infix == Infix::Plus { a.plus(ltl, &b) } else { a.minus(ltl, &b) },
                    below,
                );
            }
            Infix::Times => {
                let ((a, below_a), (b, below_b)) = (self.fraction(ltl)?, other.fraction(ltl)?);
                return fraction(a.times(ltl, &b), below_a * below_b);
            }
            Infix::Divided | Infix::Modulo => {
                return self.divided(ltl, other, infix == Infix::Modulo)
            }
            Infix::Equal | Infix::Unequal => (self.equals(ltl, other)?, infix == Infix::Equal),
            Infix::AtMost | Infix::Greater => {
                (self.is_at_most(ltl, other)?, infix == Infix::AtMost)
            }
            Infix::AtLeast | Infix::Less => (other.is_at_most(ltl, self)?, infix == Infix::AtLeast),
            _ => (connective(ltl, infix, self.boolean()?, other.boolean()?)?, true),
        };
        Ok(Value::Boolean(ltl.signed(&holds, sign)))
    }
}

fn connective(ltl: &mut Ltl, infix: Infix, a: Formula, b: Formula) -> Checked<Formula> {
    let op = match infix {
        Infix::Implies => return Ok(ltl.implies(&a, &b)),
        Infix::Or | Infix::And => return Ok(junction(ltl, infix == Infix::And, [a, b])),
        Infix::Iff | Infix::Xor => {
            let same = ltl.iff(&a, &b);
            return Ok(ltl.signed(&same, infix == Infix::Iff));
        }
        // `b`, or `a` and the same before, if there is a before.
        Infix::WeakSince => Op::Triggered(b, ltl.or(&a, &b)),
        Infix::Since => Op::Since(a, b),
        Infix::Triggered => Op::Triggered(a, b),
        Infix::Until => Op::Until(a, b),
        Infix::WeakUntil => Op::WeakUntil(a, b),
        Infix::Release => Op::Release(a, b),
        _ => Op::StrongRelease(a, b),
    };
    added(ltl, op)
}

/// Adds an operator, unless it is one of the past with the future inside.
pub fn added(ltl: &mut Ltl, op: Op) -> Checked<Formula> {
    match op.is_past() && op.operands().iter().any(|&operand| ltl.looks_ahead(operand)) {
        true => {
            Err("`next` and the other operators of the future cannot stand inside one of the past"
                .to_string())
        }
        false => Ok(ltl.add(op)),
    }
}

/// One of `X F G Y Z O H`, with its first step and its last.
pub fn temporal(
    ltl: &mut Ltl,
    letter: char,
    steps: Option<(usize, Option<usize>)>,
    f: Formula,
) -> Checked<Formula> {
    let (first, last) =
        steps.unwrap_or(if "XYZ".contains(letter) { (1, Some(1)) } else { (0, None) });
    match (letter, last) {
        ('X' | 'Y' | 'Z', _) if last != Some(first) => {
            Err(format!("`{letter}` takes one number of steps, and no range"))
        }
        ('Y' | 'Z' | 'O' | 'H', _) => {
            added(ltl, Op::Past(Window::new("ZH".contains(letter), first, last), f))
        }
        (_, Some(last)) => Ok(ltl.window(letter != 'F', first, last, f)),
        (_, None) => {
            let endless = ltl.add(if letter == 'F' { Op::Finally(f) } else { Op::Globally(f) });
            Ok(ltl.window(true, first, first, endless))
        }
    }
}
