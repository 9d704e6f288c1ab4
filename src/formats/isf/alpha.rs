//! ISF's alpha, which is straight: what a pass finally writes, and how an effect reads its input.

use crate::formats::glsl::OVER_BLACK;
use crate::show::{Alpha, Role};

/// Calls that read an image only at the pixel being drawn, as what stands before and after its name.
const IN_PLACE: [(&str, &str); 8] = [
    ("IMG_THIS_PIXEL(", ")"),
    ("IMG_THIS_NORM_PIXEL(", ")"),
    ("IMG_SIZE(", ")"),
    ("IMG_PIXEL(", ",gl_FragCoord.xy)"),
    ("IMG_NORM_PIXEL(", ",isf_FragNormCoord)"),
    ("IMG_NORM_PIXEL(", ",isf_FragNormCoord.xy)"),
    ("IMG_NORM_PIXEL(", ",vv_FragNormCoord)"),
    ("IMG_NORM_PIXEL(", ",vv_FragNormCoord.xy)"),
];

/// What the output's alpha means on a layer, and the GLSL that finishes its colour.
pub fn output(role: Role) -> (Alpha, String) {
    let (alpha, on_layer) = match role {
        Role::Scene => (Alpha::Premultiplied, "lumadeck_colour.rgb *= lumadeck_colour.a;"),
        Role::Effect => (Alpha::Straight, ""),
        Role::Transition => return (Alpha::Opaque, OVER_BLACK.to_owned()),
    };
    let finish = format!(
        "if (lumadeck_on_layer) {{
            lumadeck_colour = clamp(mix(lumadeck_colour, vec4(0), isnan(lumadeck_colour)), 0., 1.);
            {on_layer}
        }} else {{ {OVER_BLACK} }}"
    );
    (alpha, finish)
}

/// Whether `shader` reads `image` nowhere but at the pixel that it draws.
pub fn reads_in_place(shader: &str, image: &str) -> bool {
    let code = without_comments(shader);
    let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    code.match_indices(image).all(|(at, _)| {
        let (before, after) = (&code[..at], &code[at + image.len()..]);
        if before.ends_with(is_in_word) || after.starts_with(is_in_word) {
            return true;
        }
        let before = squeezed(before.rsplit(';').next().unwrap_or_default());
        let after = squeezed(after.split(';').next().unwrap_or_default());
        IN_PLACE.iter().any(|(call, rest)| before.ends_with(call) && after.starts_with(rest))
    })
}

fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some((before, after)) = text.split_once('/') {
        code += before;
        let (kept, rest) = match after.as_bytes().first() {
            Some(b'/') => (' ', after.split_once('\n').map_or("", |(_, rest)| rest)),
            Some(b'*') => (' ', after[1..].split_once("*/").map_or("", |(_, rest)| rest)),
            _ => ('/', after),
        };
        code.push(kept);
        text = rest;
    }
    code + text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_reads_at_the_drawn_pixel_are_in_place() {
        for (shader, expected) in [
            ("/*{ \"NAME\": \"image\" }*/ c = IMG_THIS_PIXEL( image ) / 2.; // an image", true),
            ("c = IMG_NORM_PIXEL(image, isf_FragNormCoord.xy) * _image_imgSize.x;", true),
            ("c = IMG_THIS_PIXEL(image) + IMG_PIXEL(image, gl_FragCoord.xy + 1.);", false),
            ("c = blurred(image);", false),
            ("#define SOURCE image\n", false),
        ] {
            assert_eq!(reads_in_place(shader, "image"), expected, "{shader}");
        }
    }
}
