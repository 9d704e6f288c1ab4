//! What a shader takes in and gives out: uniforms, samplers, varyings and its colour.
//!
//! GL finds these by name and WebGPU by number. Their declarations are taken out of the author's
//! code and written again with numbers: uniforms in one block, and varyings as plain globals that a
//! new `main` copies a column at a time, since arrays and matrices cannot pass between stages.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use indexmap::IndexMap;

use super::bodies::{self, Bodies};
use super::dialect::{self, Constants};
use super::items::{self, Declaration, Item, Scalar, Shape, Variable};
use super::token::{Origin, Token, generated};
use super::{Fault, condition};

/// The binding of the block that holds every [`Uniform`].
pub const UNIFORM_BINDING: u32 = 0;
/// Longer arrays are only ever filled by a script, so they stay plain globals, at zero.
const MAX_ARRAY_LENGTH: usize = 16;

/// A scalar or vector uniform that the shader reads, or an array of them.
#[derive(Clone, Debug)]
pub struct Uniform {
    pub name: String,
    pub scalar: Scalar,
    pub components: usize,
    /// The byte offset of each element; one, unless it is an array.
    pub offsets: Vec<u32>,
    /// The numbers in `uniform vec2 a = vec2(1, 2);`.
    pub initial: Vec<f64>,
    pub origin: Option<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Flat,
    Cube,
    Volume,
}

/// A texture that the shader reads. Its sampler has the next binding.
#[derive(Clone, Debug)]
pub struct Sampler {
    pub name: String,
    pub dimension: Dimension,
    pub binding: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StageKind {
    Vertex,
    Fragment,
}

/// A declaration that was taken out of the code, or noted in it.
#[derive(Clone)]
struct Port {
    name: Token,
    type_name: Rc<str>,
    length: Option<usize>,
    flat: bool,
    initial: Vec<f64>,
}

impl Port {
    fn dimension(&self) -> Option<Dimension> {
        match &*self.type_name {
            "sampler2D" => Some(Dimension::Flat),
            "samplerCube" => Some(Dimension::Cube),
            "sampler3D" => Some(Dimension::Volume),
            _ => None,
        }
    }

    fn shape(&self) -> Option<Shape> {
        Shape::named(&self.type_name)
    }

    fn can_be_bound(&self) -> bool {
        let is_small = self.length.is_none_or(|length| (1..=MAX_ARRAY_LENGTH).contains(&length));
        self.dimension().is_some() && self.length.is_none()
            || self.shape().is_some_and(|shape| shape.columns == 1 && is_small)
    }

