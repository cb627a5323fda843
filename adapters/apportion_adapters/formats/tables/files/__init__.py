"""The first step: from a text file to grids of cells. The workbook plugin does so for sheets."""
