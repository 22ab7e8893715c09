import base64
import io
import re

import numpy as np
from matplotlib.image import imread
from sklearn.datasets import load_digits

from service.cli.demonstration.digits import Digits
from tests.stack import run_cli


def test_with_no_terminal_the_demo_ends_by_itself_with_the_right_clusters():
    result = run_cli("demo", "--items", "20", "--noise", "0")
    assert result.returncode == 0, result.stderr
    assert "Dashboard: http://127.0.0.1" in result.stdout
    scores = dict(re.findall(r"(\w+): ARI ([\d.]+)", result.stdout))
    assert scores.keys() == {"bayes", "maxexp"}
    assert min(map(float, scores.values())) >= 0.8


def test_each_picture_is_a_scan_of_its_true_digit():
    sample, source = Digits.sample(5, seed=0), load_digits()
    for item in sample.items:
        ink = 16 * (1 - imread(io.BytesIO(base64.b64decode(item["image"].partition(",")[2]))))
        coarse = ink[12:-12, 12:-12].reshape(8, 4, 8, 4)[:, 1:3, :, 1:3].mean(axis=(1, 3))
        distances = np.abs(source.images - coarse).mean(axis=(1, 2))
        assert distances.min() < 1
        assert source.target[distances.argmin()] == sample.truth[item["id"]]
