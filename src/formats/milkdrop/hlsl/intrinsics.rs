//! Calls: of the shader's own functions, and of those that HLSL has built in.

use super::types::{Base, FLOAT, Type, Value};
use super::{Function, Translated, Translator};

/// For functions whose arguments all become one type: the name in GLSL, and how many they take.
fn lane_by_lane(name: &str) -> Option<(String, usize)> {
    let supported = format!("milk_{name}");
    Some(match name {
        "abs" | "sign" | "floor" | "ceil" | "trunc" | "sin" | "cos" | "tan" | "atan" | "sinh"
        | "cosh" | "tanh" | "exp" | "exp2" | "degrees" | "radians" | "fwidth" | "length" => {
            (name.into(), 1)
        }
        "min" | "max" | "step" | "reflect" | "dot" | "distance" => (name.into(), 2),
        "faceforward" => (name.into(), 3),
        "saturate" | "sqrt" | "rsqrt" | "log" | "log2" | "log10" | "asin" | "acos" | "round"
        | "normalize" => (supported, 1),
        "pow" | "fmod" => (supported, 2),
        "clamp" | "smoothstep" => (supported, 3),
        "frac" => ("fract".into(), 1),
        "ddx" => ("dFdx".into(), 1),
        "ddy" => ("dFdy".into(), 1),
        "atan2" => ("atan".into(), 2),
        "lerp" => ("mix".into(), 3),
        _ => return None,
    })
}

impl Translator<'_> {
    pub(super) fn call(&self, name: &str, arguments: &[Value]) -> Translated {
        let misfit = |function: &&Function| {
            let pairs = function.parameters.iter().zip(arguments);
            let cost = |(&(ty, _), argument): (&(Type, bool), &Value)| match argument.converted(ty)
            {
                Some(_) => {
                    4 * usize::from(argument.ty.size() != ty.size())
                        + usize::from(argument.ty != ty)
                }
                None => 1000,
            };
            pairs.map(cost).sum::<usize>()
        };
        let is_callable =
            |own: &&Function| &*own.name == name && own.parameters.len() == arguments.len();
        match self.functions.iter().rev().filter(is_callable).min_by_key(misfit) {
            Some(own) => self.typed_call(&own.glsl, own.returns, &own.parameters, arguments),
            None => self.intrinsic(name, arguments),
        }
    }

    fn typed_call(
        &self,
        glsl: &str,
        returns: Type,
        parameters: &[(Type, bool)],
        arguments: &[Value],
    ) -> Translated {
        let pass = |(&(ty, is_written), argument): (&(Type, bool), &Value)| match is_written {
            true => self.require_place(argument).map(|()| argument.glsl.clone()),
            false => self.convert(argument, ty),
        };
        let passed = parameters.iter().zip(arguments).map(pass).collect::<Translated<Vec<_>>>()?;
        Ok(Value::new(returns, format!("{glsl}({})", passed.join(", "))))
    }

    fn intrinsic(&self, name: &str, arguments: &[Value]) -> Translated {
        let common = arguments.iter().fold(FLOAT, |ty, argument| ty.common(argument.ty));
        let (read, written) = ((common, false), (common, true));
        let call =
            |glsl, returns, parameters: &[_]| self.typed_call(glsl, returns, parameters, arguments);
        match (name, arguments) {
            (
                "tex2D" | "tex3D" | "tex2Dlod" | "tex3Dlod" | "tex2Dbias" | "tex3Dbias",
                [sampler, at],
            )
            | ("tex2D" | "tex2Dgrad", [sampler, at, _, _]) => self.sample(sampler, at),
            ("mul", [left, right]) => self.multiply(left, right),
            ("transpose", [Value { ty: Type::Matrix(rows, columns), .. }]) => {
                call(name, Type::Matrix(*columns, *rows), &[read])
            }
            ("determinant", [Value { ty: Type::Matrix(..), .. }]) => call(name, FLOAT, &[read]),
            _ if !matches!(common, Type::Vector(..)) && lane_by_lane(name).is_some() => {
                Err(self.fault(format!("`{name}` cannot take a {common}")))
            }
            // Compilers multiply these out, which keeps the sign.
            ("pow", [base, Value { constant: Some(1.0), .. }]) => {
                Ok(Value::new(common, self.convert(base, common)?))
            }
            ("cross", [_, _]) => call(name, Type::floats(3), &[(Type::floats(3), false); 2]),
            ("refract", [_, _, _]) => call(name, common, &[read, read, (FLOAT, false)]),
            ("modf", [_, _]) => call(name, common, &[read, written]),
            ("sincos", [_, _, _]) => call("milk_sincos", Type::Void, &[read, written, written]),
            ("any" | "all", [value]) => {
                let truth = match common.size() {
                    1 => self.condition(value)?,
                    lanes => format!(
                        "{name}(bvec{lanes}({}))",
                        self.convert(value, Type::floats(lanes))?
                    ),
                };
                Ok(Value::new(Type::Vector(Base::Bool, 1), format!("float({truth})")))
            }
            _ => match lane_by_lane(name) {
                Some((glsl, count)) if count == arguments.len() => {
                    let is_scalar = matches!(name, "length" | "dot" | "distance");
                    call(&glsl, if is_scalar { FLOAT } else { common }, &vec![read; count])
                }
                _ => Err(self.fault(format!(
                    "there is no function `{name}` of {} arguments",
                    arguments.len()
                ))),
            },
        }
    }

    /// No texture here has mipmaps, and naming the level makes a read safe inside a loop.
    fn sample(&self, sampler: &Value, at: &Value) -> Translated {
        let Type::Sampler(dimensions) = sampler.ty else {
            return Err(self.fault(format!("a {} is not a sampler", sampler.ty)));
        };
        let at = match (dimensions, at.ty.size()) {
            (3, 2) => format!("vec3({}, 0)", self.convert(at, Type::floats(2))?),
            _ => self.convert(at, Type::floats(dimensions))?,
        };
        Ok(Value::new(Type::floats(4), format!("textureLod({}, {at}, 0.)", sampler.glsl)))
    }

    /// Rows are GLSL's columns, so the operands change places.
    fn multiply(&self, left: &Value, right: &Value) -> Translated {
        let (floats, matrix) = (Type::floats, Type::Matrix);
        let [left_type, right_type, result] = match (left.ty, right.ty) {
            (Type::Vector(_, 1), _) | (_, Type::Vector(_, 1)) => {
                return self.operate("*", left, right);
            }
            (Type::Vector(_, lanes), Type::Matrix(rows, columns)) => {
                let inner = lanes.min(rows);
                [floats(inner), matrix(inner, columns), floats(columns)]
            }
            (Type::Matrix(rows, columns), Type::Vector(_, lanes)) => {
                let inner = lanes.min(columns);
                [matrix(rows, inner), floats(inner), floats(rows)]
            }
            (Type::Matrix(rows, inner), Type::Matrix(other, columns)) => {
                let inner = inner.min(other);
                [matrix(rows, inner), matrix(inner, columns), matrix(rows, columns)]
            }
            _ => return self.intrinsic("dot", &[left.clone(), right.clone()]),
        };
        let (left, right) = (self.convert(left, left_type)?, self.convert(right, right_type)?);
        Ok(Value::new(result, format!("({right} * {left})")))
    }
}
