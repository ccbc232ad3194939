"""What every explorer shares: the update loop, the controls and a focal time."""
