"""Random days in the life of a run, held against a plain record of what was done."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from poolplanner import InputError, Run
from tests.helpers import document, make

PLAN = make(16, 8, max_pool_size=4)
SAMPLES = st.sampled_from(PLAN.sample_ids)


class ADay(RuleBasedStateMachine):
    """`acts` are the imports and edits in order: round, {pool: value or None}, is an edit, is in force."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.run = Run.of(PLAN)
        self.run.save(self.folder / "run.poolplan")
        self.acts, self.missed, self.strayed, self.wells = [], set(), {}, {}

    def teardown(self):
        shutil.rmtree(self.folder)

    def any_round(self, data):
        return data.draw(st.sampled_from(self.run.plan.rounds))

    @rule(data=st.data(), as_file=st.booleans())
    def import_some_wells(self, data, as_file):
        round = self.any_round(data)
        values = data.draw(st.dictionaries(st.sampled_from(round.pool_ids), st.integers(0, 1), min_size=1))
        text = "Pool,Value\n" + "".join(f"{name},{value}\n" for name, value in values.items())
        count = len(self.run.plan.entries)
        assert self.run.import_results(document(text) if as_file else values).round == round.number
        if len(self.run.plan.entries) > count:
            self.acts.append([round.number, values, False, True])
        else:
            assert values.items() <= self.expected(round.number, edits=False).items()

    @rule(data=st.data(), value=st.sampled_from([0, 1, None]))
    def edit(self, data, value):
        round = self.any_round(data)
        pool = data.draw(st.sampled_from(round.pool_ids))
        self.run.set_reading(pool, value, f"Reason {len(self.acts)}")
        self.acts.append([round.number, {pool: value}, True, True])

    @precondition(lambda self: self.acts)
    @rule(data=st.data())
    def undo_or_restore(self, data):
        place = data.draw(st.integers(0, len(self.acts) - 1))
        self.run.undo(place + 1, restore=not self.acts[place][3])
        self.acts[place][3] = not self.acts[place][3]

    @rule(data=st.data(), kind=st.sampled_from(["empty", "skipped", "wrong"]), elsewhere=st.booleans())
    def slip(self, data, kind, elsewhere):
        """`elsewhere` is a command that writes the file while this run may have unsaved changes."""
        writer = Run.open(self.run.path) if elsewhere else self.run
        round = data.draw(st.sampled_from(writer.plan.rounds))
        sample = data.draw(st.sampled_from(round.sample_ids))
        pools = [round.pool_ids[pool] for pool in round.layout.pools_of(round.sample_ids.index(sample))]
        pools = pools if kind == "empty" else [data.draw(st.sampled_from(pools))]
        into = "H9" if kind == "wrong" else None
        writer.record_slip(sample, [] if kind == "empty" else pools, into=into, round=round.number)
        self.missed.update((sample, pool) for pool in pools)
        if into:
            self.strayed[sample, pools[0]] = into
        if elsewhere:
            writer.save()
            self.run.refresh()

    @precondition(lambda self: self.run.plan.first.has_readings and len(self.run.plan.rounds) < 4)
    @rule(samples=st.lists(SAMPLES, min_size=1, max_size=2), positives=st.booleans())
    def retest(self, samples, positives):
        before = self.run.plan
        with suppress(InputError):  # Every reading of round 1 may have been excluded.
            round = self.run.add_round(samples, include_positives=positives)
            assert set(samples) <= set(round.sample_ids)
            assert round.number == len(before.rounds) + before.last.has_readings

    @rule(reopen=st.booleans())
    def save(self, reopen):
        self.run.save()
        assert Run.open(self.run.path).plan == self.run.plan
        if reopen:
            self.run = Run.open(self.run.path)

    def expected(self, number, edits=True):
        read, shown = {}, {}
        for round, values, is_edit, in_force in self.acts:
            for pool, value in values.items() if round == number and in_force else ():
                spoilt_beforehand = pool not in read and shown.get(pool, 0) is None
                if is_edit or (read.get(pool) != value and not spoilt_beforehand):
                    shown[pool] = value
                if not is_edit:
                    read[pool] = value
        return shown if edits else read

    @invariant()
    def no_reading_is_lost(self):
        assert len(self.run.plan.entries) == len(self.acts)
        for round in self.run.plan.rounds:
            readings = round.readings_by_target[""]
            assert readings.values | dict.fromkeys(readings.flagged) == self.expected(round.number)

    @invariant()
    def no_slip_is_lost(self):
        slips = {
            (round.sample_ids[slip.sample], round.pool_ids[pool]): slip.landed
            for round in self.run.plan.rounds
            for slip in round.slips
            for pool in slip.pools
        }
        assert set(slips) == self.missed
        assert {key: str(landed.well) for key, landed in slips.items() if landed} == self.strayed

    @invariant()
    def no_well_moves(self):
        now = {}
        for round in self.run.plan.rounds:
            for pool, position in enumerate(round.pool_positions):
                now[position] = (
                    round.pool_ids[pool],
                    [round.sample_ids[i] for i in round.layout.samples_in(pool)],
                )
            now.update((control.position, control.id) for control in round.controls)
        assert self.wells.items() <= now.items()
        self.wells = now


TestADay = ADay.TestCase
TestADay.settings = settings(max_examples=25, stateful_step_count=25)
