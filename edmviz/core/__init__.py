"""The mathematics. It knows nothing of files, pictures or the user's table.

Read in this order: `state` (a series as points), `library` and `rules` (which points a prediction may
use), `model` (what a method is), then any of `simplex`, `smap`, `linear`, `gp` (then `hierarchical`), `ccm`
and `surrogates`.
`transforms` and `season` prepare a series, `ties` settles equal distances, and `waves` holds the Fourier
steps behind surrogates.
`fast` holds tuned routines that give the same numbers, and need not be read.
"""
