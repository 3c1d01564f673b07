"""Invented files in each network's layout. The real ones are in tests/test_real_stations.py."""

import pytest

from heliobase.catalogue.formats import FORMAT_NAMES
from heliobase.formats.registry import FORMATS
from tests.fixtures.reading import Read

NOAA = " Place\n 40.05 88.37 213 {} version 1\n 2018 32 2 1 15 0 15.000 50.00 500.0 0 {}\n"
FILES = {
    "toa5": '"TOA5","x","CR1000"\n"TIMESTAMP","RECORD","GHI_Avg","DNI_Avg","DHI_Avg"\n'
    '"TS","RN","W/m2","W/m2","W/m2"\n"","","Avg","Avg","Avg"\n"2018-02-01 12:00:00",1,500,600,100\n',
    "sonda": "30;2018;32;900;500;600;100;376.8;N/S;N/S;22.6;80.1;948.6;N/S;N/S;N/S\n",
    "surfrad": NOAA.format("m", "90.0 0 600.0 2 100.0 0" + " -9999.9 1" * 16),
    "solrad": NOAA.format("-6", "600.0 2 100.0 0 1.0 0 1.0 0 0.1 0.1 0.1 0.1"),
    "bsrn": "*U0001\n 99  2 2018  1\n*U0100\n  1  899    500   0.1  499  501    600   0.1  599  601\n"
    "            100   0.1   99  101    348   0.3  347  349      9.3 100.5  958\n*U0300\n  1  899 1 2\n",
    "pangaea": "/* DATA DESCRIPTION:\n*/\nDate/Time\tSWD [W/m**2]\tSWD max [W/m**2]\tDIR [W/m**2]\tDIF [W/m**2]\n"
    "2018-02-01T14:59\t500\t900\t600\t100\n",
    "midc": "Year,MST,Global Horiz [W/m^2],Direct Normal [W/m^2],Diffuse Horiz [W/m^2],DOY\n2018,800,500,600,100,32\n",
    "srml": "94255\t2018\t3001\t0\t1000\t0\t2010\t0\t2011\t0\n32\t1200\t100\t12\t500\t12\t600\t12\t7\t12\n",
}


@pytest.mark.parametrize("name", FILES)
def test_each_is_recognised_and_defines_its_own_clock_and_columns(name):
    read = Read(FILES[name], zone="-03:00", step_s=60)
    assert (read.batches[0].format, set(read.stamps)) == (name, {"2018-02-01 15:00"})
    assert read.frame.max().to_dict() == {"ghi": 500, "dni": 600, "dhi": 100}
    assert (read.rejected, read.counted_lines) == ([], FILES[name].count("\n"))


def test_inmet_is_hourly_energy():
    text = "LATITUDE:;-25,4\nData;Hora UTC;VENTO, DIREÇÃO (gr);RADIACAO GLOBAL (Kj/m²);\n2019/02/01;1500 UTC;7;,8;\n"
    read = Read(text.encode("cp1252"), zone="-03:00")
    (batch,) = read.batches
    assert (batch.format, batch.step_s, batch.units) == ("inmet", 3600, {"ghi": "kJ/m2"})
    assert (read.stamps, read.values()) == (["2019-02-01 15:00"], [0.8])


def test_a_networks_flags_are_kept():
    (batch,) = Read(FILES["solrad"], step_s=60).batches
    assert (batch.network_flags["dni"].tolist(), batch.network_doubts["dni"].tolist()) == (
        [2],
        [True],
    )
    assert Read(FILES["srml"].replace("600\t12", "600\t99"), step_s=60).values("dni") == [None]


def test_daily_records_with_hours_and_minutes():
    text = "Data;Insolação;Global (cal/cm²)\n30/01/1983;7:30;480,5\n31/01/1983;2,5;-999\n"
    read = Read(text, step_s=86400)
    assert (read.values("sunshine"), read.values()) == ([7.5, 2.5], [480.5, None])
    assert read.batches[0].units == {"sunshine": "h", "ghi": "cal/cm2"}


def test_the_configuration_knows_every_format():
    assert set(FORMATS) == set(FORMAT_NAMES)
