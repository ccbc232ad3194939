"""Files as people really save them. `table` calls each step, in the order to read them:

1. Bytes to rows: `grid`, through `encodings` or `workbook`, within `limits`.
2. Rows to columns: `header`, then `layout`.
3. Times along the top: `across` finds them, and `turning` turns the table, with `matrix` for months beside years.
4. Which columns are the time: `clock`.
5. Their cells to an `index`. A time is written out, is one number (`numbered`), or has several columns (`joined`).
   `doubts` settles or asks what its parts mean, and `dates` puts them together.
6. The sites: `groups`.
7. The values: `numbers`, with `fills` for codes such as −999.

Every step shares what a cell, a heading or a time looks like: `cells`, `headings`, `spellings` and `times`.
`questions` holds what the user has told the reader, and how it asks for more. `regular` comes after reading, and
puts uneven samples on a grid.
"""
