//! A thread that answers the newest of a stream of requests. The render thread never waits for it.

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded};

use crate::report::Report;

pub struct Worker<Request, Answer> {
    requests: Sender<Request>,
    answers: Receiver<Answer>,
    asked: Option<Request>,
    is_busy: bool,
}

impl<Request: Clone + PartialEq + Send + 'static, Answer: Send + 'static> Worker<Request, Answer> {
    /// The thread ends when this is dropped.
    pub fn start(mut work: impl FnMut(Request) -> Answer + Send + 'static) -> Result<Self, Report> {
        let ((requests, inbox), (outbox, answers)) = (bounded(1), bounded(1));
        let serve = move || inbox.iter().try_for_each(|request| outbox.send(work(request)).ok());
        let thread = std::thread::Builder::new().name("text".into()).spawn(serve);
        thread.map_err(|error| stopped(&error.to_string()))?;
        Ok(Self { requests, answers, asked: None, is_busy: false })
    }

    /// Gives `take` each answer that has come, in order, and asks for `wanted` if it has not yet.
    /// With `wait`, the last answer is the one to `wanted`.
    pub fn poll(
        &mut self,
        wanted: &Request,
        wait: bool,
        mut take: impl FnMut(Answer) -> Result<(), Report>,
    ) -> Result<(), Report> {
        loop {
            if self.is_busy {
                let answer = match wait {
                    true => self.answers.recv().map_err(TryRecvError::from),
                    false => self.answers.try_recv(),
                };
                match answer {
                    Ok(answer) => take(answer)?,
                    Err(TryRecvError::Empty) => return Ok(()),
                    Err(TryRecvError::Disconnected) => return Err(stopped("its thread ended")),
                }
            }
            self.is_busy = self.asked.as_ref() != Some(wanted);
            if !self.is_busy {
                return Ok(());
            }
            self.asked = Some(wanted.clone());
            self.requests.try_send(wanted.clone()).map_err(|_| stopped("its thread ended"))?;
        }
    }
}

fn stopped(reason: &str) -> Report {
    Report::error("ERR_FONT", format!("the text cannot be set: {reason}"))
        .hint("Load the scene again. If it has a font of its own, try another.")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_worker_holds_nobody_up_and_skips_to_the_newest_request() {
        let (release, gate) = crossbeam_channel::unbounded();
        let mut worker = Worker::start(move |number: u32| gate.recv().map(|()| number)).unwrap();
        let mut answers = Vec::new();
        let mut poll = |number, wait| {
            worker
                .poll(&number, wait, |answer| {
                    answers.push(answer.unwrap());
                    Ok(())
                })
                .unwrap();
        };
        (1..=3).for_each(|number| poll(number, false));
        (0..3).for_each(|_| release.send(()).unwrap());
        poll(4, true);
        poll(4, true);
        assert_eq!(answers, [1, 4]);
    }
}
