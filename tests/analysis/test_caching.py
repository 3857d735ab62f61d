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
