from types import SimpleNamespace

from analysis import caching


def test_a_sized_cache_drops_what_was_used_longest_ago(monkeypatch):
    monkeypatch.setattr(caching, "_BUDGET_BYTES", 5e6)
    built = []

    @caching.sized_cache(0.5)
    def megabyte(name):
        built.append(name)
        return SimpleNamespace(nbytes=1_000_000)

    for name in "abacab":
        megabyte(name)
    assert "".join(built) == "abcb"
