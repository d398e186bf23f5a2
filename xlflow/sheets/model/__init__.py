"""The scheduling model as formulas: timetable, objectives, clock times and checks."""
