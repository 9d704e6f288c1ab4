//! Custom shapes, and the borders.

use super::eel::{Machine, Register};
use super::marks::{Marks, Pen, Polygon, wrapped_colour};
use super::section::{Custom, Moment, Section, Shared};
use super::variables::{Borders, CustomShape};
use crate::report::Report;

const MAX_INSTANCES: f64 = 1024.0;

#[derive(Clone)]
pub struct Shape {
    equations: Custom,
    variables: CustomShape,
    instance: Register,
    instances: u16,
}

impl Shape {
    /// `None` if the preset does not switch shape `number` on.
    pub fn compile(mut section: Section, number: usize) -> Result<Option<Self>, Report> {
        let (preset, prefix) = (section.preset, format!("shapecode_{number}_"));
        let setting = |key: &str| preset.number(&format!("{prefix}{key}"));
        if setting("enabled").unwrap_or(0.0) == 0.0 {
            return Ok(None);
        }
        Ok(Some(Self {
            equations: Custom::compile(&mut section, &format!("shape_{number}_"))?,
            variables: CustomShape::bind(&mut section.pool, section.machine, preset, &prefix),
            instance: section.pool.variable(section.machine, "instance"),
            instances: setting("num_inst").unwrap_or(1.0).min(MAX_INSTANCES) as u16,
        }))
    }

    pub fn init(
        &mut self,
        machine: &mut Machine,
        moment: &Moment,
        q: &Shared,
    ) -> Result<(), Report> {
        self.variables.resets.apply(machine);
        self.equations.init(machine, moment, q)
    }

    pub fn draw(
        &self,
        machine: &mut Machine,
        moment: &Moment,
        q: &Shared,
        marks: &mut Marks,
    ) -> Result<(), Report> {
        let shape = &self.variables;
        for instance in 0..self.instances {
            shape.resets.apply(machine);
            machine[self.instance] = instance.into();
            machine[shape.num_inst] = self.instances.into();
            self.equations.run(machine, moment, q)?;
            let angle = |slot| machine.get(slot) % std::f32::consts::TAU;
            let colour = |slots| wrapped_colour(machine, slots);
            let has_outline = machine[shape.border_a] > 0.0;
            let polygon = Polygon {
                centre: [2.0 * machine.get(shape.x) - 1.0, 1.0 - 2.0 * machine.get(shape.y)],
                radius: machine.get(shape.rad),
                angle: angle(shape.ang),
                sides: machine.get(shape.sides).clamp(3.0, 100.0) as u8,
                colours: [
                    colour([shape.r, shape.g, shape.b, shape.a]),
                    colour([shape.r2, shape.g2, shape.b2, shape.a2]),
                    if has_outline {
                        colour([shape.border_r, shape.border_g, shape.border_b, shape.border_a])
                    } else {
                        [0; 4]
                    },
                ],
                texture: machine
                    .is_set(shape.textured)
                    .then(|| [machine.get(shape.tex_zoom), angle(shape.tex_ang)]),
            };
            marks.polygon(
                &polygon,
                Pen {
                    additive: machine.is_set(shape.additive),
                    thick: machine.is_set(shape.thick),
                },
            );
        }
        Ok(())
    }
}

pub fn draw_borders(machine: &Machine, borders: &Borders, marks: &mut Marks) {
    if machine.is_on(borders.darken_center) {
        let colours = [[0, 0, 0, 24], [0; 4], [0; 4]];
        let angle = std::f32::consts::FRAC_PI_4;
        marks.polygon(
            &Polygon { radius: 0.05, angle, sides: 4, colours, ..Polygon::default() },
            Pen::default(),
        );
    }
    let mut outer = 1.0;
    for (size, colour) in [
        (borders.ob_size, [borders.ob_r, borders.ob_g, borders.ob_b, borders.ob_a]),
        (borders.ib_size, [borders.ib_r, borders.ib_g, borders.ib_b, borders.ib_a]),
    ] {
        let inner = outer - machine.get(size);
        if machine[colour[3]] > 0.0 {
            let colour = wrapped_colour(machine, colour);
            for side in [-1.0, 1.0] {
                marks.rectangle([[-outer, side * outer], [outer, side * inner]], colour, false);
                marks.rectangle([[side * outer, -inner], [side * inner, inner]], colour, false);
            }
        }
        outer = inner;
    }
}
