//! HLSL's types, and the conversions that it makes without being asked.

/// In the order in which they give way to one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    Bool,
    Int,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    /// With one lane, a scalar.
    Vector(Base, usize),
    /// Rows and columns. A row is a column in GLSL, so constructors and indexing carry over.
    Matrix(usize, usize),
    /// With the number of its dimensions.
    Sampler(usize),
}

pub const FLOAT: Type = Type::floats(1);

impl Type {
    pub const fn floats(lanes: usize) -> Self {
        Self::Vector(Base::Float, lanes)
    }

    pub fn named(name: &str) -> Option<Self> {
        match name {
            "void" => return Some(Self::Void),
            "sampler" | "sampler2D" => return Some(Self::Sampler(2)),
            "sampler3D" => return Some(Self::Sampler(3)),
            _ => {}
        }
        let (word, size) = name.split_at(name.find(char::is_numeric).unwrap_or(name.len()));
        let base = match word {
            "float" | "half" | "double" => Base::Float,
            "int" | "uint" => Base::Int,
            "bool" => Base::Bool,
            _ => return None,
        };
        let count = |digit: u8| usize::from(digit - b'0');
        match *size.as_bytes() {
            [] => Some(Self::Vector(base, 1)),
            [lanes @ b'1'..=b'4']
            | [b'1', b'x', lanes @ b'1'..=b'4']
            | [lanes @ b'2'..=b'4', b'x', b'1'] => Some(Self::Vector(base, count(lanes))),
            [rows @ b'2'..=b'4', b'x', columns @ b'2'..=b'4'] => {
                Some(Self::Matrix(count(rows), count(columns)))
            }
            _ => None,
        }
    }

    /// A texture's name decides its shape, however it is declared.
    pub fn of_sampler(name: &str) -> Self {
        let is_volume = ["noisevol_lq", "noisevol_hq"].iter().any(|volume| name.ends_with(volume));
        Self::Sampler(if is_volume { 3 } else { 2 })
    }

    pub fn glsl(self) -> String {
        match self {
            Self::Void => "void".into(),
            Self::Vector(_, 1) => "float".into(),
            Self::Vector(_, lanes) => format!("vec{lanes}"),
            Self::Matrix(rows, columns) => format!("mat{rows}x{columns}"),
            Self::Sampler(dimensions) => format!("sampler{dimensions}D"),
        }
    }

    /// The numbers in it.
    pub fn size(self) -> usize {
        match self {
            Self::Vector(_, lanes) => lanes,
            Self::Matrix(rows, columns) => rows * columns,
            Self::Void | Self::Sampler(_) => 0,
        }
    }

    pub fn base(self) -> Base {
        if let Self::Vector(base, _) = self { base } else { Base::Float }
    }

    pub fn with_base(self, base: Base) -> Self {
        if let Self::Vector(_, lanes) = self { Self::Vector(base, lanes) } else { self }
    }

    /// What two operands both become: a scalar spreads, and the longer vector is cut short.
    pub fn common(self, other: Self) -> Self {
        let shape = match (self, other) {
            (Self::Vector(_, 1), shape) | (shape, Self::Vector(_, 1)) => shape,
            _ if other.size() < self.size() => other,
            _ => self,
        };
        shape.with_base(self.base().max(other.base()))
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let word = ["bool", "int", "float"][self.base() as usize];
        match self {
            Self::Vector(_, 1) => write!(f, "{word}"),
            Self::Vector(_, lanes) => write!(f, "{word}{lanes}"),
            Self::Matrix(rows, columns) => write!(f, "{word}{rows}x{columns}"),
            _ => write!(f, "{}", self.glsl()),
        }
    }
}

/// A translated expression. Its text needs no brackets round it to be an operand.
#[derive(Clone, Debug)]
pub struct Value {
    pub glsl: String,
    pub ty: Type,
    /// For an array, the number of its elements, which are of the type `ty`.
    pub length: Option<usize>,
    /// It can be assigned to.
    pub is_place: bool,
    /// The value of a scalar, where that is known already.
    pub constant: Option<f64>,
}

impl Value {
    pub fn new(ty: Type, glsl: String) -> Self {
        Self { glsl, ty, length: None, is_place: false, constant: None }
    }

    pub fn place(ty: Type, glsl: String) -> Self {
        Self { is_place: true, ..Self::new(ty, glsl) }
    }

    pub fn number(base: Base, number: f64) -> Self {
        let glsl = format!("({:?})", (number as f32).clamp(f32::MIN, f32::MAX));
        Self { constant: Some(number), ..Self::new(Type::Vector(base, 1), glsl) }
    }

    /// The GLSL of the value as a `to`, if HLSL allows that.
    pub fn converted(&self, to: Type) -> Option<String> {
        let (glsl, name) = (&self.glsl, to.glsl());
        let shaped = match (self.ty, to) {
            _ if self.length.is_some() => return None,
            (from, _) if from.glsl() == name => glsl.clone(),
            (Type::Vector(_, 1), Type::Matrix(..)) => format!("({name}(0) + {glsl})"),
            (Type::Vector(_, from), Type::Vector(_, lanes)) if from == 1 || from > lanes => {
                format!("{name}({glsl})")
            }
            (Type::Matrix(rows, columns), Type::Matrix(fewer_rows, fewer_columns))
                if rows >= fewer_rows && columns >= fewer_columns =>
            {
                format!("{name}({glsl})")
            }
            (Type::Vector(_, 4), Type::Matrix(2, 2))
            | (Type::Matrix(2, 2), Type::Vector(_, 4))
            | (Type::Matrix(..), Type::Vector(_, 1)) => {
                format!("{name}({glsl})")
            }
            _ => return None,
        };
        Some(match to.base() {
            Base::Int if self.ty.base() == Base::Float => format!("trunc({shaped})"),
            Base::Bool if self.ty.base() != Base::Bool => format!("abs(sign({shaped}))"),
            _ => shaped,
        })
    }

    /// The GLSL of each number in it, in order.
    pub fn components(&self) -> Vec<String> {
        let component = |index: usize| match self.ty {
            Type::Vector(_, 1) => self.glsl.clone(),
            Type::Matrix(_, columns) => {
                format!("{}[{}][{}]", self.glsl, index / columns, index % columns)
            }
            _ => format!("{}[{index}]", self.glsl),
        };
        (0..self.ty.size()).map(component).collect()
    }
}
