"""Error rates as flat records, and as arrays."""

from abc import abstractmethod
from typing import Any

import numpy as np

from ...theory.arrays import Floats

_COLUMNS = ("snr_db", "ebn0_db", "ber", "fer", "frames", "frame_errors", "bits", "bit_errors")


class ErrorRateArrays:
    """Gives the main columns of `records` as arrays, with NaN where there is no value yet."""

    @property
    @abstractmethod
    def records(self) -> list[dict[str, Any]]: ...

    def _column(self, key: str) -> Floats:
        return np.array([record.get(key) for record in self.records], dtype=float)

    @property
    def snr_db(self) -> Floats:
        return self._column("snr_db")

    @property
    def ebn0_db(self) -> Floats:
        return self._column("ebn0_db")

    @property
    def ber(self) -> Floats:
        return self._column("ber")

    @property
    def bler(self) -> Floats:
        return self._column("bler")

    @property
    def fer(self) -> Floats:
        return self._column("fer")

    @property
    def frames(self) -> Floats:
        return self._column("frames")


def flat_record(point: dict[str, Any]) -> dict[str, Any]:
    """Return a point of `Results.points` with a number under each key, in the order of its CSV."""

    def ends(kind: str) -> dict[str, float | None]:
        low, high = point.get(f"{kind}_interval", (None, None))
        return {f"{kind}_low": low, f"{kind}_high": high}

    by_user = {f"ber_user_{user}": ber for user, ber in enumerate(point["ber_by_user"], 1)}
    main = {key: point[key] for key in _COLUMNS}
    return main | ends("ber") | by_user | {"bler": point["bler"]} | ends("bler") | ends("fer")
