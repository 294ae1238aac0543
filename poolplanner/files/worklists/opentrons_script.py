"""The text of an Opentrons protocol. Whatever came from the user goes in as an ASCII literal."""

SCRIPT = '''\
"""Pools of plan {plan_id}, written by PoolPlanner. A tip draws from one sample, once."""

from opentrons import protocol_api

metadata = {metadata!a}
requirements = {{"robotType": "{robot}", "apiLevel": "2.16"}}

# Check these against your deck.
PIPETTE, MOUNT = "{pipette}", "left"
TIP_RACK = "{tips}"
SOURCE_LABWARE = "{source_labware}"
POOL_LABWARE = "{pool_labware}"

VOLUME_UL = {volume!r}
AIR_GAP_UL = {air_gap!r}
# A tip that dispenses in steps draws this much more, and dispenses so many mm above their rims.
EXCESS_UL, ABOVE_MM = {excess!r}, {above!r}

SOURCE_PLATES = {source_plates!a}
POOL_PLATES = {pool_plates!a}
# A plate that has no slot here waits beside the robot.
PLATE_SLOTS = {plate_slots!a}
TIP_SLOTS = {tip_slots!r}
FIRST_WORD = {first_word!a}
LAST_WORD = {last_word!a}

# By the number of the next pick-up: what to tell the operator, whether the tip racks are refilled, and the
# plates that change, each as its slot, the one that leaves and the one that arrives.
STOPS = {{
{stops}}}

# One line for each pick-up: the source well, the pool wells, and how often and how much to mix the last of
# them. A well is its plate's place in SOURCE_PLATES or POOL_PLATES, from 0, and its name.
PICK_UPS = [
{pick_ups}]


def stop(protocol, pipette, plates, message, refill, moves):
    protocol.pause(message)
    if refill:
        pipette.reset_tipracks()
    for slot, leaving, arriving in moves:
        protocol.move_labware(plates[leaving], protocol_api.OFF_DECK)
        protocol.move_labware(plates[arriving], slot)


def serve(pipette, source, pools):
    pipette.aspirate(round(len(pools) * VOLUME_UL + EXCESS_UL, 6), source)
    for pool in pools:
        if AIR_GAP_UL:
            pipette.air_gap(AIR_GAP_UL)
        pipette.dispense(round(VOLUME_UL + AIR_GAP_UL, 6), pool.top(ABOVE_MM) if EXCESS_UL else pool)


def run(protocol):
{set_up}    plates = {{
        name: protocol.load_labware(labware, PLATE_SLOTS.get(name, protocol_api.OFF_DECK), label=name)
        for labware, names in ((SOURCE_LABWARE, SOURCE_PLATES), (POOL_LABWARE, POOL_PLATES))
        for name in names
    }}
    racks = [protocol.load_labware(TIP_RACK, slot) for slot in TIP_SLOTS]
    pipette = protocol.load_instrument(PIPETTE, MOUNT, tip_racks=racks)
{configure}    protocol.{opening}(FIRST_WORD)
    for number, (source, wells, mixing) in enumerate(PICK_UPS):
        if number in STOPS:
            stop(protocol, pipette, plates, *STOPS[number])
        pools = [plates[POOL_PLATES[plate]][well] for plate, well in wells]
        pipette.pick_up_tip()
        if source:
            serve(pipette, plates[SOURCE_PLATES[source[0]]][source[1]], pools)
        if mixing:
            pipette.mix(*mixing, pools[-1])
        pipette.blow_out(pipette.trash_container if source and EXCESS_UL else pools[-1].top(-1))
        pipette.drop_tip()
    protocol.comment(LAST_WORD)
'''
