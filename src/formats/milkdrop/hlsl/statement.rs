//! Declarations, functions and statements.

use std::collections::HashMap;
use std::rc::Rc;

use super::types::{Base, Type, Value};
use super::{Function, Translated, Translator};

const MAX_ARRAY_LENGTH: usize = 1024;
const QUALIFIERS: [&str; 7] =
    ["static", "const", "uniform", "extern", "inline", "row_major", "column_major"];

impl Translator<'_> {
    /// Everything up to the end of `shader_body`, which becomes `milk_main`.
    pub(super) fn shader(&mut self) -> Translated<String> {
        let mut glsl = String::new();
        while !self.eat("shader_body") {
            if self.eat(";") {
                continue;
            }
            let (ty, is_constant) = self
                .declared_type()?
                .ok_or_else(|| self.expected("a declaration or `shader_body`"))?;
            glsl += &match self.peek(1) {
                "(" => self.function(ty)?,
                _ => self.variables(ty, is_constant)?,
            };
        }
        self.returns = Type::Void;
        self.expect("{")?;
        let body = self.block()?;
        Ok(format!("{glsl}void milk_main() {{\n{}{body}}}\n", self.start))
    }

    /// The type that opens a declaration, if one does, and whether it is `const`.
    fn declared_type(&mut self) -> Translated<Option<(Type, bool)>> {
        let (start, mut is_constant) = (self.at, false);
        while QUALIFIERS.contains(&self.peek(0)) {
            is_constant |= self.peek(0) == "const";
            self.at += 1;
        }
        match Type::named(self.peek(0)).filter(|_| self.peek(1) != "(") {
            Some(ty) => {
                self.at += 1;
                Ok(Some((ty, is_constant)))
            }
            None if self.at > start => Err(self.expected("a type")),
            None => Ok(None),
        }
    }

    fn declare(&mut self, name: Rc<str>, value: Value) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name, value);
        }
    }

    /// Passes over a semantic, such as `: COLOR` or `: register(s0)`.
    fn semantic(&mut self) -> Translated<()> {
        if self.eat(":") {
            self.word()?;
            if self.eat("(") {
                self.word()?;
                self.expect(")")?;
            }
        }
        Ok(())
    }

    fn function(&mut self, returns: Type) -> Translated<String> {
        let (name, glsl) = (self.word()?, self.new_name());
        self.expect("(")?;
        self.scopes.push(HashMap::new());
        let (mut parameters, mut declared) = (Vec::new(), Vec::new());
        self.eat("void");
        while !self.eat(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            let direction =
                ["in", "out", "inout"].into_iter().find(|word| self.eat(word)).unwrap_or("in");
            let (ty, _) = self.declared_type()?.ok_or_else(|| self.expected("a type"))?;
            let (name, value) = (self.word()?, Value::place(ty, self.new_name()));
            self.semantic()?;
            parameters.push((ty, direction != "in"));
            declared.push(format!("{direction} {} {}", ty.glsl(), value.glsl));
            self.declare(name, value);
        }
        self.semantic()?;
        self.expect("{")?;
        self.returns = returns;
        let body = self.block()?;
        self.scopes.pop();
        // HLSL lets a function that is never called return nothing.
        let end = Value::number(Base::Float, 0.0).converted(returns).unwrap_or_default();
        let text = format!(
            "{} {glsl}({}) {{ {body} return {end}; }}\n",
            returns.glsl(),
            declared.join(", ")
        );
        // Known only from here on, so nothing can call itself.
        self.functions.push(Function { name, glsl, parameters, returns });
        Ok(text)
    }

    /// A list of variables, with its semicolon.
    fn variables(&mut self, ty: Type, is_constant: bool) -> Translated<String> {
        let mut glsl = String::new();
        loop {
            glsl += &self.declarator(ty, is_constant)?;
            if !self.eat(",") {
                return self.expect(";").map(|()| glsl);
            }
        }
    }

    fn declarator(&mut self, ty: Type, is_constant: bool) -> Translated<String> {
        let (name, is_global) = (self.word()?, self.scopes.len() == 1);
        let length = if self.eat("[") { Some(self.array_length()?) } else { None };
        self.semantic()?;
        if ty.size() == 0 {
            // MilkDrop takes a sampler's filter and wrap from its name, whatever its state says.
            if self.eat("=") {
                self.expect("sampler_state")?;
                self.at += self.tokens[self.at..].iter().take_while(|token| !token.is("}")).count();
                self.expect("}")?;
            }
            self.textures.push(name);
            return Ok(String::new());
        }
        let initial = match self.eat("=") {
            true => Some(self.initialiser(ty, length)?),
            false if is_global && name.starts_with("texsize_") => return Ok(String::new()),
            false => None,
        };
        let length = initial.as_ref().map_or(length, |initial| initial.length);
        if length == Some(0) {
            return Err(self.fault("the array needs a length or values".into()));
        }
        let mut variable = Value { length, ..Value::place(ty, self.new_name()) };
        let known = initial.as_ref().and_then(|initial| initial.constant);
        variable.constant = known.filter(|_| is_constant && ty.size() == 1);
        let array = length.map_or(String::new(), |length| format!("[{length}]"));
        let declaration = format!("{} {}{array}", ty.glsl(), variable.glsl);
        let glsl = match initial {
            Some(initial) if is_global => {
                self.start += &format!("{} = {};\n", variable.glsl, initial.glsl);
                format!("{declaration};\n")
            }
            Some(initial) => format!("{declaration} = {};\n", initial.glsl),
            None => format!("{declaration};\n"),
        };
        self.declare(name, variable);
        Ok(glsl)
    }

    /// 0 where the values are to decide it.
    fn array_length(&mut self) -> Translated<usize> {
        if self.eat("]") {
            return Ok(0);
        }
        let length = self.assignment()?.constant.map(|length| length as usize);
        self.expect("]")?;
        length.filter(|length| (1..=MAX_ARRAY_LENGTH).contains(length)).ok_or_else(|| {
            self.fault(format!("an array's length must be a constant from 1 to {MAX_ARRAY_LENGTH}"))
        })
    }

    fn initialiser(&mut self, ty: Type, length: Option<usize>) -> Translated {
        if self.peek(0) != "{" && length.is_none() {
            let value = self.assignment()?;
            let constant = value.constant.filter(|number| {
                ty.base() == Base::Float || ty.base() == Base::Int && number.fract() == 0.0
            });
            return Ok(Value { constant, ..Value::new(ty, self.convert(&value, ty)?) });
        }
        let values = self.braced_values()?;
        let Some(length) = length else { return self.construct(ty, &values) };
        // The numbers fill the elements in order, however they are grouped.
        let numbers: Vec<String> = values.iter().flat_map(Value::components).collect();
        let length = if length == 0 {
            (numbers.len() / ty.size()).clamp(1, MAX_ARRAY_LENGTH)
        } else {
            length
        };
        if numbers.len() != length * ty.size() {
            return Err(self.fault(format!(
                "the array holds {} numbers, not {}",
                length * ty.size(),
                numbers.len()
            )));
        }
        let name = ty.glsl();
        let elements: Vec<String> =
            numbers.chunks(ty.size()).map(|part| format!("{name}({})", part.join(", "))).collect();
        Ok(Value {
            length: Some(length),
            ..Value::new(ty, format!("{name}[{length}]({})", elements.join(", ")))
        })
    }

    fn braced_values(&mut self) -> Translated<Vec<Value>> {
        self.expect("{")?;
        let mut values = Vec::new();
        while !self.eat("}") {
            match self.peek(0) {
                "{" => values.extend(self.nested(Self::braced_values)?),
                _ => values.push(self.assignment()?),
            }
            if !self.eat(",") && self.peek(0) != "}" {
                return Err(self.expected("`,`"));
            }
        }
        Ok(values)
    }

    /// What follows a `{`.
    fn block(&mut self) -> Translated<String> {
        self.scopes.push(HashMap::new());
        let mut glsl = String::from("{\n");
        while !self.eat("}") {
            glsl += &self.nested(Self::statement)?;
        }
        self.scopes.pop();
        Ok(glsl + "}\n")
    }

    /// The statement that an `if` or a loop governs.
    fn governed(&mut self) -> Translated<String> {
        self.scopes.push(HashMap::new());
        let glsl = self.nested(Self::statement)?;
        self.scopes.pop();
        Ok(format!("{{\n{glsl}}}\n"))
    }

    fn bracketed_condition(&mut self) -> Translated<String> {
        self.expect("(")?;
        let value = self.expression()?;
        self.expect(")")?;
        self.condition(&value)
    }

    fn statement(&mut self) -> Translated<String> {
        // Attributes, such as `[unroll]`, only advise the compiler.
        if self.eat("[") {
            self.at += self.tokens[self.at..].iter().take_while(|token| !token.is("]")).count();
            self.expect("]")?;
        }
        let keywords = ["{", "if", "for", "while", "do", "return", "break", "continue"];
        let glsl = match keywords.into_iter().find(|keyword| self.eat(keyword)) {
            Some("{") => return self.block(),
            Some("if") => {
                let (condition, then) = (self.bracketed_condition()?, self.governed()?);
                let otherwise = if self.eat("else") {
                    format!("else {}", self.governed()?)
                } else {
                    String::new()
                };
                return Ok(format!("if {condition} {then}{otherwise}"));
            }
            Some("for") => return self.for_loop(),
            Some("while") => {
                let condition = guarded(&self.bracketed_condition()?);
                return Ok(format!("while ({condition}) {}", self.governed()?));
            }
            Some("do") => {
                let body = self.governed()?;
                self.expect("while")?;
                format!("do {body} while ({})", guarded(&self.bracketed_condition()?))
            }
            Some("return") if self.peek(0) != ";" => {
                let value = self.expression()?;
                format!("return {}", self.convert(&value, self.returns)?)
            }
            Some(keyword) => keyword.to_owned(),
            None => return self.simple_statement(),
        };
        self.expect(";").map(|()| glsl + ";\n")
    }

    /// A declaration, an expression or nothing, with its semicolon.
    fn simple_statement(&mut self) -> Translated<String> {
        if let Some((ty, is_constant)) = self.declared_type()? {
            return self.variables(ty, is_constant);
        }
        let glsl = if self.peek(0) == ";" { String::new() } else { self.expression()?.glsl };
        self.expect(";").map(|()| glsl + ";\n")
    }

    /// The counter outlives its loop in HLSL, so it is declared before it.
    fn for_loop(&mut self) -> Translated<String> {
        self.expect("(")?;
        let start = self.simple_statement()?;
        let condition =
            if self.peek(0) == ";" { Value::number(Base::Bool, 1.0) } else { self.expression()? };
        let condition = guarded(&self.condition(&condition)?);
        self.expect(";")?;
        let advance = if self.peek(0) == ")" { String::new() } else { self.expression()?.glsl };
        self.expect(")")?;
        Ok(format!("{start}for (; {condition}; {advance}) {}", self.governed()?))
    }
}

fn guarded(condition: &str) -> String {
    format!("{condition} && milk_turns-- > 0")
}
