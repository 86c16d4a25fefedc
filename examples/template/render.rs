//! Renders the parts of a template.

use std::{collections::HashMap, fmt};

use super::syntax::template::{Expr, Part};

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Value {
    Number(i64),
    Text(String),
    List(Vec<Value>),
}

impl Value {
    fn is_true(&self) -> bool {
        match self {
            Value::Number(number) => *number != 0,
            Value::Text(text) => !text.is_empty(),
            Value::List(items) => !items.is_empty(),
        }
    }

    fn of(condition: bool) -> Value {
        Value::Number(condition.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => write!(f, "{number}"),
            Value::Text(text) => f.write_str(text),
            Value::List(items) => {
                f.write_str(&items.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

#[derive(Default)]
pub struct Renderer {
    pub variables: HashMap<String, Value>,
    pub output: String,
}

impl Renderer {
    pub fn render(&mut self, parts: &[Part<'_>]) -> Result<(), String> {
        parts.iter().try_for_each(|part| self.part(part))
    }

    fn part(&mut self, part: &Part<'_>) -> Result<(), String> {
        match part {
            Part::Text(text) | Part::Raw { text } => self.output += text,
            Part::Comment(_) => {}
            Part::Print(expr) => self.output += &self.value(expr)?.to_string(),
            Part::Set { name, value } => _ = self.variables.insert(name.to_string(), self.value(value)?),
            Part::If { first, others, otherwise } => {
                for branch in [first].into_iter().chain(others) {
                    if self.value(&branch.test)?.is_true() {
                        return self.render(&branch.body);
                    }
                }
                self.render(otherwise.as_deref().unwrap_or_default())?;
            }
            Part::For { name, list, body } => {
                let Value::List(items) = self.value(list)? else {
                    return Err(format!("`for {name}` needs a list"));
                };
                for item in items {
                    self.variables.insert(name.to_string(), item);
                    self.render(body)?;
                }
            }
        }
        Ok(())
    }

    fn value(&self, expr: &Expr<'_>) -> Result<Value, String> {
        Ok(match expr {
            Expr::Name(name) => self.variables.get(*name).ok_or(format!("`{name}` has no value"))?.clone(),
            Expr::Number(number) => Value::Number(*number),
            Expr::Text(text) => Value::Text(text.to_string()),
            Expr::List(items) => {
                Value::List(items.iter().map(|item| self.value(item)).collect::<Result<_, _>>()?)
            }
            Expr::Or(left, right) => Value::of(self.value(left)?.is_true() || self.value(right)?.is_true()),
            Expr::And(left, right) => Value::of(self.value(left)?.is_true() && self.value(right)?.is_true()),
            Expr::Not(value) => Value::of(!self.value(value)?.is_true()),
            Expr::Binary { left, sign, right } => binary(self.value(left)?, sign, self.value(right)?)?,
            Expr::Filter { value, filter } => filtered(self.value(value)?, filter)?,
        })
    }
}

fn binary(left: Value, sign: &str, right: Value) -> Result<Value, String> {
    let in_range = |number: Option<i64>| number.map(Value::Number).ok_or(format!("`{sign}` overflows"));
    match (&left, sign, &right) {
        (_, "~", _) => Ok(Value::Text(format!("{left}{right}"))),
        (_, "==", _) => Ok(Value::of(left == right)),
        (_, "!=", _) => Ok(Value::of(left != right)),
        (_, "<", _) => Ok(Value::of(left < right)),
        (_, ">", _) => Ok(Value::of(left > right)),
        (Value::Number(left), "+", Value::Number(right)) => in_range(left.checked_add(*right)),
        (Value::Number(left), "-", Value::Number(right)) => in_range(left.checked_sub(*right)),
        _ => Err(format!("`{sign}` needs two numbers")),
    }
}

fn filtered(value: Value, filter: &str) -> Result<Value, String> {
    Ok(match (filter, &value) {
        ("upper", _) => Value::Text(value.to_string().to_uppercase()),
        ("lower", _) => Value::Text(value.to_string().to_lowercase()),
        ("words", _) => {
            Value::List(value.to_string().split_whitespace().map(|word| Value::Text(word.into())).collect())
        }
        ("length", Value::List(items)) => Value::Number(items.len() as i64),
        ("length", _) => Value::Number(value.to_string().chars().count() as i64),
        _ => {
            return Err(format!(
                "there is no filter `{filter}`; there are `length`, `lower`, `upper` and `words`"
            ));
        }
    })
}
