"""What every exercise is made of: its data, the student's sheet, and the checks on what is typed."""
