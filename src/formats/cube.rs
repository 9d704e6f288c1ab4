//! Colour look-up tables in the `.cube` format, each an effect of its own. It reads Adobe's form,
//! and Resolve's, which may have a 1D shaper before the 3D table and may be in video range.

use super::{Context, FrontEnd};
use crate::files::{Location, decode_text};
use crate::graph::{
    Binding, BufferSpec, Builtin, Draw, Expr, Graph, Pass, Program, Sampler, Scalar, TextureRef,
    UniformField, limits,
};
use crate::report::Report;
use crate::show::{Identity, Role};

const MAX_CURVE_SIZE: u64 = 65_536;
const MAX_CUBE_SIZE: u64 = 129;
/// Black and white in 10-bit video range.
const VIDEO_RANGE: [f32; 2] = [64.0 / 1023.0, 940.0 / 1023.0];

pub const FILE: FrontEnd =
    FrontEnd { claims: |file| file.extension() == "cube" && file.is_file(), identify, load };

/// The input that the first and the last entry stand for, by channel.
type Domain = [[f32; 3]; 2];

#[derive(Debug, Default, PartialEq)]
struct Table {
    curve_size: usize,
    cube_size: usize,
    /// Of the first table.
    domain: [Option<[f32; 3]>; 2],
    curve_range: Option<Domain>,
    cube_range: Option<Domain>,
    video_in: bool,
    video_out: bool,
    /// The curve, then the cube with red changing fastest.
    entries: Vec<[f32; 4]>,
}

fn identify(file: &Location) -> Result<Identity, Report> {
    // Not the TITLE, which most programs fill with their own name.
    let name = file.stem().into_owned();
    let description = "A colour look-up table.".into();
    Ok(Identity {
        name,
        description,
        role: Role::Effect,
        kind: "lut".into(),
        ..Identity::default()
    })
}

fn load(file: &Location, _: &Context<'_>) -> Result<Graph, Report> {
    let table = parse(&decode_text(&file.read_bytes()?))?;
    let whole = [table.domain[0].unwrap_or([0.0; 3]), table.domain[1].unwrap_or([1.0; 3])];
    let unit = [[0.0; 3], [1.0; 3]];
    let curve = table.curve_range.unwrap_or(whole);
    let cube = table.cube_range.unwrap_or(if table.curve_size == 0 { whole } else { unit });
    let range = |video| if video { VIDEO_RANGE } else { [0.0, 1.0] };
    let ([in_black, in_white], [out_black, out_white]) =
        (range(table.video_in), range(table.video_out));
    let with = |[x, y, z]: [f32; 3], w: f32| Expr::Constant([x, y, z, w].map(f64::from));
    let values = [
        with(curve[0], table.curve_size as f32),
        with(curve[1], 0.0),
        with(cube[0], table.cube_size as f32),
        with(cube[1], 0.0),
        with([in_black, in_white, out_black], out_white),
        Builtin::Amount.into(),
    ];
    let field = |(slot, value): (u32, _)| UniformField {
        offset: 16 * slot,
        scalar: Scalar::F32,
        lanes: 4,
        value,
    };
    let bindings = vec![
        (0, Binding::Uniforms((0..).zip(values).map(field).collect())),
        (1, Binding::Texture(TextureRef::Input(0))),
        (2, Binding::Buffer(0)),
        (3, Binding::Sampler(Sampler::default())),
    ];
    let program = Program::built_in(include_str!("../../shaders/cube.wgsl"), "look_up");
    let bytes: &[u8] = bytemuck::cast_slice(&table.entries);

    let mut graph = Graph { file: file.to_string(), ..Graph::default() };
    graph.manifest.identity = identify(file)?;
    graph.manifest.hints.self_mixed = true;
    graph.buffers.push(BufferSpec {
        name: "entries".into(),
        bytes: bytes.len() as u64,
        initial: Some(bytes.into()),
        is_lookup: true,
    });
    graph.passes.push(Pass::draw(
        "look_up",
        Draw::fullscreen(program, TextureRef::Output),
        bindings,
    ));
    Ok(graph)
}

fn fault(message: impl Into<String>, hint: &str) -> Report {
    Report::error("ERR_LUT", message).hint(hint)
}

fn parse(text: &str) -> Result<Table, Report> {
    let mut table = Table::default();
    let mut last = 1;
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split('#').next().unwrap_or_default().trim();
        if !line.is_empty() {
            table.read(line).map_err(|report| report.at_line(number, text))?;
            last = number;
        }
    }
    let (wanted, found) = (table.curve_size + table.cube_size.pow(3), table.entries.len());
    if wanted == 0 {
        let hint = "Put LUT_3D_SIZE or LUT_1D_SIZE at the top, or export the table again as .cube.";
        return Err(fault("the table does not give its size", hint).at_line(1, text));
    }
    if found != wanted {
        let message = format!("the size asks for {wanted} rows of colours, but there are {found}");
        return Err(
            fault(message, "Correct the size, or export the table again.").at_line(last, text)
        );
    }
    if let [Some(low), Some(high)] = table.domain.each_ref().map(Option::as_ref) {
        rising([*low, *high])?;
    }
    Ok(table)
}

