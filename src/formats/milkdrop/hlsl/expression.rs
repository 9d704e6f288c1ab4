//! Expressions: operators, names, swizzles and constructors.

use std::rc::Rc;

use super::types::{Base, FLOAT, Type, Value};
use super::{Translated, Translator};

/// Some translations repeat an operand, so nested ones could double the text at every level.
const MAX_EXPRESSION_BYTES: usize = 100_000;

fn strength(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "&&" => 2,
        "==" | "!=" => 3,
        "<" | ">" | "<=" | ">=" => 4,
        "+" | "-" => 5,
        "*" | "/" | "%" => 6,
        _ => return None,
    })
}

impl Translator<'_> {
    /// With the comma operator.
    pub(super) fn expression(&mut self) -> Translated {
        let mut value = self.assignment()?;
        while self.eat(",") {
            let next = self.assignment()?;
            value =
                self.bounded(Value::new(next.ty, format!("({}, {})", value.glsl, next.glsl)))?;
        }
        Ok(value)
    }

    pub(super) fn assignment(&mut self) -> Translated {
        let value = self.nested(|this| {
            let left = this.binary(0)?;
            if this.eat("?") {
                return this.choice(&left);
            }
            let operator @ ("=" | "+=" | "-=" | "*=" | "/=" | "%=") = this.peek(0) else {
                return Ok(left);
            };
            this.at += 1;
            let mut right = this.assignment()?;
            if operator != "=" {
                right = this.operate(&operator[..1], &left, &right)?;
            }
            this.require_place(&left)?;
            Ok(Value::new(left.ty, format!("({} = {})", left.glsl, this.convert(&right, left.ty)?)))
        })?;
        self.bounded(value)
    }

    /// The GLSL of `value` as a truth value.
    pub(super) fn condition(&self, value: &Value) -> Translated<String> {
        Ok(format!("({} != 0.)", self.convert(value, FLOAT)?))
    }

    pub(super) fn convert(&self, value: &Value, to: Type) -> Translated<String> {
        let from =
            if value.length.is_some() { "an array".into() } else { format!("a {}", value.ty) };
        value.converted(to).ok_or_else(|| self.fault(format!("{from} cannot become a {to}")))
    }

    pub(super) fn require_place(&self, value: &Value) -> Translated<()> {
        if value.is_place { Ok(()) } else { Err(self.fault("this cannot be assigned to".into())) }
    }

    fn bounded(&self, value: Value) -> Translated {
        match value.glsl.len() {
            0..=MAX_EXPRESSION_BYTES => Ok(value),
            _ => Err(self.fault("the expression is past the limit on length; split it".into())),
        }
    }

    fn choice(&mut self, condition: &Value) -> Translated {
        let then = self.assignment()?;
        self.expect(":")?;
        let otherwise = self.assignment()?;
        let ty = then.ty.common(otherwise.ty).common(condition.ty.with_base(Base::Bool));
        let (then, otherwise) = (self.convert(&then, ty)?, self.convert(&otherwise, ty)?);
        let glsl = match condition.ty.size() {
            1 => format!("({} ? {then} : {otherwise})", self.condition(condition)?),
            _ => {
                let lanes = self.convert(condition, ty.with_base(Base::Float))?;
                format!("mix({otherwise}, {then}, bvec{}({lanes}))", ty.size())
            }
        };
        Ok(Value::new(ty, glsl))
    }

    fn binary(&mut self, weakest: u8) -> Translated {
        let mut left = self.unary()?;
        while let Some(strength) = strength(self.peek(0)).filter(|strength| *strength > weakest) {
            let operator = self.peek(0);
            self.at += 1;
            let right = self.binary(strength)?;
            left = self.bounded(self.operate(operator, &left, &right)?)?;
        }
        Ok(left)
    }

    pub(super) fn operate(&self, operator: &str, left: &Value, right: &Value) -> Translated {
        let mut ty = left.ty.common(right.ty);
        let is_logic = matches!(operator, "&&" | "||");
        ty = ty.with_base(match operator {
            _ if is_logic => Base::Bool,
            // MilkDrop's guide promises that 1/5 is 0.2.
            "/" => Base::Float,
            _ => ty.base().max(Base::Int),
        });
        let known = left.constant.zip(right.constant).and_then(|(a, b)| match operator {
            "+" => Some(a + b),
            "-" => Some(a - b),
            "*" => Some(a * b),
            "/" => Some(a / b),
            _ => None,
        });
        if let Some(number) = known.filter(|number| number.is_finite()) {
            return Ok(Value::number(ty.base(), number));
        }
        let (a, b) = (self.convert(left, ty)?, self.convert(right, ty)?);
        let is_matrix = matches!(ty, Type::Matrix(..));
        let glsl = match operator {
            _ if ty.size() == 0 => return Err(self.fault(format!("`{operator}` needs numbers"))),
            "*" if is_matrix => format!("matrixCompMult({a}, {b})"),
            "/" if !is_matrix && right.constant.is_none_or(|divisor| divisor == 0.0) => {
                format!("milk_divide({a}, {b})")
            }
            "+" | "-" | "*" | "/" => format!("({a} {operator} {b})"),
            _ if is_matrix => return Err(self.fault(format!("`{operator}` cannot take a matrix"))),
            "%" => format!("milk_fmod({a}, {b})"),
            "&&" => format!("min({a}, {b})"),
            "||" => format!("max({a}, {b})"),
            _ => return Ok(comparison(operator, ty, &a, &b)),
        };
        Ok(Value::new(ty, glsl))
    }

    fn unary(&mut self) -> Translated {
        let cast = Type::named(self.peek(1)).filter(|_| self.peek(0) == "(" && self.peek(2) == ")");
        let operator = self.peek(0);
        if cast.is_none() && !matches!(operator, "+" | "-" | "!" | "++" | "--") {
            return self.postfix();
        }
        self.at += if cast.is_some() { 3 } else { 1 };
        let value = self.nested(Self::unary)?;
        match (cast, operator) {
            (Some(ty), _) => Ok(Value::new(ty, self.convert(&value, ty)?)),
            (_, "+") => Ok(value),
            (_, "-") => self.operate("*", &Value::number(Base::Int, -1.0), &value),
            (_, "!") => self.operate("==", &value, &Value::number(Base::Int, 0.0)),
            _ => {
                self.require_place(&value)?;
                Ok(Value::new(value.ty, format!("({operator}{})", value.glsl)))
            }
        }
    }

    fn postfix(&mut self) -> Translated {
        let mut value = self.primary()?;
        while let operator @ ("." | "[" | "++" | "--") = self.peek(0) {
            self.at += 1;
            value = match operator {
                "." => self.member(&value)?,
                "[" => self.element(&value)?,
                _ => {
                    self.require_place(&value)?;
                    Value::new(value.ty, format!("({}{operator})", value.glsl))
                }
            };
            value = self.bounded(value)?;
        }
        Ok(value)
    }

    fn member(&mut self, value: &Value) -> Translated {
        let name = self.word()?;
        let found = match value.ty {
            _ if value.length.is_some() => None,
            Type::Vector(base, lanes) => swizzle(value, base, lanes, &name),
            Type::Matrix(rows, columns) => matrix_member(value, [rows, columns], &name),
            _ => None,
        };
        found.ok_or_else(|| self.fault(format!("a {} has no `.{name}`", value.ty)))
    }

    fn element(&mut self, value: &Value) -> Translated {
        let index = self.expression()?;
        self.expect("]")?;
        let (ty, count) = match (value.length, value.ty) {
            (Some(length), ty) => (ty, length),
            (None, Type::Vector(_, 1)) => return Ok(value.clone()),
            (None, Type::Vector(base, lanes)) => (Type::Vector(base, 1), lanes),
            (None, Type::Matrix(rows, columns)) => (Type::floats(columns), rows),
            (None, ty) => return Err(self.fault(format!("a {ty} has no elements"))),
        };
        let index = match index.constant {
            Some(number) => (number as usize).min(count - 1).to_string(),
            None => format!("clamp(int({}), 0, {})", self.convert(&index, FLOAT)?, count - 1),
        };
        Ok(Value { is_place: value.is_place, ..Value::new(ty, format!("{}[{index}]", value.glsl)) })
    }

    fn primary(&mut self) -> Translated {
        if self.eat("(") {
            let value = self.expression()?;
            return self.expect(")").map(|()| value);
        }
        let text = self.peek(0);
        if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let number = text.trim_end_matches(['f', 'F', 'h', 'H', 'l', 'L']).parse::<f64>().ok();
            let number = number.or_else(|| self.tokens[self.at].number());
            let number = number.ok_or_else(|| self.expected("a value"))?;
            let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
            self.at += 1;
            return Ok(Value::number(if is_whole { Base::Int } else { Base::Float }, number));
        }
        let name = self.word().map_err(|_| self.expected("a value"))?;
        if !self.eat("(") {
            return self.variable(&name);
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`)`"));
            }
            arguments.push(self.assignment()?);
        }
        match Type::named(&name) {
            Some(ty) => self.construct(ty, &arguments),
            None => self.call(&name, &arguments),
        }
    }

    pub(super) fn construct(&self, ty: Type, arguments: &[Value]) -> Translated {
        if let [only] = arguments {
            return Ok(Value::new(ty, self.convert(only, ty)?));
        }
        let given: usize = arguments.iter().map(|argument| argument.ty.size()).sum();
        if given != ty.size() || given == 0 {
            return Err(self.fault(format!("a {ty} is made of {} numbers, not {given}", ty.size())));
        }
        let part = |argument: &Value| match argument.ty {
            Type::Matrix(..) => Ok(argument.components().join(", ")),
            own => self.convert(argument, Type::Vector(ty.base(), own.size())),
        };
        let parts = arguments.iter().map(part).collect::<Translated<Vec<_>>>()?;
        Ok(Value::new(ty, format!("{}({})", ty.glsl(), parts.join(", "))))
    }

    fn variable(&mut self, name: &Rc<str>) -> Translated {
        let declared = self.scopes.iter().rev().find_map(|scope| scope.get(name));
        if let Some(value) = declared.or(self.borrowed.get(name).map(|(copy, _)| copy)) {
            return Ok(value.clone());
        }
        if let "true" | "false" = &**name {
            return Ok(Value::number(Base::Bool, f64::from(&**name == "true")));
        }
        if let Some(given) = (self.given)(name) {
            let copy = Value::place(Type::named(given.type_name).unwrap_or(FLOAT), self.new_name());
            self.borrowed.insert(name.clone(), (copy.clone(), given.glsl));
            return Ok(copy);
        }
        if let Some(texture) = name.strip_prefix("texsize_") {
            let (index, _) = self.sizes.insert_full(texture.to_ascii_lowercase());
            let size = format!("milk_size_{index}.xy");
            return Ok(Value::new(Type::floats(4), format!("vec4({size}, 1. / {size})")));
        }
        if name.starts_with("sampler_") || self.textures.contains(name) {
            let name = name.strip_prefix("sampler_").unwrap_or(name).to_ascii_lowercase();
            let (ty, (index, _)) = (Type::of_sampler(&name), self.samplers.insert_full(name));
            return Ok(Value::new(ty, format!("milk_sampler_{index}")));
        }
        Err(self.fault(format!("`{name}` is not declared")))
    }
}

