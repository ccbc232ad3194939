"""Many fits at once: scans, choices, tests, and the guided analysis."""
