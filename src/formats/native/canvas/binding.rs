//! The native functions that `context.js` is built on.

use std::sync::Arc;

use parking_lot::Mutex;
use rquickjs::convert::List;
use rquickjs::function::Rest;
use rquickjs::{Ctx, Exception, Function, Object};
use vello_common::color::{Srgb, parse_color};
use vello_common::kurbo::{self, Affine, PathEl, Point, Rect, Shape};
use vello_common::peniko::Fill;

use super::painter::{Ink, Paint, Painter};
use super::path::sweep;
use crate::report::Report;

/// Text, font families, and whether it is bold.
type Text = List<(String, String, bool)>;

fn finite(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.is_finite())
}

/// As an exception, a fault gets the script's own file and line.
fn thrown(ctx: &Ctx<'_>, outcome: Result<(), Report>) -> rquickjs::Result<()> {
    outcome.map_err(|report| {
        let details = report.details();
        Exception::throw_range(
            ctx,
            &format!("{}. {}", details.message, details.hint.as_deref().unwrap_or_default()),
        )
    })
}

/// Gives the script the global `canvas`.
pub fn install<'js>(
    ctx: &Ctx<'js>,
    shared: &Arc<Mutex<Painter>>,
    images: &[(String, f64, f64)],
) -> rquickjs::Result<()> {
    let native = Object::new(ctx.clone())?;
    macro_rules! offer {
        ($name:literal, |$painter:ident $(, $argument:ident: $ty:ty)*| $body:expr) => {
            let shared = shared.clone();
            let function = move |$($argument: $ty),*| {
                let $painter = &mut *shared.lock();
                $body
            };
            native.set($name, Function::new(ctx.clone(), function)?)?;
        };
    }
    offer!("size", |painter| painter.drawing.size().to_vec());
    offer!("save", |painter, ctx: Ctx<'js>| thrown(&ctx, painter.save()));
    offer!("restore", |painter| painter.restore());
    offer!("reset", |painter| painter.reset());
    offer!("matrix", |painter| painter.transform.as_coeffs().to_vec());
    offer!("transform", |painter, replaces: bool, numbers: Rest<f64>| {
        let base = if replaces { Affine::IDENTITY } else { painter.transform };
        let next = numbers[..].try_into().map(|numbers| base * Affine::new(numbers));
        painter.transform = next.ok().filter(Affine::is_finite).unwrap_or(painter.transform);
    });
    offer!("begin", |painter| painter.path.clear());
    offer!("path", |painter, ctx: Ctx<'js>, numbers: Rest<f64>| thrown(
        &ctx,
        extend_path(painter, &numbers)
    ));
    offer!("clip", |painter, ctx: Ctx<'js>, even_odd: bool| {
        thrown(&ctx, painter.clip(if even_odd { Fill::EvenOdd } else { Fill::NonZero }))
    });
    offer!("draw", |painter,
                    ctx: Ctx<'js>,
                    ink: Vec<f64>,
                    paint: Vec<f64>,
                    alpha: f64,
                    blend: u32,
                    rect: Rest<f64>| {
        let (ink, paint) = (Ink::from_numbers(&ink), Paint { numbers: &paint, alpha, blend });
        let drawn = match rect[..] {
            _ if !finite(&rect) || !finite(paint.numbers) => Ok(()),
            [x, y, width, height] => {
                painter.draw_rectangle(Rect::new(x, y, x + width, y + height), &ink, paint)
            }
            _ => painter.draw_path(&ink, paint),
        };
        thrown(&ctx, drawn)
    });
    offer!("measure", |painter, text: String, families: String, bold: bool| {
        let line = painter.line(text, &families, bold);
        let Rect { x0, y0, x1, y1 } = line.outline.bounding_box();
        vec![line.advance, x0, y0, x1, y1]
    });
    offer!("write", |painter,
                     ctx: Ctx<'js>,
                     text: Text,
                     place: Vec<f64>,
                     ink: Vec<f64>,
                     paint: Vec<f64>,
                     alpha: f64,
                     blend: u32| {
        let (List((text, families, bold)), Ok(place)) = (text, <[f64; 6]>::try_from(place)) else {
            return Ok(());
        };
        if !finite(&place) || !finite(&paint) {
            return Ok(());
        }
        let outline = painter.line(text, &families, bold).outline.clone();
        let paint = Paint { numbers: &paint, alpha, blend };
        thrown(
            &ctx,
            painter.draw_text(&outline, Affine::new(place), &Ink::from_numbers(&ink), paint),
        )
    });
    native.set("colour", Function::new(ctx.clone(), |css: String| colour(&css))?)?;

    let images: Vec<_> = images.iter().cloned().map(List).collect();
    let make: Function<'js> = ctx.eval(include_str!("context.js"))?;
    ctx.globals().set("canvas", make.call::<_, Object<'js>>((native, images))?)
}

/// A CSS colour as a paint.
fn colour(css: &str) -> Option<Vec<f32>> {
    let parts = parse_color(css).ok()?.to_alpha_color::<Srgb>().components;
    Some([0.0].into_iter().chain(parts.map(|part| part.clamp(0.0, 1.0))).collect())
}

fn extend_path(painter: &mut Painter, numbers: &[f64]) -> Result<(), Report> {
    let (path, transform, at) = (&mut painter.path, painter.transform, Point::new);
    match *numbers {
        _ if !finite(numbers) => {}
        [x, y] => path.add(PathEl::LineTo(at(x, y)), transform),
        [x, y, _] => path.add(PathEl::MoveTo(at(x, y)), transform),
        [ax, ay, x, y] => path.add(PathEl::QuadTo(at(ax, ay), at(x, y)), transform),
        [ax, ay, x, y, radius] => path.arc_to(at(ax, ay), at(x, y), radius, transform),
        [ax, ay, bx, by, x, y] => {
            path.add(PathEl::CurveTo(at(ax, ay), at(bx, by), at(x, y)), transform)
        }
        [x, y, across, down, turn, start, end, back] => {
            let (sweep, start) = (sweep(start, end, back > 0.0), start % std::f64::consts::TAU);
            path.arc(kurbo::Arc::new(at(x, y), (across, down), start, sweep, turn), transform);
        }
        _ => path.add(PathEl::ClosePath, transform),
    }
    painter.check_path()
}
