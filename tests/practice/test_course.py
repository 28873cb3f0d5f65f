"""The course as a whole."""

import pytest

from geostat_edu.practice import assignment_names, get_assignment, get_question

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


# The mistakes that circulate in teaching material, and the question that recognises each.
TRAPS = {
    "02.covariograms": "missing-half",
    "02.stationary-law": "any-rho",
    "03.table": "no-half pairs-twice site-with-itself",
    "04.own-variogram": "distances-in-degrees no-cosine",
    "05.reading": "scale-for-range",
    "05.spherical": "total-for-partial",
    "07.matrix": "nugget-on-diagonal",
    "07.variance": "sign-of-mu",
    "08.candidates": "bounded-linear-in-the-plane",
    "09.leave-one-out": "site-left-in",
    "09.outside": "no-absolute-value",
    "09.scores": "root-of-mae",
    "10.improvement": "no-maximum variance-for-deviation",
    "11.covariance": "gamma-for-covariance",
    "11.mix": "upper-factor",
    "12.interval": "always-90",
    "14.block": "last-term-lost",
    "14.ordinary": "factor-dropped",
    "17.extension": "block-term-lost",
}


@pytest.mark.parametrize("question", TRAPS)
def test_the_classic_traps_are_known_mistakes(question):
    assert set(TRAPS[question].split()) <= {mistake.id for mistake in get_question(question).mistakes}
