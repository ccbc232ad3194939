"""The simulated data behind each false claim in the lesson on fooling yourself."""

import numpy as np
import pandas as pd

from edmviz.basics.checks import generator
from edmviz.data.simulate import linear, salmon


def salmon_run(seed: int = 0) -> pd.Series:
    """The course's simulated salmon, with its years shuffled."""
    counts = salmon()
    return pd.Series(generator(seed).permutation(counts.to_numpy()), counts.index, name=counts.name)


def three_rivers(seed: int = 0) -> pd.DataFrame:
    """Thirty years from each of three rivers: independent draws around three different levels."""
    random = generator(seed)
    years = pd.RangeIndex(1991, 2021, name="year")
    return pd.concat(
        pd.DataFrame({"river": river, "trout": np.round(level * random.lognormal(0, 0.2, len(years)))}, years)
        for river, level in {"Ash": 200, "Birch": 1000, "Cedar": 4000}.items()
    )


def daily_oxygen(seed: int = 0) -> pd.Series:
    """A year of a smooth linear process, which remembers little of a month ago."""
    oxygen = 9 + linear(365, ar=[1.8, -0.81], noise=0.05, rng=seed)
    return oxygen.rename("oxygen").rename_axis("day")


def survey(seed: int = 0) -> pd.DataFrame:
    """Sixty independent draws."""
    return (100 + 15 * linear(60, ar=0, rng=seed)).to_frame("catch").rename_axis("year")


def recruits_and_climate(seed: int = 0) -> pd.DataFrame:
    """Thirty years of recruits and of 30 climate indices, all independent draws."""
    names = ["recruits", *(f"index {i}" for i in range(1, 31))]
    table = pd.DataFrame(generator(seed).standard_normal((30, 31)), pd.RangeIndex(1991, 2021), names)
    return table.assign(recruits=50 + 10 * table["recruits"]).rename_axis("year")


def seals_and_cod(seed: int = 0) -> pd.DataFrame:
    """Sixty years of two unconnected series: a rising line and a falling one, each with its own noise."""
    random = generator(seed)
    years = np.arange(60)
    seals, cod = (4 * linear(60, ar=0.3, rng=random) for _ in range(2))
    return pd.DataFrame({"seals": 30 + years + seals, "cod": 100 - years + cod}).rename_axis("year")


def five_lakes(seed: int = 0) -> pd.DataFrame:
    """Forty years of perch in five lakes that share their weather. No year depends on any other."""
    random = generator(seed)
    years, weather = pd.RangeIndex(1981, 2021, name="year"), random.standard_normal(40)
    return pd.concat(
        pd.DataFrame({"lake": lake, "perch": np.round(100 + 20 * weather + random.normal(0, 3, 40))}, years)
        for lake in "ABCDE"
    )


def summer_algae(seed: int = 0) -> pd.Series:
    """A sharp yearly bloom times independent noise, sampled every 30 days from March to November."""
    dates = pd.date_range("2001-01-10", periods=240, freq="30D", name="date")
    summer = np.sin(2 * np.pi * (dates.day_of_year.to_numpy() - 100) / 365.25)
    algae = (5 + 40 * np.exp(2.5 * (summer - 1))) * generator(seed).lognormal(0, 0.12, len(dates))
    return pd.Series(algae, dates, name="algae")[(dates.month >= 3) & (dates.month <= 11)]


def algae_and_daylight(seed: int = 0) -> pd.DataFrame:
    """Those algae, beside the hours of daylight."""
    algae = summer_algae(seed)
    day = pd.DatetimeIndex(algae.index).day_of_year.to_numpy()
    return algae.to_frame().assign(daylight=12 + 4 * np.sin(2 * np.pi * (day - 80) / 365.25))


def moths(seed: int = 0) -> pd.Series:
    """A cycle that is linear in logs. The trap was empty in the lowest of its first hundred generations."""
    counts = np.ceil(20 * np.exp(linear(300, ar=[0.8, -0.9], noise=0.25, rng=seed)))
    counts[counts.iloc[:100].idxmin()] = 0
    return counts.rename("moths").rename_axis("generation")


def rare_whales(seed: int = 0) -> pd.DataFrame:
    """Sightings that are mostly zero, and a temperature that has nothing to do with them."""
    random = generator(seed)
    temperature = 12 + linear(200, ar=0.8, rng=random)
    return pd.DataFrame({"temperature": temperature, "whales": random.poisson(0.08, 200)})


def rain_and_flow(seed: int = 0) -> pd.DataFrame:
    """A river whose flow follows the rain of two days before. The rain is random."""
    random = generator(seed)
    rain = 10 + 2 * random.standard_normal(202)
    flow = rain[:-2] + random.standard_normal(200)
    return pd.DataFrame({"rain": rain[2:], "flow": flow}).rename_axis("day")
