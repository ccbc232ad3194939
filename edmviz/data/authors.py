"""The papers' own data. They belong to their authors, so they are downloaded, checked and cached."""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.errors import DataError
from edmviz.basics.files import path_of, write_new

HOST = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class Source:
    """One file, pinned to a commit and a checksum."""

    paper: str
    repository: str
    commit: str
    path: str
    sha256: str

    @property
    def name(self) -> str:
        """The file's name."""
        return self.path.rpartition("/")[2]

    @property
    def url(self) -> str:
        """Where it is downloaded from."""
        return f"{HOST}/{self.repository}/{self.commit}/{self.path}"


_YE = ("Ye et al. 2015", "ha0ye/fraser_sockeye_PNAS", "c9dcd0e0e8778be2c2ce4b1ebc61c8d28acaf688")
_ROGERS = ("Rogers et al. 2022", "tanyalrogers/chaos_GPDD", "a68c6beee03e76a0b1fc29fe6b2f0de8bdb75ac4")
_POMP = ("kingaa/pomp", "a5fec2ae7959d292be2717db6d1858c50715aa02")
SOURCES = {
    "edwards": Source(
        "Edwards et al. 2024",
        "pbs-assess/pbsEDM",
        "e0b8bec2990fa5d48f7a8b3b0d854ed585622591",
        "data/NY_lags_example_3.rda",
        "2cbc2be72a72df03d937bcad6c16a89ae3665046c05cfe7b3532c47e74e242be",
    ),
    "sockeye": Source(
        *_YE, "sockeye_data.csv", "419c2992e9905243c9b389c6814ff8784e3b89a89fd4620b82f9dafafd29c150"
    ),
    "environment": Source(
        *_YE, "env_data.csv", "00fd37154c2eff20564f26a8f044d31d1e8001abdadf7c9e5335ea56016d83e8"
    ),
    "shrimp": Source(
        "Tsai et al. 2024",
        "TsaiCH/Fishery-GPEDM",
        "01d8d2f164d7524831067ba078baf46583984257",
        "GulfMexicoBrownShrimp_meancpue_totalcatch.RData",
        "b1ef1de57e8c97308fb56dd6aec52d1a5316d85799d51f96a2e58b21d2047cd4",
    ),
    "shrimp zones": Source(
        "the R package GPEDM",
        "tanyalrogers/GPEDM",
        "2e4bb3c124daa6042e32d988a3b383683d1fa088",
        "data/shrimp.rda",
        "c7388de4f0426c725ce0eba8f7d5560e411586bd5ee309d41dec1a0f6411a283",
    ),
    "gpdd": Source(
        *_ROGERS,
        "data/gpdd_timeseries.csv",
        "f6f37c8e563fc2d7955177db61d98d65554ef190d055bcae62dccdd269b6106c",
    ),
    "gpdd results": Source(
        *_ROGERS,
        "data/gpdd_results_smap.csv",
        "a8aa911100be59d1e20b278bfb3e1005ab51edcdbfa32386d0ed2f086e10dbf0",
    ),
    "gpdd metadata": Source(
        *_ROGERS,
        "data/gpdd_ts_metadata.csv",
        "3dbb533d4a803b11d4e25f4fb938346797c348fd20e07ee5a26c0ffdd1cea621",
    ),
    "diseases": Source(
        "London and Yorke 1973",
        *_POMP,
        "data/LondonYorke.rda",
        "c6045529e05c34a09db0277928730e152b0372cb3453127953ff6d2087ddfbd7",
    ),
    "blowflies": Source(
        "Nicholson 1957",
        *_POMP,
        "data/blowflies.csv",
        "be3b4dffae2486ad2f4d37bfbf53103829a197caed1da7c367d7c212d1b6f70a",
    ),
    "protists": Source(
        "Veilleux 1979",
        "ha0ye/rEDM",
        "e572f7ad648a34791f78e94606afc003e9fcb297",
        "data/paramecium_didinium.rda",
        "b36b4dc86267bf93f8b834be28631a420ca0e3b03c628d743bd1bd11824381ac",
    ),
}


def folder() -> Path:
    """Where the files are read from: the folder that EDMVIZ_DATA names, or the user's cache."""
    import pooch

    return path_of(os.environ.get("EDMVIZ_DATA") or pooch.os_cache("edmviz"))


def is_intact(source: Source, where: Path) -> bool:
    """Whether the folder holds the authors' exact file."""
    import pooch

    return (where / source.name).is_file() and pooch.file_hash(str(where / source.name)) == source.sha256


