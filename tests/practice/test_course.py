"""The course as a whole."""

from geostat_edu.practice import assignment_names, get_assignment

ACTIVITIES = """01-random-walk 02-stationarity 03-variogram-by-hand 04-terrain-variogram 05-fitting-a-model
06-interpolation-by-simulation 07-kriging-by-hand 08-terrain-model 09-cross-validation
10-bayesian-optimisation 11-first-simulation 12-flood-risk 13-error-propagation 14-kriging-variants
15-cokriging 16-transitive-methods 17-support 18-drift-and-variogram"""


def questions():
    return [question for name in assignment_names() for question in get_assignment(name).questions]


def test_there_are_eighteen_activities():
    assert assignment_names() == ACTIVITIES.split()


def test_there_are_at_least_110_questions():
    assert len(questions()) >= 110


def test_there_are_at_least_80_known_mistakes_each_with_its_own_advice():
    assert len({mistake.advice for question in questions() for mistake in question.mistakes}) >= 80
    for question in questions():
        assert len({mistake.advice for mistake in question.mistakes}) == len(question.mistakes), question.id
