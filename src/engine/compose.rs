//! The GPU half of a frame: each deck through its effects, the transition, and the master effects.
//!
//! A chain passes its picture back and forth between two images, so a stage that is off costs
//! nothing, and a scene with nothing after it is shown straight from the image that it drew.

use std::sync::Arc;

use super::follow::Cue;
use super::fusions::{self, Fusions, Supplier};
use super::previews::{PREVIEW_SIZE, Previews};
use super::stage::Stage;
use super::{Engine, FrameTime};
use crate::gpu::{Blit, Gpu, Image, ImageSpec, LiveTextures, PICTURE_FORMAT, Pictures, Recorder};
use crate::report::Notices;
use crate::show::{AudioFrame, Deck, Place, Rack};

const PREVIEW_PERIOD_SECONDS: f64 = 1.0 / 31.0;
const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

type Pair = [Arc<Image>; 2];

struct Pairs {
    decks: [Pair; 2],
    small_decks: [Pair; 2],
    master: Pair,
}

impl Pairs {
    fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let pair =
            |size| [(); 2].map(|()| Arc::new(Image::new(gpu, "picture", ImageSpec::picture(size))));
        // A deck that is off air should cost about a tenth of one that is on.
        let width = (size[0] / 4).clamp(size[0].min(160), PREVIEW_SIZE[0]);
        let small = [width, (size[1] * width / size[0]).max(1)];
        Self {
            decks: [pair(size), pair(size)],
            small_decks: [pair(small), pair(small)],
            master: pair(size),
        }
    }
}

pub struct Composer {
    pairs: Pairs,
    live: LiveTextures,
    pub picture: Arc<Image>,
    /// A scene has been drawn into it.
    pub has_picture: bool,
    pub stills: Option<[Image; 2]>,
    pub previews: Option<Arc<Previews>>,
    previews_due: f64,
}

impl Composer {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let pairs = Pairs::new(gpu, size);
        let picture = pairs.master[0].clone();
        Self {
            pairs,
            live: LiveTextures::new(gpu),
            picture,
            has_picture: false,
            stills: None,
            previews: None,
            previews_due: 0.0,
        }
    }

    /// Compiles the passes between stages ahead of a live show.
    pub fn warm_up(gpu: &Gpu) {
        for blit in [Blit::Mix, Blit::CleanDisplay, Blit::CleanLinear] {
            gpu.prepare_blit(blit, PICTURE_FORMAT);
        }
    }

    pub fn resize(&mut self, gpu: &Gpu, size: [u32; 2]) {
        self.pairs = Pairs::new(gpu, size);
    }

    pub fn size_for(&self, small: bool) -> [u32; 2] {
        (if small { &self.pairs.small_decks } else { &self.pairs.decks })[0][0].size()
    }
}

/// A picture on its way down a chain.
struct Chain<'a> {
    picture: &'a Arc<Image>,
    pair: &'a Pair,
    /// As the scene drew it, NaN and all.
    raw: bool,
    linear: bool,
}

impl<'a> Chain<'a> {
    fn spare(&self) -> &'a Arc<Image> {
        &self.pair[usize::from(Arc::ptr_eq(self.picture, &self.pair[0]))]
    }
}

struct Painter<'a, 'r> {
    recorder: &'a mut Recorder<'r>,
    live: &'a LiveTextures,
    notices: &'a Notices,
    fusions: &'a mut Fusions,
    supplier: Supplier<'a>,
    now: f64,
}

impl Painter<'_, '_> {
    /// A stage that fails is reported and rests, and the picture goes on without it.
    fn draw(&mut self, stage: &mut Stage, inputs: &[&Image], output: &Image) -> bool {
        let Err(report) = stage.draw(self.recorder, Pictures { inputs, output, live: self.live })
        else {
            stage.rest = None;
            return true;
        };
        let mut backoff = stage.rest.map(|(_, backoff)| backoff).unwrap_or_default();
        stage.rest = Some((self.now + backoff.fail().as_secs_f64(), backoff));
        self.notices.post(report);
        false
    }

    /// Nothing may take in a scene's NaN: it would spread through blurs and stay in feedback.
    fn clean(&mut self, chain: &mut Chain<'_>) {
        if std::mem::take(&mut chain.raw) {
            let blit = if chain.linear { Blit::CleanLinear } else { Blit::CleanDisplay };
            self.recorder.blit(blit, chain.picture.base(), &chain.spare().base().view, 1.0);
            chain.picture = chain.spare();
        }
    }

    /// Runs the active stages that `chosen` picks, in order.
    fn run_effects(
        &mut self,
        chain: &mut Chain<'_>,
        stages: &mut [Stage],
        chosen: impl Fn(&Stage) -> bool,
    ) {
        let mut stages: Vec<&mut Stage> =
            stages.iter_mut().filter(|stage| stage.active && chosen(stage)).collect();
        let mut rest = &mut stages[..];
        while !rest.is_empty() {
            let run;
            (run, rest) = rest.split_at_mut(fusions::run_length(self.recorder.gpu, rest));
            if !run[0].is_tone_map() {
                self.clean(chain);
            }
            let inputs = &[&**chain.picture];
            let pictures = Pictures { inputs, output: chain.spare(), live: self.live };
            if self.fusions.draw(self.recorder, run, pictures, self.supplier) {
                chain.picture = chain.spare();
                chain.linear &= !run.iter().any(|stage| stage.is_tone_map());
            } else {
                run.iter_mut().for_each(|stage| self.run_effect(chain, stage));
            }
        }
    }

