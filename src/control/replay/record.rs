//! Recording a take. A thread of its own does the writing; the show only queues its commands.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::take::{FORMAT, Header, Record, VERSION};
use crate::audio::RATE_HZ;
use crate::files::write_fault;
use crate::report::{Notices, Report};
use crate::show::{Journal, SharedShow};

/// The most that a crash can lose.
const WRITE_EVERY: Duration = Duration::from_millis(250);

/// Records until it is dropped.
pub struct Recording {
    show: SharedShow,
    writer: Option<JoinHandle<()>>,
}

impl Recording {
    /// `sound` is mono at [`RATE_HZ`], from now on. A file that is there already is never written
    /// over: the take gets the next free number, so a restart after a crash keeps both.
    pub fn start(
        path: &Path,
        show: &SharedShow,
        sound: Receiver<Vec<f32>>,
        notices: &Notices,
    ) -> Result<Self, Report> {
        let (file, path) = create(path).map_err(|error| write_fault(path, &error))?;
        log::info!("recording a take to {}", path.display());
        let (opening, journal, start_seconds) = {
            let mut locked = show.lock();
            (locked.opening_commands(), locked.open_journal(), show.now())
        };
        let mut writer = Writer { file: BufWriter::new(file), show: show.clone(), start_seconds };
        let (notices, own_path) = (notices.clone(), path.clone());
        let spawned = std::thread::Builder::new().name("take".into()).spawn(move || {
            let written = writer.write(opening.map(Record::Opening), &journal, &sound);
            let report = match (written, journal.lost.load(Ordering::Relaxed)) {
                (Ok(()), 0) => return,
                (Ok(()), lost) => {
                    Report::warning("ERR_TAKE", format!("the take lacks {lost} commands"))
                        .hint("Record to a faster disk.")
                }
                (Err(error), _) => write_fault(&own_path, &error)
                    .hint("Recording has stopped; the take plays up to here."),
            };
            writer.show.lock().close_journal();
            notices.post(report.in_file(own_path.display()));
        });
        Ok(Self {
            show: show.clone(),
            writer: Some(spawned.map_err(|error| write_fault(&path, &error))?),
        })
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.show.lock().close_journal();
        _ = self.writer.take().map(JoinHandle::join);
    }
}

fn create(wanted: &Path) -> io::Result<(File, PathBuf)> {
    wanted.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    let mut path = wanted.to_owned();
    for number in 2.. {
        if !path.metadata().is_ok_and(|there| there.is_file() && there.len() > 0) {
            break;
        }
        let mut name = wanted.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        name.extend(wanted.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
        path.set_file_name(name);
    }
    Ok((File::create(&path)?, path))
}

struct Writer {
    file: BufWriter<File>,
    show: SharedShow,
    start_seconds: f64,
}

impl Writer {
    fn line(&mut self, record: &impl serde::Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.file, record)?;
        self.file.write_all(b"\n")
    }

    fn write(
        &mut self,
        opening: [Record; 2],
        journal: &Journal,
        sound: &Receiver<Vec<f32>>,
    ) -> io::Result<()> {
        self.line(&Header { format: FORMAT.into(), version: VERSION, rate_hz: RATE_HZ })?;
        opening.iter().try_for_each(|record| self.line(record))?;
        let mut is_open = true;
        while is_open {
            let until = Instant::now() + WRITE_EVERY;
            while is_open && Instant::now() < until {
                match journal.commands.recv_deadline(until) {
                    Ok((at, command)) => {
                        self.line(&Record::Command((at - self.start_seconds).max(0.0), command))?
                    }
                    Err(reason) => is_open = reason == RecvTimeoutError::Timeout,
                }
            }
            let bytes: Vec<u8> = sound
                .try_iter()
                .flatten()
                .flat_map(|sample| ((sample * 32768.0).round() as i16).to_le_bytes())
                .collect();
            self.line(&Record::Sound(bytes.len() as u32 / 2))?;
            self.file.write_all(&bytes)?;
            self.line(&Record::Length(self.show.now() - self.start_seconds))?;
            self.file.flush()?;
        }
        Ok(())
    }
}
