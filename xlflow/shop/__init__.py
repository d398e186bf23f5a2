"""The shop as plain data, and the one evaluator. No input or output happens here."""
