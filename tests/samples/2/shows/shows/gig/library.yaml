version: 1
folders: []
files:
- role: scene
  id: night
  folder: content/pack
  file: night
  fingerprint: fnv-66aae3893a72f30b
- role: scene
  id: swatch
  folder: content/pack
  file: swatch
  fingerprint: fnv-b4203be263eb488f