impl Table {
    fn read(&mut self, line: &str) -> Result<(), Report> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if !word.starts_with(char::is_alphabetic) || word.parse::<f32>().is_ok() {
            let [red, green, blue] = numbers(line)?;
            self.entries.push([red, green, blue, 0.0]);
            return Ok(());
        }
        let range = || numbers::<2>(rest).and_then(|ends| rising(ends.map(|end| [end; 3])));
        match word.to_uppercase().as_str() {
            "LUT_1D_SIZE" => self.curve_size = size(word, rest, MAX_CURVE_SIZE)?,
            "LUT_3D_SIZE" => self.cube_size = size(word, rest, MAX_CUBE_SIZE)?,
            "DOMAIN_MIN" => self.domain[0] = Some(numbers(rest)?),
            "DOMAIN_MAX" => self.domain[1] = Some(numbers(rest)?),
            "LUT_1D_INPUT_RANGE" => self.curve_range = Some(range()?),
            "LUT_3D_INPUT_RANGE" => self.cube_range = Some(range()?),
            "LUT_IN_VIDEO_RANGE" => self.video_in = true,
            "LUT_OUT_VIDEO_RANGE" => self.video_out = true,
            // TITLE, and the keywords that programs add for themselves.
            _ => {}
        }
        Ok(())
    }
}

fn rising(domain: Domain) -> Result<Domain, Report> {
    if (0..3).all(|channel| domain[0][channel] < domain[1][channel]) {
        return Ok(domain);
    }
    Err(fault("the input range is empty", "Make its maximum larger than its minimum."))
}

fn size(keyword: &str, text: &str, limit: u64) -> Result<usize, Report> {
    let [size] = numbers(text)?;
    if size < 2.0 || size.fract() != 0.0 {
        return Err(fault(
            format!("{size} cannot be the size of a table"),
            "Give a whole number from 2.",
        ));
    }
    limits::within(keyword, size as u64, limit)?;
    Ok(size as usize)
}

/// Some programs follow the user's language and write a decimal comma.
fn numbers<const N: usize>(text: &str) -> Result<[f32; N], Report> {
    let number = |word: &str| {
        let word = word.trim_end_matches(',');
        word.parse()
            .or_else(|_| word.replace(',', ".").parse())
            .ok()
            .filter(|x: &f32| x.is_finite())
    };
    let numbers: Option<Vec<f32>> = text.split_whitespace().map(number).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
        let wanted = ["one number", "two numbers", "three numbers"][N - 1];
        fault(format!("this line should have {wanted}"), "Correct it, or export the table again.")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_habits_of_grading_programs_make_no_difference() {
        let plain = parse("LUT_1D_SIZE 2\n0 0 0\n1 0.5 1\n").unwrap();
        for text in [
            "#Created by: x\nTITLE \"No. #1\"\n\n#LUT size\nLUT_1D_SIZE 2\n\n0.000000 0.000000 0.000000\n1 .5 1",
            "  lut_1d_size\t2 # two\nVENDOR_NOTE 4 5\n0\t0\t0\n+1.0e0 5E-1 1  \n\n",
            "LUT_1D_SIZE 2\n0,0 0,0 0,0\n1,0 0,5 1,0\n",
            "LUT_1D_SIZE 2\n0, 0, 0\n1, 0.5, 1\n",
        ] {
            assert_eq!(parse(text).unwrap(), plain, "{text}");
        }
    }

    #[test]
    fn a_fault_names_its_line() {
        for (text, line, words) in [
            ("LUT_3D_SIZE 2\n0 0 0\n1 1 1\n\n", 3, "8 rows of colours, but there are 2"),
            ("LUT_1D_SIZE 2\n0 0 0\n1 1\n", 3, "three numbers"),
            ("LUT_1D_SIZE 2\nnan 0 0\n1 1 1\n", 2, "three numbers"),
            ("\nLUT_3D_SIZE 99999999999\n", 2, "past the limit of 129"),
            ("LUT_3D_SIZE 1\n0 0 0\n", 1, "cannot be the size"),
            ("LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 1 1\n", 2, "range is empty"),
            ("0 0 0\n", 1, "does not give its size"),
        ] {
            let report = parse(text).unwrap_err();
            assert_eq!(report.details().line, Some(line), "{report}");
            assert!(report.to_string().contains(words), "{report}");
        }
    }
}
