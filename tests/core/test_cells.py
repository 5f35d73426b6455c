import itertools

import numpy as np
import pytest

from support.messages import Messages
from tectoscope.core.catalog import iso_times
from tectoscope.core.cells import Cells, depth_bins, grid, quadtree, time_bins
from tectoscope.core.errors import InputError
from tectoscope.core.geodesy import Epicentres


def seconds(*times):
    return np.array(times, dtype="datetime64[s]").astype(float)


def sharing_an_edge(squares):
    low = np.column_stack([squares.east, squares.north])
    high = low + squares.size[:, None]
    return [
        [a, b]
        for a, b in itertools.combinations(range(len(low)), 2)
        if (overlap := np.minimum(high[a], high[b]) - np.maximum(low[a], low[b])).min() > -1e-9
        and overlap.max() > 1e-9
    ]


def holds_its_events(squares, places):
    north, east = squares.frame.to_km(places)
    cell = squares.cells.of_event
    shares = np.array([east - squares.east[cell], north - squares.north[cell]]) / squares.size[cell]
    return ((shares > -1e-6) & (shares < 1)).all()


@pytest.fixture(params=[(10, 45), (180, -20), (0, 89.7)], ids=["land", "antimeridian", "pole"])
def places(request):
    random, (x, y) = np.random.default_rng(0), request.param
    offsets = random.normal(0, 0.06, (2, 1500)) * random.choice([0.1, 1], 1500)
    return Epicentres.from_degrees(
        (x + offsets[0] * (1 + 300 * (y > 89)) + 180) % 360 - 180, y + offsets[1]
    )


def test_a_grid(places):
    squares = grid(places, 5)
    assert holds_its_events(squares, places)
    assert squares.cells.edges.tolist() == sharing_an_edge(squares)
    corners = squares.points(np.array([0, 1.0]), np.array([0, 1.0])).cartesian()
    np.testing.assert_allclose(np.linalg.norm(corners[::2] - corners[1::2], axis=1), 50**0.5, 1e-3)


def test_gaps_are_filled_along_columns_and_then_rows():
    squares = grid(Epicentres.from_km([0.5, 0.5, 2.5], [0.5, 2.5, 1.5]), 1)
    assert sorted(zip(squares.east, squares.north)) == [(0, 0), (0, 1), (0, 2), (1, 1), (2, 1)]


def test_a_quadtree(places):
    squares = quadtree(places, 40, 0.5)
    counts = np.bincount(squares.cells.of_event, minlength=squares.cells.count)
    assert holds_its_events(squares, places)
    assert squares.cells.edges.tolist() == sharing_an_edge(squares)
    assert ((counts <= 40) | (squares.size == 0.5)).all()
    assert squares.size.max() >= 4 * squares.size.min()
    side = (squares.east + squares.size).max() - squares.east.min()
    assert (squares.size**2).sum() == pytest.approx(side**2)
    light = np.where(np.arange(len(places)) < 30, 1, 1e-6)
    assert quadtree(places, 40, 0.5, light).cells.count == 1


def test_bins_of_depth():
    bins = depth_bins(np.array([-0.4, 0.3, 0.6, 0.89]), step=0.3)
    assert bins.limits.tolist() == [-0.6, -0.3, 0, 0.3, 0.6, 0.9]
    assert bins.cells.of_event.tolist() == [0, 3, 4, 4]
    assert depth_bins(np.array([6.0, 12]), breaks=[20, 0, 10, 5]).limits.tolist() == [5, 10, 20]


def test_bins_of_time_follow_the_calendar():
    times = seconds("1969-12-31T23:59:59", "1970-01-01", "1992-06-28")
    decades = time_bins(times, "10 Years")
    assert [t[:10] for t in iso_times(decades.limits)] == [
        f"{y}-01-01" for y in range(1960, 2001, 10)
    ]
    assert decades.cells.of_event.tolist() == [0, 1, 3]
    assert iso_times(time_bins(times[2:], "month").limits)[1].startswith("1992-07-01T00")
    assert time_bins(times, breaks=times[2:]).cells.of_event.tolist() == [0, 0, 1]


def test_split_cells_are_neighbours_along_one_axis_at_a_time():
    cells = Cells.of([0, 2], 3, [(0, 1), (1, 2)]).split_by(Cells.of([1, 0], 2, [(0, 1)]))
    assert cells.of_event.tolist() == [1, 4]
    assert cells.edges.tolist() == [[0, 1], [0, 2], [1, 3], [2, 3], [2, 4], [3, 5], [4, 5]]


def test_bad_settings_are_refused_or_warned_of():
    far, messages = Epicentres.from_degrees([0, 0, 70], [0, 60, 0]), Messages()
    grid(far, 500, messages.progress)
    assert "give polygons" in messages.warned
    with pytest.raises(InputError, match="Use larger cells"):
        grid(Epicentres.from_km([0, 0], [0, 9000]), 0.01)
    with pytest.raises(InputError, match="Use larger cells or fewer bins"):
        time_bins(seconds("1900", "2000"), "1 minute")
    with pytest.raises(InputError, match="such as '30 days'"):
        time_bins(seconds("1900", "2000"), "5")
    with pytest.raises(InputError, match="out of range"):
        Cells.of([0, 3], 3)
