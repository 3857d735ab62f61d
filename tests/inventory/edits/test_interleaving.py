"""Seeded stories of editors, spreadsheets and undos, all out of step, against a model that keeps whole copies.

The model knows nothing of versions, diffs or ids. TRAVESSIA_STORIES makes the search longer.
"""

import copy
import os
import random
from collections import Counter
from itertools import count

import pytest

from accounts.models import User
from analysis import InputError
from inventory import services
from inventory.bridge_file import units_of
from inventory.models import Bridge, ChangeSet, Restriction
from inventory.selectors import bridge_documents
from inventory.versions import latest_version
from tests.inventory.edits.sheets import exported, imported

OWN = ("posted_limit_t", "clearance_m")
OF_A_UNIT = ("radius_m", "roadway_width_m")
TAG = "dead_load_kn_m"  # never edited, so it tells the units apart
STEPS = 60


def merged_values(base, mine, theirs):
    """The result, and whether anything clashed."""
    result, clashed = dict(theirs), False
    for name in base.keys() | mine.keys():
        if mine.get(name) not in (base.get(name), theirs.get(name)):
            if theirs.get(name) == base.get(name):
                result[name] = mine.get(name)
            else:
                clashed = True
    return {name: value for name, value in result.items() if value is not None}, clashed


def merged_bridge(base, mine, theirs):
    own, clashed = merged_values(base["own"], mine["own"], theirs["own"])
    units = dict(theirs["units"])
    for tag in base["units"].keys() | mine["units"].keys():
        was, wanted, found = (side["units"].get(tag) for side in (base, mine, theirs))
        if wanted in (was, found):
            continue
        if wanted is not None and found is not None:
            units[tag], in_unit = merged_values(was or {}, wanted, found)
            clashed |= in_unit
        elif found != was:
            clashed = True
        elif wanted is None:
            del units[tag]
        else:
            units[tag] = wanted
    return {"own": own, "units": units or theirs["units"]}, clashed or not units


