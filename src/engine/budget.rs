//! The GPU time that is left for what the room cannot see.
//!
//! A channel that is off air gets what the picture on air leaves of a frame. One that needs more is
//! drawn less often. One whose single draw would make a frame late is drawn smaller, and then not at all.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::node::Node;
use super::visibility::{ChannelView, DrawSize};
use crate::gpu::{DrawCost, Timer};
use crate::show::{ChannelId, PerChannel};

/// Shares of a frame: how full it may be made, what previews get on average however full it is, and
/// the most that one draw may then take.
const FULL: f32 = 0.85;
const LEAST_SHARE: f32 = 0.08;
const LONGEST_DRAW: f32 = 0.3;
/// A size is given back only with this much room to spare, and no sooner than this after a change.
const SPARE: f32 = 0.7;
const STEADY_SECONDS: f64 = 1.0;
/// A channel that is not drawn is tried again when its values change, if that costs no more frames.
const LONGEST_RETRY: f32 = 2.0;
/// Too heavy is under half the display's rate, at the governor's smallest scale.
const SMALLEST_SCALE: f32 = 0.4;
const TOO_HEAVY_PERIODS: f32 = 2.0;

/// The display that the show is drawn for.
#[derive(Clone, Copy, Debug)]
pub struct Pacing {
    pub period_seconds: f64,
    /// Before the governor's scale.
    pub full_size: [u32; 2],
}

/// All that is to be drawn on a channel.
#[derive(Clone, Copy, Default)]
pub struct Workload {
    pub cost: DrawCost,
    /// Differs when an instance comes or goes, and when a value changes.
    pub members: u64,
    pub values: u64,
    /// It has drawn state at full size, which a smaller size would spoil.
    pub keeps_its_size: bool,
}

