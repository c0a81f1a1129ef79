"""The one reader of data files, as text or spreadsheets.

`text` and `sheets` read a file as a grid of cells, `layout` finds the grid's header and data, and
`columns` reads values from those.
"""