class Story:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.numbers = count(1)
        self.user = User.objects.create(username="analyst", role="analyst")
        self.bridges, self.closures = {}, {}  # by code; and each closure's bridge, by its reason
        self.pks, self.views, self.sheets, self.sets = {}, [], [], []
        self.seen = Counter()

    def author(self, version=None):
        return services.Author(self.user, seen=version)

    def value(self):
        """Always a new one, and in every field's range."""
        return 5 + next(self.numbers) / 8

    def copies(self):
        return copy.deepcopy((self.bridges, self.closures))

    def stored(self):
        bridges = {
            document["code"]: {
                "own": {name: document[name] for name in OWN if name in document},
                "units": {u[TAG]: {name: u[name] for name in OF_A_UNIT if name in u} for u in units_of(document)},
            }
            for document in bridge_documents().values()
        }
        return bridges, dict(Restriction.objects.values_list("reason", "bridge__code"))

    def step(self, action):
        before, last_set = self.copies(), ChangeSet.objects.first()
        action()
        assert self.stored() == (self.bridges, self.closures), action.__name__
        new_sets = list(ChangeSet.objects.filter(pk__gt=last_set.pk if last_set else 0))
        assert len(new_sets) == (self.copies() != before), action.__name__
        self.sets += [(change_set, before, self.copies()) for change_set in new_sets]

    def add_bridge(self):
        code, tags = f"B{next(self.numbers)}", [self.value(), self.value()]
        values = {"code": code, "road": "SP-100", "km": self.value(), "units": [{TAG: tag} for tag in tags]}
        self.pks[code] = services.create_bridge(values=values, author=self.author()).pk
        self.bridges[code] = {"own": {}, "units": {tag: {} for tag in tags}}

    def open_pages(self):
        order = {one["code"]: [unit[TAG] for unit in units_of(one)] for one in bridge_documents().values()}
        self.views.append((latest_version(), self.copies()[0], order))

    def save_form(self):
        version, shown, order = self.chance.choice(self.views[-3:])
        codes = sorted(shown.keys() & self.bridges.keys())
        if not codes:
            return
        code = self.chance.choice(codes)
        bridge, author, mine = Bridge.objects.get(code=code), self.author(version), copy.deepcopy(shown[code])
        place = self.chance.randrange(len(order[code]))
        tag, value = order[code][place], self.value()
        kind = self.chance.choice(["own", "own", "unit", "unit", "add", "remove"])
        if kind == "own":
            mine["own"][name := self.chance.choice(OWN)] = value
            save = lambda: services.update_bridge(bridge, changes={name: value}, author=author)  # noqa: E731
        elif kind == "unit":
            mine["units"][tag][name := self.chance.choice(OF_A_UNIT)] = value
            save = lambda: services.update_unit(bridge, place, changes={name: value}, author=author)  # noqa: E731
        elif kind == "add" or len(order[code]) == 1:
            mine["units"][value] = {}
            save = lambda: services.save_part(bridge, "units", None, changes={TAG: value}, author=author)  # noqa: E731
        else:
            del mine["units"][tag]
            units = [{TAG: other, **mine["units"][other]} for other in order[code] if other != tag]
            save = lambda: services.update_bridge(bridge, changes={"units": units}, author=author)  # noqa: E731
        self.all_or_none(save, {code: merged_bridge(shown[code], mine, self.bridges[code])})

    def bulk_edit(self):
        version, shown, _ = self.chance.choice(self.views[-2:])
        changes, results = {self.chance.choice(OWN): self.value()}, {}
        for code in sorted(shown.keys() & self.bridges.keys())[:2]:
            mine = shown[code] | {"own": shown[code]["own"] | changes}
            results[code] = merged_bridge(shown[code], mine, self.bridges[code])
        pks = [self.pks[code] for code in results]
        self.all_or_none(lambda: services.update_bridges(pks, changes=changes, author=self.author(version)), results)

    def all_or_none(self, save, results):
        if any(clashed for _, clashed in results.values()):
            self.seen["form refused"] += 1
            with pytest.raises(InputError, match="Someone else changed"):
                save()
        else:
            save()
            self.bridges |= {code: bridge for code, (bridge, _) in results.items()}

    def close_or_open(self):
        if self.closures and self.chance.random() < 0.5:
            reason = self.chance.choice(sorted(self.closures))
            services.delete_restriction(Restriction.objects.get(reason=reason), author=self.author())
            del self.closures[reason]
        elif self.bridges:
            code, reason = self.chance.choice(sorted(self.bridges)), f"Flood {next(self.numbers)}"
            values = {"bridge": Bridge.objects.get(code=code), "closed": True, "reason": reason}
            services.save_restriction(values=values, author=self.author())
            self.closures[reason] = code

    def delete_bridge(self):
        if len(self.bridges) > 1:
            code = self.chance.choice(sorted(self.bridges))
            services.delete_bridge(Bridge.objects.get(code=code), author=self.author())
            del self.bridges[code]
            self.closures = {reason: other for reason, other in self.closures.items() if other != code}

    def export(self):
        if self.bridges:
            self.sheets.append((exported(), self.copies()[0]))

    def import_sheet(self):
        rows, shown = copy.deepcopy(self.chance.choice(self.sheets[-2:]))
        clashes = set()
        for number, (code, row) in enumerate(rows.items(), 2):
            mine, name = copy.deepcopy(shown[code]), self.chance.choice([*OWN, *OF_A_UNIT, None])
            value = None if self.chance.random() < 0.2 else self.value()
            if name:
                row[name] = "(clear)" if value is None else str(value)
                for values in [mine["own"]] if name in OWN else mine["units"].values():
                    values.pop(name, None)
                    values.update({} if value is None else {name: value})
            if code in self.bridges:
                self.bridges[code], clashed = merged_bridge(shown[code], mine, self.bridges[code])
                clashes |= {number} if clashed else set()
        preview, report = imported(rows, dry_run=True), imported(rows)
        assert report.digest == preview.digest
        assert {problem.row for problem in report.problems if "The record keeps" in problem.message} == clashes
        self.seen["cell refused"] += len(clashes)

    def undo(self):
        change_set, (were, closures_were), (became, closures_became) = self.chance.choice(self.sets[-6:])
        before = self.copies()
        going = closures_became.keys() - closures_were.keys()
        staying = set()
        for code in were.keys() | became.keys():
            now = self.bridges.get(code)
            if code not in were:
                has_more = any(other == code and reason not in going for reason, other in self.closures.items())
                if now == became[code] and not has_more:
                    del self.bridges[code]
                else:
                    staying.add(code)
            elif code not in became:
                self.bridges[code] = now or were[code]
            elif now:
                self.bridges[code], clashed = merged_bridge(became[code], were[code], now)
                self.seen["undo held back"] += clashed
        self.closures = {r: code for r, code in self.closures.items() if r not in going or code in staying}
        self.closures |= {r: c for r, c in closures_were.items() if r not in closures_became and c in self.bridges}

        plan = services.plan_undo(change_set, author=self.author())
        assert plan.is_empty == (self.copies() == before)
        if not plan.is_empty:
            services.undo(change_set, author=self.author(), previewed=plan.digest)


@pytest.mark.parametrize("seed", range(int(os.environ.get("TRAVESSIA_STORIES", "2"))))
def test_nobody_s_work_is_lost(db, seed):
    story = Story(seed)
    for action in (story.add_bridge, story.add_bridge, story.open_pages, story.export):
        story.step(action)
    weights = {story.save_form: 8, story.undo: 5, story.import_sheet: 3, story.close_or_open: 2, story.bulk_edit: 1}
    weights |= {story.open_pages: 3, story.export: 1, story.delete_bridge: 0.7, story.add_bridge: 0.5}
    for action in story.chance.choices(list(weights), list(weights.values()), k=STEPS):
        story.step(action)
    assert story.seen.total() > 0
