//! Makes WebGL and old desktop GLSL mean the same as `#version 450`.
//!
//! 450 is the one version that glslang turns into SPIR-V and that takes the constructs of both.
//! It differs in the names it reserves and in what it counts as constant.

use std::collections::HashSet;
use std::rc::Rc;

use super::items::{self, Item, Shape};
use super::token::{Token, find_outer, generated, is_at, past_group, split_outer};

/// Put before an author's name that 450 has taken.
const ESCAPE: &str = "lumadeck_user_";

const RESERVED: &str = "active asm atomic_uint buffer cast class coherent common double dvec2 dvec3 \
    dvec4 dmat2 dmat3 dmat4 enum extern external filter fixed fvec2 fvec3 fvec4 goto half hvec2 \
    hvec3 hvec4 image1D image2D image3D imageCube imageBuffer inline input interface long namespace \
    noinline nonprivate output packed partition patch precise public readonly resource restrict \
    sample sampler samplerShadow sampler1D samplerBuffer shared short sizeof static subpassInput \
    subroutine superp template texture1D texture2D texture3D textureCube texture2DArray \
    texture2DRect textureBuffer this typedef union unsigned using volatile writeonly \
    lumadeck_guard lumadeck_rounds_left";

/// Qualifiers that GLSL 1.20 lacks, and so allows as names. A name is never followed by a word.
const LATER_QUALIFIERS: [&str; 4] = ["flat", "smooth", "centroid", "noperspective"];

/// Built-in functions that some dialect lacks, so that authors write their own.
const LATER_FUNCTIONS: &str = "acosh asinh atanh barrier bitCount bitfieldExtract bitfieldInsert \
    bitfieldReverse cosh determinant dFdxCoarse dFdxFine dFdyCoarse dFdyFine findLSB findMSB fma \
    frexp fwidthCoarse fwidthFine imulExtended inverse isinf isnan ldexp modf noise1 noise2 noise3 \
    noise4 outerProduct packSnorm4x8 packUnorm4x8 round roundEven sinh tanh texelFetch texture \
    textureGather textureQueryLod transpose trunc uaddCarry umulExtended unpackSnorm4x8 \
    unpackUnorm4x8 usubBorrow texture2D textureCube";

/// The built-in functions that glslang works out while it compiles.
const FOLDED: &str = "abs acos all any asin atan ceil clamp cos cross degrees distance dot equal \
    exp exp2 faceforward floor fract greaterThan greaterThanEqual inversesqrt length lessThan \
    lessThanEqual log log2 max min mix mod normalize not notEqual pow radians reflect refract round \
    roundEven sign sin smoothstep sqrt step tan trunc true false";

/// The name as its author typed it.
pub fn unescape(text: &str) -> String {
    text.replace(ESCAPE, "")
}

/// The name under which a call of a built-in function goes to the compiler.
fn builtin_call(name: &str) -> Option<&'static str> {
    Some(match name {
        "texture" | "texture2D" | "texture3D" | "textureCube" => "texture",
        "texture2DLod" | "texture2DLodEXT" | "textureCubeLod" | "textureCubeLodEXT" => "textureLod",
        "texture2DGradEXT" | "textureCubeGradEXT" => "textureGrad",
        "texture2DProj" => "textureProj",
        "inverse" => "lumadeck_inverse",
        "modf" => "lumadeck_modf",
        "outerProduct" => "lumadeck_outerProduct",
        _ => return None,
    })
}

/// The name and arity of each function of the author's that would clash with one of 450's.
fn redefined_builtins(tokens: &[Token]) -> Vec<(&str, usize)> {
    let items = items::split(tokens).into_iter().filter_map(|item| {
        let name = &**item.function_name()?;
        let is_in = |names: &str| names.split_whitespace().any(|builtin| builtin == name);
        let open = find_outer(item.tokens, 0, "(");
        let count = arity(item.tokens, open)?;
        // Every dialect has the older functions, so a new overload must leave their forms in reach.
        let parameters = item.tokens.get(open..item.body?)?;
        let shapes: Vec<Shape> = parameters.iter().filter_map(|t| Shape::named(&t.text)).collect();
        let is_built_in_form = shapes.len() == count
            && shapes.iter().all(|shape| *shape == shapes[0] && shape.columns == 1)
            && (name != "cross" || shapes[0].rows == 3);
        (is_in(LATER_FUNCTIONS) || is_in(FOLDED) && is_built_in_form).then_some((name, count))
    });
    items.collect()
}

