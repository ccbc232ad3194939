"""Cross mapping every pair of series.

Read `study` first. `pairs` sets up each pair as `ccm` does, with `neighbours` that are found once. `tested` and
`untested` turn pairs into `links`, whose verdicts `adjust` for the number of tests, and `result` says what was found.
"""
