import numpy as np
import pytest

from tectoscope.core.errors import InputError
from tectoscope.core.orientations import plane_normals
from tectoscope.core.synthetic import EtasSettings, example_events, simulate_etas
from tectoscope.core.synthetic.region import FAULTS, FRAME, STRESSES


def test_etas_follows_its_laws():
    settings = EtasSettings()
    events = simulate_etas(40_000, 1e9, settings, np.random.default_rng(0))
    child = np.flatnonzero(events.parent >= 0)
    size = events.magnitude - settings.least_magnitude
    assert np.log10(np.e) / size.mean() == pytest.approx(settings.b, abs=0.02)  # Aki's estimator
    assert len(child) == pytest.approx(
        (settings.productivity * 10 ** (settings.alpha * size)).sum(), rel=0.03
    )
    lag = events.days[child] - events.days[events.parent[child]]
    assert np.median(lag) == pytest.approx(settings.c * (2 ** (1 / (settings.p - 1)) - 1), rel=0.1)
    reach = settings.reach * 10 ** (size[events.parent[child]] / 2)
    assert np.median(np.hypot(*events.offset[child].T) / reach) == pytest.approx(3**0.5, rel=0.03)


def test_an_explosive_model_is_refused():
    with pytest.raises(InputError, match="without end"):
        simulate_etas(10, 100, EtasSettings(productivity=0.5), np.random.default_rng(0))


def test_the_example_is_true_to_its_labels():
    events = example_events()
    on_fault = events.fault > 0
    host = events.fault[on_fault] - 1
    offsets = (
        np.column_stack([*FRAME.to_km(events.epicentres), events.depth])[on_fault]
        - FAULTS.centres[host]
    )
    assert (
        np.abs((offsets * plane_normals(FAULTS.strike[host], FAULTS.dip[host])).sum(axis=1)).max()
        < 1.2
    )
    for number, stress in enumerate(STRESSES, 1):
        assert (
            np.median(
                stress.misfits(events.mechanisms.swapped(events.auxiliary))[events.stress == number]
            )
            < 5
        )
    assert (events.parent < np.arange(len(events.parent))).all()
    assert (np.diff(events.seconds) >= 0).all()


def test_the_example_depends_on_the_seed_alone():
    np.testing.assert_array_equal(example_events(3).depth, example_events(3).depth)
    assert example_events(3).depth[0] != example_events(4).depth[0]