impl Workload {
    pub fn of<'a>(nodes: impl Iterator<Item = &'a Node> + Clone, size: DrawSize) -> Self {
        let players = nodes.flat_map(Node::scenes);
        let (mut members, mut values) = (DefaultHasher::new(), DefaultHasher::new());
        for player in players.clone() {
            player.instance.id().hash(&mut members);
            let lanes = player.inputs.controls.as_flattened();
            lanes.iter().for_each(|lane| lane.to_bits().hash(&mut values));
        }
        let has_state =
            players.clone().any(|own| own.inputs.frame > 0 && own.instance.keeps_pictures());
        Self {
            cost: players.map(|player| player.cost).sum(),
            members: members.finish(),
            values: values.finish(),
            keeps_its_size: has_state && size == DrawSize::Full,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Account {
    /// Time that it has not spent.
    credit_ms: f32,
    size: Option<DrawSize>,
    resized_at: f64,
    /// Of its last draw.
    values: u64,
    drawn: Option<(u64, DrawSize)>,
    /// As [`Budget::overload`].
    overload: f32,
    this_frame: Option<Draw>,
    /// In the frame that the GPU is timing.
    timed: Option<Draw>,
}

#[derive(Clone, Copy)]
struct Draw {
    members: u64,
    predicted_ms: f32,
    is_on_air: bool,
    /// With these members at this size. It makes textures, and a driver may compile for them.
    is_first: bool,
}

pub struct Budget {
    pub pacing: Pacing,
    /// Of the last frame that was timed.
    pub on_air_ms: Option<f32>,
    accounts: PerChannel<Account>,
}

/// What the channels' shares of one frame depend on.
#[derive(Clone, Copy)]
pub struct Circumstances {
    pub now: f64,
    pub sizes: [[u32; 2]; DrawSize::ALL.len()],
    /// How many channels are drawn off air.
    pub sharers: usize,
    /// A draw in this frame would be timed, or none ever is.
    pub is_timed: bool,
}

impl Budget {
    pub fn new(pacing: Pacing) -> Self {
        Self { pacing, on_air_ms: None, accounts: PerChannel::default() }
    }

    /// 0, or for a channel that is too heavy to go on air, how many frames' time one frame would take.
    pub fn overload(&self, channel: ChannelId) -> f32 {
        self.accounts[channel].overload
    }

    /// That of the last frame.
    pub fn size_of(&self, channel: ChannelId) -> DrawSize {
        self.accounts[channel].size.unwrap_or_default()
    }

    fn period_ms(&self) -> f32 {
        self.pacing.period_seconds as f32 * 1000.0
    }

    /// Sets the size of a channel that is off air, and whether it sits this frame out.
    pub fn allot(
        &mut self,
        channel: ChannelId,
        work: Workload,
        view: &mut ChannelView,
        around: Circumstances,
    ) {
        self.judge(channel, work.cost);
        let cost = |size: DrawSize| work.cost.milliseconds(around.sizes[size as usize]);
        let (period, on_air) = (self.period_ms(), self.on_air_ms.unwrap_or(0.0));
        let (frame, headroom) = (period.max(on_air), FULL * period - on_air);
        let [share, longest] = [LEAST_SHARE, LONGEST_DRAW]
            .map(|least| headroom.max(least * frame) / around.sharers.max(1) as f32);
        let account = &mut self.accounts[channel];
        if view.drawn && !view.on_air {
            let last = account.size.unwrap_or(view.size);
            let may_grow = around.now - account.resized_at >= STEADY_SECONDS;
            let fits = |&size: &DrawSize| match size < last {
                true => may_grow && cost(size) <= SPARE * longest,
                false => cost(size) <= longest,
            };
            let smallest = if work.keeps_its_size { view.size } else { DrawSize::Eighth };
            let sizes =
                DrawSize::ALL.into_iter().filter(|own| (view.size..=smallest).contains(own));
            view.size = { sizes }.find(fits).unwrap_or(smallest);

            let needed = cost(view.size);
            let is_fresh = account.drawn.is_none_or(|(own, _)| own != work.members);
            let is_new =
                (account.values != work.values || is_fresh) && needed <= LONGEST_RETRY * frame;
            // New content owes nothing for the last, and shows at once.
            let credit = if is_fresh { f32::MAX } else { account.credit_ms + share };
            account.credit_ms = credit.min(share.max(needed));
            view.slowed = needed > share;
            // A rare draw must be timed, or nothing would correct its cost.
            let is_due = account.credit_ms >= needed && (around.is_timed || !view.slowed);
            view.skipped = !(is_due && (needed <= longest || is_new));
            view.paused = needed > longest;
            view.blank = view.paused && is_fresh && !is_new;
            if !view.skipped {
                account.credit_ms -= needed;
            }
        }
        if account.size.replace(view.size).is_some_and(|last| last != view.size) {
            account.resized_at = around.now;
        }
        account.this_frame = (view.drawn && !view.skipped).then(|| {
            account.values = work.values;
            let is_first =
                account.drawn.replace((work.members, view.size)) != Some((work.members, view.size));
            Draw {
                members: work.members,
                predicted_ms: cost(view.size),
                is_on_air: view.on_air,
                is_first,
            }
        });
    }

    fn judge(&mut self, channel: ChannelId, cost: DrawCost) {
        let (period, Pacing { full_size, .. }) = (self.period_ms(), self.pacing);
        let least = cost.milliseconds(full_size.map(|side| (side as f32 * SMALLEST_SCALE) as u32));
        let shown = &mut self.accounts[channel].overload;
        let limit = TOO_HEAVY_PERIODS * period * if *shown > 0.0 { SPARE } else { 1.0 };
        let overload = if least > limit { cost.milliseconds(full_size) / period } else { 0.0 };
        // It is shown and sent, so it should not flicker.
        if !(SPARE..SPARE.recip()).contains(&(overload / *shown)) {
            *shown = overload.round();
        }
    }

    /// The frame that has just been recorded is being timed.
    pub fn frame_is_timed(&mut self) {
        for channel in ChannelId::all() {
            self.accounts[channel].timed = self.accounts[channel].this_frame;
        }
    }

    /// Takes in that frame's timings.
    pub fn learn(&mut self, timer: &Timer) {
        let is_off_air =
            |channel: &ChannelId| self.accounts[*channel].timed.is_some_and(|draw| !draw.is_on_air);
        let off_air: f32 = ChannelId::all().filter(is_off_air).map(|own| timer.channels[own]).sum();
        self.on_air_ms = Some((timer.frame_milliseconds - off_air).max(0.0));
    }

    /// What to multiply the costs of a channel's players by, if they are still those that were timed.
    pub fn correction(&mut self, channel: ChannelId, members: u64, timer: &Timer) -> Option<f32> {
        let account = &mut self.accounts[channel];
        let draw = account.timed.take().filter(|draw| draw.members == members)?;
        let measured = timer.channels[channel];
        account.credit_ms -=
            if draw.is_on_air { 0.0 } else { (measured - draw.predicted_ms).max(0.0) };
        let ratio = Some(measured / draw.predicted_ms).filter(|own| own.is_normal())?;
        let ratio = if draw.is_first { ratio.min(1.0) } else { ratio };
        // A large change is acted on at once, and noise is smoothed.
        Some(if (1.0 / 3.0..3.0).contains(&ratio) { ratio.sqrt() } else { ratio })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::show::Deck;

    const SIZES: [[u32; 2]; 5] = [[1280, 720], [320, 180], [160, 90], [80, 45], [40, 22]];

    /// The size, the draws and their time in 100 frames at 50 Hz, and the overload.
    fn cue(on_air_ms: f32, full_ms: f32, keeps_its_size: bool) -> (DrawSize, u32, f32, f32) {
        let mut budget = Budget::new(Pacing { period_seconds: 0.02, full_size: SIZES[0] });
        budget.on_air_ms = Some(on_air_ms);
        let cost = DrawCost { fixed_ms: 0.0, ms_a_pixel: full_ms / (1280.0 * 720.0) };
        let work = Workload { cost, keeps_its_size, ..Workload::default() };
        let (mut view, mut draws, mut spent) = (ChannelView::default(), 0, 0.0);
        for frame in 0..100 {
            view.drawn = true;
            view.size = if keeps_its_size { DrawSize::Full } else { DrawSize::Preview };
            let now = f64::from(frame) * 0.02;
            let around = Circumstances { now, sizes: SIZES, sharers: 1, is_timed: true };
            budget.allot(Deck::B.into(), work, &mut view, around);
            draws += u32::from(!view.skipped);
            spent += f32::from(!view.skipped) * cost.milliseconds(SIZES[view.size as usize]);
        }
        (view.size, draws, spent, budget.overload(Deck::B.into()))
    }

    #[test]
    fn a_preview_is_drawn_slower_then_smaller_then_not_at_all() {
        let outcomes = [16.0, 80.0, 320.0, 50_000.0].map(|full_ms| cue(20.0, full_ms, false));
        let seen = outcomes.map(|(size, draws, _, overload)| (size, draws, overload));
        use DrawSize::{Eighth, Half, Preview};
        assert_eq!(
            seen,
            [(Preview, 100, 0.0), (Preview, 25, 0.0), (Half, 25, 16.0), (Eighth, 0, 2500.0)]
        );
        assert!(outcomes.iter().all(|own| own.2 <= 100.0 * 20.0 * LEAST_SHARE));
    }

    #[test]
    fn time_that_the_picture_on_air_leaves_is_not_rationed() {
        assert_eq!(cue(2.0, 200.0, false).0, DrawSize::Preview);
        assert_eq!([cue(2.0, 200.0, false).1, cue(2.0, 14.0, true).1], [100, 100]);
    }

    #[test]
    fn state_at_full_size_is_held_rather_than_shrunk() {
        let (size, draws, ..) = cue(20.0, 14.0, true);
        assert_eq!((size, draws), (DrawSize::Full, 1), "one still is all that it gets");
    }
}
