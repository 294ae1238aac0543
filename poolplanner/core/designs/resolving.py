"""The kernels that fill a second round's wells. `retest` says what a doubt is, and `doubts` lists them."""

import numpy as np

from poolplanner.core.compiled import inlined, kernel
from poolplanner.core.designs.doubts import Numbers
from poolplanner.core.layout import Flags, Floats

_SWEEPS = 3
# The powers of 2 all leave different remainders by 67, which is how a bit is looked up.
_BIT_PLACES = np.zeros(67, np.int64)
_BIT_PLACES[[2**place % 67 for place in range(63)]] = range(63)

MOST_WELLS = 62
"""A sample's wells are the bits of one number."""

LEVELS = 4
"""The clear wells that hold one side of a doubt alone are counted up to one less than this."""


@inlined
def _clear_wells(wells: int, shows: Floats, sample: int) -> tuple[float, float, float]:
    """The chances that none, one and two of the `wells`, a set of bits, are clear for this sample."""
    none, one, two = 1.0, 0.0, 0.0
    while wells:
        clear = shows[np.uint32(_BIT_PLACES[np.uint64(wells & -wells) % np.uint64(67)]), np.uint32(sample)]
        none, one, two = none - none * clear, one + (none - one) * clear, two + (one - two) * clear
        wells &= wells - 1
    return none, one, two


@inlined
def _weigh_doubts(
    losses: Floats, sides: Numbers, wells_of: Numbers, shows: Floats, worth: Floats, sums: Floats
) -> None:
    """Fill `worth[i, j]` with the chance of a wrong call that one more clear well with i and without j removes.

    `wells_of` has a bit for each well of a sample, and `shows` the chance that it is clear. `sums` are the rows'.
    """
    for i in range(len(sums)):
        sums[i] = 0.0
    for doubt in range(len(sides)):
        i, j = sides[doubt, 0], sides[doubt, 1]
        of_i, of_j = wells_of[i], wells_of[j] if i != j else 0
        mine, theirs = _clear_wells(of_i & ~of_j, shows, i), _clear_wells(of_j & ~of_i, shows, j)
        more_mine, more_theirs = 1 - mine[0] - mine[1] - mine[2], 1 - theirs[0] - theirs[1] - theirs[2]
        for_i, for_j = 0.0, 0.0
        for a in range(3):
            to_i = more_theirs * (losses[doubt, a, 3] - losses[doubt, a + 1, 3])
            to_j = more_mine * (losses[doubt, 3, a] - losses[doubt, 3, a + 1])
            for b in range(3):
                to_i += theirs[b] * (losses[doubt, a, b] - losses[doubt, a + 1, b])
                to_j += mine[b] * (losses[doubt, b, a] - losses[doubt, b, a + 1])
            for_i, for_j = for_i + mine[a] * to_i, for_j + theirs[a] * to_j
        worth[j, i] = for_j
        worth[i, j] = for_i
        sums[i] += for_i
        sums[j] += for_j if i != j else 0.0


@inlined
def _best_move(
    worth: Floats,
    passes: Floats,
    limits: Numbers,
    inside: Flags,
    shows: Floats,
    work: Floats,
    members: Numbers,
) -> int:
    """The sample whose coming or leaving adds most to the well's value, or −1 if none does."""
    prices, against, gains, room = work[0], work[1], work[2], len(worth)
    for new in range(len(worth)):
        gains[new] = shows[new] * against[new] - prices[new]
    for i in members:
        own, showing, worths, passing = against[i], shows[i], worth[i], passes[i]
        for new in range(len(worth)):
            gains[new] += showing * ((own - worths[new]) * passing[new] - own)
        room = limits[i] if limits[i] < room else room
    for old in members:
        gains[old] = prices[old] - shows[old] * against[old]
        for i in members:
            if i != old:
                gains[old] += shows[i] * ((against[i] + worth[i, old]) / passes[i, old] - against[i])
    best, best_gain = -1, 1e-9
    for new in range(len(worth)):
        if gains[new] > best_gain and (inside[new] or (len(members) < room and len(members) < limits[new])):
            best, best_gain = new, gains[new]
    return best


@inlined
def _improve_well(
    worth: Floats,
    passes: Floats,
    limits: Numbers,
    inside: Flags,
    shows: Floats,
    work: Floats,
    members: Numbers,
) -> float:
    """Move samples in and out of a well while that adds to its value, which is returned.

    A sample `shows` with the product of the chances that each other member `passes` it, and stays out of a well
    with more members than its limit. `work` has each one's price, and its worth `against` all who are outside.
    """
    count, size, start, prices, against = len(worth), 0, 0, work[0], work[1]
    for i in range(count):
        shows[i] = 1.0
    while True:
        # The members that the well came with are put back first.
        while start < count and not inside[start]:
            start += 1
        moved = (
            start if start < count else _best_move(worth, passes, limits, inside, shows, work, members[:size])
        )
        if moved < 0:
            break
        leaves = inside[moved] and start >= count
        start, inside[moved], members[size] = start + 1, not leaves, moved
        for place in range(size if leaves else 0):
            if members[place] == moved:
                members[place] = members[size - 1]
        size += -1 if leaves else 1
        for i in range(count):
            if i != moved:
                shows[i] *= 1 / passes[i, moved] if leaves else passes[i, moved]
                against[i] += worth[i, moved] if leaves else -worth[i, moved]
    value = 0.0
    for i in members[:size]:
        value += shows[i] * against[i] - prices[i]
    return value


@kernel
def fill_wells(
    losses: Floats,
    sides: Numbers,
    passes: Floats,
    limits: Numbers,
    most: Numbers,
    well_price: float,
    transfer_price: float,
    chosen: Flags,
    shows: Floats,
    worth: Floats,
    floats: Floats,
    numbers: Numbers,
) -> int:
    """Fill `chosen`, wells × samples, with sample i in at most `most[i]` wells, and return how many it used.

    Wells are added while they are worth their price. Then each is improved in the light of all the others, or
    dropped. In the last sweep, a sample that is in no well yet is paid for coming along. The arrays after
    `chosen` are room to work in.
    """
    count, used, prices, wells_of = len(passes), 0, floats[0], numbers[0]
    for sweep in range(_SWEEPS):
        well = 0
        while well < len(chosen):
            for i in range(count):
                uses, wells_of[i] = 0, 0
                for other in range(used):
                    if chosen[other, i] and other != well:
                        uses, wells_of[i] = uses + 1, wells_of[i] | 1 << other
                prices[i] = transfer_price if uses < most[i] else 2.0
                if uses == 0 and sweep == _SWEEPS - 1:
                    prices[i] = -well_price * (0.5 if well < used else 2.0)
            _weigh_doubts(losses, sides, wells_of, shows, worth, floats[1])
            value = _improve_well(worth, passes, limits, chosen[well], shows[well], floats, numbers[1])
            if value > well_price:
                well += 1
                used = well if well > used else used
                continue
            last = used - 1 if well < used else well
            for i in range(count):
                chosen[well, i], shows[well, i] = chosen[last, i], shows[last, i]
                chosen[last, i] = False
            if well >= used:
                break
            used -= 1
    return used