fn comparison(operator: &str, ty: Type, a: &str, b: &str) -> Value {
    let function = match operator {
        "==" => "equal",
        "!=" => "notEqual",
        "<" => "lessThan",
        "<=" => "lessThanEqual",
        ">" => "greaterThan",
        _ => "greaterThanEqual",
    };
    let test = if ty.size() == 1 {
        format!("{a} {operator} {b}")
    } else {
        format!("{function}({a}, {b})")
    };
    Value::new(ty.with_base(Base::Bool), format!("{}({test})", ty.glsl()))
}

fn swizzle(value: &Value, base: Base, lanes: usize, letters: &str) -> Option<Value> {
    let lane = |letter| "xyzw".find(letter).or("rgba".find(letter)).filter(|lane| *lane < lanes);
    let picked: Vec<usize> = letters.chars().map(lane).collect::<Option<_>>()?;
    let ty = Type::Vector(base, Some(picked.len()).filter(|count| *count <= 4)?);
    if lanes == 1 {
        return Some(Value {
            is_place: value.is_place && picked.len() == 1,
            ..Value::new(ty, value.converted(ty)?)
        });
    }
    let repeats = (1..picked.len()).any(|at| picked[..at].contains(&picked[at]));
    let letters: String = picked.iter().map(|&lane| ['x', 'y', 'z', 'w'][lane]).collect();
    Some(Value {
        is_place: value.is_place && !repeats,
        ..Value::new(ty, format!("{}.{letters}", value.glsl))
    })
}

/// `_m01` counts from 0, and `_12` from 1.
fn matrix_member(value: &Value, [rows, columns]: [usize; 2], name: &str) -> Option<Value> {
    let (row, column) = match *name.as_bytes() {
        [b'_', b'm', row, column] => (row.checked_sub(b'0')?, column.checked_sub(b'0')?),
        [b'_', row, column] => (row.checked_sub(b'1')?, column.checked_sub(b'1')?),
        _ => return None,
    };
    let element = Value::new(FLOAT, format!("{}[{row}][{column}]", value.glsl));
    (usize::from(row) < rows && usize::from(column) < columns)
        .then_some(Value { is_place: value.is_place, ..element })
}