    /// The type and the expression of each vector in the varying.
    fn columns(&self) -> Vec<(String, String)> {
        let Some(shape) = self.shape() else { return Vec::new() };
        let indexed = |base: String, count: Option<usize>| match count {
            Some(count) => {
                (0..count.min(MAX_ARRAY_LENGTH)).map(|n| format!("{base}[{n}]")).collect()
            }
            None => vec![base],
        };
        let columns = Some(shape.columns).filter(|&columns| columns > 1);
        let vector = columns.map_or(self.type_name.to_string(), |_| format!("vec{}", shape.rows));
        let elements = indexed(self.name.text.to_string(), self.length).into_iter();
        elements
            .flat_map(|element| indexed(element, columns))
            .map(|part| (vector.clone(), part))
            .collect()
    }
}

/// One stage's code, without the declarations of its uniforms.
pub struct ShaderStage {
    kind: StageKind,
    code: Vec<Token>,
    uniforms: Vec<Port>,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

impl ShaderStage {
    pub fn new(kind: StageKind, tokens: &[Token]) -> Self {
        let tokens = dialect::translate_names(tokens);
        let items = items::split(&tokens);
        let mut stage = Self {
            kind,
            code: Vec::new(),
            uniforms: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let (mut bodies, mut constants) = (Bodies::new(&items), Constants::new());
        let mut integers: HashMap<Rc<str>, i64> = HashMap::new();
        let mut own_names = HashSet::new();
        for item in &items {
            let declaration = item.declaration();
            if let Some(found) = declaration.as_ref().filter(|found| !found.qualifiers.is_empty()) {
                if !found.is("const") {
                    stage.take_ports(found, &integers);
                    continue;
                }
                for Variable { name, value, .. } in &found.variables {
                    let value = condition::evaluate(value, &|word| integers.get(word).copied());
                    integers.extend(value.map(|value| (name.text.clone(), value)));
                }
            }
            own_names.extend(item.declared_names());
            let settled = constants.settle(item);
            match *item {
                Item { tokens, body: Some(body) } => {
                    stage.code.extend_from_slice(&tokens[..body]);
                    stage.code.extend(bodies.rewrite(&tokens[body..]));
                }
                _ => stage.code.extend(settled),
            }
        }
        // A standard uniform gives way to a global of the author's own.
        stage.uniforms.retain(|port| !own_names.contains(&port.name.text));
        for token in &mut stage.code {
            match &*token.text {
                "main" => token.text = "lumadeck_main".into(),
                "gl_FragColor" => token.text = "lumadeck_FragColor".into(),
                "gl_FragData" => token.text = "lumadeck_FragData".into(),
                _ => {}
            }
        }
        stage
    }

    fn take_ports(&mut self, declaration: &Declaration, integers: &HashMap<Rc<str>, i64>) {
        let type_tokens = declaration.type_tokens;
        let mut kept: Vec<&[Token]> = Vec::new();
        for variable in &declaration.variables {
            let array = if variable.array.is_empty() { &type_tokens[1..] } else { variable.array };
            let size = |size| condition::evaluate(size, &|word| integers.get(word).copied());
            let port = Port {
                name: variable.name.clone(),
                type_name: type_tokens[0].text.clone(),
                length: match array {
                    [_, inside @ .., _] => Some(size(inside).map_or(0, |size| size as usize)),
                    _ => None,
                },
                flat: declaration.is("flat"),
                initial: numbers(variable.value),
            };
            let writes = declaration.is("out")
                || declaration.is("varying") && self.kind == StageKind::Vertex;
            if declaration.is("uniform") && port.can_be_bound() {
                self.uniforms.push(port);
                continue;
            }
            // A front end and the author may both declare a varying.
            let ports = if writes { &mut self.outputs } else { &mut self.inputs };
            if !ports.iter().any(|known| known.name.text == port.name.text) {
                ports.extend((!declaration.is("uniform")).then_some(port));
                kept.push(variable.tokens);
            }
        }
        if !kept.is_empty() {
            self.code.extend_from_slice(type_tokens);
            self.code.extend(kept.join(&generated(",")[..]));
            self.code.extend(generated(";"));
        }
    }

    fn mentions(&self, name: &str) -> bool {
        self.code.iter().any(|token| token.is(name))
    }

    /// Adds the real `main`. `varyings` are the vertex stage's outputs, in the order of their locations.
    fn add_main(&mut self, varyings: &[Port], glue: &Glue) {
        let (mut declarations, mut copies) = (String::new(), String::new());
        let is_fed = |input: &Port, varying: &Port| {
            (&input.name.text, input.shape(), input.length)
                == (&varying.name.text, varying.shape(), varying.length)
        };
        let columns =
            varyings.iter().flat_map(|port| port.columns().into_iter().map(move |c| (port, c)));
        for (location, (port, (vector, part))) in columns.enumerate() {
            let carrier = format!("lumadeck_varying_{location}");
            let (direction, copy) = match self.kind {
                StageKind::Vertex => ("out", format!("{carrier} = {part};")),
                _ if self.inputs.iter().any(|input| is_fed(input, port)) => {
                    ("in", format!("{part} = {carrier};"))
                }
                _ => continue,
            };
            let is_flat =
                port.flat || port.shape().is_some_and(|shape| shape.scalar != Scalar::Float);
            let flat = if is_flat { "flat" } else { "" };
            declarations +=
                &format!("layout(location = {location}) {flat} {direction} {vector} {carrier};");
            copies += &copy;
        }
        let main = if self.kind == StageKind::Vertex {
            // Row 0 is at the bottom, and GL's depth runs from -1.
            format!(
                "{declarations} void main() {{ lumadeck_main(); {copies} gl_Position.y = -gl_Position.y;
                 gl_Position.z = (gl_Position.z + gl_Position.w) * .5; }}"
            )
        } else {
            let unfed =
                self.inputs.iter().filter(|input| !varyings.iter().any(|v| is_fed(input, v)));
            for input in unfed.filter(|input| &*input.type_name == "vec2" && input.length.is_none())
            {
                copies += &format!("{} = {};", input.name.text, glue.uv);
            }
            let colour = match self.outputs.first() {
                Some(port) if &*port.type_name == "vec3" => format!("vec4({}, 1)", port.name.text),
                Some(port) => format!("vec4({})", port.name.text),
                None if self.mentions("lumadeck_FragColor") => "lumadeck_FragColor".to_owned(),
                None => "lumadeck_FragData[0]".to_owned(),
            };
            self.code.splice(..0, generated("vec4 lumadeck_FragColor, lumadeck_FragData[1];"));
            format!(
                "{declarations} layout(location = 0) out vec4 lumadeck_colour;
                 void main() {{ {copies} lumadeck_main(); lumadeck_colour = {colour}; {} }}",
                glue.finish
            )
        };
        self.code.extend(generated(&main));
    }
}

/// What a front end adds to the fragment stage's `main`.
#[derive(Clone, Copy)]
pub struct Glue<'a> {
    /// An expression for each `vec2` varying that no vertex stage writes.
    pub uv: &'a str,
    /// Statements that may change `lumadeck_colour` after the author's `main` has run.
    pub finish: &'a str,
}

