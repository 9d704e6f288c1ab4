//! What a take or a show names and cannot be loaded. A render goes on without it, as the night
//! would have, and fails only if it should have been in the picture.

use crate::engine::OfflineRenderer;
use crate::report::{Notices, Report, Severity};
use crate::show::{ChannelId, Deck, LayerParam, Show, Slot, mix};

#[derive(Default)]
pub struct Gaps {
    passed_over: Vec<Report>,
    in_picture: Vec<Report>,
}

fn is_in_sight(show: &Show, slot: &Slot) -> bool {
    match slot.place.channel() {
        Some(ChannelId::Deck(Deck::A)) => show.number(mix::CROSSFADE) < 1.0,
        Some(ChannelId::Deck(Deck::B)) => show.number(mix::CROSSFADE) > 0.0,
        Some(ChannelId::Layer(layer)) => show.number(layer.param(LayerParam::Opacity)) > 0.0,
        None => true,
    }
}

impl Gaps {
    /// Passes over all that has failed by now.
    pub fn note(&mut self, show: &Show, is_drawn: bool) {
        for slot in show.slots() {
            let Some((_, report)) = &slot.failed else { continue };
            let is_seen = is_drawn && is_in_sight(show, slot);
            let list = if is_seen { &mut self.in_picture } else { &mut self.passed_over };
            list.extend((!list.contains(report)).then(|| report.clone()));
        }
    }

    /// Waits for all that was asked for, and returns the first failure that is new.
    pub fn settle(&self, renderer: &mut OfflineRenderer) -> Result<(), Report> {
        renderer.engine.settle(&renderer.show);
        let show = renderer.show.lock();
        let mut faults = show.slots().iter().filter_map(|slot| Some(&slot.failed.as_ref()?.1));
        faults.find(|report| !self.passed_over.contains(report)).cloned().map_or(Ok(()), Err)
    }

    /// Whether the frames are as they should be. It says which gaps did no harm.
    pub fn is_whole(&self, notices: &Notices) -> bool {
        let is_harmless = |report: &Report| {
            self.passed_over.contains(report) && !self.in_picture.contains(report)
        };
        for report in self.passed_over.iter().filter(|report| is_harmless(report)) {
            let file = report.details().file.clone().unwrap_or_default();
            notices.post(
                Report::notice("NOT_IN_PICTURE", "these frames did not need it").in_file(file),
            );
        }
        let is_fault =
            |report: &Report| report.details().severity == Severity::Error && !is_harmless(report);
        !notices.history().iter().any(|notice| is_fault(&notice.report))
    }
}
