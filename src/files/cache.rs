//! Compiled shaders and pipelines on disk. An entry is a checksum and its bytes, so one that is
//! damaged, half written or from another build is only a miss. No failure here is worth a notice.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::SystemTime;

use parking_lot::Mutex;

use super::Home;

const LIMIT_BYTES: u64 = 256 << 20;
/// What a file takes on disk, at the least.
const BLOCK_BYTES: u64 = 4096;

static OF_PROCESS: OnceLock<Cache> = OnceLock::new();

pub struct Cache {
    folder: PathBuf,
    /// Tells this build from others, whose compilers may differ.
    build: String,
    limit_bytes: u64,
    /// Counted at the first write.
    used_bytes: Mutex<Option<u64>>,
}

impl Cache {
    /// Until this is called nothing is cached, so a program that uses the library writes no files.
    pub fn use_for_process(home: &Home) {
        let built = std::env::current_exe().and_then(|path| path.metadata()?.modified());
        OF_PROCESS.get_or_init(|| Self {
            folder: home.cache.join("shaders"),
            build: format!("{} {:?}", env!("CARGO_PKG_VERSION"), built.ok()),
            limit_bytes: LIMIT_BYTES,
            used_bytes: Mutex::default(),
        });
    }

    pub fn of_process() -> Option<&'static Self> {
        OF_PROCESS.get()
    }

    pub fn get(&self, key: &str) -> Option<Vec<u8>> {
        let path = self.path(key);
        let stored = std::fs::read(&path).ok()?;
        let (checksum, bytes) = stored.split_first_chunk()?;
        // What was used last is dropped last.
        _ = File::options().append(true).open(path).and_then(|f| f.set_modified(SystemTime::now()));
        (*checksum == self.hash((key, bytes)).to_le_bytes()).then(|| bytes.to_vec())
    }

    pub fn put(&self, key: &str, bytes: &[u8]) {
        let stored = [&self.hash((key, bytes)).to_le_bytes(), bytes].concat();
        _ = std::fs::create_dir_all(&self.folder);
        _ = std::fs::write(self.path(key), &stored);
        let mut used = self.used_bytes.lock();
        let grown = used.map(|used| used + (stored.len() as u64).next_multiple_of(BLOCK_BYTES));
        *used = Some(grown.filter(|&used| used <= self.limit_bytes).unwrap_or_else(|| self.trim()));
    }

    /// Keeps the latest entries, in three quarters of the limit, and returns their size.
    fn trim(&self) -> u64 {
        let files = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let described = files.filter_map(|file| {
            let about = file.metadata().ok()?;
            Some((about.modified().ok()?, about.len().next_multiple_of(BLOCK_BYTES), file.path()))
        });
        let mut entries: Vec<_> = described.collect();
        entries.sort();
        let mut used: u64 = entries.iter().map(|(_, bytes, _)| bytes).sum();
        for (_, bytes, path) in entries {
            if used > self.limit_bytes / 4 * 3 && std::fs::remove_file(path).is_ok() {
                used -= bytes;
            }
        }
        used
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{:016x}", self.hash(key)))
    }

    fn hash(&self, value: impl Hash) -> u64 {
        let mut hasher = DefaultHasher::new();
        (&self.build, value).hash(&mut hasher);
        hasher.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cache(folder: &tempfile::TempDir, build: &str) -> Cache {
        let (folder, build) = (folder.path().join("shaders"), build.to_owned());
        Cache { folder, build, limit_bytes: 8 * BLOCK_BYTES, used_bytes: Mutex::default() }
    }

    #[test]
    fn damage_and_another_build_are_only_misses() {
        let folder = tempfile::tempdir().unwrap();
        let own = cache(&folder, "1");
        own.put("key", b"compiled");
        assert_eq!(own.get("key").unwrap(), b"compiled");
        assert_eq!((own.get("other"), cache(&folder, "2").get("key")), (None, None));
        let whole = std::fs::read(own.path("key")).unwrap();
        for damaged in [&whole[..3], &whole[..12], &[&whole[..15], b"x"].concat()] {
            std::fs::write(own.path("key"), damaged).unwrap();
            assert_eq!(own.get("key"), None);
        }
    }

    #[test]
    fn past_the_limit_what_was_used_longest_ago_goes() {
        let folder = tempfile::tempdir().unwrap();
        let own = cache(&folder, "1");
        for number in 0..8 {
            own.put(&number.to_string(), b"compiled");
            let then = SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(number);
            let file = File::options().append(true).open(own.path(&number.to_string())).unwrap();
            file.set_modified(then).unwrap();
        }
        own.get("0").unwrap();
        own.put("8", b"compiled");
        let kept: Vec<u8> =
            (0..9).filter(|number| own.get(&number.to_string()).is_some()).collect();
        assert_eq!(kept, [0, 4, 5, 6, 7, 8]);
    }
}
