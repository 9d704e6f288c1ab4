//! A script as [`Hooks`]: a frame goes to it as numbers, and what it asks for comes back as a list.

use std::sync::Arc;

use rquickjs::{Ctx, Function, Object, TypedArray, Value};

use super::Script;
use super::sandbox::{FRAME, LOADING, Sandbox, TimeLimit};
use crate::graph::{HookFrame, Hooks};
use crate::report::Report;
use crate::show::music::{SPECTRUM_BINS, WAVEFORM_SAMPLES};
use crate::show::{ControlKind, Signal};

/// What a script asks of a uniform, a buffer or a pass.
enum Request {
    Uniform(Vec<f64>),
    Write(Vec<u8>, u64),
    Runs(u32),
}

pub struct ScriptHooks {
    sandbox: Sandbox,
    script: Script,
    /// The words of each text control, as the script last got them.
    texts: Vec<Option<Arc<str>>>,
}

impl ScriptHooks {
    pub fn new(sandbox: Sandbox, script: Script) -> Self {
        Self { sandbox, script, texts: Vec::new() }
    }

    /// The ids and words of the text controls, if any has changed.
    fn new_texts(&mut self, frame: &HookFrame<'_>) -> Vec<(String, Arc<str>)> {
        if self.texts == frame.texts {
            return Vec::new();
        }
        self.texts = frame.texts.to_vec();
        let controls = frame.graph.manifest.controls.iter().zip(frame.texts);
        controls.filter_map(|(spec, text)| Some((spec.id.clone(), text.clone()?))).collect()
    }

    fn call(
        &mut self,
        hook: &'static str,
        limit: TimeLimit,
        frame: &mut HookFrame<'_>,
    ) -> Result<(), Report> {
        let [width, height] = frame.size.map(f64::from);
        let mut numbers =
            vec![frame.time, frame.delta, frame.number as f64, width, height, frame.quality];
        numbers.extend(Signal::ALL.iter().map(|&signal| frame.signals[signal]));
        numbers.extend(
            frame.audio.spectrum.iter().chain(&frame.audio.waveform).map(|&n| f64::from(n)),
        );
        numbers.extend(frame.controls.as_flattened());
        let texts = self.new_texts(frame);
        let requests = self.sandbox.run(limit, move |ctx, host| {
            for (id, words) in &texts {
                host.get::<_, Function<'_>>("setText")?.call::<_, ()>((id.as_str(), &**words))?;
            }
            call(ctx, host, hook, &numbers)
        })?;
        for (name, request) in requests {
            let done = match request {
                Request::Uniform(numbers) => self.set_uniform(frame, &name, &numbers),
                Request::Write(bytes, offset) => frame.write_buffer(&name, offset, &bytes),
                Request::Runs(runs) => frame.set_runs(&name, runs),
            };
            done.map_err(|report| self.script.modules.place_at_word(&name, report))?;
        }
        Ok(())
    }

    fn set_uniform(
        &self,
        frame: &mut HookFrame<'_>,
        name: &str,
        numbers: &[f64],
    ) -> Result<(), Report> {
        let alias = self.script.aliases.iter().find(|(alias, _)| alias == name);
        match frame.set_uniform(alias.map_or(name, |(_, id)| id), numbers) {
            Err(report) if self.script.lenient && report.code() == "ERR_UNKNOWN_NAME" => Ok(()),
            done => done,
        }
    }
}

impl Hooks for ScriptHooks {
    fn init(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        let controls = frame.graph.manifest.controls.iter().map(|spec| {
            let switch = matches!(spec.kind, ControlKind::Bool | ControlKind::Trigger);
            let is_text = spec.default_text().is_some();
            serde_json::json!({ "id": spec.id, "lanes": spec.lanes(), "isSwitch": switch, "isText": is_text })
        });
        let layout = serde_json::json!({
            "signals": Signal::ALL,
            "bins": SPECTRUM_BINS,
            "samples": WAVEFORM_SAMPLES,
            "controls": controls.collect::<Vec<_>>(),
            "aliases": self.script.aliases,
        });
        self.sandbox.run(LOADING, move |ctx, host| {
            host.get::<_, Function<'_>>("lay")?
                .call::<_, ()>((ctx.json_parse(layout.to_string())?,))
        })?;
        self.call("onInit", LOADING, frame)
    }

    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.call("onUpdate", FRAME, frame)
    }

    fn destroy(&mut self) -> Result<(), Report> {
        self.sandbox.run(FRAME, |_, host| host.get::<_, Function<'_>>("destroy")?.call(()))
    }
}

fn call<'js>(
    ctx: &Ctx<'js>,
    host: &Object<'js>,
    hook: &str,
    numbers: &[f64],
) -> rquickjs::Result<Vec<(String, Request)>> {
    let numbers = TypedArray::new_copy(ctx.clone(), numbers)?;
    let mut listed: Value<'js> = host.get::<_, Function<'js>>("call")?.call((hook, numbers))?;
    if let Some(promise) = listed.as_promise() {
        listed = promise.finish()?;
    }
    let listed: rquickjs::Array<'js> = listed.get()?;
    let read = |item: rquickjs::Result<Object<'js>>| {
        let item = item?;
        let request = match item.get::<_, String>("kind")?.as_str() {
            "uniform" => Request::Uniform(item.get("numbers")?),
            "write" => {
                Request::Write(bytes_of(&item.get("bytes")?), item.get::<_, f64>("offset")? as u64)
            }
            _ => Request::Runs(item.get::<_, f64>("runs")? as u32),
        };
        Ok((item.get("name")?, request))
    };
    listed.iter().map(read).collect()
}

#[allow(unsafe_code, reason = "the interpreter has no safe view of an array's bytes")]
fn bytes_of(array: &TypedArray<'_, u8>) -> Vec<u8> {
    // SAFETY: no JavaScript runs between taking the slice and copying it.
    unsafe { array.as_bytes() }.unwrap_or_default().to_vec()
}
