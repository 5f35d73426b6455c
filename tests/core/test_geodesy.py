import numpy as np
import pytest

from tectoscope.core.errors import InputError
from tectoscope.core.geodesy import Epicentres, LocalFrame
from tectoscope.core.rounding import KM_STEPS, epicentre_step, rounding_step


def bearing_and_km(lon1, lat1, lon2, lat2):
    """The textbook formulas of spherical trigonometry."""
    a, b, turn = np.radians(lat1), np.radians(lat2), np.radians(lon2 - lon1)
    haversine = np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(turn / 2) ** 2
    north = np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(turn)
    return np.arctan2(np.sin(turn) * np.cos(b), north), 2 * 6371 * np.arcsin(np.sqrt(haversine))


@pytest.mark.parametrize("origin", [(10, 45), (179.9, -17), (30, 89.5), (0, -90)])
def test_the_frame_keeps_bearing_and_distance_from_its_origin(origin):
    frame = LocalFrame(*origin, True)
    north, east = np.random.default_rng(0).uniform(-800, 800, (2, 50))
    places = frame.from_km(north, east)
    bearing, km = bearing_and_km(*origin, places.x, places.y)
    np.testing.assert_allclose(
        [km * np.cos(bearing), km * np.sin(bearing)], [north, east], atol=1e-6
    )
    np.testing.assert_allclose(frame.to_km(places), [north, east], atol=1e-8)


def test_azimuths_are_turned_to_true_north():
    frame, north, east = LocalFrame(0, 70, True), np.array([0.0]), np.array([300.0])
    here = frame.from_km(north, east)
    back_to_origin, _ = bearing_and_km(here.x, here.y, 0, 70)
    assert frame.true_azimuth(north, east, np.array([270.0])) == pytest.approx(
        np.degrees(back_to_origin) % 360, abs=1e-3
    )
    assert abs(np.degrees(back_to_origin) % 360 - 270) > 5


def test_the_centre_is_right_across_the_antimeridian():
    assert Epicentres.from_degrees([179, -177], [0, 0]).centre() == pytest.approx((-179, 0))


def test_bad_coordinates_are_refused():
    with pytest.raises(InputError, match="latitude is 91 at index 1"):
        Epicentres.from_degrees([0, 0], [0, 91])
    with pytest.raises(InputError, match="missing"):
        Epicentres.from_km([0, np.nan], [0, 1])


def test_rounding_is_found_only_where_there_is_some():
    x, y = np.random.default_rng(0).uniform(30, 35, (2, 500))
    assert epicentre_step(Epicentres.from_degrees(x, y)) == 0
    assert epicentre_step(Epicentres.from_degrees(x.round(2), y.round(2))) == 0.01
    assert rounding_step(x.round(), KM_STEPS) == 1
    assert rounding_step(np.concatenate([np.full(5000, 10.0), x]), KM_STEPS) == 0
