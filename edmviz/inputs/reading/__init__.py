"""Files as people really save them.

`table` leads: `grid` turns bytes into cells, `layout` finds the table among them, `clock` and `groups` pick out
the time and the sites, and `times` and `numbers` read the cells. `regular` puts uneven samples on a grid.
"""
