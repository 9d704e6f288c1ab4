//! Random saves, renames, moves, deletes and kills, after each of which nothing is out of reach.

use super::show_tests::Session;
use super::tests::home;
use super::*;
use crate::files::{Location, kill};
use crate::show::preset::{Bank, SetStep};

const SEEDS: u64 = 12;
const STEPS: u32 = 60;
/// Few, so that they clash: in name, in id, with a shipped preset and with a device.
const NAMES: [&str; 7] = ["Peak", "peak", "a b", "a/b", "First light", "NUL", "夜"];

/// Each save puts a mark of its own in its preset or set list. Each mark, with the id and the pad.
fn marks(bank: &Bank) -> Vec<(String, (String, Option<usize>))> {
    let presets = bank.presets.iter().map(|(id, own)| (&own.description, id, bank.pad_of(id)));
    let sets = bank
        .sets
        .iter()
        .flat_map(|(id, own)| own.steps.iter().map(move |step| (&step.preset, id, Some(0))));
    let marked = presets.chain(sets).filter(|(mark, ..)| mark.starts_with("mark"));
    marked.map(|(mark, id, pad)| (mark.clone(), (id.clone(), pad))).collect()
}

/// The text of all that the window offers to bring back.
fn binned(session: &Session) -> String {
    let bin = session.0.open.folder.file(folder::BIN);
    let removed = session.0.preset_files.removed().into_iter().filter(|own| !own.is_hidden);
    let file = |own: Removed| -> Location {
        bin.join(if own.is_set { "sets" } else { "" }).join(own.name)
    };
    removed.map(|own| file(own).read_text().unwrap()).collect()
}

/// The job, and the ids whose content or pad it may change. None for any.
fn random_job(
    random: &mut fastrand::Rng,
    session: &Session,
    mark: &str,
) -> (Job, Option<Vec<String>>) {
    let bank = &session.0.bank;
    let name = random.choice(NAMES).unwrap().to_owned();
    let id = random.choice(&bank.own).cloned().unwrap_or("deep-water".into());
    let (set_id, mut set) =
        random.choice(bank.sets.clone()).unwrap_or(("new".into(), SetList::default()));
    let step = SetStep { preset: mark.into(), morph: None };
    let edit = |edit, touched: &[&String]| {
        (Job::Edit(edit), Some(touched.iter().copied().cloned().collect()))
    };
    let (removed, versions) =
        (session.0.preset_files.removed(), versions::list(&session.0.open.folder));
    match random.u32(..12) {
        0 => edit(Edit::RenamePreset { id, name }, &[]),
        1 => edit(Edit::DeletePreset { id: id.clone() }, &[&id]),
        2 => {
            let pad = random.usize(..20);
            let there = bank.on_pad(pad).map_or(&id, |own| own.0);
            edit(Edit::MovePreset { id: id.clone(), pad }, &[&id, there])
        }
        3 => edit(Edit::SaveSet(SetList { name, steps: vec![step], ..SetList::default() }), &[]),
        4 => {
            set.steps.push(step);
            edit(Edit::ChangeSet { id: set_id, set: SetList { name, ..set } }, &[])
        }
        5 => edit(Edit::DeleteSet { id: set_id.clone() }, &[&set_id]),
        6 if !removed.is_empty() => edit(Edit::BringBack(random.choice(removed).unwrap()), &[]),
        7 if !versions.is_empty() => {
            (Job::Show(ShowEdit::GoBack(random.choice(versions).unwrap().file_name)), None)
        }
        _ => {
            let replaced: Vec<_> =
                bank.presets.iter().filter(|own| own.1.name == name).map(|own| own.0).collect();
            let preset = Preset { name, description: mark.into(), ..Preset::default() };
            edit(Edit::SavePreset(Box::new(preset)), &replaced)
        }
    }
}

#[test]
fn whatever_is_done_and_wherever_it_is_killed_nothing_becomes_unreachable() {
    let mut kills = 0;
    for seed in 0..SEEDS {
        let ((_folder, home), mut random) = (home(), fastrand::Rng::with_seed(seed));
        let show = home.data.join("gig");
        let mut session = Session::start(&home, Some(&show), false);
        let mut saved = Vec::new();
        for step in 0..STEPS {
            let (before, mark) = (marks(&session.0.bank), format!("mark {step}."));
            let (job, touched) = random_job(&mut random, &session, &mark);
            let saves = matches!(
                job,
                Job::Edit(Edit::SavePreset(_) | Edit::SaveSet(_) | Edit::ChangeSet { .. })
            );
            let is_killed = random.u32(..4) == 0;
            kill::STEPS_LEFT.set(if is_killed { random.u32(..4) } else { u32::MAX });
            let done = session.0.run(job);
            if is_killed {
                kills += u32::from(done.is_err());
                drop(session);
                kill::STEPS_LEFT.set(u32::MAX);
                session = Session::start(&home, None, random.bool());
            } else {
                assert_eq!(done, Ok(()), "seed {seed}, step {step}");
            }

            let (after, binned) = (marks(&session.0.bank), binned(&session));
            let has =
                |mark: &String| after.iter().any(|(own, (_, pad))| own == mark && pad.is_some());
            let place = format!("seed {seed}, step {step}");
            assert!(!(saves && done.is_ok()) || has(&mark), "{place}: not saved");
            saved.extend(has(&mark).then_some(mark));
            for mark in &saved {
                assert!(has(mark) || binned.contains(mark), "{place}: {mark} is lost");
            }
            let untouched = before
                .iter()
                .filter(|(_, (id, _))| touched.as_ref().is_some_and(|own| !own.contains(id)));
            for (id, pad) in untouched.map(|(_, own)| own) {
                assert!(
                    after.iter().any(|(_, own)| own == &(id.clone(), *pad)),
                    "{place}: {id} has moved"
                );
            }
        }
    }
    assert!(kills > 30, "only {kills} kills cut an edit short");
}
