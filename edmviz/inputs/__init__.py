"""From the user's table to a state space: `reading` opens files, and `embedding` checks and embeds them."""
