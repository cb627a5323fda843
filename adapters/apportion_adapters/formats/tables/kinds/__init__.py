"""The fourth step: one module for each kind of table, with its fields, its reading and its writing.

`catalogue` lists them, and `kind` says what each must supply. `from_plugins` makes a kind of each
table that a plugin defines. `targets`, `layouts`, `matrix`, `members`, `joining`, `facts` and
`attributes` read the columns that several kinds have.
"""
