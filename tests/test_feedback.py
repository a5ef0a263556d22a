from geointerp.feedback import roughly


def test_a_rough_size_has_three_digits_and_no_exponent():
    assert [roughly(size) for size in (0.012345, 693.2, 1543.0, 2.5e6)] == ["0.0123", "693", "1,540", "2,500,000"]
