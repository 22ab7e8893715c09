import json
import math
from decimal import Decimal

import pytest

from samewise import InputError, Settings
from samewise.run.money import from_units, to_units


def test_settings_survive_strict_json_with_money_as_plain_numbers():
    settings = Settings.parse({"budget": 12.5, "beta": math.inf, "oracles": {"model": {"cost": 0.0000075}}})
    data = json.loads(json.dumps(settings.to_json(), allow_nan=False))
    assert (data["budget"], data["oracles"]["model"]["cost"]) == (12.5, 0.0000075)
    assert Settings.parse(data) == settings


def test_a_missing_seed_is_drawn_once_and_recorded():
    settings = Settings.parse({"seed": None})
    assert settings.changed({"tau": 2}).seed == settings.seed
    assert len({Settings().seed for _ in range(5)}) > 1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"budgt": 1}, "unknown setting 'budgt'; did you mean 'budget'?"),
        ({"strategy": "MaxExp"}, "did you mean 'maxexp'?"),
        ({"oracles": {"a": {"cots": 1}}}, "settings.oracles.a: unknown setting 'cots'; did you mean 'cost'?"),
        ({"oracles": {}}, "settings.oracles: "),
        ({"tau": 0}, "settings.tau: "),
        ({"tau": True}, "settings.tau: must be a number"),
        ({"epsilon": 1.5}, "settings.epsilon: "),
        ({"beta": math.nan}, "settings.beta: "),
        ({"budget": -1}, "settings.budget: "),
        ({"budget": math.inf}, "settings.budget: "),
        ({"budget": 1e-10}, "settings.budget: has more than 9 decimal places"),
    ],
)
def test_a_bad_setting_is_named(given, message):
    with pytest.raises(InputError) as caught:
        Settings.parse(given)
    assert message in str(caught.value)


def test_float_dust_is_not_money_and_a_real_remainder_rounds_up():
    assert Settings.parse({"budget": 1000.1 + 0.2}).budget == Decimal("1000.3")
    assert from_units(to_units(0.1 + 0.2)) == Decimal("0.3")
    assert to_units(1e-12) == 1
