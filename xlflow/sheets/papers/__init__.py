"""The papers' own layouts. They keep the papers' cells; our status and notes stand below them."""
