"""What plays a story. The stories themselves are in `topics`.

Read in this order: `shapes` (what is drawn), `script` (when), `tables` (every picture, worked out in
advance), then the two things that show those tables: `page` for a browser, `film` for a still or a GIF.
"""
