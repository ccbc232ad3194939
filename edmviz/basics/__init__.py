"""What every layer uses: array types, errors, argument checks, wording and files."""
