"""What runs in the zip for Windows, which has its own Python. `.ci/bundle` builds it, with `front` on top."""
