"""One module, with one function `build`, for each model.

The letters are the papers': i is a machine, j a job, and k a position or a second job. All count from 1,
which leaves job 0 to stand for the state before the first job.
"""
