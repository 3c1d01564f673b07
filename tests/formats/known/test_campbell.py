import pytest

from heliobase.errors import RefusedFileError
from tests.fixtures.reading import Read

NEW_YEAR = ["1997-12-31 23:50", "1997-12-31 23:55", "1998-01-01 00:00", "1998-01-01 00:05"]


@pytest.mark.parametrize(
    ("stamps", "settings"),
    [
        (["1997,365,2350", "1997,365,2355", "1997,365,2400", "1998,1,5"], {}),
        (["1997,365,2350", "1997,365,2355", "1998,1,0", "1998,1,005"], {}),
        (["1997,365,2350", "1997,365,2355", "1997,365,0", "1998,1,5"], {}),
        (["97,365,2350", "97,365,2355", "97,365,2400", "98,1,5"], {}),
        (
            ["1997.0,365.0,2350.0", "1997.0,365.0,2355.0", "1997.0,365.0,2400.0", "1998.0,1.0,5.0"],
            {},
        ),
        (["365,2350", "365,2355", "365,2400", "1,5"], {"year": 1997}),
        (["365,2350", "365,2355", "1,0", "1,5"], {"name": "1997/logger.dat"}),
    ],
)
def test_stamps_across_new_year(stamps, settings):
    position = stamps[0].count(",") + 3
    read = Read(
        "".join(f"101,{stamp},-.5,12.9\n" for stamp in stamps),
        columns={"ghi": position},
        **settings,
    )
    assert (read.batches[0].format, read.stamps, read.values()) == (
        "campbell-array",
        NEW_YEAR,
        [-0.5] * 4,
    )


def test_no_year_is_refused_with_the_setting_to_use():
    with pytest.raises(RefusedFileError, match="year = 1997"):
        Read(
            "101,32,1200,600.5\n101,32,1205,601.5\n", name="dump_2022-01-03.dat", columns={"ghi": 4}
        )


def test_a_seconds_field():
    text = "".join(
        f"101,2005,183,{hhmm},{second},600.5\n" for hhmm in (1200, 1201) for second in (0, 30)
    )
    read = Read(text, step_s=30, columns={"ghi": 6})
    assert read.stamps == [
        "2005-07-02 12:00",
        "2005-07-02 12:00:30",
        "2005-07-02 12:01",
        "2005-07-02 12:01:30",
    ]


@pytest.mark.parametrize("settings", [{"array_id": 101}, {}])
def test_other_arrays_are_counted_as_not_ours(settings):
    text = "101,2005,183,1155,600\n101,2005,183,1200,601\n160,2005,183,1200,12.9\n1?1,2005\n"
    read = Read(text, columns={"ghi": 5}, **settings)
    assert (read.values(), read.total("foreign_lines")) == ([600, 601], 1)
    assert [one.line for one in read.rejected] == [4]


def test_two_arrays_that_both_fit_need_the_id():
    text = "".join(
        f"{array},2005,183,{hhmm},600\n" for hhmm in (1200, 1205) for array in (101, 102)
    )
    with pytest.raises(RefusedFileError, match="mixes arrays 101, 102; choose one with array_id"):
        Read(text, columns={"ghi": 5})


def test_a_short_line_is_damage_but_a_lasting_width_is_a_new_program():
    lines = [f"101,2005,183,{1200 + minute},600,80" + ",7" * (minute > 9) for minute in range(18)]
    lines[3] = "101,2005,183,1203,60"
    text = "\n".join(lines) + "\n"
    read = Read(text, step_s=60, columns={"ghi": 5})
    assert ([one.line for one in read.rejected], len(read.lines)) == ([4], 17)
    assert "line 11: lines change from 6 to 7 columns" in read.warnings[0]
    assert Read(text, step_s=60, columns={"ghi": 7}, width=7).values() == [7] * 8


@pytest.mark.parametrize(
    ("name", "settings", "rows"),
    [
        (
            "CR10X_GM1_final_storage_1.dat",
            {"array_id": 101, "columns": {"ghi": 5}, "step_s": 60},
            None,
        ),
        ("SAO.dat", {"columns": {"ghi": 7}, "step_s": 60}, 29620),
        ("STW_CR6A.dat", {"columns": {"ghi": 8}, "step_s": 60}, 5779),
        (
            "test_raw_SlimTableMem1.txt",
            {"columns": {"ghi": "ShortwaveRadiationIn_Avg"}, "step_s": 3600},
            1151,
        ),
    ],
)
def test_real_logger_files(stations_folder, name, settings, rows):
    content = (stations_folder / "unlabelled" / name).read_bytes()
    read = Read(content, **settings)
    assert read.counted_lines == len(content.splitlines())
    assert len(read.lines) + len(read.rejected) == (rows or 2157)
    assert rows is None or not read.rejected
