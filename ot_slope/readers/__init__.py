"""The one reader of data files, whose kind `formats` tells.

`text`, `sheets` and `ags` read a file as a grid of cells, `layout` finds the grid's header and
data, and `columns` reads values from those. `dxf` gives a line.
"""
