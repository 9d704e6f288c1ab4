version: 1
name: Fade
credit: Lumadeck
description: A dissolve in linear light, so the middle does not go dark.
