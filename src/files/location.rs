//! Where content lives: on a disk, or inside the binary. Loaders treat both alike.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};

use super::{decode_text, watch};
use crate::report::Report;

const MAX_TEXT_BYTES: u64 = 16 << 20;
const MAX_BINARY_BYTES: u64 = 512 << 20;

/// `build.rs` lists the same folders, so that a change in them rebuilds the binary.
static SHIPPED: [(&str, Dir<'_>); 7] = [
    ("effects", include_dir!("$CARGO_MANIFEST_DIR/effects")),
    ("mappings", include_dir!("$CARGO_MANIFEST_DIR/mappings")),
    ("presets", include_dir!("$CARGO_MANIFEST_DIR/presets")),
    ("scenes", include_dir!("$CARGO_MANIFEST_DIR/scenes")),
    ("shaders", include_dir!("$CARGO_MANIFEST_DIR/shaders")),
    ("templates", include_dir!("$CARGO_MANIFEST_DIR/templates")),
    ("transitions", include_dir!("$CARGO_MANIFEST_DIR/transitions")),
];

/// What was first shipped when users already had files of their own, in the order of its coming.
/// Their presets, mappings and takes name content by id and by position, so this is listed after theirs.
const SHIPPED_LATER: [&str; 9] = [
    "scenes/battens",
    "scenes/bokeh",
    "scenes/confetti",
    "scenes/fronds",
    "scenes/proscenium",
    "scenes/shutters",
    "scenes/text",
    "presets/white-tie.yaml",
    "presets/wildwood.yaml",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Location {
    Disk(PathBuf),
    /// Relative to the project's root, such as `scenes/aurora`.
    Shipped(PathBuf),
}

impl Location {
    pub fn disk(path: impl Into<PathBuf>) -> Self {
        Self::Disk(path.into())
    }

    pub fn shipped(path: impl Into<PathBuf>) -> Self {
        Self::Shipped(path.into())
    }

    /// What is in this shipped folder and must come after the user's own.
    pub fn shipped_later(&self) -> impl Iterator<Item = Self> {
        let is_here =
            |path: &&str| matches!(self, Self::Shipped(own) if Path::new(path).starts_with(own));
        SHIPPED_LATER.into_iter().filter(is_here).map(Self::shipped)
    }

    pub fn is_shipped_later(&self) -> bool {
        matches!(self, Self::Shipped(own) if SHIPPED_LATER.iter().any(|path| own == Path::new(path)))
    }

    pub fn path(&self) -> &Path {
        let (Self::Disk(path) | Self::Shipped(path)) = self;
        path
    }

    fn with_path(&self, path: PathBuf) -> Self {
        match self {
            Self::Disk(_) => Self::Disk(path),
            Self::Shipped(_) => Self::Shipped(without_dots(&path)),
        }
    }

    pub fn join(&self, relative: impl AsRef<Path>) -> Self {
        let relative = relative.as_ref();
        let name =
            if super::shares::refuses(relative) { Path::new("on the network") } else { relative };
        self.with_path(self.path().join(name))
    }

    /// The same for every path that leads to the file, through `..` or through links.
    pub fn resolved(&self) -> Self {
        match self {
            Self::Disk(path) => path.canonicalize().map_or_else(|_| self.clone(), Self::Disk),
            Self::Shipped(_) => self.clone(),
        }
    }

    pub fn parent(&self) -> Self {
        let parent = self.path().parent().filter(|parent| !parent.as_os_str().is_empty());
        self.with_path(parent.unwrap_or(Path::new(".")).to_owned())
    }

    pub fn with_extension(&self, extension: &str) -> Self {
        self.with_path(self.path().with_extension(extension))
    }

    pub fn file_name(&self) -> Cow<'_, str> {
        self.path().file_name().unwrap_or_default().to_string_lossy()
    }

    /// The name of a folder, or of a file without its extension.
    pub fn stem(&self) -> Cow<'_, str> {
        if self.is_dir() {
            return self.file_name();
        }
        self.path().file_stem().unwrap_or_default().to_string_lossy()
    }

    /// In lower case; empty when there is none.
    pub fn extension(&self) -> String {
        self.path().extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn is_file(&self) -> bool {
        match self {
            Self::Disk(path) => {
                watch::note(path);
                path.is_file()
            }
            Self::Shipped(path) => matches!(shipped_entry(path), Some(DirEntry::File(_))),
        }
    }

    pub fn exists(&self) -> bool {
        self.is_file() || self.is_dir()
    }

    pub fn is_dir(&self) -> bool {
        match self {
            Self::Disk(path) => path.is_dir(),
            Self::Shipped(path) => shipped_dir(path).is_some(),
        }
    }

    /// What a folder holds, by name, without hidden files. Empty if it cannot be read.
    pub fn entries(&self) -> Vec<Self> {
        if let Self::Disk(path) = self {
            watch::note(path);
        }
        let mut entries: Vec<Self> = match self {
            Self::Disk(path) => (path.read_dir().into_iter().flatten().flatten())
                .map(|entry| Self::Disk(entry.path()))
                .collect(),
            Self::Shipped(path) => (shipped_dir(path).into_iter().flat_map(Dir::entries))
                .filter_map(|entry| Some(self.join(entry.path().file_name()?)))
                .collect(),
        };
        entries.retain(|entry| !entry.file_name().starts_with('.'));
        entries.sort();
        entries
    }

    pub fn read_bytes(&self) -> Result<Cow<'static, [u8]>, Report> {
        self.read_up_to(MAX_BINARY_BYTES)
    }

    pub fn read_text(&self) -> Result<String, Report> {
        Ok(decode_text(&self.read_up_to(MAX_TEXT_BYTES)?))
    }

    fn read_up_to(&self, max_bytes: u64) -> Result<Cow<'static, [u8]>, Report> {
        let unreadable = |reason: &dyn fmt::Display| {
            Report::error("ERR_FILE_READ", format!("cannot read the file: {reason}"))
                .in_file(self)
                .hint("Check its name, and that you may read it.")
        };
        let path = match self {
            Self::Disk(path) => path,
            Self::Shipped(path) => {
                let file = shipped_entry(path).and_then(DirEntry::as_file);
                return Ok(file.ok_or_else(|| unreadable(&"no such file"))?.contents().into());
            }
        };
        watch::note(path);
        // Opening a pipe or a device could block for ever.
        if !path.metadata().map_err(|error| unreadable(&error))?.is_file() {
            return Err(unreadable(&"it is not a plain file"));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes))
            .map_err(|error| unreadable(&error))?;
        if bytes.len() as u64 > max_bytes {
            let message = format!("the file is past the size limit of {} MiB", max_bytes >> 20);
            return Err(Report::error("ERR_LIMIT", message)
                .in_file(self)
                .hint("Check that it is the right file, or make it smaller."));
        }
        Ok(bytes.into())
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Disk(path) => write!(f, "{}", path.display()),
            Self::Shipped(path) => write!(f, "shipped:{}", path.display()),
        }
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => plain.push(name),
            Component::ParentDir => _ = plain.pop(),
            _ => {}
        }
    }
    plain
}

fn shipped_entry(path: &Path) -> Option<&'static DirEntry<'static>> {
    SHIPPED.iter().find_map(|(name, dir)| dir.get_entry(path.strip_prefix(name).ok()?))
}

fn shipped_dir(path: &Path) -> Option<&'static Dir<'static>> {
    let top = SHIPPED.iter().find(|(name, _)| path == Path::new(name));
    top.map(|(_, dir)| dir).or_else(|| shipped_entry(path)?.as_dir())
}