def download(source: Source, where: Path) -> Path:
    """Put the file in a folder, unless it is there already."""
    import pooch

    file = where / source.name
    if is_intact(source, where):
        return file
    if file.exists():
        raise DataError(
            f"{file} is not the file of {source.paper}: its checksum differs. It may have "
            "been saved again by a spreadsheet. Move it away, then run `edmviz fetch`."
        )
    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=(4, 30))
    try:
        fetched = pooch.retrieve(source.url, source.sha256, source.name, where, downloader=downloader)
    except (OSError, ValueError) as error:
        raise DataError(
            f"Could not download {source.name}, the data of {source.paper} "
            f"({_cause(error)}). Run `edmviz fetch` when online. "
            "Or run `edmviz fetch FOLDER` on a computer that is, bring that folder here, and run "
            "`edmviz fetch --from FOLDER`, or set the environment variable EDMVIZ_DATA to its full path."
        ) from None
    return Path(fetched)


def _cause(error: Exception) -> str:
    """Why a download failed."""
    response = getattr(error, "response", None)
    if response is not None:
        return f"the server answered {response.status_code}"
    if "does not match the known hash" in str(error):
        return "its checksum was wrong"
    return "the folder is not writable" if isinstance(error, PermissionError) else "no connection"


def copy_in(source: Source, copy: Path, where: Path) -> None:
    """Take the file from another folder, such as one on a USB stick, unless it is here already."""
    if (where / source.name).exists():
        return
    if not is_intact(source, copy):
        raise DataError(
            f"{copy} has no unaltered {source.name} (the data of {source.paper}). Name the folder that "
            "`edmviz fetch FOLDER` filled."
        )
    where.mkdir(parents=True, exist_ok=True)
    write_new(where / source.name, (copy / source.name).read_bytes())


def path(key: str) -> Path:
    """The checked local copy of a file. A folder named by EDMVIZ_DATA is only ever read."""
    source, where = SOURCES[key], folder()
    if os.environ.get("EDMVIZ_DATA") and not (where / source.name).exists():
        raise DataError(
            f"EDMVIZ_DATA names {where}, which has no {source.name} (the data of {source.paper}). Copy the "
            "file there, run `edmviz fetch` when online, or unset EDMVIZ_DATA."
        )
    return download(source, where)


def read_r(key: str) -> dict[str, Any]:
    """The objects in one of the authors' R files."""
    import rdata

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Missing constructor for R class")
        warnings.filterwarnings("ignore", "Unknown encoding")  # The text in these files is plain ASCII.
        return rdata.read_rda(path(key))


@checks_names
def edwards() -> pd.Series:
    """The simulated salmon series of Edwards et al. (2024), t = 1 to 100, in 100,000s of fish.

    It comes from their R package pbsEDM (GPL-3).
    """
    values = read_r("edwards")["NY_lags_example_3"]["N_t"].to_numpy(dtype=float)
    return pd.Series(values, pd.RangeIndex(1, len(values) + 1, name="t"), name="N")


@checks_names
def brown_shrimp() -> pd.DataFrame:
    """Gulf of Mexico brown shrimp, 1987–2019: survey `cpue` (tails per tow) and `catch` (million pounds).

    From the repository of Tsai et al. (2024), which has no licence and says that they are for demonstration
    only. For other use, ask the authors; it needs the permission of the survey, SEAMAP.
    """
    objects = read_r("shrimp")
    table = pd.DataFrame({"cpue": objects["brownshrimp_cpue"], "catch": objects["brownshrimp_catch"] / 1e6})
    table.index = pd.RangeIndex(1987, 1987 + len(table), name="year")
    table.attrs = {"units": {"cpue": "tails per tow", "catch": "million pounds"}}
    return table


@checks_names
def shrimp_zones() -> pd.DataFrame:
    """Brown shrimp `cpue` (catch per unit effort) in each `zone` of the Gulf of Mexico, by year, 1987–2019.

    The nine zones are those of SEAMAP's summer trawl survey (Tsai et al. 2022), by way of the R package GPEDM.
    """
    found = read_r("shrimp zones")["shrimp"]
    columns = {"zone": found["zone"].tolist(), "cpue": found["cpue"].to_numpy(dtype=float)}
    return pd.DataFrame(columns, pd.Index(found["year"].to_numpy(dtype=int), name="year"))
