//! Resolume's Advanced Output, as its presets and its preferences hold it.

mod contour;
#[cfg(test)]
mod tests;
mod xml;

use glam::Vec2;
use indexmap::IndexMap;

use self::xml::Element;
use super::{Blend, Bounds, Colour, Destination, Mask, Output, Shape, Slice, Venue};
use crate::files::KeyPath;
use crate::report::Report;

/// The rest of a long list is only counted.
const NAMES_LISTED: usize = 4;

/// The reports list what could not be carried over as it was.
pub fn import(text: &str) -> Result<(Venue, Vec<Report>), Report> {
    let top = xml::parse(text)?;
    let setup = top.find("ScreenSetup").ok_or_else(|| {
        top.fault(
            "ERR_SCHEMA",
            "this is not Resolume's Advanced Output: it has no <ScreenSetup>".into(),
        )
    })?;
    let mut import = Import::default();
    let screens = setup.require("screens")?;
    let mut outputs = Vec::new();
    for screen in &screens.children {
        match &*screen.name {
            "Screen" => outputs.push(import.screen(screen, outputs.len())?),
            _ => import.note("DMX and other outputs that are not screens are left out", screen),
        }
    }
    import.blend(setup, &mut outputs)?;
    let inputs = outputs.iter().flat_map(|output| &output.slices).flat_map(Slice::input_outline);
    let canvas = match setup.child("CurrentCompositionTextureSize") {
        Some(canvas) => size(canvas)?,
        None => Bounds::of(inputs).max.ceil().max(Vec2::ONE).as_uvec2().into(),
    };
    let name = top.child("XmlState").and_then(|state| state.attribute("name")).unwrap_or_default();
    let mut venue = Venue { name: name.into(), canvas: Some(canvas), outputs, ..Venue::default() };
    venue.check().map_err(|(_, report)| screens.place(report))?;
    venue.tidy_names();
    Ok((venue, import.reports()))
}

#[derive(Default)]
struct Import {
    /// By what happened, the names of those that it happened to.
    notes: IndexMap<&'static str, Vec<String>>,
    /// The output and the slice, for those with soft edges.
    soft: Vec<(usize, usize)>,
}

impl Import {
    fn note(&mut self, what: &'static str, element: &Element<'_>) {
        self.notes.entry(what).or_default().push(name(element));
    }

    fn reports(self) -> Vec<Report> {
        let report = |(what, names): (&str, Vec<String>)| {
            let more = names.len().saturating_sub(NAMES_LISTED);
            let rest = if more > 0 { format!(" and {more} more") } else { String::new() };
            let message = format!("{what}: {}{rest}", names[..names.len() - more].join(", "));
            Report::warning("WARN_IMPORT", message).hint("Look it over in Set up, under Outputs.")
        };
        self.notes.into_iter().map(report).collect()
    }

    fn screen(&mut self, screen: &Element<'_>, index: usize) -> Result<Output, Report> {
        let mut output = Output { name: name(screen), off: is_off(screen), ..Output::default() };
        output.colour = self.colour(screen)?;
        let device = screen.child("OutputDevice").and_then(|own| own.children.first());
        if let Some(device) = device {
            output.size = device.attribute("width").map(|_| size(device)).transpose()?;
            match &*device.name {
                "OutputDeviceDisplay" | "OutputDeviceVirtual" if output.off => {}
                "OutputDeviceDisplay" | "OutputDeviceVirtual" => {
                    self.note("Resolume's displays are not known here, so each screen takes the next free monitor", screen)
                }
                kind if kind.to_lowercase().contains("ndi") => {
                    output.to = Destination::Ndi(name(device));
                }
                _ => {
                    output.to = Destination::Window;
                    self.note("Spout, Syphon and capture cards become windows", screen);
                }
            }
            if number(device, "Delay", 0.0)? != 0.0 {
                self.note("an output's delay is left out", screen);
            }
        }
        let layers = screen.child("layers").map_or(&[][..], |layers| &layers.children);
        for (place, layer) in layers.iter().enumerate() {
            match &*layer.name {
                "Slice" | "Polygon" => {
                    if setting(layer, "SoftEdgeEnable") == Some("1") && !is_off(layer) {
                        self.soft.push((index, output.slices.len()));
                    }
                    output.slices.push(self.slice(layer)?);
                }
                "Mask" => {
                    output.masks.extend(mask(layer)?);
                    if layers[place..].iter().any(|later| later.name != "Mask") {
                        self.note("a mask between slices also hides the slices over it", layer);
                    }
                }
                _ => self.note("layers of an unknown kind are left out", layer),
            }
        }
        // With no slices an output would show the whole canvas, where Resolume's is dark.
        output.off |= output.slices.is_empty();
        Ok(output)
    }

