from types import SimpleNamespace

from analysis.caching import SizedStore


def test_a_sized_store_drops_what_was_used_longest_ago():
    store = SizedStore(2.5e6)
    built = []

    def megabyte(name):
        built.append(name)
        return None if name == "n" else SimpleNamespace(nbytes=1_000_000)

    for name in "abacabnn":
        store.result_of(megabyte, (name,))
    assert "".join(built) == "abcbn"


def test_a_cleared_store_has_its_whole_budget_again():
    store = SizedStore(2.5e6)
    built = []

    def megabyte(name):
        built.append(name)
        return SimpleNamespace(nbytes=1_000_000)

    for _ in range(2):
        for name in "abab":
            store.result_of(megabyte, (name,))
        store.clear()
    assert "".join(built) == "abab"
