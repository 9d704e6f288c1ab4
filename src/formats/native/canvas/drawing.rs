//! One frame of a canvas, as the GPU reads it: for each small cell of the picture, the spans that
//! cross it, in the order they were drawn. `shaders/canvas.wgsl` is the other half.

use bytemuck::cast_slice;
use vello_common::geometry::RectU16;
use vello_common::kurbo::Circle;
use vello_common::strip::visit_strip_fill_segments;
use vello_common::strip_generator::{GenerationMode, StripStorage};
use vello_common::tile::Tile;

use crate::graph::HookFrame;
use crate::report::Report;

const CELL_WIDTH_PX: u32 = 32;
const CELL_HEIGHT_PX: u32 = Tile::HEIGHT as u32;
/// In place of an index into the coverage.
const SOLID: u32 = u32::MAX;
const DISC: u32 = 1 << 31;

/// A storage buffer: its name, its element in WGSL, the element's bytes, and how many it holds.
pub type Store = (&'static str, &'static str, usize, usize);
pub const STORES: [Store; 4] = [
    ("canvas_cells", "u32", 4, 1 << 20),
    ("canvas_spans", "vec4u", 16, 1 << 20),
    ("canvas_coverage", "u32", 4, 4 << 20),
    ("canvas_paints", "vec4f", 16, 1 << 18),
];

/// Where a draw's paint lies in [`Drawing::paints`], and how it is laid on.
#[derive(Clone, Copy)]
pub struct Brush {
    pub paint: u32,
    pub kind: u32,
    pub blend: u32,
}

struct Span {
    row: u32,
    /// Left, and one past the right, in pixels.
    columns: [u32; 2],
    coverage: u32,
    brush: Brush,
}

impl Span {
    fn cells(&self, cells_across: u32) -> std::ops::Range<usize> {
        let first = self.row * cells_across;
        let [left, right] = self.columns;
        (first + left / CELL_WIDTH_PX) as usize..(first + right.div_ceil(CELL_WIDTH_PX)) as usize
    }
}

/// Its vectors keep their room from frame to frame.
pub struct Drawing {
    size: [u32; 2],
    /// The rasteriser leaves the last shape's strips here, and adds to the frame's coverage.
    pub strips: StripStorage,
    pub paints: Vec<[f32; 4]>,
    spans: Vec<Span>,
    crossings: usize,
    cells: Vec<u32>,
    sorted: Vec<[u32; 4]>,
}

impl Drawing {
    pub fn new(size: [u32; 2]) -> Self {
        Self {
            size,
            strips: StripStorage::new(GenerationMode::Replace),
            paints: Vec::new(),
            spans: Vec::new(),
            crossings: 0,
            cells: Vec::new(),
            sorted: Vec::new(),
        }
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    fn grid(&self) -> [u32; 2] {
        [self.size[0].div_ceil(CELL_WIDTH_PX), self.size[1].div_ceil(CELL_HEIGHT_PX)]
    }

    fn add(&mut self, row: u32, [left, right]: [u32; 2], coverage: u32, brush: Brush) {
        let span = Span { row, columns: [left, right.min(self.size[0])], coverage, brush };
        if span.columns[0] < span.columns[1] {
            self.crossings += span.cells(0).len();
            self.spans.push(span);
        }
    }

    /// Paints the shape that was rasterised last.
    pub fn add_strips(&mut self, brush: Brush) -> Result<(), Report> {
        let strips = std::mem::take(&mut self.strips.strips);
        let across = self.size[0].div_ceil(Tile::WIDTH.into());
        visit_strip_fill_segments(
            &strips,
            RectU16::new(0, 0, across as u16, self.grid()[1] as u16),
            self,
            |drawing, edge| {
                let columns = [edge.x0().into(), edge.x1().into()];
                drawing.add(edge.tile_y.into(), columns, edge.alpha_idx / CELL_HEIGHT_PX, brush);
            },
            |drawing, gap| {
                drawing.add(gap.tile_y.into(), [gap.x0().into(), gap.x1().into()], SOLID, brush)
            },
        );
        self.strips.strips = strips;
        self.check_room()
    }

    /// Discs are what particles are made of, so the GPU works out their edges by itself.
    pub fn add_disc(
        &mut self,
        Circle { center, radius }: Circle,
        brush: Brush,
    ) -> Result<(), Report> {
        let coverage = DISC | self.paints.len() as u32;
        self.paints.push([center.x as f32, center.y as f32, radius as f32, 0.0]);
        let (reach, height) = (radius + 1.0, f64::from(CELL_HEIGHT_PX));
        let last = (((center.y + reach) / height).ceil() as u32).min(self.grid()[1]);
        for row in ((center.y - reach) / height) as u32..last {
            let rise = ((f64::from(row) + 0.5) * height - center.y).abs() - height / 2.0;
            let half = (reach * reach - rise.max(0.0).powi(2)).max(0.0).sqrt();
            self.add(
                row,
                [(center.x - half) as u32, (center.x + half).ceil() as u32],
                coverage,
                brush,
            );
        }
        self.check_room()
    }

    fn check_room(&self) -> Result<(), Report> {
        let [across, down] = self.grid();
        let used = [
            ((across * down) as usize + 1, "the picture's size"),
            (self.crossings, "the area that one frame paints"),
            (self.strips.alphas.len() / 4, "the length of one frame's edges"),
            (self.paints.len(), "the number of one frame's shapes and colour stops"),
        ];
        match used.iter().zip(STORES).find(|((used, _), (.., room))| used > room) {
            None => Ok(()),
            Some(((_, what), _)) => Err(too_much(what)),
        }
    }

    /// Sorts the spans into their cells, hands everything to the GPU, and starts the next frame.
    pub fn flush(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.check_room()?;
        let [across, down] = self.grid();
        // A counting sort. Cell n is counted at n + 2, so that filling it leaves its start at n.
        self.cells.clear();
        self.cells.resize((across * down) as usize + 2, 0);
        for span in &self.spans {
            span.cells(across).for_each(|cell| self.cells[cell + 2] += 1);
        }
        for cell in 1..self.cells.len() {
            self.cells[cell] += self.cells[cell - 1];
        }
        self.sorted.resize(self.crossings, [0; 4]);
        for span in &self.spans {
            let Span { columns: [left, right], coverage, brush, .. } = *span;
            let packed =
                [left | right << 16, coverage, brush.paint, brush.kind | brush.blend << 16];
            for cell in span.cells(across) {
                self.sorted[self.cells[cell + 1] as usize] = packed;
                self.cells[cell + 1] += 1;
            }
        }
        self.cells.pop();
        // In a live show the picture may have another size by the time that this is painted.
        self.cells.splice(..0, self.size());

        let contents: [&[u8]; 4] = [
            cast_slice(&self.cells),
            cast_slice(&self.sorted),
            &self.strips.alphas,
            cast_slice(&self.paints),
        ];
        for ((name, ..), bytes) in
            STORES.iter().zip(contents).filter(|(_, bytes)| !bytes.is_empty())
        {
            frame.write_buffer(name, 0, bytes)?;
        }
        self.strips.clear();
        self.paints.clear();
        self.spans.clear();
        self.crossings = 0;
        Ok(())
    }
}

pub fn too_much(what: &str) -> Report {
    Report::error("ERR_LIMIT", format!("{what} is past the canvas's limit"))
        .hint("Draw less in a frame, and match each save() with a restore().")
}
