"""When a tip is changed."""

from typing import Literal, get_args

Tips = Literal["per-transfer", "per-sample"]
TIPS: tuple[Tips, ...] = get_args(Tips)
