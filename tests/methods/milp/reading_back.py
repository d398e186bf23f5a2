import highspy

from xlflow.methods.milp.highs import own_threads


def optimum_of(path):
    """What HiGHS makes of a model file by itself."""
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    with own_threads():
        solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()
