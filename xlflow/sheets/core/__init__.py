"""A sheet as plain data: cells, formulas and styles, and the writer that makes a workbook of them."""
