"""The papers' mixed-integer models, written in Pyomo and solved by HiGHS, and branch and cut on its LPs."""
