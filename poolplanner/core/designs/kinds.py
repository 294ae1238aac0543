"""The names of the paper's designs. A "multi" design may put a sample into a pool more than once."""

from typing import Literal, get_args

DesignKind = Literal["doubly-regular", "doubly-regular-multi", "one-sided", "one-sided-multi", "bernoulli"]
DESIGN_KINDS: tuple[DesignKind, ...] = get_args(DesignKind)
