//! Whether a frame is drawn at all.

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum RenderMode {
    /// Every frame, but on demand while the show is frozen or blacked out.
    Always,
    /// When something has changed.
    OnDemand,
    /// Only when it is advanced.
    Manual,
}

pub struct RenderGate {
    mode: RenderMode,
    invalid: bool,
    advanced: bool,
}

impl RenderGate {
    /// On demand, the first frame is drawn.
    pub fn new(mode: RenderMode) -> Self {
        Self { mode, invalid: true, advanced: false }
    }

    pub fn invalidate(&mut self) {
        self.invalid = true;
    }

    pub fn advance(&mut self) {
        self.advanced = true;
    }

    /// Whether to draw this frame. Invalidating and advancing last for one.
    pub fn pass(&mut self, idle: bool) -> bool {
        let (invalid, advanced) =
            (std::mem::take(&mut self.invalid), std::mem::take(&mut self.advanced));
        match self.mode {
            RenderMode::Always if !idle => true,
            RenderMode::Always | RenderMode::OnDemand => invalid || advanced,
            RenderMode::Manual => advanced,
        }
    }
}
