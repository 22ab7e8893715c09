from tests.faults.campaign import FAULTS, run_campaign


async def test_no_acknowledged_answer_is_lost_or_doubled_whatever_fails(tmp_path):
    result = await run_campaign(tmp_path, count=len(FAULTS), seed=0)
    assert set(result.seconds_to_resume) == set(FAULTS)
    assert result.projects > 0
    assert (result.lost, result.extra) == (0, 0)
