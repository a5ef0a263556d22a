from geointerp.feedback import number_text, roughly


def test_a_rough_size_has_three_digits_and_no_exponent():
    assert [roughly(size) for size in (0.012345, 693.2, 1543.0, 2.5e6)] == ["0.0123", "693", "1,540", "2,500,000"]


def test_a_number_has_its_digits_and_is_written_in_full_where_they_would_need_an_exponent():
    numbers = (0.0123456, 1234.4, 9999.7, -12345.6, 1234, 2.5e12, float("nan"))
    expected = ["0.01235", "1234", "10,000", "-12,346", "1,234", "2.5e+12", "nan"]
    assert [number_text(number) for number in numbers] == expected
    assert number_text(1234567.8, 5, grouped=False) == "1234568"
