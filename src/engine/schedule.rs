//! Orders the CPU work of a frame by what must come before and after what, and times it. The
//! order is worked out when the tasks change, never in a steady frame.

use std::sync::Arc;
use std::time::Duration;

use crate::report::Report;

pub struct Entry<K> {
    pub key: K,
    pub name: Arc<str>,
    pub before: Vec<K>,
    pub after: Vec<K>,
}

pub struct Schedule<K> {
    order: Vec<(K, Arc<str>, Duration)>,
}

impl<K> Default for Schedule<K> {
    fn default() -> Self {
        Self { order: Vec::new() }
    }
}

impl<K: Copy + PartialEq> Schedule<K> {
    /// Tasks that nothing orders keep the order given. A key that is given again replaces its task.
    pub fn new(entries: impl IntoIterator<Item = Entry<K>>) -> Result<Self, Report> {
        let mut waiting: Vec<Entry<K>> = Vec::new();
        for entry in entries {
            waiting.retain(|earlier| earlier.key != entry.key);
            waiting.push(entry);
        }
        let known = |key: &K| waiting.iter().any(|entry| entry.key == *key);
        if let Some(entry) =
            waiting.iter().find(|entry| !entry.before.iter().chain(&entry.after).all(known))
        {
            let message = format!("`{}` is ordered against a task that does not exist", entry.name);
            return Err(Report::error("ERR_UNKNOWN_NAME", message).hint("Add that task first."));
        }
        let mut order = Vec::new();
        while !waiting.is_empty() {
            let waits_for = |entry: &Entry<K>, other: &Entry<K>| {
                entry.after.contains(&other.key) || other.before.contains(&entry.key)
            };
            let Some(next) = waiting
                .iter()
                .position(|entry| !waiting.iter().any(|other| waits_for(entry, other)))
            else {
                let names: Vec<&str> = waiting.iter().map(|entry| &*entry.name).collect();
                return Err(Report::error(
                    "ERR_CYCLE",
                    format!("these tasks wait for each other: {}", names.join(", ")),
                )
                .hint("Remove one `before` or `after`."));
            };
            let Entry { key, name, .. } = waiting.remove(next);
            order.push((key, name, Duration::ZERO));
        }
        Ok(Self { order })
    }

    /// The task at a position in the order.
    pub fn task(&self, position: usize) -> Option<K> {
        self.order.get(position).map(|(key, ..)| *key)
    }

    pub fn took(&mut self, task: K, time: Duration) {
        self.order.iter_mut().filter(|(key, ..)| *key == task).for_each(|(.., took)| *took = time);
    }

    pub fn timings(&self) -> impl Iterator<Item = (&Arc<str>, Duration)> {
        self.order.iter().map(|(_, name, took)| (name, *took))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(entries: &[(char, &str, &str)]) -> Result<String, Report> {
        let entry = |&(key, before, after): &(char, &str, &str)| Entry {
            key,
            name: key.to_string().into(),
            before: before.chars().collect(),
            after: after.chars().collect(),
        };
        let schedule = Schedule::new(entries.iter().map(entry))?;
        Ok((0..).map_while(|position| schedule.task(position)).collect())
    }

    #[test]
    fn before_and_after_decide_and_the_rest_keep_their_order() {
        assert_eq!(
            order(&[('a', "", "c"), ('b', "", ""), ('c', "", ""), ('d', "b", "")]).unwrap(),
            "cadb"
        );
        assert_eq!(order(&[('a', "", "b"), ('b', "", ""), ('a', "b", "")]).unwrap(), "ab");
    }

    #[test]
    fn cycles_and_unknown_tasks_are_errors() {
        let cycle = order(&[('x', "", ""), ('a', "b", ""), ('b', "a", "")]).unwrap_err();
        assert!(cycle.code() == "ERR_CYCLE" && cycle.to_string().contains(": a, b"), "{cycle}");
        assert_eq!(order(&[('a', "z", "")]).unwrap_err().code(), "ERR_UNKNOWN_NAME");
    }
}
