from tests.practice.mutants import mutants

CELL = """
def f(x):
    given = x + 1
    ### BEGIN SOLUTION
    return -np.sqrt(x[0] * given)
    ### END SOLUTION
"""


def test_each_mutant_makes_one_change_and_only_in_the_solution():
    found = mutants(CELL)
    assert set(found) == {
        "return 2 * -np.sqrt(x[0] * given)",
        "return np.sqrt(x[0] * given)",
        "return -(x[0] * given)",
        "return -np.sqrt(x[0] / given)",
        "return -np.sqrt(x[1] * given)",
    }
    assert all("given = x + 1" in source and line in source for line, source in found.items())
