import numpy as np
import ot
import pytest
import scipy.optimize
import scipy.sparse
import scipy.spatial

import flowd

COSTS = {
    "floats": lambda rng, shape: rng.normal(size=shape),
    "single": lambda rng, shape: rng.random(shape, dtype=np.float32),
    "ties": lambda rng, shape: rng.integers(0, 3, shape, dtype=np.uint8),
    "cents": lambda rng, shape: rng.integers(-999, 999, shape) / 100,
    "by column": lambda rng, shape: rng.random(shape[::-1]).T,
    "gated": lambda rng, shape: np.where(rng.random(shape) < 0.8, 1e18, rng.random(shape)),
}


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(1, 1), (5, 9), (90, 90), (200, 30), (30, 200)])
@pytest.mark.parametrize("kind", COSTS)
def test_assignment_agrees_with_scipy(kind, shape, maximize):
    costs = COSTS[kind](np.random.default_rng(1), shape)
    rows, columns = flowd.linear_sum_assignment(costs, maximize)
    assert len(set(rows)) == len(set(columns)) == len(rows) == min(shape) and np.all(np.diff(rows) > 0)
    want = costs[scipy.optimize.linear_sum_assignment(costs, maximize)].sum(dtype=float)
    assert costs[rows, columns].sum(dtype=float) == pytest.approx(want, rel=1e-12)


def test_forbidden_pairs_are_avoided():
    rng = np.random.default_rng(2)
    costs = np.where(rng.random((100, 120)) < 0.5, np.inf, rng.random((100, 120)))
    assert np.array_equal(flowd.linear_sum_assignment(costs), scipy.optimize.linear_sum_assignment(costs))
    assert np.array_equal(flowd.linear_sum_assignment(-costs, True), scipy.optimize.linear_sum_assignment(costs))
    costs[:3, 2:] = np.inf
    with pytest.raises(ValueError, match="infeasible"):
        flowd.linear_sum_assignment(costs)


def test_integers_past_the_precision_of_floats_stay_exact():
    costs = 2**62 + np.array([[1, 0], [0, 1]])
    assert flowd.linear_sum_assignment(costs)[1].tolist() == [1, 0]


@pytest.mark.parametrize("shape", [(3, 7), (80, 110), (300, 20)])
@pytest.mark.parametrize("even", [False, True])
def test_transport_agrees_with_pot(shape, even):
    rng = np.random.default_rng(3)
    costs = ot.dist(rng.random((shape[0], 2)), rng.random((shape[1], 2)))
    a, b = (ot.unif(size) if even else rng.dirichlet(np.ones(size)) for size in shape)
    if not even:
        a[0], a[1], b[0], b[1] = 0, a[0] + a[1], b[0] + b[1], 0
    plan, log = flowd.emd(a, b, costs, log=True)
    want, their_log = ot.emd(a, b, costs, log=True)
    assert log.keys() == their_log.keys()
    np.testing.assert_allclose(plan, want, atol=1e-12)
    np.testing.assert_allclose(flowd.emd(a, b, costs), want, atol=1e-12)
    assert log["cost"] == flowd.emd2(a, b, costs) == pytest.approx(their_log["cost"])
    assert a @ log["u"] == pytest.approx(log["cost"] / 2) == b @ log["v"]
    assert np.all(costs - log["u"][:, None] - log["v"] > -1e-12)


def test_transport_takes_what_pot_takes():
    costs = [[0.0, 1.0], [1.0, 0.0]]
    assert flowd.emd([], [], costs).tolist() == [[0.5, 0], [0, 0.5]]
    assert flowd.emd2([0.5, 0.5], np.array([[0.5, 0.1], [0.5, 0.9]]), costs) == [0, 0.4]
    assert flowd.emd2([], [], costs, return_matrix=True)[1]["G"].tolist() == [[0.5, 0], [0, 0.5]]
    assert flowd.emd(np.float32([0.5, 0.5]), np.float32([0.3, 0.7]), costs).dtype == np.float32
    with pytest.warns(UserWarning, match="integer"):
        assert flowd.emd([3, 1], [2, 2], costs).tolist() == [[2, 1], [0, 1]]
    with pytest.raises(AssertionError, match="same sum"):
        flowd.emd([0.5, 0.5], [0.5, 0.6], costs)
    with pytest.raises(AssertionError, match="Dimension mismatch"):
        flowd.emd([1.0], [0.5, 0.5], costs)
    with pytest.raises(ValueError, match="not negative"):
        flowd.emd([1.5, -0.5], [0.5, 0.5], costs)