    fn slice(&mut self, layer: &Element<'_>) -> Result<Slice, Report> {
        let mut slice = if layer.name == "Polygon" {
            let [from, to] = ["InputContour", "OutputContour"]
                .map(|side| layer.require(side).and_then(contour::outline).map(Shape::Polygon));
            Slice::new(name(layer), from?, to?)
        } else {
            let mut slice = contour::warped_slice(layer, name(layer))?;
            let flip = number(layer, "Flip", 0.0)? as u8;
            (slice.flip_x, slice.flip_y) = (flip & 1 != 0, flip & 2 != 0);
            slice
        };
        (slice.off, slice.colour) = (is_off(layer), self.colour(layer)?);
        for (level, name) in slice.blend.black_level.iter_mut().zip(["BRed", "BGreen", "BBlue"]) {
            *level = number(layer, name, 0.0)?;
        }
        for own in layer.children.iter().filter(|child| child.name == "SliceMask") {
            slice.masks.extend(mask(own)?);
        }
        if setting(layer, "Input Source").is_some_and(|source| source != "0:1") {
            self.note(
                "slices of one of Resolume's layers, groups or screens take the canvas",
                layer,
            );
        }
        if setting(layer, "Is Key") == Some("1") {
            self.note("a key slice shows its picture, not its alpha", layer);
        }
        if layer.name == "Polygon" && number(layer, "Flip", 0.0)? != 0.0 {
            self.note("a polygon's flip is left out", layer);
        }
        slice.check(&KeyPath::top().key(&slice.name)).map_err(|(_, report)| layer.place(report))?;
        Ok(slice)
    }

    fn colour(&mut self, element: &Element<'_>) -> Result<Colour, Report> {
        let read = |name| number(element, name, 0.0).map(|number| number.clamp(-1.0, 1.0));
        let opacity = number(element, "Opacity", 1.0)?.clamp(0.0, 1.0);
        let colour = Colour {
            brightness: (1.0 + read("Brightness")?) * opacity - 1.0,
            contrast: read("Contrast")?,
            gamma: 0.0,
            red: read("Red")?,
            green: read("Green")?,
            blue: read("Blue")?,
        };
        if colour != Colour::default() {
            self.note("colour correction keeps its numbers, but may look different", element);
        }
        Ok(colour)
    }

    /// Resolume keeps no widths: slices with soft edges blend wherever their inputs overlap.
    fn blend(&self, setup: &Element<'_>, outputs: &mut [Output]) -> Result<(), Report> {
        let read = |name, usual| {
            setup.child("SoftEdging").map_or(Ok(usual), |own| number(own, name, usual))
        };
        let overall = read("Gamma", 1.0)?;
        let gamma = [read("Gamma Red", 2.0)?, read("Gamma Green", 2.0)?, read("Gamma Blue", 2.0)?];
        let curve = Blend {
            gamma: gamma.map(|own| (own * overall).clamp(0.5, 4.0)),
            power: read("Power", 2.0)?.clamp(0.1, 8.0),
            midpoint: read("Luminance", 0.5)?.clamp(0.0, 1.0),
            ..Blend::default()
        };
        let input = |&(output, slice): &(usize, usize)| outputs[output].slices[slice].from.bounds();
        let inputs: Vec<Bounds> = self.soft.iter().map(input).collect();
        for &(output, slice) in &self.soft {
            let slice = &mut outputs[output].slices[slice];
            slice.blend = Blend { black_level: slice.blend.black_level, ..curve };
            slice.blend_with(&inputs);
        }
        Ok(())
    }
}

impl Slice {
    /// Blends each side by as much as one of `neighbours`, on the canvas, reaches over it.
    pub fn blend_with(&mut self, neighbours: &[Bounds]) {
        let own = self.from.bounds();
        let mut widths = [[0.0_f32; 2]; 2];
        for other in neighbours {
            let shared = own.max.min(other.max) - own.min.max(other.min);
            // A neighbour lies along a side. One that only meets a corner is another's neighbour.
            for axis in (0..2).filter(|axis| shared[1 - axis] > own.size()[1 - axis] / 2.0) {
                let starts = other.min[axis].total_cmp(&own.min[axis]);
                if starts.is_ne() && starts == other.max[axis].total_cmp(&own.max[axis]) {
                    let width = &mut widths[axis][usize::from(starts.is_gt())];
                    *width = width.max(shared[axis]);
                }
            }
        }
        [[self.blend.left, self.blend.right], [self.blend.top, self.blend.bottom]] = widths;
    }
}

/// Resolume's inverse is ours too: it shows the inside.
fn mask(element: &Element<'_>) -> Result<Option<Mask>, Report> {
    let points = contour::outline(element.require("Contour")?)?;
    let invert = setting(element, "Invert").is_none_or(|value| value == "1");
    Ok((!is_off(element)).then_some(Mask { points, invert, feather: 0.0 }))
}

fn parameter<'a, 'b>(element: &'a Element<'b>, name: &str) -> Option<&'a Element<'b>> {
    let groups = element.children.iter().filter(|child| child.name == "Params");
    groups.flat_map(|group| &group.children).find(|own| own.attribute("name") == Some(name))
}

fn setting<'a>(element: &'a Element<'_>, name: &str) -> Option<&'a str> {
    parameter(element, name)?.attribute("value")
}

fn number(element: &Element<'_>, name: &str, usual: f32) -> Result<f32, Report> {
    parameter(element, name).map_or(Ok(usual), |own| own.number("value"))
}

fn name(element: &Element<'_>) -> String {
    setting(element, "Name").or(element.attribute("name")).unwrap_or(&element.name).to_owned()
}

fn is_off(element: &Element<'_>) -> bool {
    setting(element, "Enabled") == Some("0")
}

fn size(element: &Element<'_>) -> Result<[u32; 2], Report> {
    let size = [element.number("width")?, element.number("height")?].map(|side| side as u32);
    let venue = Venue { canvas: Some(size), ..Venue::default() };
    venue.check().map(|()| size).map_err(|(_, report)| {
        let message = format!("<{}> cannot be {} by {} pixels", element.name, size[0], size[1]);
        element.fault("ERR_VALUE", message).hint(report.details().hint.clone().unwrap_or_default())
    })
}
