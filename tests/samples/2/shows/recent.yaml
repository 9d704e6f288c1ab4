version: 1
shows:
- shows/gig
scenes:
- night