@pytest.mark.parametrize("kind", [list, np.int64, np.uint8, bool])
@pytest.mark.filterwarnings("ignore:The weights are integers")
def test_whole_weights_lose_no_fraction(kind):
    def weights(*values):
        return list(values) if kind is list else np.array(values, dtype=kind)

    cost, log = flowd.emd2(weights(1, 1, 0), weights(0, 1, 1), 0.3 * np.abs(np.subtract.outer(range(3), range(3))), log=True)
    assert cost == pytest.approx(0.6) == log["u"][:2].sum() + log["v"][1:].sum()
    assert flowd.emd(weights(1), [0.25, 0.75], [[2.0, 1.0]]).tolist() == [[0.25, 0.75]]
    assert flowd.emd(weights(), weights(), [[0, 1], [1, 0]]).tolist() == [[0.5, 0], [0, 0.5]]


@pytest.mark.parametrize("form", [scipy.sparse.coo_array, scipy.sparse.csr_matrix, scipy.sparse.csc_array])
def test_a_cell_that_sparse_costs_do_not_store_is_forbidden(form):
    rng = np.random.default_rng(4)
    costs = np.where(rng.random((30, 40)) < 0.5, 0, 1 + rng.random((30, 40)))
    a, b = ot.unif(30), ot.unif(40)
    plan, log = flowd.emd(a, b, form(costs), log=True)
    assert log["cost"] == pytest.approx(ot.emd2(a, b, np.where(costs, costs, 1e3))) == (plan.toarray() * costs).sum()
    np.testing.assert_allclose(plan.toarray().sum(axis=0), b)
    stored_zero = form(([0.0, 5.0], ([0, 1], [0, 1])), shape=(2, 2))
    assert flowd.emd2([], [], stored_zero) == 2.5
    with pytest.raises(ValueError, match="infeasible"):
        flowd.emd2([], [], form((2, 2)))


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("side", [3, 80])
def test_a_matrix_filled_with_the_largest_float(side, maximize):
    sign = -1 if maximize else 1
    costs = np.full((side, side), sign * np.finfo(float).max)
    costs[0, 1], costs[2, 0] = 4, 0.1
    columns = flowd.linear_sum_assignment(costs, maximize)[1]
    assert (columns[0], columns[2], sorted(columns)) == (1, 0, list(range(side)))
    assert flowd.emd2(np.full(side, 3.0), np.full(side, 3.0), sign * costs) == np.inf


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "cosine"])
@pytest.mark.parametrize("shape", [(1, 4, 2), (60, 60, 3), (20, 150, 2), (150, 40, 20)])
@pytest.mark.parametrize("even", [False, True])
def test_points_agree_with_pot(metric, shape, even):
    rng = np.random.default_rng(5)
    x, y = (1e3 + rng.normal(size=(size, shape[2])) * 500 for size in shape[:2])
    a, b = (ot.unif(size) if even else 7 * rng.dirichlet(np.ones(size)) for size in shape[:2])
    moved, costs = flowd.emd_points(x, y, *(() if even else (a, b)), metric=metric), scipy.spatial.distance.cdist(x, y, metric)
    plan = moved.plan.toarray()
    assert moved.cost == pytest.approx(ot.emd2(a, b, costs), rel=1e-10) == (plan * costs).sum()
    np.testing.assert_allclose(np.r_[plan.sum(axis=1), plan.sum(axis=0)], np.r_[a, b], atol=1e-12)