/// The number of arguments in the brackets that open at `open`.
fn arity(tokens: &[Token], open: usize) -> Option<usize> {
    let inside = tokens.get(open + 1..past_group(tokens, open) - 1)?;
    is_at(tokens, open, "(").then(|| split_outer(inside, ",").len())
}

/// Drops precision qualifiers, which would only lower the precision, and renames what must be.
pub fn translate_names(tokens: &[Token]) -> Vec<Token> {
    let reserved: HashSet<&str> = RESERVED.split_whitespace().chain(["texture"]).collect();
    let redefined = redefined_builtins(tokens);

    let mut output = Vec::with_capacity(tokens.len());
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        at += 1;
        let name = &*token.text;
        let escaped = || format!("{ESCAPE}{name}").into();
        let before_word = || tokens.get(at).is_some_and(Token::is_word);
        let text = match name {
            _ if !token.is_word() => token.text.clone(),
            "highp" | "mediump" | "lowp" => continue,
            "precision" if before_word() => {
                at = find_outer(tokens, at, ";") + 1;
                continue;
            }
            _ if redefined
                .iter()
                .any(|&(own, count)| own == name && arity(tokens, at) == Some(count)) =>
            {
                escaped()
            }
            _ => match builtin_call(name).filter(|_| is_at(tokens, at, "(")) {
                Some(call) => call.into(),
                None if reserved.contains(name) || name == "precision" => escaped(),
                None if token.is_any(&LATER_QUALIFIERS) && !before_word() => escaped(),
                None => token.text.clone(),
            },
        };
        output.push(Token { text, ..token.clone() });
    }
    output
}

/// Stand-ins for the built-in functions that `tokens` calls and naga lacks on some back end.
pub fn stand_ins(tokens: &[Token]) -> Vec<Token> {
    let calls = |name: &str| tokens.iter().any(|token| token.is(name));
    let mut text = String::new();
    if calls("lumadeck_inverse") {
        text += include_str!("inverse.glsl");
    }
    if calls("lumadeck_modf") {
        for t in ["float", "vec2", "vec3", "vec4"] {
            text +=
                &format!("{t} lumadeck_modf({t} x, out {t} i) {{ i = trunc(x); return x - i; }}");
        }
    }
    if calls("lumadeck_outerProduct") {
        for (columns, rows) in (2..=4).flat_map(|columns| (2..=4).map(move |rows| (columns, rows)))
        {
            let matrix = format!("mat{columns}x{rows}");
            let products: Vec<_> = (0..columns).map(|n| format!("c * r[{n}]")).collect();
            text += &format!(
                "{matrix} lumadeck_outerProduct(vec{rows} c, vec{columns} r) {{ return {matrix}({}); }}",
                products.join(",")
            );
        }
    }
    generated(&text)
}

/// Follows the global constants of a shader, to find those that glslang cannot work out.
pub struct Constants {
    known: HashSet<Rc<str>>,
}

impl Constants {
    pub fn new() -> Self {
        Self { known: FOLDED.split_whitespace().map(Rc::from).collect() }
    }

    /// The item, as a plain variable if it is a `const` that only another compiler could fold.
    pub fn settle(&mut self, item: &Item) -> Vec<Token> {
        for pair in item.tokens.windows(2).filter(|pair| pair[0].is("struct")) {
            self.known.insert(pair[1].text.clone());
        }
        let Some(declaration) = item.declaration().filter(|found| found.is("const")) else {
            for name in item.declared_names() {
                self.known.remove(name);
            }
            return item.tokens.to_vec();
        };
        let names = || declaration.variables.iter().map(|variable| &variable.name.text);
        self.known.extend(names().cloned());
        if declaration.variables.iter().all(|variable| self.folds(variable.value)) {
            return item.tokens.to_vec();
        }
        for name in names() {
            self.known.remove(name);
        }
        item.tokens.iter().filter(|token| !token.is("const")).cloned().collect()
    }

    fn folds(&self, value: &[Token]) -> bool {
        value.iter().enumerate().filter(|(_, token)| token.is_word()).all(|(at, word)| {
            let is_member = at > 0 && value[at - 1].is(".");
            let is_measured = is_at(value, at + 1, ".") && is_at(value, at + 2, "length");
            is_member
                || is_measured
                || self.known.contains(&word.text)
                || Shape::named(&word.text).is_some()
        })
    }
}
