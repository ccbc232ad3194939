"""What each story shows, beat by beat. Each module's `script` returns a `player.script.Script`."""
