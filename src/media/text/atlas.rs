//! Where each glyph's distance field lies in one GPU buffer. A glyph is uploaded once, and stays
//! until the buffer is full.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use parking_lot::Mutex;

use super::field::Field;
use super::fonts::{Fonts, GlyphKey};

/// Of 16 bits each. It holds some 170 glyphs at the finest scale.
pub const TEXELS: usize = 8 << 20;
/// Texels to the letter height. A text of very many different letters takes a coarser one.
const SCALES: [u16; 4] = [128, 64, 32, 8];

type Fields = HashMap<(GlyphKey, u16), Arc<Field>>;

/// The fields that have been measured, shared by all instances of one build.
pub struct FieldCache {
    pub fonts: Fonts,
    fields: Mutex<Fields>,
}

impl FieldCache {
    pub fn new(fonts: Fonts) -> Self {
        Self { fonts, fields: Mutex::default() }
    }

    fn get(&self, key: GlyphKey, scale: u16) -> Arc<Field> {
        let mut fields = self.fields.lock();
        if fields.values().map(|field| field.distances.len()).sum::<usize>() > TEXELS {
            fields.clear();
        }
        let measure = || Field::new(&self.fonts.outline(key, scale.into()), scale.into()).into();
        fields.entry((key, scale)).or_insert_with(measure).clone()
    }

    fn texels(&self, keys: &BTreeSet<GlyphKey>, scale: u16) -> usize {
        let texels = |&key| Field::texels(&self.fonts.outline(key, scale.into()), scale.into());
        keys.iter().map(texels).sum()
    }
}

#[derive(Clone, Copy)]
pub struct Slot {
    /// The middles of its first and last texels, in letter heights from the glyph's origin.
    pub low: [f32; 2],
    pub high: [f32; 2],
    pub size: [u32; 2],
    pub first_texel: u32,
}

#[derive(Default)]
pub struct Atlas {
    /// None for a glyph with no ink.
    slots: HashMap<GlyphKey, Option<Slot>>,
    used: usize,
    scale: u16,
}

impl Atlas {
    pub fn slot(&self, key: GlyphKey) -> Option<Slot> {
        *self.slots.get(&key)?
    }

    /// Makes room for `keys`, and returns the fields to upload, each with its first texel.
    pub fn hold(
        &mut self,
        keys: BTreeSet<GlyphKey>,
        cache: &FieldCache,
    ) -> Vec<(usize, Arc<Field>)> {
        let mut missing = keys.clone();
        missing.retain(|key| !self.slots.contains_key(key));
        if self.scale != SCALES[0] || self.used + cache.texels(&missing, self.scale) > TEXELS {
            let fits = |&scale: &u16| cache.texels(&keys, scale) <= TEXELS;
            let scale = SCALES.into_iter().find(fits).unwrap_or(SCALES[SCALES.len() - 1]);
            (*self, missing) = (Self { scale, ..Self::default() }, keys);
        }
        let mut uploads = Vec::new();
        for key in missing {
            let field = cache.get(key, self.scale);
            let fits = (1..=TEXELS - self.used).contains(&field.distances.len());
            self.slots.insert(key, fits.then(|| self.next_slot(&field)));
            if fits {
                uploads.push((self.used, field.clone()));
                self.used += field.distances.len();
            }
        }
        uploads
    }

    fn next_slot(&self, field: &Field) -> Slot {
        let scale = f32::from(self.scale);
        Slot {
            low: field.corner.map(|own| own / scale),
            high: [0, 1].map(|axis| (field.corner[axis] + field.size[axis] as f32 - 1.0) / scale),
            size: field.size.map(|side| side as u32),
            first_texel: self.used as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glyph_is_uploaded_once_and_a_full_atlas_starts_again() {
        let (cache, mut atlas) = (FieldCache::new(Fonts::built_in()), Atlas::default());
        let key = |glyph| GlyphKey { face: 0, glyph, weight: 800 };
        assert_eq!(atlas.hold([2, 3].map(key).into(), &cache).len(), 2);
        assert_eq!(atlas.hold([3, 4].map(key).into(), &cache).len(), 1);
        atlas.used = TEXELS - 2;
        let uploads = atlas.hold([4, 5].map(key).into(), &cache);
        assert_eq!((uploads.len(), uploads[0].0), (2, 0));
        assert!(atlas.slot(key(2)).is_none());

        atlas.hold((2..900).map(key).collect(), &cache);
        assert!(atlas.scale < SCALES[0] && atlas.slot(key(2)).is_some());
        atlas.hold([key(2)].into(), &cache);
        assert_eq!(atlas.scale, SCALES[0]);
    }
}
