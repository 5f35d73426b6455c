"""The purposes that keep this package's random draws apart; see `random_stream`."""

SPREAD, RESHUFFLE, THIN, BRIDGE, COUNTS, PERMUTE, SAMPLE = range(7)