    fn run_effect(&mut self, chain: &mut Chain<'_>, stage: &mut Stage) {
        if !stage.is_tone_map() {
            self.clean(chain);
        }
        if !self.draw(stage, &[chain.picture], chain.spare()) {
            return;
        }
        if let Some(player) = &stage.player
            && !player.manifest.hints.self_mixed
            && player.inputs.amount < 1.0
        {
            let dry = 1.0 - player.inputs.amount;
            self.recorder.blit(Blit::Mix, chain.picture.base(), &chain.spare().base().view, dry);
        }
        chain.picture = chain.spare();
        chain.linear &= !stage.is_tone_map();
    }

    fn run_deck<'a>(
        &mut self,
        stages: &mut [Stage],
        deck: Deck,
        pair: &'a Pair,
        stills: &[&Image],
    ) -> Chain<'a> {
        let scene = &mut stages[deck as usize];
        let mut chain = Chain { picture: &pair[0], pair, raw: false, linear: false };
        match scene.active && self.draw(scene, stills, chain.picture) {
            true => {
                if let Some(player) = &scene.player {
                    (chain.raw, chain.linear) =
                        (!player.instance.plan().clean_output, player.manifest.hints.linear);
                }
            }
            false => self.recorder.clear(chain.picture, BLACK),
        }
        for rack in [Rack::Light, Rack::Deck(deck)] {
            self.run_effects(&mut chain, stages, |stage| {
                stage.rack() == Some(rack) && stage.deck == Some(deck)
            });
        }
        chain
    }

    fn mix<'a>(
        &mut self,
        stages: &mut [Stage],
        decks: &mut [Option<Chain<'a>>; 2],
        cue: &Cue,
        pair: &'a Pair,
    ) -> Option<Chain<'a>> {
        let mixed = Chain { picture: &pair[0], pair, raw: false, linear: false };
        match (decks, cue.decks.map(|deck| deck.in_mix)) {
            ([Some(a), Some(b)], [true, true]) => {
                self.clean(a);
                self.clean(b);
                let transition = stages
                    .iter_mut()
                    .find(|stage| stage.place == Place::Transition && stage.active);
                if !transition
                    .is_some_and(|stage| self.draw(stage, &[a.picture, b.picture], mixed.picture))
                {
                    self.recorder.copy(a.picture, mixed.picture);
                    self.recorder.blit(
                        Blit::Mix,
                        b.picture.base(),
                        &mixed.picture.base().view,
                        cue.crossfade.into(),
                    );
                }
                Some(mixed)
            }
            ([deck, _], [true, _]) | ([_, deck], _) => {
                deck.as_ref().map(|deck| Chain { pair, ..*deck })
            }
        }
    }
}

impl Engine {
    pub(super) fn draw(&mut self, audio: &AudioFrame, time: FrameTime) -> wgpu::SubmissionIndex {
        let Self { composer, stages, cue, .. } = self;
        let players =
            || stages.iter().filter(|stage| stage.active).filter_map(|stage| stage.player.as_ref());
        composer.live.renew(&self.gpu, audio, &cue.keyboard, |texture| {
            players().any(|player| player.instance.reads(texture))
        });

        let mut recorder = Recorder::new(&self.gpu, self.timer.as_mut());
        let pairs = &composer.pairs;
        // A deck's images go on being drawn into while the output is held.
        if cue.frozen
            && pairs.decks.iter().flatten().any(|image| Arc::ptr_eq(image, &composer.picture))
        {
            recorder.copy(&composer.picture, &pairs.master[0]);
            composer.picture = pairs.master[0].clone();
        }
        let mut painter = Painter {
            recorder: &mut recorder,
            live: &composer.live,
            notices: &self.settings.notices,
            fusions: &mut self.fusions,
            supplier: Supplier {
                gpu: &self.gpu,
                loader: &self.loader,
                now: time.now,
                offline: self.offline,
            },
            now: time.now,
        };
        let stills = composer.stills.as_ref().map(<[Image; 2]>::each_ref);
        let mut decks = Deck::BOTH.map(|deck| {
            let deck_cue = cue.decks[deck as usize];
            let pair =
                &(if deck_cue.small { &pairs.small_decks } else { &pairs.decks })[deck as usize];
            deck_cue.drawn.then(|| {
                painter.run_deck(stages, deck, pair, stills.as_ref().map_or(&[], |stills| stills))
            })
        });
        if !cue.frozen
            && let Some(mut chain) = painter.mix(stages, &mut decks, cue, &pairs.master)
        {
            painter.run_effects(&mut chain, stages, |stage| stage.rack() == Some(Rack::Master));
            painter.run_effects(&mut chain, stages, |stage| stage.place == Place::Limiter);
            composer.picture = chain.picture.clone();
            composer.has_picture |= Deck::BOTH
                .into_iter()
                .any(|deck| stages[deck as usize].active && cue.decks[deck as usize].in_mix);
        }

        if let Some(previews) =
            composer.previews.as_ref().filter(|_| time.now >= composer.previews_due)
        {
            composer.previews_due = time.now + PREVIEW_PERIOD_SECONDS;
            let deck_pictures =
                decks.each_ref().map(|deck| deck.as_ref().map(|chain| &**chain.picture));
            previews.draw(&mut recorder, deck_pictures, &composer.picture, cue.brightness);
        }
        self.fusions.retire(stages, time.now, &self.destruction_queue);
        (self.stats.draw_calls, self.stats.dispatches) = (recorder.draw_calls, recorder.dispatches);
        recorder.submit()
    }
}