@pytest.mark.parametrize("arguments, cause", [
    (([[0, 1]], [[0]]), "coordinates"), (([np.nan], [0]), "NaN"), (([], [0]), "shape"),
    (([0], [0], [1], [2]), "same sum"), (([0], [0], None, None, "taxi"), "metric"),
])
def test_bad_points_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        flowd.emd_points(*arguments)


def test_the_cost_of_points_on_a_line_agrees_with_pot():
    rng = np.random.default_rng(6)
    x, y, a, b = rng.normal(size=90), rng.normal(size=70), rng.dirichlet(np.ones(90)), rng.dirichlet(np.ones(70))
    costs = np.abs(np.subtract.outer(x, y))
    assert flowd.emd2(a, b, costs) == pytest.approx(ot.emd2(a, b, costs), rel=1e-12)


@pytest.mark.parametrize("fill", [1e18, np.inf])
@pytest.mark.parametrize("shape", [(10, 60), (30, 70), (130, 70)])
def test_equal_weights_stay_in_their_blocks(shape, fill):
    n, m = shape
    within = np.equal.outer(np.arange(n) * 10 // n, np.arange(m) * 10 // m)
    costs = np.random.default_rng(7).random(shape)
    plan, log = flowd.emd(ot.unif(n), ot.unif(m), np.where(within, costs, fill), log=True)
    assert not plan[~within].any()
    np.testing.assert_allclose(np.r_[plan.sum(axis=1), plan.sum(axis=0)], np.r_[ot.unif(n), ot.unif(m)])
    want = pytest.approx(ot.emd2([], [], np.where(within, costs, 100)))
    assert log["cost"] == want == flowd.emd2([], [], np.where(within, costs, fill))


def test_the_same_weights_in_another_order_match():
    rng = np.random.default_rng(8)
    for _ in range(20):
        a, order = rng.dirichlet(np.ones(8)), rng.permutation(8)
        assert flowd.emd2(a, a[order], np.where(np.eye(8), 0, 1e18)[:, order]) == 0


@pytest.mark.parametrize("sparse", [False, True])
def test_blocks_balance_up_to_rounding_and_no_further(sparse):
    rng = np.random.default_rng(9)
    within = np.equal.outer(np.arange(8) // 2, np.arange(12) // 3)
    for _ in range(10):
        costs, counts = 1 + rng.random(within.shape), rng.integers(1, 9, within.shape) * within
        a, b = counts.sum(axis=1) / counts.sum(), counts.sum(axis=0) / counts.sum()
        given = scipy.sparse.coo_array(costs * within) if sparse else np.where(within, costs, np.inf)
        cost, log = flowd.emd2(a, b, given, log=True)
        assert cost == pytest.approx(ot.emd2(a, b, np.where(within, costs, 100))) == a @ log["u"] + b @ log["v"]
        assert (costs - log["u"][:, None] - log["v"])[within].min() > -1e-12
        a[[4, 7]] += 1e-12, -1e-12
        with pytest.raises(ValueError, match="infeasible"):
            flowd.emd2(a, b, given)


def test_nothing_to_move_costs_nothing():
    plan, log = flowd.emd([0.0, 0.0], [0.0, 0.0], np.ones((2, 2), dtype=np.longdouble), log=True)
    assert not plan.any() and log["cost"] == 0 and np.isfinite(log["u"]).all()


@pytest.mark.filterwarnings("error")
def test_a_point_so_far_out_that_it_blurs_the_others_gets_a_warning():
    x, y = np.random.default_rng(10).random((2, 30, 2))
    x[0] = y[0] = 1e2
    assert flowd.emd_points(x, y).cost == pytest.approx(ot.emd2([], [], scipy.spatial.distance.cdist(x, y, "sqeuclidean")))
    x[0] = y[0] = 1e7
    with pytest.warns(UserWarning, match="cheaper plan"):
        flowd.emd_points(x, y)
