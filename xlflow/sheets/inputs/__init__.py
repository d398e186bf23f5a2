"""The input cells: job table, setups and calendar."""
