"""The script a lab would write without Heliobase: python plain_script.py FOLDER DATABASE_URL"""

import sys
from pathlib import Path

import pandas as pd
import pvlib
import sqlalchemy
from pvanalytics.quality import irradiance as quality

COMPONENTS = ["ghi", "dni", "dhi"]


def read(folder: Path) -> pd.DataFrame:
    names = ["id", "year", "day", "hhmm", *COMPONENTS]
    files = sorted(folder.glob("archive/*/*.dat"))
    rows = pd.concat(pd.read_csv(path, names=names, na_values=[-6999]) for path in files)
    rows = rows[rows["id"] == 101]
    minutes = (rows["day"] - 1) * 1440 + rows["hhmm"] // 100 * 60 + rows["hhmm"] % 100
    new_years = (rows["year"].to_numpy() - 1970).astype("datetime64[Y]")
    times = new_years + minutes.to_numpy().astype("timedelta64[m]")
    index = pd.DatetimeIndex(times, name="time").tz_localize("Etc/GMT+3")
    return rows[COMPONENTS].set_index(index).asfreq("5min")


def main(folder: Path, url: str) -> None:
    data = read(folder)
    site = pvlib.location.Location(-22.85, -48.45, altitude=786)
    sun = site.get_solarposition(data.index)
    clear = site.get_clearsky(data.index, solar_position=sun)
    extra = pvlib.irradiance.get_extra_radiation(data.index)
    ghi, dni, dhi = (data[name] for name in COMPONENTS)
    passes = quality.check_irradiance_limits_qcrad(sun["zenith"], extra, ghi, dhi, dni, "physical")
    closes, _ = quality.check_irradiance_consistency_qcrad(sun["zenith"], ghi, dhi, dni)
    for name, is_possible in zip(("ghi", "dhi", "dni"), passes, strict=True):
        usable = data[name].where(is_possible)
        index = (usable / clear[name].where(clear[name] > 0)).interpolate(limit=72)
        data[name] = usable.fillna(index * clear[name])
    print(f"{closes.mean():.0%} of the steps pass closure")
    engine = sqlalchemy.create_engine(url.replace("postgresql://", "postgresql+psycopg://"))
    with engine.begin() as connection:
        data.to_sql("irradiance", connection, chunksize=20_000)
        energy = data[COMPONENTS].clip(lower=0) * 300
        for name, rule in (("hourly", "h"), ("daily", "D"), ("monthly", "MS")):
            energy.resample(rule).sum().to_sql(f"energy_{name}", connection)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