/// The stages of a program as whole shaders, and what they read.
pub struct Linked {
    pub vertex: Option<Vec<Token>>,
    pub fragment: Vec<Token>,
    pub uniforms: Vec<Uniform>,
    pub samplers: Vec<Sampler>,
}

pub fn link(
    mut vertex: Option<ShaderStage>,
    mut fragment: ShaderStage,
    glue: &Glue,
) -> Result<Linked, Fault> {
    let varyings = vertex.as_ref().map_or(Vec::new(), |stage| stage.outputs.clone());
    let mut read: IndexMap<Rc<str>, Port> = IndexMap::new();
    for stage in vertex.iter_mut().chain([&mut fragment]) {
        if !stage.mentions("lumadeck_main") {
            return Err(Fault {
                origin: None,
                message: "the shader has no `main` function".into(),
            });
        }
        stage.add_main(&varyings, glue);
        let words: HashSet<&Rc<str>> = stage.code.iter().map(|token| &token.text).collect();
        stage.uniforms.retain(|port| words.contains(&port.name.text));
        // The author's own declaration comes last, and wins.
        read.extend(stage.uniforms.iter().map(|port| (port.name.text.clone(), port.clone())));
    }

    let (mut uniforms, mut samplers) = (Vec::new(), Vec::new());
    let mut declarations: Vec<(&Port, String)> = Vec::new();
    let mut end: u32 = 0;
    for port in read.values() {
        let (name, type_name) = (&port.name.text, &port.type_name);
        if let Some(dimension) = port.dimension() {
            let binding = UNIFORM_BINDING + 1 + 2 * samplers.len() as u32;
            declarations
                .push((port, format!("layout(binding = {binding}) uniform {type_name} {name};")));
            samplers.push(Sampler { name: dialect::unescape(name), dimension, binding });
        } else if let Some(Shape { scalar, rows: components, .. }) = port.shape() {
            // std140: the elements of an array are 16 bytes apart.
            let bytes = if port.length.is_some() { 16 } else { 4 * components as u32 };
            let start = end.next_multiple_of(bytes.next_power_of_two());
            let count = port.length.unwrap_or(1) as u32;
            end = start + bytes * count;
            let array = port.length.map_or(String::new(), |length| format!("[{length}]"));
            declarations
                .push((port, format!("layout(offset = {start}) {type_name} {name}{array};")));
            uniforms.push(Uniform {
                name: dialect::unescape(name),
                scalar,
                components,
                offsets: (0..count).map(|n| start + n * bytes).collect(),
                initial: port.initial.clone(),
                origin: port.name.origin,
            });
        }
    }

    let assemble = |stage: ShaderStage| {
        let own = |is_sampler: bool| -> String {
            let is_own =
                |port: &Port| stage.uniforms.iter().any(|own| own.name.text == port.name.text);
            let wanted = |port: &Port| port.dimension().is_some() == is_sampler && is_own(port);
            declarations
                .iter()
                .filter(|(port, _)| wanted(port))
                .map(|(_, text)| text.as_str())
                .collect()
        };
        let (mut head, members) = (own(true), own(false));
        if !members.is_empty() {
            head += &format!(
                "layout(std140, binding = {UNIFORM_BINDING}) uniform lumadeck_Uniforms {{ {members} }};"
            );
        }
        [dialect::stand_ins(&stage.code), bodies::support(), generated(&head), stage.code].concat()
    };
    Ok(Linked { vertex: vertex.map(assemble), fragment: assemble(fragment), uniforms, samplers })
}

/// The literals in `tokens`, with their signs; `true` is 1.
pub fn numbers(tokens: &[Token]) -> Vec<f64> {
    let value = |(at, token): (usize, &Token)| match &*token.text {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ if at > 0 && tokens[at - 1].is("-") => token.number().map(|number| -number),
        _ => token.number(),
    };
    tokens.iter().enumerate().filter_map(value).collect()
}
