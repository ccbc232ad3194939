"""The test against surrogates."""
